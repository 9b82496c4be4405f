// The font interface of text extraction.
import { decodeStream } from "../../syntax/filters/_decode.ts";
import type { Dict, Resolver } from "../../syntax/objects/_objects.ts";
import { isDamageError } from "../../syntax/reader/_store.ts";
import { CMap } from "./_cmap.ts";

export const UNKNOWN = "\ufffd";
export const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/** The spacing accents that TeX emits as separate glyphs, and their combining forms. */
const ACCENTS = "`´ˆ˜¯˘˙¨˚˝ˇ¸˛";
const MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328";

export class Glyph {
  /** In visual order. */
  readonly text: string;
  readonly isBlank: boolean;
  /** Whether it belongs to the glyph before it, wherever it is drawn. */
  readonly isMark: boolean;
  /** What it adds to a letter that it is drawn over. */
  readonly accent: string | undefined;

  /** `advance` is in ems. Word spacing applies to a glyph that `isCode32`. */
  constructor(text: string, readonly advance: number, readonly isCode32: boolean) {
    const isPlain = /^[!-_a-~]$/.test(text);
    this.text = isPlain ? text : normalizeGlyphText(text);
    this.isBlank = !isPlain && /^\s+$/.test(this.text);
    this.isMark = !isPlain && /^\p{M}*$/u.test(this.text);
    this.accent = isPlain || text.length !== 1 ? undefined : MARKS[ACCENTS.indexOf(text)];
  }
}

/** Ligatures, joining forms and radicals become the letters that people type. */
function normalizeGlyphText(text: string): string {
  const plain = text.toWellFormed()
    .replace(/[\u2f00-\u2fd5\ufb00-\ufdfb\ufe70-\ufefc]/g, (char) => char.normalize("NFKC").trim())
    .replace(/\s/g, (char) => char === "\ufeff" ? "" : " ")
    .replace(/[\p{Cc}\u200b\u200e\u200f\u202a-\u202e\u2060\ufffe\uffff]/gu, "");
  const isLetters = RIGHT_TO_LEFT.test(plain) && !/^\p{Nd}+$/u.test(plain);
  if (!isLetters) return plain;
  return plain.replace(
    /[^\sA-Za-z](?:[^A-Za-z]*[^\sA-Za-z])?/gu,
    (run) => [...run].reverse().join(""),
  );
}

export interface Font {
  readonly vertical: boolean;
  /** The height of an em in text space, which is 1 in all but Type 3 fonts. */
  readonly em: number;
  /** Above and below the baseline, in ems. */
  readonly ascent: number;
  readonly descent: number;
  /** Returns the byte length of the code at `offset`. */
  getCodeLength(bytes: Uint8Array, offset: number): number;
  glyph(code: number, length: number): Glyph;
}

export function readVerticalMetrics(
  file: Resolver,
  descriptor: Dict | undefined,
): Pick<Font, "ascent" | "descent"> {
  const [ascent = 0, descent = 0] = ["Ascent", "Descent"]
    .map((key) => Math.abs(file.number(descriptor?.get(key)) ?? 0) / 1000);
  return {
    ascent: ascent > 0.4 && ascent < 1.5 ? ascent : 0.75,
    descent: descent > 0 && descent < 0.7 ? descent : 0.22,
  };
}

/** Returns the embedded font program at `key`, or `undefined` if it is absent or damaged. */
export function readFontProgram(
  file: Resolver,
  descriptor: Dict | undefined,
  key: string,
): Uint8Array | undefined {
  const stream = file.stream(descriptor?.get(key));
  try {
    return stream && decodeStream(file, stream);
  } catch (error) {
    if (isDamageError(error)) return undefined;
    throw error;
  }
}

/** The text that the font's `ToUnicode` gives to a code. */
export function readToUnicode(file: Resolver, font: Dict): (code: number) => string | undefined {
  const stream = file.stream(font.get("ToUnicode"));
  const map = stream && new CMap(file, stream);
  return (code) => {
    const text = map?.text(code);
    return text === "\0" || text === UNKNOWN || text === "\uffff" ? undefined : text;
  };
}
