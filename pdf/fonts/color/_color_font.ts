// Color glyphs are embedded in Type 3 fonts, so that they stay extractable text.
import { getErrorMessage } from "../../../_internal/format_value.ts";
import { transformPoint } from "../../_matrix.ts";
import { escapeByte, name, type PdfRef } from "../../syntax/objects/values.ts";
import type { PdfWriter } from "../../syntax/writer/writer.ts";
import { BLANK, type FontResource, type FontUse, type Glyph, type Run } from "../_face.ts";
import { type Bounds, computeBounds } from "../_outline.ts";
import { SYMBOLIC } from "../embedding/_descriptor_flags.ts";
import { toUnicodeMap } from "../embedding/_to_unicode.ts";
import type { Tables } from "../file/_sfnt.ts";
import type { HarfBuzzFont } from "../harfbuzz/_font.ts";
import { recordLayers } from "../harfbuzz/_painting.ts";
import { findBitmap } from "./_bitmaps.ts";
import { collectResources, LayerDrawing } from "./_layer_drawing.ts";
import { hasVisibleLayers, type Layer } from "./_layers.ts";

/** After code 32, to which `Tw` applies. */
const FIRST_CODE = 33;
const CODES = 255 - FIRST_CODE;
/** Poppler takes a Type 3 font's size from the width of its "m", or else splits lines at it. */
const MEASURE: Glyph = { id: BLANK, text: " ", width: 600 };

interface ColorRun extends Run {
  readonly resource: ColorGlyph;
  readonly kern: number;
}

/** A Type 3 font holds 222 of these, so each is a resource, and a document pools them. */
class ColorGlyph implements FontResource {
  // This disables synthetic bold and italic.
  readonly bold = true;
  readonly italic = true;
  readonly wide = true;

  constructor(readonly pool: ColorGlyphs, readonly glyph: Glyph) {}

  open(): FontUse {
    return new Type3Font(this.pool);
  }
}

/** The glyphs of a font that has color. */
export class ColorGlyphs {
  readonly #resources = new Map<Glyph, ColorGlyph>();
  readonly #visibility = new Map<number, boolean>();

  /** `scale` converts font units to thousandths of an em. */
  constructor(
    readonly font: HarfBuzzFont,
    readonly tables: Tables,
    readonly name: string,
    readonly scale: number,
  ) {}

  paint(id: number): { layers: Layer[]; bounds: Bounds } {
    if (id === BLANK) return { layers: [], bounds: [0, 0, 0, 0] };
    const bitmap = findBitmap(this.tables, id);
    const corners = bitmap
      ? [...transformPoint(bitmap.matrix, 0, 0), ...transformPoint(bitmap.matrix, 1, 1)]
      : this.font.bounds(id).map((side) => side * this.scale);
    const bounds = computeBounds(
      computeBounds(corners).map((side, i) => Math.round(side) + (i < 2 ? -2 : 2)),
    );
    return { layers: bitmap ? [bitmap] : recordLayers(this.font, id, this.scale), bounds };
  }

  hasVisibleLayers(id: number): boolean {
    return this.#visibility.getOrInsertComputed(id, () => hasVisibleLayers(this.paint(id).layers));
  }

  run(glyph: Glyph, kern: number, marks: Run["marks"]): Run {
    let resource = this.#resources.get(glyph);
    if (!resource) {
      resource = new ColorGlyph(this, glyph);
      this.#resources.set(glyph, resource);
    }
    const run: ColorRun = { resource, width: glyph.width + kern, count: 1, marks, kern };
    return run;
  }
}

class Type3Font implements FontUse {
  readonly #glyphs: ColorGlyphs;
  readonly #codes = new Map<Glyph, number>();
  #admitted = 1;

  constructor(glyphs: ColorGlyphs) {
    this.#glyphs = glyphs;
  }

  admit(): boolean {
    return ++this.#admitted <= CODES;
  }

  encode(run: Run): string {
    const { resource: { glyph }, kern } = run as ColorRun;
    let code = this.#codes.get(glyph);
    if (code === undefined) {
      code = FIRST_CODE + this.#codes.size;
      this.#codes.set(glyph, code);
    }
    return escapeByte(code) + (kern === 0 ? "" : `)${-kern}(`);
  }

  write(writer: PdfWriter): PdfRef {
    const glyphs = [...this.#codes.keys(), MEASURE];
    const drawings = glyphs.map((glyph) => this.#draw(writer, glyph));
    const FontName = name(this.#glyphs.name.replace(/[^!-~]/g, ""));
    const procedures = drawings.map(({ content }, i) =>
      [
        glyphs[i] === MEASURE ? "m" : `glyph${i}`,
        writer.stream({}, `${glyphs[i]!.width} 0 d0\n${content.text}`),
      ] as const
    );
    return writer.object({
      Type: name("Font"),
      Subtype: name("Type3"),
      Name: FontName,
      FontBBox: computeBounds(drawings.flatMap(({ bounds }) => bounds)),
      FontMatrix: [0.001, 0, 0, 0.001, 0, 0],
      FontDescriptor: writer.object({
        Type: name("FontDescriptor"),
        FontName,
        Flags: SYMBOLIC,
        ItalicAngle: 0,
      }),
      CharProcs: Object.fromEntries(procedures),
      Encoding: { Differences: [FIRST_CODE, ...procedures.map(([key]) => name(key))] },
      FirstChar: FIRST_CODE,
      LastChar: FIRST_CODE + glyphs.length - 1,
      Widths: glyphs.map(({ width }) => width),
      Resources: collectResources(drawings.map(({ content }) => content)),
      ToUnicode: writer.stream(
        {},
        toUnicodeMap(glyphs.map(({ text }, i) => [FIRST_CODE + i, text]), 1),
      ),
    });
  }

  #draw(
    writer: PdfWriter,
    { id, text }: Glyph,
  ): { bounds: Bounds; content: ReturnType<LayerDrawing["draw"]> } {
    const { name } = this.#glyphs;
    try {
      const { layers, bounds } = this.#glyphs.paint(id);
      return { bounds, content: new LayerDrawing(writer, bounds).draw(layers) };
    } catch (cause) {
      throw new TypeError(
        `Cannot embed ${name}: its ${text} is damaged (${
          getErrorMessage(cause)
        }); use another font`,
        { cause },
      );
    }
  }
}
