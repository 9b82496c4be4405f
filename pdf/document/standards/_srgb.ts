// An ICC profile of sRGB (version 2.1), computed from the numbers of IEC 61966-2-1.
import { concatBytes } from "../../../_internal/bytes.ts";
import { fromLatin1 } from "../../../_internal/runtime/encoding.ts";

type Vector3 = readonly [number, number, number];
/** In column-major order. */
type Matrix3 = readonly [Vector3, Vector3, Vector3];

const HEADER_BYTES = 128;
const CURVE_POINTS = 256;
/** The white point of the ICC profile connection space. */
const D50: Vector3 = [0.9642, 1, 0.8249];
/** The Bradford chromatic adaptation matrix, from XYZ to cone responses. */
const BRADFORD: Matrix3 = [
  [0.8951, -0.7502, 0.0389],
  [0.2664, 1.7135, -0.0685],
  [-0.1614, 0.0367, 1.0296],
];

const fromChromaticity = (x: number, y: number): Vector3 => [x / y, 1, (1 - x - y) / y];
const D65 = fromChromaticity(0.3127, 0.329);
const PRIMARIES: Matrix3 = [
  fromChromaticity(0.64, 0.33),
  fromChromaticity(0.3, 0.6),
  fromChromaticity(0.15, 0.06),
];

function createVector(getComponent: (i: 0 | 1 | 2) => number): Vector3 {
  return [getComponent(0), getComponent(1), getComponent(2)];
}

function multiply([a, b, c]: Matrix3, [x, y, z]: Vector3): Vector3 {
  return createVector((i) => a[i] * x + b[i] * y + c[i] * z);
}

function determinant([a, b, c]: readonly Vector3[]): number {
  return [0, 1, 2].reduce((sum, i) => {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    return sum + a![i]! * (b![j]! * c![k]! - b![k]! * c![j]!);
  }, 0);
}

/** Solves `matrix` × x = `result` by Cramer's rule. */
function solve(matrix: Matrix3, result: Vector3): Vector3 {
  return createVector((i) => determinant(matrix.with(i, result)) / determinant(matrix));
}

/** Returns a primary, scaled so that all three sum to white, and adapted to D50. */
function computeColorant(index: 0 | 1 | 2): Vector3 {
  const strength = solve(PRIMARIES, D65)[index];
  const cones = multiply(BRADFORD, createVector((i) => PRIMARIES[index][i] * strength));
  const from = multiply(BRADFORD, D65);
  const to = multiply(BRADFORD, D50);
  return solve(BRADFORD, createVector((i) => cones[i] * to[i] / from[i]));
}

function toLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** Big-endian, one character to a byte. */
function encodeIntegers(bytes: 2 | 4, values: readonly number[]): string {
  const shifts = [24, 16, 8, 0].slice(-bytes);
  return values.map((value) =>
    String.fromCharCode(...shifts.map((shift) => Math.round(value) >> shift & 255))
  ).join("");
}

const zeros = (count: number): string => "\0".repeat(count);
const encodeFixed = (values: Vector3): string =>
  encodeIntegers(4, values.map((value) => value * 65536));
const encodeTag = (type: string, body: string): string => type + zeros(4) + body;

export const SRGB_NAME = "sRGB IEC61966-2.1";

export function createSrgbProfile(): Uint8Array {
  const levels = Array.from(
    { length: CURVE_POINTS },
    (_, i) => 65535 * toLinear(i / (CURVE_POINTS - 1)),
  );
  const curve = encodeTag("curv", encodeIntegers(4, [CURVE_POINTS]) + encodeIntegers(2, levels));
  const tags = Object.entries({
    // The zeros are its empty descriptions in Unicode and for the Macintosh.
    desc: encodeTag(
      "desc",
      `${encodeIntegers(4, [SRGB_NAME.length + 1])}${SRGB_NAME}\0${zeros(78)}`,
    ),
    cprt: encodeTag("text", "No copyright\0"),
    wtpt: encodeTag("XYZ ", encodeFixed(D50)),
    rXYZ: encodeTag("XYZ ", encodeFixed(computeColorant(0))),
    gXYZ: encodeTag("XYZ ", encodeFixed(computeColorant(1))),
    bXYZ: encodeTag("XYZ ", encodeFixed(computeColorant(2))),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  });
  const start = HEADER_BYTES + 4 + 12 * tags.length;
  const offsets = new Map<string, number>();
  let table = encodeIntegers(4, [tags.length]);
  let data = "";
  for (const [tag, body] of tags) {
    if (!offsets.has(body)) {
      offsets.set(body, start + data.length);
      data += body + zeros(-body.length & 3);
    }
    table += tag + encodeIntegers(4, [offsets.get(body)!, body.length]);
  }
  const header = encodeIntegers(4, [start + data.length, 0, 0x02100000]) + "mntrRGB XYZ " +
    encodeIntegers(2, [1999, 10, 1, 0, 0, 0]) + "acsp" + zeros(28) + encodeFixed(D50);
  return concatBytes(
    [header.padEnd(HEADER_BYTES, "\0"), table, data].map((part) => fromLatin1(part)),
  );
}

/** A PostScript function for R = (1 − C) × (1 − K), and likewise G and B. */
export const CMYK_TO_RGB_FUNCTION = `{1 exch sub 4 1 roll${
  " 1 exch sub 3 index mul 3 1 roll".repeat(3)
} 4 -1 roll pop}`;
