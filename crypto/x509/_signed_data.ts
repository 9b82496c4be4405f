// Reads CMS SignedData (RFC 5652) with one signer, and verifies it against the signed content.
import { concatBytes, equalBytes } from "@noble/curves/utils.js";
import { berToDer } from "../asn1/_ber.ts";
import {
  CONTENT_TYPE,
  DATA,
  MESSAGE_DIGEST,
  RSA,
  SIGNATURE_TIMESTAMP,
  SIGNED_DATA,
  SIGNING_CERTIFICATE_V2,
} from "./_cms_signer.ts";
import {
  CONTEXT_0,
  CONTEXT_1,
  DerReader,
  INTEGER,
  OCTET_STRING,
  SEQUENCE,
  SET,
  throwDerError,
} from "../asn1/_der_reader.ts";
import { createHasher, type HashAlgorithm } from "../../_internal/runtime/hashes.ts";
import {
  findHashByOid,
  getKeyType,
  type HashName,
  readSignatureAlgorithm,
  type SignatureAlgorithm,
} from "../asn1/_algorithm_identifiers.ts";
import { readX509, SUBJECT_KEY_ID } from "./_certificate_fields.ts";
import { Certificate } from "../certificate.ts";
import { KeyError } from "../key_error.ts";
import { VerificationError } from "./_verification_error.ts";

const SIGNING_TIME = "1.2.840.113549.1.9.5";
const SIGNING_CERTIFICATE = "1.2.840.113549.1.9.16.2.12";
const EC_KEY = "1.2.840.10045.2.1";
/** The tag of a signer's key id, where it is named by that. */
const KEY_ID = 0x80;
const OPEN_LENGTH = 0x80;
const MAX_CERTIFICATES = 64;

function isSame(a: Uint8Array | undefined, b: Uint8Array): boolean {
  return a !== undefined && equalBytes(a, b);
}

export function computeDigest(hash: HashName, parts: readonly Uint8Array[]): Uint8Array {
  const hasher = createHasher(hash.replace("SHA-", "sha") as HashAlgorithm);
  for (const part of parts) hasher.update(part);
  return hasher.digest();
}

export function resolveHash(id: string): HashName {
  // Some writers name the signature's algorithm here.
  const hash = findHashByOid("digest", id) ?? findHashByOid("rsa", id);
  if (hash) return hash;
  throw new VerificationError("unsupported", `it uses the unsupported hash ${id}`);
}

function readCertificates(reader: DerReader | undefined): Certificate[] {
  const elements = reader?.all((list) => list.readElement()) ?? [];
  if (elements.length > MAX_CERTIFICATES) {
    throwDerError(`has over ${MAX_CERTIFICATES} certificates`);
  }
  return elements.flatMap((der) => {
    try {
      return [Certificate.fromDer(der)];
    } catch (error) {
      // It may be of another kind, and needed by no chain.
      if (error instanceof KeyError) return [];
      throw error;
    }
  });
}

/** Reads how the signature names its signer, and gives a test for that. */
function readSignerId(reader: DerReader): (certificate: Certificate) => boolean {
  if (reader.nextTag === KEY_ID) {
    const id = reader.take();
    return (certificate) => {
      const ownValue = readX509(certificate.toDer()).extensions.get(SUBJECT_KEY_ID);
      return isSame(ownValue && new DerReader(ownValue.value).take(), id);
    };
  }
  const names = reader.enter(SEQUENCE);
  const issuer = names.readElement(SEQUENCE);
  const serialNumber = names.readElement(INTEGER);
  return (certificate) => {
    const ownValue = readX509(certificate.toDer());
    return isSame(ownValue.issuer, issuer) && isSame(ownValue.serialNumber, serialNumber);
  };
}

export class SignedData {
  readonly certificates: readonly Certificate[];
  readonly signer: Certificate;
  /** The encapsulated content, unless it is detached. */
  readonly content: Uint8Array | undefined;
  /** The signature value, which a time stamp covers. */
  readonly signature: Uint8Array;
  readonly #contentType: string;
  readonly #unsignedAttributes: Uint8Array | undefined;
  readonly #hashId: string;
  /** The signed attributes as they were signed, if there are any. */
  readonly #signed: Uint8Array | undefined;
  readonly #attributes = new Map<string, Uint8Array>();
  readonly #algorithm: Uint8Array;

