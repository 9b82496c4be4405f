import type { Language, MatchOptions, Snippet } from "../../nlp/mod.ts";
import type { DirectoryOptions } from "../directory/options.ts";

/** A file that matches a query, and its best passage. */
export interface DirectoryHit {
  /** The path from the directory that was searched, with forward slashes. */
  path: string;
  /** The BM25 score. */
  score: number;
  /** The passage, without markup, and the ranges of its matches. */
  snippet: Snippet;
  /** The passage's line in a text, Markdown or HTML file, from 1. A hit by name has none. */
  line?: number;
  /** The passage's page in a PDF, from 1. */
  page?: number;
  /** The heading of the passage's section. */
  heading?: string;
  /** The fragment of a link to that heading. */
  anchor?: string;
}

/** How many of the files that need reading have been read. */
export interface SearchProgress {
  /** The number of files that have been read. */
  completed: number;
  /** The number of files that are new, changed, or too large to index. */
  total: number;
}

/** What a search read. */
export interface SearchStatistics {
  /** The number of files whose text was searched. */
  searchedCount: number;
  /** The number of files that were read into the index. */
  readCount: number;
  /** The number of files that `indexPath` already held. */
  unchangedCount: number;
  /** The number of files that were removed from the index. */
  removedCount: number;
  /** The files that were decoded with `fallbackEncoding`. */
  fallbackPaths: string[];
  /** Whether the file at `indexPath` was damaged, and was built again. */
  wasIndexDamaged: boolean;
}

/** Options of {@linkcode searchDirectory}. */
export interface SearchDirectoryOptions extends DirectoryOptions, MatchOptions {
  /**
   * The maximum number of hits.
   *
   * @default {10}
   */
  limit?: number;
  /**
   * Whether a file needs any word of the query, or all of them.
   *
   * @default {"any"}
   */
  match?: "any" | "all";
  /**
   * The language of the files: a name or a tag, such as `"german"` or `"de"`, or `"none"`.
   *
   * @default {"english"}
   */
  language?: string | Language;
  /** A file that keeps the index, so that a later search reads only the files that changed. */
  indexPath?: string;
  /** Called before the first file is read, and after each. */
  onProgress?: (progress: SearchProgress) => void;
  /** Called once, when the index is up to date. */
  onIndexed?: (statistics: SearchStatistics) => void;
}
