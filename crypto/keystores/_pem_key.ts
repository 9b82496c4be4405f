// A private key that stands by itself, in PEM or DER, under any encryption that OpenSSL has used.
import { md5 } from "@noble/hashes/legacy.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { checkBlocks, createAesCipher, decryptSequence, TRIPLE_DES } from "../ciphers/_cbc.ts";
import { detectDerLabel } from "../formats/_key_file.ts";
import { createPassphraseError, throwLegacyEncryption } from "../ciphers/_pbes2.ts";
import type { Block } from "../formats/_pem.ts";
import type { LoadIdentityOptions } from "../identity.ts";
import type { KeyEntry } from "./_keystore.ts";
import { type Encrypted, readEncryptedKey } from "./_encrypted.ts";
import { findAcceptedEncoding, listEncodings } from "./_passphrase.ts";

const LEGACY_CIPHERS = new Map([
  ["AES-128-CBC", createAesCipher(16)],
  ["AES-192-CBC", createAesCipher(24)],
  ["AES-256-CBC", createAesCipher(32)],
  ["DES-EDE3-CBC", TRIPLE_DES],
]);

/** The key is one or two rounds of MD5, salted with the start of the IV. */
function readLegacyEncryption(
  dekInfo: NonNullable<Block["dekInfo"]>,
  encrypted: Uint8Array,
): Encrypted {
  const cipher = LEGACY_CIPHERS.get(dekInfo.cipher.toUpperCase()) ??
    throwLegacyEncryption(dekInfo.cipher);
  const iv = Uint8Array.fromHex(dekInfo.iv);
  checkBlocks(cipher, encrypted, iv);
  const decrypt: Encrypted["decrypt"] = (encodings) =>
    findAcceptedEncoding(encodings, ({ utf8 }) => {
      const round = (before: Uint8Array): Uint8Array =>
        md5.create().update(before).update(utf8).update(iv.subarray(0, 8)).digest();
      const first = round(new Uint8Array());
      const key = concatBytes(first, round(first)).subarray(0, cipher.keyBytes);
      return decryptSequence(cipher, key, iv, encrypted);
    });
  return { iterations: 1, decrypt };
}

export function readPemKey(block: Block, options: LoadIdentityOptions): KeyEntry {
  const stored = block.bytes();
  async function open(): Promise<Uint8Array> {
    const encrypted = block.dekInfo
      ? readLegacyEncryption(block.dekInfo, stored)
      : detectDerLabel(stored) === "ENCRYPTED PRIVATE KEY" && readEncryptedKey(stored, options);
    if (!encrypted) return stored.slice();
    const passphrase = options.keyPassphrase ?? options.passphrase;
    const key = await encrypted.decrypt(listEncodings(passphrase));
    if (!key) throw createPassphraseError(passphrase !== undefined);
    return key;
  }
  return { alias: block.alias, stored, open };
}
