// Table layout: measures a sample of the rows, and then converts all rows to fragments.
import { validateChoice } from "../../../_internal/validation.ts";
import { resolveColor, type ResolvedPaint } from "../../graphics/_paint.ts";
import type { Tag } from "../../graphics/_tags.ts";
import { createSpacing, type Spacing } from "../../text/_leading.ts";
import { breakLines, type Line } from "../../text/_line_breaking.ts";
import type { ResolvedStyle } from "../../text/_text_style.ts";
import { CellPlacer, FOOTER_ROW, type PlacedCell, type Row } from "./_cells.ts";
import type { LayoutContext } from "../_fragment_sink.ts";
import { MAX_NESTED_HEIGHT_RATIO } from "../theme/_metrics.ts";
import { createLineFragments, type Entry, type Fragment, type Frame } from "../_fragment.ts";
import { segmentRichText } from "../_spans.ts";
import {
  BORDERS,
  type CellBox,
  createRowGroupFragment,
  type Grid,
  type RowStyle,
} from "./_row_group.ts";
import { tagRows } from "./_table_tags.ts";
import { ColumnMeasurer, type Columns, SAMPLE_ROWS } from "./_measure_columns.ts";
import { type Theme, validateAlign } from "../theme/_theme.ts";
import type { TableBlock } from "../blocks.ts";

const ACTION = "lay out table";

/** For rows in an array. A `yield` costs about as much as a row. */
const ROWS_PER_YIELD = 16;
const VERTICAL_ALIGNMENTS = ["top", "middle", "bottom"] as const;
const NO_BANDS: Frame["bands"] = [];

/** Rows that row spans connect. Most groups have one row. */
type Group = PlacedCell[][];
type SectionTags = Readonly<Record<RowStyle["role"], Tag>>;

/** Lays out a table, and yields between rows. */
export async function* layOutTable(
  block: TableBlock,
  frame: Frame,
  context: LayoutContext,
): AsyncGenerator<void> {
  const { theme, sink } = context;
  const measurer = new ColumnMeasurer(block, frame, theme, sink.height * MAX_NESTED_HEIGHT_RATIO);
  const placer = new CellPlacer(block.columns);
  const tag = frame.tag?.child("Table");
  const header: Group = block.header === undefined ? [] : [placer.placeRow(block.header, 0)];
  if (header[0]) measurer.add(header[0], 0);
  const footer = block.footer === undefined ? [] : placer.placeRow(block.footer, FOOTER_ROW);
  measurer.add(footer, FOOTER_ROW);
  // The footer is laid out before the rows, so row groups give it its position in the tag order.
  const sectionTags = tag && footer.length > 0
    ? { header: tag.child("THead"), body: tag.child("TBody"), footer: tag.child("TFoot") }
    : undefined;
  let footerFragment: Fragment | undefined;
  if (block.keepTogether) sink.beginScope(true);
  const sample: Group[] = [];
  const group: Group = [];
  let rowLayout: RowLayout | undefined;
  let count = 0;

  async function* layOutSample(complete: boolean): AsyncGenerator<void, RowLayout> {
    const rowLayout = new RowLayout(
      block,
      measurer.computeColumns(complete),
      { ...frame, tag },
      context,
      sectionTags,
    );
    const isHeading = (cells: PlacedCell[]): boolean => cells.every(({ isHeader }) => isHeader);
    while (block.header === undefined && sample.length > 1 && sample[0]!.every(isHeading)) {
      header.push(...sample.shift()!);
    }
    if (header.some((cells) => cells.length > 0)) {
      sink.add({
        ...await rowLayout.layOutHeader(header),
        keepWithNext: sample.length > 0 || footer.length > 0,
      });
    }
    if (footer.length > 0) footerFragment = await rowLayout.layOutFooter(footer);
    const groups = sample.splice(0);
    const lastGroups = complete ? groups.splice(-2) : [];
    for (let i = 0; i < groups.length; i++) {
      sink.add(await rowLayout.layOutRows(groups[i]!));
      if (i % ROWS_PER_YIELD === 0) yield;
    }
    // Avoids a widow row at the top of a page.
    const lastFragments: Fragment[] = [];
    for (const each of lastGroups) lastFragments.push(await rowLayout.layOutRows(each));
    const keep = lastFragments.reduce((sum, { height }) => sum + height, 0) < sink.height / 3;
    lastFragments.forEach((fragment, i) =>
      sink.add({ ...fragment, keepWithNext: keep && i < lastFragments.length - 1 })
    );
    return rowLayout;
  }

  /** Returns the group that `row` completes, if any. */
  function addRow(row: Row): Group | undefined {
    const cells = placer.placeRow(row, ++count, rowLayout?.columnCount);
    if (!rowLayout) measurer.add(cells, count);
    group.push(cells);
    return placer.isClosed ? group.splice(0) : undefined;
  }

  if (Array.isArray(block.rows)) {
    for (const row of block.rows) {
      // Like any source, an array may hold promises.
      const completeGroup = addRow(Array.isArray(row) ? row : await row);
      if (completeGroup) sample.push(completeGroup);
      if (count % ROWS_PER_YIELD === 0) yield;
    }
  } else {
    for await (const row of block.rows) {
      const completeGroup = addRow(row);
      if (completeGroup && rowLayout) sink.add(await rowLayout.layOutRows(completeGroup));
      else if (completeGroup && sample.push(completeGroup) && count >= SAMPLE_ROWS) {
        rowLayout = yield* layOutSample(false);
      }
      yield;
    }
  }
  // A cell may reach past the last row.
  if (group.length > 0 && rowLayout) sink.add(await rowLayout.layOutRows(group));
  else if (group.length > 0) sample.push(group);
  if (!rowLayout) yield* layOutSample(true);
  if (footerFragment) sink.add(footerFragment);
  if (block.keepTogether) sink.endScope();
  for (const sectionTag of Object.values(sectionTags ?? {})) sectionTag.release();
  tag?.release();
}

