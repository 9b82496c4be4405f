import { getErrorMessage } from "../../../_internal/format_value.ts";
import { escapeByte, name, type PdfRef } from "../../syntax/objects/values.ts";
import type { PdfWriter } from "../../syntax/writer/writer.ts";
import { BLANK, type FontUse, type Glyph, type Run } from "../_face.ts";
import type { FontInstance } from "../_instance.ts";
import { readAdvance, readPostTable } from "../file/_sfnt.ts";
import { subsetCff } from "./_cff.ts";
import { FIXED_PITCH, ITALIC, SYMBOLIC } from "./_descriptor_flags.ts";
import { toUnicodeMap } from "./_to_unicode.ts";
import { buildTrueType, subsetTrueType } from "./_truetype.ts";

export interface EmbeddedRun extends Run {
  readonly glyphs: readonly Glyph[];
  /** What to add to the width of each glyph. */
  readonly kerns: readonly number[];
  /** The run's codes in the subset that last drew it, and that subset's serial number. */
  encoded: string;
  encodedFor: number;
}

/** Leaves glyph IDs below 65,536 for the components of composite glyphs. */
const MAX_GLYPHS = 65_000;

let subsetCount = 0;

/** The glyphs of one font that one document draws, numbered in the order of first use. */
export class Subset implements FontUse {
  readonly #serial = ++subsetCount;
  readonly #codes = new Map<Glyph, string>();
  readonly #font: FontInstance;

  constructor(font: FontInstance) {
    this.#font = font;
  }

  encode(shaped: Run): string {
    const run = shaped as EmbeddedRun;
    if (run.encodedFor === this.#serial) return run.encoded;
    let encoded = "";
    for (let i = 0; i < run.glyphs.length; i++) {
      encoded += this.#codes.get(run.glyphs[i]!) ??
        this.#include(run.glyphs[i]!);
      if (run.kerns[i] !== 0) encoded += `)${-run.kerns[i]!}(`;
    }
    run.encodedFor = this.#serial;
    run.encoded = encoded;
    return run.encoded;
  }

  #include(glyph: Glyph): string {
    const code = this.#codes.size + 1;
    if (code > MAX_GLYPHS) {
      throw new RangeError(
        `Cannot draw over ${MAX_GLYPHS} glyphs of ${this.#font.name} in one PDF; split it`,
      );
    }
    const escaped = escapeByte(code >> 8) + escapeByte(code & 0xff);
    this.#codes.set(glyph, escaped);
    return escaped;
  }

  write(writer: PdfWriter): PdfRef {
    const { file: { metrics, tables }, name: fontName } = this.#font;
    const glyphs = [...this.#codes.keys()];
    const cff = tables.has("CFF ");
    const program = this.#createProgram(glyphs);
    const BaseFont = name(
      `${createSubsetTag(this.#font, glyphs)}+${fontName.replace(/[^!-~]/g, "")}`,
    );
    const scaled = (units: number): number => Math.round(units * 1000 / metrics.unitsPerEm);
    const { italicAngle: angle, isFixedPitch } = readPostTable(tables);
    const descriptor = writer.object({
      Type: name("FontDescriptor"),
      FontName: BaseFont,
      Flags: SYMBOLIC | (isFixedPitch ? FIXED_PITCH : 0) |
        (angle ? ITALIC : 0),
      FontBBox: [metrics.bbox.minX, metrics.bbox.minY, metrics.bbox.maxX, metrics.bbox.maxY]
        .map(scaled),
      ItalicAngle: angle,
      Ascent: scaled(metrics.ascent),
      Descent: scaled(metrics.descent),
      CapHeight: scaled(metrics.capHeight || metrics.ascent),
      StemV: 80,
      ...cff
        ? { FontFile3: writer.stream({ Subtype: name("CIDFontType0C") }, program) }
        : { FontFile2: writer.stream({ Length1: program.length }, program) },
    });
    const descendant = writer.object({
      Type: name("Font"),
      Subtype: name(cff ? "CIDFontType0" : "CIDFontType2"),
      BaseFont,
      CIDSystemInfo: { Registry: "Adobe", Ordering: "Identity", Supplement: 0 },
      FontDescriptor: descriptor,
      W: [1, glyphs.map((glyph) => glyph.width)],
      CIDToGIDMap: cff ? undefined : name("Identity"),
    });
    return writer.object({
      Type: name("Font"),
      Subtype: name("Type0"),
      BaseFont,
      Encoding: name("Identity-H"),
      DescendantFonts: [descendant],
      ToUnicode: writer.stream({}, toUnicodeMap(glyphs.map(({ text }, i) => [i + 1, text]), 2)),
    });
  }

  #createProgram(glyphs: readonly Glyph[]): Uint8Array {
    const font = this.#font;
    const { metrics, tables } = font.file;
    try {
      if (tables.has("CFF ")) {
        return subsetCff(tables.get("CFF ")!, glyphs, ({ id, width }) => {
          const advance = width * metrics.unitsPerEm / 1000;
          return id !== BLANK && Math.abs(readAdvance(tables, id) - advance) < 1
            ? undefined
            : advance;
        });
      }
      return font.copiable
        ? subsetTrueType(tables, glyphs)
        : buildTrueType(tables, glyphs, (id) => font.outline(id));
    } catch (cause) {
      throw new TypeError(
        `Cannot embed ${font.name}: it is damaged (${getErrorMessage(cause)}); use another font`,
        { cause },
      );
    }
  }
}

/** Returns the six-letter subset prefix, which stays unique when files are merged. */
function createSubsetTag(font: FontInstance, glyphs: readonly Glyph[]): string {
  const identity = Array.from(font.name + JSON.stringify(font.coordinates), (c) => c.charCodeAt(0));
  const hash = [...identity, ...glyphs.flatMap(({ id, width }) => [id, width])]
    .reduce((sum, value) => Math.imul(sum ^ value, 0x01000193) >>> 0, 0x811c9dc5);
  return String.fromCharCode(...[0, 1, 2, 3, 4, 5].map((i) => 65 + (hash / 26 ** i) % 26));
}
