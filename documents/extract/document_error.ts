/** Why a file has no text to extract. */
export type DocumentErrorReason = "binary" | "damaged" | "locked" | "too-large" | "unsupported";

/** The text of a file cannot be extracted. */
export class DocumentError extends Error {
  /** Always `"DocumentError"`. */
  override readonly name = "DocumentError";
  /** The kind of failure. */
  readonly reason: DocumentErrorReason;
  /** The message without its action, such as `it needs a password`. */
  readonly detail: string;

  /** `detail` completes "Cannot extract the text: ". */
  constructor(reason: DocumentErrorReason, detail: string, options?: ErrorOptions) {
    super(`Cannot extract the text: ${detail}`, options);
    this.reason = reason;
    this.detail = detail;
  }
}
