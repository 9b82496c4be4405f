// Tiled matrix products in the shared subset of WGSL. A launch covers the terms `first` to `last` of
// each sum, in splits of `span` terms. Each split writes its own `m` by `n` matrix in `out`, and adds
// to what is there unless `first` is 0.
import type { Numeric } from "../driver/_elements.ts";
import { type BuiltIn, COMPONENTS, emitLines, range } from "./_kernels.ts";

/** A kernel in which each workgroup computes a square tile of the result. */
export interface TileKernel extends BuiltIn {
  tileSize: number;
}

export const MATMUL_NUMBERS = { m: "u32", k: "u32", n: "u32", first: "u32", last: "u32" } as const;

/** A lane keeps this many rows and columns of sums in registers. */
const LANE_TILE = 8;
/** The terms of `k` in one staged slice. */
const SLICE_TERMS = 8;

/** Workgroups are this many lanes square. */
function getSide(lanes: number): number {
  return 2 ** Math.floor(Math.log2(lanes) / 2);
}

interface TileLayout {
  /** The row and the column, within the tile, of each of a lane's sums. */
  getRow(i: number): string;
  getColumn(j: number): string;
}

/** `createLoop` returns the loop over `start` to `end`, given the code that multiplies `a0`… by `b0`… */
function createTileKernel(
  type: Numeric,
  side: number,
  { getRow, getColumn }: TileLayout,
  createLoop: (accumulate: string) => string,
): TileKernel {
  const tileSize = LANE_TILE * side;
  const eachSum = (line: (i: number, j: number) => string): string =>
    emitLines(LANE_TILE, (i) => emitLines(LANE_TILE, (j) => line(i, j)));
  const eachResult = (line: (element: string, sum: string) => string): string =>
    eachSum((i, j) =>
      `if (row${i} < m && column${j} < n) { ${
        line(`out[(split * m + row${i}) * n + column${j}]`, `c${i}_${j}`)
      } }`
    );
  const body = `
    let tileColumns: u32 = (n + ${tileSize - 1}u) / ${tileSize}u;
    let tileCount: u32 = tileColumns * ((m + ${tileSize - 1}u) / ${tileSize}u);
    let split: u32 = group / tileCount;
    let start: u32 = first + split * span;
    if (start >= last) { return; }
    let end: u32 = min(start + span, last);
    let top: u32 = (group % tileCount / tileColumns) * ${tileSize}u;
    let left: u32 = (group % tileColumns) * ${tileSize}u;
    let laneRow: u32 = lane / ${side}u;
    let laneColumn: u32 = lane % ${side}u;
    ${eachSum((i, j) => `var c${i}_${j}: ${type} = ${type}(0);`)}
    ${createLoop(eachSum((i, j) => `c${i}_${j} += a${i} * b${j};`))}
    ${emitLines(LANE_TILE, (i) => `let row${i}: u32 = top + ${getRow(i)};`)}
    ${emitLines(LANE_TILE, (j) => `let column${j}: u32 = left + ${getColumn(j)};`)}
    if (first > 0u) { ${eachResult((element, sum) => `${sum} += ${element};`)} }
    ${eachResult((element, sum) => `${element} = ${sum};`)}`;
  return {
    out: type,
    inputs: { a: type, b: type },
    numbers: { ...MATMUL_NUMBERS, span: "u32" },
    body,
    local: side ** 2,
    tileSize,
  };
}

/**
 * For a GPU. A workgroup stages slices of both matrices in shared memory, as vectors of four rows of
 * `a` and four columns of `b`, and loads the next slice into registers while it multiplies this one.
 * The four rows or columns of a vector are a quarter of the tile apart, so that loads and stores
 * coalesce at any alignment. Those outside the matrix are clamped, and their sums are not stored.
 */
