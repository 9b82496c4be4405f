// Draws text decorations: backgrounds, lines, inline images and links.
import type { Canvas } from "../graphics/_canvas.ts";
import type { LineTags } from "./_line_tags.ts";
import type { ResolvedStyle } from "./_text_style.ts";

/** The part of a line that has one style. */
export interface StyleSpan {
  readonly style: ResolvedStyle;
  readonly x: number;
  readonly width: number;
}

/** A background extends into the adjacent spaces, since padding would be extracted as a space. */
const OVERHANG = 0.1;

export function drawBackground(
  canvas: Canvas,
  { style, x, width }: StyleSpan,
  baseline: number,
): void {
  const { decoration, size, rise = 0 } = style;
  if (!decoration?.background || width <= 0) return;
  const box = {
    x: x - size * OVERHANG,
    y: baseline - rise - size * 0.9,
    width: width + 2 * size * OVERHANG,
    height: size * 1.22,
  };
  canvas.fillRoundedRect(box, size * 0.22, decoration.background, decoration.border);
}

export function drawForeground(
  canvas: Canvas,
  { style, x, width }: StyleSpan,
  baseline: number,
  tags: LineTags | undefined,
): void {
  const { decoration = {}, size, fill, inlineBox, rise = 0, semantics } = style;
  const { underline, strike, link, anchors } = decoration;
  baseline -= rise;
  const [above, below] = inlineBox
    ? [inlineBox.above, inlineBox.below]
    : [size * 0.85, size * 0.25];
  if (inlineBox) canvas.drawMarked(tags?.figure(style), () => inlineBox.draw(canvas, x, baseline));
  anchors?.forEach((name) => canvas.anchor(name, baseline - above - size / 4));
  if (width <= 0) return;
  if (underline) canvas.fillRect(x, baseline + size * 0.11, width, size * 0.05, fill);
  if (strike) canvas.fillRect(x, baseline - size * 0.3, width, size * 0.05, fill);
  if (link) {
    canvas.link(
      x,
      baseline - above,
      width,
      above + below,
      link,
      semantics?.text,
      tags?.link(style),
    );
  }
}
