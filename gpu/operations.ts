import { type OptionNames, validateInteger, validateOptions } from "../_internal/validation.ts";
import type { Reduction } from "./driver/_interface.ts";
import { ARRAYS } from "./driver/_elements.ts";
import { selectMatmulVariant } from "./driver/_matmul_variant.ts";
import { Operands } from "./driver/_operands.ts";
import type { MatmulShape } from "./matmul_shape.ts";
import type { Vector } from "./kernel.ts";
import type { NumberArray } from "./arrays.ts";

const SHAPE_OPTIONS: OptionNames<MatmulShape> = { m: true, k: true, n: true };

async function reduce(kind: Reduction, named: [string, unknown][]): Promise<number | undefined> {
  const operands = new Operands(`compute ${kind}`, named);
  const { session, type, memories } = operands;
  const length = operands.getCommonLength();
  if (length === 0) return undefined;
  const partials = await session.wait(session.run(
    `${kind} ${type}`,
    (operations) => operations.reduce(kind, type),
    (reduce) => reduce(memories, length),
  ));
  let result = partials[0]!;
  for (const value of partials.subarray(1)) {
    result = kind === "min" || kind === "max" ? Math[kind](result, value) : result + value;
  }
  return new ARRAYS[type]([result])[0];
}

/**
 * The sum of the elements, or 0 of none. Floats are added in a tree; integers wrap at 32 bits.
 *
 * @param x The vector to reduce.
 */
export async function sum(x: Vector<NumberArray>): Promise<number> {
  return await reduce("sum", [["x", x]]) ?? 0;
}

/**
 * The smallest element, or `undefined` of none. With a NaN among them it is unspecified.
 *
 * @param x The vector to reduce.
 */
export function min(x: Vector<NumberArray>): Promise<number | undefined> {
  return reduce("min", [["x", x]]);
}

/**
 * The greatest element, or `undefined` of none. With a NaN among them it is unspecified.
 *
 * @param x The vector to reduce.
 */
export function max(x: Vector<NumberArray>): Promise<number | undefined> {
  return reduce("max", [["x", x]]);
}

/**
 * The sum of the products of two vectors of one length.
 *
 * @param x The first factor of each product.
 * @param y The second, on the same device.
 */
export async function dot<T extends NumberArray>(x: Vector<T>, y: Vector<T>): Promise<number> {
  return await reduce("dot", [["x", x], ["y", y]]) ?? 0;
}

async function runUnaryOperation<T extends NumberArray>(
  kind: "scan" | "sort",
  x: Vector<T>,
): Promise<Vector<T>> {
  const operands = new Operands(kind, [["x", x]]);
  const { session, type, memories } = operands;
  return await operands.produce<T>(x.length, (out) =>
    session.run(
      `${kind} ${type}`,
      (operations) => operations[kind](type),
      (operation) => operation(out.memory, memories[0]!, x.length),
    ));
}

/**
 * A new vector of inclusive prefix sums: element `i` is the sum of elements 0 to `i`.
 *
 * @param x The input, which is not modified.
 * @returns A vector that the caller closes.
 */
export function scan<T extends NumberArray>(x: Vector<T>): Promise<Vector<T>> {
  return runUnaryOperation("scan", x);
}

/**
 * A new vector in ascending order, with -0 before 0 and NaN last.
 *
 * @param x The input, which is not modified.
 * @returns A vector that the caller closes.
 */
export function sort<T extends NumberArray>(x: Vector<T>): Promise<Vector<T>> {
  return runUnaryOperation("sort", x);
}

/**
 * A new `m` by `n` matrix: the product of `a`, `m` by `k`, and `b`, `k` by `n`, all row-major.
 *
 * @param a The left matrix, of `m * k` elements.
 * @param b The right matrix, of `k * n` elements.
 * @param shape The three dimensions.
 * @returns A vector that the caller closes.
 */
export async function matmul<T extends NumberArray>(
  a: Vector<T>,
  b: Vector<T>,
  shape: MatmulShape,
): Promise<Vector<T>> {
  const action = "multiply the matrices";
  const operands = new Operands(action, [["a", a], ["b", b]]);
  const { session, type, memories } = operands;
  validateOptions(action, shape, SHAPE_OPTIONS);
  const m = validateInteger(action, "m", shape?.m);
  const k = validateInteger(action, "k", shape.k);
  const n = validateInteger(action, "n", shape.n);
  for (const [name, { length }, rows, columns] of [["a", a, m, k], ["b", b, k, n]] as const) {
    if (length === rows * columns) continue;
    throw new RangeError(
      `Cannot ${action}: ${name} has ${length} elements, and ${rows} by ${columns} is ` +
        `${rows * columns}`,
    );
  }
  const variant = selectMatmulVariant({ m, k, n });
  return await operands.produce<T>(m * n, (out) =>
    k === 0 ? out.clear() : session.run(
      `matmul ${type} ${variant}`,
      (operations) => operations.matmul(type, variant),
      (multiply) => multiply(out.memory, memories[0]!, memories[1]!, { m, k, n }),
    ));
}