export function createStagedMatmul(type: Numeric, lanes: number): TileKernel {
  const side = getSide(lanes);
  const local = side ** 2;
  const quarter = 2 * side;
  const depth = Math.min(SLICE_TERMS, local);
  const loadCount = depth * quarter / local;
  // The padding spreads a column of the slice over the banks.
  const strideA = quarter + 1;
  const vector = `${type}x4`;
  const zero = `${vector}(0)`;
  const layout: TileLayout = {
    getRow: (i) => `laneRow + ${(i >> 2) * side + i % 4 * quarter}u`,
    getColumn: (j) => `laneColumn + ${(j >> 2) * side + j % 4 * quarter}u`,
  };
  const declareLoad = (l: number): string => `
    let termA${l}: u32 = lane % ${depth}u;
    let slotA${l}: u32 = (lane + ${l * local}u) / ${depth}u;
    let termB${l}: u32 = (lane + ${l * local}u) / ${quarter}u;
    let slotB${l}: u32 = (lane + ${l * local}u) % ${quarter}u;
    ${
      emitLines(4, (c) => `
    let offsetA${l}_${c}: u32 = min(top + slotA${l} + ${c * quarter}u, m - 1u) * k + termA${l};
    let offsetB${l}_${c}: u32 = min(left + slotB${l} + ${c * quarter}u, n - 1u) + termB${l} * n;`)
    }
    var nextA${l}: ${vector} = ${zero};
    var nextB${l}: ${vector} = ${zero};`;
  const gather = (load: (c: number) => string): string =>
    `${vector}(${range(4).map(load).join(", ")})`;
  const load = (base: string): string =>
    emitLines(loadCount, (l) => `
      nextA${l} = ${zero};
      nextB${l} = ${zero};
      if (${base} + termA${l} < end) { nextA${l} = ${
        gather((c) => `a[offsetA${l}_${c} + ${base}]`)
      }; }
      if (${base} + termB${l} < end) { nextB${l} = ${
        gather((c) => `b[offsetB${l}_${c} + ${base} * n]`)
      }; }`);
  const stage = emitLines(loadCount, (l) => `
    sliceA[(buffer + termA${l}) * ${strideA}u + slotA${l}] = nextA${l};
    sliceB[(buffer + termB${l}) * ${quarter}u + slotB${l}] = nextB${l};`);
  const unpack = (name: string): string =>
    emitLines(
      LANE_TILE,
      (i) => `let ${name}${i}: ${type} = ${name}Half${i >> 2}.${COMPONENTS[i % 4]};`,
    );
  const kernel = createTileKernel(type, side, layout, (accumulate) => `
    ${emitLines(loadCount, declareLoad)}
    ${load("start")}
    var buffer: u32 = 0u;
    for (var base: u32 = start; base < end; base += ${depth}u) {
      ${stage}
      workgroupBarrier();
      ${load(`(base + ${depth}u)`)}
      ${
        emitLines(depth, (d) => `{
        ${
          emitLines(2, (h) => `
        let aHalf${h}: ${vector} = sliceA[buffer * ${strideA}u + laneRow + ${
          d * strideA + h * side
        }u];
        let bHalf${h}: ${vector} = sliceB[buffer * ${quarter}u + laneColumn + ${
          d * quarter + h * side
        }u];`)
        }
        ${unpack("a")}
        ${unpack("b")}
        ${accumulate}
      }`)
      }
      buffer ^= ${depth}u;
    }`);
  const shared = {
    sliceA: { type: vector, length: 2 * depth * strideA },
    sliceB: { type: vector, length: 2 * depth * quarter },
  };
  return { ...kernel, shared };
}

/** For an emulated GPU, where shared memory is no faster and barriers are slow. */
export function createDirectMatmul(type: Numeric, lanes: number): TileKernel {
  const side = getSide(lanes);
  const layout: TileLayout = {
    getRow: (i) => `laneRow + ${i * side}u`,
    getColumn: (j) => `laneColumn + ${j * side}u`,
  };
  return createTileKernel(type, side, layout, (accumulate) => `
    ${
      emitLines(
        LANE_TILE,
        (i) => `let offsetA${i}: u32 = min(top + ${layout.getRow(i)}, m - 1u) * k;`,
      )
    }
    ${
      emitLines(
        LANE_TILE,
        (j) => `let offsetB${j}: u32 = min(left + ${layout.getColumn(j)}, n - 1u);`,
      )
    }
    for (var d: u32 = start; d < end; d++) {
      ${emitLines(LANE_TILE, (i) => `let a${i}: ${type} = a[offsetA${i} + d];`)}
      ${emitLines(LANE_TILE, (j) => `let b${j}: ${type} = b[d * n + offsetB${j}];`)}
      ${accumulate}
    }`);
}
