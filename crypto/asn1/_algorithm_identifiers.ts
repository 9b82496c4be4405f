// The identifiers of hashes and signatures in certificates and CMS (RFC 4055, RFC 5758).
import { CONTEXT_0, DerReader, SEQUENCE } from "./_der_reader.ts";

export type HashName = `SHA-${1 | 224 | 256 | 384 | 512}`;
type Identifiers = Record<"digest" | "ecdsa" | "rsa", string>;

const SHA_2 = "2.16.840.1.101.3.4.2";
const ECDSA = "1.2.840.10045.4";
const RSA = "1.2.840.113549.1.1";

export const IDENTIFIERS: Readonly<Record<HashName, Identifiers>> = {
  "SHA-1": { digest: "1.3.14.3.2.26", ecdsa: `${ECDSA}.1`, rsa: `${RSA}.5` },
  "SHA-224": { digest: `${SHA_2}.4`, ecdsa: `${ECDSA}.3.1`, rsa: `${RSA}.14` },
  "SHA-256": { digest: `${SHA_2}.1`, ecdsa: `${ECDSA}.3.2`, rsa: `${RSA}.11` },
  "SHA-384": { digest: `${SHA_2}.2`, ecdsa: `${ECDSA}.3.3`, rsa: `${RSA}.12` },
  "SHA-512": { digest: `${SHA_2}.3`, ecdsa: `${ECDSA}.3.4`, rsa: `${RSA}.13` },
};

export const RSA_PSS = `${RSA}.10`;
const MGF1 = `${RSA}.8`;
const PSS_SALT_LENGTH = 0xa2;
const PSS_MASK = 0xa1;

export function findHashByOid(kind: keyof Identifiers, id: string): HashName | undefined {
  return (Object.keys(IDENTIFIERS) as HashName[]).find((name) => IDENTIFIERS[name][kind] === id);
}

export type KeyType = "RSA" | "ECDSA" | "Ed25519" | "Ed448";

const EDDSA_KEY_TYPES: ReadonlyMap<string, KeyType> = new Map([
  ["1.3.101.112", "Ed25519"],
  ["1.3.101.113", "Ed448"],
]);

/** Returns the type of a certificate's `algorithm`, or `undefined` if it is unsupported. */
export function getKeyType(algorithm: string): KeyType | undefined {
  if (/^RSA-\d/.test(algorithm)) return "RSA";
  if (/^(P-|secp|brainpool)/.test(algorithm)) return "ECDSA";
  return algorithm === "Ed25519" || algorithm === "Ed448" ? algorithm : undefined;
}

export interface SignatureAlgorithm {
  readonly keyType: KeyType;
  /** EdDSA has none. */
  readonly hash?: HashName;
  readonly pssSaltLength?: number;
}

function readPssParameters(parameters: DerReader): SignatureAlgorithm | undefined {
  const sha1 = IDENTIFIERS["SHA-1"].digest;
  const hashId = parameters.optional(CONTEXT_0)?.enter(SEQUENCE).oid() ?? sha1;
  const mask = parameters.optional(PSS_MASK)?.enter(SEQUENCE);
  if (mask && mask.oid() !== MGF1) return undefined;
  const hash = findHashByOid("digest", hashId);
  // Web Crypto lacks SHA-224, and masks with the message's hash.
  if (!hash || hash === "SHA-224" || (mask?.enter(SEQUENCE).oid() ?? sha1) !== hashId) {
    return undefined;
  }
  return {
    keyType: "RSA",
    hash,
    pssSaltLength: parameters.optional(PSS_SALT_LENGTH)?.integer() ?? 20,
  };
}

/** Parses an `AlgorithmIdentifier`. Returns `undefined` if the algorithm is unsupported. */
export function readSignatureAlgorithm(der: Uint8Array): SignatureAlgorithm | undefined {
  const reader = DerReader.enterSequence(der);
  const id = reader.oid();
  if (id === RSA_PSS) return readPssParameters(reader.enter(SEQUENCE));
  const keyType = EDDSA_KEY_TYPES.get(id);
  if (keyType) return { keyType };
  const ecdsaHash = findHashByOid("ecdsa", id);
  if (ecdsaHash) return { keyType: "ECDSA", hash: ecdsaHash };
  const hash = findHashByOid("rsa", id);
  return hash && { keyType: "RSA", hash };
}
