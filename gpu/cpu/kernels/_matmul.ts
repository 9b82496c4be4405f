// The matrix product. A task is a block of the result. For each slab of terms it packs its parts of
// `a` and `b` into the thread's scratch, and adds their product, tile by tile, to a block of sums
// there. Those are doubles for floats too, so the error does not grow with the number of slabs.
import { emitLines } from "../../builtins/_kernels.ts";
import { getElementSize, isFloat, type Numeric } from "../../driver/_elements.ts";
import type { MatmulShape } from "../../matmul_shape.ts";
import type { Routine, Routines } from "../wasm/_assembler.ts";
import { emitNarrow, emitUpperHalf, emitWiden, SHAPES, ZERO } from "./_lanes.ts";

/** A tile is this many rows by this many registers. With 4 by 3, x86 runs out of registers. */
const SIDE = 3;
const PANEL_BYTES = 16 * SIDE;
/** A slab's part of a row of `a`. A panel of `b` then stays in the first cache. */
const SLAB_BYTES = 1024;
/** The largest block, which with its sums stays in the second cache. */
const MAX_ROWS = 192;
const MAX_PANELS = 16;

const PACKED_A = MAX_ROWS * SLAB_BYTES;
const PANEL_STRIDE = PANEL_BYTES * SLAB_BYTES / 4;
const PACKED_B = MAX_PANELS * PANEL_STRIDE;
const SUMS_STRIDE = 2 * MAX_PANELS * PANEL_BYTES;
export const MATMUL_SCRATCH = PACKED_A + PACKED_B + MAX_ROWS * SUMS_STRIDE;

/** The size of the blocks: even, and small enough that each thread gets several. */
export function planBlocks(
  type: Numeric,
  { m, n }: MatmulShape,
  threads: number,
): { rows: number; columns: number; tasks: number } {
  const divideEvenly = (length: number, maxSize: number, unit: number): number =>
    Math.ceil(length / Math.ceil(length / maxSize) / unit) * unit;
  const width = PANEL_BYTES / getElementSize(type);
  const columns = divideEvenly(n, MAX_PANELS * width, width);
  for (let maxSize = MAX_ROWS;; maxSize /= 2) {
    const rows = divideEvenly(m, maxSize, SIDE);
    const tasks = Math.ceil(m / rows) * Math.ceil(n / columns);
    if (threads === 1 || tasks >= 4 * threads || maxSize <= MAX_ROWS / 8) {
      return { rows, columns, tasks };
    }
  }
}

/** Adds the register `value` to the sums at `offset` from `$sums`, which are doubles for floats. */
export function addToSums(type: Numeric, offset: number, value: string): string {
  const emitAdd = (offset: number, value: string): string => `(v128.store ${offset} $sums
      (${isFloat(type) ? "f64x2" : "i32x4"}.add (v128.load ${offset} $sums) ${value}))`;
  if (type !== "f32") return emitAdd(offset, value);
  return emitAdd(offset, emitWiden(type, value)) +
    emitAdd(offset + 16, emitWiden(type, emitUpperHalf(value)));
}

/** Adds the product of packed rows and a panel to a tile of sums. `$length` is the rows' bytes. */
function createTileRoutine(type: Numeric): Routine {
  const size = getElementSize(type);
  const shape = SHAPES[type];
  const unrolled = 16 / size;
  const each = (line: (i: number, j: number) => string): string =>
    emitLines(SIDE, (i) => emitLines(SIDE, (j) => line(i, j)));
  const product = (sum: string, b: string): string => `(${shape}.madd $factor ${b} ${sum})`;
  const term = (d: number): string => `
    ${emitLines(SIDE, (j) => `(set $b${j} (v128.load ${d * PANEL_BYTES + 16 * j} $b))`)}
    ${
      emitLines(SIDE, (i) => `
      (set $factor (v128.load${8 * size}_splat ${i * SLAB_BYTES + d * size} $a))
      ${emitLines(SIDE, (j) => `(set $c${i}${j} ${product(`$c${i}${j}`, `$b${j}`)})`)}`)
    }`;
  const storeSum = (i: number, j: number): string =>
    addToSums(type, i * SUMS_STRIDE + (type === "f32" ? 32 : 16) * j, `$c${i}${j}`);
  const body = `
    ${each((i, j) => `(set $c${i}${j} ${ZERO})`)}
    (set $end (+ $a $length))
    (for $a $a $end 16 ${emitLines(unrolled, term)} (set $b (+ $b ${unrolled * PANEL_BYTES})))
    ${each(storeSum)}`;
  return { parameters: "$a $b $sums $length", body };
}

/**
 * Packing fills a slab to whole registers with zeros. Past the last row and column it takes whatever
 * is there, which reaches only sums that are never stored.
 */
