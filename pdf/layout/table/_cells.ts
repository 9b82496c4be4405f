// Assigns table cells to columns, and measures their content widths.
import { formatValue } from "../../../_internal/format_value.ts";
import { validateInteger, validateOptions, validateType } from "../../../_internal/validation.ts";
import { measureExtent } from "../../text/_line_breaking.ts";
import type { ResolvedStyle } from "../../text/_text_style.ts";
import { measureCodeWidth } from "../code/_code_block.ts";
import {
  GROUP_PADDING,
  HEADING_SIZES,
  INDENT,
  MAX_DEPTH,
  normalizeListItem,
} from "../theme/_metrics.ts";
import { CELL_OPTIONS, SPAN_OPTIONS } from "../_option_names.ts";
import { getRequestedHeight, type InlineConstraints, segmentRichText } from "../_spans.ts";
import { toSpans } from "../theme/_theme.ts";
import type {
  Block,
  Cell,
  CellOptions,
  RichText,
  Span,
  TableBlock,
  TableColumn,
} from "../blocks.ts";

const ACTION = "lay out table";

/** The row number of the footer. */
export const FOOTER_ROW = -1;
export const MAX_COLUMNS = 1000;
/** As in HTML. */
const MAX_ROW_SPAN = 65_534;
/** The min-content width of an image, in font sizes. */
const MIN_IMAGE_WIDTH = 5;
/** An object with none of these is not a cell. */
const CELL_CONTENT_KEYS = ["text", "blocks", "colSpan", "rowSpan", "background", "header"];

export type Row = readonly (Cell)[];

export interface PlacedCell {
  readonly column: number;
  readonly colSpan: number;
  readonly rowSpan: number;
  readonly text: RichText;
  readonly isNumber: boolean;
  readonly isHeader: boolean;
  /** Set if the cell is an object. */
  readonly options: CellOptions | undefined;
}

export interface Extent {
  /** The min-content width. `max` is the max-content width. */
  min: number;
  max: number;
}

function toRichText(cell: Cell): RichText {
  if (typeof cell === "string") return cell;
  if (cell === null || cell === undefined) return "";
  return ["number", "bigint", "boolean"].includes(typeof cell) ? String(cell) : cell as RichText;
}

function getCellOptions(cell: Cell): CellOptions | undefined {
  if (typeof cell !== "object" || cell === null || Array.isArray(cell)) return undefined;
  validateOptions("lay out table cell", cell, CELL_OPTIONS);
  return CELL_CONTENT_KEYS.some((key) => key in cell) ? cell as CellOptions : undefined;
}

/** Returns the cell's text with the cell's span styles applied. */
function applyCellStyle(cell: CellOptions, content: Cell): RichText {
  const text = toRichText(content);
  const style: Record<string, unknown> = {};
  for (const key in cell) {
    if (key in SPAN_OPTIONS) style[key] = cell[key as keyof Span];
  }
  if (typeof text === "string") return [{ ...style, text }];
  const { id, note, inline, ...inheritedStyle } = style as Partial<Span>;
  const spans = toSpans(text).map((span) => ({ ...inheritedStyle, ...span }));
  return id === undefined && note === undefined && !inline
    ? spans
    : [...spans, { text: "", id, note, inline }];
}

/** Assigns columns to cells row by row, skipping the positions that row spans cover. */
export class CellPlacer {
  /** By column: the number of further rows that a row span covers. */
  readonly #covered: number[] = [];
  #rowsCovered = 0;
  readonly #formatters: TableColumn["format"][];

