// Reads and verifies an RFC 3161 time stamp token.
import { equalBytes } from "@noble/curves/utils.js";
import { DerReader, INTEGER, OCTET_STRING, SEQUENCE, throwDerError } from "../asn1/_der_reader.ts";
import type { HashName } from "../asn1/_algorithm_identifiers.ts";
import type { Certificate } from "../certificate.ts";
import { computeDigest, resolveHash, SignedData } from "./_signed_data.ts";
import { VerificationError } from "./_verification_error.ts";

const TST_INFO = "1.2.840.113549.1.9.16.1.4";

export class TimestampToken {
  readonly signedData: SignedData;
  /** The time that the authority asserts. */
  readonly date: Date;
  /** The request's nonce, without leading zeros. */
  readonly nonce: Uint8Array | undefined;
  readonly #hash: HashName;
  readonly #imprint: Uint8Array;

  /** `knownCertificates` may hold the authority's certificate, if the token omits it. */
  constructor(der: Uint8Array, knownCertificates: readonly Certificate[]) {
    this.signedData = new SignedData(der, knownCertificates, TST_INFO);
    const info = DerReader.enterSequence(
      this.signedData.content ?? throwDerError("lacks its TSTInfo"),
    );
    if (info.integer() !== 1) throwDerError("has an unknown TSTInfo version");
    info.oid(); // policy
    const imprint = info.enter(SEQUENCE);
    this.#hash = resolveHash(imprint.enter(SEQUENCE).oid());
    this.#imprint = imprint.take(OCTET_STRING);
    info.take(INTEGER); // serialNumber
    this.date = info.time();
    info.optional(SEQUENCE); // accuracy
    info.flag(); // ordering
    this.nonce = info.nextTag === INTEGER ? info.magnitude() : undefined;
  }

  get usesSha1(): boolean {
    return this.#hash === "SHA-1" || this.signedData.usesSha1;
  }

  /** Throws unless the token is intact and covers the concatenation of `parts`. */
  async verify(parts: readonly Uint8Array[]): Promise<void> {
    if (!equalBytes(this.#imprint, computeDigest(this.#hash, parts))) {
      throw new VerificationError("altered", "it is a time stamp of other data");
    }
    await this.signedData.verify([this.signedData.content!]);
  }
}
