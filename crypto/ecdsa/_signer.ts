import type { KeyObject } from "node:crypto";
import { type ECDSA, ecdsa } from "@noble/curves/abstract/weierstrass.js";
import type { CHash } from "@noble/hashes/utils.js";
import { findBuiltin, runtime } from "../../_internal/runtime/host.ts";
import type { CurveInfo } from "../_curves.ts";
import { computeDigest, HASHES } from "../_hashes.ts";
import { writePrivateJwk } from "../formats/_jwk.ts";
import { getNativeCurve } from "../native.ts";
import { getSigningPointClass } from "./_base_multiplication.ts";
import type { Scheme } from "./_signature_scheme.ts";
import type { HashFunction } from "../options.ts";

const byHash = new WeakMap<HashFunction, Map<CurveInfo, ECDSA>>();

/** RFC 6979 derives the nonce with the message's hash, so each pair has its own instance. */
function getNobleEcdsa(curve: CurveInfo, hash: HashFunction): ECDSA {
  return byHash.getOrInsertComputed(hash, () => new Map())
    .getOrInsertComputed(curve, () => ecdsa(getSigningPointClass(curve), hash as CHash));
}

/** Holds a secret scalar, and signs by the fastest route. All routes give the same bytes. */
export class Signer {
  readonly curve: CurveInfo;
  readonly scalar: Uint8Array;
  readonly point: Uint8Array;
  #runtimeKey: KeyObject | undefined;
  #hasSigned = false;

  constructor(curve: CurveInfo, scalar: Uint8Array) {
    this.curve = curve;
    this.scalar = scalar;
    const { BASE, Fn } = getSigningPointClass(curve);
    this.point = BASE.multiply(Fn.fromBytes(scalar)).toBytes(false);
  }

  sign(message: Uint8Array, scheme: Scheme): Uint8Array<ArrayBuffer> {
    // Only here is Deno's signer faster, than OpenSSL too. It follows RFC 6979, which Node's does
    // not, and always gives the low s. Its copy of the secret cannot be wiped, so a key used once
    // stays out of it.
    const suitsRuntime = this.#hasSigned && this.curve.name === "secp256k1" && scheme.lowS &&
      scheme.hash === HASHES["SHA-256"] && runtime === "Deno";
    this.#hasSigned = true;
    const builtIn = suitsRuntime && findBuiltin("crypto");
    if (!builtIn) return this.signDigest(computeDigest(scheme.hash, message), scheme);
    const key = this.#runtimeKey ??= builtIn
      .createPrivateKey({
        key: writePrivateJwk(this.curve, this.scalar, this.point),
        format: "jwk",
      });
    const dsaEncoding = scheme.format === "der" ? "der" : "ieee-p1363";
    return new Uint8Array(builtIn.sign("sha256", message, { key, dsaEncoding }));
  }

  signDigest(digest: Uint8Array, { hash, format, lowS }: Scheme): Uint8Array<ArrayBuffer> {
    const native = getNativeCurve(this.curve)?.sign(digest, this.scalar, hash);
    if (native) {
      const { Signature, Point } = this.curve.noble;
      const signature = Signature.fromBytes(native, "compact");
      const { r, s } = signature;
      const expected = lowS && signature.hasHighS() ? new Signature(r, Point.Fn.neg(s)) : signature;
      return new Uint8Array(expected.toBytes(format));
    }
    const noble = getNobleEcdsa(this.curve, hash.noble);
    return new Uint8Array(noble.sign(digest, this.scalar, { prehash: false, format, lowS }));
  }
}
