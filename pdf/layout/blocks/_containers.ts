// Blocks that contain other blocks: `group` and `row`.
import { throwInvalidArgument, validateOptions } from "../../../_internal/validation.ts";
import { validateLength } from "../../_arguments.ts";
import { resolveColor } from "../../graphics/_paint.ts";
import type { LayoutContext } from "../_fragment_sink.ts";
import type { Frame } from "../_fragment.ts";
import { ROW_COLUMN_OPTIONS } from "../_option_names.ts";
import { measureBlocks } from "../table/_cells.ts";
import { computeColumnWidths, parseWidth } from "../table/_column_widths.ts";
import { type CellBox, createRowGroupFragment } from "../table/_row_group.ts";
import { GROUP_PADDING, MAX_NESTED_HEIGHT_RATIO, ROW_GAP } from "../theme/_metrics.ts";
import { createEmptyFragment } from "./_boxes.ts";
import type { GroupBlock, RowBlock } from "../blocks.ts";

function validateContentWidth(action: string, width: number, size: number, hint: string): number {
  if (width >= size) return width;
  throw new RangeError(
    `Cannot ${action}: its content would be ${width.toFixed(0)} points wide; ${hint}`,
  );
}

export async function* layOutGroup(
  block: GroupBlock,
  frame: Frame,
  context: LayoutContext,
): AsyncGenerator<void> {
  const action = "lay out group";
  const { sink, theme } = context;
  const paint = block.background === undefined ? undefined : resolveColor(block.background);
  const border = block.border === undefined ? undefined : resolveColor(block.border);
  const isVisible = paint !== undefined || border !== undefined;
  const padding = block.padding === undefined
    ? isVisible ? theme.size * GROUP_PADDING : 0
    : validateLength(action, "padding", block.padding) * theme.scale;
  const inner = {
    ...frame,
    x: frame.x + padding,
    width: padding === 0
      ? frame.width
      : validateContentWidth(action, frame.width - 2 * padding, theme.size, "reduce `padding`"),
    bands: isVisible
      ? [...frame.bands, { x: frame.x, width: frame.width, paint, border }]
      : frame.bands,
    depth: frame.depth + 1,
    tag: frame.tag?.child("Div"),
  };
  sink.beginScope(Boolean(block.keepTogether));
  if (padding > 0) {
    sink.add({ ...createEmptyFragment(inner, padding, true), baseline: padding + theme.size });
    sink.setFixedSpace(0);
  }
  yield* context.layOutBlocks(block.blocks, inner);
  sink.endScope(padding > 0 ? createEmptyFragment(inner, padding, false) : undefined);
  inner.tag?.release();
}

/** Lays out the columns as the cells of one table row without borders or padding. */
export async function layOutRow(
  block: RowBlock,
  frame: Frame,
  context: LayoutContext,
  isRightToLeft: boolean,
): Promise<void> {
  const action = "lay out row";
  const { sink, theme } = context;
  const { columns } = block;
  if (!Array.isArray(columns)) {
    throwInvalidArgument(action, "columns", "an array of { width, blocks }", columns, TypeError);
  }
  if (columns.length === 0) return;
  const gap = block.gap === undefined
    ? theme.size * ROW_GAP
    : validateLength(action, "gap", block.gap) * theme.scale;
  const hint = "use fewer columns, a smaller `gap` or another `width`";
  const total = frame.width - gap * (columns.length - 1);
  validateContentWidth(action, total, theme.size, hint);
  const height = sink.height * MAX_NESTED_HEIGHT_RATIO;
  const constraints = { theme, width: total, height, isMeasuring: true };
  const widths = computeColumnWidths(
    columns.map((column) => {
      validateOptions(action, column ?? null, ROW_COLUMN_OPTIONS);
      const { width = "1fr", blocks } = column;
      if (width === "auto") return measureBlocks(blocks, constraints);
      return { min: theme.size, max: theme.size, ...parseWidth(width, total, theme.scale) };
    }),
    total,
    total,
  );
  const boxes: CellBox[] = [];
  let offset = 0;
  for (const [i, { blocks }] of columns.entries()) {
    const width = widths[i]!;
    const x = isRightToLeft ? frame.width - offset - width : offset;
    offset += width + gap;
    const tag = frame.tag?.child("Div");
    const inner = { ...frame, x, width, bands: [], depth: frame.depth + 1, lists: 0, tag };
    const entries = await context.layOutNested(blocks, inner, theme);
    if (entries.length > 0) validateContentWidth(action, width, 1, hint);
    tag?.release();
    boxes.push({
      x,
      width,
      row: 0,
      rowSpan: 1,
      entries,
      background: undefined,
      verticalAlignRatio: 0,
    });
  }
  await context.layOutFootnotes();
  sink.add(
    createRowGroupFragment(
      boxes,
      1,
      {
        frame,
        palette: theme.palette,
        x: 0,
        width: frame.width,
        padding: 0,
        leading: theme.size * theme.lineHeight,
        height: sink.height,
        borders: "none",
      },
      { role: "body" },
    ),
  );
}
