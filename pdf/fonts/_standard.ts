import { escapeByte, name, type PdfDictionary, type PdfRef } from "../syntax/objects/values.ts";
import type { PdfWriter } from "../syntax/writer/writer.ts";
import type { Face, FontResource, FontUse, Run, Shaping } from "./_face.ts";
import { getStandardEncoding, getStandardMetrics } from "./_standard_data.ts";
import { FIXED_PITCH, ITALIC, NONSYMBOLIC, SERIF } from "./embedding/_descriptor_flags.ts";
import { getExtraGlyphNames } from "./_standard_names.ts";
import { toUnicodeMap } from "./embedding/_to_unicode.ts";
import { mirrorBrackets } from "./_unicode.ts";
import type { StandardFontName } from "./font.ts";

/** Regular, bold, italic, and both. */
const STANDARD_FAMILIES: readonly (readonly StandardFontName[])[] = [
  ["Helvetica", "Helvetica-Bold", "Helvetica-Oblique", "Helvetica-BoldOblique"],
  ["Times-Roman", "Times-Bold", "Times-Italic", "Times-BoldItalic"],
  ["Courier", "Courier-Bold", "Courier-Oblique", "Courier-BoldOblique"],
];
export const STANDARD_NAMES: readonly string[] = STANDARD_FAMILIES.flat()
  .concat("Symbol", "ZapfDingbats");

/** After code 32, to which `Tw` applies. */
const FIRST_EXTRA_CODE = 33;

interface StandardGlyph {
  readonly resource: StandardResource;
  readonly point: number;
  readonly name: string;
  readonly code: number;
  readonly escaped: string;
  readonly width: number;
  /** Its index in the kerning table. */
  readonly index: number;
}

interface StandardRun extends Run {
  readonly encoded: string;
}

/** Codes are the same in every document, so the resource is also its own `FontUse`. */
class StandardResource implements FontResource, FontUse {
  readonly bold: boolean;
  readonly italic: boolean;
  readonly wide = false;
  readonly glyphs: StandardGlyph[] = [];

  constructor(readonly font: string, readonly encoding: "WinAnsi" | "own" | "extra") {
    this.bold = font.includes("Bold");
    this.italic = /Italic|Oblique/.test(font);
  }

  get baseFont(): string {
    return this.font;
  }

  open(): FontUse {
    return this;
  }

  encode(run: Run): string {
    return (run as StandardRun).encoded;
  }

  write(writer: PdfWriter): PdfRef {
    const font = { Type: name("Font"), Subtype: name("Type1"), BaseFont: name(this.font) };
    if (this.encoding === "WinAnsi") {
      return writer.object({ ...font, Encoding: name("WinAnsiEncoding") });
    }
    const texts = new Map(this.glyphs.map(({ code, point }) => [code, String.fromCharCode(point)]));
    const ToUnicode = writer.stream({}, toUnicodeMap([...texts.set(32, " ")], 1));
    return writer.object({
      ...font,
      ...this.encoding === "extra" && this.#createExtraEntries(writer),
      ToUnicode,
    });
  }

  /** A font that states its widths must also have a descriptor. */
  #createExtraEntries(writer: PdfWriter): PdfDictionary {
    const metrics = getStandardMetrics(this.font as StandardFontName);
    const FontDescriptor = writer.object({
      Type: name("FontDescriptor"),
      FontName: name(this.font),
      Flags: NONSYMBOLIC | (metrics.IsFixedPitch ? FIXED_PITCH : 0) |
        (this.font.startsWith("Times") ? SERIF : 0) | (this.italic ? ITALIC : 0),
      FontBBox: metrics.FontBBox,
      ItalicAngle: metrics.ItalicAngle,
      Ascent: metrics.Ascender,
      Descent: metrics.Descender,
      CapHeight: metrics.CapHeight,
      StemV: metrics.StdVW,
    });
    return {
      FontDescriptor,
      Encoding: { Differences: [FIRST_EXTRA_CODE, ...this.glyphs.map((g) => name(g.name))] },
      FirstChar: FIRST_EXTRA_CODE,
      LastChar: FIRST_EXTRA_CODE + this.glyphs.length - 1,
      Widths: this.glyphs.map((glyph) => glyph.width),
    };
  }
}

