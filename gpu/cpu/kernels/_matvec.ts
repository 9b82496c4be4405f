// Matrix products with few rows or few columns, which stream the large matrix and pack nothing. As
// in the tiled product, at most 256 terms are added in the vectors' type, and those sums as doubles.
import { emitLines } from "../../builtins/_kernels.ts";
import { getElementSize, isFloat, type Numeric } from "../../driver/_elements.ts";
import type { Routines } from "../wasm/_assembler.ts";
import { emitUpperHalf, emitWiden, SHAPES, ZERO } from "./_lanes.ts";
import { addToSums, createStoreRoutine } from "./_matmul.ts";

const SLAB_TERMS = 256;
/** The rows of `a` in one task of a matrix-vector product. */
export const TASK_ROWS = 64;
/** The bytes of each row of `b` in one task of a vector-matrix product. */
export const TASK_ROW_BYTES = 8192;
/** One thread's sums: those of a slab, and then the doubles. */
export const VECTOR_MATRIX_SCRATCH = 3 * TASK_ROW_BYTES;

/** Adds the lanes of `value` to `$total`, which holds two doubles for floats. */
function addToTotal(type: Numeric, value: string): string {
  if (!isFloat(type)) return `(set $total (i32x4.add $total ${value}))`;
  const doubles = type === "f64"
    ? value
    : `${emitWiden(type, value)} ${emitWiden(type, emitUpperHalf(value))}`;
  return `(set $total (+. $total ${doubles}))`;
}

/** Stores the sum of the lanes of `$total` at `$to`. */
function storeTotal(type: Numeric): string {
  if (!isFloat(type)) {
    return `(i32.store 0 $to (+ ${emitLines(4, (lane) => `(i32x4.extract_lane ${lane} $total)`)}))`;
  }
  const sum = `(f64x2.extract_lane 0 (+. $total ${emitUpperHalf("$total")}))`;
  return `(${type}.store 0 $to ${type === "f32" ? `(f32.demote_f64 ${sum})` : sum})`;
}

/** `$columns` holds `b` transposed, so that each result is a dot product of contiguous elements. */
export function createMatrixVectorKernel(type: Numeric): Routines {
  const size = getElementSize(type);
  const shape = SHAPES[type];
  const load = (base: string, offset: number): string => `(v128.load ${offset} (+ ${base} $i))`;
  const accumulate = (j: number): string =>
    `(set $sum${j} (${shape}.madd ${load("$x", 16 * j)} ${load("$y", 16 * j)} $sum${j}))`;
  const slabBytes = SLAB_TERMS * size;
  const dot = {
    parameters: "$to $x $y $bytes",
    body: `
      (set $total ${ZERO})
      (set $unrolledBytes (i32.and $bytes -64))
      (for $start 0 $unrolledBytes ${slabBytes}
        (set $end (min (+ $start ${slabBytes}) $unrolledBytes))
        ${emitLines(4, (j) => `(set $sum${j} ${ZERO})`)}
        (for $i $start $end 64 ${emitLines(4, accumulate)})
        (set $sum0 (${shape}.add $sum0 $sum1 $sum2 $sum3))
        ${addToTotal(type, "$sum0")})
      (for $i $unrolledBytes $bytes 16
        (set $mask (i32x4.lt_u (i32x4 0 4 8 12) (i32x4.splat (- $bytes $i))))
        (set $sum0 (v128.and $mask (${shape}.mul ${load("$x", 0)} ${load("$y", 0)})))
        ${addToTotal(type, "$sum0")})
      ${storeTotal(type)}`,
  };
  const body = `
    (set $rowBytes (* $k ${size}))
    (set $top (* $task ${TASK_ROWS}))
    (set $bottom (min (+ $top ${TASK_ROWS}) $m))
    (for $row $top $bottom 1
      (for $column 0 $n 1
        (call dot (+ $out (* (+ (* $row $n) $column) ${size}))
          (+ $a (* $row $rowBytes)) (+ $columns (* $column $rowBytes)) $rowBytes)))`;
  return { dot, run: { parameters: "$task $thread $columns $out $a $b $m $k $n", body } };
}

/** A task adds multiples of the rows of `b`, over one range of columns, for one row of `a`. */
export function createVectorMatrixKernel(type: Numeric): Routines {
  const size = getElementSize(type);
  const widening = type === "f32" ? 2 : 1;
  const addRows = (rowCount: number): Routines[string] => ({
    parameters: "$slab $a $b $stride $width",
    body: `
      ${
        emitLines(rowCount, (d) => `
      (set $factor${d} (v128.load${8 * size}_splat ${d * size} $a))
      (set $row${d} (+ $b (* $stride ${d})))`)
      }
      (for $i 0 $width 16
        (set $sum (v128.load 0 (+ $slab $i)))
        ${
          emitLines(
            rowCount,
            (d) =>
              `(set $sum (${SHAPES[type]}.madd $factor${d} (v128.load 0 (+ $row${d} $i)) $sum))`,
          )
        }
        (v128.store 0 (+ $slab $i) $sum))`,
  });
  const flush = {
    parameters: "$slab $doubles $width",
    body: `(for $i 0 $width 16
      (set $sums (+ $doubles (* $i ${widening})))
      (set $sum (v128.load 0 (+ $slab $i)))
      ${addToSums(type, 0, "$sum")}
      (v128.store 0 (+ $slab $i) ${ZERO}))`,
  };
  const rowArguments = `$slab (+ $a (* (+ (* $row $k) $d) ${size})) (+ $b (* $d $stride) $left)
    $stride $width`;
  const body = `
    (set $slab (+ $scratch (* $thread ${VECTOR_MATRIX_SCRATCH})))
    (set $doubles (+ $slab ${TASK_ROW_BYTES}))
    (set $stride (* $n ${size}))
    (set $row (% $task $m))
    (set $left (* (/ $task $m) ${TASK_ROW_BYTES}))
    (set $width (min ${TASK_ROW_BYTES} (- $stride $left)))
    (for $i 0 ${VECTOR_MATRIX_SCRATCH} 16 (v128.store 0 (+ $slab $i) ${ZERO}))
    (for $start 0 $k ${SLAB_TERMS}
      (set $end (min (+ $start ${SLAB_TERMS}) $k))
      (set $unrolledEnd (i32.and $end -4))
      (for $d $start $unrolledEnd 4 (call addFourRows ${rowArguments}))
      (for $d $unrolledEnd $end 1 (call addRow ${rowArguments}))
      (call flush $slab $doubles $width))
    (call store (+ $out (* $row $stride) $left) $doubles $stride 1 $width)`;
  return {
    addRow: addRows(1),
    addFourRows: addRows(4),
    flush,
    store: createStoreRoutine(type),
    run: { parameters: "$task $thread $scratch $out $a $b $m $k $n", body },
  };
}
