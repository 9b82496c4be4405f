// Lays out a form field and its label.
import {
  throwInvalidArgument,
  validateChoice,
  validateType,
} from "../../../_internal/validation.ts";
import { Page } from "../../document/_canvas_page.ts";
import { FIELD_BORDER, FIELD_TYPES } from "../../document/_form.ts";
import type { Drawing, Drawings } from "../../edit/_drawings.ts";
import { type Content, drawWidget } from "../../edit/form/_appearance.ts";
import { Canvas } from "../../graphics/_canvas.ts";
import { IDENTITY } from "../../_matrix.ts";
import { createSpacing } from "../../text/_leading.ts";
import { breakLines } from "../../text/_line_breaking.ts";
import type { LayoutContext } from "../_fragment_sink.ts";
import { createLineFragments, type Frame, type Painter } from "../_fragment.ts";
import { segmentRichText } from "../_spans.ts";
import { alignBox, resolveLength } from "./_boxes.ts";
import type { FieldBlock } from "../blocks.ts";

const ACTION = "lay out field";

const TYPES = Object.keys(FIELD_TYPES) as FieldBlock["fieldType"][];
// Lengths in font sizes.
const DEFAULT_HEIGHTS = { text: 1.9, choice: 1.9, checkbox: 1.1, signature: 4.5 };
/** A text field of at least this height has several lines. */
const MULTILINE_HEIGHT = 3;
const LABEL_SIZE = 0.85;
const CHECKBOX_GAP = 0.5;

function validateField({ name, fieldType, label = "", value, options }: FieldBlock): void {
  if (typeof name !== "string" || !/^[^.]+$/.test(name)) {
    throwInvalidArgument(ACTION, "name", "a non-empty string without a period", name, TypeError);
  }
  validateChoice(ACTION, "fieldType", fieldType, TYPES);
  validateType(ACTION, "label", label, "string");
  if (fieldType === "choice") {
    if (
      !Array.isArray(options) || options.length === 0 ||
      options.some((option) => typeof option !== "string")
    ) {
      throwInvalidArgument(ACTION, "options", "a non-empty array of strings", options, TypeError);
    }
  } else if (options !== undefined) {
    throwInvalidArgument(ACTION, "options", `omitted for a ${fieldType} field`, options, TypeError);
  }
  if (value === undefined) return;
  if (fieldType === "signature") {
    throwInvalidArgument(ACTION, "value", "omitted for a signature field", value, TypeError);
  }
  if (fieldType === "choice") validateChoice<unknown>(ACTION, "value", value, options!);
  else validateType(ACTION, "value", value, fieldType === "checkbox" ? "boolean" : "string");
}

/** Returns a painter that adds the field to the page, with its top left at the given position. */
function createFieldPainter(
  block: FieldBlock,
  { width, height }: { width: number; height: number },
  frame: Frame,
  { theme, pages }: LayoutContext,
  isRightToLeft: boolean,
): Painter {
  const { name, fieldType: type, options } = block;
  const value = typeof block.value === "string" ? block.value.replace(/\r\n?/g, "\n") : block.value;
  const text = typeof value === "string" ? value : "";
  const isMultiline = type === "text" &&
    (height >= theme.size * MULTILINE_HEIGHT || text.includes("\n"));
  const { font } = theme;
  const tag = frame.tag?.child("Form");
  const style = {
    width,
    height,
    matrix: IDENTITY,
    background: undefined,
    border: { gray: FIELD_BORDER.gray },
    borderWidth: Math.min(FIELD_BORDER.width, width / 4, height / 4),
    isUnderlined: false,
    font: "Helvetica",
    size: theme.size,
    color: undefined,
    align: isRightToLeft ? "right" : "left",
  } as const;
  return (pageCanvas, x, y) => {
    function start(): Drawing {
      const canvas = new Canvas(pageCanvas.resources, width, height);
      return { canvas, copyPage: new Page(canvas, 1, 1, undefined) };
    }
    // `drawWidget` only starts drawings, and does not commit them to an opened file.
    const drawAppearance = (content: Content): Canvas =>
      drawWidget({ start } as unknown as Drawings, style, content, font).canvas;
    // An unchecked box is only the border.
    const content: Content = text === ""
      ? { kind: "checkbox", isOn: false }
      : { kind: isMultiline ? "lines" : "line", text };
    const tagged = pageCanvas.needsMarks ? tag?.annotate() : undefined;
    pages.addField({
      name,
      type,
      label: block.label || name,
      value,
      options,
      isMultiline,
      isRightToLeft,
      fontSize: Math.round(theme.size * 100) / 100,
      box: { x, y, width, height },
      appearance: drawAppearance(content),
      checkedAppearance: type === "checkbox"
        ? drawAppearance({ kind: "checkbox", isOn: true })
        : undefined,
      tagged,
    });
    if (tagged) tag!.release();
  };
}

