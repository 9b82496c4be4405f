import type { ECDSA } from "@noble/curves/abstract/weierstrass.js";
import { p256, p384, p521 } from "@noble/curves/nist.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { validateOptions } from "../_internal/validation.ts";
import { CURVE_OPTIONS } from "./_option_names.ts";
import { formatValue } from "../_internal/format_value.ts";
import type { Curve, CurveOptions, HashName } from "./options.ts";

export interface CurveInfo {
  name: Curve;
  aliases: string[];
  oid: string;
  /** The bytes in a scalar or a coordinate. */
  size: number;
  hash: HashName;
  noble: ECDSA;
}

export const CURVES: readonly CurveInfo[] = [
  {
    name: "P-256",
    aliases: ["prime256v1", "secp256r1"],
    oid: "1.2.840.10045.3.1.7",
    size: 32,
    hash: "SHA-256",
    noble: p256,
  },
  {
    name: "P-384",
    aliases: ["secp384r1"],
    oid: "1.3.132.0.34",
    size: 48,
    hash: "SHA-384",
    noble: p384,
  },
  {
    name: "P-521",
    aliases: ["secp521r1"],
    oid: "1.3.132.0.35",
    size: 66,
    hash: "SHA-512",
    noble: p521,
  },
  {
    name: "secp256k1",
    aliases: [],
    oid: "1.3.132.0.10",
    size: 32,
    hash: "SHA-256",
    noble: secp256k1,
  },
];

export const CURVE_LIST = "P-256, P-384, P-521 or secp256k1";

export function findCurve(name: unknown): CurveInfo | undefined {
  return CURVES.find((curve) => curve.name === name || curve.aliases.includes(name as string));
}

/** The digest's first bits, as many as the order has, modulo the order. */
export function digestToScalar(
  { noble: { Point: { Fn } } }: CurveInfo,
  digest: Uint8Array,
): bigint {
  return Fn.create(bytesToNumberBE(digest) >> BigInt(Math.max(0, digest.length * 8 - Fn.BITS)));
}

export function resolveCurve(options: CurveOptions = {}): CurveInfo {
  validateOptions("select curve", options, CURVE_OPTIONS);
  const curve = findCurve(options.curve ?? "P-256");
  if (curve) return curve;
  throw new RangeError(`Cannot use the curve ${formatValue(options.curve)}: choose ${CURVE_LIST}`);
}
