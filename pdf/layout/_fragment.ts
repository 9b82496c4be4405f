import type { Canvas } from "../graphics/_canvas.ts";
import type { ResolvedPaint } from "../graphics/_paint.ts";
import type { Tag } from "../graphics/_tags.ts";
import { EPSILON, type Line } from "../text/_line_breaking.ts";
import type { Spacing } from "../text/_leading.ts";
import { drawLine } from "../text/_line_drawing.ts";
import type { ResolvedStyle } from "../text/_text_style.ts";
import type { TextAlign } from "../text.ts";

/** The minimum gap between inline images of adjacent lines, in points. */
const INSET_GAP = 1;
/** In points. */
export const BORDER_WIDTH = 0.5;

/** A vertical background stripe behind consecutive fragments, such as a quotation's bar. */
export interface Band {
  readonly x: number;
  readonly width: number;
  readonly paint: ResolvedPaint | undefined;
  readonly border?: ResolvedPaint;
  readonly radius?: number;
}

/** The horizontal extent available to a block, and its inherited properties. */
export interface Frame {
  readonly x: number;
  readonly width: number;
  readonly bands: readonly Band[];
  readonly paint: ResolvedPaint;
  /** The nesting depth in lists and quotations. `lists` counts only the lists. */
  readonly depth: number;
  readonly lists: number;
  /** The default alignment within a list, or a right-to-left quotation or footnote. */
  readonly side?: "left" | "right";
  /** The alignment of the enclosing table cell. */
  readonly align?: TextAlign;
  /** The parent structure element, in a tagged file. */
  readonly tag?: Tag;
  readonly isNote?: boolean;
}

/** Draws with the column's left edge at `x`. */
export type Painter = (canvas: Canvas, x: number, y: number) => void;

/** A unit of pagination: a line, a row group or an image. Columns break between fragments. */
export interface Fragment {
  readonly frame: Frame;
  readonly height: number;
  /** Whether the next fragment must be in the same column. */
  readonly keepWithNext: boolean;
  /** The offset of the first baseline from the top, for a list marker. */
  readonly baseline?: number;
  /** The table header that is repeated above it at the top of a column. */
  readonly repeatedHeader?: Fragment;
  /** The table footer that is repeated below it at the bottom of a column. */
  readonly repeatedFooter?: Fragment;
  /** For a fragment that can be split or scaled: the minimum height in which it may start. */
  readonly minHeight?: number;
  /** Whether it starts in `minHeight`, even if it would fit in the next column unsplit. */
  readonly splitsEagerly?: boolean;
  /** The footnotes that it references. */
  readonly notes?: readonly Note[];
  /** Returns a part that fits in `availableHeight` and the remainder, or `undefined`. */
  split?(availableHeight: number): [Fragment, Fragment?] | undefined;
  /** `y` is the top edge. */
  readonly draw: Painter;
}

/** A fragment with its spacing in a flow. */
export interface Entry {
  readonly fragment: Fragment;
  /** The space above it, which collapses at the top of a column. */
  readonly space: number;
  /** Drawn with its first part, such as list markers and anchors. */
  readonly decorations?: readonly Painter[];
}

export interface Note {
  readonly number: number;
  /** Empty before the note is laid out, and after it is placed on a page. */
  entries: readonly Entry[];
}

/** Maps the style of a footnote reference to its note. */
export const footnoteReferences: WeakMap<ResolvedStyle, Note> = new WeakMap();

export function sumHeights(entries: readonly Entry[]): number {
  let height = -(entries[0]?.space ?? 0);
  for (const { fragment, space } of entries) height += space + fragment.height;
  return height;
}

export function collectNotes(entries: readonly Entry[]): Note[] | undefined {
  let notes: Note[] | undefined;
  for (const { fragment } of entries) {
    if (fragment.notes) {
      notes ??= [];
      notes.push(...fragment.notes);
    }
  }
  return notes;
}

