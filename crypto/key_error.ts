/** Why a key could not be read. */
export type KeyErrorReason =
  | "malformed"
  | "unsupported"
  | "wrong-kind"
  | "passphrase-needed"
  | "wrong-passphrase";

/** Details of a {@linkcode KeyError}, for a program that words its own advice. */
export interface KeyErrorOptions extends ErrorOptions {
  /** The option that is missing or wrong. */
  option?: "passphrase" | "keyPassphrase" | "alias";
  /** What the input holds, if another reader of this module accepts it. */
  content?: "keystore" | "rsa-key";
  /** What to do, in terms of this module's functions. It ends the message. */
  hint?: string;
}

/** Text or bytes are not the key that was asked for. The message never holds a secret. */
export class KeyError extends Error {
  /** The name of the class. */
  override readonly name = "KeyError";
  /** The kind of error, for a program that asks for a passphrase and tries again. */
  readonly reason: KeyErrorReason;
  /** The message without its action and without `hint`. */
  readonly detail: string;
  /** What to do, in terms of this module's functions, if the message ends with that. */
  readonly hint: string | undefined;
  /** The option that is missing or wrong. */
  readonly option: KeyErrorOptions["option"];
  /** What the input holds, if another reader of this module accepts it. */
  readonly content: KeyErrorOptions["content"];

  /** Creates the error. */
  constructor(reason: KeyErrorReason, detail: string, options: KeyErrorOptions = {}) {
    super(formatKeyError("key", detail, options.hint), options);
    this.reason = reason;
    this.detail = detail;
    this.hint = options.hint;
    this.option = options.option;
    this.content = options.content;
  }
}

export function formatKeyError(subject: string, detail: string, hint: string | undefined): string {
  return `Cannot read the ${subject}: ${detail}${hint === undefined ? "" : `; ${hint}`}`;
}
