// The built-in kernels that WebGPU and OpenCL share. They are written in a subset of WGSL, with every
// type explicit, which `opencl/_source.ts` translates to OpenCL C. `f32x4` and the like are vectors
// of four. Every buffer is padded to a whole number of them, with arbitrary contents.
import type { Reduction } from "../driver/_interface.ts";
import type { Numeric } from "../driver/_elements.ts";
import type { Formula } from "../driver/_formula.ts";

/** A kernel of one dimension. Its body sees `item`, and the `group` and `lane` that make it up. */
export interface BuiltIn {
  /** The type of the buffer `out`, its first parameter. */
  out: string;
  /** The buffers that it only reads, and their types. */
  inputs: Record<string, string>;
  numbers: Record<string, Numeric>;
  /** Arrays that a workgroup shares. */
  shared?: Record<string, { type: string; length: number }>;
  /** Source for the outside of the kernel. */
  prelude?: string;
  body: string;
  /** Work items in a workgroup. */
  local: number;
}

/** A kernel in which each work item computes `span` elements. */
export interface ElementKernel extends BuiltIn {
  span: number;
}

/** The work items in a workgroup, if the device allows that many. */
export const LANES = 256;

export const COMPONENTS = ["x", "y", "z", "w"] as const;

export function getSharedBytes({ shared = {} }: BuiltIn): number {
  let bytes = 0;
  for (const { type, length } of Object.values(shared)) {
    bytes += length * (type.includes("64") ? 8 : 4) * (type.endsWith("x4") ? 4 : 1);
  }
  return bytes;
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

/** One line of source for each of `count` values. */
export function emitLines(count: number, line: (i: number) => string): string {
  return range(count).map(line).join("\n");
}

/** Wrapping arithmetic has the same bits for both integer types, and only `u32` defines it in C. */
export function getWrappingType(type: Numeric): Numeric {
  return type === "i32" ? "u32" : type;
}

/** `least` and `most` are the `min` and `max` that suit the type of `out`. */
export function emitCombine(kind: Reduction, a: string, b: string): string {
  return kind === "min" || kind === "max"
    ? `${kind === "min" ? "least" : "most"}(${a}, ${b})`
    : `(${a} + ${b})`;
}

/** Combines in pairs, so that rounding errors grow with the logarithm of the count. */
export function emitTreeReduction(kind: Reduction, terms: string[]): string {
  if (terms.length === 1) return terms[0]!;
  const half = terms.length >> 1;
  return emitCombine(
    kind,
    emitTreeReduction(kind, terms.slice(0, half)),
    emitTreeReduction(kind, terms.slice(half)),
  );
}

export function getFormulaParameters(
  { type, vectors, numbers }: Formula,
  bufferType: string = type,
): Pick<BuiltIn, "out" | "inputs" | "numbers"> {
  return {
    out: bufferType,
    inputs: Object.fromEntries(vectors.map((_, index) => [`x${index}`, bufferType])),
    numbers: { n: "u32", ...Object.fromEntries(numbers.map((_, index) => [`s${index}`, type])) },
  };
}

/** Writes `n` zero words. A single lane is a CPU thread, and takes a long run. */
export function createClearKernel(lanes: number): ElementKernel {
  const span = lanes === 1 ? 65536 : 16;
  const body = `
    let start: u32 = group * ${span * lanes}u;
    let end: u32 = min(start + ${span * lanes}u, n);
    for (var i: u32 = start + lane; i < end; i += ${lanes}u) { out[i] = 0u; }`;
  return { out: "u32", inputs: {}, numbers: { n: "u32" }, body, local: lanes, span };
}
