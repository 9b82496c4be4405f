import { validateOptions } from "../../_internal/validation.ts";
import type { ExtractedDocument } from "../extract/document.ts";
import { extractContent } from "../extract/_extract_content.ts";
import { DIRECTORY_OPTIONS, listFiles, validateDirectoryOptions } from "./_list_files.ts";
import { isScannedPdf, NO_TEXT_MESSAGE, readListedFile, toSkippedFile } from "./_read_file.ts";
import type { DirectoryOptions } from "./options.ts";

/** The text of one file of a directory. */
export interface DirectoryDocument extends ExtractedDocument {
  /** The path from the directory that is read, with forward slashes. */
  path: string;
}

async function* generateDocuments(
  root: string | URL,
  options: DirectoryOptions,
): AsyncGenerator<DirectoryDocument> {
  const { fallbackEncoding, maxBytes, onSkipped, signal } = options;
  const { directory, files } = await listFiles(root, options);
  for (const path of files.keys()) {
    signal?.throwIfAborted();
    const content = await readListedFile(directory, path, maxBytes)
      .then((bytes) => extractContent(bytes, { name: path, fallbackEncoding, maxBytes }))
      .catch((error) => void onSkipped?.(toSkippedFile(path, error)));
    if (!content) continue;
    if (isScannedPdf(content)) onSkipped?.({ path, reason: "no-text", message: NO_TEXT_MESSAGE });
    else yield { path, title: content.title, sections: content.sections };
  }
}

/**
 * Yields the text of each document below a directory, one file at a time, in the order of their
 * names. A file that cannot be read goes to `onSkipped`. It never enters `.git`, `node_modules` or
 * a link to a directory. Needs `--allow-read`.
 *
 * @param directory The directory, or one file.
 */
export function readDocuments(
  directory: string | URL,
  options: DirectoryOptions = {},
): AsyncGenerator<DirectoryDocument> {
  validateOptions("read the documents", options, DIRECTORY_OPTIONS);
  validateDirectoryOptions("read the documents", options);
  return generateDocuments(directory, { ...options });
}