  /** `known` may hold the signer's certificate, if the value leaves that out. */
  constructor(value: Uint8Array, known: readonly Certificate[], contentType: string = DATA) {
    this.#contentType = contentType;
    const length = value[1] === OPEN_LENGTH ? value.length : findFirstElementEnd(value);
    if (value.subarray(length).some((byte) => byte !== 0)) throwDerError("has surplus bytes");
    const outer = DerReader.enterSequence(berToDer(value));
    if (outer.oid() !== SIGNED_DATA) throwDerError("is no SignedData");
    const data = outer.enter(CONTEXT_0).enter(SEQUENCE);
    data.integer();
    data.take(SET);
    const content = data.enter(SEQUENCE);
    if (content.oid() !== contentType) throwDerError("signs another kind of content");
    this.content = content.optional(CONTEXT_0)?.take(OCTET_STRING);
    this.certificates = readCertificates(data.optional(CONTEXT_0));
    data.optional(CONTEXT_1);
    const info = data.enter(SET).only((signers) => signers.enter(SEQUENCE));
    info.integer();
    const signer = [...this.certificates, ...known].find(readSignerId(info));
    if (!signer) throw new VerificationError("malformed", "it lacks its signer's certificate");
    this.signer = signer;
    this.#hashId = info.enter(SEQUENCE).oid();
    this.#signed = info.nextTag === CONTEXT_0 ? info.readElement().with(0, SET) : undefined;
    if (this.#signed) {
      new DerReader(this.#signed).enter(SET).all((list) => this.#readAttribute(list));
    }
    this.#algorithm = info.readElement(SEQUENCE);
    this.signature = info.take(OCTET_STRING);
    this.#unsignedAttributes = info.nextTag === CONTEXT_1 ? info.take() : undefined;
  }

  /** Returns the DER of the first time stamp token among the unsigned attributes. */
  findTimestampToken(): Uint8Array | undefined {
    return new DerReader(this.#unsignedAttributes ?? new Uint8Array())
      .all((list) => list.enter(SEQUENCE))
      .find((attribute) => attribute.oid() === SIGNATURE_TIMESTAMP)?.enter(SET).readElement(
        SEQUENCE,
      );
  }

  #readAttribute(list: DerReader): void {
    const attribute = list.enter(SEQUENCE);
    const type = attribute.oid();
    if (this.#attributes.has(type)) throwDerError("has one attribute twice");
    this.#attributes.set(type, attribute.take(SET));
  }

  #attribute<T>(type: string, read: (reader: DerReader) => T): T | undefined {
    const values = this.#attributes.get(type);
    return values && new DerReader(values).only(read);
  }

  get time(): Date | undefined {
    return this.#attribute(SIGNING_TIME, (value) => value.time());
  }

  get #method(): SignatureAlgorithm {
    const id = DerReader.enterSequence(this.#algorithm).oid();
    const method = id === RSA || id === EC_KEY
      ? { keyType: id === RSA ? "RSA" : "ECDSA", hash: resolveHash(this.#hashId) } as const
      : readSignatureAlgorithm(this.#algorithm);
    if (method) return method;
    throw new VerificationError("unsupported", `it uses the unsupported algorithm ${id}`);
  }

  get usesSha1(): boolean {
    return [resolveHash(this.#hashId), this.#method.hash].includes("SHA-1");
  }

  /** Another certificate for the same key must not pass for the signer's. */
  #checkCertificate(): void {
    for (const type of [SIGNING_CERTIFICATE, SIGNING_CERTIFICATE_V2]) {
      const id = this.#attribute(type, (value) => value.enter(SEQUENCE))?.enter(SEQUENCE)
        .enter(SEQUENCE);
      if (!id) continue;
      const hashId = id.optional(SEQUENCE)?.oid();
      const hash = hashId
        ? resolveHash(hashId)
        : type === SIGNING_CERTIFICATE
        ? "SHA-1"
        : "SHA-256";
      if (!isSame(id.take(OCTET_STRING), computeDigest(hash, [this.signer.toDer()]))) {
        throw new VerificationError(
          "altered",
          "its certificate is not the one that it was made with",
        );
      }
    }
  }

  /** Throws unless the signer signed the concatenation of `parts`. */
  async verify(parts: readonly Uint8Array[]): Promise<void> {
    const altered = new VerificationError("altered", "the content was changed after it was signed");
    if (this.#signed) {
      const digest = this.#attribute(MESSAGE_DIGEST, (value) => value.take(OCTET_STRING));
      if (!isSame(digest, computeDigest(resolveHash(this.#hashId), parts))) throw altered;
      if (this.#attribute(CONTENT_TYPE, (value) => value.oid()) !== this.#contentType) {
        throwDerError("signs another kind of content");
      }
      this.#checkCertificate();
    } else if (this.#contentType !== DATA) throwDerError("lacks its signed attributes");
    const { keyType, ...options } = this.#method;
    const signerKeyType = getKeyType(this.signer.algorithm);
    if (signerKeyType === undefined) {
      throw new VerificationError(
        "unsupported",
        `its key is unsupported: ${this.signer.algorithm}`,
      );
    }
    const isValid = keyType === signerKeyType &&
      await this.signer.verify(this.#signed ?? concatBytes(...parts), this.signature, options);
    if (isValid) return;
    if (!this.#signed) throw altered;
    throw new VerificationError("altered", "it was not made with its certificate's key");
  }
}

/** The length of the first element, whose own length may be padded. */
function findFirstElementEnd(ber: Uint8Array): number {
  const first = ber[1] ?? 0;
  if (first < OPEN_LENGTH) return 2 + first;
  const start = 2 + first - OPEN_LENGTH;
  return start + ber.subarray(2, start).reduce((sum, byte) => sum * 256 + byte, 0);
}
