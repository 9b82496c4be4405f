/** An image from {@linkcode loadImage}. Any number of documents can use it. */
export interface PdfImage {
  /** In pixels, when upright. */
  readonly width: number;
  /** In pixels, when upright. */
  readonly height: number;
}

/** Something in an image or in Markdown that the PDF does not show. */
export interface Skipped {
  /**
   * `"svg"` is a feature of an SVG, such as filters, and `"character"` one that its fonts lack.
   * Markdown adds `"image"`, `"html"`, `"link"`, `"footnote"`, `"text"`, `"math"` and `"diagram"`.
   * Later releases may add kinds.
   */
  readonly kind: string;
  /** The feature, the character, the address, the tag or the text. */
  readonly source: string;
  /** The cause, where `kind` does not imply it. */
  readonly reason?: string;
}
