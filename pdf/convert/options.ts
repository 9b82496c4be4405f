import type { PdfFont } from "../fonts/font.ts";
import type { Skipped } from "../images/image.ts";
import type { LayoutOptions } from "../layout/options.ts";
import type { MarkdownOptions } from "../markdown/options.ts";

/** One chapter of a book. */
export interface MarkdownFile {
  /** Relative to `baseDirectory`. The file's links and images are relative to it. */
  path: string;
  /** The Markdown. */
  text: string;
}

/** Options of {@linkcode convertMarkdown}. Those of the layout override its defaults. */
export interface ConvertMarkdownOptions
  extends LayoutOptions, Pick<MarkdownOptions, "dialect" | "maxLength"> {
  /** The directory that the paths of images start from. Without it, no file is read. */
  baseDirectory?: string | URL;
  /**
   * The directory that images must be in. The default is the repository that holds
   * `baseDirectory`, or else the working directory if it holds that, or else `baseDirectory`.
   */
  root?: string | URL;
  /** The file's name, which is the title if the document has none. */
  name?: string;
  /**
   * Whether to add a table of contents, after the title and its introduction. Default: only in a
   * book.
   */
  toc?: boolean;
  /** Faces that come before the system's fonts. Bold and italic ones are recognized. */
  fonts?: readonly PdfFont[];
  /** The text to draw for a character that no font has. Default: a box for an icon, or an error. */
  substitute?: string;
  /** Called once for each thing that is not shown, or that `accessible` has to assume. */
  onSkipped?: (skipped: Skipped) => void;
}

/** Options of {@linkcode convertToPdf}. */
export interface ConvertOptions extends ConvertMarkdownOptions {
  /** How to read text. Default: Markdown, unless `name` lacks the extension of a Markdown file. */
  format?: "markdown" | "text";
  /** The encoding of a text that has no byte-order mark. Default: UTF-8. */
  encoding?: string;
}
