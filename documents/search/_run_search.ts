import { getFileSystem } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { loadLanguage } from "../../nlp/mod.ts";
import { listFiles } from "../directory/_list_files.ts";
import type { SkippedFile } from "../directory/options.ts";
import { NO_TEXT_MESSAGE, readListedFile, toSkippedFile } from "../directory/_read_file.ts";
import { extractContent } from "../extract/_extract_content.ts";
import { detectFormat, HEADER_BYTES } from "../extract/_formats.ts";
import { DEFAULT_ENCODING } from "../extract/_plain_text.ts";
import { createCache, type FileKind, loadCache, saveCache } from "./_cache.ts";
import { CHUNK_BYTES } from "./_chunked_text.ts";
import { locateHit } from "./_locate_hit.ts";
import { scanFile, type ScanResult } from "./_scan_file.ts";
import { getSearchableNames, updateIndex } from "./_update_index.ts";
import type { DirectoryHit, SearchDirectoryOptions } from "./options.ts";

/** A larger plain text is scanned for each query, since its index would take many times its size. */
const MAX_INDEXED_BYTES = 2 ** 23;

/** The kinds of file whose text is not in the index. */
const SKIPPED_KINDS: Partial<Record<FileKind, Omit<SkippedFile, "path">>> = {
  binary: { reason: "binary", message: "it is binary" },
  locked: { reason: "locked", message: "it needs a password" },
  scan: { reason: "no-text", message: NO_TEXT_MESSAGE },
};

/** A file that cannot be opened counts as no plain text, so that reading it reports the error. */
function isPlainText(path: string): boolean {
  try {
    using file = getFileSystem().openSync(path);
    const header = new Uint8Array(HEADER_BYTES);
    file.readAt(0, header);
    return detectFormat(path, header) === "text";
  } catch {
    return false;
  }
}

export async function runSearch(
  root: string | URL,
  query: string,
  options: SearchDirectoryOptions,
): Promise<DirectoryHit[]> {
  const { limit = 10, match, prefix, fuzzy, indexPath, maxBytes, onSkipped, signal } = options;
  const { language: languageOption = "english", fallbackEncoding = DEFAULT_ENCODING } = options;
  const language = typeof languageOption === "string"
    ? await loadLanguage(languageOption)
    : languageOption;
  const listedAt = Date.now();
  const { directory, files } = await listFiles(root, options, indexPath);
  const resolvePath = (path: string): string => getBuiltin("path").join(directory, path);
  const isLargeText = (path: string, minBytes: number): boolean =>
    files.get(path)!.size > minBytes && isPlainText(resolvePath(path));
  const largePaths = new Set(files.keys().filter((path) => isLargeText(path, MAX_INDEXED_BYTES)));
  const indexedFiles = new Map(files.entries().filter(([path]) => !largePaths.has(path)));

  const cache = indexPath === undefined
    ? createCache(language)
    : await loadCache(indexPath, language);
  const { index, states } = cache;
  let progress = { completed: 0, total: 0 };
  const { contents, ...counts } = await updateIndex(
    cache,
    { directory, files: indexedFiles },
    listedAt,
    {
      ...options,
      fallbackEncoding,
      onProgress({ completed, total }): void {
        progress = { completed, total: total + largePaths.size };
        options.onProgress?.(progress);
      },
    },
  );
  if (indexPath !== undefined && cache.isChanged) await saveCache(indexPath, cache);

  const scanText = (path: string): Promise<ScanResult> =>
    scanFile(resolvePath(path), query, { index, fallbackEncoding, signal, prefix, fuzzy });
  function reportError(path: string, error: unknown): undefined {
    signal?.throwIfAborted();
    onSkipped?.(toSkippedFile(path, error));
  }
  const scans = new Map<string, ScanResult>();
  for (const path of largePaths) {
    const scan = await scanText(path).catch((error) => reportError(path, error));
    progress = { ...progress, completed: progress.completed + 1 };
    options.onProgress?.(progress);
    if (!scan) continue;
    scans.set(path, scan);
    states.set(path, { stamp: "", kind: scan.usesFallback ? "legacy" : "text" });
    index.set(path, { name: getSearchableNames(path), text: scan.excerpts });
  }

  const paths = [...states.keys()].sort();
  const getSkipReason = (path: string): Omit<SkippedFile, "path"> | undefined =>
    SKIPPED_KINDS[states.get(path)!.kind];
  for (const path of paths.filter(getSkipReason)) onSkipped?.({ path, ...getSkipReason(path)! });
  options.onIndexed?.({
    searchedCount: paths.filter((path) => !getSkipReason(path)).length,
    ...counts,
    fallbackPaths: paths.filter((path) => states.get(path)!.kind === "legacy"),
    wasIndexDamaged: cache.wasDamaged === true,
  });

  async function findPassage(path: string): Promise<Omit<DirectoryHit, "path" | "score">> {
    if (getSkipReason(path)) return { snippet: { text: "", ranges: [] } };
    if (isLargeText(path, CHUNK_BYTES)) {
      const { snippet, line } = scans.get(path) ?? await scanText(path);
      return { snippet, ...line && { line } };
    }
    const content = contents.get(path) ?? await extractContent(
      await readListedFile(directory, path, maxBytes),
      { name: path, fallbackEncoding, maxBytes },
    );
    return locateHit(content, (text) => index.snippet(text, query, { prefix, fuzzy }));
  }

  // Ties are ordered by path, so that the order does not depend on which file was read last.
  const ranking = index.search(query, { match, prefix, fuzzy, limit: Infinity })
    .sort((a, b) => b.score - a.score || (a.id < b.id ? -1 : 1));
  const hits: DirectoryHit[] = [];
  for (const { id, score } of ranking.slice(0, limit)) {
    signal?.throwIfAborted();
    const path = String(id);
    const passage = await findPassage(path).catch((error) => reportError(path, error));
    if (passage) hits.push({ path, score, ...passage });
  }
  return hits;
}
