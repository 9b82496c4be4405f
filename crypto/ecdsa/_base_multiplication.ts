// Node and Bun sign only with random nonces, but their ECDH multiplies the base point several times
// as fast as BigInt arithmetic does. noble still derives the nonce, and blinds its inverse.
import type { WeierstrassPoint, WeierstrassPointCons } from "@noble/curves/abstract/weierstrass.js";
import { getBuiltin, runtime } from "../../_internal/runtime/host.ts";
import type { CurveInfo } from "../_curves.ts";

type PointClass = WeierstrassPointCons<bigint>;

/** Returns true if `node:crypto` has native code for `curve` that beats JavaScript's tables. */
export function hasFastRuntimeCurve({ name }: CurveInfo): boolean {
  return (runtime === "Node" || runtime === "Bun") && name !== "secp256k1";
}

function createRuntimePointClass({ noble: { Point }, aliases, size }: CurveInfo): PointClass {
  function multiply(scalar: bigint): WeierstrassPoint<bigint> {
    // A new object each time: the runtime erases its copy of the scalar when that is collected.
    const ecdh = getBuiltin("crypto").createECDH(aliases[0]!);
    ecdh.setPrivateKey(Point.Fn.toBytes(scalar));
    const hex = ecdh.getPublicKey("hex");
    const x = BigInt(`0x${hex.slice(2, 2 + 2 * size)}`);
    const y = BigInt(`0x${hex.slice(2 + 2 * size)}`);
    return Point.fromAffine({ x, y });
  }
  const BASE = Object.create(Point.BASE, { multiply: { value: multiply } });
  return Object.defineProperty(class extends (Point as never as typeof Object) {}, "BASE", {
    value: BASE,
  }) as never;
}

const pointClasses = new Map<CurveInfo, PointClass>();

/** Returns noble's point class for `curve`, with the fastest `BASE.multiply` on this runtime. */
export function getSigningPointClass(curve: CurveInfo): PointClass {
  if (!hasFastRuntimeCurve(curve)) return curve.noble.Point;
  return pointClasses.getOrInsertComputed(curve, createRuntimePointClass);
}
