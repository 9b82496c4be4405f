import { validateChoice, validateType } from "../../_internal/validation.ts";
import { validateCoordinate, validateLength, validatePositiveLength } from "../_arguments.ts";
import type { Canvas } from "../graphics/_canvas.ts";
import { BLACK, type ResolvedPaint } from "../graphics/_paint.ts";
import { breakLines, EPSILON, type Line } from "../text/_line_breaking.ts";
import {
  ALIGNMENTS,
  DIRECTIONS,
  type ResolvedStyle,
  SIDES,
  validateFontSize,
} from "../text/_text_style.ts";
import { segmentText } from "../text/_segmentation.ts";
import { validateHyphenate } from "../text/_hyphenation.ts";
import { createSpacing, expandSpacing, type Spacing } from "../text/_leading.ts";
import { drawLine } from "../text/_line_drawing.ts";
import type { Paint } from "../color.ts";
import { getFontStack } from "../fonts/_font_stack.ts";
import type { TextBoxOptions, TextBoxResult, TextOptions, TextStyle } from "../text.ts";

const ACTION = "draw text";

/** The page state that text drawing needs. */
export interface Surface {
  readonly canvas: Canvas;
  /** Points per unit. */
  readonly scale: number;
  readonly language: string | undefined;
  resolvePaint(paint: Paint): ResolvedPaint;
}

/** Indexed by the operand of `Tr`. */
const RENDER_MODES = ["fill", "stroke", "fillAndStroke", "invisible"] as const;

function resolveStyle(surface: Surface, options: TextStyle): ResolvedStyle {
  const { color, stroke, lineWidth, underline, strike, link } = options;
  const { renderMode = stroke === undefined ? "fill" : "fillAndStroke" } = options;
  const fill = color === undefined ? BLACK : surface.resolvePaint(color);
  return {
    stack: getFontStack(options.font ?? "Helvetica").withLanguage(
      validateType(ACTION, "language", options.language ?? surface.language ?? "", "string"),
    ),
    size: validateFontSize(options.size ?? 12, "size"),
    fill,
    stroke: stroke === undefined ? fill : surface.resolvePaint(stroke),
    lineWidth: lineWidth === undefined
      ? 0.5
      : validateLength(ACTION, "lineWidth", lineWidth) * surface.scale,
    renderMode: renderMode === "fill"
      ? 0
      : RENDER_MODES.indexOf(validateChoice(ACTION, "renderMode", renderMode, RENDER_MODES)),
    letterSpacing: validateCoordinate(ACTION, "letterSpacing", options.letterSpacing ?? 0),
    wordSpacing: validateCoordinate(ACTION, "wordSpacing", options.wordSpacing ?? 0),
    bold: false,
    italic: false,
    substitute: options.onMissingGlyph,
    hyphenate: validateHyphenate(options.hyphenate),
    decoration: underline || strike || link !== undefined
      ? {
        underline,
        strike,
        link: link === undefined
          ? undefined
          : { url: validateType(ACTION, "link", link, "string") },
      }
      : undefined,
  };
}

function layOutLines(
  text: string,
  style: ResolvedStyle,
  options: TextStyle,
  width: number,
): Line[] {
  const direction = options.direction === undefined
    ? "auto"
    : validateChoice(ACTION, "direction", options.direction, DIRECTIONS);
  return breakLines(
    segmentText([{ text: validateType(ACTION, "text", text, "string"), style }], direction),
    width,
  );
}

function resolveSpacing(style: ResolvedStyle, { lineHeight }: TextStyle, lines: Line[]): Spacing {
  const spacing = createSpacing(
    validatePositiveLength(ACTION, "lineHeight", lineHeight ?? 1.2) * style.size,
    style.size,
  );
  return lineHeight === undefined ? expandSpacing(lines, spacing) : spacing;
}

export function measureText(surface: Surface, text: string, options: TextStyle): number {
  return layOutLines(text, resolveStyle(surface, options), options, Infinity)
    .reduce((widest, line) => Math.max(widest, line.width), 0) / surface.scale;
}

export function drawText(surface: Surface, text: string, options: TextOptions): void {
  const x = validateCoordinate(ACTION, "x", options.x) * surface.scale;
  let y = validateCoordinate(ACTION, "y", options.y) * surface.scale;
  const align = options.align === undefined
    ? "left"
    : validateChoice(ACTION, "align", options.align, SIDES);
  const style = resolveStyle(surface, options);
  const lines = layOutLines(text, style, options, Infinity);
  const { leading } = resolveSpacing(style, options, lines);
  for (const line of lines) {
    drawLine(surface.canvas, line, x, y, 0, align);
    y += leading;
  }
}

export function drawTextBox(surface: Surface, text: string, box: TextBoxOptions): TextBoxResult {
  const { canvas, scale } = surface;
  const x = validateCoordinate(ACTION, "x", box.x) * scale;
  const y = validateCoordinate(ACTION, "y", box.y) * scale;
  const width = validatePositiveLength(ACTION, "width", box.width) * scale;
  const height = box.height === undefined
    ? canvas.height - y
    : validateCoordinate(ACTION, "height", box.height) * scale;
  const align = box.align === undefined
    ? undefined
    : validateChoice(ACTION, "align", box.align, ALIGNMENTS);
  const style = resolveStyle(surface, box);
  const getLineCapacity = ({ leading }: Spacing): number =>
    Math.max(0, Math.floor(height / leading + EPSILON));
  const max = getLineCapacity(resolveSpacing(style, box, []));

  // Only a prefix is laid out, so that flowing a long text through boxes takes linear time.
  const space = /[ \n]|$/g;
  let lines: Line[];
  for (let length = 8192;; length *= 4) {
    space.lastIndex = Math.min(length, validateType(ACTION, "text", text, "string").length);
    const end = space.exec(text)!.index;
    lines = layOutLines(text.slice(0, end), style, box, width);
    if (end === text.length || lines.length > max + 1) break;
  }
  const spacing = resolveSpacing(style, box, lines.slice(0, max));
  const { leading, baseline } = spacing;
  const count = Math.min(getLineCapacity(spacing), lines.length);
  for (let i = 0; i < count; i++) {
    drawLine(canvas, lines[i]!, x, y + i * leading + baseline, width, align);
  }
  const rest = count < lines.length ? text.slice(lines[count]!.segments[0]!.start) : "";
  return { fits: rest === "", rest, bottom: (y + count * leading) / scale };
}
