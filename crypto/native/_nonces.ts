// The nonces of RFC 6979, 3.2, with OpenSSL's HMAC. In JavaScript they would cost more than the
// whole rest of a signature.
import { buffer, checkResult, type Library, type Pointer, toCString } from "./_libcrypto.ts";

const MAX_DIGEST = 64;
/** P-521's. */
const MAX_SIZE = 66;

/** The generator for one hash. Its memory is made once, since FFI is slow to take a new array. */
export class Nonces {
  readonly #c: Library;
  readonly #hash: Pointer;
  readonly #length: number;
  readonly #key = new Uint8Array(MAX_DIGEST);
  /** The RFC's V, and then what is hashed after it: a separator, the secret and the digest. */
  readonly #state = new Uint8Array(MAX_DIGEST + 1 + 2 * MAX_SIZE);
  readonly #nonce = new Uint8Array(MAX_SIZE + MAX_DIGEST);

  private constructor(c: Library, hash: Pointer, length: number) {
    this.#c = c;
    this.#hash = hash;
    this.#length = length;
  }

  /** For a hash whose digests have `length` bytes, if this OpenSSL offers it. */
  static withHash(c: Library, name: string, length: number): Nonces | undefined {
    const hash = c.EVP_MD_fetch(null, toCString(name), null);
    if (hash) return new Nonces(c, hash, length);
    c.ERR_clear_error();
  }

  /**
   * What `attempt` gives for the first candidate that it accepts. A candidate is the first
   * `scalar.length` bytes of its argument. `reduced` is the digest as a number modulo the order.
   */
  first<T>(
    scalar: Uint8Array,
    reduced: Uint8Array,
    attempt: (candidate: Uint8Array) => T | undefined,
  ): T {
    const c = this.#c;
    const length = this.#length;
    const key = this.#key;
    const state = this.#state;
    const nonce = this.#nonce;
    const context = checkResult(c, c.HMAC_CTX_new());
    const hmac = (stateBytes: number, into: Uint8Array): void =>
      void checkResult(
        c,
        c.HMAC_Init_ex(context, key, length, this.#hash, null) &&
          c.HMAC_Update(context, state, BigInt(stateBytes)) &&
          c.HMAC_Final(context, buffer(into), null),
      );
    const reseed = (separator: number, seedBytes: number): void => {
      state[length] = separator;
      hmac(length + 1 + seedBytes, key);
      hmac(length, state);
    };
    try {
      state.fill(1, 0, length);
      state.set(scalar, length + 1);
      state.set(reduced, length + 1 + scalar.length);
      reseed(0, 2 * scalar.length);
      reseed(1, 2 * scalar.length);
      while (true) {
        for (let offset = 0; offset < scalar.length; offset += length) {
          hmac(length, state);
          nonce.set(state.subarray(0, length), offset);
        }
        const result = attempt(nonce);
        if (result !== undefined) return result;
        reseed(0, 0);
      }
    } finally {
      c.HMAC_CTX_free(context);
      // The next call relies on a key of zeros too.
      for (const secret of [key, state, nonce]) secret.fill(0);
    }
  }
}
