// Builds and validates a path from a signer's certificate to a trust anchor (RFC 5280, 6).
import { DerError, DerReader, INTEGER } from "../asn1/_der_reader.ts";
import { readSignatureAlgorithm } from "../asn1/_algorithm_identifiers.ts";
import { BASIC_CONSTRAINTS, KEY_USAGE, readX509, type X509Fields } from "./_certificate_fields.ts";
import { isSameName } from "./_distinguished_name.ts";
import type { Certificate } from "../certificate.ts";
import { KeyError } from "../key_error.ts";
import { POLICY_EXTENSIONS, satisfiesPolicyConstraints } from "./_certificate_policies.ts";
import { findNameViolation, NAME_CONSTRAINTS, SUBJECT_ALT_NAME } from "./_name_constraints.ts";
import { VerificationError } from "./_verification_error.ts";

const EXTENDED_KEY_USAGE = "2.5.29.37";
const SUPPORTED_EXTENSIONS = [
  BASIC_CONSTRAINTS,
  KEY_USAGE,
  EXTENDED_KEY_USAGE,
  SUBJECT_ALT_NAME,
  NAME_CONSTRAINTS,
  ...POLICY_EXTENSIONS,
];
const TIME_STAMPING = "1.3.6.1.5.5.7.3.8";
/** TLS servers, time stamps and OCSP. Anyone with a web site has a certificate of the first kind. */
const SERVER_PURPOSES = ["1.3.6.1.5.5.7.3.1", TIME_STAMPING, "1.3.6.1.5.5.7.3.9"];
/** Any, code, mail, and documents by the IETF, Microsoft and Adobe. */
const SIGNING_PURPOSES = [
  "2.5.29.37.0",
  ...[3, 4, 36].map((arc) => `1.3.6.1.5.5.7.3.${arc}`),
  "1.3.6.1.4.1.311.10.3.12",
  "1.2.840.113583.1.1.5",
];
const MIN_RSA_BITS = 2048;
/** A few certificates with one name can form exponentially many paths. */
const MAX_ISSUER_ATTEMPTS = 100;

export interface ChainOptions {
  readonly anchors: readonly Certificate[];
  /** Untrusted certificates that may complete the path. */
  readonly intermediates: readonly Certificate[];
  /** When every certificate of the path must be valid. */
  readonly time: Date;
  readonly purpose: "document" | "timestamp";
}

function readFields(certificate: Certificate): X509Fields {
  return readX509(certificate.toDer());
}

function isSelfIssued({ subject, issuer }: Certificate): boolean {
  return isSameName(subject, issuer);
}

function findCertificateProblem(certificate: Certificate, time: Date): string | undefined {
  const { notBefore, notAfter, algorithm } = certificate;
  if (time < notBefore) return `is valid only from ${notBefore.toISOString()}`;
  if (time > notAfter) return `expired at ${notAfter.toISOString()}`;
  if (algorithm.startsWith("RSA-") && Number(algorithm.slice(4)) < MIN_RSA_BITS) {
    return `has a weak key: ${algorithm}, where at least ${MIN_RSA_BITS} bits are required`;
  }
  for (const [id, { critical }] of readFields(certificate).extensions) {
    if (critical && !SUPPORTED_EXTENSIONS.includes(id)) {
      return `has the unknown critical extension ${id}`;
    }
  }
}

function findUsageProblem(
  signer: Certificate,
  purpose: ChainOptions["purpose"],
): string | undefined {
  const { keyUsage = ["digitalSignature"] } = signer;
  if (!keyUsage.includes("digitalSignature") && !keyUsage.includes("nonRepudiation")) {
    return "has a key usage that does not allow signing";
  }
  const extended = readFields(signer).extensions.get(EXTENDED_KEY_USAGE);
  const purposes = extended
    ? DerReader.enterSequence(extended.value).all((list) => list.oid())
    : [];
  if (purpose === "timestamp") {
    return purposes.includes(TIME_STAMPING) ? undefined : "lacks the timeStamping key usage";
  }
  const hasAny = (ids: string[]): boolean => ids.some((id) => purposes.includes(id));
  if (hasAny(SERVER_PURPOSES) && !hasAny(SIGNING_PURPOSES)) return "is for a server, not documents";
}

