import type { MatchOptions } from "./options.ts";

/** A passage as plain text, never markup. */
export interface Snippet {
  /** The passage on one line, with `…` where it was cut. */
  text: string;
  /** The start and end, in `text`, of each match. They ascend, and never overlap. */
  ranges: [start: number, end: number][];
}

/** What {@linkcode SearchIndex.snippet} marks, and how much it shows. */
export interface SnippetOptions extends MatchOptions {
  /**
   * The maximum length in UTF-16 code units, excluding `…`, or `Infinity`.
   * @default {200}
   */
  length?: number;
  /**
   * Whether `"…"`, `-`, `field:` and `*` are operators.
   * @default {true}
   */
  syntax?: boolean;
}
