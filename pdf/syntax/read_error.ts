/** Why a PDF cannot be read. */
export type PdfReadReason =
  | "foreign"
  | "damaged"
  | "password-needed"
  | "wrong-password"
  | "unsupported"
  | "limit";

/** A file is not a PDF, or cannot be read. */
export class PdfReadError extends Error {
  /** Always `"PdfReadError"`. */
  override readonly name = "PdfReadError";
  /** The kind of failure. */
  readonly reason: PdfReadReason;
  /** The cause, as a clause without the prefix of `message`. */
  readonly detail: string;
  /** For the reason `"limit"`: the option that raises the limit, if one does. */
  readonly option: string | undefined;

  /** `detail` completes "Cannot read the PDF: ". */
  constructor(reason: PdfReadReason, detail: string, options?: ErrorOptions & { option?: string }) {
    super(`Cannot read the PDF: ${detail}`, options);
    this.reason = reason;
    this.detail = detail;
    this.option = options?.option;
  }
}