/** Returns `fragment` as an artifact, which screen readers skip. */
function createRepetition(fragment: Fragment): Fragment {
  return {
    ...fragment,
    draw: (canvas, x, y) => canvas.drawArtifact(() => fragment.draw(canvas, x, y)),
  };
}

class RowLayout {
  readonly columnCount: number;
  readonly #columns: Columns;
  readonly #context: LayoutContext;
  readonly #theme: Theme;
  readonly #grid: Grid;
  readonly #spacing: Spacing;
  readonly #styles: { body: ResolvedStyle; header: ResolvedStyle };
  /** Cached frames for cells that span one column. */
  readonly #frames: Frame[] = [];
  readonly #sectionTags: SectionTags | undefined;
  readonly #stripe: ResolvedPaint | undefined;
  #bodyGroupCount = 0;

  constructor(
    block: TableBlock,
    columns: Columns,
    frame: Frame,
    context: LayoutContext,
    sectionTags: SectionTags | undefined,
  ) {
    this.#sectionTags = sectionTags;
    this.#stripe = block.stripe === undefined ? undefined : resolveColor(block.stripe);
    const { size, edges } = columns;
    this.#theme = context.theme.withFontSize(size);
    const theme = this.#theme;
    this.columnCount = edges.length - 1;
    this.#columns = columns;
    this.#context = context;
    this.#styles = {
      body: theme.createStyle(size, frame.paint),
      header: theme.createStyle(size, frame.paint, { bold: true }),
    };
    this.#spacing = createSpacing(size * Math.max(1, theme.lineHeight - 0.1), size);
    this.#grid = {
      frame,
      palette: theme.palette,
      ...this.#getColumnExtent(0, this.columnCount),
      padding: columns.padding.vertical,
      leading: this.#spacing.leading,
      height: context.sink.height,
      borders: validateChoice(
        ACTION,
        "borders",
        block.borders ?? (theme.palette.grid ? "grid" : "horizontal"),
        BORDERS,
      ),
    };
  }

  async layOutHeader(group: Group): Promise<Fragment> {
    const fragment = await this.layOutRows(group, "header");
    // A header taller than half a column is not repeated.
    if (fragment.height > this.#grid.height / 2) return fragment;
    this.#grid.repeatedHeader = createRepetition(fragment);
    return fragment;
  }

  async layOutFooter(cells: PlacedCell[]): Promise<Fragment> {
    const fragment = await this.layOutRows([cells], "footer");
    // A footer taller than a quarter of a column is not repeated.
    if (fragment.height > this.#grid.height / 4) return fragment;
    this.#grid.repeatedFooter = createRepetition(fragment);
    return fragment;
  }

  #getColumnExtent(column: number, colSpan: number): { x: number; width: number } {
    const from = this.#columns.edges[column]!;
    const to = this.#columns.edges[column + colSpan]!;
    return { x: Math.min(from, to), width: Math.abs(to - from) };
  }

  #getCellFrame({ column, colSpan, options }: PlacedCell): Frame {
    const isPlain = colSpan === 1 && options?.align === undefined;
    if (isPlain && this.#frames[column]) return this.#frames[column];
    const { x, width } = this.#getColumnExtent(column, colSpan);
    const padding = Math.min(this.#columns.padding.horizontal, width / 3);
    const { paint, depth, isNote } = this.#grid.frame;
    const align = validateAlign(options?.align) ?? this.#columns.aligns[column];
    const frame = {
      x: x + padding,
      width: width - 2 * padding,
      bands: NO_BANDS,
      paint,
      depth: depth + 1,
      lists: 0,
      isNote,
      align,
    };
    return isPlain ? this.#frames[column] = frame : frame;
  }

  async layOutRows(group: Group, role: RowStyle["role"] = "body"): Promise<Fragment> {
    const isHeader = role === "header";
    const theme = this.#theme;
    const grid = this.#grid;
    const boxes: CellBox[] = [];
    const parentTag = this.#sectionTags?.[role] ?? grid.frame.tag;
    const tags = parentTag && tagRows(parentTag, group, this.columnCount, isHeader);
    for (const [row, cells] of group.entries()) {
      const wrapped: Line[][] = [];
      const below: Entry[][] = [];
      for (let i = 0; i < cells.length; i++) {
        const cell = cells[i]!;
        const frame = this.#getCellFrame(cell);
        const constraints = {
          theme,
          width: frame.width,
          height: grid.height * MAX_NESTED_HEIGHT_RATIO,
        };
        wrapped.push(
          breakLines(
            segmentRichText(
              cell.text,
              this.#styles[cell.isHeader || role === "footer" ? "header" : "body"],
              constraints,
            ),
            frame.width,
          ),
        );
        const blocks = cell.options?.blocks;
        if (!blocks) continue;
        const tag = tags?.[row]?.[i];
        // Text before `blocks` is tagged as a paragraph.
        if (tag) tags![row]![i] = tag.child("P");
        below[i] = await this.#context.layOutNested(blocks, { ...frame, tag }, theme);
        tag?.release();
      }
      const tall = wrapped.some((lines) => lines.some((line) => line.above > 0));
      const spacing = tall ? theme.resolveSpacing(wrapped.flat(), this.#spacing) : this.#spacing;
      for (let i = 0; i < cells.length; i++) {
        const cell = cells[i]!;
        const frame = this.#getCellFrame(cell);
        const style = { spacing, align: frame.align, tag: tags?.[row]?.[i] };
        const entries: Entry[] = createLineFragments(wrapped[i]!, frame, style)
          .map((fragment) => ({ fragment, space: 0 }));
        const { background, verticalAlign = theme.palette.grid ? "middle" : "top" } =
          cell.options ?? {};
        const { x, width } = this.#getColumnExtent(cell.column, cell.colSpan);
        boxes.push({
          x,
          width,
          row,
          rowSpan: Math.min(cell.rowSpan, group.length - row),
          entries: below[i] ? entries.concat(below[i]!) : entries,
          background: background !== undefined
            ? resolveColor(background)
            : cell.isHeader && !isHeader
            ? theme.palette.background
            : undefined,
          verticalAlignRatio: VERTICAL_ALIGNMENTS.indexOf(
            validateChoice(ACTION, "verticalAlign", verticalAlign, VERTICAL_ALIGNMENTS),
          ) / 2,
        });
      }
    }
    if (theme.footnotes.pending.length > 0) await this.#context.layOutFootnotes();
    const isStriped = role === "body" && this.#bodyGroupCount++ % 2 === 1;
    const background = isHeader ? theme.palette.background : isStriped ? this.#stripe : undefined;
    return createRowGroupFragment(
      grid.borders === "grid" || group.length > 1
        ? [...boxes, ...this.#createEmptyCells(group)]
        : boxes,
      group.length,
      grid,
      { role, background },
    );
  }

  /** Returns empty cells that pad short rows, so that the grid is complete. */
  #createEmptyCells(group: Group): CellBox[] {
    const freeFrom = new Array<number>(this.columnCount).fill(0);
    return group.flatMap((cells, row) => {
      for (const { column, colSpan, rowSpan } of cells) {
        freeFrom.fill(row + rowSpan, column, column + colSpan);
      }
      return freeFrom.flatMap((from, column) =>
        from > row ? [] : {
          ...this.#getColumnExtent(column, 1),
          row,
          rowSpan: 1,
          entries: [],
          background: undefined,
          verticalAlignRatio: 0,
        }
      );
    });
  }
}
