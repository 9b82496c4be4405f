// Converts Markdown to the blocks and the metadata of a document.
import type { PdfImage } from "../images/image.ts";
import type { Block } from "../layout/blocks.ts";
import { getHeadingTitle } from "../layout/theme/_theme.ts";
import { parseMarkdown } from "../markdown/markdown.ts";
import { createImageLoader } from "./_images.ts";
import type { Metadata } from "./_front_matter.ts";
import type { ConvertMarkdownOptions } from "./options.ts";

export interface ConvertedSource {
  readonly text: string;
  readonly blocks: readonly Block[];
  readonly metadata: Metadata;
  /** The source of each image, as it is written. */
  readonly images: ReadonlyMap<PdfImage, string>;
}

/** How a file relates to the rest of its book. */
interface ChapterContext {
  /** Relative to `baseDirectory`. */
  readonly directory: string;
  readonly resolveFileLink: (href: string) => string | undefined;
}

export const DEFAULT_MAX_LENGTH: number = 2 ** 25;

export function createContents(from: number, depth: number, language = "en"): Block {
  return { type: "contents", from, depth, title: /^en\b/i.test(language) ? "Contents" : undefined };
}

/** Inserts the table of contents before the first section, after a title and its introduction. */
function insertContents(blocks: Block[], language?: string): void {
  const headings = blocks.filter((block) => block.type === "heading");
  const topLevel = headings.reduce((min, { level = 1 }) => Math.min(min, level), 6);
  const hasTitle = headings.length > 1 &&
    headings.findLastIndex(({ level }) => level === topLevel) === 0;
  const firstSection = headings[Number(hasTitle)];
  if (firstSection === undefined) return;
  const from = topLevel + Number(hasTitle);
  const contents = createContents(from, Math.min(6, from + 2), language);
  blocks.splice(blocks.indexOf(firstSection), 0, contents);
}

export async function readMarkdown(
  text: string,
  options: ConvertMarkdownOptions,
  chapter?: ChapterContext,
): Promise<ConvertedSource> {
  const { dialect = "github", maxLength = DEFAULT_MAX_LENGTH, onSkipped } = options;
  const loadImage = await createImageLoader(options, chapter?.directory);
  const images = new Map<PdfImage, string>();
  let yaml = "";
  const blocks = await parseMarkdown(text, {
    dialect,
    maxLength,
    async loadImage(source): Promise<PdfImage | undefined> {
      const image = await loadImage(source);
      if (image) images.set(image, source);
      return image;
    },
    onFrontMatter(frontMatter): void {
      yaml = frontMatter;
    },
    onSkipped,
  }, chapter?.resolveFileLink);
  const metadata: Metadata = dialect === "github" && yaml.trim() !== ""
    ? await (await import("./_front_matter.ts")).applyFrontMatter(yaml, blocks, options)
    : {};
  const heading = blocks.find((block) => block.type === "heading");
  if (heading?.level === 1) metadata.title ??= getHeadingTitle(heading.text) || undefined;
  if (options.toc) insertContents(blocks, options.language ?? metadata.language);
  return { text, blocks, metadata, images };
}