  constructor(columns: TableBlock["columns"] = []) {
    this.#formatters = Array.from(columns, (column) => {
      const format = typeof column === "object" ? column.format : undefined;
      return format === undefined ? undefined : validateType(ACTION, "format", format, "function");
    });
  }

  /** Whether no row span extends into the next row. */
  get isClosed(): boolean {
    return this.#rowsCovered === 0;
  }

  /** `number` counts from 1. It is 0 for the header, or `FOOTER_ROW`. */
  placeRow(row: Row, number: number, columns = MAX_COLUMNS): PlacedCell[] {
    const name = (): string =>
      number === 0 ? "the header" : number === FOOTER_ROW ? "the footer" : `row ${number}`;
    if (!Array.isArray(row)) {
      throw new TypeError(
        `Cannot lay out ${name()} of the table: expected an array, received ` +
          `${formatValue(row)}`,
      );
    }
    const covered = this.#covered;
    const cells: PlacedCell[] = [];
    let column = 0;
    for (let i = 0; i < row.length && column <= columns; i++) {
      const options = getCellOptions(row[i]);
      const value = options ? options.text : row[i];
      while (covered[column]! > 0) column++;
      let colSpan = 1;
      let rowSpan = 1;
      if (options) {
        const requested = validateInteger(ACTION, "colSpan", options.colSpan ?? 1, 1, MAX_COLUMNS);
        // Cells must not overlap.
        while (colSpan < requested && !(covered[column + colSpan]! > 0)) colSpan++;
        rowSpan = validateInteger(
          ACTION,
          "rowSpan",
          options.rowSpan ?? 1,
          1,
          number <= 0 ? 1 : MAX_ROW_SPAN,
        );
        for (let n = 0; n < colSpan && rowSpan > 1; n++) covered[column + n] = rowSpan;
        this.#rowsCovered = Math.max(this.#rowsCovered, rowSpan);
      }
      const isNumber = typeof value === "number" || typeof value === "bigint";
      const isHeader = options?.header ?? number === 0;
      const format = isNumber && number !== 0 && colSpan === 1 && this.#formatters[column];
      const content = format
        ? validateType(ACTION, "format(value)", format(value), "string")
        : value;
      cells.push({
        column,
        colSpan,
        rowSpan,
        text: options ? applyCellStyle(options, content) : toRichText(content),
        isNumber,
        isHeader,
        options,
      });
      column += colSpan;
    }
    if (column > columns) {
      throw new RangeError(
        `Cannot lay out ${name()} of the table: it has ${Math.max(column, row.length)} cells ` +
          `for ${columns} columns` +
          (columns < MAX_COLUMNS ? "; list every column in header or columns" : ""),
      );
    }
    if (this.#rowsCovered > 0) {
      this.#rowsCovered--;
      covered.forEach((rows, i) => covered[i] = Math.max(0, rows - 1));
    }
    return cells;
  }
}

export function measureText(
  text: RichText,
  style: ResolvedStyle,
  constraints: InlineConstraints,
): Extent {
  const segments = segmentRichText(text, style, constraints);
  const extent = measureExtent(segments);
  if (typeof text === "string" || !segments.some(({ style }) => style.inlineBox)) return extent;
  const narrow = { ...constraints, width: style.size * MIN_IMAGE_WIDTH };
  return { min: measureExtent(segmentRichText(text, style, narrow)).min, max: extent.max };
}

/** A table, a row, or an iterable that is not an array, counts as needing the full width. */
export function measureBlocks(
  blocks: Iterable<Block> | AsyncIterable<Block>,
  constraints: InlineConstraints,
  depth = 0,
): Extent {
  const { theme, theme: { size, paint } } = constraints;
  const all = { min: size * MIN_IMAGE_WIDTH, max: constraints.width };
  if (!Array.isArray(blocks) || depth > MAX_DEPTH) return all;
  const measureNested = (
    { text = "", blocks = [] }: { text?: RichText; blocks?: Iterable<Block> },
  ): Extent[] =>
    [
      measureText(text, theme.createStyle(size, paint), constraints),
      measureBlocks(blocks, constraints, depth + 1),
    ]
      .map(({ min, max }) => ({ min: min + size * INDENT, max: max + size * INDENT }));
  const getFixedExtent = (width: number): Extent => ({
    min: width * theme.scale,
    max: width * theme.scale,
  });
  const clampExtent = (max: number): Extent => ({
    min: Math.min(max, all.min),
    max: Math.min(max, all.max),
  });
  return (blocks as Block[]).flatMap((block): Extent | Extent[] => {
    switch (block?.type) {
      case "paragraph":
        return measureText(block.text, theme.createStyle(block.size ?? size, paint), constraints);
      case "heading": {
        const scale = HEADING_SIZES[(block.level ?? 1) - 1] ?? 1;
        return measureText(
          block.text,
          theme.createStyle(size * scale, paint, { bold: true }),
          constraints,
        );
      }
      case "code":
        return clampExtent(measureCodeWidth(block, theme));
      case "image":
        return clampExtent(
          getRequestedHeight(block, constraints.width, theme) * block.image.width /
            block.image.height,
        );
      case "quote":
        return measureNested(block);
      case "list":
        return Array.isArray(block.items)
          ? block.items.map(normalizeListItem).flatMap(measureNested)
          : all;
      case "group": {
        const { min, max } = measureBlocks(block.blocks, constraints, depth + 1);
        const padding = block.padding === undefined
          ? size * GROUP_PADDING
          : block.padding * theme.scale;
        return { min: min + 2 * padding, max: max + 2 * padding };
      }
      case "field":
        if (block.fieldType === "checkbox") return measureNested({ text: block.label });
        return block.width ? getFixedExtent(block.width) : all;
      case "canvas":
        return block.width ? getFixedExtent(block.width) : all;
      case "row":
      case "table":
        return all;
      default:
        return [];
    }
  }).reduce((a, b) => ({ min: Math.max(a.min, b.min), max: Math.max(a.max, b.max) }), {
    min: 0,
    max: 0,
  });
}
