// The block ciphers of key files, all in CBC mode with PKCS#7 padding.
import { cbc } from "@noble/ciphers/aes.js";
import { createTripleDes } from "./_triple_des.ts";
import { createMalformedError } from "../_errors.ts";

export interface Cipher {
  keyBytes: number;
  blockBytes: number;
  /** Leaves the padding on. */
  decrypt(key: Uint8Array, iv: Uint8Array, encrypted: Uint8Array): Uint8Array;
}

/** The second step of CBC, in place on the decrypted `blocks`. */
function xorPreviousBlocks(blocks: Uint8Array, iv: Uint8Array, encrypted: Uint8Array): Uint8Array {
  for (let i = 0; i < blocks.length; i++) blocks[i]! ^= iv[i] ?? encrypted[i - iv.length]!;
  return blocks;
}

function decryptAes(key: Uint8Array, iv: Uint8Array, encrypted: Uint8Array): Uint8Array {
  return cbc(key, iv, { disablePadding: true }).decrypt(encrypted);
}

export function createAesCipher(keyBytes: number): Cipher {
  return { keyBytes, blockBytes: 16, decrypt: decryptAes };
}

export function encryptAes(key: Uint8Array, iv: Uint8Array, plain: Uint8Array): Uint8Array {
  return cbc(key, iv).encrypt(plain);
}

/** A cipher of 8-byte blocks, from a function that decrypts one in place. */
export function createCbcCipher(
  keyBytes: number,
  withKey: (key: Uint8Array) => (block: Uint8Array) => void,
): Cipher {
  function decrypt(key: Uint8Array, iv: Uint8Array, encrypted: Uint8Array): Uint8Array {
    const decryptBlock = withKey(key);
    const plain = Uint8Array.from(encrypted);
    for (let offset = 0; offset < plain.length; offset += 8) {
      decryptBlock(plain.subarray(offset, offset + 8));
    }
    return xorPreviousBlocks(plain, iv, encrypted);
  }
  return { keyBytes, blockBytes: 8, decrypt };
}

export const TRIPLE_DES: Cipher = createCbcCipher(24, createTripleDes);

export function checkBlocks({ blockBytes }: Cipher, encrypted: Uint8Array, iv?: Uint8Array): void {
  if (
    encrypted.length === 0 || encrypted.length % blockBytes !== 0 ||
    (iv && iv.length !== blockBytes)
  ) {
    createMalformedError("its encryption has bad parameters");
  }
}

/** Whether `bytes` have the tag and the length of one sequence. The length may be BER's open one. */
function isSequence(bytes: Uint8Array): boolean {
  const first = bytes[1]!;
  if (bytes[0] !== 0x30) return false;
  if (first === 0x80) return bytes.at(-1) === 0 && bytes.at(-2) === 0;
  const digits = first < 0x80 ? [first] : [...bytes.subarray(2, first - 0x7e)];
  const head = first < 0x80 ? 2 : 2 + digits.length;
  return head + digits.reduce((sum, byte) => sum * 256 + byte, 0) === bytes.length;
}

/** The sequence that was encrypted, or `undefined` if the key is wrong. It wipes `key`. */
export function decryptSequence(
  cipher: Cipher,
  key: Uint8Array,
  iv: Uint8Array,
  encrypted: Uint8Array,
): Uint8Array | undefined {
  const padded = cipher.decrypt(key, iv, encrypted);
  key.fill(0);
  const padding = padded.at(-1) ?? 0;
  const plain = padded.subarray(0, -padding);
  const isPadded = padding <= cipher.blockBytes &&
    padded.subarray(-padding).every((byte) => byte === padding);
  // One wrong key in 256 gives valid padding.
  if (isPadded && isSequence(plain)) return plain;
  padded.fill(0);
}