function createPackRoutines(type: Numeric): Routines {
  const size = getElementSize(type);
  return {
    packA: {
      parameters: "$to $from $stride $rows $length",
      body: `
        (for $row 0 $rows 1
          (for $i 0 $length 16 (v128.store 0 (+ $to $i) (v128.load 0 (+ $from $i))))
          (if (< $length $i) (for $rest $length $i 4 (i32.store 0 (+ $to $rest) 0)))
          (set $to (+ $to ${SLAB_BYTES}))
          (set $from (+ $from $stride)))`,
    },
    packB: {
      parameters: "$to $from $stride $width $length",
      body: `
        (for $d 0 (i32.and (+ $length 15) -16) ${size}
          (set $panel $to)
          (for $i 0 $width ${PANEL_BYTES}
            ${emitLines(SIDE, (j) => `(set $v${j} ${ZERO})`)}
            (if (< $d $length) ${
              emitLines(SIDE, (j) => `(set $v${j} (v128.load ${16 * j} (+ $from $i)))`)
            })
            ${emitLines(SIDE, (j) => `(v128.store ${16 * j} $panel $v${j})`)}
            (set $panel (+ $panel ${PANEL_STRIDE})))
          (set $to (+ $to ${PANEL_BYTES}))
          (set $from (+ $from $stride)))`,
    },
  };
}

/** Copies the sums to the result. */
export function createStoreRoutine(type: Numeric): Routine {
  const address = type === "f32" ? "(+ $sums $i $i)" : "(+ $sums $i)";
  const register = type === "f32"
    ? emitNarrow(`(v128.load 0 ${address})`, `(v128.load 16 ${address})`)
    : `(v128.load 0 ${address})`;
  const word = type === "f32"
    ? `(f32.store 0 (+ $to $i) (f32.demote_f64 (f64.load 0 ${address})))`
    : `(i32.store 0 (+ $to $i) (i32.load 0 ${address}))`;
  const body = `
    (for $row 0 $rows 1
      (for $i 0 (i32.and $width -16) 16 (v128.store 0 (+ $to $i) ${register}))
      (for $i $i $width 4 ${word})
      (set $to (+ $to $stride))
      (set $sums (+ $sums ${SUMS_STRIDE})))`;
  return { parameters: "$to $sums $stride $rows $width", body };
}

export function createMatmulKernel(type: Numeric): Routines {
  const size = getElementSize(type);
  const widening = type === "f32" ? 2 : 1;
  // Small routines, since an engine optimizes a function only for its next call.
  const panel = {
    parameters: "$a $b $sums $rows $length",
    body: `(for $row 0 $rows ${SIDE}
      (call tile (+ $a (* $row ${SLAB_BYTES})) $b (+ $sums (* $row ${SUMS_STRIDE})) $length))`,
  };
  const zero = {
    parameters: "$sums $rows $bytes",
    body: `(for $row $sums (+ $sums (* $rows ${SUMS_STRIDE})) ${SUMS_STRIDE}
      (for $i $row (+ $row $bytes) 16 (v128.store 0 $i ${ZERO})))`,
  };
  const body = `
    (set $packedA (+ $scratch (* $thread ${MATMUL_SCRATCH})))
    (set $packedB (+ $packedA ${PACKED_A}))
    (set $sums (+ $packedB ${PACKED_B}))
    (set $across (/ (+ $n $columns -1) $columns))
    (set $top (* (/ $task $across) $rows))
    (set $left (* (% $task $across) $columns))
    (set $rows (min $rows (- $m $top)))
    (set $width (* (min $columns (- $n $left)) ${size}))
    (set $aStride (* $k ${size}))
    (set $stride (* $n ${size}))
    (call zero $sums $rows (* $width ${widening}))
    (for $done 0 $aStride ${SLAB_BYTES}
      (set $length (min ${SLAB_BYTES} (- $aStride $done)))
      (call packA $packedA (+ $a (* $top $aStride) $done) $aStride $rows $length)
      (call packB $packedB (+ $b (* $done $n) (* $left ${size})) $stride $width $length)
      (for $i 0 $width ${PANEL_BYTES}
        (call panel $packedA (+ $packedB (* $i ${PANEL_STRIDE / PANEL_BYTES}))
          (+ $sums (* $i ${widening})) $rows $length)))
    (call store (+ $out (* $top $stride) (* $left ${size})) $sums $stride $rows $width)`;
  const parameters = "$task $thread $scratch $out $a $b $m $k $n $rows $columns";
  return {
    ...createPackRoutines(type),
    zero,
    panel,
    tile: createTileRoutine(type),
    store: createStoreRoutine(type),
    run: { parameters, body },
  };
}
