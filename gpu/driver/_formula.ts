// An element-wise formula, as a driver receives it.
import type { Numeric } from "./_elements.ts";

/** Each function's number of arguments. */
const ANY_TYPE = { abs: 1, sign: 1, min: 2, max: 2, clamp: 3 } as const;
// deno-fmt-ignore
export const FLOATS_ONLY = {
  sqrt: 1, pow: 2, exp: 1, log: 1, log2: 1, log10: 1, floor: 1, ceil: 1, round: 1, trunc: 1,
  sin: 1, cos: 1, tan: 1, asin: 1, acos: 1, atan: 1, atan2: 2, sinh: 1, cosh: 1, tanh: 1,
} as const;
export const FUNCTIONS = { ...ANY_TYPE, ...FLOATS_ONLY };

/** From the loosest. */
export const BINARY = [
  ["||"],
  ["&&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
] as const;

export type FunctionName = keyof typeof FUNCTIONS;
export type Operator = FunctionName | typeof BINARY[number][number] | "negate" | "!" | "?:";

/** One value. `args` are earlier steps; `index` is an index into the formula's vectors or numbers. */
export type Step =
  | { op: "literal"; value: number }
  | { op: "vector" | "number"; index: number }
  | { op: "index" }
  | { op: Operator; args: number[] };

export interface Formula {
  readonly type: Numeric;
  /** The last is the result. */
  readonly steps: readonly Step[];
  /** The indexes, among the operands, of those that it uses. */
  readonly vectors: readonly number[];
  readonly numbers: readonly number[];
  /** Equal for formulas that differ only in names and spaces. */
  readonly key: string;
}
