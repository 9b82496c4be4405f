// AES in CBC mode: the runtime's cipher, or noble's in a browser, which has no synchronous one.
import { cbc } from "@noble/ciphers/aes.js";
import { findBuiltin } from "../../../_internal/runtime/host.ts";

const ZERO_IV = new Uint8Array(16);

/** Adds and removes no padding, so `blocks.length` must be a multiple of 16. */
export function runAesCbc(
  direction: "encrypt" | "decrypt",
  key: Uint8Array,
  blocks: Uint8Array,
  iv: Uint8Array = ZERO_IV,
): Uint8Array {
  const native = findBuiltin("crypto");
  if (!native) return cbc(key, iv, { disablePadding: true })[direction](blocks);
  const algorithm = `aes-${key.length * 8}-cbc`;
  const cipher = direction === "encrypt"
    ? native.createCipheriv(algorithm, key, iv)
    : native.createDecipheriv(algorithm, key, iv);
  cipher.setAutoPadding(false);
  const { buffer, byteOffset, length } = cipher.update(blocks);
  cipher.final();
  // A `Buffer`'s `slice` does not copy.
  return new Uint8Array(buffer, byteOffset, length);
}
