/** Makes the value of a node with a tag from its content: a string, an array or an object. */
export type TagReader = (content: unknown) => unknown;

/** The options of every function that parses. */
export interface ParseOptions {
  /**
   * The rules for plain scalars. A document's own `%YAML` line wins.
   * @default {"1.2"}
   */
  version?: "1.1" | "1.2";
  /**
   * What a tag outside the core schema gives: a `Tagged` value, its bare content, or an error. With
   * functions by tag, such as `{ "!env": read }`, all other tags are kept.
   * @default {"keep"}
   */
  tags?: "keep" | "ignore" | "error" | Readonly<Record<string, TagReader>>;
  /** The name that errors show. Default: the path of a file, else none. */
  fileName?: string;
  /** The encoding of bytes that are not Unicode, such as `"windows-1252"`. Default: detect. */
  encoding?: string;
  /**
   * Which value a repeated key has.
   * @default {"error"}
   */
  duplicateKeys?: "error" | "first" | "last";
  /**
   * The maximum nesting depth, with aliases expanded.
   * @default {256}
   */
  maxDepth?: number;
  /**
   * The maximum number of keys and values, with aliases expanded.
   * @default {10_000_000}
   */
  maxNodes?: number;
  /**
   * The maximum size of the source, in bytes or in string length.
   * @default {64 * 2 ** 20}
   */
  maxSize?: number;
}

/** The options of the functions that select one document of a stream. */
export interface DocumentOptions extends ParseOptions {
  /**
   * Which document, from 0.
   * @default {0}
   */
  index?: number;
}

/** Where a new key goes. Default: at the end. */
export interface InsertOptions {
  /** The key that it follows. */
  after?: string | number;
  /** The key that it precedes, along with that key's comment. */
  before?: string | number;
}

/** The comments of an entry, without `#` and the space after it. */
export interface Comments {
  /** The lines right above it, joined by line feeds. */
  above: string | undefined;
  /** The one at the end of its line. */
  inline: string | undefined;
}

/** New comments for an entry, without `#`. `null` removes one, and one that is left out stays. */
export interface CommentChanges {
  /** The lines right above it. */
  above?: string | null | undefined;
  /** The one at the end of its line. */
  inline?: string | null | undefined;
}

/** The options of every function that serializes. */
export interface StringifyOptions {
  /**
   * Spaces for each level, from 1 to 9.
   * @default {2}
   */
  indent?: number;
  /** The column past which long strings are folded at spaces. Default: no folding. */
  lineWidth?: number;
  /**
   * Whether to sort keys, by UTF-16 code unit or with a function.
   * @default {false}
   */
  sortKeys?: boolean | ((a: string, b: string) => number);
}
