import { validateCoordinate, validateCoordinates, validateLength } from "../_arguments.ts";
import type { Box, CircleOptions } from "../page.ts";
import type { PathStep } from "./_path_data.ts";

const ACTION = "draw shape";

export { parsePath, type PathStep as Step } from "./_path_data.ts";

/** The distance of a quarter circle's control points from its corner, relative to the radius. */
const CONTROL = 1 - 4 / 3 * (Math.SQRT2 - 1);

export function validateBox({ x, y, width, height }: Box): void {
  validateCoordinate(ACTION, "x", x);
  validateCoordinate(ACTION, "y", y);
  validateCoordinate(ACTION, "width", width);
  validateCoordinate(ACTION, "height", height);
}

export function createRoundedPath(
  x0: number,
  y0: number,
  x1: number,
  y1: number,
  rx: number,
  ry: number,
): PathStep[] {
  const cx = rx * CONTROL;
  const cy = ry * CONTROL;
  return [
    ["m", x0 + rx, y0],
    ["l", x1 - rx, y0],
    ["c", x1 - cx, y0, x1, y0 + cy, x1, y0 + ry],
    ["l", x1, y1 - ry],
    ["c", x1, y1 - cy, x1 - cx, y1, x1 - rx, y1],
    ["l", x0 + rx, y1],
    ["c", x0 + cx, y1, x0, y1 - cy, x0, y1 - ry],
    ["l", x0, y0 + ry],
    ["c", x0, y0 + cy, x0 + cx, y0, x0 + rx, y0],
    ["h"],
  ];
}

export function createRectPath(box: Box & { radius?: number }): PathStep[] {
  validateBox(box);
  const { x, y, width, height, radius = 0 } = box;
  if (validateLength(ACTION, "radius", radius) === 0) return [["re", x, y, width, height]];
  const left = Math.min(x, x + width);
  const top = Math.min(y, y + height);
  const r = Math.min(radius, Math.abs(width) / 2, Math.abs(height) / 2);
  return createRoundedPath(left, top, left + Math.abs(width), top + Math.abs(height), r, r);
}

export function createEllipsePath({ x, y, radius }: CircleOptions): PathStep[] {
  const [rx, ry] = typeof radius === "object"
    ? validateCoordinates(ACTION, "radius", radius, 2)
    : [radius, radius];
  const left = validateCoordinate(ACTION, "x", x) - validateLength(ACTION, "radius", rx);
  const top = validateCoordinate(ACTION, "y", y) - validateLength(ACTION, "radius", ry);
  return createRoundedPath(left, top, x + rx, y + ry, rx, ry).filter(([operator]) =>
    operator !== "l"
  );
}
