// Fonts with one byte to a glyph: Type 1, TrueType and Type 3.
import { getStandardMetrics } from "../../fonts/_standard_data.ts";
import type { StandardFontName } from "../../fonts/font.ts";
import type { Dict, Resolver } from "../../syntax/objects/_objects.ts";
import { readRectangle } from "../_page_tree.ts";
import { findNearestBaseFont } from "./_base_fonts.ts";
import { type Encoding, getSymbolEncoding, MAC, STANDARD, WINDOWS } from "./_encodings.ts";
import {
  type Font,
  Glyph,
  readFontProgram,
  readToUnicode,
  readVerticalMetrics,
  UNKNOWN,
} from "./_font.ts";
import { decodeGlyphName } from "./_glyph_names.ts";
import { readCffEncoding, readType1Encoding } from "./_programs.ts";

const NAMED = new Map([
  ["WinAnsiEncoding", WINDOWS],
  ["MacRomanEncoding", MAC],
  ["StandardEncoding", STANDARD],
]);
/** What TeX's bitmap fonts have below the space, in its two usual encodings. */
const TEX: Encoding = Object.assign([], {
  11: "ff",
  12: "fi",
  13: "fl",
  14: "ffi",
  15: "ffl",
  16: "“",
  17: "”",
  21: "–",
  22: "—",
  27: "ff",
  28: "fi",
  29: "fl",
  30: "ffi",
  31: "ffl",
});

const baseWidths = new Map<StandardFontName, Map<string | undefined, number>>();

/** By text, in thousandths of an em. */
function getBaseFontWidths(font: StandardFontName): Map<string | undefined, number> {
  let widths = baseWidths.get(font);
  if (widths) return widths;
  widths = new Map(
    getStandardMetrics(font).CharMetrics.map(({ N, WX }) => [decodeGlyphName(N), WX]),
  );
  baseWidths.set(font, widths);
  return widths;
}

/** Whether a name such as `a65` or `G41` only restates its code. */
function repeatsCode(name: string, code: number): boolean {
  const decimal = /^\D{0,5}(\d+)$/.exec(name)?.[1];
  const hex = /^\w{0,2}?([\dA-F]{2})$/i.exec(name)?.[1];
  return Number(decimal) === code || parseInt(hex ?? "", 16) === code ||
    name === String.fromCharCode(code);
}

export class SimpleFont implements Font {
  readonly vertical = false;
  readonly em: number = 1;
  readonly ascent: number;
  readonly descent: number;
  readonly #file: Resolver;
  readonly #dict: Dict;
  readonly #descriptor: Dict | undefined;
  readonly #declared: (code: number) => string | undefined;
  readonly #glyphs: (Glyph | undefined)[] = new Array(256);
  readonly #differences = new Map<number, string>();
  /** From the unit of `Widths` to ems. */
  readonly #unit: number = 0.001;
  #base: Encoding | undefined;

  constructor(file: Resolver, dict: Dict) {
    this.#file = file;
    this.#dict = dict;
    this.#descriptor = file.dict(dict.get("FontDescriptor"));
    this.#declared = readToUnicode(file, dict);
    ({ ascent: this.ascent, descent: this.descent } = readVerticalMetrics(file, this.#descriptor));
    let code = 0;
    for (const item of file.array(file.getPath(dict, "Encoding", "Differences"))) {
      const value = file.resolve(item);
      if (typeof value === "number") code = value;
      else if (typeof value === "string") this.#differences.set(code++, value);
    }
    const matrix = file.name(dict.get("Subtype")) === "Type3" &&
      file.numbers(dict.get("FontMatrix"), 6);
    if (matrix) {
      this.#unit = matrix[0]!;
      this.em = this.#type3Em(matrix);
    }
  }

  /** A Type 3 font may be drawn at any scale, so its letters' widths tell the size. */
  #type3Em([horizontal = 0, , , up = 0]: number[]): number {
    if (Math.abs(Math.abs(up) - 0.001) < 0.0006) return 1;
    const file = this.#file;
    const widths = file.array(this.#dict.get("Widths")).map((width) => file.number(width) ?? 0)
      .filter((width) => width > 0).sort((a, b) => a - b);
    const [, bottom = 0, , top = 0] = readRectangle(file, this.#dict.get("FontBBox")) ?? [];
    const byWidth = 2 * Math.abs(horizontal) * (widths[widths.length >> 1] ?? 0);
    const em = byWidth || Math.abs(up) * (top - bottom);
    return em === 0 || (em > 0.5 && em < 2.5) ? 1 : em;
  }

  getCodeLength(): number {
    return 1;
  }

  glyph(code: number): Glyph {
    return this.#glyphs[code] ??= new Glyph(
      this.#declared(code) ?? this.#encoded(code) ??
        (code < 32 && !this.#differences.has(code) ? "" : UNKNOWN),
      this.#width(code) * this.#unit,
      code === 32,
    );
  }

  #encoded(code: number): string | undefined {
    const name = this.#differences.get(code);
    if (name === undefined) return (this.#base ??= this.#baseEncoding())[code] ?? WINDOWS[code];
    if (name === ".notdef") return " ";
    const isNumbered = repeatsCode(name, code) && this.#baseFont() !== "ZapfDingbats";
    if (isNumbered && /^a\d/.test(name)) return WINDOWS[code] ?? TEX[code];
    return decodeGlyphName(name) ?? (isNumbered ? WINDOWS[code] ?? TEX[code] : undefined);
  }

  #baseFont(): StandardFontName {
    return findNearestBaseFont(this.#file.name(this.#dict.get("BaseFont")) ?? "");
  }

  #baseEncoding(): Encoding {
    const file = this.#file;
    const font = this.#baseFont();
    const encoding = this.#dict.get("Encoding");
    if (font === "Symbol" || font === "ZapfDingbats") return getSymbolEncoding(font);
    const named = NAMED.get(
      file.name(encoding) ?? file.name(file.getPath(encoding, "BaseEncoding")) ?? "",
    );
    if (named) return named;
    const type1 = readFontProgram(file, this.#descriptor, "FontFile");
    const compact = readFontProgram(file, this.#descriptor, "FontFile3");
    return (type1 && readType1Encoding(type1)) ?? (compact && readCffEncoding(compact)) ??
      (file.name(this.#dict.get("Subtype")) === "TrueType" ? WINDOWS : STANDARD);
  }

  #width(code: number): number {
    const file = this.#file;
    const widths = file.array(this.#dict.get("Widths"));
    if (widths.length === 0) {
      return getBaseFontWidths(this.#baseFont()).get(this.#encoded(code)) ?? 500;
    }
    return file.number(widths[code - (file.number(this.#dict.get("FirstChar")) ?? 0)]) ??
      file.number(this.#descriptor?.get("MissingWidth")) ?? 0;
  }
}
