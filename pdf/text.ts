import type { Paint } from "./color.ts";
import type { FontChoice } from "./fonts/font.ts";

/** The horizontal alignment of lines. The last line of a justified paragraph is not stretched. */
export type TextAlign = "left" | "center" | "right" | "justify";

/** The direction of a paragraph. With `"auto"`, its first letter decides. */
export type TextDirection = "auto" | "ltr" | "rtl";

/** How text looks. */
export interface TextStyle {
  /**
   * A font, or a fallback list.
   *
   * @default {"Helvetica"}
   */
  font?: FontChoice;
  /**
   * In points.
   *
   * @default {12}
   */
  size?: number;
  /** The fill of the glyphs. Default: black. */
  color?: Paint;
  /** The stroke of the glyphs. Default: none. */
  stroke?: Paint;
  /** The width of the outline. Default: half a point. */
  lineWidth?: number;
  /** Default: `"fillAndStroke"` with a `stroke`, else `"fill"`. Invisible text can be searched. */
  renderMode?: "fill" | "stroke" | "fillAndStroke" | "invisible";
  /**
   * Points added to each space.
   *
   * @default {0}
   */
  wordSpacing?: number;
  /**
   * Points added after each glyph, but in joined scripts. It turns ligatures off.
   *
   * @default {0}
   */
  letterSpacing?: number;
  /** Between baselines, as a multiple of `size`. Default: 1.2, or what a tall font needs. */
  lineHeight?: number;
  /**
   * Whether the text is underlined.
   *
   * @default {false}
   */
  underline?: boolean;
  /**
   * Whether a line runs through the text.
   *
   * @default {false}
   */
  strike?: boolean;
  /** A URL that the text links to. */
  link?: string;
  /**
   * The paragraph direction.
   *
   * @default {"auto"}
   */
  direction?: TextDirection;
  /** A BCP 47 tag such as `"sr"`, which selects localized glyphs. Default: the document's. */
  language?: string;
  /** Returns the parts of a word, between which a line may break with a hyphen. Default: none. */
  hyphenate?: (word: string) => readonly string[];
  /** Returns a substitute for a grapheme that no font has. Default: a `MissingGlyphError`. */
  onMissingGlyph?: (character: string) => string;
}

/** Text at a position. */
export interface TextOptions extends TextStyle {
  /** Where the text's left end, middle or right end is, as `align` says. */
  x: number;
  /** The first baseline. */
  y: number;
  /**
   * Which point of the text is at `x`.
   *
   * @default {"left"}
   */
  align?: "left" | "center" | "right";
}

/** Text wrapped in a box. */
export interface TextBoxOptions extends TextStyle {
  /** The left edge. */
  x: number;
  /** The top edge. */
  y: number;
  /** The width. */
  width: number;
  /** Default: down to the page's edge. */
  height?: number;
  /** Default: left, or right for a right-to-left paragraph. */
  align?: TextAlign;
}

/** The result of {@linkcode PdfPage.textBox}. */
export interface TextBoxResult {
  /** Whether all of it was drawn. */
  fits: boolean;
  /** The end of it that was not drawn, for another box. */
  rest: string;
  /** The lower edge of the last line drawn. */
  bottom: number;
}
