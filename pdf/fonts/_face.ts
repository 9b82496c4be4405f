import type { PdfRef } from "../syntax/objects/values.ts";
import type { PdfWriter } from "../syntax/writer/writer.ts";

// Lengths in this directory are in thousandths of the font size, as in PDF.

/** The text engine's interface to one font. */
export interface Face {
  readonly name: string;
  readonly bold: boolean;
  readonly italic: boolean;
  /** Whether it has glyphs in color. */
  readonly color: boolean;
  /** Whether it has image glyphs of any format, so that `isVisible` must be checked. */
  readonly hasImageGlyphs: boolean;
  /** Whether it is made for emoji, and has digits and a space only as parts of those. */
  readonly emoji: boolean;
  has(codePoint: number): boolean;
  /** Whether a covered grapheme draws anything. An image font may have blank glyphs. */
  isVisible(grapheme: string): boolean;
  /** Shapes `drawn`, all of which the font has. Readers will extract `source` from the result. */
  shape(drawn: string, source: string, shaping: Shaping): Run[];
  /** Returns the bold or italic variant, as far as the font has one. */
  withStyle(bold: boolean, italic: boolean): Face;
}

/** The text on both sides of a part of a word, to which its letters may join. */
export interface Context {
  readonly before?: string;
  readonly after?: string;
}

export interface Shaping extends Context {
  readonly mode: ShapingMode;
  /** A BCP 47 tag. */
  readonly language?: string;
  /** What to add to the width of the last glyph, if the face can. */
  readonly padding?: number;
}

/** The direction. `"spaced"` is left to right without ligatures, for letter spacing. */
export type ShapingMode = "ltr" | "rtl" | "spaced";

/** A font that becomes one font object in a file. */
export interface FontResource {
  readonly bold: boolean;
  readonly italic: boolean;
  /** Whether it has two-byte codes, to which `Tw` does not apply. */
  readonly wide: boolean;
  /** Resources of one pool share a font object while it admits them. */
  readonly pool?: object;
  /** Starts recording the glyphs that one document uses. */
  open(): FontUse;
}

export interface FontUse {
  /** Its name, if it is left to the reader and not embedded. */
  readonly baseFont?: string;
  /** Adds one more resource of its pool. Returns false if the font is full. */
  admit?(): boolean;
  /** Returns the run as the contents of `[(…)]TJ`, in Latin-1. */
  encode(run: Run): string;
  write(writer: PdfWriter): PdfRef;
}

/** A glyph with its Unicode text. One outline may have several of these. */
export interface Glyph {
  readonly id: number;
  readonly text: string;
  readonly width: number;
}

/** The `id` of an empty glyph, which is added to every font. */
export const BLANK = -1;

/** Glyphs of one font from left to right. */
export interface Run {
  readonly resource: FontResource;
  readonly width: number;
  /** How many glyphs advance the pen. */
  readonly count: number;
  /** Glyphs without text that are offset from the baseline or the advance. */
  readonly marks: readonly Mark[] | undefined;
  /** The extent above the baseline. It is set only for tall fonts. */
  readonly above?: number;
  readonly below?: number;
  /** The horizontal scale that gives it `width`. */
  readonly scale?: number;
}

export interface Mark {
  /** The glyph, without width. */
  readonly run: Run;
  /** From the start of the run that it belongs to. */
  readonly x: number;
  readonly y: number;
  /** How many glyphs of that run come before its base. */
  readonly index: number;
}

/** Shaped text without a space. */
export interface Word {
  readonly text: string;
  /** From left to right. */
  readonly runs: readonly Run[];
  readonly width: number;
  /** How many glyphs get letter spacing. */
  readonly count: number;
  /** Whether its letters are joined, and so take no spacing. */
  readonly joined: boolean;
  /** Whether its script has no spaces, so that justification spaces its glyphs. */
  readonly unspaced: boolean;
  /** The greatest of its runs', or 0. */
  readonly above: number;
  readonly below: number;
  /** Whether it contains an `onMissingGlyph` substitute, and so must not be cached. */
  readonly isSubstituted: boolean;
}
