// Turns front matter into metadata and a title block.
import { parse, YamlError } from "../../yaml/mod.ts";
import type { PdfDocumentOptions } from "../document/options.ts";
import type { Block } from "../layout/blocks.ts";
import { getHeadingTitle } from "../layout/theme/_theme.ts";
import { fromMarkdown } from "../markdown/markdown.ts";
import type { ConvertMarkdownOptions } from "./options.ts";

export type Metadata = Pick<
  PdfDocumentOptions,
  "title" | "author" | "subject" | "keywords" | "language"
>;

/** The sizes of the title and the subtitle, relative to the body. */
const TITLE_SCALE = 2;
const SUBTITLE_SCALE = 1.3;

/** Formats a scalar, a list of them, or people with a `name`, as one line. */
function formatField(value: unknown, depth = 0): string | undefined {
  if (value instanceof Date) return value.toISOString().slice(0, 10);
  if (typeof value === "string" || typeof value === "number") {
    return String(value).replace(/\s+/g, " ").trim() || undefined;
  }
  if (typeof value !== "object" || value === null || depth > 1) return undefined;
  const parts = Array.isArray(value) ? value : [(value as { name?: unknown }).name];
  return parts.flatMap((part) => formatField(part, depth + 1) ?? []).join(", ") || undefined;
}

/** Inserts the title, subtitle, authors, date and abstract into `blocks`, and returns the metadata. */
export async function applyFrontMatter(
  yaml: string,
  blocks: Block[],
  { fontSize = 10.5, onSkipped }: ConvertMarkdownOptions,
): Promise<Metadata> {
  let fields: Map<string, unknown>;
  try {
    const entries = Object.entries(parse(yaml) ?? {});
    fields = new Map(entries.map(([key, value]) => [key.toLowerCase(), value]));
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    onSkipped?.({ kind: "metadata", source: yaml.trim(), reason: error.message.split("\n")[0] });
    return {};
  }
  const getField = (...keys: string[]): string | undefined =>
    keys.map((key) => formatField(fields.get(key))).find(Boolean);
  let language = getField("lang", "language")?.replace("_", "-");
  if (language && !/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(language)) {
    const reason = "a language needs a tag, such as de or zh-Hans";
    onSkipped?.({ kind: "metadata", source: language, reason });
    language = undefined;
  }
  const title = getField("title");
  const author = getField("author", "authors");
  const subject = getField("subject", "description");
  const metadata = { title, author, language, subject, keywords: getField("keywords") };

  // The document's own title is a first heading that repeats `title`, or stands in for it.
  const headings = blocks.filter((block) => block.type === "heading");
  const [first] = headings;
  const topCount = headings.filter(({ level }) => level === 1).length;
  const hasOwnTitle = first !== undefined &&
    (title === undefined
      ? first.level === 1 && topCount === 1
      : getHeadingTitle(first.text).toLowerCase() === title.toLowerCase());
  const abstract = fields.get("abstract");
  const hasAbstract = typeof abstract === "string" && abstract.trim() !== "";
  // A page with one top heading already has its title, unless it is a paper.
  if (first?.level === 1 && topCount === 1 && !hasAbstract) return metadata;
  const align = hasOwnTitle ? first.align : "center";
  const titleBlock: Block[] = [];
  function addLine(text: string | undefined, scale = 1, bold = false): void {
    if (!text) return;
    titleBlock.push({ type: "paragraph", text: { text, bold }, size: fontSize * scale, align });
  }
  if (title && !hasOwnTitle) {
    // Beside sections of level 1, a heading would be listed as one of them.
    if (topCount > 0) addLine(title, TITLE_SCALE, true);
    else titleBlock.push({ type: "heading", level: 1, text: title, align });
  }
  addLine(getField("subtitle"), SUBTITLE_SCALE);
  addLine(author);
  if (title || author) addLine(getField("date")?.replace(/(?<=^\d{4}-\d\d-\d\d)[T ]\d.*/, ""));
  if (hasAbstract) {
    titleBlock.push({ type: "quote", blocks: await fromMarkdown(abstract, { onSkipped }) });
  }
  blocks.splice(hasOwnTitle ? blocks.indexOf(first) + 1 : 0, 0, ...titleBlock);
  return metadata;
}
