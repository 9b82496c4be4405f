// Finds the column headings of a table that has no vertical rules, and their spans.
import type { Column, PlacedLine, PlacedPhrase } from "./_columns.ts";
import { countMatches, getBounds, getCenterX, getOverlapX, type GridCell } from "./_geometry.ts";
import { isNumeric } from "./_words.ts";

const MAX_HEADER_LINES = 12;
/** The number of columns by which a centered heading is extended on each side. */
const MAX_EXTENSION = 8;

/** Returns the number of lines that hold column headings. */
export function countHeaderLines(lines: readonly PlacedLine[]): number {
  const isDataLine = (line: PlacedLine): boolean =>
    line.phrases[0]!.first === 0 &&
    line.phrases.some(({ first, text }) =>
      first > 0 && isNumeric(text) && !/^(?:19|20)\d\d(?!,?\d)|^\(\D*\d?\)$/.test(text)
    );
  const firstDataIndex = lines.findIndex(isDataLine);
  const ruleIndex = lines.findIndex((line, index) => index > 0 && line.isRuledOff);
  const limit = Math.min(
    MAX_HEADER_LINES,
    firstDataIndex < 0 ? lines.length / 2 : firstDataIndex + 1,
  );
  if (ruleIndex > 0 && ruleIndex <= limit) {
    const nextIndex = lines.findIndex((line, index) => index > ruleIndex && line.isRuledOff);
    const hasMoreHeadings = nextIndex > 0 && nextIndex <= firstDataIndex && nextIndex <= limit &&
      lines.slice(ruleIndex, nextIndex).some(({ phrases }) => phrases.length > 1);
    return hasMoreHeadings ? nextIndex : ruleIndex;
  }
  if (firstDataIndex < 0 || firstDataIndex > MAX_HEADER_LINES) return 0;
  // A lone phrase in the first column is a section's title, or starts the first row's label.
  let count = firstDataIndex;
  while (count > 0 && lines[count - 1]!.phrases.every(({ first }) => first === 0)) count--;
  return count;
}

/** Returns the columns without the headings that may span, which widen them. */
function narrowColumns(lines: readonly PlacedLine[], columns: readonly Column[]): Column[] {
  const phrases = lines.flatMap(({ phrases }) => phrases).filter(({ first, last }) =>
    first === last
  );
  const phrasesByColumn = Map.groupBy(phrases, ({ first }) => first);
  return columns.map((column, index) =>
    getBounds(phrasesByColumn.get(index) ?? [{ ...column, top: 0, bottom: 0 }])
  );
}

/** Returns the widest range of columns from `min` to `max` on which `phrase` is centered. */
function findCenteredRange(
  phrase: PlacedPhrase,
  columns: readonly Column[],
  min: number,
  max: number,
): { first: number; last: number } {
  let range = { first: phrase.first, last: phrase.last };
  for (let first = phrase.first; first >= Math.max(min, phrase.first - MAX_EXTENSION); first--) {
    for (let last = phrase.last; last <= Math.min(max, phrase.last + MAX_EXTENSION); last++) {
      const offset = (columns[first]!.left + columns[last]!.right) / 2 - getCenterX(phrase);
      const isWider = last - first > range.last - range.first;
      if (isWider && Math.abs(offset) < 1.2 * phrase.size) range = { first, last };
    }
  }
  return range;
}

/** Extends each heading over the columns of the rule below it, or those that it is centered on. */
export function extendHeadings(
  lines: readonly PlacedLine[],
  count: number,
  allColumns: readonly Column[],
): void {
  const columns = narrowColumns(lines.slice(count - 1), allColumns);
  const lowestHeadings = lines[count - 1]!.phrases;
  for (const [lineIndex, { phrases, size }] of lines.slice(0, count - 1).entries()) {
    const rulesBelow = lines.slice(lineIndex + 1, count).flatMap(({ rulesAbove }) => rulesAbove);
    for (const [index, phrase] of phrases.entries()) {
      if (phrase.first === 0) continue;
      const next = phrases[index + 1];
      const min = Math.max(1, (phrases[index - 1]?.last ?? 0) + 1);
      let max = (next?.first ?? columns.length) - 1;
      const rule = rulesBelow.find((rule) =>
        getOverlapX(rule, phrase) > 0.5 * (phrase.right - phrase.left)
      );
      if (rule && countMatches(phrases, (other) => getOverlapX(rule, other) > 0) === 1) {
        const isCovered = (column: number): boolean =>
          getCenterX(columns[column]!) > rule.left && getCenterX(columns[column]!) < rule.right;
        while (phrase.first > min && isCovered(phrase.first - 1)) phrase.first--;
        while (phrase.last < max && isCovered(phrase.last + 1)) phrase.last++;
        continue;
      }
      const own = columns[phrase.first]!;
      const isAligned = phrase.first === phrase.last &&
        [own.left - phrase.left, own.right - phrase.right, getCenterX(own) - getCenterX(phrase)]
          .some((offset) => Math.abs(offset) < 0.3 * size);
      // Subheadings that repeat show groups of columns, where this may be over the middle one.
      const below = lowestHeadings.find(({ first }) => first === phrase.first);
      const isGrouped = phrases.length > 1 &&
        countMatches(lowestHeadings, ({ text }) => text === below?.text) > 1 &&
        lowestHeadings.some(({ first, text }) =>
          first === phrase.first + 1 && text !== below!.text
        );
      if (isAligned && !isGrouped) continue;
      while (
        next && max > phrase.last &&
        getCenterX(columns[max]!) > (getCenterX(phrase) + getCenterX(next)) / 2
      ) max--;
      Object.assign(phrase, findCenteredRange(phrase, columns, min, max));
    }
  }
}

/** Stacks the lines of each heading. A heading with nothing below it spans the remaining rows. */
export function buildHeaderCells(lines: readonly PlacedLine[], columnCount: number): GridCell[] {
  const cells: GridCell[] = [];
  const lowestCells = new Array<GridCell | undefined>(columnCount);
  for (const line of lines) {
    for (const phrase of line.phrases) {
      const { first, last, words } = phrase;
      const above = lowestCells[first];
      const isSeparated = line.rulesAbove.some((rule) => getOverlapX(rule, phrase) > 0);
      if (above?.column === first && above.colSpan === last - first + 1 && !isSeparated) {
        above.words.push(...words);
        continue;
      }
      const row =
        Math.max(...Array.from(lowestCells.slice(first, last + 1), (cell) => cell?.row ?? -1)) + 1;
      const cell = { row, column: first, rowSpan: 1, colSpan: last - first + 1, words: [...words] };
      lowestCells.fill(cell, first, last + 1);
      cells.push(cell);
    }
  }
  const rowCount = cells.reduce((count, { row }) => Math.max(count, row + 1), 0);
  for (const cell of cells) {
    const covered = lowestCells.slice(cell.column, cell.column + cell.colSpan);
    if (covered.every((lowest) => lowest === cell)) cell.rowSpan = rowCount - cell.row;
  }
  return cells;
}
