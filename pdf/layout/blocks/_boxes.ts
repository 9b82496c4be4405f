// Blocks of a specified height: `spacer` and `canvas`.
import { validateType } from "../../../_internal/validation.ts";
import { validateLength, validatePositiveLength } from "../../_arguments.ts";
import { EPSILON } from "../../text/_line_breaking.ts";
import { type LayoutContext, NestedFlow } from "../_fragment_sink.ts";
import type { Fragment, Frame } from "../_fragment.ts";
import { formatFigureAttributes, validateDescription } from "../theme/_structure_roles.ts";
import type { CanvasBlock, SpacerBlock } from "../blocks.ts";

/** Returns `length` in points. It throws if that exceeds `maxPoints`. */
export function resolveLength(
  action: string,
  option: "width" | "height",
  length: number,
  maxPoints: number,
  scale: number,
): number {
  const points = validatePositiveLength(action, option, length) * scale;
  if (points <= maxPoints + EPSILON) return points;
  throw new RangeError(
    `Cannot ${action}: \`${option}\` is ${length}, but the available ${option} is ` +
      `${Math.floor(maxPoints / scale * 100) / 100}`,
  );
}

/** Returns the left edge of a box of `width` points, by the frame's alignment or direction. */
export function alignBox(frame: Frame, width: number, isRightToLeft: boolean): number {
  const side = frame.align ?? frame.side ?? (isRightToLeft ? "right" : "left");
  return frame.x + (frame.width - width) * (side === "right" ? 1 : side === "center" ? 0.5 : 0);
}

export function createEmptyFragment(frame: Frame, height: number, keepWithNext: boolean): Fragment {
  return { frame, height, keepWithNext, draw(): void {} };
}

export function layOutSpacer(block: SpacerBlock, frame: Frame, context: LayoutContext): void {
  const action = "lay out spacer";
  const { sink, pages, theme } = context;
  const height = validateLength(action, "height", block.height) &&
    resolveLength(action, "height", block.height, pages.columnHeight, theme.scale);
  const fragment = createEmptyFragment(frame, height, true);
  // A trailing spacer shrinks, so that it does not start an empty page.
  const split = (availableHeight: number): [Fragment] | undefined =>
    availableHeight >= 0 ? [{ ...fragment, height: availableHeight }] : undefined;
  sink.setFixedSpace(0);
  sink.add(
    sink instanceof NestedFlow
      ? fragment
      : { ...fragment, minHeight: 0, splitsEagerly: true, split },
  );
  sink.setFixedSpace(0);
}

export function layOutCanvas(block: CanvasBlock, frame: Frame, context: LayoutContext): void {
  const action = "lay out canvas";
  const { sink, pages, theme: { scale, direction } } = context;
  validateType(action, "draw", block.draw, "function");
  const height = resolveLength(action, "height", block.height, pages.columnHeight, scale);
  const width = block.width === undefined
    ? frame.width
    : resolveLength(action, "width", block.width, frame.width, scale);
  const left = alignBox(frame, width, direction === "rtl");
  const figure = block.alt === "" ? undefined : frame.tag?.child("Figure", {
    alt: validateDescription(block.alt, 'pass alt, which is "" for a decorative canvas'),
  });
  sink.add({
    frame,
    height,
    keepWithNext: false,
    draw(canvas, edge, y): void {
      const x = edge + left;
      const page = pages.createDrawingPage(canvas, { width, height });
      const draw = (): void =>
        page.transform({ translate: [x / scale, y / scale] }, () => block.draw(page));
      if (!figure) return canvas.drawArtifact(draw);
      figure.attributes = formatFigureAttributes(canvas, { x, y, width, height });
      canvas.drawTagged(figure, draw);
    },
  });
}
