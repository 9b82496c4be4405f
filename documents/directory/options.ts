import type { DocumentErrorReason } from "../extract/document_error.ts";
import { FORMATS_BY_EXTENSION } from "../extract/_formats.ts";

const TEXT_EXTENSIONS = "txt text rst adoc asciidoc org tex bib log srt vtt csv tsv json jsonc " +
  "jsonl ndjson yaml yml toml ini cfg conf xml sql graphql proto tf";
const SOURCE_EXTENSIONS =
  "c h cc cpp cxx hh hpp cs java kt kts scala groovy gradle clj go rs zig " +
  "swift m mm dart js mjs cjs jsx ts mts cts tsx vue svelte astro css scss sass less py pyi rb " +
  "php pl pm lua r jl hs ml fs ex exs erl elm nim nix vb sh bash zsh fish ps1 bat cmd mk cmake " +
  "asm s f90 lisp el scm cu cl glsl wgsl";

/** The extensions that are read by default: documents, data and source code. `""` is none. */
export const DEFAULT_EXTENSIONS: readonly string[] = Object.freeze([
  ...FORMATS_BY_EXTENSION.keys(),
  ...TEXT_EXTENSIONS.split(" "),
  ...SOURCE_EXTENSIONS.split(" "),
  "",
]);

/** A file or directory whose text could not be read. */
export interface SkippedFile {
  /** The path from the directory that is read, with forward slashes. */
  path: string;
  /** `"no-text"` is a PDF without text, such as a scan. `"unreadable"` is a file system error. */
  reason: DocumentErrorReason | "no-text" | "unreadable";
  /** The cause, as a clause such as `it needs a password`. */
  message: string;
}

/** A file or directory that the options leave out. */
export interface ExcludedFile {
  /** The path from the directory that is read, with forward slashes. */
  path: string;
  /** The option that leaves it out. */
  option: "extensions" | "hidden" | "gitignore" | "filter";
}

/** Which files below a directory are read, and how. */
export interface DirectoryOptions {
  /**
   * The extensions to read, with or without the dot, in any letter case.
   *
   * @default {DEFAULT_EXTENSIONS}
   */
  extensions?: readonly string[];
  /**
   * Whether to read names that start with a dot, or with Word's `~$`.
   *
   * @default {false}
   */
  hidden?: boolean;
  /**
   * Whether to leave out what `.gitignore` and `.git/info/exclude` name.
   *
   * @default {false}
   */
  gitignore?: boolean;
  /** Returns `false` for a file or directory to leave out. */
  filter?: (path: string) => boolean;
  /**
   * The encoding of text that is not Unicode.
   *
   * @default {"windows-1252"}
   */
  fallbackEncoding?: string;
  /** The maximum size of a file that is read into memory, as in {@linkcode ExtractOptions}. */
  maxBytes?: number;
  /** Called for each file that is unreadable, binary, damaged, locked, too large or without text. */
  onSkipped?: (file: SkippedFile) => void;
  /** Called for each file that the options leave out. A directory counts as one. */
  onExcluded?: (file: ExcludedFile) => void;
  /** Stops the work between two files. */
  signal?: AbortSignal;
}
