// Algorithms that certificates use, and for which this module has no signing key: Brainpool
// (RFC 5639), EdDSA (RFC 8410), and RSA with SHA-224, which Web Crypto lacks.
import { pow } from "@noble/curves/abstract/modular.js";
import { ed25519 } from "@noble/curves/ed25519.js";
import { ed448 } from "@noble/curves/ed448.js";
import { brainpoolP256r1, brainpoolP384r1, brainpoolP512r1 } from "@noble/curves/misc.js";
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { sha224 } from "@noble/hashes/sha2.js";
import { DerReader, SEQUENCE } from "../asn1/_der_reader.ts";
import { nullElement, octetString, oid, sequence } from "../asn1/_der_writer.ts";
import { IDENTIFIERS } from "../asn1/_algorithm_identifiers.ts";
import { computeDigest, findHash } from "../_hashes.ts";
import type { RsaPublicParts } from "../formats/_spki.ts";
import type { HashName } from "../options.ts";

const BRAINPOOL_CURVES = { brainpoolP256r1, brainpoolP384r1, brainpoolP512r1 };
/** Bounds the time of the modular exponentiation. Real exponents have 3 bytes. */
const MAX_EXPONENT_BYTES = 32;

/** `algorithm` is `"Ed25519"`, `"Ed448"`, or a key of `BRAINPOOL_CURVES`. */
export function verifyCurveSignature(
  algorithm: string,
  spki: Uint8Array,
  message: Uint8Array,
  signature: Uint8Array,
  hash: HashName | undefined,
): boolean {
  const reader = DerReader.enterSequence(spki);
  reader.take(SEQUENCE);
  const point = reader.bitString();
  const curve = BRAINPOOL_CURVES[algorithm as keyof typeof BRAINPOOL_CURVES];
  const digest = curve &&
    computeDigest(findHash(hash ?? `SHA-${curve.Point.Fn.BITS}` as HashName), message);
  // noble throws for a malformed signature, which is just not valid.
  try {
    if (curve) {
      return curve.verify(signature, digest, point, { prehash: false, lowS: false, format: "der" });
    }
    const eddsa = algorithm === "Ed25519" ? ed25519 : ed448;
    return eddsa.verify(signature, message, point, { zip215: false });
  } catch {
    return false;
  }
}

/** RSASSA-PKCS1-v1_5 (RFC 8017, 8.2.2). It compares whole encodings, and so parses no padding. */
export function verifyRsaSha224(
  { modulus, exponent }: RsaPublicParts,
  message: Uint8Array,
  signature: Uint8Array,
): boolean {
  if (signature.length !== modulus.length || exponent.length > MAX_EXPONENT_BYTES) return false;
  const digestInfo = sequence(
    sequence(oid(IDENTIFIERS["SHA-224"].digest), nullElement()),
    octetString(sha224(message)),
  );
  const expected = new Uint8Array(modulus.length).fill(0xff);
  expected.set([0, 1]);
  expected.set([0, ...digestInfo], modulus.length - digestInfo.length - 1);
  const n = bytesToNumberBE(modulus);
  const s = bytesToNumberBE(signature);
  return s < n && pow(s, bytesToNumberBE(exponent), n) === bytesToNumberBE(expected);
}
