/**
 * Extracts the text of Markdown, HTML, docx, PDF and plain text files, and searches directories of
 * them. Each format's parser loads on first use.
 *
 * ```ts
 * import { extractDocument } from "@plinth/std/documents";
 * import assert from "node:assert/strict";
 *
 * const bytes = new TextEncoder().encode("# Tea\n\nSteep it for *two* minutes.");
 * assert.deepEqual(await extractDocument(bytes, { name: "tea.md" }), {
 *   title: "Tea",
 *   sections: [{ heading: "Tea", anchor: "tea", line: 1, text: "Steep it for two minutes." }],
 * });
 * ```
 *
 * @module
 */
export type {
  DocumentFormat,
  DocumentSection,
  ExtractedDocument,
  ExtractOptions,
} from "./extract/document.ts";
export { DocumentError, type DocumentErrorReason } from "./extract/document_error.ts";
export { extractDocument } from "./extract/extract_document.ts";
export {
  DEFAULT_EXTENSIONS,
  type DirectoryOptions,
  type ExcludedFile,
  type SkippedFile,
} from "./directory/options.ts";
export { type DirectoryDocument, readDocuments } from "./directory/read_documents.ts";
export type {
  DirectoryHit,
  SearchDirectoryOptions,
  SearchProgress,
  SearchStatistics,
} from "./search/options.ts";
export type { Language, MatchOptions, Snippet } from "../nlp/mod.ts";
export { searchDirectory } from "./search/search_directory.ts";
