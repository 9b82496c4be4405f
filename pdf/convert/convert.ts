import { createSnapshot } from "../../_internal/snapshot.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { toBytes } from "../_arguments.ts";
import { LAYOUT_OPTIONS } from "../layout/_option_names.ts";
import type { ConvertMarkdownOptions, ConvertOptions, MarkdownFile } from "./options.ts";

const MARKDOWN_OPTIONS: OptionNames<ConvertMarkdownOptions> = {
  ...LAYOUT_OPTIONS,
  dialect: true,
  maxLength: true,
  baseDirectory: true,
  root: true,
  name: true,
  toc: true,
  fonts: true,
  substitute: true,
  onSkipped: true,
};
const FILE_OPTIONS: OptionNames<MarkdownFile> = { path: true, text: true };
const CONVERT_OPTIONS: OptionNames<ConvertOptions> = {
  ...MARKDOWN_OPTIONS,
  format: true,
  encoding: true,
};

function validateFiles(files: readonly MarkdownFile[]): void {
  const action = "convert Markdown";
  if (!Array.isArray(files) || files.length === 0) {
    throwInvalidArgument(
      action,
      "text",
      "a string, or a non-empty array of { path, text }",
      files,
      TypeError,
    );
  }
  for (const file of files) {
    validateType(action, "path", file?.path, "string");
    validateType(action, "text", file.text, "string");
    validateOptions(action, file, FILE_OPTIONS);
  }
}

/**
 * Converts Markdown to the PDF that `plinth pdf` writes: GitHub's theme, page numbers, a title block
 * from the front matter, and the system's fonts where the text needs them. It fetches nothing.
 *
 * ```ts
 * import { convertMarkdown, openPdf } from "@plinth/std/pdf";
 * import assert from "node:assert/strict";
 *
 * const file = await openPdf(await convertMarkdown("# Tea\n\nSteep it.", { size: "A5" }));
 * assert.equal(file.info.title, "Tea");
 * ```
 *
 * @param text The Markdown, or the files of a book.
 * @returns The bytes of the file.
 * @throws {MissingGlyphError} If no font has a character that is no icon, without `substitute`.
 */
export async function convertMarkdown(
  text: string | readonly MarkdownFile[],
  options: ConvertMarkdownOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  validateOptions("convert Markdown", options, MARKDOWN_OPTIONS);
  if (typeof text !== "string") validateFiles(text);
  const [input, optionsCopy] = createSnapshot([text, options] as const);
  const { renderBook, renderText } = await import("./_render_text.ts");
  return typeof input === "string"
    ? await renderText(input, "markdown", optionsCopy)
    : await renderBook(input, optionsCopy);
}

/**
 * Converts the bytes of a Markdown file, a plain text or an image to a PDF, as `plinth pdf` does.
 *
 * @returns The bytes of the PDF.
 * @throws {TypeError} If the file has another format (`code` is `ERR_UNSUPPORTED_FORMAT`), or is not
 * valid in its encoding (`option` is `encoding`).
 */
export async function convertToPdf(
  bytes: Uint8Array | ArrayBuffer,
  options: ConvertOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  validateOptions("convert to PDF", options, CONVERT_OPTIONS);
  validateChoice("convert to PDF", "format", options.format ?? "text", ["markdown", "text"]);
  const input = new Uint8Array(toBytes("convert to PDF", bytes));
  const optionsCopy = createSnapshot(options);
  const { convertFile } = await import("./_convert_file.ts");
  return await convertFile(input, optionsCopy);
}
