import type { MatmulShape } from "../matmul_shape.ts";

/** The class of a product's shape. A driver compiles the kernels of each class on its first use. */
export type MatmulVariant = "matrix-vector" | "vector-matrix" | "small-tiles" | "large-tiles";

/** Up to this many rows or columns, reading the large matrix once for each beats padding a tile. */
const MAX_VECTORS = 4;
const LARGE_TILE = 128;
/** Fewer large tiles leave part of a GPU idle. */
const MIN_LARGE_TILES = 256;

export function selectMatmulVariant({ m, n }: MatmulShape): MatmulVariant {
  if (Math.min(m, n) <= MAX_VECTORS) return n <= m ? "matrix-vector" : "vector-matrix";
  const tileCount = Math.ceil(m / LARGE_TILE) * Math.ceil(n / LARGE_TILE);
  const isLarge = tileCount >= MIN_LARGE_TILES && Math.min(m, n) > LARGE_TILE / 2;
  return isLarge ? "large-tiles" : "small-tiles";
}
