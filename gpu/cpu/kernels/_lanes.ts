// How each type of number sits in a vector register.
import type { Numeric } from "../../driver/_elements.ts";

export const SHAPES = { f32: "f32x4", f64: "f64x2", i32: "i32x4", u32: "i32x4" } as const;

/** The suffix of an integer instruction that depends on the sign. */
export const SIGNS: Record<Numeric, string> = { f32: "", f64: "", i32: "_s", u32: "_u" };

export const ZERO = "(i32x4 0)";

/** The upper half of a register, in both halves. */
export function emitUpperHalf(value: string): string {
  return `(words 2 3 2 3 ${value} ${value})`;
}

/** The lower two lanes of a type of four bytes, as doubles. */
export function emitWiden(type: Numeric, value: string): string {
  const convert = type === "f32" ? "promote_low_f32x4" : `convert_low_i32x4${SIGNS[type]}`;
  return `(f64x2.${convert} ${value})`;
}

/** Two floats from memory, as doubles. */
export function emitWideningLoad(offset: number, address: string): string {
  return emitWiden("f32", `(v128.load64_zero ${offset} ${address})`);
}

/** Four doubles as floats. */
export function emitNarrow(low: string, high: string): string {
  return `(words 0 1 4 5 (f32x4.demote_f64x2_zero ${low}) (f32x4.demote_f64x2_zero ${high}))`;
}
