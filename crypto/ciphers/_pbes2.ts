// PBES2 of RFC 8018, with PBKDF2 or the scrypt of RFC 7914.
import { pbkdf2 } from "@noble/hashes/pbkdf2.js";
import { scrypt } from "@noble/hashes/scrypt.js";
import { type CHash, randomBytes } from "@noble/hashes/utils.js";
import { DerReader, INTEGER, NULL, OCTET_STRING, SEQUENCE } from "../asn1/_der_reader.ts";
import { integer, nullElement, octetString, oid, sequence } from "../asn1/_der_writer.ts";
import { findBuiltin } from "../../_internal/runtime/host.ts";
import { encodeTextOrBytes, useAndWipe } from "../_bytes.ts";
import {
  checkBlocks,
  type Cipher,
  createAesCipher,
  decryptSequence,
  encryptAes,
  TRIPLE_DES,
} from "./_cbc.ts";
import { createMalformedError } from "../_errors.ts";
import { HASHES } from "../_hashes.ts";
import { KeyError } from "../key_error.ts";
import type { Bytes, DecryptOptions, HashName } from "../options.ts";

export const PBES2 = "1.2.840.113549.1.5.13";
const PBKDF2 = "1.2.840.113549.1.5.12";
const SCRYPT = "1.3.6.1.4.1.11591.4.11";
const HMAC_SHA_256 = "1.2.840.113549.2.9";
const AES_256 = "2.16.840.1.101.3.4.1.42";

/** OWASP's figure for PBKDF2 with SHA-256. */
export const KEY_ITERATIONS = 600_000;

const HMACS = new Map<string, HashName>([
  ["1.2.840.113549.2.7", "SHA-1"],
  ["1.2.840.113549.2.8", "SHA-224"],
  [HMAC_SHA_256, "SHA-256"],
  ["1.2.840.113549.2.10", "SHA-384"],
  ["1.2.840.113549.2.11", "SHA-512"],
]);

const CIPHERS = new Map([
  ["2.16.840.1.101.3.4.1.2", createAesCipher(16)],
  ["2.16.840.1.101.3.4.1.22", createAesCipher(24)],
  [AES_256, createAesCipher(32)],
  ["1.2.840.113549.3.7", TRIPLE_DES],
]);

/** How a passphrase becomes a key. scrypt's `iterations` are N × r × p. */
export type Derivation =
  & { salt: Uint8Array; iterations: number; keyBytes?: number }
  & ({ hash: HashName } | { cost: { N: number; r: number; p: number; maxmem: number } });

export interface Pbes2 {
  derivation: Derivation;
  cipher: Cipher;
  iv: Uint8Array;
}

export function throwLegacyEncryption(what: string): never {
  throw new KeyError(
    "unsupported",
    `it is encrypted with ${what}; convert it with \`openssl pkcs8 -topk8 -v2 aes-256-cbc\`, ` +
      "or a keystore with `openssl pkcs12 -legacy`",
  );
}

export function lookUp<T>(table: Map<string, T>, oid: string): T {
  return table.get(oid) ?? throwLegacyEncryption(`the algorithm ${oid}`);
}

export function checkIterations(
  iterations: number,
  { maxIterations = 5_000_000 }: DecryptOptions,
): void {
  if (iterations === 0) createMalformedError("its encryption has bad parameters");
  if (iterations <= maxIterations) return;
  throw new KeyError(
    "unsupported",
    `it asks for ${iterations} iterations of key derivation, and maxIterations is ${maxIterations}; raise that`,
  );
}

export function readHmac(reader: DerReader): HashName {
  return reader.enter(SEQUENCE).only((hmac) => {
    const name = lookUp(HMACS, hmac.oid());
    hmac.optional(NULL)?.only(() => {});
    return name;
  });
}

function readPbkdf2(reader: DerReader): Derivation {
  return {
    salt: reader.take(OCTET_STRING),
    iterations: reader.integer(),
    keyBytes: reader.nextTag === INTEGER ? reader.integer() : undefined,
    hash: reader.nextTag === SEQUENCE ? readHmac(reader) : "SHA-1",
  };
}

function readScrypt(reader: DerReader): Derivation {
  const salt = reader.take(OCTET_STRING);
  const N = reader.integer();
  const r = reader.integer();
  const p = reader.integer();
  reader.optional(INTEGER);
  if (N < 2 || !Number.isInteger(Math.log2(N)) || Math.log2(N) >= 16 * r) {
    createMalformedError("its scrypt cost is not valid");
  }
  return { salt, iterations: N * r * p, cost: { N, r, p, maxmem: 256 * r * (N + p) } };
}

