import { formatValue } from "../../_internal/format_value.ts";

/** One of the 14 fonts that every PDF reader has. */
export type StandardFontName =
  | `${"Helvetica" | "Courier"}${"" | "-Bold" | "-Oblique" | "-BoldOblique"}`
  | `Times-${"Roman" | "Bold" | "Italic" | "BoldItalic"}`
  | "Symbol"
  | "ZapfDingbats";

/** A font from {@linkcode loadFont}. Any number of documents can use it, also at once. */
export interface PdfFont {
  /** Its PostScript name. */
  readonly name: string;
  /** Whether it is a bold face. */
  readonly bold: boolean;
  /** Whether it is an italic or oblique face. */
  readonly italic: boolean;
  /** Whether it has a glyph for each character of `text`. */
  has(text: string): boolean;
}

/** A font, or a list in which each grapheme takes the first font that has it. */
export type FontChoice =
  | StandardFontName
  | PdfFont
  | readonly (StandardFontName | PdfFont)[];

/**
 * The faces of one typeface. An omitted face comes from a variable font's axes, or is synthesized.
 */
export interface FontFamily {
  /** For plain text, and for what the other faces lack. */
  regular: FontChoice;
  /** For bold text. */
  bold?: FontChoice;
  /** For italic text. */
  italic?: FontChoice;
  /** For text that is both. */
  boldItalic?: FontChoice;
}

/** Text holds a character that none of its fonts has. */
export class MissingGlyphError extends RangeError {
  /** Always `"MissingGlyphError"`. */
  override readonly name = "MissingGlyphError";
  /** The grapheme that cannot be drawn. */
  readonly character: string;
  /** The names of the fonts that were tried. */
  readonly fonts: readonly string[];
  /** The first line of a converted text that has the character, from 1. */
  readonly line: number | undefined;

  /** `hint` ends the message, and says how to avoid the error. */
  constructor(
    character: string,
    fonts: readonly string[],
    hint = "load a font that has it, or pass `onMissingGlyph`",
    line?: number,
  ) {
    const points = [...character.slice(0, 16)]
      .map((char) => `U+${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`);
    super(
      `Cannot draw ${formatValue(character)} (${points.join(" ")}): ${fonts.join(", ")} ` +
        `${fonts.length > 1 ? "have" : "has"} no such glyph; ${hint}`,
    );
    this.character = character;
    this.fonts = fonts;
    this.line = line;
  }
}
