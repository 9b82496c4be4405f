// ECDSA by OpenSSL. The nonce is that of RFC 6979, so the signatures are those of the other routes.
// No key is kept on the native side: each call wipes and frees what it made.
import { numberToBytesBE } from "@noble/curves/utils.js";
import { type CurveInfo, digestToScalar } from "../_curves.ts";
import type { Hash } from "../_hashes.ts";
import { buffer, checkResult, type Library, type Pointer } from "./_libcrypto.ts";
import type { Nonces } from "./_nonces.ts";

const BN_FLG_CONSTTIME = 4;

/** Signs and verifies on one curve. Signatures are r and s, side by side. */
export class NativeCurve {
  readonly #c: Library;
  readonly #curve: CurveInfo;
  readonly #nonces: Map<Hash, Nonces | undefined>;
  /** Holds each call's key for the time of that call. It lives as long as the process. */
  readonly #key: Pointer;
  readonly #group: Pointer;
  readonly #order: Pointer;
  /** n - 2, since k to that power is its inverse. */
  readonly #inverseExponent: Pointer;

  constructor(c: Library, curve: CurveInfo, key: Pointer, nonces: Map<Hash, Nonces | undefined>) {
    this.#nonces = nonces;
    this.#c = c;
    this.#curve = curve;
    this.#key = key;
    this.#group = c.EC_KEY_get0_group(key);
    this.#order = c.EC_GROUP_get0_order(this.#group);
    this.#inverseExponent = this.#number(
      numberToBytesBE(curve.noble.Point.Fn.ORDER - 2n, curve.size),
    );
  }

  /** `undefined` for a hash that OpenSSL lacks. */
  sign(digest: Uint8Array, scalar: Uint8Array, hash: Hash): Uint8Array | undefined {
    const { size } = this.#curve;
    const reduced = numberToBytesBE(digestToScalar(this.#curve, digest), size);
    return this.#nonces.get(hash)
      ?.first(scalar, reduced, (nonce) => this.#signWith(nonce, digest, scalar));
  }

  /** `undefined` if the nonce is out of range, and the next must be tried. */
  #signWith(nonce: Uint8Array, digest: Uint8Array, scalar: Uint8Array): Uint8Array | undefined {
    const c = this.#c;
    const group = this.#group;
    const order = this.#order;
    const { size, noble } = this.#curve;
    const context = c.BN_CTX_secure_new();
    const point = c.EC_POINT_new(group);
    const k = c.BN_secure_new();
    const inverse = c.BN_secure_new();
    const r = c.BN_secure_new();
    const secret = c.BN_secure_new();
    let signature: Pointer = null;
    try {
      checkResult(c, context && point && k && inverse && r && secret);
      for (const number of [k, inverse, secret]) c.BN_set_flags(number, BN_FLG_CONSTTIME);
      this.#number(nonce.subarray(0, size), k);
      checkResult(c, c.BN_rshift(k, k, 8 * size - noble.Point.Fn.BITS));
      if (c.BN_is_zero(k) || c.BN_cmp(k, order) >= 0) return undefined;
      checkResult(
        c,
        c.EC_POINT_mul(group, point, k, null, null, context) &&
          c.EC_POINT_get_affine_coordinates(group, point, r, null, context) &&
          c.BN_nnmod(r, r, order, context) &&
          c.BN_mod_exp_mont_consttime(
            inverse,
            k,
            this.#inverseExponent,
            order,
            context,
            c.EC_GROUP_get_mont_data(group),
          ) &&
          c.EC_KEY_set_private_key(this.#key, this.#number(scalar, secret)),
      );
      signature = checkResult(
        c,
        c.ECDSA_do_sign_ex(buffer(digest), digest.length, inverse, r, this.#key),
      );
      const numbers = new Uint8Array(2 * size);
      c.BN_bn2binpad(r, numbers, size);
      c.BN_bn2binpad(c.ECDSA_SIG_get0_s(signature), numbers.subarray(size), size);
      return numbers;
    } finally {
      // Setting a key wipes and frees the one before it.
      c.EC_KEY_set_private_key(this.#key, c.BN_value_one());
      c.ECDSA_SIG_free(signature);
      for (const number of [k, inverse, r, secret]) c.BN_clear_free(number);
      c.EC_POINT_clear_free(point);
      c.BN_CTX_free(context);
    }
  }

  verify(digest: Uint8Array, numbers: Uint8Array, point: Uint8Array): boolean {
    const c = this.#c;
    const { size } = this.#curve;
    const signature = checkResult(c, c.ECDSA_SIG_new());
    try {
      // The signature owns both numbers from here on.
      c.ECDSA_SIG_set0(
        signature,
        this.#number(numbers.subarray(0, size)),
        this.#number(numbers.subarray(size)),
      );
      checkResult(c, c.EC_KEY_oct2key(this.#key, buffer(point), BigInt(point.length), null));
      const verdict = c.ECDSA_do_verify(buffer(digest), digest.length, signature, this.#key);
      // A sum at infinity counts as an error there.
      if (verdict !== 1) c.ERR_clear_error();
      return verdict === 1;
    } finally {
      c.ECDSA_SIG_free(signature);
    }
  }

  #number(bytes: Uint8Array, into: Pointer = null): Pointer {
    return checkResult(this.#c, this.#c.BN_bin2bn(buffer(bytes), bytes.length, into));
  }
}
