// Data under a passphrase: PBES2, or the older schemes of PKCS#12 (RFC 7292, appendix C).
import { type DerReader, OCTET_STRING, SEQUENCE } from "../asn1/_der_reader.ts";
import { checkBlocks, createCbcCipher, decryptSequence, TRIPLE_DES } from "../ciphers/_cbc.ts";
import { createTripleDes } from "../ciphers/_triple_des.ts";
import { checkIterations, lookUp, PBES2, readEncrypted, readPbes2 } from "../ciphers/_pbes2.ts";
import type { DecryptOptions } from "../options.ts";
import { derive, derivePkcs12 } from "./_key_derivation.ts";
import { findAcceptedEncoding, type PassphraseEncoding } from "./_passphrase.ts";
import { createRc2 } from "../ciphers/_rc2.ts";

const OLD_CIPHERS = new Map([
  ["1.2.840.113549.1.12.1.3", TRIPLE_DES],
  ["1.2.840.113549.1.12.1.4", createCbcCipher(16, createTripleDes)],
  ["1.2.840.113549.1.12.1.5", createCbcCipher(16, createRc2)],
  ["1.2.840.113549.1.12.1.6", createCbcCipher(5, createRc2)],
]);

export interface Encrypted {
  iterations: number;
  /** The sequence inside, or `undefined` if no encoding is right. */
  decrypt(encodings: PassphraseEncoding[]): Promise<Uint8Array | undefined>;
}

/** Reads the scheme, and rejects one past the limit before any work is done. */
export function readEncryptionScheme(
  scheme: DerReader,
  encrypted: Uint8Array,
  options: DecryptOptions,
): Encrypted {
  const id = scheme.oid();
  if (id === PBES2) {
    const { derivation, cipher, iv } = readPbes2(scheme);
    checkBlocks(cipher, encrypted, iv);
    checkIterations(derivation.iterations, options);
    const attempt = async ({ utf8 }: PassphraseEncoding): Promise<Uint8Array | undefined> =>
      decryptSequence(cipher, await derive(derivation, utf8, cipher.keyBytes), iv, encrypted);
    return {
      iterations: derivation.iterations,
      decrypt: (all) => findAcceptedEncoding(all, attempt),
    };
  }
  const cipher = lookUp(OLD_CIPHERS, id);
  const derivation = scheme.enter(SEQUENCE).only((reader) =>
    ({ hash: "SHA-1", salt: reader.take(OCTET_STRING), iterations: reader.integer() }) as const
  );
  checkBlocks(cipher, encrypted);
  checkIterations(derivation.iterations, options);
  async function attempt({ wide }: PassphraseEncoding): Promise<Uint8Array | undefined> {
    const key = await derivePkcs12(derivation, wide, "key", cipher.keyBytes);
    const iv = await derivePkcs12(derivation, wide, "iv", cipher.blockBytes);
    return decryptSequence(cipher, key, iv, encrypted);
  }
  return {
    iterations: derivation.iterations,
    decrypt: (all) => findAcceptedEncoding(all, attempt),
  };
}

/** An `EncryptedPrivateKeyInfo`. */
export function readEncryptedKey(der: Uint8Array, options: DecryptOptions): Encrypted {
  const { scheme, encrypted } = readEncrypted(der);
  return readEncryptionScheme(scheme, encrypted, options);
}
