// Finds a query's matches in a large text file, with memory that does not grow with the file.
import type { MatchOptions, SearchIndex, Snippet } from "../../nlp/mod.ts";
import { readTextChunks } from "./_chunked_text.ts";
import { findLine } from "./_locate_hit.ts";

/** BM25 barely grows with further occurrences. */
const MAX_EXCERPTS_PER_MATCH = 20;
/** Characters of a chunk that are scanned again with the next, for a phrase that spans both. */
const OVERLAP_LENGTH = 1000;
/** Characters from the file's start that are indexed, so that it ranks as a long document. */
const HEAD_LENGTH = 65_536;
const LINE_BREAK = /\r\n?|\n/g;

export interface ScanOptions extends MatchOptions {
  /** Its analysis is used, and its documents are not. */
  index: SearchIndex;
  fallbackEncoding: string;
  signal?: AbortSignal;
}

export interface ScanResult {
  usesFallback: boolean;
  /** Texts that match the query, with its exclusions, as the whole file does. */
  excerpts: string[];
  snippet: Snippet;
  line?: number;
}

/** A slice would keep its whole chunk in memory. */
function copyString(text: string): string {
  return JSON.parse(JSON.stringify(text));
}

/** The end of `text`, from the start of a word. */
function getOverlap(text: string): string {
  return text.slice(-OVERLAP_LENGTH).replace(/^\S*\s/, "");
}

/**
 * Returns a function that replaces the numbers and hexadecimal ids that `query` cannot match. They
 * are most of a log's distinct words, and so most of the time of its analysis.
 */
function createIdFilter(query: string, fuzzy: MatchOptions["fuzzy"]): (text: string) => string {
  const id = /\b(?=[a-f]*\d)[\da-f]{4,}\b/gi;
  if (!/\p{N}/u.test(query)) {
    return (text) => text.replace(id, "0").replace(/\d(?:[\d.:-]*\d)/g, "0");
  }
  if (fuzzy || /[^\P{N}\d]/u.test(query)) return (text) => text;
  const digitRuns = query.match(/\d+/g)!;
  return (text) =>
    text.replace(id, (word) => digitRuns.some((run) => word.includes(run)) ? word : "0");
}

export async function scanFile(
  path: string,
  query: string,
  { index, fallbackEncoding, signal, prefix, fuzzy }: ScanOptions,
): Promise<ScanResult> {
  // A snippet marks no excluded word.
  const excludedQuery = query.match(/(?<=(?<!\S)-)(?:[^\s"“”„＂]*["“”„＂][^"“”„＂]*["“”„＂]|\S+)/g);
  const filterIds = createIdFilter(query, fuzzy);
  const matchCounts = new Map<string, number>();
  const excerpts: string[] = [];
  /** Returns the number of different matches in `chunk`. */
  function collectMatches(chunk: string, query: string, options: MatchOptions): number {
    const { text, ranges } = index.snippet(chunk, query, { ...options, length: Infinity });
    const matches = new Set<string>();
    for (const [start, end] of ranges) {
      const match = text.slice(start, end);
      const count = matchCounts.get(match) ?? 0;
      matches.add(match.toLowerCase());
      if (count === MAX_EXCERPTS_PER_MATCH) continue;
      excerpts.push(copyString(match));
      matchCounts.set(excerpts.at(-1)!, count + 1);
    }
    return matches.size;
  }

  let usesFallback = false;
  let best = { text: "", firstLine: 1, matchCount: -1 };
  let overlap = "";
  let lineCount = 0;
  for await (const chunk of readTextChunks(path, fallbackEncoding)) {
    signal?.throwIfAborted();
    usesFallback ||= chunk.usesFallback;
    if (best.matchCount < 0) {
      excerpts.push(chunk.text.slice(0, HEAD_LENGTH).replace(/\S{1,99}$/, ""));
    }
    const text = overlap + chunk.text;
    const filtered = filterIds(text);
    const matchCount = collectMatches(filtered, query, { prefix, fuzzy });
    // Quotes keep a stop word, and the parts of a compound together.
    const exclusions = excludedQuery?.map((term) => /["“”„＂*:]/.test(term) ? term : `"${term}"`);
    if (exclusions) collectMatches(filtered, exclusions.join(" "), {});
    if (matchCount > best.matchCount) best = { text, firstLine: lineCount + 1, matchCount };
    overlap = getOverlap(text);
    lineCount += text.slice(0, text.length - overlap.length).match(LINE_BREAK)?.length ?? 0;
  }
  const snippet = index.snippet(best.text, query, { prefix, fuzzy });
  const line = findLine(best.text, snippet);
  return { usesFallback, excerpts, snippet, line: line && line + best.firstLine - 1 };
}
