// The WebAssembly instructions that the kernels use, by their names in the specification.

/** Runs of instructions whose numbers follow on from a first. `_` passes over one. */
type Runs = [first: number, prefix: string, names: string][];

const COMPARISONS = "eq ne lt gt le ge";
const ARITHMETIC = "abs neg _ sqrt add sub mul div min max pmin pmax";

const PLAIN: Runs = [
  [0x0f, "", "return"],
  [0x1b, "", "select"],
  [0x28, "", "i32.load i64.load f32.load f64.load"],
  [0x36, "", "i32.store i64.store f32.store f64.store"],
  [0x45, "i32.", "eqz eq ne lt_s lt_u"],
  [0x6a, "i32.", "add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u"],
  [0x7c, "i64.", "add sub _ _ _ _ _ and or xor shl shr_s shr_u"],
  [0xa7, "i32.", "wrap_i64"],
  [0xad, "i64.", "extend_i32_u"],
  [0xb6, "f32.", "demote_f64"],
  [0xb7, "f64.", "convert_i32_s convert_i32_u _ _ promote_f32"],
];

const VECTOR: Runs = [
  [0x00, "v128.", "load"],
  [0x09, "v128.", "load32_splat load64_splat store"],
  [0x11, "", "i32x4.splat _ f32x4.splat f64x2.splat"],
  [0x1b, "", "i32x4.extract_lane _ _ _ f32x4.extract_lane _ f64x2.extract_lane f64x2.replace_lane"],
  [0x37, "i32x4.", "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u"],
  [0x41, "f32x4.", COMPARISONS],
  [0x47, "f64x2.", COMPARISONS],
  [0x4d, "v128.", "not and andnot or xor bitselect"],
  [0x5d, "", "v128.load64_zero f32x4.demote_f64x2_zero f64x2.promote_low_f32x4"],
  [0x67, "f32x4.", "ceil floor trunc nearest"],
  [0x74, "f64x2.", "ceil floor _ _ _ _ trunc"],
  [0x94, "f64x2.", "nearest"],
  [0xa0, "i32x4.", "abs neg _ all_true"],
  [0xae, "i32x4.", "add _ _ sub _ _ _ mul min_s min_u max_s max_u"],
  [0xc1, "i64x2.", "neg _ _ _ _ _ _ _ _ _ shl _ shr_u add"],
  [0xe0, "f32x4.", ARITHMETIC],
  [0xec, "f64x2.", ARITHMETIC],
  [0xfa, "f32x4.", "convert_i32x4_s"],
  [0xfe, "f64x2.", "convert_low_i32x4_s convert_low_i32x4_u"],
  [0x105, "", "f32x4.relaxed_madd _ f64x2.relaxed_madd"],
];

export const VECTOR_PREFIX = 0xfd;

/** LEB128, of a number that is not negative. */
export function encodeUnsigned(value: number): number[] {
  return value < 0x80 ? [value] : [value & 0x7f | 0x80, ...encodeUnsigned(value >>> 7)];
}

export function encodeSigned(value: bigint): number[] {
  const low = Number(value & 0x7fn);
  return value >= -64n && value < 64n ? [low] : [low | 0x80, ...encodeSigned(value >> 7n)];
}

function expandRuns(runs: Runs, lead: number[]): [string, number[]][] {
  return runs.flatMap(([first, prefix, names]) =>
    names.split(" ").map((name, index): [string, number[]] => [
      prefix + name,
      lead.length > 0 ? [...lead, ...encodeUnsigned(first + index)] : [first + index],
    ])
  );
}

export const OPCODES: ReadonlyMap<string, number[]> = new Map([
  ...expandRuns(PLAIN, []),
  ...expandRuns(VECTOR, [VECTOR_PREFIX]),
]);
