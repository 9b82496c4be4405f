// Chooses the launches of a matrix product. A result too small to fill the device has its inner
// dimension split among workgroups, and a second launch sums their partial results.
import { getElementSize, type Numeric } from "../driver/_elements.ts";
import type { Allocator, Memory, Operations } from "../driver/_interface.ts";
import type { MatmulVariant } from "../driver/_matmul_variant.ts";
import type { MatmulShape } from "../matmul_shape.ts";
import { buildKernel, type KernelHost, withScratch } from "./_kernel_host.ts";
import type { TileKernel } from "./_matmul_kernels.ts";
import { createMatvecKernel, type MatvecKind } from "./_matvec_kernels.ts";

/** Enough work items to fill a GPU, with tile kernels and with matrix-vector kernels. */
const TARGET_TILE_ITEMS = 2 ** 16;
const TARGET_MATVEC_ITEMS = 2 ** 17;
/** The minimum terms per lane for which a split is faster. */
const MIN_TILE_TERMS = 64;
const MIN_MATVEC_TERMS = 16;
/** The maximum terms per lane in one launch. It bounds rounding errors, and loops, which drivers limit. */
const MAX_TERMS = 4096;
/** The multiplications of one launch, since drivers kill long kernels. */
const MAX_LAUNCH_WORK = 2 ** 36;
const MIN_LAUNCH_TERMS = 256;
/** Adjacent lanes that together load a cache line. */
const LINE_LANES = 16;

/** The launches for one shape. They write `splitCount` matrices, whose sum is the product. */
interface Schedule {
  splitCount: number;
  run(out: Memory, inputs: Memory[]): void;
}

type Scheduler = (shape: MatmulShape) => Schedule;

function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

function ceilPowerOfTwo(value: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(1, value)));
}

async function buildTileScheduler(
  host: KernelHost,
  createKernel: (lanes: number) => TileKernel,
  maxLanes: number,
): Promise<Scheduler> {
  const { kernel: { tileSize, local }, launch } = await buildKernel(host, createKernel, maxLanes);
  return ({ m, k, n }) => {
    const items = Math.ceil(m / tileSize) * Math.ceil(n / tileSize) * local;
    const maxSplits = Math.max(1, Math.floor(TARGET_TILE_ITEMS / items));
    const maxSpan = Math.max(MIN_LAUNCH_TERMS, MAX_LAUNCH_WORK / (m * n * maxSplits));
    const evenSpan = Math.max(MIN_TILE_TERMS, k / maxSplits);
    const span = roundUp(Math.min(evenSpan, maxSpan, MAX_TERMS), LINE_LANES);
    const splitCount = Math.min(maxSplits, Math.ceil(k / span));
    return {
      splitCount,
      run(out, inputs): void {
        for (let first = 0; first < k; first += span * splitCount) {
          const last = Math.min(first + span * splitCount, k);
          const groupItems = items * Math.ceil((last - first) / span);
          launch(groupItems, [out, ...inputs], [m, k, n, first, last, span]);
        }
      },
    };
  };
}

async function buildMatvecScheduler(
  host: KernelHost,
  kind: MatvecKind,
  type: Numeric,
  maxLanes: number,
): Promise<Scheduler> {
  const createKernel = createMatvecKernel.bind(undefined, kind, type);
  const { kernel: { local }, launch } = await buildKernel(host, createKernel, maxLanes);
  const byRows = kind === "matrix-vector";
  return ({ m, k, n }) => {
    const sumCount = byRows ? m : n;
    const maxSumLanes = Math.min(local, ceilPowerOfTwo(sumCount / 4));
    const maxTermLanes = Math.min(local, ceilPowerOfTwo(k / 4));
    const lineLanes = Math.min(local, LINE_LANES);
    const preferredTermLanes = Math.min(maxTermLanes, byRows ? lineLanes : local / lineLanes);
    const termLanes = Math.max(preferredTermLanes, local / maxSumLanes);
    const items = Math.ceil(sumCount / (4 * local / termLanes)) * (byRows ? n : m) * local;
    const targetSplits = Math.ceil(TARGET_MATVEC_ITEMS / items);
    const evenTerms = Math.max(MIN_MATVEC_TERMS, Math.ceil(k / targetSplits / termLanes));
    // The sum of partial results is never split again.
    const span = kind === "column-sum" ? k : termLanes * Math.min(roundUp(evenTerms, 4), MAX_TERMS);
    const splitCount = Math.ceil(k / span);
    return {
      splitCount,
      run: (out, inputs) =>
        launch(items * splitCount, [out, ...inputs], [m, k, n, span, termLanes]),
    };
  };
}

/** Compiles the product for the shapes of `variant`, with workgroups of at most `maxLanes`. */
export async function planMatmul(
  host: KernelHost,
  scratch: Allocator,
  { type, variant, maxLanes, createTileKernel }: {
    type: Numeric;
    variant: MatmulVariant;
    maxLanes: number;
    createTileKernel(type: Numeric, lanes: number): TileKernel;
  },
): ReturnType<Operations["matmul"]> {
  const scheduleProduct = variant === "matrix-vector" || variant === "vector-matrix"
    ? await buildMatvecScheduler(host, variant, type, maxLanes)
    : await buildTileScheduler(
      host,
      (lanes) => createTileKernel(type, lanes),
      Math.min(maxLanes, variant === "small-tiles" ? 64 : 256),
    );
  const scheduleSum = await buildMatvecScheduler(host, "column-sum", type, maxLanes);
  return (out, a, b, shape) => {
    const { splitCount, run } = scheduleProduct(shape);
    if (splitCount === 1) return run(out, [a, b]);
    const resultLength = shape.m * shape.n;
    withScratch(scratch, splitCount * resultLength * getElementSize(type), (partials) => {
      run(partials, [a, b]);
      scheduleSum({ m: 1, k: splitCount, n: resultLength }).run(out, [partials]);
    });
  };
}
