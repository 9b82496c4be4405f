// Recognizes text that is aligned in columns but is no table.
import { getTextWidth } from "../../../_internal/cell_width.ts";
import { countMatches, type GridCell } from "./_geometry.ts";
import { isNumeric } from "./_words.ts";

const LIST_MARKER = /^(?:[^\p{L}\p{N}]{1,2}|[o§]|[([]?(?:[\d.]{1,8}|\p{L}|[ivx]{1,4})[.)\]])$/u;
const MATH_SYMBOL = /[=\u2190-\u2211\u2213-\u2263\u2266-\u22ff\uf8e0-\uf8ff]|^[(){}]$/;
/** In monospaced cells: a table has a column of entries that are no wider. */
const MAX_SHORT_WIDTH = 22;

/** The texts of each column's cells that are not empty, from the left. */
type Columns = string[][];

function isMostly(texts: readonly string[], predicate: (text: string) => boolean): boolean {
  return countMatches(texts, predicate) >= 0.8 * texts.length;
}

function isShort(text: string): boolean {
  return getTextWidth(text) <= MAX_SHORT_WIDTH;
}

function countValues(columns: Columns): number {
  return countMatches(columns.slice(1).flat(), isNumeric);
}

function isList(columns: Columns): boolean {
  const cellCount = columns.flat().length;
  const markerCount = countMatches(columns.slice(0, -1).flat(), (text) => LIST_MARKER.test(text));
  if (columns.length > 4 || countValues(columns) >= 0.2 * cellCount) return false;
  // Footnotes and numbered lines have bare numbers.
  const isNumbered = isMostly(columns[0]!, (text) => /^\d{1,3}(?:\.\d+)*$/.test(text)) &&
    (columns.length === 2
      ? !isMostly(columns[1]!, isShort)
      : columns.slice(2).every((texts) => texts.length < 0.6 * columns[0]!.length));
  return isNumbered || markerCount >= 0.3 * cellCount;
}

function isTableOfContents(columns: Columns): boolean {
  const pageNumbers = columns.at(-1)!.map(Number);
  return columns.length <= 3 && pageNumbers.length > 3 &&
    countValues(columns) <= pageNumbers.length + 2 &&
    pageNumbers.every((page, index) =>
      Number.isInteger(page) && page >= (pageNumbers[index - 1] ?? 0)
    );
}

/** Returns whether `cells` are prose in columns, a list, a table of contents or a formula. */
export function isTextLayout(cells: readonly GridCell[]): boolean {
  const columns = [...Map.groupBy(cells, ({ column }) => column)].sort(([a], [b]) => a - b)
    .map(([, cells]) => cells.map(({ words }) => words.map(({ text }) => text).join(" ")));
  const rowCount = new Set(cells.map(({ row }) => row)).size;
  const isProse = columns.every((texts) => countMatches(texts, isShort) < 0.5 * rowCount);
  const isFormula =
    countMatches(columns.flat(), (text) => MATH_SYMBOL.test(text)) > 0.25 * cells.length &&
    countValues(columns) < 0.3 * cells.length;
  return isProse || isFormula || isList(columns) || isTableOfContents(columns);
}
