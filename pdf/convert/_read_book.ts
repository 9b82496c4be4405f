// Joins Markdown files to a book, with a title page, contents, and links between the files.
import { formatValue } from "../../_internal/format_value.ts";
import { getPointsPerUnit, resolvePageSize } from "../document/_page_size.ts";
import type { PdfImage } from "../images/image.ts";
import { walkObjects } from "../layout/_document_text.ts";
import type { Block, Span } from "../layout/blocks.ts";
import { decodeEscapes } from "./_images.ts";
import {
  type ConvertedSource,
  createContents,
  DEFAULT_MAX_LENGTH,
  readMarkdown,
} from "./_read_markdown.ts";
import type { ConvertMarkdownOptions, MarkdownFile } from "./options.ts";

/** Marks a link to a file until the anchors of all chapters are known. */
const FILE_LINK = "chapter:";
/** What a link may omit from the path of a file. */
const PATH_SUFFIXES = ["", ".md", "/README.md", "/index.md"];
/** The space above the title, relative to the page height. */
const TITLE_OFFSET_RATIO = 0.22;
// In points.
const TITLE_SIZE = 30;
const AUTHOR_SIZE = 14;

/** Resolves `.` and `..`, and gives each separator and letter one form. */
function normalizePath(path: string): string {
  const segments: string[] = [];
  for (const segment of path.normalize().split(/[/\\]/)) {
    if (segment === ".." && (segments.at(-1) ?? "..") !== "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return segments.join("/");
}

/** Returns the index of the chapter that `href` names, and the fragment of `href`. */
function findChapter(
  href: string,
  chapterPath: string,
  indicesByPath: ReadonlyMap<string, number>,
): { index: number; fragment: string } | undefined {
  const [, target = "", fragment = ""] = /^([^?#]*)[^#]*#?(.*)/s.exec(href)!;
  const base = target.startsWith("/") ? "" : `${chapterPath}/../`;
  const path = base + decodeEscapes(target).replace(/\.html$/, ".md");
  for (const suffix of PATH_SUFFIXES) {
    const index = indicesByPath.get(normalizePath(path + suffix));
    if (index !== undefined) return { index, fragment: decodeEscapes(fragment).toLowerCase() };
  }
}

/** Returns the blocks of a page without a header or footer, and restores the page settings. */
function createTitlePage(title: string, options: ConvertMarkdownOptions): Block[] {
  const { size = "A4", landscape = false, author, columns = 1, header = "", footer = "" } = options;
  const scale = getPointsPerUnit(options.unit);
  const [, pageHeight] = resolvePageSize(size, landscape, scale);
  return [
    { type: "section", columns: 1, header: "", footer: "" },
    { type: "spacer", height: pageHeight * TITLE_OFFSET_RATIO / scale },
    { type: "paragraph", text: { text: title, bold: true }, size: TITLE_SIZE, align: "center" },
    { type: "paragraph", text: author ?? "", size: AUTHOR_SIZE, align: "center" },
    { type: "section", columns, header, footer },
  ];
}

export async function readBook(
  files: readonly MarkdownFile[],
  options: ConvertMarkdownOptions,
): Promise<ConvertedSource> {
  const { maxLength = DEFAULT_MAX_LENGTH } = options;
  const totalLength = files.reduce((sum, { text }) => sum + text.length, 0);
  if (totalLength > maxLength) {
    throw new RangeError(
      `Cannot convert Markdown: expected at most ${maxLength} characters in all files, received ${totalLength}; raise \`maxLength\``,
    );
  }
  const paths = files.map(({ path }) => normalizePath(path));
  const indicesByPath = new Map(paths.map((path, index) => [path, index]));
  const duplicate = files.find((_, index) => indicesByPath.get(paths[index]!) !== index);
  if (duplicate) {
    throw new RangeError(
      `Cannot convert Markdown: \`path\` ${formatValue(duplicate.path)} occurs twice`,
    );
  }
  const chapters: Block[] = [];
  const images = new Map<PdfImage, string>();
  /** Each anchor is the index of its chapter, a slash, and the `id` within the file. */
  const anchors = new Set<string>();
  const fileLinks: { span: Span; chapterPath: string }[] = [];
  const metadata: ConvertedSource["metadata"] = {};
  for (const [index, { path, text }] of files.entries()) {
    const chapterPath = paths[index]!;
    const source = await readMarkdown(
      text,
      { ...options, toc: false },
      {
        directory: path.replace(/[^/\\]*$/, ""),
        resolveFileLink: (href) =>
          findChapter(href, chapterPath, indicesByPath) && FILE_LINK + href,
      },
    );
    const { blocks } = source;
    for (const span of walkObjects(blocks) as Iterable<Span>) {
      if (span.id !== undefined) anchors.add(span.id = `${index}/${span.id}`);
      if (span.link?.startsWith("#")) span.link = `#${index}/${span.link.slice(1)}`;
      else if (span.link?.startsWith(FILE_LINK)) fileLinks.push({ span, chapterPath });
    }
    chapters.push({ type: "pageBreak" }, { type: "paragraph", text: { text: "", id: `${index}` } });
    if (!blocks.some((block) => block.type === "heading" && block.level === 1)) {
      chapters.push({ type: "heading", level: 1, text: chapterPath.replace(/^.*\/|\.\w+$/gs, "") });
    }
    for (const block of blocks) chapters.push(block);
    for (const [image, imageSource] of source.images) images.set(image, imageSource);
    metadata.title ??= source.metadata.title;
    metadata.language ??= source.metadata.language;
  }
  for (const { span, chapterPath } of fileLinks) {
    const href = span.link!.slice(FILE_LINK.length);
    const { index, fragment } = findChapter(href, chapterPath, indicesByPath)!;
    const hasAnchor = anchors.has(`${index}/${fragment}`);
    span.link = hasAnchor ? `#${index}/${fragment}` : `#${index}`;
    if (hasAnchor || fragment === "") continue;
    const reason = "no heading or anchor has that name, so it leads to the start of the chapter";
    options.onSkipped?.({ kind: "link", source: href, reason });
  }
  const title = options.title?.trim();
  const titlePage = title ? createTitlePage(title, options) : [];
  const contents = options.toc === false
    ? []
    : [createContents(1, 2, options.language ?? metadata.language)];
  // A line number would be ambiguous between files, so errors get no source text.
  return { text: "", blocks: [...titlePage, ...contents, ...chapters], metadata, images };
}
