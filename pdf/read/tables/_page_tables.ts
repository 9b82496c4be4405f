// A page's tables: from its tags, and from its layout where it has none.
import type { PdfTable, PdfTableCell } from "../../opened.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import type { PageNode } from "../_page_tree.ts";
import { RIGHT_TO_LEFT } from "../fonts/_font.ts";
import { getDirectionBalance, toLogicalOrder } from "../text/_direction.ts";
import { interpretPage } from "../text/_interpret_page.ts";
import type { PageGraphics } from "../text/_page_graphics.ts";
import { type Box, rotateBox, type TextRun, toPageBounds } from "../text/_text_runs.ts";
import { detectTables } from "./_detection.ts";
import { countBelow, getBounds, type Grid, type GridCell, type TableWord } from "./_geometry.ts";
import { readTaggedTables } from "./_tagged_tables.ts";
import { collectWords, groupTextLines } from "./_words.ts";

/** The number of characters from which a direction may hold a table of its own. */
const MIN_DIRECTION_LENGTH = 20;

function joinCellText(words: readonly TableWord[]): string {
  if (words.length === 1 && !RIGHT_TO_LEFT.test(words[0]!.text)) return words[0]!.text;
  const lines = words.every(({ isRotated }) => isRotated)
    ? [words.toSorted((a, b) => a.order - b.order)]
    : groupTextLines(words, []).map(({ phrases }) => phrases.flatMap(({ words }) => words));
  const shown = lines.flat().map(({ text }) => text).join("");
  const isMixed = RIGHT_TO_LEFT.test(shown);
  return lines
    .flatMap((line) => isMixed ? toLogicalOrder(line, getDirectionBalance(shown) > 0) : line)
    .map(({ text }) => text).join(" ");
}

/** Drops the rows and columns in which no text starts, unless `keepsEmpty`, and fills the gaps. */
function toTable(grid: Grid, angle: number, keepsEmpty: boolean): PdfTable {
  const filled = grid.cells.filter(({ words }) => keepsEmpty || words.length > 0);
  const listStarts = (key: "row" | "column"): number[] =>
    [...new Set(filled.map((cell) => cell[key]))].sort((a, b) => a - b);
  const rowStarts = listStarts("row");
  const columnStarts = listStarts("column");
  const rows = rowStarts.map(() => new Array<string>(columnStarts.length));
  const cells: PdfTableCell[] = [];
  for (const cell of grid.cells) {
    const row = countBelow(rowStarts, cell.row);
    const column = countBelow(columnStarts, cell.column);
    const rowSpan = countBelow(rowStarts, cell.row + cell.rowSpan) - row;
    const colSpan = countBelow(columnStarts, cell.column + cell.colSpan) - column;
    if (rowSpan === 0 || colSpan === 0) continue;
    const text = joinCellText(cell.words);
    for (const texts of rows.slice(row, row + rowSpan)) texts.fill("", column, column + colSpan);
    rows[row]![column] = text;
    cells.push({ text, row, column, rowSpan, colSpan });
  }
  for (const [row, texts] of rows.entries()) {
    for (let column = 0; column < texts.length; column++) {
      if (texts[column] !== undefined) continue;
      texts[column] = "";
      cells.push({ text: "", row, column, rowSpan: 1, colSpan: 1 });
    }
  }
  cells.sort((a, b) => a.row - b.row || a.column - b.column);
  return { ...toPageBounds(grid, angle), rows, cells };
}

/** Returns the right angles at which text runs, the one with the most text first. */
function listDirections(textRuns: readonly TextRun[], minLength: number): number[] {
  const lengths = new Map<number, number>();
  for (const { angle, text } of textRuns) {
    lengths.set(angle, (lengths.get(angle) ?? 0) + text.length);
  }
  return [...lengths].filter(([angle]) => angle % 90 === 0).sort((a, b) => b[1] - a[1])
    .filter(([, length], index) => index === 0 || length >= minLength).map(([angle]) => angle);
}

function findUntaggedTables(textRuns: TextRun[], graphics: PageGraphics): PdfTable[] {
  const tables: PdfTable[] = [];
  for (const angle of listDirections(textRuns, MIN_DIRECTION_LENGTH)) {
    const rotateAll = (boxes: Box[]): Box[] =>
      angle === 0 ? boxes : boxes.map((box) => rotateBox(box, -angle));
    const { words, typedRules } = collectWords(textRuns, angle);
    const grids = detectTables({
      words,
      strokes: [...rotateAll(graphics.strokes), ...typedRules],
      fills: rotateAll([...graphics.fills, ...graphics.images]),
      curves: rotateAll(graphics.curves),
    });
    for (const grid of grids) {
      const cellWords = grid.cells.flatMap(({ words }) => words);
      // A table that is mostly rotated is found in its own direction.
      if (2 * cellWords.filter(({ isRotated }) => isRotated).length > cellWords.length) continue;
      const table = toTable(grid, angle, false);
      if (angle === 0 && tables.length === 0 || !tables.some((other) => overlaps(table, other))) {
        tables.push(table);
      }
    }
  }
  return tables;
}

function overlaps(a: PdfTable, b: PdfTable): boolean {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return width > 0 && width * height > 0.5 * a.width * a.height;
}

/** Some writers tag cells out of order, or omit empty ones. The columns then overlap on the page. */
function matchesLayout(cells: readonly GridCell[]): boolean {
  const plainCells = cells.filter(({ colSpan, words }) => colSpan === 1 && words.length > 0);
  const columns = [...Map.groupBy(plainCells, ({ column }) => column).values()]
    .map((column) => getBounds(column.flatMap(({ words }) => words)))
    .sort((a, b) => a.left - b.left);
  return columns.every(({ left }, index) => index === 0 || left > columns[index - 1]!.right - 1);
}

export async function extractPageTables(store: Store, pageNode: PageNode): Promise<PdfTable[]> {
  const { textRuns, graphics } = await interpretPage(store, pageNode, true);
  const taggedRuns = new Set<TextRun>();
  const tables: PdfTable[] = [];
  for (const taggedCells of readTaggedTables(store, pageNode)) {
    const runsByCell = taggedCells.map(({ mcids }) =>
      mcids.flatMap((mcid) => textRuns.slice(...graphics.markedRuns.get(mcid) ?? [0, 0]))
    );
    const [angle] = listDirections(runsByCell.flat(), 0);
    if (angle === undefined) continue;
    const cells = taggedCells.map((cell, index) => ({
      ...cell,
      words: collectWords(runsByCell[index]!, angle).words,
    }));
    if (!matchesLayout(cells)) continue;
    for (const run of runsByCell.flat()) taggedRuns.add(run);
    tables.push(toTable({ ...getBounds(cells.flatMap(({ words }) => words)), cells }, angle, true));
  }
  const untagged = findUntaggedTables(textRuns.filter((run) => !taggedRuns.has(run)), graphics)
    .filter((table) => !tables.some((tagged) => overlaps(tagged, table)));
  return [...tables, ...untagged].sort((a, b) => a.y - b.y || a.x - b.x);
}
