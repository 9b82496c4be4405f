/**
 * Closed contours, in the font's units. A contour's first segment is its starting point. Each later
 * one ends on its last point, after no, one or two control points.
 */
export type Outline = Segment[][];

/** Pairs of x and y. */
export type Segment = readonly number[];

/** The segment with two control points that draws the same curve. */
export function toCubic(from: Segment, segment: Segment): Segment {
  if (segment.length !== 4) return segment;
  const [x0, y0] = from.slice(-2) as [number, number];
  const [cx, cy, x, y] = segment as [number, number, number, number];
  return [(x0 + 2 * cx) / 3, (y0 + 2 * cy) / 3, (x + 2 * cx) / 3, (y + 2 * cy) / 3, x, y];
}

/** Left, bottom, right and top. */
export type Bounds = readonly [number, number, number, number];

/** The bounds of pairs of x and y, which are all 0 for none. */
export function computeBounds(points: readonly number[]): Bounds {
  let [left = 0, bottom = 0] = points;
  let right = left;
  let top = bottom;
  for (let i = 2; i < points.length; i += 2) {
    left = Math.min(left, points[i]!);
    right = Math.max(right, points[i]!);
    bottom = Math.min(bottom, points[i + 1]!);
    top = Math.max(top, points[i + 1]!);
  }
  return [left, bottom, right, top];
}
