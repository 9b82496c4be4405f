// Aligns fallback glyphs to the cells of a monospaced font.
import { getTextWidth } from "../../_internal/cell_width.ts";
import type { Face, Run, Shaping } from "./_face.ts";
import type { Part } from "./_fallback.ts";
import { BEYOND_LATIN } from "./_unicode.ts";

/** Lines and blocks must meet their neighbors, so they are stretched rather than padded. */
const BOX_DRAWING = /[\u2500-\u259f]/;
/** From Hebrew to Mongolian, letters change with their neighbors, and are fitted by the word. */
const CONTEXTUAL = /[\u0590-\u10ff\u1780-\u18af]|\u200c|\u200d/;

export function isAlignedSeparately(grapheme: string): boolean {
  return BEYOND_LATIN.test(grapheme) && !CONTEXTUAL.test(grapheme[0]!);
}

function sumWidths(runs: readonly Run[]): number {
  return runs.reduce((sum, { width }) => sum + width, 0);
}

/** The width of every letter, if the font is monospaced. */
export function getCellWidth(face: Face): number | undefined {
  const [cell, ...others] = [..."iM "].map((char) =>
    face.has(char.charCodeAt(0)) ? sumWidths(face.shape(char, char, { mode: "ltr" })) : NaN
  );
  return others.every((width) => width === cell) ? cell : undefined;
}

/** Shapes a part to the width of its cells. */
export function shapeToCells({ face, drawn, source }: Part, shaping: Shaping, cell: number): Run[] {
  let runs = face.shape(drawn, source, shaping);
  const requested = getTextWidth(source) * cell;
  if (sumWidths(runs) < requested && !BOX_DRAWING.test(source)) {
    // A gap would be extracted as a space, so the last glyph grows.
    runs = face.shape(drawn, source, { ...shaping, padding: requested - sumWidths(runs) });
  }
  const scale = requested / sumWidths(runs);
  if (!(scale > 0 && scale < Infinity) || scale === 1) return runs;
  return runs.map((run) => ({ ...run, width: run.width * scale, scale }));
}
