// Shapes fonts with AAT tables or no layout tables, which this build of HarfBuzz cannot shape.
import type { Shaping } from "../_face.ts";
import { mirrorBrackets } from "../_unicode.ts";
import type { FontkitFont } from "../file/_fontkit.ts";
import type { PositionedGlyph } from "./_glyph_text.ts";

/** Thai and Lao AM is two signs, of which the ring goes under any tone mark. fontkit omits this. */
function splitSaraAm(text: string): string {
  return text.replace(/([\u0e48-\u0e4b]*)\u0e33/g, "\u0e4d$1\u0e32")
    .replace(/([\u0ec8-\u0ecb]*)\u0eb3/g, "\u0ecd$1\u0eb2");
}

/** The glyphs of text in one script, from left to right, in the font's units. */
export function shapeWithFontkit(
  fontkitFont: FontkitFont,
  drawn: string,
  { mode }: Shaping,
): PositionedGlyph[] {
  const has = (point: number): boolean => fontkitFont.hasGlyphForCodePoint(point);
  const split = has(0xe4d) || has(0xecd) ? splitSaraAm(drawn) : drawn;
  const text = mode === "rtl" ? mirrorBrackets(split, { has }) : split;
  const features: Record<string, boolean> = mode === "spaced" ? { liga: false, clig: false } : {};
  const run = fontkitFont.layout(
    text,
    features,
    undefined,
    undefined,
    mode === "rtl" ? "rtl" : "ltr",
  );
  const positioned = run.glyphs.map((glyph, i) => ({
    id: glyph.id,
    characters: glyph.codePoints.length,
    width: glyph.advanceWidth,
    advance: run.positions[i]!.xAdvance,
    dx: run.positions[i]!.xOffset,
    dy: run.positions[i]!.yOffset,
  }));
  // fontkit reverses a right-to-left run only in fonts that have layout tables.
  return mode === "rtl" && !fontkitFont._layoutEngine.engine ? positioned.reverse() : positioned;
}

/** This build of HarfBuzz does not read the `kern` table, in which older fonts have their pairs. */
export function applyKernTable(
  fontkitFont: FontkitFont,
  positioned: readonly PositionedGlyph[],
): void {
  if (fontkitFont.GPOS?.featureList?.some(({ tag }) => tag === "kern")) return;
  // Laying out any text makes fontkit read the table.
  if (!fontkitFont._layoutEngine.kernProcessor) {
    fontkitFont.layout(" ", {}, undefined, undefined, "ltr");
  }
  const fastPath = fontkitFont._layoutEngine.kernProcessor;
  for (let i = 1; fastPath && i < positioned.length; i++) {
    positioned[i - 1]!.advance += fastPath.getKerning(positioned[i - 1]!.id, positioned[i]!.id);
  }
}
