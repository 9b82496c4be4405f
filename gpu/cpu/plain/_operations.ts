// The built-in operations as plain loops, for where WebAssembly is blocked or its memory is full.
import type { Operations, Reduction } from "../../driver/_interface.ts";
import { isFloat } from "../../driver/_elements.ts";
import type { Formula } from "../../driver/_formula.ts";
import type { MatmulShape } from "../../matmul_shape.ts";
import type { ElementArray } from "../../arrays.ts";
import { createView } from "../_memory.ts";
import { compileFormula } from "./_formula.ts";

/** Sums are made block by block, which keeps floats accurate and integers exact. */
const BLOCK = 4096;

function reduceBlock(kind: Reduction, floats: boolean, x: ElementArray, y: ElementArray): number {
  let result = kind === "min" || kind === "max" ? x[0]! : 0;
  if (kind === "min") {
    for (let i = 1; i < x.length; i++) if (x[i]! < result) result = x[i]!;
  } else if (kind === "max") {
    for (let i = 1; i < x.length; i++) if (x[i]! > result) result = x[i]!;
  } else if (kind === "sum") {
    for (let i = 0; i < x.length; i++) result += x[i]!;
  } else if (floats) {
    for (let i = 0; i < x.length; i++) result += x[i]! * y[i]!;
  } else {
    for (let i = 0; i < x.length; i++) result += Math.imul(x[i]!, y[i]!);
  }
  return floats || kind === "min" || kind === "max" ? result : result | 0;
}

function scan(floats: boolean, out: ElementArray, x: ElementArray): void {
  for (let start = 0, before = 0; start < x.length; start += BLOCK) {
    const end = Math.min(start + BLOCK, x.length);
    let total = 0;
    for (let i = start; i < end; i++) out[i] = before + (total += x[i]!);
    before = floats ? before + total : (before + total) | 0;
  }
}

/** Row by row, so that `b` is read in order. A row's sums have 64 bits until it is done. */
function multiply(
  floats: boolean,
  [out, a, b]: [ElementArray, ElementArray, ElementArray],
  { m, k, n }: MatmulShape,
): void {
  const sums = new Float64Array(n);
  for (let row = 0; row < m; row++) {
    sums.fill(0);
    let d = 0;
    for (; floats && d + 4 <= k; d += 4) {
      const index = row * k + d;
      const a0 = a[index]!;
      const a1 = a[index + 1]!;
      const a2 = a[index + 2]!;
      const a3 = a[index + 3]!;
      for (let j = 0, i = d * n; j < n; j++, i++) {
        sums[j]! += a0 * b[i]! + a1 * b[i + n]! + a2 * b[i + 2 * n]! + a3 * b[i + 3 * n]!;
      }
    }
    for (; d < k; d++) {
      const factor = a[row * k + d]!;
      for (let j = 0, i = d * n; j < n; j++, i++) {
        sums[j] = floats ? sums[j]! + factor * b[i]! : (sums[j]! + Math.imul(factor, b[i]!)) | 0;
      }
    }
    out.set(sums, row * n);
  }
}

export function createPlainFormula(formula: Formula): Awaited<ReturnType<Operations["evaluate"]>> {
  const loop = compileFormula(formula);
  return (out, _, vectors, numbers) =>
    loop(createView(formula.type, out), vectors.map((x) => createView(formula.type, x)), numbers);
}

export const PLAIN_OPERATIONS: Operations = {
  evaluate: (formula) => Promise.resolve(createPlainFormula(formula)),
  reduce: (kind, type) =>
    Promise.resolve((inputs, length) => {
      const x = createView(type, inputs[0]!);
      const y = createView(type, inputs.at(-1)!);
      const partials = new Float64Array(Math.ceil(length / BLOCK)).map((_, block) => {
        const start = block * BLOCK;
        const end = start + BLOCK;
        return reduceBlock(kind, isFloat(type), x.subarray(start, end), y.subarray(start, end));
      });
      return Promise.resolve(partials);
    }),
  scan: (type) =>
    Promise.resolve((out, x) => scan(isFloat(type), createView(type, out), createView(type, x))),
  sort: (type) =>
    Promise.resolve((out, x) => {
      const sorted = createView(type, out);
      sorted.set(createView(type, x));
      sorted.sort();
    }),
  matmul: (type) =>
    Promise.resolve((out, a, b, shape) =>
      multiply(
        isFloat(type),
        [createView(type, out), createView(type, a), createView(type, b)],
        shape,
      )
    ),
};
