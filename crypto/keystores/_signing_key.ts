// The private key of an identity, ECDSA or RSA, behind one interface.
import { equalBytes } from "@noble/curves/utils.js";
import { DerReader, OCTET_STRING, SEQUENCE } from "../asn1/_der_reader.ts";
import { bitString, integer, nullElement, oid, sequence } from "../asn1/_der_writer.ts";
import { findCurve } from "../_curves.ts";
import { createMalformedError } from "../_errors.ts";
import { writePkcs8 } from "../formats/_pkcs8.ts";
import { detectDerLabel } from "../formats/_key_file.ts";
import { checkRsaSize, PKCS1, resolveRsaHash, verifyRsa } from "../x509/_rsa.ts";
import { IDENTIFIERS } from "../asn1/_algorithm_identifiers.ts";
import {
  describeKeyAlgorithm,
  EC_PUBLIC_KEY,
  getBitLength,
  readRsaSpki,
  RSA_ENCRYPTION,
} from "../formats/_spki.ts";
import type { IdentityAlgorithm } from "../identity.ts";
import { KeyError } from "../key_error.ts";
import type { HashName } from "../options.ts";
import { PrivateKey } from "../private_key.ts";
import { PublicKey } from "../public_key.ts";

export interface SigningKey {
  algorithm: IdentityAlgorithm;
  /** Its public half, as SPKI. */
  publicKeyInfo: Uint8Array;
  /** The `AlgorithmIdentifier` of what `sign` gives with its default hash. */
  signatureAlgorithm: Uint8Array;
  /** Whether this SPKI is its public half, in whatever form. */
  fits(publicKeyInfo: Uint8Array): boolean;
  sign(
    message: Uint8Array,
    hash?: HashName,
  ): Promise<Uint8Array<ArrayBuffer>> | Uint8Array<ArrayBuffer>;
  /** A copy, which the caller wipes. */
  toPkcs8(): Uint8Array;
  close(): void;
}

export function createEcdsaKey(key: PrivateKey): SigningKey {
  return {
    algorithm: key.curve,
    publicKeyInfo: key.publicKey.toDer(),
    signatureAlgorithm: sequence(oid(IDENTIFIERS[findCurve(key.curve)!.hash].ecdsa)),
    fits(publicKeyInfo): boolean {
      try {
        return PublicKey.fromDer(publicKeyInfo).equals(key.publicKey);
      } catch (error) {
        if (error instanceof KeyError) return false;
        throw error;
      }
    },
    sign: (message, hash) => key.sign(message, { hash }),
    toPkcs8: () => key.toDer(),
    close: () => key.close(),
  };
}

function createRsaKey(pkcs1: Uint8Array): SigningKey {
  const reader = DerReader.enterSequence(pkcs1);
  if (reader.integer() !== 0) throw createUnsupportedKeyError("an RSA key of more than two primes");
  const modulus = reader.magnitude().slice();
  const exponent = reader.magnitude().slice();
  checkRsaSize({ modulus, exponent });
  const algorithm = (): Uint8Array => sequence(oid(RSA_ENCRYPTION), nullElement());
  // Wrapped anew, since not every runtime takes the attributes that Windows adds.
  const pkcs8 = writePkcs8(algorithm(), pkcs1.slice());
  const imported = new Map<HashName, Promise<CryptoKey>>();
  return {
    algorithm: `RSA-${getBitLength(modulus)}`,
    publicKeyInfo: sequence(algorithm(), bitString(sequence(integer(modulus), integer(exponent)))),
    signatureAlgorithm: sequence(oid(IDENTIFIERS["SHA-256"].rsa), nullElement()),
    fits(publicKeyInfo): boolean {
      const other = readRsaSpki(publicKeyInfo);
      return !!other && equalBytes(other.modulus, modulus) && equalBytes(other.exponent, exponent);
    },
    async sign(message, name): Promise<Uint8Array<ArrayBuffer>> {
      const hash = resolveRsaHash("sign", name);
      const messageCopy = new Uint8Array(message);
      if (!imported.has(hash)) {
        imported.set(
          hash,
          crypto.subtle.importKey("pkcs8", pkcs8, { name: PKCS1, hash }, false, ["sign"]),
        );
      }
      return new Uint8Array(
        await crypto.subtle.sign(PKCS1, await imported.get(hash)!, messageCopy),
      );
    },
    toPkcs8: () => pkcs8.slice(),
    close(): void {
      pkcs8.fill(0);
      imported.clear();
    },
  };
}

/** Runtimes differ in what they check at import, and a damaged key would sign wrongly in silence. */
async function verifyKeyPair(key: SigningKey): Promise<SigningKey> {
  const message = Uint8Array.of(1);
  let cause: unknown;
  try {
    if (await verifyRsa(key.publicKeyInfo, message, await key.sign(message), {})) return key;
  } catch (error) {
    cause = error;
  }
  key.close();
  throw new KeyError(
    "malformed",
    "the numbers of its RSA key do not belong together; it is damaged",
    { cause },
  );
}

function createUnsupportedKeyError(what: string): KeyError {
  return new KeyError("unsupported", `it holds ${what}; pass a plain RSA key or an ECDSA key`);
}

/** Reads PKCS#8, SEC1 or PKCS#1. */
export async function readSigningKey(der: Uint8Array): Promise<SigningKey> {
  const label = detectDerLabel(der);
  if (label === "RSA PRIVATE KEY") return await verifyKeyPair(createRsaKey(der));
  if (label === "DSA PRIVATE KEY") throw createUnsupportedKeyError("a DSA key");
  if (label === "PRIVATE KEY") {
    const reader = DerReader.enterSequence(der);
    reader.integer();
    const id = reader.enter(SEQUENCE).oid();
    if (id === RSA_ENCRYPTION) return await verifyKeyPair(createRsaKey(reader.take(OCTET_STRING)));
    if (id !== EC_PUBLIC_KEY) throw createUnsupportedKeyError(describeKeyAlgorithm(id));
  } else if (label !== "EC PRIVATE KEY") createMalformedError("its key is no private key");
  return createEcdsaKey(PrivateKey.fromDer(der));
}