/** Draws `entries` from top to bottom, over their bands. */
export function drawEntries(
  canvas: Canvas,
  entries: readonly Entry[],
  x: number,
  top: number,
): void {
  top -= entries[0]?.space ?? 0;
  let bands: Map<Band, { from: number; to: number }> | undefined;
  let y = top;
  for (const { fragment, space } of entries) {
    const from = y + space;
    y = from + fragment.height;
    for (const band of fragment.frame.bands) {
      bands ??= new Map();
      bands.set(band, { from: bands.get(band)?.from ?? from, to: y });
    }
  }
  bands?.forEach(({ from, to }, { width, paint, border, radius, x: left }) => {
    const box = { x: x + left, y: from, width, height: to - from };
    if (paint && radius) canvas.fillRoundedRect(box, radius, paint);
    else if (paint) canvas.fillRect(box.x, from, width, box.height, paint);
    if (border) canvas.strokeRect(box, border, BORDER_WIDTH);
  });
  y = top;
  for (const { fragment, space, decorations } of entries) {
    y += space;
    if (decorations) { for (const decorate of decorations) decorate(canvas, x, y); }
    fragment.draw(canvas, x, y);
    y += fragment.height;
  }
}

/** Draws a line, scaled down if its single grapheme is wider than `width`. */
export const drawFittedLine: typeof drawLine = (canvas, line, x, baseline, width, align, tag) => {
  if (line.width <= width + EPSILON) return drawLine(canvas, line, x, baseline, width, align, tag);
  const k = Math.max(width / line.width, 0.001);
  canvas.withSavedState(() => {
    canvas.transform([k, 0, 0, k, x * (1 - k), (canvas.height - baseline) * (1 - k)]);
    drawLine(canvas, line, x, baseline, line.width, "left", tag);
  });
};

export interface LineStyle {
  readonly spacing: Spacing;
  readonly align?: TextAlign;
  /** Whether all lines are kept with the next block, or only the last. */
  readonly keepWithNext?: "all" | "last";
  /** The minimum number of widow and orphan lines. Default: 2. */
  readonly minLines?: number;
  /** The padding above the first line, below the last, and on both sides. */
  readonly padding?: number;
  /** The indent of a wrapped line. */
  readonly hang?: number;
  /** The structure element of the lines. The last line to be drawn releases it. */
  readonly tag?: Tag;
}

/** Returns one fragment per line, with widow and orphan control. */
export function createLineFragments(
  lines: readonly Line[],
  frame: Frame,
  style: LineStyle,
): Fragment[] {
  const { spacing, align, keepWithNext: keep, minLines = 2, padding = 0, hang = 0, tag } = style;
  tag?.expect(lines.length);
  const last = lines.length - 1;
  return lines.map((line, i) => {
    let above = 0;
    let below = 0;
    let notes: Note[] | undefined;
    for (const { style: { inlineBox, rise, minSpacing }, style } of line.segments) {
      if (minSpacing) {
        const extraAscent = minSpacing.baseline - spacing.baseline;
        above = Math.max(above, extraAscent);
        below = Math.max(below, minSpacing.leading - spacing.leading - extraAscent);
      }
      if (inlineBox) {
        above = Math.max(above, inlineBox.above + INSET_GAP - spacing.baseline);
        below = Math.max(below, inlineBox.below + INSET_GAP - spacing.leading + spacing.baseline);
      } else if (rise && footnoteReferences.has(style)) {
        notes ??= [];
        notes.push(footnoteReferences.get(style)!);
      }
    }
    if (i === 0) above += padding;
    const baseline = above + spacing.baseline;
    return {
      frame,
      height: above + spacing.leading + below + (i === last ? padding : 0),
      notes,
      keepWithNext: i === last
        ? keep !== undefined
        : keep === "all" || i + 1 < minLines || last - i < minLines,
      baseline,
      draw(canvas, x, y): void {
        const indent = i > 0 && !lines[i - 1]!.last ? hang : 0;
        const width = frame.width - 2 * padding - indent;
        drawFittedLine(
          canvas,
          line,
          x + frame.x + padding + indent,
          y + baseline,
          width,
          align,
          tag,
        );
      },
    };
  });
}
