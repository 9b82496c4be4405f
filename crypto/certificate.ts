import { sha256 } from "@noble/hashes/sha2.js";
import { validateOptions } from "../_internal/validation.ts";
import { CERTIFICATE_VERIFY_OPTIONS } from "./_option_names.ts";
import { BIT_STRING, DerReader, INTEGER, SEQUENCE } from "./asn1/_der_reader.ts";
import { getKeyType, readSignatureAlgorithm } from "./asn1/_algorithm_identifiers.ts";
import {
  BASIC_CONSTRAINTS,
  KEY_USAGE,
  readX509,
  type X509Fields,
} from "./x509/_certificate_fields.ts";
import { createTypeError, getMessageBytes, getSignatureBytes } from "./_bytes.ts";
import { withReadErrors } from "./_errors.ts";
import { readKeyFile } from "./formats/_key_file.ts";
import { isSameName, readName } from "./x509/_distinguished_name.ts";
import { writePem } from "./formats/_pem.ts";
import { getAlgorithmName, readRsaSpki } from "./formats/_spki.ts";
import { createMissingCertificateError } from "./formats/_key_file_errors.ts";
import { KeyError } from "./key_error.ts";
import type { Bytes, CertificateVerifyOptions } from "./options.ts";
import { PublicKey } from "./public_key.ts";

/** What a certificate lets its key do, by the names of RFC 5280. */
export type KeyUsage =
  | "digitalSignature"
  | "nonRepudiation"
  | "keyEncipherment"
  | "dataEncipherment"
  | "keyAgreement"
  | "keyCertSign"
  | "cRLSign"
  | "encipherOnly"
  | "decipherOnly";

/** In the order of their bits. */
const KEY_USAGES: readonly KeyUsage[] = [
  "digitalSignature",
  "nonRepudiation",
  "keyEncipherment",
  "dataEncipherment",
  "keyAgreement",
  "keyCertSign",
  "cRLSign",
  "encipherOnly",
  "decipherOnly",
];

function readKeyUsage(der: Uint8Array): readonly KeyUsage[] {
  const bits = new DerReader(der).take(BIT_STRING).subarray(1);
  return Object.freeze(KEY_USAGES.filter((_, i) => bits[i >> 3]! & 0x80 >> i % 8));
}

