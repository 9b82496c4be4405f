import { formatPath } from "../_internal/path.ts";
import type { Schema } from "../_internal/schema.ts";

/** Maps values of type `T` to and from JSON data. It is a Standard Schema, which decodes. */
export interface Codec<T> extends Schema<T> {
  /** The data for a value, ready for `JSON.stringify`. */
  readonly encode: (value: T) => unknown;
  /** The value in data such as `JSON.parse` gives. It throws a {@linkcode DecodeError}. */
  readonly decode: (data: unknown) => T;
}

/** One thing that is wrong with the data. */
export interface DecodeIssue {
  /** What is wrong. */
  readonly message: string;
  /** Where, by the names that the data uses. */
  readonly path: readonly (string | number)[];
}

const MAX_LISTED = 10;

/** Data does not fit a codec. */
export class DecodeError extends Error {
  /** The name of the class. */
  override readonly name = "DecodeError";
  /** Everything that is wrong. The message lists the first ten. */
  readonly issues: readonly DecodeIssue[];

  /** Creates the error for some issues. */
  constructor(issues: readonly DecodeIssue[]) {
    const lines = issues.slice(0, MAX_LISTED).map(({ message, path }) =>
      path.length === 0 ? message : `${formatPath(path)}: ${message}`
    );
    if (issues.length > MAX_LISTED) lines.push(`and ${issues.length - MAX_LISTED} more`);
    super(`Cannot decode:${lines.length === 1 ? " " : "\n  "}${lines.join("\n  ")}`);
    this.issues = issues;
  }
}
