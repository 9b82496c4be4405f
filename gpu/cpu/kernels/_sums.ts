// Reductions and prefix sums. Each block has one double in a table: its result, or the sum before
// it. Floats are added as doubles.
import { emitLines } from "../../builtins/_kernels.ts";
import { getElementSize, isFloat, type Numeric } from "../../driver/_elements.ts";
import type { Reduction } from "../../driver/_interface.ts";
import type { Routines } from "../wasm/_assembler.ts";
import { emitNarrow, emitUpperHalf, emitWideningLoad, SHAPES, SIGNS, ZERO } from "./_lanes.ts";

/** In elements. */
export const BLOCK = 4096;
export const BLOCKS_PER_TASK = 16;

/** Runs `body` for each block of a task, from `$start` to `$end`, with its double at `$entry`. */
function createBlockKernel(type: Numeric, body: string): Routines {
  const bytes = BLOCK * getElementSize(type);
  return {
    run: {
      parameters: "$task $thread $bytes $table $x $y",
      body: `
        (set $first (* $task ${bytes * BLOCKS_PER_TASK}))
        (set $last (min (+ $first ${bytes * BLOCKS_PER_TASK}) $bytes))
        (for $start $first $last ${bytes}
          (set $end (min (+ $start ${bytes}) $bytes))
          (set $entry (+ $table (* (/ $start ${bytes}) 8)))
          ${body})`,
    },
  };
}

/** The first lane, as a double. */
function emitFirstLane(type: Numeric, value: string): string {
  if (type === "f64") return `(f64x2.extract_lane 0 ${value})`;
  if (type === "f32") return `(f64.promote_f32 (f32x4.extract_lane 0 ${value}))`;
  return `(f64.convert_i32${SIGNS[type]} (i32x4.extract_lane 0 ${value}))`;
}

/** `$y` is the second vector of `dot`. Four running results hide the latency of each step. */
export function createReduceKernel(kind: Reduction, type: Numeric): Routines {
  const isSum = kind === "sum" || kind === "dot";
  const widens = isSum && type === "f32";
  const accumulatorType = widens ? "f64" : type;
  const shape = SHAPES[accumulatorType];
  const step = widens ? 8 : 16;
  const name = isSum ? "add" : isFloat(type) ? `p${kind}` : kind + SIGNS[type];
  const join = (a: string, b: string): string => `(${shape}.${name} ${a} ${b})`;
  const load = (vector: string, index: number): string =>
    widens
      ? emitWideningLoad(index * step, `(+ ${vector} $i)`)
      : `(v128.load ${index * step} (+ ${vector} $i))`;
  const term = (index: number): string =>
    kind === "dot" ? `(${shape}.mul ${load("$x", index)} ${load("$y", index)})` : load("$x", index);
  return createBlockKernel(
    type,
    `${emitLines(4, (index) => `(set $r${index} ${isSum ? ZERO : "(v128.load 0 (+ $x $start))"})`)}
    (for $i $start $end ${4 * step} ${
      emitLines(4, (index) => `(set $r${index} ${join(`$r${index}`, term(index))})`)
    })
    (set $r ${join(join("$r0", "$r1"), join("$r2", "$r3"))})
    (set $r ${join("$r", emitUpperHalf("$r"))})
    ${accumulatorType === "f64" ? "" : `(set $r ${join("$r", "(words 1 1 1 1 $r $r)")})`}
    (f64.store 0 $entry ${emitFirstLane(accumulatorType, "$r")})`,
  );
}

/**
 * With `stores`, it writes to `$y` the prefix sums of each block, after the block's entry, and makes
 * the last of them the next entry. Without, it makes the entry the block's total, by the very same
 * additions, so that blocks join up exactly.
 */
export function createScanKernel(type: Numeric, stores: boolean): Routines {
  const floats = isFloat(type);
  const add = floats ? "f64x2.add" : "i32x4.add";
  // A register is scanned by adding it to itself, shifted.
  const scanned = (name: string, value: string): string => `
    (set $v ${value})
    ${floats ? "" : `(set $v (${add} $v (words 3 4 5 6 ${ZERO} $v)))`}
    (set $v (${add} $v (words 0 1 4 5 ${ZERO} $v)))
    (set ${name} (${add} $before (${add} $carried $v)))
    (set $carried (${add} $carried ${floats ? emitUpperHalf("$v") : "(words 3 3 3 3 $v $v)"}))`;
  const step = type === "f32"
    ? scanned("$low", emitWideningLoad(0, "(+ $x $i)")) +
      scanned("$high", emitWideningLoad(8, "(+ $x $i)"))
    : scanned("$sums", "(v128.load 0 (+ $x $i))");
  const sums = type === "f32" ? emitNarrow("$low", "$high") : "$sums";
  // Adding 1.5 * 2 ** 52 leaves an integer's 32 bits in the low word.
  const before = "(v128.load64_splat 0 $entry)";
  const fullBlock = `(words 0 0 0 0 (+. ${before} 6755399441055744.0) ${ZERO})`;
  return createBlockKernel(
    type,
    `(set $before ${floats ? before : fullBlock})
    (set $carried ${ZERO})
    (for $i $start $end 16 ${step} ${stores ? `(v128.store 0 (+ $y $i) ${sums})` : ""})
    (f64.store ${stores ? 8 : 0} $entry
      ${emitFirstLane(floats ? "f64" : "i32", stores ? `(${add} $before $carried)` : "$carried")})`,
  );
}
