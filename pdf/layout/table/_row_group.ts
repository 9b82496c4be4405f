// A group of rows that row spans connect, as one splittable fragment.
import type { Canvas } from "../../graphics/_canvas.ts";
import type { ResolvedPaint } from "../../graphics/_paint.ts";
import { sum } from "./_column_widths.ts";
import type { Palette } from "../theme/_palette.ts";
import {
  BORDER_WIDTH,
  collectNotes,
  drawEntries,
  type Entry,
  type Fragment,
  type Frame,
  type Note,
  sumHeights,
} from "../_fragment.ts";

export const BORDERS = ["none", "horizontal", "grid"] as const;

export interface RowStyle {
  readonly role: "header" | "body" | "footer";
  readonly background?: ResolvedPaint;
}

/** A laid-out cell. */
export interface CellBox {
  /** Relative to the frame. */
  readonly x: number;
  readonly width: number;
  /** Counted from the first row of its group. */
  readonly row: number;
  readonly rowSpan: number;
  readonly entries: readonly Entry[];
  readonly background: ResolvedPaint | undefined;
  /** The fraction of the unused height that is above the content. */
  readonly verticalAlignRatio: number;
}

/** The properties that all rows of a table share. */
export interface Grid {
  readonly frame: Frame;
  readonly palette: Palette;
  /** The table's offset, relative to the frame. */
  readonly x: number;
  readonly width: number;
  /** The vertical padding of a cell. */
  readonly padding: number;
  /** The height of a line of text. */
  readonly leading: number;
  /** The height of a page column. */
  readonly height: number;
  readonly borders: typeof BORDERS[number];
  repeatedHeader?: Fragment;
  repeatedFooter?: Fragment;
}

/** Returns the offset of each row, followed by the total height. */
function computeRowOffsets(
  boxes: readonly CellBox[],
  rows: number,
  { padding, leading }: Grid,
): number[] {
  const heights = new Array<number>(rows).fill(leading + 2 * padding);
  for (
    const { row, rowSpan, entries } of rows > 1
      ? boxes.toSorted((a, b) => a.rowSpan - b.rowSpan)
      : boxes
  ) {
    const availableHeight = rowSpan === 1 ? heights[row]! : sum(heights.slice(row, row + rowSpan));
    const deficit = sumHeights(entries) + 2 * padding - availableHeight;
    for (let i = row; i < row + rowSpan && deficit > 0; i++) heights[i]! += deficit / rowSpan;
  }
  const offsets = [0];
  for (const height of heights) offsets.push(offsets.at(-1)! + height);
  return offsets;
}

/** Returns the number of entries before a break within `availableHeight`. */
function countFittingEntries(entries: readonly Entry[], availableHeight: number): number {
  let count = 0;
  for (let used = -(entries[0]?.space ?? 0); count < entries.length; count++) {
    used += entries[count]!.space + entries[count]!.fragment.height;
    if (used > availableHeight + 1e-9) break;
  }
  if (count === entries.length) return count;
  return entries.slice(0, count).findLastIndex(({ fragment }) => !fragment.keepWithNext) + 1 ||
    count;
}

function drawCells(
  canvas: Canvas,
  boxes: readonly CellBox[],
  offsets: readonly number[],
  x: number,
  y: number,
  grid: Grid,
): void {
  const getTop = (box: CellBox): number => y + offsets[box.row]!;
  const height = (box: CellBox): number => offsets[box.row + box.rowSpan]! - offsets[box.row]!;
  for (const box of boxes) {
    if (box.background) {
      canvas.fillRect(x + box.x, getTop(box), box.width, height(box), box.background);
    }
  }
  for (const box of boxes) {
    const spare = box.verticalAlignRatio &&
      (height(box) - 2 * grid.padding - sumHeights(box.entries)) * box.verticalAlignRatio;
    drawEntries(canvas, box.entries, x, getTop(box) + grid.padding + spare);
  }
  if (grid.borders === "horizontal") {
    // The group's own rule is below its last row.
    for (const box of boxes.filter(({ row, rowSpan }) => row + rowSpan < offsets.length - 1)) {
      const bottom = getTop(box) + height(box) - BORDER_WIDTH;
      canvas.fillRect(x + box.x, bottom, box.width, BORDER_WIDTH, grid.palette.rule);
    }
    return;
  }
  if (grid.borders === "none" || boxes.length === 0) return;
  canvas.drawArtifact(() => {
    canvas.setStroke(grid.palette.rule, BORDER_WIDTH);
    for (const box of boxes) {
      canvas.graphics.number(x + box.x).number(canvas.height - getTop(box)).number(box.width)
        .number(-height(box)).text("re ");
    }
    canvas.graphics.text("S\n");
  });
}

