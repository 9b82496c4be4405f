// Reading order: groups lines into blocks, and sorts those by recursive XY-cut.
import { expandBox, type Line, LOOK_BACK } from "./_lines.ts";
import type { Box } from "./_text_runs.ts";

/** In ems: between the baselines of one block, between the blocks of one column, and of a column. */
const MAX_LEADING = 1.55;
const MAX_BLOCK_GAP = 5;
const MIN_PROSE_WIDTH = 10;
const MAX_CUTS = 48;
const MAX_CELL_LINES = 8;

export interface Block extends Box {
  readonly lines: Line[];
}

function overlap(a: Box, b: Box): number {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left);
}

/**
 * Returns whether line `index` starts a row of a table that has no space between its rows. The
 * evidence is a narrow cell beside it with white space above, and one beside the start of `previous`, drawn row by row.
 */
function startsTableRow(lines: Line[], above: number[][], index: number, previous: Block): boolean {
  if (previous.lines.length > MAX_CELL_LINES) return false;
  const line = lines[index]!;
  const start = previous.lines[0]!;
  const lastOrder = previous.lines.at(-1)!.order;
  const isNarrow = ({ left, right, size }: Line): boolean => right - left < MIN_PROSE_WIDTH * size;
  const isBeside = (a: Line, b: Line): boolean => Math.abs(a.baseline - b.baseline) < 0.2 * a.size;
  for (const step of [1, -1]) {
    for (let k = index + step; lines[k] && isBeside(line, lines[k]!); k += step) {
      const cell = lines[k]!;
      if (above[k]!.length > 0 || !isNarrow(cell) || cell.order < lastOrder) continue;
      const hasCellAbove = lines.slice(Math.max(0, k - LOOK_BACK), k).some((other) =>
        isBeside(start, other) && overlap(other, cell) > 0 && isNarrow(other) &&
        other.order < line.order && (other.order > start.order) === (cell.order > line.order)
      );
      if (hasCellAbove) return true;
    }
  }
  return false;
}

/** A line joins the block above it if each is the other's only neighbor. */
function groupBlocks(lines: Line[]): Block[] {
  const above = lines.map((): number[] => []);
  const below = new Int32Array(lines.length);
  for (const [i, line] of lines.entries()) {
    for (let j = i - 1; j >= 0 && j >= i - LOOK_BACK; j--) {
      const other = lines[j]!;
      const drop = line.baseline - other.baseline;
      if (drop > MAX_LEADING * line.size) break;
      if (overlap(line, other) <= 0 || above[i]!.some((k) => overlap(lines[k]!, other) > 0)) {
        continue;
      }
      above[i]!.push(j);
      below[j]!++;
    }
  }
  const blocks: Block[] = [];
  const owners: Block[] = [];
  for (const [i, line] of lines.entries()) {
    const [j = -1, second] = above[i]!;
    const joins = j >= 0 && second === undefined && below[j] === 1 &&
      Math.abs(lines[j]!.size - line.size) < 0.25 * line.size &&
      !startsTableRow(lines, above, i, owners[j]!);
    // The boxes of adjacent lines may overlap, so only their middles count.
    const box = {
      left: line.left,
      right: line.right,
      top: line.baseline - 0.6 * line.size,
      bottom: line.baseline,
    };
    if (!joins) blocks.push({ ...box, lines: [] });
    owners.push(joins ? owners[j]! : blocks.at(-1)!);
    owners[i]!.lines.push(line);
    expandBox(owners[i]!, box);
  }
  return blocks;
}

/** Returns the groups that white space separates along one axis. */
function split<T extends Box>(
  boxes: readonly T[],
  from: "left" | "top",
  to: "right" | "bottom",
): T[][] {
  const groups: T[][] = [];
  let end = -Infinity;
  for (const box of boxes.toSorted((a, b) => a[from] - b[from])) {
    if (box[from] >= end || groups.length === 0) groups.push([]);
    groups.at(-1)!.push(box);
    end = Math.max(end, box[to]);
  }
  return groups;
}

