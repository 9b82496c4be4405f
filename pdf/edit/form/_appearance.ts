// Generates the appearance stream of a field's value.
import { getRegularFont } from "../../fonts/_family.ts";
import { splitGraphemes } from "../../fonts/_unicode.ts";
import type { FontChoice, FontFamily } from "../../fonts/font.ts";
import type { PdfPage } from "../../page.ts";
import type { TextStyle } from "../../text.ts";
import type { Drawing, Drawings } from "../_drawings.ts";
import type { WidgetStyle } from "./_style.ts";

const DEFAULT_FONT_SIZE = 12;
const MIN_FONT_SIZE = 0.5;
const LEADING = 1.15;
/** The middle of a capital letter, in ems above the baseline. */
const MIDDLE = 0.35;
const SELECTED = "#99c1da";

export type Content =
  | { readonly kind: "line" | "lines"; readonly text: string }
  | { readonly kind: "comb"; readonly text: string; readonly cells: number }
  | { readonly kind: "list"; readonly items: readonly string[]; readonly chosen: readonly number[] }
  | { readonly kind: "checkbox" | "radio"; readonly isOn: boolean };

function drawFrame(page: PdfPage, style: WidgetStyle, isRound: boolean): void {
  const { width, height, background: fill, border: stroke, borderWidth: lineWidth } = style;
  const half = lineWidth / 2;
  if (isRound && (fill || stroke)) {
    const radius = Math.min(width, height) / 2 - half;
    return page.circle({ x: width / 2, y: height / 2, radius, fill, stroke, lineWidth });
  }
  if (fill) page.rect({ x: 0, y: 0, width, height, fill });
  if (!stroke) return;
  const right = width - half;
  const bottom = height - half;
  const pen = { stroke, lineWidth };
  if (style.isUnderlined) page.line({ from: [0, bottom], to: [width, bottom], ...pen });
  else page.rect({ x: half, y: half, width: right - half, height: bottom - half, ...pen });
}

function drawMark(
  page: PdfPage,
  { width, height, color = "black" }: WidgetStyle,
  isRound: boolean,
): void {
  const x = width / 2;
  const y = height / 2;
  const reach = Math.min(width, height) / 4;
  if (isRound) return page.circle({ x, y, radius: reach, fill: color });
  page.path(`M${x - reach} ${y}l${0.7 * reach} ${reach}L${x + reach} ${y - reach}`, {
    stroke: color,
    lineWidth: reach / 2.5,
  });
}

/** Text that overflows is scaled down, since flattening would lose the clipped part. */
function drawText(
  page: PdfPage,
  style: WidgetStyle,
  content: Content,
  text: TextStyle,
  scratch: PdfPage,
): void {
  const { width, height, borderWidth, align } = style;
  const padding = Math.min(borderWidth + 1, width / 4);
  const availableWidth = width - 2 * padding;
  const tallest = (height - 2 * Math.min(borderWidth, height / 4)) / LEADING;
  const fitFontSize = (line: string, availableWidth: number, size: number): number =>
    Math.max(
      MIN_FONT_SIZE,
      Math.min(size, availableWidth / page.measureText(line, { ...text, size: 1 })),
    );
  if (content.kind === "line" || content.kind === "comb") {
    const cells = content.kind === "comb" ? splitGraphemes(content.text) : [content.text];
    const step = content.kind === "comb" ? width / content.cells : availableWidth;
    const requested = Math.min(style.size || tallest, height);
    const size = cells.reduce((size, cell) => fitFontSize(cell, step, size), requested);
    const y = height / 2 + MIDDLE * size;
    const ratio = { left: 0, center: 0.5, right: 1 }[align];
    if (content.kind !== "comb") {
      return page.text(content.text, {
        ...text,
        size,
        x: padding + ratio * availableWidth,
        y,
        align,
      });
    }
    const first = Math.floor(ratio * (content.cells - cells.length));
    for (const [i, cell] of cells.entries()) {
      page.text(cell, { ...text, size, x: (first + i + 0.5) * step, y, align: "center" });
    }
  } else if (content.kind === "lines") {
    const box = {
      ...text,
      x: padding,
      y: Math.min(padding, height / 8),
      width: availableWidth,
      lineHeight: LEADING,
    };
    const createBoxOptions = (size: number): typeof box & TextStyle & { height: number } => ({
      ...box,
      size,
      height: height - box.y,
    });
    let size = style.size || DEFAULT_FONT_SIZE;
    while (size > MIN_FONT_SIZE && !scratch.textBox(content.text, createBoxOptions(size)).fits) {
      size *= 0.93;
    }
    page.textBox(content.text, {
      ...createBoxOptions(size),
      align: align === "left" ? undefined : align,
    });
  } else if (content.kind === "list") {
    const size = Math.max(MIN_FONT_SIZE, Math.min(style.size || DEFAULT_FONT_SIZE, tallest));
    const rows = Math.max(1, Math.floor(tallest / size));
    const first = Math.max(
      0,
      Math.min(content.chosen[0] ?? 0, (content.chosen.at(-1) ?? 0) + 1 - rows),
    );
    for (const [row, item] of content.items.slice(first, first + rows).entries()) {
      const y = borderWidth + row * size * LEADING;
      const bar = { x: borderWidth, y, width: width - 2 * borderWidth, height: size * LEADING };
      const isChosen = content.chosen.includes(first + row);
      if (isChosen) page.rect({ ...bar, fill: SELECTED });
      const local = {
        size: fitFontSize(item, availableWidth, size),
        color: isChosen ? "black" : text.color,
      };
      page.text(item, { ...text, ...local, x: padding, y: y + 0.9 * size });
    }
  }
}

export function drawWidget(
  drawings: Drawings,
  style: WidgetStyle,
  content: Content,
  font: FontChoice | FontFamily = [],
): Drawing {
  const drawing = drawings.start(style.width, style.height, 1);
  const { copyPage: page, canvas } = drawing;
  drawFrame(page, style, content.kind === "radio");
  if ("isOn" in content) {
    if (content.isOn) drawMark(page, style, content.kind === "radio");
    return drawing;
  }
  const text = { font: [getRegularFont(font), style.font].flat(), color: style.color };
  // A reader replaces this marked content when the field is edited.
  canvas.graphics.text("/Tx BMC\n");
  canvas.withSavedState(() =>
    drawText(page, style, content, text, drawings.start(style.width, style.height, 1).copyPage)
  );
  canvas.graphics.text("EMC\n");
  return drawing;
}
