/** What an edit would break: a signature, or a claim of PDF/A, PDF/UA or PDF/X. */
export type PdfEditErrorCode = "ERR_INVALIDATES_SIGNATURE" | "ERR_VIOLATES_CONFORMANCE";

/** An edit would break a guarantee of the file, so nothing was written. */
export class PdfEditError extends Error {
  /** Always `"PdfEditError"`. */
  override readonly name = "PdfEditError";
  /** What would break. */
  readonly code: PdfEditErrorCode;
  /** The option that lets the call succeed. */
  readonly option: "invalidateSignatures" | "dropConformance" | "font";

  /** `message` names `option` in backticks. */
  constructor(code: PdfEditErrorCode, option: PdfEditError["option"], message: string) {
    super(message);
    this.code = code;
    this.option = option;
  }
}