export function createRowGroupFragment(
  boxes: readonly CellBox[],
  rows: number,
  grid: Grid,
  style: RowStyle,
  offsets = computeRowOffsets(boxes, rows, grid),
): Fragment {
  const { frame, padding, leading, palette, borders } = grid;
  const height = offsets[rows]!;
  let notes: Note[] | undefined;
  for (const { entries } of boxes) {
    collectNotes(entries)?.forEach((note) => (notes ??= []).push(note));
  }
  const isLong = height > grid.height / 3;
  const firstRow = rows > 1 && offsets[1]! <= grid.height / 3 ? offsets[1]! : 0;

  function split(availableHeight: number): [Fragment, Fragment?] | undefined {
    // The break falls between two rows, or else within the first.
    const fullRowCount = offsets.findLastIndex((offset) => offset <= availableHeight);
    if (fullRowCount < 0) return undefined;
    const headRows = Math.max(1, fullRowCount);
    const bottom = fullRowCount > 0 ? offsets[fullRowCount]! : availableHeight;
    const head: CellBox[] = [];
    const tail: CellBox[] = [];
    for (const box of boxes) {
      const { row, rowSpan, entries } = box;
      if (row >= headRows) tail.push({ ...box, row: row - fullRowCount });
      else if (row + rowSpan <= fullRowCount) head.push(box);
      else {
        const count = countFittingEntries(entries, bottom - offsets[row]! - 2 * padding);
        head.push({
          ...box,
          rowSpan: headRows - row,
          entries: entries.slice(0, count),
          verticalAlignRatio: fullRowCount && box.verticalAlignRatio,
        });
        tail.push({
          ...box,
          row: 0,
          rowSpan: row + rowSpan - fullRowCount,
          entries: entries.slice(count),
          verticalAlignRatio: 0,
        });
      }
    }
    if (fullRowCount === 0 && head.every(({ entries }) => entries.length === 0)) return undefined;
    const first = createRowGroupFragment(
      head,
      headRows,
      grid,
      style,
      fullRowCount > 0 ? offsets.slice(0, fullRowCount + 1) : undefined,
    );
    if (first.height > availableHeight) return undefined;
    return fullRowCount === rows
      ? [first]
      : [first, createRowGroupFragment(tail, rows - fullRowCount, grid, style)];
  }

  return {
    frame,
    height,
    keepWithNext: false,
    notes,
    baseline: padding + (boxes[0]?.entries[0]?.fragment.baseline ?? leading * 0.7),
    repeatedHeader: grid.repeatedHeader,
    repeatedFooter: style.role === "body" ? grid.repeatedFooter : undefined,
    minHeight: Math.min(height, Math.max(firstRow, 2 * leading + 2 * padding)),
    splitsEagerly: isLong &&
      (rows > 1 || (palette.grid && borders === "grid" && height > grid.height / 2)),
    split,
    draw(canvas, edge, y): void {
      const x = edge + frame.x;
      if (style.background) canvas.fillRect(x + grid.x, y, grid.width, height, style.background);
      drawCells(canvas, boxes, offsets, x, y, grid);
      if (borders !== "horizontal") return;
      if (style.role === "footer") {
        return canvas.fillRect(
          x + grid.x,
          y - BORDER_WIDTH,
          grid.width,
          BORDER_WIDTH,
          palette.muted,
        );
      }
      canvas.fillRect(
        x + grid.x,
        y + height - BORDER_WIDTH,
        grid.width,
        BORDER_WIDTH,
        style.role === "header" ? palette.muted : palette.rule,
      );
    },
  };
}