/** The label is beside a check box, and above any other field. */
export function layOutField(
  block: FieldBlock,
  frame: Frame,
  context: LayoutContext,
  isTextRightToLeft: (parts: unknown[]) => boolean,
): void {
  validateField(block);
  const { sink, pages, theme, theme: { size, scale } } = context;
  const { fieldType, label = "", value } = block;
  const isRightToLeft = isTextRightToLeft([label || (typeof value === "string" ? value : "")]);
  const isCheckbox = fieldType === "checkbox";
  const height = block.height === undefined
    ? size * DEFAULT_HEIGHTS[fieldType]
    : resolveLength(ACTION, "height", block.height, pages.columnHeight, scale);
  const width = block.width !== undefined
    ? resolveLength(ACTION, "width", block.width, frame.width, scale)
    : isCheckbox
    ? Math.min(height, frame.width)
    : frame.width;
  const isLabelBeside = isCheckbox && label.trim() !== "";
  const gutter = isLabelBeside ? width + size * CHECKBOX_GAP : 0;
  if (isLabelBeside && frame.width - gutter < size) {
    throw new RangeError(
      `Cannot ${ACTION}: \`label\` does not fit beside the check box; use a wider column`,
    );
  }
  const left = alignBox(
    isLabelBeside ? { ...frame, align: isRightToLeft ? "right" : "left" } : frame,
    width,
    isRightToLeft,
  );
  const labelFrame = isCheckbox
    ? { ...frame, x: frame.x + (isRightToLeft ? 0 : gutter), width: frame.width - gutter }
    : { ...frame, x: left, width };
  const style = isCheckbox
    ? theme.createStyle(size, frame.paint)
    : theme.createStyle(size * LABEL_SIZE, theme.palette.muted);
  const lines = breakLines(
    segmentRichText(label.trim(), style, { theme, width: labelFrame.width, height: size }),
    labelFrame.width,
  );
  const spacing = theme.resolveSpacing(
    lines,
    createSpacing(style.size * theme.lineHeight, style.size),
  );
  const labelFragments = createLineFragments(lines, labelFrame, {
    spacing,
    align: isRightToLeft ? "right" : "left",
    keepWithNext: isCheckbox ? undefined : "all",
    tag: frame.tag?.child("P"),
  });
  const drawField = createFieldPainter(block, { width, height }, frame, context, isRightToLeft);
  const firstLine = isLabelBeside ? labelFragments.shift() : undefined;
  if (!firstLine) {
    for (const fragment of labelFragments) sink.add(fragment);
    return sink.add({
      frame,
      height,
      keepWithNext: false,
      draw: (canvas, x, y) => drawField(canvas, x + left, y),
    });
  }
  // The box and the first line are centered on each other.
  const rowHeight = Math.max(height, firstLine.height);
  sink.add({
    ...firstLine,
    height: rowHeight,
    draw(canvas, x, y): void {
      firstLine.draw(canvas, x, y + (rowHeight - firstLine.height) / 2);
      drawField(canvas, x + left, y + (rowHeight - height) / 2);
    },
  });
  for (const fragment of labelFragments) sink.add(fragment);
}
