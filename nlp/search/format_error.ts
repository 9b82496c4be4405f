/** Bytes that {@linkcode SearchIndex.fromBytes} cannot open. */
export class SearchIndexFormatError extends SyntaxError {
  /** The class's name. */
  override name = "SearchIndexFormatError";
  /** Whether they are not an index, come from a newer release, or are truncated or corrupt. */
  readonly reason: "foreign" | "newer" | "damaged";

  /** An error whose message gives `detail`. */
  constructor(reason: "foreign" | "newer" | "damaged", detail: string, options?: ErrorOptions) {
    super(`Cannot load the index: ${detail}`, options);
    this.reason = reason;
  }
}
