// Public keys as RFC 5480 has them, and the algorithm identifier that private keys share.
import { DerReader, SEQUENCE } from "../asn1/_der_reader.ts";
import { RSA_PSS } from "../asn1/_algorithm_identifiers.ts";
import { bitString, oid, sequence } from "../asn1/_der_writer.ts";
import { type CurveInfo, CURVES } from "../_curves.ts";
import { createNotEcdsaError } from "../_errors.ts";
import { KeyError } from "../key_error.ts";

export interface PublicParts {
  curve: CurveInfo;
  point: Uint8Array;
}

export const EC_PUBLIC_KEY = "1.2.840.10045.2.1";
export const RSA_ENCRYPTION = "1.2.840.113549.1.1.1";

const ALGORITHM_NAMES = new Map([
  [RSA_ENCRYPTION, "RSA"],
  [RSA_PSS, "RSA-PSS"],
  ["1.2.840.10040.4.1", "DSA"],
  ["1.3.101.110", "X25519"],
  ["1.3.101.111", "X448"],
  ["1.3.101.112", "Ed25519"],
  ["1.3.101.113", "Ed448"],
]);

const BRAINPOOL_NAMES = new Map([
  ["1.3.36.3.3.2.8.1.1.7", "brainpoolP256r1"],
  ["1.3.36.3.3.2.8.1.1.11", "brainpoolP384r1"],
  ["1.3.36.3.3.2.8.1.1.13", "brainpoolP512r1"],
]);

/** "an RSA key" */
export function describeKeyAlgorithm(id: string): string {
  const name = ALGORITHM_NAMES.get(id);
  return name ? `${name === "DSA" ? "a" : "an"} ${name} key` : `a key of the algorithm ${id}`;
}

export function readCurve(reader: DerReader): CurveInfo {
  if (reader.nextTag === SEQUENCE) {
    throw new KeyError(
      "unsupported",
      "it has explicit curve parameters; convert it with `openssl ec -param_enc named_curve`",
    );
  }
  const id = reader.oid();
  const curve = CURVES.find((curve) => curve.oid === id);
  if (!curve) throw createNotEcdsaError(`on the curve with the identifier ${id}`);
  return curve;
}

export function readAlgorithm(reader: DerReader): CurveInfo {
  const algorithm = reader.enter(SEQUENCE);
  const id = algorithm.oid();
  if (id !== EC_PUBLIC_KEY) throw createNotEcdsaError(describeKeyAlgorithm(id));
  return algorithm.only(readCurve);
}

export function readSpki(der: Uint8Array): PublicParts {
  return DerReader.enterSequence(der)
    .only((reader) => ({ curve: readAlgorithm(reader), point: reader.bitString() }));
}

/** The two numbers of an RSA key, each without zeros in front. */
export interface RsaPublicParts {
  modulus: Uint8Array;
  exponent: Uint8Array;
}

/** `undefined` for a key of another algorithm. */
export function readRsaSpki(der: Uint8Array): RsaPublicParts | undefined {
  const reader = DerReader.enterSequence(der);
  if (reader.enter(SEQUENCE).oid() !== RSA_ENCRYPTION) return undefined;
  return DerReader.enterSequence(reader.bitString())
    .only((key) => ({ modulus: key.magnitude(), exponent: key.magnitude() }));
}

export function getBitLength(number: Uint8Array): number {
  return number.length === 0 ? 0 : 8 * number.length + 24 - Math.clz32(number[0]!);
}

/** "P-256", "RSA-2048" or "Ed25519", or else an object identifier. */
export function getAlgorithmName(spki: Uint8Array): string {
  const rsa = readRsaSpki(spki);
  if (rsa) return `RSA-${getBitLength(rsa.modulus)}`;
  const algorithm = DerReader.enterSequence(spki).enter(SEQUENCE);
  const id = algorithm.oid();
  if (id !== EC_PUBLIC_KEY || algorithm.nextTag === SEQUENCE) return ALGORITHM_NAMES.get(id) ?? id;
  const curveId = algorithm.oid();
  return CURVES.find((curve) => curve.oid === curveId)?.name ?? BRAINPOOL_NAMES.get(curveId) ??
    curveId;
}

export function encodeAlgorithm(curve: CurveInfo): Uint8Array {
  return sequence(oid(EC_PUBLIC_KEY), oid(curve.oid));
}

export function writeSpki(curve: CurveInfo, point: Uint8Array): Uint8Array<ArrayBuffer> {
  return sequence(encodeAlgorithm(curve), bitString(point));
}

/** X9.62's hybrid form, 6 or 7 by the parity of y, as the uncompressed one. Others stay as they are. */
export function rejectHybridForm(point: Uint8Array): Uint8Array {
  return point[0] === 6 + (point.at(-1)! & 1) ? Uint8Array.from(point).fill(4, 0, 1) : point;
}
