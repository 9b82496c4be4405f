import type { KeyObject } from "node:crypto";
import type { ECDSASignature, WeierstrassPoint } from "@noble/curves/abstract/weierstrass.js";
import { findBuiltin, runtime } from "../../_internal/runtime/host.ts";
import { type CurveInfo, digestToScalar } from "../_curves.ts";
import { computeDigest, HASHES } from "../_hashes.ts";
import { writePublicJwk } from "../formats/_jwk.ts";
import { getNativeCurve } from "../native.ts";
import { hasFastRuntimeCurve } from "./_base_multiplication.ts";
import type { Scheme } from "./_signature_scheme.ts";

type Point = WeierstrassPoint<bigint>;

/** A key used this often is likely to repay a table, which costs some 30 verifications. */
export const USES_BEFORE_TABLE = 32;
/** A table takes about a megabyte, so only this many keys have one at a time. */
export const MAX_TABLES = 32;
/** With 9, P-256 gains about a tenth, but building a table blocks over three times as long. */
const WINDOW_BITS = 7;

/** Bun's BoringSSL has only the NIST curves. */
const isSecp256k1Missing = runtime === "Bun";

let liveTables: WeakRef<Point>[] = [];
const generators = new Map<CurveInfo, Point>();

/** A copy, so that other users of noble keep their own window size. */
function withTable(curve: CurveInfo, point: Point): Point {
  return curve.noble.Point.fromAffine(point.toAffine()).precompute(WINDOW_BITS);
}

/** Holds a public point, and verifies by the fastest of four routes, which all agree. */
export class Verifier {
  readonly curve: CurveInfo;
  /** The point, uncompressed. */
  readonly bytes: Uint8Array;
  readonly point: Point;
  #uses = 0;
  #table: Point | undefined;
  #runtimeKey: KeyObject | undefined;

  /** Throws unless `bytes` are a point on the curve, other than infinity. */
  constructor(curve: CurveInfo, bytes: Uint8Array) {
    this.curve = curve;
    this.point = curve.noble.Point.fromBytes(bytes);
    this.bytes = bytes[0] === 4 ? new Uint8Array(bytes) : this.point.toBytes(false);
  }

  get hasTable(): boolean {
    return this.#table !== undefined;
  }

  verify(message: Uint8Array, bytes: Uint8Array, scheme: Scheme): boolean {
    // The runtime throws on some other pairs of curve and hash. On secp256k1 it beats a table,
    // and OpenSSL.
    const suitsRuntime = scheme.hash === HASHES[this.curve.hash] &&
      (this.curve.name === "secp256k1"
        ? !isSecp256k1Missing
        : hasFastRuntimeCurve(this.curve) || !this.#table && !getNativeCurve(this.curve));
    const builtIn = suitsRuntime && findBuiltin("crypto");
    if (!builtIn) return this.verifyDigest(computeDigest(scheme.hash, message), bytes, scheme);
    const signature = this.#parse(bytes, scheme);
    if (!signature) return false;
    if (this.curve.name !== "secp256k1" && !hasFastRuntimeCurve(this.curve)) this.#countUse();
    if (this.curve.name === "secp256k1" && signature.hasHighS()) {
      // The runtime rejects a high s on secp256k1, and (r, s) is valid exactly if (r, -s) is.
      const { Signature, Point } = this.curve.noble;
      bytes = new Signature(signature.r, Point.Fn.neg(signature.s)).toBytes(scheme.format);
    }
    const key = this.#runtimeKey ??= builtIn
      .createPublicKey({ key: writePublicJwk(this.curve, this.bytes), format: "jwk" });
    const dsaEncoding = scheme.format === "der" ? "der" : "ieee-p1363";
    return builtIn.verify(scheme.hash.runtimeName, message, { key, dsaEncoding }, bytes);
  }

  verifyDigest(digest: Uint8Array, bytes: Uint8Array, scheme: Scheme): boolean {
    const signature = this.#parse(bytes, scheme);
    if (!signature) return false;
    const native = getNativeCurve(this.curve);
    if (native) {
      const numbers = scheme.format === "compact" ? bytes : signature.toBytes("compact");
      return native.verify(digest, numbers, this.bytes);
    }
    if (this.#table) return this.#verifyByTable(digest, signature, this.#table);
    this.#countUse();
    const options = { prehash: false, lowS: false, format: scheme.format };
    return this.curve.noble.verify(bytes, digest, this.bytes, options);
  }

  /** noble's reader takes only minimal DER, and r and s from 1 to n - 1. */
  #parse(bytes: Uint8Array, { format, lowS }: Scheme): ECDSASignature | undefined {
    try {
      const signature = this.curve.noble.Signature.fromBytes(bytes, format);
      return lowS && signature.hasHighS() ? undefined : signature;
    } catch {
      return undefined;
    }
  }

  #countUse(): void {
    if (++this.#uses % USES_BEFORE_TABLE !== 0) return;
    liveTables = liveTables.filter((table) => table.deref() !== undefined);
    if (liveTables.length >= MAX_TABLES) return;
    this.#table = withTable(this.curve, this.point);
    liveTables.push(new WeakRef(this.#table));
  }

  /**
   * SEC 1 section 4.1.4, steps 4 to 8, on noble's points: its own `verify` takes the key as bytes,
   * and so cannot use a table. Every value is public, so timing gives nothing away.
   */
  #verifyByTable(digest: Uint8Array, { r, s }: ECDSASignature, key: Point): boolean {
    const { BASE, Fn } = this.curve.noble.Point;
    const generator = generators.getOrInsertComputed(this.curve, (curve) => withTable(curve, BASE));
    const e = digestToScalar(this.curve, digest);
    const inverse = Fn.inv(s);
    const sum = generator.multiplyUnsafe(Fn.mul(e, inverse)).add(
      key.multiplyUnsafe(Fn.mul(r, inverse)),
    );
    return !sum.is0() && Fn.create(sum.toAffine().x) === r;
  }
}