/** `path` is the partial path below `issuer`, from the signer. */
function findIssuerProblem(
  issuer: Certificate,
  path: readonly Certificate[],
  isAnchor: boolean,
): string | undefined {
  const { extensions } = readFields(issuer);
  // A version 1 root has no basic constraints.
  if (isAnchor && extensions.size === 0 && isSelfIssued(issuer)) return undefined;
  if (!issuer.isCa) return "is no certificate authority's";
  if (issuer.keyUsage?.includes("keyCertSign") === false) {
    return "has a key usage that does not allow issuing";
  }
  const constraints = DerReader.enterSequence(extensions.get(BASIC_CONSTRAINTS)!.value);
  constraints.flag();
  const authorityCount = path.slice(1).filter((authority) => !isSelfIssued(authority)).length;
  if (constraints.nextTag === INTEGER && authorityCount > constraints.integer()) {
    return "allows fewer authorities below it";
  }
}

class PathBuilder {
  /** The first failure, which is that of the most direct path. */
  error: VerificationError | undefined;
  readonly #candidates: readonly Certificate[];
  #attemptCount = 0;

  constructor(readonly options: ChainOptions) {
    const { anchors, intermediates } = options;
    const unique = new Map([...anchors, ...intermediates].map((item) => [item.fingerprint, item]));
    this.#candidates = [...unique.values()];
  }

  /** Records `problem`, and returns true if there is none. */
  check({ subject }: Certificate, problem: string | undefined): boolean {
    if (problem === undefined) return true;
    this.error ??= new VerificationError("untrusted", `the certificate of ${subject} ${problem}`);
    return false;
  }

  /** Returns true if `path`, which starts with the signer, can be extended to a valid one. */
  async extendPath(path: readonly Certificate[]): Promise<boolean> {
    const last = path.at(-1)!;
    try {
      if (!this.check(last, findCertificateProblem(last, this.options.time))) return false;
      if (path.length === 1 && !this.check(last, findUsageProblem(last, this.options.purpose))) {
        return false;
      }
      if (this.#isAnchor(last)) return this.#checkConstraints(path);
      for (const issuer of this.#candidates) {
        if (!isSameName(last.issuer, issuer.subject)) continue;
        if (path.some((certificate) => certificate.equals(issuer))) continue;
        if (++this.#attemptCount > MAX_ISSUER_ATTEMPTS) return false;
        if (await this.#checkLink(path, issuer) && await this.extendPath([...path, issuer])) {
          return true;
        }
      }
    } catch (error) {
      this.#recordUnreadable(last, error);
    }
    return false;
  }

  #recordUnreadable({ subject }: Certificate, error: unknown): false {
    if (!(error instanceof KeyError || error instanceof DerError)) throw error;
    const isUnsupported = error instanceof KeyError && error.reason === "unsupported";
    this.error ??= new VerificationError(
      isUnsupported ? "unsupported" : "untrusted",
      `the chain of ${subject} is ${isUnsupported ? "unsupported" : "malformed"}: ${error.message}`,
    );
    return false;
  }

  #isAnchor(certificate: Certificate): boolean {
    return this.options.anchors.some((anchor) => anchor.equals(certificate));
  }

  async #checkLink(path: readonly Certificate[], issuer: Certificate): Promise<boolean> {
    const last = path.at(-1)!;
    if (!await last.isIssuedBy(issuer).catch((error) => this.#recordUnreadable(last, error))) {
      return false;
    }
    const usesSha1 = readSignatureAlgorithm(readFields(last).signatureAlgorithm)?.hash === "SHA-1";
    return this.check(last, usesSha1 ? "is signed with SHA-1, which can be forged" : undefined) &&
      this.check(issuer, findIssuerProblem(issuer, path, this.#isAnchor(issuer)));
  }

  #checkConstraints(path: readonly Certificate[]): boolean {
    const entries = path.map((item) => ({ ...readFields(item), isSelfIssued: isSelfIssued(item) }));
    for (const [issuerIndex, { extensions }] of entries.entries()) {
      const constraints = extensions.get(NAME_CONSTRAINTS)?.value;
      for (let index = 0; constraints && index < issuerIndex; index++) {
        if (index > 0 && entries[index]!.isSelfIssued) continue;
        const violation = findNameViolation(entries[index]!, constraints);
        if (violation === undefined) continue;
        const { subject } = path[issuerIndex]!;
        return this.check(path[index]!, `${violation} the name constraints of ${subject}`);
      }
    }
    return satisfiesPolicyConstraints(entries.reverse()) ||
      this.check(path[0]!, "lacks a certificate policy that its authorities require");
  }
}

/** Returns why `signer` has no valid path to one of `options.anchors`, or `undefined` if it has. */
export async function findChainError(
  signer: Certificate,
  options: ChainOptions,
): Promise<VerificationError | undefined> {
  const builder = new PathBuilder(options);
  if (await builder.extendPath([signer])) return undefined;
  builder.check(signer, "has no chain to a trusted one");
  return builder.error;
}
