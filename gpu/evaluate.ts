import { formatValue } from "../_internal/format_value.ts";
import { findRangeError, type Numeric } from "./driver/_elements.ts";
import { parseExpression } from "./builtins/_expression.ts";
import type { Formula } from "./driver/_formula.ts";
import { Operands } from "./driver/_operands.ts";
import type { Vector } from "./kernel.ts";
import type { NumberArray } from "./arrays.ts";

const MAX_CACHED = 256;
/** With the length, they fill the 256 bytes that a launch on WebGPU has for numbers. */
const MAX_NUMBERS = 63;

const formulas = new Map<string, Formula>();

function getFormula(text: string, type: Numeric, vectors: string[], numbers: string[]): Formula {
  const key = JSON.stringify([text, type, vectors, numbers]);
  let formula = formulas.get(key);
  if (!formula) {
    formula = parseExpression(text, type, vectors, numbers);
    if (formulas.size >= MAX_CACHED) formulas.delete(formulas.keys().next().value!);
    formulas.set(key, formula);
  }
  return formula;
}

/**
 * A new vector whose elements are the expression's values, computed by one fused kernel. The
 * operands name numbers, and at least one vector; all vectors have one type and length. Numbers are
 * passed to the kernel, so changing one compiles nothing.
 *
 * ```ts
 * import { evaluate, openDevice } from "@plinth/std/gpu";
 * import assert from "node:assert/strict";
 *
 * await using device = await openDevice({ backend: "cpu" });
 * using x = device.vector(Int32Array.of(5, -7, 9));
 * using y = await evaluate("x < 0 ? index : x * scale", { x, scale: 10 });
 * assert.deepEqual(await y.read(), Int32Array.of(50, 1, 90));
 * ```
 *
 * @param expression A formula such as `"a * x + y"`.
 * @param operands The value of each name in `expression`.
 * @returns A vector that the caller closes.
 */
export async function evaluate<T extends NumberArray>(
  expression: string,
  operands: Readonly<Record<string, Vector<T> | number>>,
): Promise<Vector<T>> {
  const action = "evaluate the expression";
  if (typeof expression !== "string") {
    throw new TypeError(`Cannot ${action}: it must be a string, not ${formatValue(expression)}`);
  }
  const vectors: [string, unknown][] = [];
  const numbers: [string, number][] = [];
  for (const [name, value] of Object.entries(operands ?? {})) {
    if (name === "index") {
      throw new TypeError(`Cannot ${action}: index is the element's position; rename the operand`);
    }
    if (typeof value === "number") numbers.push([name, value]);
    else vectors.push([name, value]);
  }
  if (vectors.length === 0) {
    throw new TypeError(`Cannot ${action}: no operand is a vector; one must determine the length`);
  }
  const checked = new Operands(action, vectors);
  const { session, type, memories } = checked;
  const length = checked.getCommonLength();
  const getNames = (named: [string, unknown][]): string[] => named.map(([name]) => name);
  const formula = getFormula(expression, type, getNames(vectors), getNames(numbers));
  // The result counts as one vector.
  const maxVectors = session.info.limits.maxVectors - 1;
  if (formula.vectors.length > maxVectors || formula.numbers.length > MAX_NUMBERS) {
    throw new RangeError(
      `Cannot ${action}: it names ${formula.vectors.length} vectors and ` +
        `${formula.numbers.length} numbers, and the limits are ${maxVectors} and ${MAX_NUMBERS}; ` +
        `split it`,
    );
  }
  const values = formula.numbers.map((index) => {
    const [name, value] = numbers[index]!;
    const reason = findRangeError(value, type);
    if (reason) throw new RangeError(`Cannot ${action} with ${name}: ${reason}`);
    return value;
  });
  return await checked.produce<T>(length, (out) =>
    session.run(
      formula.key,
      (operations) => operations.evaluate(formula),
      (kernel) =>
        kernel(out.memory, length, formula.vectors.map((index) => memories[index]!), values),
    ));
}
