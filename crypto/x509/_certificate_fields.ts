// The fields of an X.509 certificate (RFC 5280, 4.1) as bytes, which is how CMS refers to them.
import {
  CONTEXT_0,
  CONTEXT_3,
  DerReader,
  INTEGER,
  OCTET_STRING,
  SEQUENCE,
  throwDerError,
} from "../asn1/_der_reader.ts";

export const SUBJECT_KEY_ID = "2.5.29.14";
export const KEY_USAGE = "2.5.29.15";
export const BASIC_CONSTRAINTS = "2.5.29.19";

/** The implicit tags of the issuer's and the subject's unique ids. */
const UNIQUE_IDS = [0x81, 0x82];

export interface Extension {
  critical: boolean;
  /** The DER inside its octet string. */
  value: Uint8Array;
}

/** Each is a view of the certificate, and a whole element unless it says otherwise. */
export interface X509Fields {
  /** What the issuer signed. */
  signed: Uint8Array;
  serialNumber: Uint8Array;
  issuer: Uint8Array;
  notBefore: Date;
  notAfter: Date;
  subject: Uint8Array;
  publicKeyInfo: Uint8Array;
  extensions: Map<string, Extension>;
  signatureAlgorithm: Uint8Array;
  /** The bytes inside its bit string. */
  signature: Uint8Array;
}

function readExtensions(reader: DerReader | undefined): Map<string, Extension> {
  const entries =
    reader?.only((list) => list.enter(SEQUENCE)).all((list) =>
      list.enter(SEQUENCE).only((extension) =>
        [extension.oid(), {
          critical: extension.flag(),
          value: extension.take(OCTET_STRING),
        }] as const
      )
    ) ?? [];
  const extensions = new Map(entries);
  // Readers would disagree on which of the two counts.
  return extensions.size === entries.length ? extensions : throwDerError("has one extension twice");
}

export function readX509(der: Uint8Array): X509Fields {
  const [signed, signatureAlgorithm, signature] = DerReader.enterSequence(der)
    .only((reader) =>
      [reader.readElement(SEQUENCE), reader.readElement(SEQUENCE), reader.bitString()] as const
    );
  return DerReader.enterSequence(signed).only((reader) => {
    reader.optional(CONTEXT_0);
    const serialNumber = reader.readElement(INTEGER);
    reader.take(SEQUENCE);
    const issuer = reader.readElement(SEQUENCE);
    const validity = reader.enter(SEQUENCE)
      .only((dates) => ({ notBefore: dates.time(), notAfter: dates.time() }));
    const subject = reader.readElement(SEQUENCE);
    const publicKeyInfo = reader.readElement(SEQUENCE);
    for (const tag of UNIQUE_IDS) reader.optional(tag);
    return {
      signed,
      serialNumber,
      issuer,
      ...validity,
      subject,
      publicKeyInfo,
      extensions: readExtensions(reader.optional(CONTEXT_3)),
      signatureAlgorithm,
      signature,
    };
  });
}
