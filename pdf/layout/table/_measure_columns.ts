// Measures table rows, and computes the column widths and alignments.
import { validateChoice, validateOptions } from "../../../_internal/validation.ts";
import { validateLength } from "../../_arguments.ts";
import { DirectionCount } from "../../text/_bidi.ts";
import { type ResolvedStyle, SIDES, validateFontSize } from "../../text/_text_style.ts";
import type { TextAlign } from "../../text.ts";
import { type Extent, FOOTER_ROW, measureBlocks, measureText, type PlacedCell } from "./_cells.ts";
import { computeColumnWidths, parseWidth, sum } from "./_column_widths.ts";
import { COLUMN_OPTIONS } from "../_option_names.ts";
import type { Frame } from "../_fragment.ts";
import type { InlineConstraints } from "../_spans.ts";
import { type Theme, toPlainText, validateAlign } from "../theme/_theme.ts";
import type { TableBlock, TableColumn } from "../blocks.ts";

const ACTION = "lay out table";

export const SAMPLE_ROWS = 200;
// Lengths in font sizes.
const HORIZONTAL_PADDING = 0.55;
const VERTICAL_PADDING = 0.35;
const LONG_WORD = 14;
/** Extra width for the rows after the sample, whose numbers may have more digits. */
const HEADROOM = 1.8;
/** The minimum scale of a wide table's font, below which words are broken. */
const MIN_FONT_SCALE = 0.65;

export interface Columns {
  /** The font size. */
  readonly size: number;
  /** The column boundaries relative to the frame, in reading order. */
  readonly edges: readonly number[];
  readonly aligns: readonly (TextAlign | undefined)[];
  /** The padding of a cell, in points. */
  readonly padding: { readonly horizontal: number; readonly vertical: number };
}

export class ColumnMeasurer {
  readonly #block: TableBlock;
  readonly #frame: Frame;
  readonly #theme: Theme;
  readonly #constraints: InlineConstraints;
  readonly #styles: { body: ResolvedStyle; header: ResolvedStyle };
  readonly #specs: TableColumn[];
  readonly #widths: ReturnType<typeof parseWidth>[];
  readonly #columns: (Extent & { numeric?: boolean })[];
  /** The cells that cover several columns. */
  readonly #spanningCells: (Extent & { column: number; colSpan: number })[] = [];
  /** The text directions of the header, and of the sampled rows. */
  readonly #directions = [new DirectionCount(), new DirectionCount()] as const;