/** A base font. It has more than 256 glyphs, so it is two font objects in the file. */
class StandardFace implements Face {
  readonly bold: boolean;
  readonly italic: boolean;
  readonly color = false;
  readonly hasImageGlyphs = false;
  readonly emoji = false;
  readonly #glyphs: (StandardGlyph | undefined)[] = new Array(256).fill(undefined);
  readonly #kerning: Int16Array;
  #count = 0;

  constructor(readonly name: StandardFontName) {
    const metrics = getStandardMetrics(name);
    const widths = new Map(metrics.CharMetrics.map(({ N, WX }) => [N, WX]));
    const symbolic = name === "Symbol" || name === "ZapfDingbats";
    const main = new StandardResource(name, symbolic ? "own" : "WinAnsi");
    const extra = new StandardResource(name, "extra");
    this.bold = main.bold;
    this.italic = main.italic;
    const byName = new Map<string, number[]>();
    const add = (resource: StandardResource, point: number, name: string, code: number): void => {
      const width = widths.get(name);
      if (!width || this.#glyphs[point]) return;
      const index = this.#count++;
      const glyph = { resource, point, name, code, escaped: escapeByte(code), width, index };
      resource.glyphs.push(this.#glyphs[point] = glyph);
      byName.set(name, [...byName.get(name) ?? [], index]);
    };
    // Greek letters sort before the signs that share their glyphs, and the last text wins.
    for (const [point, [code, glyph]] of getStandardEncoding(name).toReversed()) {
      add(main, Number(point), glyph, code);
    }
    for (const [point, name] of symbolic ? [] : getExtraGlyphNames()) {
      add(extra, point, name, FIRST_EXTRA_CODE + extra.glyphs.length);
    }
    this.#kerning = new Int16Array(this.#count ** 2);
    for (const [left, right, amount] of metrics.KernPairs ?? []) {
      for (const a of byName.get(left) ?? []) {
        for (const b of byName.get(right) ?? []) {
          this.#kerning[a * this.#count + b] = amount;
        }
      }
    }
  }

  has(codePoint: number): boolean {
    return this.#glyphs[codePoint] !== undefined;
  }

  isVisible(): boolean {
    return true;
  }

  withStyle(bold: boolean, italic: boolean): Face {
    const family = STANDARD_FAMILIES.find((names) => names.includes(this.name));
    if (family === undefined) return this;
    return getStandardFace(family[family.indexOf(this.name) | Number(bold) | Number(italic) * 2]!);
  }

  shape(drawn: string, _source: string, { mode }: Shaping): Run[] {
    const text = mode === "rtl" ? [...mirrorBrackets(drawn, this)].reverse().join("") : drawn;
    const runs: StandardRun[] = [];
    let previous: StandardGlyph | undefined;
    let encoded = "";
    let width = 0;
    let count = 0;
    for (let i = 0; i < text.length; i++) {
      const glyph = this.#glyphs[text.charCodeAt(i)];
      // Joiners and variation selectors are ignored.
      if (glyph === undefined) continue;
      if (previous !== undefined) {
        const kern = this.#kerning[previous.index * this.#count + glyph.index]!;
        if (kern !== 0) encoded += `)${-kern}(`;
        width += kern;
        if (glyph.resource !== previous.resource) {
          runs.push({ resource: previous.resource, width, count, marks: undefined, encoded });
          encoded = "";
          count = 0;
          width = 0;
        }
      }
      encoded += glyph.escaped;
      width += glyph.width;
      count++;
      previous = glyph;
    }
    if (previous === undefined) return runs;
    const last = { resource: previous.resource, width, count, marks: undefined, encoded };
    return runs.length === 0 ? [last] : [...runs, last];
  }
}

const faces = new Map<string, Face>();

export function getStandardFace(name: StandardFontName): Face {
  return faces.getOrInsertComputed(name, () => new StandardFace(name));
}
