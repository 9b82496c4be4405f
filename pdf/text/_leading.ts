import type { Line } from "./_line_breaking.ts";

/** The vertical spacing of lines, in points. */
export interface Spacing {
  /** The height of a line. */
  readonly leading: number;
  /** From the top of a line. */
  readonly baseline: number;
}

/** Centres capitals in a line, whatever the font. */
export function createSpacing(leading: number, size: number): Spacing {
  return { leading, baseline: leading / 2 + size * 0.3 };
}

/** Returns `spacing`, enlarged if these lines would overlap. */
export function expandSpacing(lines: readonly Line[], spacing: Spacing): Spacing {
  let above = 0;
  let below = 0;
  for (const line of lines) {
    if (line.above > above) above = line.above;
    if (line.below > below) below = line.below;
  }
  return above + below > spacing.leading ? { leading: above + below, baseline: above } : spacing;
}
