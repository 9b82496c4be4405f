import { validateOptions } from "../../../_internal/validation.ts";
import { validatePositiveLength } from "../../_arguments.ts";
import type { Canvas } from "../../graphics/_canvas.ts";
import { breakLines, type Line } from "../../text/_line_breaking.ts";
import { SIDES } from "../../text/_text_style.ts";
import { createSpacing } from "../../text/_leading.ts";
import { getImageXObject } from "../../images/_image_xobject.ts";
import { RUNNING_CONTENT_OPTIONS, RUNNING_IMAGE_OPTIONS } from "../_option_names.ts";
import { drawFittedLine } from "../_fragment.ts";
import { segmentRichText } from "../_spans.ts";
import { disableHyphenation, type Theme, toSpans } from "../theme/_theme.ts";
import type { RunningContent, RunningSlot } from "../blocks.ts";

const ACTION = "lay out header or footer";

type Side = typeof SIDES[number];
/** Replaces the page numbers while the height is measured. */
const WIDEST_NUMBER = 888_888;

/** One part of a header or footer. */
export interface Slot {
  readonly height: number;
  /** Whether drawing is deferred until the page count is known. */
  readonly needsTotal: boolean;
  readonly isNumbered: boolean;
  readonly hasLinks: boolean;
  draw(canvas: Canvas, top: number, page: number, pages: number): void;
}

export function createSlots(
  content: RunningContent | undefined,
  theme: Theme,
  x: number,
  width: number,
): Slot[] {
  if (content === undefined || content === "") return [];
  const isSingleSlot = typeof content !== "object" || Array.isArray(content) || "text" in content ||
    "image" in content;
  if (!isSingleSlot) validateOptions(ACTION, content, RUNNING_CONTENT_OPTIONS);
  const slots = Object.entries(isSingleSlot ? { center: content } : content)
    .filter(([, slot]) => slot !== undefined) as [Side, RunningSlot][];
  const slotWidth = width /
    (slots.length > 1 && slots.some(([side]) => side === "center") ? 3 : slots.length);
  return slots.map(([side, slot]) => {
    const alignment = SIDES.indexOf(side) / 2;
    return createSlot(slot, theme, side, x + (width - slotWidth) * alignment, slotWidth);
  });
}

function createSlot(slot: RunningSlot, theme: Theme, side: Side, x: number, width: number): Slot {
  if (typeof slot === "object" && "image" in slot) {
    validateOptions(ACTION, slot, RUNNING_IMAGE_OPTIONS);
    const xObject = getImageXObject(slot.image);
    const ratio = slot.image.width / slot.image.height;
    const height = Math.min(
      validatePositiveLength(ACTION, "height", slot.height) * theme.scale,
      width / ratio,
    );
    const left = x + (width - height * ratio) * SIDES.indexOf(side) / 2;
    return {
      height,
      needsTotal: false,
      isNumbered: false,
      hasLinks: false,
      draw: (canvas, top) => canvas.image(xObject, left, top, height * ratio, height),
    };
  }
  const spans = toSpans(slot);
  if (spans.some(({ note }) => note !== undefined)) {
    throw new TypeError("Cannot lay out header or footer: it must not contain a footnote");
  }
  const style = disableHyphenation(theme.createStyle(theme.size * 0.8, theme.palette.muted));
  const layOutLines = (page: number, pages: number): Line[] => {
    const filled = spans.map((span) => ({
      ...span,
      text: span.text.replaceAll("{page}", `${page}`).replaceAll("{pages}", `${pages}`),
    }));
    return breakLines(
      segmentRichText(filled, style, { theme, width, height: style.size, isArtifact: true }),
      width,
    );
  };
  const longest = layOutLines(WIDEST_NUMBER, WIDEST_NUMBER);
  const { leading, baseline } = theme.resolveSpacing(
    longest,
    createSpacing(style.size * 1.3, style.size),
  );
  return {
    height: longest.length * leading,
    needsTotal: spans.some(({ text }) => text.includes("{pages}")),
    isNumbered: spans.some(({ text }) => /\{pages?\}/.test(text)),
    hasLinks: spans.some(({ link }) => link !== undefined),
    draw(canvas, top, page, pages): void {
      for (const [i, line] of layOutLines(page, pages).entries()) {
        drawFittedLine(canvas, line, x, top + i * leading + baseline, width, side);
      }
    },
  };
}
