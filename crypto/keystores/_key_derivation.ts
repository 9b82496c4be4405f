// Keys from passphrases, without blocking the event loop.
import { pbkdf2Async } from "@noble/hashes/pbkdf2.js";
import { scryptAsync } from "@noble/hashes/scrypt.js";
import { asyncLoop, type CHash, concatBytes } from "@noble/hashes/utils.js";
import { HASHES } from "../_hashes.ts";
import type { Derivation } from "../ciphers/_pbes2.ts";
import { copyIfShared } from "../x509/_rsa.ts";
import type { HashName } from "../options.ts";

const SLICE_MS = 10;

/** PBKDF2 or scrypt. */
export async function derive(
  derivation: Derivation,
  password: Uint8Array,
  dkLen: number,
): Promise<Uint8Array> {
  const { salt, iterations } = derivation;
  if ("cost" in derivation) return scryptAsync(password, salt, { ...derivation.cost, dkLen });
  const { hash } = derivation;
  if (hash === "SHA-224") {
    return pbkdf2Async(HASHES[hash].noble as CHash, password, salt, { c: iterations, dkLen });
  }
  const key = await crypto.subtle.importKey("raw", copyIfShared(password), "PBKDF2", false, [
    "deriveBits",
  ]);
  const algorithm = { name: "PBKDF2", hash, salt: copyIfShared(salt), iterations };
  return new Uint8Array(await crypto.subtle.deriveBits(algorithm, key, 8 * dkLen));
}

export interface Pkcs12Derivation {
  hash: HashName;
  salt: Uint8Array;
  iterations: number;
}

const PURPOSES = { key: 1, iv: 2, mac: 3 };

/** Repeats `bytes` to a multiple of the block size. */
function fillBlocks(bytes: Uint8Array, blockLen: number): Uint8Array {
  return new Uint8Array(Math.ceil(bytes.length / blockLen) * blockLen)
    .map((_, i) => bytes[i % bytes.length]!);
}

/** The derivation of RFC 7292, appendix B.2. */
export async function derivePkcs12(
  { hash: name, salt, iterations }: Pkcs12Derivation,
  password: Uint8Array,
  purpose: keyof typeof PURPOSES,
  size: number,
): Promise<Uint8Array> {
  const hash = HASHES[name].noble as CHash;
  const { blockLen, outputLen } = hash;
  const input = concatBytes(
    new Uint8Array(blockLen).fill(PURPOSES[purpose]),
    fillBlocks(salt, blockLen),
    fillBlocks(password, blockLen),
  );
  const output = new Uint8Array(size);
  // One hasher, set back each round, is several times as fast as a new one.
  const fresh = hash.create();
  const hasher = hash.create();
  for (let offset = 0; offset < size; offset += outputLen) {
    const digest = hash(input);
    await asyncLoop(
      iterations - 1,
      SLICE_MS,
      () => fresh._cloneInto(hasher).update(digest).digestInto(digest),
    );
    output.set(digest.subarray(0, size - offset), offset);
    // Each block after the first becomes itself plus the repeated digest plus 1.
    for (let start = blockLen; start < input.length; start += blockLen) {
      for (let i = blockLen - 1, carry = 1; i >= 0; i--, carry >>= 8) {
        input[start + i] = carry += input[start + i]! + digest[i % outputLen]!;
      }
    }
    digest.fill(0);
  }
  input.fill(0);
  hasher.destroy();
  return output;
}
