// The used part of fontkit 2.0.4, including private members, and a patch for it.
import type { Outline } from "../_outline.ts";
import type { Processor } from "./_lookups.ts";

export interface FontkitGlyph {
  readonly id: number;
  readonly codePoints: readonly number[];
  readonly advanceWidth: number;
  readonly cbox: { minY: number; maxY: number };
  readonly path: { commands: { command: string; args: number[] }[] };
}

export interface FontkitPosition {
  readonly xAdvance: number;
  readonly xOffset: number;
  readonly yOffset: number;
}

export interface FontkitAxis {
  readonly axisTag: string;
  readonly minValue: number;
  readonly defaultValue: number;
  readonly maxValue: number;
}

interface FontkitLayoutTable {
  readonly scriptList: { tag: string; script: { langSysRecords: { tag: string }[] } }[] | null;
  readonly featureList: { tag: string }[] | null;
}

export interface FontMetrics {
  readonly postscriptName: string | null;
  readonly fullName: string | null;
  readonly unitsPerEm: number;
  readonly ascent: number;
  readonly descent: number;
  readonly capHeight?: number;
  readonly bbox: { minX: number; minY: number; maxX: number; maxY: number };
  readonly head: { macStyle: { bold: boolean; italic: boolean } };
  readonly "OS/2"?: { usWeightClass: number };
  readonly characterSet: Iterable<number>;
  readonly fvar?: { axis: FontkitAxis[]; instance: { coord: number[]; name?: { en?: string } }[] };
  hasGlyphForCodePoint(codePoint: number): boolean;
}

export interface FontkitFont extends FontMetrics {
  readonly type: string;
  readonly fonts?: FontkitFont[];
  readonly directory: {
    tables: Record<string, { offset: number; length: number }>;
  };
  readonly GSUB?: FontkitLayoutTable;
  readonly GPOS?: FontkitLayoutTable;
  readonly GDEF?: { glyphClassDef: object | null };
  readonly _layoutEngine: {
    engine?: { GSUBProcessor?: Processor | null; GPOSProcessor?: Processor | null };
    kernProcessor: { getKerning(left: number, right: number): number } | null;
  };
  glyphForCodePoint(codePoint: number): FontkitGlyph;
  getGlyph(id: number, codePoints?: readonly number[]): FontkitGlyph;
  _getBaseGlyph(id: number): FontkitGlyph;
  layout(
    text: string,
    features: Record<string, boolean>,
    script: undefined,
    language: string | undefined,
    direction: "ltr" | "rtl",
  ): { glyphs: FontkitGlyph[]; positions: FontkitPosition[] };
}

export async function parseFont(bytes: Uint8Array): Promise<FontkitFont> {
  const { create } = await import("fontkit");
  return create(bytes) as FontkitFont;
}

export function patchFontkit(font: FontkitFont): void {
  // fontkit caches the code points of a glyph's first use, and shapes later text by them. A view
  // for each use isolates the words.
  font.getGlyph = (id, codePoints = []): FontkitGlyph => {
    const glyph = font._getBaseGlyph(id);
    // Reading it caches it on the shared glyph.
    void glyph.advanceWidth;
    return Object.assign(Object.create(glyph), { codePoints });
  };
}

export function getOutline(font: FontkitFont, id: number): Outline {
  const outline: Outline = [];
  for (const { command, args } of font.getGlyph(id).path.commands) {
    if (command === "moveTo") outline.push([args]);
    else if (args.length > 0) outline.at(-1)?.push(args);
  }
  return outline;
}