/** As OpenSSL prints it. A few old certificates have a negative one. */
function readSerialNumber(der: Uint8Array): string {
  const bytes = new DerReader(der).take(INTEGER);
  const value = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toHex()}`));
  const digits = (value < 0n ? -value : value).toString(16).toUpperCase();
  return `${value < 0n ? "-" : ""}${digits.length % 2 ? "0" : ""}${digits}`;
}

/** The public key of a certificate. For ECDSA's other operations, pass `toDer()` to `PublicKey.fromDer`. */
export interface CertifiedKey {
  /** As the certificate's `algorithm`. */
  readonly algorithm: string;
  /** Returns whether `signature` is this key's over `message`, as the certificate's `verify` does. */
  verify(
    message: Bytes | string,
    signature: Bytes,
    options?: CertificateVerifyOptions,
  ): Promise<boolean>;
  /** Returns the SubjectPublicKeyInfo in PEM, as `openssl dgst -verify` reads it. */
  toPem(): string;
  /** Returns the SubjectPublicKeyInfo in DER. */
  toDer(): Uint8Array<ArrayBuffer>;
}

/** An X.509 certificate. Reading one checks its form, and does not establish trust. */
export class Certificate {
  /** Whose it is, as RFC 4514 writes names: `"CN=Tea Ltd,O=Tea,C=GB"`. */
  readonly subject: string;
  /** The subject's `CN`, as it is. */
  readonly commonName: string | undefined;
  /** Who signed it, in the form of `subject`. */
  readonly issuer: string;
  /** In upper-case hexadecimal. */
  readonly serialNumber: string;
  /** The first moment at which it is valid. */
  readonly notBefore: Date;
  /** The last such moment. */
  readonly notAfter: Date;
  /** Whether its basic constraints let it issue certificates. */
  readonly isCa: boolean;
  /** What its key may do, or `undefined` if it sets no bounds. */
  readonly keyUsage: readonly KeyUsage[] | undefined;
  /** Its key's: a curve, `"RSA-2048"` and the like, another name, or an object identifier. */
  readonly algorithm: string;
  /** The SHA-256 of its DER, as `openssl` and `keytool` print it: `"AB:CD:…"`. */
  readonly fingerprint: string;
  readonly #der: Uint8Array;
  readonly #fields: X509Fields;
  #publicKey: PublicKey | undefined;

  private constructor(bytes: Uint8Array) {
    // OpenSSL's `TRUSTED CERTIFICATE` has its settings after the certificate.
    this.#der = new DerReader(bytes).readElement(SEQUENCE);
    const fields = readX509(this.#der);
    this.#fields = fields;
    const subject = readName(fields.subject);
    const constraints = fields.extensions.get(BASIC_CONSTRAINTS)?.value;
    const usage = fields.extensions.get(KEY_USAGE)?.value;
    this.subject = subject.text;
    this.commonName = subject.commonName;
    this.issuer = readName(fields.issuer).text;
    this.serialNumber = readSerialNumber(fields.serialNumber);
    this.notBefore = fields.notBefore;
    this.notAfter = fields.notAfter;
    this.isCa = constraints !== undefined && DerReader.enterSequence(constraints).flag();
    this.keyUsage = usage && readKeyUsage(usage);
    this.algorithm = getAlgorithmName(fields.publicKeyInfo);
    this.fingerprint = sha256(this.#der).toHex().toUpperCase().replace(/..(?=.)/g, "$&:");
  }

  /** The subject's public key, of any algorithm. */
  get publicKey(): CertifiedKey {
    const der = this.#fields.publicKeyInfo;
    return {
      algorithm: this.algorithm,
      verify: (message, signature, options) => this.verify(message, signature, options),
      toPem: () => writePem("PUBLIC KEY", der),
      toDer: () => der.slice(),
    };
  }

  /** Reads the first certificate of a PEM file. */
  static fromPem(text: string | Bytes): Certificate {
    return Certificate.#read(text, 1)[0]!;
  }

  /** Reads every certificate of a PEM file, such as a bundle of roots. There must be one. */
  static allFromPem(text: string | Bytes): Certificate[] {
    return Certificate.#read(text, Infinity);
  }

  /** Reads a certificate in DER. */
  static fromDer(bytes: Bytes): Certificate {
    return Certificate.fromPem(bytes);
  }

  static #read(source: string | Bytes, limit: number): Certificate[] {
    return withReadErrors("certificate", () => {
      const blocks = readKeyFile(source, "a certificate");
      const found = blocks.filter(({ label }) => label === "CERTIFICATE");
      if (found.length === 0) throw createMissingCertificateError(blocks);
      return found.slice(0, limit).map((block) => new Certificate(block.bytes()));
    });
  }

  /** Whether `signature` is its key's over `message`: ECDSA in DER, EdDSA or RSA. Dates are not checked. */
  async verify(
    message: Bytes | string,
    signature: Bytes,
    options: CertificateVerifyOptions = {},
  ): Promise<boolean> {
    validateOptions("verify", options, CERTIFICATE_VERIFY_OPTIONS);
    const { hash, pssSaltLength } = options;
    const spki = this.#fields.publicKeyInfo;
    const rsa = readRsaSpki(spki);
    if (!rsa && !/^(brainpool|Ed)/.test(this.algorithm)) {
      this.#publicKey ??= withReadErrors("certificate", () => PublicKey.fromDer(spki));
      return this.#publicKey.verify(message, signature, { hash }) && pssSaltLength === undefined;
    }
    // Copies, since the caller may reuse its buffers during the imports.
    const messageCopy = new Uint8Array(getMessageBytes(message));
    const signatureCopy = new Uint8Array(getSignatureBytes(signature));
    if (!rsa) {
      const { verifyCurveSignature } = await import("./x509/_verify_only_keys.ts");
      return pssSaltLength === undefined &&
        verifyCurveSignature(this.algorithm, spki, messageCopy, signatureCopy, hash);
    }
    const { checkRsaSize, verifyRsa } = await import("./x509/_rsa.ts");
    withReadErrors("certificate", () => checkRsaSize(rsa));
    if (hash === "SHA-224" && pssSaltLength === undefined) {
      const { verifyRsaSha224 } = await import("./x509/_verify_only_keys.ts");
      return verifyRsaSha224(rsa, messageCopy, signatureCopy);
    }
    return await verifyRsa(spki, messageCopy, signatureCopy, { hash, pssSaltLength });
  }

  /**
   * Whether it names `issuer` and bears its signature. That is one link of a chain: the dates, and
   * whether `issuer` may issue, are the caller's to check.
   */
  async isIssuedBy(issuer: Certificate): Promise<boolean> {
    if (!(issuer instanceof Certificate)) {
      throw createTypeError(issuer, "an issuer", "pass a Certificate");
    }
    if (!isSameName(this.issuer, issuer.subject)) return false;
    const { signed, signature, signatureAlgorithm } = this.#fields;
    const { keyType, ...options } = withReadErrors("certificate", () => {
      const algorithm = readSignatureAlgorithm(signatureAlgorithm);
      if (algorithm) return algorithm;
      throw new KeyError(
        "unsupported",
        `it is signed with the algorithm ${DerReader.enterSequence(signatureAlgorithm).oid()}; ` +
          "only ECDSA, EdDSA and RSA signatures can be checked",
      );
    });
    // `verify` throws for an unsupported key.
    return keyType === (getKeyType(issuer.algorithm) ?? keyType) &&
      await issuer.verify(signed, signature, options);
  }

  /** Whether `other` is the same certificate. */
  equals(other: Certificate): boolean {
    return other instanceof Certificate && other.fingerprint === this.fingerprint;
  }

  /** The certificate as a PEM block. */
  toPem(): string {
    return writePem("CERTIFICATE", this.#der);
  }

  /** A copy of its bytes. */
  toDer(): Uint8Array<ArrayBuffer> {
    return this.#der.slice();
  }
}
