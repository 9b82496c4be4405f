// Detects vertical Chinese and Japanese that is drawn as separate upright glyphs.
import type { TextRun } from "./_text_runs.ts";

const DOWN = 90;
/** In ems: the ascent of an ideograph, and the maximum misalignment of two. */
const ASCENT = 0.88;
const MAX_MISALIGNMENT = 0.3;
const STACKABLE = /^[\u2e80-\u9fff\uf900-\ufaff\ufe10-\ufe4f\uff00-\uff60\u{20000}-\u{3ffff}]$/u;

/** Returns the run as part of a vertical line, if it can be one. */
function toVerticalRun(textRun: TextRun): TextRun | undefined {
  if (textRun.angle === DOWN) return textRun;
  if (textRun.angle !== 0 || textRun.glyphs > 1 || !STACKABLE.test(textRun.text)) return undefined;
  const { size } = textRun;
  const left = textRun.baseline - ASCENT * size;
  const baseline = -(textRun.left + textRun.right) / 2;
  const top = baseline - size / 2;
  const bottom = baseline + size / 2;
  return { ...textRun, angle: DOWN, left, right: left + size, top, bottom, baseline };
}

/** `textRuns` are in drawing order. Vertically stacked ones are rotated in place. */
export function detectVerticalText(textRuns: TextRun[]): TextRun[] {
  let above: TextRun | undefined;
  for (let i = 0; i < textRuns.length; i++) {
    const below = toVerticalRun(textRuns[i]!);
    if (above && below) {
      const off = Math.max(
        Math.abs(below.left - above.right),
        Math.abs(below.baseline - above.baseline),
      );
      if (off < MAX_MISALIGNMENT * below.size) [textRuns[i - 1], textRuns[i]] = [above, below];
    }
    above = below;
  }
  return textRuns;
}
