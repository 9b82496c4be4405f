// Lays out a converted source, with its defaults, fonts and diagnostics.
import { expandTabs } from "../../_internal/cell_width.ts";
import { resolveFonts } from "../document/_font_resolution.ts";
import { embedsFonts } from "../document/_metadata.ts";
import { MissingGlyphError } from "../fonts/font.ts";
import type { Skipped } from "../images/image.ts";
import { collectText } from "../layout/_document_text.ts";
import type { Block } from "../layout/blocks.ts";
import type { LayoutOptions } from "../layout/options.ts";
import { renderPdf } from "../layout/render.ts";
import { completeForAccessibility } from "./_accessibility.ts";
import { loadImageWithFonts } from "./_images.ts";
import { readBook } from "./_read_book.ts";
import { type ConvertedSource, readMarkdown } from "./_read_markdown.ts";
import type { ConvertMarkdownOptions, MarkdownFile } from "./options.ts";

/** Eighty columns of Courier fit on A4. */
const TEXT_DEFAULTS: LayoutOptions = { fontSize: 9.5, lineHeight: 1.3 };
const GITHUB_DEFAULTS: LayoutOptions = { theme: "github", fontSize: 10.5 };
const DEFAULT_FOOTER = "{page} / {pages}";
const TAB_STOP = 8;
/** Color sequences, and the Ctrl-Z that ends an old file. */
// deno-lint-ignore no-control-regex
const TERMINAL_NOISE = /\x1b\[[\d;]*m|\x1a\s*$/g;
// deno-lint-ignore no-control-regex
const CONTROL = /[\x00-\x08\x0e-\x1f\x7f]/g;
/** Emoji, and the private characters of icon fonts. A text can be read without them. */
const ICON =
  /^[\p{Extended_Pictographic}\p{Regional_Indicator}\ue000-\uf8ff\u{f0000}-\u{ffffd}]|\u20e3/u;
/** Zapf Dingbats has it. */
const EMPTY_BOX = "❑";
const LIST_MARKERS = "•–";

type Options = ConvertMarkdownOptions & { onSkipped: (skipped: Skipped) => void };

/** Drops undefined options, so that they override no default, and reports each thing once. */
function normalizeOptions(options: ConvertMarkdownOptions): Options {
  const reportedKeys = new Set<string>();
  return {
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    onSkipped(skipped): void {
      const { kind, source, reason } = skipped;
      const key = `${kind}\n${source}\n${kind === "svg" && reason}`;
      if (!reportedKeys.has(key)) options.onSkipped?.(skipped);
      reportedKeys.add(key);
    },
  };
}

/** Returns `text` with line feeds, without a terminal's colors, and with controls as `^G`. */
function normalizeText(text: string): string {
  return text.replace(/\r\n?/g, "\n").replace(TERMINAL_NOISE, "")
    .replace(CONTROL, (control) => `^${String.fromCharCode(control.charCodeAt(0) ^ 0x40)}`);
}

/** Keeps lines, indents and columns as they are. A form feed starts a page. */
function createTextBlocks(text: string): Block[] {
  return text.trimEnd().split("\f").flatMap((page): Block[] => {
    const lines = page.replace(/^\n/, "").split("\n").map((line) => expandTabs(line, TAB_STOP));
    return [{ type: "paragraph", text: lines.join("\n") }, { type: "pageBreak" }];
  });
}

async function renderSource(
  source: ConvertedSource,
  style: "github" | "plain" | "text",
  options: Options,
): Promise<Uint8Array<ArrayBuffer>> {
  const { dialect: _dialect, maxLength: _maxLength, toc: _toc, ...rest } = options;
  const { baseDirectory: _base, root: _root, name, fonts, substitute, onSkipped, ...layout } = rest;
  const { language = source.metadata.language, header, footer, font } = layout;
  const title = layout.title?.trim() || source.metadata.title;
  const { text, code } = collectText({ blocks: source.blocks, header, footer });
  const isEmbedded = embedsFonts(layout);
  const resolvedFonts = font !== undefined && font !== "system" ? undefined : await resolveFonts({
    text: text + LIST_MARKERS,
    code,
    fonts,
    language,
    monospace: style === "text",
    embedsFonts: isEmbedded,
    prefersSystem: font === "system",
    replacesCourier: style === "github",
  });
  return await renderPdf(source.blocks, {
    ...style === "github" ? GITHUB_DEFAULTS : style === "text" && TEXT_DEFAULTS,
    balanceColumns: true,
    footer: DEFAULT_FOOTER,
    onMissingGlyph(character): string {
      if (substitute === undefined && !(style === "github" && ICON.test(character))) {
        const offset = source.text.indexOf(character);
        const line = offset < 0 ? undefined : source.text.slice(0, offset).split("\n").length;
        const hint = "pass `fonts` with one that has it, or `substitute`";
        throw new MissingGlyphError(character, ["the system"], hint, line);
      }
      onSkipped({ kind: "character", source: character });
      return substitute ?? (isEmbedded || !resolvedFonts ? "?" : EMPTY_BOX);
    },
    ...source.metadata,
    ...layout,
    ...resolvedFonts && { font: resolvedFonts.font },
    codeFont: layout.codeFont ?? resolvedFonts?.codeFont,
    title: title ?? name,
    language,
    ...layout.accessible && completeForAccessibility(source, text, { ...options, title, language }),
  });
}

export async function renderText(
  input: string,
  format: "markdown" | "text",
  inputOptions: ConvertMarkdownOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const options = normalizeOptions(inputOptions);
  const text = normalizeText(input);
  if (format === "markdown") {
    return await renderSource(
      await readMarkdown(text, options),
      options.dialect ?? "github",
      options,
    );
  }
  if (options.toc) {
    const message = "Cannot convert to PDF: `toc` needs Markdown, which has headings";
    throw Object.assign(new TypeError(message), { code: "ERR_INVALID_ARGUMENT", option: "toc" });
  }
  const source = { text, blocks: createTextBlocks(text), metadata: {}, images: new Map() };
  return await renderSource(source, "text", options);
}

export async function renderBook(
  files: readonly MarkdownFile[],
  inputOptions: ConvertMarkdownOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const options = { footer: DEFAULT_FOOTER, ...normalizeOptions(inputOptions) };
  const chapters = files.map(({ path, text }) => ({ path, text: normalizeText(text) }));
  return await renderSource(
    await readBook(chapters, options),
    options.dialect ?? "github",
    options,
  );
}

/** Puts an image on one page, which is turned for a wide image. */
export async function renderImage(
  bytes: Uint8Array,
  inputOptions: ConvertMarkdownOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const options = normalizeOptions(inputOptions);
  const { name = "" } = options;
  const image = await loadImageWithFonts(bytes, name, options);
  const blocks: Block[] = [{ type: "image", image, align: "center" }];
  const source = { text: "", blocks, metadata: {}, images: new Map([[image, name]]) };
  const defaults = { landscape: image.width > image.height, footer: undefined };
  return await renderSource(source, "plain", { ...defaults, ...options });
}
