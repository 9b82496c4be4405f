// Synchronous hashes: the runtime's, or noble's in a browser and for short messages.
import { hmac as nobleHmac } from "@noble/hashes/hmac.js";
import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import { findBuiltin } from "./host.ts";

const NOBLE = { md5, sha1, sha224, sha256, sha384, sha512 };

export type HashAlgorithm = keyof typeof NOBLE;

export interface Hasher {
  update(bytes: Uint8Array): Hasher;
  digest(): Uint8Array;
}

/** From this size on, the runtime's hashes are worth loading: they are ten times as fast. */
const LONG_MESSAGE = 16_384;

/** For a message that comes in parts, and may be long. */
export function createHasher(algorithm: HashAlgorithm): Hasher {
  const native = findBuiltin("crypto")?.createHash(algorithm);
  if (!native) return NOBLE[algorithm].create();
  const hasher: Hasher = {
    update: (bytes) => (native.update(bytes), hasher),
    digest: () => new Uint8Array(native.digest()),
  };
  return hasher;
}

export function digest(algorithm: HashAlgorithm, message: Uint8Array): Uint8Array {
  if (message.length < LONG_MESSAGE) return NOBLE[algorithm](message);
  return createHasher(algorithm).update(message).digest();
}

export function hmac(algorithm: HashAlgorithm, key: Uint8Array, message: Uint8Array): Uint8Array {
  const crypto = message.length < LONG_MESSAGE ? undefined : findBuiltin("crypto");
  if (!crypto) return nobleHmac(NOBLE[algorithm], key, message);
  return new Uint8Array(crypto.createHmac(algorithm, key).update(message).digest());
}