export function readDerivation(outer: DerReader): Derivation {
  return outer.enter(SEQUENCE).only((reader) => {
    const read = lookUp(new Map([[PBKDF2, readPbkdf2], [SCRYPT, readScrypt]]), reader.oid());
    return reader.enter(SEQUENCE).only(read);
  });
}

/** Reads what follows the identifier of PBES2. */
export function readPbes2(scheme: DerReader): Pbes2 {
  return scheme.only((reader) => reader.enter(SEQUENCE)).only((reader) => ({
    derivation: readDerivation(reader),
    ...reader.enter(SEQUENCE).only((encryption) => ({
      cipher: lookUp(CIPHERS, encryption.oid()),
      iv: encryption.take(OCTET_STRING),
    })),
  }));
}

function deriveKey(derivation: Derivation, password: Uint8Array, dkLen: number): Uint8Array {
  const { salt, iterations } = derivation;
  const runtime = findBuiltin("crypto");
  if ("cost" in derivation) {
    return runtime?.scryptSync(password, salt, dkLen, derivation.cost) ??
      scrypt(password, salt, { ...derivation.cost, dkLen });
  }
  const { noble, runtimeName } = HASHES[derivation.hash];
  return runtime?.pbkdf2Sync(password, salt, iterations, dkLen, runtimeName!) ??
    pbkdf2(noble as CHash, password, salt, { c: iterations, dkLen });
}

/** The two halves of an `EncryptedPrivateKeyInfo`. */
export function readEncrypted(der: Uint8Array): { scheme: DerReader; encrypted: Uint8Array } {
  return DerReader.enterSequence(der)
    .only((reader) => ({ scheme: reader.enter(SEQUENCE), encrypted: reader.take(OCTET_STRING) }));
}

export function createPassphraseError(isProvided: boolean): KeyError {
  return isProvided
    ? new KeyError("wrong-passphrase", "it is encrypted, and the passphrase is wrong", {
      option: "passphrase",
    })
    : new KeyError("passphrase-needed", "it is encrypted", {
      option: "passphrase",
      hint: "pass its passphrase",
    });
}

/** The PKCS#8 inside an `EncryptedPrivateKeyInfo`. */
export function decryptPkcs8(der: Uint8Array, options: DecryptOptions): Uint8Array {
  const { scheme, encrypted } = readEncrypted(der);
  if (scheme.oid() !== PBES2) throwLegacyEncryption("a scheme older than PBES2");
  const { derivation, cipher, iv } = readPbes2(scheme);
  checkBlocks(cipher, encrypted, iv);
  checkIterations(derivation.iterations, options);
  if (options.passphrase === undefined) throw createPassphraseError(false);
  const password = encodeTextOrBytes(options.passphrase, "a passphrase");
  const key = deriveKey(derivation, password, cipher.keyBytes);
  const plain = decryptSequence(cipher, key, iv, encrypted);
  if (!plain) throw createPassphraseError(true);
  return plain;
}

/** PBKDF2 with SHA-256 and a new salt, for a key of 32 bytes. */
export function createDerivation(iterations: number): Derivation {
  return { salt: randomBytes(16), iterations, hash: "SHA-256" };
}

/** Encrypts with AES-256, under the key of a {@linkcode createDerivation}, which it wipes. */
export function encryptPbes2(
  { salt, iterations }: Derivation,
  key: Uint8Array,
  plain: Uint8Array,
): { scheme: Uint8Array; encrypted: Uint8Array } {
  const iv = randomBytes(16);
  const hmac = sequence(oid(HMAC_SHA_256), nullElement());
  const derivation = sequence(oid(PBKDF2), sequence(octetString(salt), integer(iterations), hmac));
  return {
    scheme: sequence(oid(PBES2), sequence(derivation, sequence(oid(AES_256), octetString(iv)))),
    encrypted: useAndWipe(key, () => encryptAes(key, iv, plain)),
  };
}

/** The bytes of a passphrase that is to encrypt a key. An empty one is often an unset variable. */
export function encodeKeyPassword(passphrase: string | Bytes): Uint8Array {
  const password = encodeTextOrBytes(passphrase, "a passphrase");
  if (password.length > 0) return password;
  throw new RangeError(
    "Cannot encrypt the key with an empty passphrase: check its variable, or leave the option out",
  );
}

/** PKCS#8 as an `EncryptedPrivateKeyInfo`. */
export function encryptPkcs8(
  pkcs8: Uint8Array,
  passphrase: string | Bytes,
): Uint8Array<ArrayBuffer> {
  const derivation = createDerivation(KEY_ITERATIONS);
  const key = deriveKey(derivation, encodeKeyPassword(passphrase), 32);
  const { scheme, encrypted } = encryptPbes2(derivation, key, pkcs8);
  return sequence(scheme, octetString(encrypted));
}