  constructor(block: TableBlock, frame: Frame, theme: Theme, height: number) {
    this.#block = block;
    this.#frame = frame;
    this.#theme = theme;
    const size = validateFontSize(block.size ?? theme.size * 0.9, "size");
    this.#constraints = {
      theme: theme.withFontSize(size),
      width: frame.width,
      height,
      isMeasuring: true,
    };
    this.#styles = {
      body: theme.createStyle(size, frame.paint),
      header: theme.createStyle(size, frame.paint, { bold: true }),
    };
    this.#columns = Array.from(block.columns ?? [], () => ({ min: 0, max: 0 }));
    this.#specs = Array.from(
      block.columns ?? [],
      (spec) => typeof spec === "object" ? spec : { width: spec },
    );
    for (const spec of this.#specs) validateOptions(ACTION, spec, COLUMN_OPTIONS);
    this.#widths = this.#specs.map(({ width = "auto" }) =>
      parseWidth(width, frame.width, theme.scale)
    );
  }

  /** `number` is as for `placeRow`. */
  add(cells: readonly PlacedCell[], number: number): void {
    for (const { column: first, colSpan, text, isHeader, isNumber, options } of cells) {
      while (this.#columns.length < first + colSpan) this.#columns.push({ min: 0, max: 0 });
      const column = this.#columns[first]!;
      if (number <= SAMPLE_ROWS) this.#directions[number === 0 ? 0 : 1].add(toPlainText(text));
      if (colSpan > 1 || this.#widths[first]?.fixed === undefined) {
        const extent = measureText(
          text,
          this.#styles[isHeader || number === FOOTER_ROW ? "header" : "body"],
          this.#constraints,
        );
        if (options?.blocks) expandExtent(extent, measureBlocks(options.blocks, this.#constraints));
        if (colSpan > 1) this.#spanningCells.push({ ...extent, column: first, colSpan });
        else expandExtent(column, extent);
      }
      if (
        !isHeader && number !== FOOTER_ROW && colSpan === 1 && column.numeric !== false &&
        toPlainText(text) !== ""
      ) {
        column.numeric = isNumber;
      }
    }
  }

  /** Distributes the excess width of spanning cells to their columns, smallest span first. */
  #distributeSpanningCells(padding: number): void {
    for (const cell of this.#spanningCells.splice(0).sort((a, b) => a.colSpan - b.colSpan)) {
      const columns = this.#columns.slice(cell.column, cell.column + cell.colSpan);
      for (const key of ["min", "max"] as const) {
        const deficit = cell[key] - sum(columns.map((each) => each[key] + padding)) + padding;
        if (deficit > 0) { for (const column of columns) column[key] += deficit / columns.length; }
      }
      for (const column of columns) column.max = Math.max(column.max, column.min);
    }
  }

  #getPadding(size: number): Columns["padding"] {
    if (this.#block.padding === undefined) {
      return { horizontal: HORIZONTAL_PADDING * size, vertical: VERTICAL_PADDING * size };
    }
    const padding = validateLength(ACTION, "padding", this.#block.padding) * this.#theme.scale;
    return { horizontal: padding, vertical: padding };
  }

  computeColumns(complete: boolean): Columns {
    const theme = this.#theme;
    const frame = this.#frame;
    const measured = this.#styles.body.size;
    const measuredPadding = 2 * this.#getPadding(measured).horizontal;
    this.#distributeSpanningCells(measuredPadding);
    const specifiedWidths = this.#columns.map((_, i) => this.#widths[i] ?? {});
    const needed = sum(
      this.#columns.map(({ min }, i) =>
        specifiedWidths[i]!.fixed ? 0 : Math.min(min, LONG_WORD * measured) + measuredPadding
      ),
    );
    const free = frame.width - sum(specifiedWidths.map(({ fixed = 0 }) => fixed));
    const shrinks = this.#block.size === undefined && needed > Math.max(0, free);
    // A font size has two decimals. It is rounded down, so that no word exceeds its column.
    const size = shrinks
      ? Math.floor(measured * Math.max(MIN_FONT_SCALE, free / needed) * 100) / 100 || measured
      : measured;
    const spare = Math.max(0, free - needed) / specifiedWidths.length;
    // The sizes of code and superscripts are rounded separately, and may be slightly larger.
    const scale = shrinks ? size / measured * 1.001 : 1;
    const padding = this.#getPadding(size);
    const extra = 2 * padding.horizontal + (complete ? 0 : Math.min(HEADROOM * size, spare));
    const columnConstraints = this.#columns.map(({ min, max }, i) => (
      { ...specifiedWidths[i], min: min * scale + extra, max: max * scale + extra }
    ));
    const natural = sum(
      columnConstraints.map(({ fixed, fraction, max }) =>
        fraction ? Infinity : fixed ?? max + size
      ),
    );
    const total = theme.palette.grid && complete ? Math.min(frame.width, natural) : frame.width;
    const widths = computeColumnWidths(columnConstraints, total, LONG_WORD * size + extra);
    const [header, rows] = this.#directions;
    const rtl = theme.direction === "auto"
      ? header.rightToLeft ?? rows.rightToLeft ?? false
      : theme.direction === "rtl";
    const side = validateChoice(
      ACTION,
      "align",
      this.#block.align ?? (rtl ? "right" : "left"),
      SIDES,
    );
    const left = (frame.width - sum(widths)) * SIDES.indexOf(side) / 2;
    const edges = [rtl ? left + sum(widths) : left];
    for (const width of widths) edges.push(edges.at(-1)! + (rtl ? -width : width));
    const aligns = this.#columns.map(({ numeric }, i) =>
      validateAlign(this.#specs[i]?.align) ?? (rtl || numeric ? "right" : undefined)
    );
    return { size, edges, aligns, padding };
  }
}

function expandExtent(extent: Extent, { min, max }: Extent): void {
  extent.min = Math.max(extent.min, min);
  extent.max = Math.max(extent.max, max);
}
