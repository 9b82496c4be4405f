import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateNumber,
  validateOptions,
} from "../../_internal/validation.ts";
import type { ExtractedDocument, ExtractOptions } from "./document.ts";
import { extractContent } from "./_extract_content.ts";

const ACTION = "extract the text";
const EXTRACT_OPTIONS: OptionNames<ExtractOptions> = {
  name: true,
  format: true,
  fallbackEncoding: true,
  password: true,
  maxBytes: true,
};

/**
 * Extracts the text that a reader sees from Markdown, HTML, docx, PDF or plain text, by section and
 * without markup. The pages of a scanned PDF have empty text.
 *
 * @param bytes The contents of the file.
 * @throws {DocumentError} If the file is binary, damaged, locked, too large or of another format.
 */
export async function extractDocument(
  bytes: Uint8Array,
  options: ExtractOptions = {},
): Promise<ExtractedDocument> {
  validateOptions(ACTION, options, EXTRACT_OPTIONS);
  if (!(bytes instanceof Uint8Array)) throwInvalidArgument(ACTION, "bytes", "a Uint8Array", bytes);
  validateNumber(ACTION, "maxBytes", options.maxBytes ?? 0, 0);
  const formats = ["markdown", "html", "docx", "pdf", "text"];
  validateChoice(ACTION, "format", options.format ?? "text", formats);
  // The caller may reuse its buffer while a parser loads.
  const { title, sections } = await extractContent(new Uint8Array(bytes), options);
  return { title, sections };
}