function getBoundingBox(boxes: readonly Box[]): Box {
  const { left, right, top, bottom } = boxes[0]!;
  const box = { left, right, top, bottom };
  for (const other of boxes) expandBox(box, other);
  return box;
}

/** Returns horizontal bands, each as tall as its columns continue. */
function groupBands(blocks: Block[]): Block[][] {
  const strips: Block[][] = [];
  let columns: Box[] = [];
  let byColumn = false;
  let followsRow = false;
  for (const strip of split(blocks, "top", "bottom")) {
    const local = split(strip, "left", "right").map(getBoundingBox);
    const joint = split([...columns, ...local], "left", "right").map(getBoundingBox);
    const gap = getBoundingBox(strip).top -
      (columns.length > 0 ? getBoundingBox(columns).bottom : 0);
    const previous = strips.at(-1);
    const size = strip[0]!.lines[0]!.size;
    const isBelow = previous && joint.length > 1 && columns.length > 1 &&
      gap < MAX_BLOCK_GAP * size;
    // Where one column has a blank line, the order of drawing says nothing new.
    byColumn = !!isBelow && (isDrawnByColumn(previous, strip) || (byColumn && local.length === 1));
    const isRow = isTableRow(strip, local);
    const continuesBand: boolean = byColumn ||
      (!!isBelow && !(isRow && followsRow) && (isProse(previous) || isProse(strip)));
    followsRow = isRow && !continuesBand;
    if (!continuesBand) strips.push([]);
    for (const block of strip) strips.at(-1)!.push(block);
    columns = continuesBand ? joint : local;
  }
  return strips;
}

/** Whether `strip` was started before the band above it was finished. */
function isDrawnByColumn(above: Block[], strip: Block[]): boolean {
  const first = strip.reduce((min, { lines }) => Math.min(min, lines[0]!.order), Infinity);
  return above.slice(-LOOK_BACK).some(({ lines }) => lines[0]!.order > first);
}

/** Returns whether `strip` has short `cells` side by side that are aligned, or one that is narrow. */
function isTableRow(strip: Block[], cells: Box[]): boolean {
  if (cells.length < 2 || strip.some(({ lines }) => lines.length > MAX_CELL_LINES)) return false;
  const { size } = strip[0]!.lines[0]!;
  return cells.some(({ left, right }) => right - left < MIN_PROSE_WIDTH * size) ||
    cells.every(({ top }) => Math.abs(top - cells[0]!.top) < 0.3 * size);
}

/** Whether it has running text, as opposed to the cells of a table. */
function isProse(blocks: Block[]): boolean {
  return blocks.slice(-LOOK_BACK).some(({ lines, left, right }) =>
    lines.length > 1 && right - left > MIN_PROSE_WIDTH * lines[0]!.size
  );
}

function sortByXyCut(blocks: Block[], isRtl: boolean, depth: number, into: Block[]): void {
  let parts = blocks.length > 1 && depth < MAX_CUTS ? groupBands(blocks) : [blocks];
  if (parts.length === 1 && depth < MAX_CUTS) {
    parts = split(blocks, "left", "right");
    if (isRtl) parts.reverse();
  }
  if (parts.length === 1 && depth < MAX_CUTS) parts = split(blocks, "top", "bottom");
  if (parts.length > 1) return parts.forEach((part) => sortByXyCut(part, isRtl, depth + 1, into));
  // No cut separates them, so the drawing order is used.
  for (const block of blocks.sort((a, b) => a.lines[0]!.order - b.lines[0]!.order)) {
    into.push(block);
  }
}

/** `lines` are sorted from the top. Columns run from the right if `isRtl`. */
export function toReadingOrder(lines: Line[], isRtl: boolean): Block[] {
  const ordered: Block[] = [];
  if (lines.length > 0) sortByXyCut(groupBlocks(lines), isRtl, 0, ordered);
  return ordered;
}
