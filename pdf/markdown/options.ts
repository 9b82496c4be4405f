import type { PdfImage, Skipped } from "../images/image.ts";

/** Options of {@linkcode fromMarkdown}. */
export interface MarkdownOptions {
  /**
   * `"plain"` turns GitHub's extensions off, so HTML, footnotes, alerts, `:shortcodes:` and front
   * matter stay text.
   *
   * @default {"github"}
   */
  dialect?: "github" | "plain";
  /**
   * Returns the image, or its file's bytes, for a source as written. It is called once per source.
   * Without it, or if it returns `undefined`, the alternative text is shown.
   */
  loadImage?: (
    source: string,
  ) => PdfImage | Uint8Array | undefined | Promise<PdfImage | Uint8Array | undefined>;
  /** The maximum number of characters. Default: 10 million. */
  maxLength?: number;
  /** Called with the unparsed YAML, if the text starts with front matter that is a mapping. */
  onFrontMatter?: (yaml: string) => void;
  /**
   * Called once for each skipped item. If it is set, an invalid image is skipped and is no error.
   */
  onSkipped?: (skipped: Skipped) => void;
}
