// Joins the cells of each table row into one line, so that a table is read row by row.
import { expandBox, type Line } from "./_lines.ts";

/** In ems: a narrower line is no prose. */
const MAX_NARROW_WIDTH = 10;
/** In ems: a wider line at the end of a row may be prose beside the table. */
const MAX_OUTER_CELL_WIDTH = 16;

function isNarrow({ left, right, size }: Line, maxWidth = MAX_NARROW_WIDTH): boolean {
  return right - left < maxWidth * size;
}

function isValue(line: Line): boolean {
  return line.textRuns.some(({ text }) => /\d/.test(text)) &&
    (isNarrow(line) || !line.textRuns.some(({ text }) => /\p{L}/u.test(text)));
}

/** Returns each sequence of two or more of `lines` in which each is right of the one before. */
function groupSideBySide(lines: readonly Line[]): Line[][] {
  const groups: Line[][] = [];
  for (const line of lines) {
    const previous = groups.at(-1)?.at(-1);
    const isBeside = previous && line.left > previous.right &&
      Math.abs(line.baseline - previous.baseline) < 0.2 * line.size;
    if (isBeside) groups.at(-1)!.push(line);
    else groups.push([line]);
  }
  return groups.filter((group) => group.length > 1);
}

/** Rows whose cells were drawn consecutively, which the lines of two columns of prose are not. */
function findRowsByOrder(lines: readonly Line[]): Line[][] {
  return groupSideBySide(lines.toSorted((a, b) => a.order - b.order)).filter((cells) =>
    cells.length === 2 ? isValue(cells[1]!) : cells.filter((cell) => isNarrow(cell)).length >= 2
  );
}

/** Rows with three values or five narrow cells, in any drawing order. */
function findRowsByValues(lines: readonly Line[]): Line[][] {
  const levels = Map.groupBy(lines, ({ baseline }) => Math.round(baseline));
  return [...levels.values()].filter((level) => level.length > 2)
    .flatMap((level) => groupSideBySide(level.sort((a, b) => a.left - b.left)))
    .filter((cells) =>
      cells.filter(isValue).length >= 3 || cells.filter((cell) => isNarrow(cell)).length >= 5
    )
    .map((cells) => {
      const isCell = (line: Line): boolean => isNarrow(line, MAX_OUTER_CELL_WIDTH);
      return cells.slice(cells.findIndex(isCell), cells.findLastIndex(isCell) + 1);
    });
}

function joinRows(lines: Line[], rows: readonly Line[][]): Line[] {
  const joined = new Set<Line>();
  for (const [first, ...others] of rows) {
    for (const cell of others) {
      for (const textRun of cell.textRuns) first!.textRuns.push(textRun);
      expandBox(first!, cell);
      joined.add(cell);
    }
  }
  return joined.size === 0 ? lines : lines.filter((line) => !joined.has(line));
}

/** `lines` and the result are sorted from the top. */
export function joinTableRows(lines: Line[]): Line[] {
  const orderedRows = findRowsByOrder(lines);
  // The drawing order shows the extent of a row better, where the cells follow it.
  const valueRows = findRowsByValues(lines).filter((cells) =>
    cells.some((cell, index) => cell.order !== cells[0]!.order + index)
  );
  const valueCells = new Set(valueRows.flat());
  const otherRows = orderedRows.filter((cells) => !cells.some((cell) => valueCells.has(cell)));
  return joinRows(lines, [...valueRows, ...otherRows]);
}
