// Private keys as RFC 5915 (SEC1) and RFC 5958 (PKCS#8) have them.
import { CONTEXT_0, CONTEXT_1, DerReader, OCTET_STRING, SEQUENCE } from "../asn1/_der_reader.ts";
import {
  bitString,
  element,
  encodeElement,
  integer,
  octetString,
  oid,
} from "../asn1/_der_writer.ts";
import { useAndWipe } from "../_bytes.ts";
import type { CurveInfo } from "../_curves.ts";
import { createMalformedError } from "../_errors.ts";
import { detectDerLabel } from "./_key_file.ts";
import { decryptPkcs8, throwLegacyEncryption } from "../ciphers/_pbes2.ts";
import type { Block } from "./_pem.ts";
import { encodeAlgorithm, type PublicParts, readAlgorithm, readCurve } from "./_spki.ts";
import { createMissingKeyError, EC_PRIVATE_LABELS } from "./_key_file_errors.ts";
import type { DecryptOptions } from "../options.ts";

/** A private key as a file has it, with the public points that it claims. */
export interface PrivateParts {
  curve: CurveInfo;
  /** A copy, which the receiver wipes. */
  scalar: Uint8Array;
  points: Uint8Array[];
}

/** PKCS#8's `[1] IMPLICIT BIT STRING`. */
const OUTER_PUBLIC_KEY = 0x81;

function readSec1(der: Uint8Array, outerCurve: CurveInfo | undefined): PrivateParts {
  return DerReader.enterSequence(der).only((reader) => {
    if (reader.integer() !== 1) createMalformedError("its SEC1 version is not 1");
    const scalar = reader.take(OCTET_STRING);
    const curve = reader.nextTag === CONTEXT_0
      ? reader.enter(CONTEXT_0).only(readCurve)
      : outerCurve;
    if (!curve) createMalformedError("it names no curve");
    if (outerCurve && curve !== outerCurve) {
      createMalformedError(`it names both ${outerCurve.name} and ${curve.name}`);
    }
    const points = reader.nextTag === CONTEXT_1
      ? [reader.enter(CONTEXT_1).only((r) => r.bitString())]
      : [];
    return {
      curve,
      scalar: Uint8Array.from(scalar),
      points: points.map((point) => Uint8Array.from(point)),
    };
  });
}

function readPkcs8(der: Uint8Array): PrivateParts {
  return DerReader.enterSequence(der).only((reader) => {
    const version = reader.integer();
    if (version > 1) createMalformedError("its PKCS#8 version is unknown");
    const curve = readAlgorithm(reader);
    const parts = readSec1(reader.take(OCTET_STRING), curve);
    // Attributes, such as the key usage that Windows adds, mean nothing here.
    if (reader.nextTag === CONTEXT_0) reader.take(CONTEXT_0);
    if (version === 1 && reader.nextTag === OUTER_PUBLIC_KEY) {
      parts.points.push(Uint8Array.from(reader.bitString(OUTER_PUBLIC_KEY)));
    }
    return parts;
  });
}

/** The first private key among the parts of a file. */
export function readPrivateKey(blocks: Block[], options: DecryptOptions): PrivateParts {
  const block = blocks.find(({ label }) => EC_PRIVATE_LABELS.includes(label));
  if (!block) throw createMissingKeyError(blocks);
  if (block.dekInfo) throwLegacyEncryption("OpenSSL's legacy PEM scheme");
  const parameters = blocks.find(({ label }) => label === "EC PARAMETERS")?.bytes();
  const namedCurve = parameters?.length ? new DerReader(parameters).only(readCurve) : undefined;
  return useAndWipe(block.bytes(), (der) => {
    // People change a label by hand, so the contents decide.
    const label = detectDerLabel(der);
    if (label === "EC PRIVATE KEY") return readSec1(der, namedCurve);
    if (label === "PRIVATE KEY") return readPkcs8(der);
    if (label === "ENCRYPTED PRIVATE KEY") return useAndWipe(decryptPkcs8(der, options), readPkcs8);
    throw createMissingKeyError([{ ...block, label }]);
  });
}

/** An element whose `parts` are wiped, so that no copy of a secret is left along the way. */
export function encodeSecretElement(tag: number, ...parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const full = encodeElement(tag, parts);
  for (const part of parts) part.fill(0);
  return full;
}

/** Wraps a bare key, and wipes it. */
export function writePkcs8(algorithm: Uint8Array, key: Uint8Array): Uint8Array<ArrayBuffer> {
  return encodeSecretElement(
    SEQUENCE,
    integer(0),
    algorithm,
    encodeSecretElement(OCTET_STRING, key),
  );
}

/** Inside PKCS#8 the curve is not repeated, which gives the same bytes as OpenSSL. */
export function writePrivateDer(
  format: "pkcs8" | "sec1",
  { curve, scalar, point }: PublicParts & { scalar: Uint8Array },
): Uint8Array<ArrayBuffer> {
  const sec1 = encodeSecretElement(
    SEQUENCE,
    integer(1),
    octetString(scalar),
    ...format === "sec1" ? [element(CONTEXT_0, oid(curve.oid))] : [],
    element(CONTEXT_1, bitString(point)),
  );
  return format === "sec1" ? sec1 : writePkcs8(encodeAlgorithm(curve), sec1);
}
