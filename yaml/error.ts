/** A location in the source. Both numbers are 1-based. */
export interface Position {
  /** The line. */
  line: number;
  /** The column, in code points. */
  column: number;
}

/** One error and its location. */
export interface YamlIssue extends Position {
  /** The description, without the location. */
  message: string;
  /** The path of the value, such as `"servers[0].host"`, if the error concerns one. */
  path?: string | undefined;
}

/** The kind of a {@linkcode YamlError}. */
export type YamlErrorCode =
  | "ERR_SYNTAX"
  | "ERR_ENCODING"
  | "ERR_LIMIT"
  | "ERR_DUPLICATE_KEY"
  | "ERR_TAG"
  | "ERR_MULTIPLE_DOCUMENTS"
  | "ERR_FRONT_MATTER"
  | "ERR_INVALID_VALUE"
  | "ERR_INVALID_EDIT";

/** The fields of a {@linkcode YamlError}, other than its message. */
export interface YamlErrorOptions extends ErrorOptions {
  /** At least one issue. */
  issues: readonly [YamlIssue, ...YamlIssue[]];
  /**
   * The kind of error.
   * @default {"ERR_INVALID_VALUE"}
   */
  code?: YamlErrorCode | undefined;
  /** The parse option that controls the failed check. */
  option?: string | undefined;
  /** The file, if the source has a name. */
  fileName?: string | undefined;
}

/**
 * An error in a YAML source, or a rejected edit. The message's first line is complete by itself;
 * the source line and a caret follow.
 */
export class YamlError extends Error {
  /** The class's name. */
  override name = "YamlError";
  /** The kind of error. */
  readonly code: YamlErrorCode;
  /** The parse option that controls the failed check, such as `"maxSize"`, if there is one. */
  readonly option: string | undefined;
  /** The 1-based line of the first issue. */
  readonly line: number;
  /** The 1-based column of the first issue. */
  readonly column: number;
  /** The file, if the source has a name. */
  readonly fileName: string | undefined;
  /** The path of the first issue, such as `"servers[0].host"`. */
  readonly path: string | undefined;
  /** Every issue. Only schema validation reports more than one. */
  readonly issues: readonly YamlIssue[];

  /** Creates an error with the location of the first issue. */
  constructor(message: string, options: YamlErrorOptions) {
    super(message, options);
    const [first] = options.issues;
    this.code = options.code ?? "ERR_INVALID_VALUE";
    this.option = options.option;
    this.line = first.line;
    this.column = first.column;
    this.fileName = options.fileName;
    this.path = first.path;
    this.issues = options.issues;
  }
}
