import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateOptions,
} from "../../_internal/validation.ts";
import { paint, printable } from "./_style.ts";
import { measureWidth, stripColor, wrap } from "./_width.ts";
import type { TableCell, TableOptions } from "../output.ts";

interface Column {
  width: number;
  right: boolean;
}

const ACTION = "print table";
const TABLE_OPTIONS: OptionNames<TableOptions> = { header: true, align: true };
const GAP = "  ";
/** Text that is wrapped narrower than this is harder to read than a list. */
const MIN_WRAPPED = 8;
/** A number as people format one: `-1,200.50`, `$4`, `3 %`, `1.5 MB`. */
const AMOUNT =
  /^[-+−]?\p{Sc}? ?[-+−]?(?:\d+(?:[,.'\s]\d{3})*(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?\s?(?:[%×\p{Sc}]|[kKMGT]?i?B|[mµn]?s)?$/u;

function formatCell(cell: TableCell): string {
  return cell instanceof Date ? cell.toJSON() ?? "Invalid Date" : String(cell ?? "");
}

/** A cell's text, and the width of its widest line. */
interface MeasuredCell {
  text: string;
  width: number;
  isMultiline: boolean;
}

const EMPTY_CELL: MeasuredCell = { text: "", width: 0, isMultiline: false };

function measureCell(text: string): MeasuredCell {
  if (!text.includes("\n")) return { text, width: measureWidth(text), isMultiline: false };
  const width = text.split("\n").reduce((max, line) => Math.max(max, measureWidth(line)), 0);
  return { text, width, isMultiline: true };
}

/** A few dashes or "n/a" do not make a column text. */
function isNumericColumn(cells: MeasuredCell[]): boolean {
  const filled = cells.filter(({ text }) => text !== "");
  const amountCount = filled.filter(({ text }) => AMOUNT.test(stripColor(text))).length;
  return amountCount > 0 && amountCount * 2 >= filled.length;
}

function measureColumn(
  title: MeasuredCell,
  cells: MeasuredCell[],
  side: string | undefined,
): Column {
  const width = cells.reduce((max, cell) => Math.max(max, cell.width), title.width);
  return { width, right: side ? side === "right" : isNumericColumn(cells) };
}

/** Narrows the widest columns of text until the table fits. Returns true if it does. */
function fit(columns: Column[], availableWidth: number): boolean {
  const getColumnWidth = ({ width, right }: Column, cap: number): number =>
    right ? width : Math.min(width, cap);
  const getSpareWidth = (cap: number): number =>
    columns.reduce(
      (left, column) => left - getColumnWidth(column, cap) - GAP.length,
      availableWidth + GAP.length,
    );
  let cap = availableWidth;
  while (cap > MIN_WRAPPED && getSpareWidth(cap) < 0) cap--;
  let spare = getSpareWidth(cap);
  if (spare < 0) return false;
  for (const column of columns) {
    const narrowed = getColumnWidth(column, cap);
    column.width = narrowed < column.width && spare-- > 0 ? narrowed + 1 : narrowed;
  }
  return true;
}

function formatLine(cells: (MeasuredCell | undefined)[], columns: Column[]): string {
  let line = "";
  for (const [index, { width, right }] of columns.entries()) {
    const cell = cells[index] ?? EMPTY_CELL;
    const padding = " ".repeat(Math.max(0, width - cell.width));
    line += (index > 0 ? GAP : "") + (right ? padding + cell.text : cell.text + padding);
  }
  return line.trimEnd();
}

function formatRow(row: MeasuredCell[], columns: Column[]): string[] {
  const needsWrapping = row.some((cell, index) =>
    cell.isMultiline || cell.width > columns[index]!.width
  );
  if (!needsWrapping) return [formatLine(row, columns)];
  const wrapped = row.map(({ text }, index) => wrap(text, columns[index]!.width).map(measureCell));
  const height = wrapped.reduce((max, lines) => Math.max(max, lines.length), 1);
  return Array.from(
    { length: height },
    (_, line) => formatLine(wrapped.map((lines) => lines[line]), columns),
  );
}

/** For a window too narrow for the columns: each row is a list of titles and values. */
function formatAsList(titles: string[], rows: string[][], availableWidth: number): string[] {
  if (rows.length === 0) return titles.flatMap((title) => wrap(title, availableWidth));
  return rows.flatMap((row, position) => [
    ...position > 0 ? [""] : [],
    ...row.flatMap((cell, position) =>
      cell === ""
        ? []
        : wrap(titles[position] ? `${titles[position]}: ${cell}` : cell, availableWidth)
    ),
  ]);
}

/** A table's lines: within `availableWidth` cells, or else as plain columns with one line for each row. */
export function formatTable(
  data: Iterable<readonly TableCell[]>,
  options: TableOptions,
  availableWidth: number | undefined,
  color: boolean,
): string[] {
  validateOptions(ACTION, options, TABLE_OPTIONS);
  const { header, align = [] } = options;
  for (const side of align) validateChoice(ACTION, "align", side ?? "left", ["left", "right"]);
  const clean = (cell: TableCell): string =>
    printable(formatCell(cell), availableWidth === undefined ? " " : "\n").trimEnd();
  const rows = Array.from(data, (row) => {
    if (Array.isArray(row)) return [...row].map((cell) => measureCell(clean(cell)));
    return throwInvalidArgument(ACTION, "row", "an array of cells", row, TypeError);
  });
  const titles = (header ?? []).map((title) => measureCell(paint("bold", clean(title), color)));
  const length = rows.reduce((max, row) => Math.max(max, row.length), titles.length);
  const columns = Array.from(
    { length },
    (_, position) =>
      measureColumn(
        titles[position] ?? EMPTY_CELL,
        rows.map((row) => row[position] ?? EMPTY_CELL),
        align[position],
      ),
  );
  if (availableWidth !== undefined && !fit(columns, availableWidth)) {
    const getTexts = (cells: MeasuredCell[]): string[] => cells.map(({ text }) => text);
    return formatAsList(getTexts(titles), rows.map(getTexts), availableWidth);
  }
  const rule = paint("dim", columns.map(({ width }) => "─".repeat(width)).join(GAP), color);
  return [
    ...titles.length > 0
      ? [...formatRow(titles, columns), ...availableWidth === undefined ? [] : [rule]]
      : [],
    ...rows.flatMap((row) => formatRow(row, columns)),
  ];
}
