import { type OptionNames, validateOptions } from "../_internal/validation.ts";

/** What was wrong with the words typed. */
export type UsageErrorKind =
  | "unknown-command"
  | "missing-command"
  | "unknown-option"
  | "missing-value"
  | "invalid-value"
  | "required"
  | "conflict"
  | "surplus-argument"
  | "other";

/** The fields of a {@linkcode UsageError}. */
export interface UsageErrorOptions extends ErrorOptions {
  /** Default: `"other"`. */
  kind?: UsageErrorKind;
  /** The option, argument or word that caused the error. */
  subject?: string;
  /** What the user probably meant. */
  suggestion?: string;
}

const USAGE_ERROR_OPTIONS: OptionNames<UsageErrorOptions> = {
  kind: true,
  subject: true,
  suggestion: true,
  cause: true,
};

/** A mistake of the person who typed the command. It exits with 2; a handler may throw one too. */
export class UsageError extends Error {
  /** The class's name. */
  override name = "UsageError";
  /** What was wrong. */
  readonly kind: UsageErrorKind;
  /** The option, argument or word that caused the error, such as `--port`. */
  readonly subject: string | undefined;
  /** What the user probably meant. The message names it too. */
  readonly suggestion: string | undefined;

  /** An error with a one-line message. */
  constructor(message: string, options: UsageErrorOptions = {}) {
    validateOptions("create UsageError", options, USAGE_ERROR_OPTIONS);
    const { kind = "other", subject, suggestion } = options;
    super(
      suggestion === undefined ? message : `${message}. Did you mean "${suggestion}"?`,
      options,
    );
    this.kind = kind;
    this.subject = subject;
    this.suggestion = suggestion;
  }
}
