// Builds the cells of a table from its rules.
import type { Box } from "../text/_text_runs.ts";
import {
  countBelow,
  countMatches,
  DisjointSets,
  getBounds,
  getCenterX,
  getCenterY,
  type Grid,
  type GridCell,
  type TableWord,
} from "./_geometry.ts";
import { RULE_TOLERANCE, type Rules } from "./_rules.ts";
import { groupTextLines, isNumeric } from "./_words.ts";

/** It keeps time and memory linear in the number of words. */
const MAX_POSITIONS_PER_WORD = 50;

function listBoundaries(positions: number[]): number[] {
  const boundaries: number[] = [];
  for (const position of positions.sort((a, b) => a - b)) {
    if (position - (boundaries.at(-1) ?? -Infinity) > 1.5 * RULE_TOLERANCE) {
      boundaries.push(position);
    }
  }
  return boundaries;
}

function listMidpoints(boundaries: readonly number[]): number[] {
  return boundaries.slice(1).map((end, index) => (boundaries[index]! + end) / 2);
}

/** Joins the positions that no rule separates. Returns `undefined` for a nearly empty mesh. */
export function buildRuledGrid(
  { horizontal, vertical }: Rules,
  bounds: Box,
  words: readonly TableWord[],
): Grid | undefined {
  const xs = listBoundaries([bounds.left, bounds.right, ...vertical.map(({ left }) => left)]);
  const ys = listBoundaries([bounds.top, bounds.bottom, ...horizontal.map(({ top }) => top)]);
  const columnCenters = listMidpoints(xs);
  const rowCenters = listMidpoints(ys);
  const columnCount = Math.max(1, columnCenters.length);
  const rowCount = Math.max(1, rowCenters.length);
  if (rowCount * columnCount > MAX_POSITIONS_PER_WORD * words.length) return undefined;
  const hasTopRule = new Uint8Array((rowCount + 1) * columnCount);
  const hasLeftRule = new Uint8Array(rowCount * (columnCount + 1));
  for (const { left, right, top } of horizontal) {
    const offset = countBelow(rowCenters, top) * columnCount;
    const start = offset + countBelow(columnCenters, left);
    hasTopRule.fill(1, start, offset + countBelow(columnCenters, right));
  }
  for (const { left, top, bottom } of vertical) {
    const offset = countBelow(columnCenters, left) * rowCount;
    hasLeftRule.fill(
      1,
      offset + countBelow(rowCenters, top),
      offset + countBelow(rowCenters, bottom),
    );
  }
  const sets = new DisjointSets(rowCount * columnCount);
  for (let row = 0; row < rowCount; row++) {
    for (let column = 0; column < columnCount; column++) {
      const index = row * columnCount + column;
      if (row > 0 && !hasTopRule[index]) sets.mergeSets(index, index - columnCount);
      if (column > 0 && !hasLeftRule[column * rowCount + row]) sets.mergeSets(index, index - 1);
    }
  }
  const cells: GridCell[] = [];
  const owners: GridCell[] = [];
  for (let index = 0; index < rowCount * columnCount; index++) {
    if (owners[index]) continue;
    const row = Math.floor(index / columnCount);
    const column = index % columnCount;
    const isJoined = (other: number): boolean =>
      !owners[other] && sets.findRoot(other) === sets.findRoot(index);
    // A region that is no rectangle becomes several cells.
    const cell: GridCell = { row, column, rowSpan: 1, colSpan: 1, words: [] };
    while (column + cell.colSpan < columnCount && isJoined(index + cell.colSpan)) cell.colSpan++;
    const listPositions = (offset: number): number[] =>
      Array.from({ length: cell.colSpan }, (_, step) => index + offset * columnCount + step);
    while (row + cell.rowSpan < rowCount && listPositions(cell.rowSpan).every(isJoined)) {
      cell.rowSpan++;
    }
    for (let offset = 0; offset < cell.rowSpan; offset++) {
      for (const position of listPositions(offset)) owners[position] = cell;
    }
    cells.push(cell);
  }
  const findIndex = (boundaries: number[], position: number, count: number): number =>
    Math.max(0, Math.min(count, countBelow(boundaries, position)) - 1);
  for (const word of words) {
    const row = findIndex(ys, getCenterY(word), rowCount);
    owners[row * columnCount + findIndex(xs, getCenterX(word), columnCount)]!.words.push(word);
  }
  return { ...getBounds([bounds]), cells };
}

/** Returns whether the cells hold several rows or columns of values that no rule separates. */
export function isPartlyRuled({ cells }: Grid): boolean {
  let valueCount = 0;
  let undividedCount = 0;
  let hasUnruledColumns = false;
  let wordCount = 0;
  for (const { words } of cells) wordCount += words.length;
  const longCellCounts = new Map<number, number>();
  for (const { words, row } of cells) {
    const lines = groupTextLines(words, []);
    const count = countMatches(
      lines.flatMap(({ phrases }) => phrases),
      ({ text }) => isNumeric(text),
    );
    valueCount += count;
    // A second value may be a share or a standard error, in parentheses.
    if (count > 2 || (count === 2 && !words.some(({ text }) => /^[([]/.test(text)))) {
      undividedCount += count;
    }
    const splitCount = countMatches(
      lines,
      ({ phrases }) => phrases.length > 1 && phrases[0]!.text.length > 2,
    );
    hasUnruledColumns ||= splitCount >= 3 && splitCount > 0.6 * lines.length &&
      words.length > 0.3 * wordCount;
    const startCount = countMatches(
      lines,
      ({ phrases }) => /^[\p{Lu}\p{N}]/u.test(phrases[0]!.text),
    );
    if (startCount >= 4 && startCount > 0.8 * lines.length && words.length > 0.1 * wordCount) {
      longCellCounts.set(row, (longCellCounts.get(row) ?? 0) + 1);
    }
  }
  const hasUnruledRows = new Set(cells.map(({ row }) => row)).size <= 3 &&
    longCellCounts.values().some((count) => count >= 2);
  return hasUnruledColumns || hasUnruledRows ||
    (undividedCount >= 6 && undividedCount > 0.4 * valueCount);
}
