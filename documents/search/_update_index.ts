// Brings the index up to date with the files of a directory.
import type { FileInfo } from "../../_internal/runtime/files.ts";
import { digest } from "../../_internal/runtime/hashes.ts";
import type { Listing } from "../directory/_list_files.ts";
import { isScannedPdf, readListedFile, toSkippedFile } from "../directory/_read_file.ts";
import { DocumentError } from "../extract/document_error.ts";
import { extractContent, type ExtractedContent } from "../extract/_extract_content.ts";
import { detectFormat, parseFileName } from "../extract/_formats.ts";
import { type Cache, createStamp, type FileKind, isStampReliable } from "./_cache.ts";
import { getSearchableText } from "./_locate_hit.ts";
import type { SearchDirectoryOptions, SearchStatistics } from "./options.ts";

/** The cost of opening a file, in bytes read. */
const OPEN_COST = 10_000;
/** The cost of later hashing, in bytes read, from which saving the index is cheaper. */
const SAVE_COST = 1_000_000;
/** The most characters of extracted text that are kept for snippets. */
const MAX_RETAINED_LENGTH = 2 ** 24;

export interface IndexUpdate
  extends Pick<SearchStatistics, "readCount" | "unchangedCount" | "removedCount"> {
  /** The PDF and docx files that were read, which are slow to read again. */
  contents: Map<string, ExtractedContent>;
}

/** The extension alone would select every file, so it counts only as part of the full name. */
export function getSearchableNames(path: string): string[] {
  const { stem, extension } = parseFileName(path.normalize());
  if (extension === "") return [stem];
  return [stem, (stem + extension).replace(/[^\p{L}\p{N}\p{M}]/gu, "")];
}

async function classifyFile(
  path: string,
  bytes: Uint8Array,
  { fallbackEncoding, maxBytes }: SearchDirectoryOptions,
): Promise<{ kind: FileKind; content?: ExtractedContent }> {
  try {
    const content = await extractContent(bytes, { name: path, fallbackEncoding, maxBytes });
    if (content.format === "pdf") return { kind: isScannedPdf(content) ? "scan" : "pdf", content };
    return { kind: content.usesFallback ? "legacy" : "text", content };
  } catch (error) {
    const reason = error instanceof DocumentError ? error.reason : undefined;
    if (reason === "binary" || reason === "locked") return { kind: reason };
    throw error;
  }
}

/** `listedAt` is the time just before `listing` was made. */
export async function updateIndex(
  cache: Cache,
  { directory, files }: Listing,
  listedAt: number,
  options: SearchDirectoryOptions & { fallbackEncoding: string },
): Promise<IndexUpdate> {
  const { index, states } = cache;
  const contents = new Map<string, ExtractedContent>();
  let retainedLength = 0;
  let avoidedCost = 0;

  function removeFile(path: string): void {
    index.delete(path);
    if (states.delete(path)) cache.isChanged = true;
  }

  function getStamp(path: string, info: FileInfo): string {
    // An entry that holds a file's markup has a stamp without the format, so it is read again.
    const format = detectFormat(path);
    const suffix = format === "text" || format === "pdf" ? "" : ` ${format}`;
    return createStamp(info, options.fallbackEncoding) + suffix;
  }

  /** Returns `false` if the file's hash shows that it is unchanged. */
  async function indexFile(path: string, info: FileInfo): Promise<boolean> {
    const bytes = await readListedFile(directory, path, options.maxBytes);
    const stamp = getStamp(path, info);
    const computeHash = (): string => digest("sha256", bytes).subarray(0, 16).toHex();
    const needsHash = options.indexPath !== undefined && !isStampReliable(info, listedAt);
    const hash = needsHash ? computeHash() : undefined;
    const previous = states.get(path);
    if (previous?.stamp === stamp && previous.hash === (hash ?? computeHash())) {
      if (!needsHash) avoidedCost += OPEN_COST + info.size;
      previous.hash = hash;
      return false;
    }
    const { kind, content } = await classifyFile(path, bytes, options);
    const text = content?.sections.map(getSearchableText).join("\n") ?? "";
    if (kind === "binary") index.delete(path);
    else index.set(path, { name: getSearchableNames(path), text });
    if (content && content.source === undefined && retainedLength < MAX_RETAINED_LENGTH) {
      contents.set(path, content);
      retainedLength += text.length;
    }
    states.set(path, { stamp, kind, hash });
    cache.isChanged = true;
    return true;
  }

  const knownPaths = new Set([...states.keys(), ...index.keys() as Iterable<string>]);
  const removedPaths = knownPaths.difference(files);
  removedPaths.forEach(removeFile);
  const candidates = [...files].filter(([path, info]) => {
    const state = states.get(path);
    return state?.stamp !== getStamp(path, info) || state.hash !== undefined;
  });
  let readCount = 0;
  options.onProgress?.({ completed: 0, total: candidates.length });
  for (const [position, [path, info]] of candidates.entries()) {
    options.signal?.throwIfAborted();
    const wasRead = await indexFile(path, info).catch((error) => {
      removeFile(path);
      options.onSkipped?.(toSkippedFile(path, error));
      return true;
    });
    if (wasRead) readCount++;
    options.onProgress?.({ completed: position + 1, total: candidates.length });
  }
  if (avoidedCost >= SAVE_COST) cache.isChanged = true;
  const unchangedCount = files.size - readCount;
  return { contents, readCount, unchangedCount, removedCount: removedPaths.size };
}
