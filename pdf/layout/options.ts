import type { Color } from "../color.ts";
import type { PdfDocumentOptions } from "../document/options.ts";
import type { FontChoice, FontFamily } from "../fonts/font.ts";
import type { PdfPage } from "../page.ts";
import type { TextAlign, TextDirection } from "../text.ts";
import type { Margins, RunningContent, RunningContentFunction } from "./blocks.ts";

/** Options of {@linkcode renderPdf} and {@linkcode streamPdf}. */
export interface LayoutOptions extends PdfDocumentOptions {
  /** Default: 64 points on A4 and Letter, and in proportion on smaller pages. */
  margin?: number | Margins;
  /**
   * The font of the body. A base or variable font has its own bold and italic. `"system"` takes
   * installed fonts for all the text, and so reads every iterable before the first page.
   * Default: `"system"` where fonts must be embedded, and else Helvetica, with installed fonts for
   * what it lacks if reading files is already allowed.
   */
  font?: FontChoice | FontFamily | "system";
  /** It falls back on `font`. Default: `"Courier"`, or `font` where fonts must be embedded. */
  codeFont?: FontChoice | FontFamily;
  /**
   * The font size of the body, in points. Other sizes and spaces scale with it.
   *
   * @default {11}
   */
  fontSize?: number;
  /** Between baselines, in font sizes, from 1 to 10. Default: about 1.4, or what a font needs. */
  lineHeight?: number;
  /** The text color. Default: black. */
  color?: Color;
  /** The alignment of paragraphs. Default: by each paragraph's direction. */
  align?: TextAlign;
  /** `"rtl"` also mirrors columns. Default: `"auto"`, by each paragraph's, list's or table's text. */
  direction?: TextDirection;
  /** Returns the parts of a word, between which a line may break with a hyphen. Default: none. */
  hyphenate?: (word: string) => readonly string[];
  /**
   * The number of columns on a page.
   *
   * @default {1}
   */
  columns?: number;
  /** The space between columns. Default: twice the font size. */
  columnGap?: number;
  /**
   * Whether columns get equal heights on the last page, and before a `pageBreak`.
   *
   * @default {false}
   */
  balanceColumns?: boolean;
  /**
   * `"github"` has ruled headings, tinted code, and tables with a grid.
   *
   * @default {"plain"}
   */
  theme?: "plain" | "github";
  /** The content above the body of every page, or a function of the page. */
  header?: RunningContent | RunningContentFunction;
  /** The content below the body of every page, or a function of the page. */
  footer?: RunningContent | RunningContentFunction;
  /** Draws on each new page, under its body: a watermark or a letterhead. */
  onPage?: (page: PdfPage) => void;
  /** Returns a substitute for a grapheme that no font has. Default: a `MissingGlyphError`. */
  onMissingGlyph?: (character: string) => string;
  /**
   * Writes PDF/UA-1, with tags for screen readers. It needs a `title`, a `language`, embedded
   * fonts, a description of each image, and headings that skip no level.
   *
   * @default {false}
   */
  accessible?: boolean;
  /** Called for a heading that skips a level, with the level of its tag. Default: an error. */
  onSkippedLevel?: (title: string, level: number) => void;
  /** Called after each page, with the page count so far. */
  onProgress?: (pages: number) => void;
  /** Aborts the layout and closes its sources, with the signal's reason as the error. */
  signal?: AbortSignal;
}
