/** `[a, b, c, d, e, f]` maps (x, y) to (ax + cy + e, bx + dy + f). */
export type Matrix = readonly [number, number, number, number, number, number];

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

/** Returns the matrix that applies `matrices` from first to last. */
export function multiplyMatrices(...matrices: Matrix[]): Matrix {
  return matrices.reduce(([a, b, c, d, e, f], next) => [
    a * next[0] + b * next[2],
    a * next[1] + b * next[3],
    c * next[0] + d * next[2],
    c * next[1] + d * next[3],
    ...transformPoint(next, e, f),
  ]);
}

export function transformPoint([a, b, c, d, e, f]: Matrix, x: number, y: number): [number, number] {
  return [a * x + c * y + e, b * x + d * y + f];
}

/** Returns `undefined` for a singular matrix. */
export function invertMatrix([a, b, c, d, e, f]: Matrix): Matrix | undefined {
  const determinant = a * d - b * c;
  if (Math.abs(determinant) < 1e-12) return undefined;
  return [
    d / determinant,
    -b / determinant,
    -c / determinant,
    a / determinant,
    (c * f - d * e) / determinant,
    (b * e - a * f) / determinant,
  ];
}
