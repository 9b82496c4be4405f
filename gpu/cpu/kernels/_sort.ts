// The steps of a stable radix sort, whose digits are bytes.
import { emitLines } from "../../builtins/_kernels.ts";
import { getElementSize, type Numeric } from "../../driver/_elements.ts";
import type { Routines } from "../wasm/_assembler.ts";

export const DIGITS = 256;
/** A row has a count or an address for each digit, and a thread has a row for each byte of a key. */
export const ROW_BYTES = 4 * DIGITS;
export const THREAD_BYTES = 8 * ROW_BYTES;

/**
 * An unsigned key, in the order of the value whose bits are `$raw`. The subtraction takes the NaNs
 * that have a sign, which would be first, round to the end.
 */
const KEYS: Record<Numeric, string> = {
  u32: "$raw",
  i32: `(i32.xor $raw ${2 ** 31})`,
  f32: `(- (i32.xor $raw (i32.or (i32.shr_s $raw 31) ${2 ** 31})) ${2 ** 23 - 1})`,
  f64: `(i64.sub (i64.xor $raw (i64.or (i64.shr_s $raw (i64 63)) (i64 ${2n ** 63n})))
    (i64 ${2 ** 52 - 1}))`,
};

function getWordType(type: Numeric): string {
  return type === "f64" ? "i64" : "i32";
}

/** The address in `row` for the digit of `$key` at a shift. */
function emitEntryAddress(type: Numeric, row: string, shift: string): string {
  const shifted = type === "f64"
    ? `(i32.wrap_i64 (i64.shr_u $key (i64.extend_i32_u ${shift})))`
    : `(i32.shr_u $key ${shift})`;
  return `(+ ${row} (* (i32.and ${shifted} ${DIGITS - 1}) 4))`;
}

function eachKey(type: Numeric, statements: string): string {
  return `(for $at $from $end ${getElementSize(type)}
    (set $raw (${getWordType(type)}.load 0 $at))
    (set $key ${KEYS[type]})
    ${statements})`;
}

function emitCount(type: Numeric, row: string, shift: string): string {
  return `(set $entry ${
    emitEntryAddress(type, row, shift)
  }) (i32.store 0 $entry (+ (i32.load 0 $entry) 1))`;
}

function move(type: Numeric): string {
  return `(set $entry ${emitEntryAddress(type, "$row", "$shift")})
    (set $to (i32.load 0 $entry))
    (i32.store 0 $entry (+ $to ${getElementSize(type)}))
    (${getWordType(type)}.store 0 $to $raw)`;
}

/** A task is a run of keys, and has a row of the table. It goes in pieces, to be optimized soon. */
function createRunKernel(type: Numeric, statements: string): Routines {
  const body = `
    (set $start (min (* $task $span) $bytes))
    (set $end (+ $keys $start (min $span (- $bytes $start))))
    (for $from (+ $keys $start) $end 65536
      (call piece $from (min (+ $from 65536) $end) (+ $table (* $task ${ROW_BYTES})) $shift))`;
  return {
    piece: { parameters: "$from $end $row $shift", body: eachKey(type, statements) },
    run: { parameters: "$task $thread $bytes $span $keys $table $shift", body },
  };
}

/** Counts a run's digits in its row. */
export function createCountKernel(type: Numeric): Routines {
  return createRunKernel(type, emitCount(type, "$row", "$shift"));
}

/** Moves a run's keys to the addresses in its row. */
export function createScatterKernel(type: Numeric): Routines {
  return createRunKernel(type, move(type));
}

/** A task sorts one bucket by its lowest `$digits`, to and fro between `$out` and `$spare`. */
export function createFinishKernel(type: Numeric): Routines {
  const size = getElementSize(type);
  const body = `
    (set $offset (i32.load 0 (+ $buckets (* $task 8))))
    (set $bytes (i32.load 4 (+ $buckets (* $task 8))))
    (set $from (+ $keys $offset))
    (set $out (+ $out $offset))
    (set $rows (+ $table (* $thread ${THREAD_BYTES})))
    (for $i 0 ${size * ROW_BYTES} 4 (i32.store 0 (+ $rows $i) 0))
    (if $digits (call count $from (+ $from $bytes) $rows $digits))
    (for $digit 0 $digits 1
      (set $row (+ $rows (* $digit ${ROW_BYTES})))
      (set $to (select (+ $spare $offset) $out (i32.eq $from $out)))
      (set $place $to)
      (set $varies 1)
      (for $entry $row (+ $row ${ROW_BYTES}) 4
        (set $length (* (i32.load 0 $entry) ${size}))
        (if (i32.eq $length $bytes) (set $varies 0))
        (i32.store 0 $entry $place)
        (set $place (+ $place $length)))
      (if $varies
        (call scatter $from (+ $from $bytes) $row (* $digit 8))
        (set $from $to)))
    (if (i32.ne $from $out)
      (for $i 0 (i32.and $bytes -16) 16 (v128.store 0 (+ $out $i) (v128.load 0 (+ $from $i))))
      (for $i $i $bytes 4 (i32.store 0 (+ $out $i) (i32.load 0 (+ $from $i)))))`;
  // The higher digits are all alike, and adding to one counter repeatedly is slow.
  const histogram = emitLines(
    size,
    (index) =>
      `(if (< ${index} $digits) ${
        emitCount(type, `(+ $rows ${index * ROW_BYTES})`, `${8 * index}`)
      })`,
  );
  return {
    count: { parameters: "$from $end $rows $digits", body: eachKey(type, histogram) },
    scatter: { parameters: "$from $end $row $shift", body: eachKey(type, move(type)) },
    run: { parameters: "$task $thread $buckets $table $keys $out $spare $digits", body },
  };
}
