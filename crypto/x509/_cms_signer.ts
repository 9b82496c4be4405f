// Writes CMS SignedData (RFC 5652) whose content is kept elsewhere, as in JAR and PDF signatures.
import { CONTEXT_0, CONTEXT_1 } from "../asn1/_der_reader.ts";
import {
  createSetOf,
  element,
  integer,
  nullElement,
  octetString,
  oid,
  sequence,
} from "../asn1/_der_writer.ts";
import { createHasher } from "../../_internal/runtime/hashes.ts";
import { readX509 } from "./_certificate_fields.ts";

export const DATA = "1.2.840.113549.1.7.1";
export const SIGNED_DATA = "1.2.840.113549.1.7.2";
export const CONTENT_TYPE = "1.2.840.113549.1.9.3";
export const MESSAGE_DIGEST = "1.2.840.113549.1.9.4";
export const SIGNING_CERTIFICATE_V2 = "1.2.840.113549.1.9.16.2.47";
export const SIGNATURE_TIMESTAMP = "1.2.840.113549.1.9.16.2.14";
const SHA_256 = "2.16.840.1.101.3.4.2.1";
export const RSA = "1.2.840.113549.1.1.1";
const ECDSA_WITH_SHA_256 = "1.2.840.10045.4.3.2";

/** The part of crypto's `Identity` that signing takes. */
export interface Signer {
  readonly algorithm: string;
  /** The signer's own certificate comes first. */
  readonly chain: readonly { toDer(): Uint8Array }[];
  sign(message: Uint8Array, options: { hash: "SHA-256" }): Promise<Uint8Array>;
}

export function attribute(type: string, value: Uint8Array): Uint8Array {
  return sequence(oid(type), createSetOf(value));
}

/** The members of a set, in DER's order, under the tag `[0] IMPLICIT`. */
function implicit(set: Uint8Array): Uint8Array {
  return set.with(0, CONTEXT_0);
}

/**
 * Signs `content`, or its parts, with SHA-256. Its type and digest are signed attributes, with any `attributes`.
 * `getTimestamp` returns an RFC 3161 token for the signature value. Without it no time is added,
 * so the same input gives the same bytes.
 */
export async function signDetached(
  content: Uint8Array | readonly Uint8Array[],
  signer: Signer,
  attributes: readonly Uint8Array[] = [],
  getTimestamp?: (signature: Uint8Array) => Promise<Uint8Array>,
): Promise<Uint8Array<ArrayBuffer>> {
  const certificates = signer.chain.map((certificate) => certificate.toDer());
  const { issuer, serialNumber } = readX509(certificates[0]!);
  const hasher = createHasher("sha256");
  for (const part of [content].flat()) hasher.update(part);
  const signed = createSetOf(
    attribute(CONTENT_TYPE, oid(DATA)),
    attribute(MESSAGE_DIGEST, octetString(hasher.digest())),
    ...attributes,
  );
  const hash = sequence(oid(SHA_256));
  const signature = await signer.sign(signed, { hash: "SHA-256" });
  const token = await getTimestamp?.(signature);
  const signerInfo = sequence(
    integer(1),
    sequence(issuer, serialNumber),
    hash,
    implicit(signed),
    signer.algorithm.startsWith("RSA")
      ? sequence(oid(RSA), nullElement())
      : sequence(oid(ECDSA_WITH_SHA_256)),
    octetString(signature),
    ...token ? [element(CONTEXT_1, attribute(SIGNATURE_TIMESTAMP, token))] : [],
  );
  const signedData = sequence(
    integer(1),
    createSetOf(hash),
    sequence(oid(DATA)),
    implicit(createSetOf(...certificates)),
    createSetOf(signerInfo),
  );
  return sequence(oid(SIGNED_DATA), element(CONTEXT_0, signedData));
}
