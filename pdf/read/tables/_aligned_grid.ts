// Builds the cells of a table from the alignment of its text, and from the rules that it has.
import { findColumns, type PlacedLine, placePhrases } from "./_columns.ts";
import {
  BoxIndex,
  getBounds,
  getCenterX,
  getCenterY,
  getOverlapX,
  type Grid,
  type GridCell,
} from "./_geometry.ts";
import { buildHeaderCells, countHeaderLines, extendHeadings } from "./_header.ts";
import { groupRows } from "./_rows.ts";
import type { Rules } from "./_rules.ts";
import type { TextLine } from "./_words.ts";

function buildRowCells(lines: readonly PlacedLine[], row: number): GridCell[] {
  const cells: GridCell[] = [];
  const phrases = lines.flatMap(({ phrases }) => phrases).sort((a, b) => a.first - b.first);
  for (const { first, last, words } of phrases) {
    const cell = cells.at(-1);
    if (cell && first < cell.column + cell.colSpan) {
      cell.words.push(...words);
      cell.colSpan = Math.max(cell.colSpan, last - cell.column + 1);
    } else {
      cells.push({ row, column: first, rowSpan: 1, colSpan: last - first + 1, words: [...words] });
    }
  }
  return cells;
}

/** Returns `undefined` if `textLines` form fewer than two columns. */
export function buildAlignedGrid(textLines: readonly TextLine[], rules: Rules): Grid | undefined {
  const bounds = getBounds(textLines);
  const columns = findColumns(textLines, rules.vertical);
  if (columns.length < 2) return undefined;
  const ruleIndex = new BoxIndex(rules.horizontal.filter((rule) => getOverlapX(rule, bounds) > 0));
  const lines = textLines.map((line, index): PlacedLine => {
    const rulesAbove = ruleIndex.findBetween(
      getCenterY(textLines[index - 1] ?? line),
      getCenterY(line),
    );
    const length = rulesAbove.reduce((sum, rule) => sum + getOverlapX(rule, bounds), 0);
    const isRuledOff = length > 0.8 * (bounds.right - bounds.left) &&
      rulesAbove.some(({ left }) => left < getCenterX(columns[0]!));
    return { ...line, phrases: placePhrases(line, columns), rulesAbove, isRuledOff };
  });
  const headerLineCount = countHeaderLines(lines);
  if (headerLineCount > 1) extendHeadings(lines, headerLineCount, columns);
  const header = buildHeaderCells(lines.slice(0, headerLineCount), columns.length);
  const firstRow = header.reduce((count, { row, rowSpan }) => Math.max(count, row + rowSpan), 0);
  const body = groupRows(lines.slice(headerLineCount), columns)
    .flatMap((row, index) => buildRowCells(row, firstRow + index));
  return { ...bounds, cells: [...header, ...body] };
}
