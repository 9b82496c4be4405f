// Reads one listed file, and classifies its failures.
import { describeFileError, readLimited } from "../../_internal/files/read_file.ts";
import { errorCode } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { DocumentError } from "../extract/document_error.ts";
import type { ExtractedContent } from "../extract/_extract_content.ts";
import { detectFormat, MAX_BYTES } from "../extract/_formats.ts";
import type { SkippedFile } from "./options.ts";

export const NO_TEXT_MESSAGE = "it has no text, like a scan; run it through OCR";

export function readListedFile(
  directory: string,
  path: string,
  maxBytes = MAX_BYTES[detectFormat(path)],
): Promise<Uint8Array> {
  return readLimited(getBuiltin("path").join(directory, path), maxBytes);
}

export function isScannedPdf({ format, sections }: ExtractedContent): boolean {
  return format === "pdf" && sections.every(({ text }) => text.trim() === "");
}

export function toSkippedFile(path: string, error: unknown): SkippedFile {
  if (error instanceof DocumentError) return { path, reason: error.reason, message: error.detail };
  const reason = errorCode(error) === "EFBIG" ? "too-large" : "unreadable";
  return { path, reason, message: describeFileError(error) };
}
