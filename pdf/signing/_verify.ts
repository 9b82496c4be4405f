// Verifies each signature: its integrity, its chain, and the changes that follow it.
import { equalBytes } from "@noble/curves/utils.js";
import { formatValue } from "../../_internal/format_value.ts";
import { createHasher } from "../../_internal/runtime/hashes.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import {
  findChainError,
  SignedData,
  toVerificationError,
  VerificationError,
} from "../../crypto/_pki.ts";
import { Certificate, KeyError } from "../../crypto/mod.ts";
import { validateDate } from "../_arguments.ts";
import { OPEN_OPTIONS } from "../_input.ts";
import { loadStore } from "../edit/_opened_file.ts";
import { listFields } from "../read/_fields.ts";
import { listPages } from "../read/_page_tree.ts";
import { tolerateDamage } from "../read/revisions/_revisions.ts";
import {
  type ByteRange,
  listSignatures,
  MAX_CONTENTS_BYTES,
  PERMISSION_LEVELS,
  type SignatureField,
} from "../read/revisions/_signature_fields.ts";
import type { PdfSignature, PdfTimestamp, VerifyPdfOptions } from "../signatures.ts";
import { decodeStream } from "../syntax/filters/_decode.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { PdfReadError } from "../syntax/read_error.ts";
import { analyzeHistory, readStatement, type SignatureHistory } from "./_later_changes.ts";
import { applyTimestamp, type TrustContext, verifyTimestamp } from "./_timestamps.ts";

const ACTION = "verify PDF";

const VERIFY_OPTIONS: OptionNames<VerifyPdfOptions> = { ...OPEN_OPTIONS, trust: true, at: true };
/** Each one has the file hashed and opened again. */
const MAX_SIGNATURES = 100;
const MAX_STORED_CERTIFICATES = 256;
const DETACHED_SUB_FILTERS = ["adbe.pkcs7.detached", "ETSI.CAdES.detached"];
/** Its signed content is the SHA-1 digest of the byte range. */
const DIGEST_SUB_FILTER = "adbe.pkcs7.sha1";

function getSignedParts(
  { fileBytes: full }: Store,
  { gapStart, gapEnd, end }: ByteRange,
): Uint8Array[] {
  return [full.subarray(0, gapStart), full.subarray(gapEnd, end)];
}

/** Returns the certificates of the document security store (ISO 32000-2, 12.8.4.3). */
function readStoredCertificates(store: Store): Certificate[] {
  return store.array(store.getPath(store.catalog, "DSS", "Certs")).slice(0, MAX_STORED_CERTIFICATES)
    .flatMap((value) => store.stream(value) ?? []).flatMap((stream) => {
      try {
        return tolerateDamage(() => [Certificate.fromDer(decodeStream(store, stream))], []);
      } catch (error) {
        if (error instanceof KeyError) return [];
        throw error;
      }
    });
}

function parseContents(
  store: Store,
  { dict, contents }: SignatureField,
  context: TrustContext,
): SignedData {
  const subFilter = store.name(dict.get("SubFilter")) ?? "unnamed";
  if (!DETACHED_SUB_FILTERS.includes(subFilter) && subFilter !== DIGEST_SUB_FILTER) {
    throw new VerificationError(
      "unsupported",
      `it is of the unsupported kind ${formatValue(subFilter)}`,
    );
  }
  if (contents.length > MAX_CONTENTS_BYTES) {
    throw new VerificationError("unsupported", `it has over ${MAX_CONTENTS_BYTES} bytes`);
  }
  const data = new SignedData(contents, [...context.anchors, ...context.intermediates]);
  if ((subFilter === DIGEST_SUB_FILTER) === (data.content !== undefined)) return data;
  throw new VerificationError("malformed", "its content does not match its SubFilter");
}

async function verifyIntegrity(
  store: Store,
  { range }: SignatureField,
  data: SignedData,
): Promise<void> {
  if (!range) {
    throw new VerificationError(
      "altered",
      "its ByteRange does not cover the file up to the signature's end, as after a rewrite",
    );
  }
  const parts = getSignedParts(store, range);
  if (!data.content) return await data.verify(parts);
  const digest = parts.reduce((hasher, part) => hasher.update(part), createHasher("sha1")).digest();
  if (equalBytes(data.content, digest)) return await data.verify([data.content]);
  throw new VerificationError("altered", "the content was changed after it was signed");
}

async function findTrustError(
  data: SignedData,
  context: TrustContext,
): Promise<VerificationError | undefined> {
  const error = await findChainError(data.signer, {
    ...context,
    intermediates: [...data.certificates, ...context.intermediates],
    purpose: "document",
  });
  if (error || !(data.usesSha1 || data.content)) return error;
  return new VerificationError("untrusted", "it is made with SHA-1, which can be forged");
}

interface Verification {
  readonly store: Store;
  readonly hasTrust: boolean;
  context: TrustContext;
  /** The earliest of the document time stamps that follow, with a trusted one preferred. */
  documentTimestamp?: PdfTimestamp;
}

async function verifySignature(
  { store, hasTrust, context, documentTimestamp }: Verification,
  signature: SignatureField,
  history: SignatureHistory | undefined,
): Promise<PdfSignature> {
  const { permissions, ...statement } = history?.statement ?? readStatement(store, signature);
  let data: SignedData | undefined;
  let intact = false;
  let timestamp: PdfTimestamp | undefined;
  let error: VerificationError | undefined;
  try {
    data = parseContents(store, signature, context);
    await verifyIntegrity(store, signature, data);
    if (!history) {
      throw new VerificationError(
        "malformed",
        "its ByteRange is not a PDF revision that contains this signature",
      );
    }
    statement.date ??= data.time;
    intact = true;
    timestamp = await verifyTimestamp(() => data!.findTimestampToken(), [data.signature], context);
    if (hasTrust) error = await findTrustError(data, applyTimestamp(context, timestamp));
  } catch (cause) {
    error = toVerificationError(cause);
  }
  const trusted = intact && hasTrust && !error;
  const forbiddenChange = intact ? history!.forbiddenChange : undefined;
  const isForbidden = !history || history.forbiddenChange !== undefined;
  return {
    signer: data?.signer,
    ...statement,
    timestamp: [timestamp, documentTimestamp].find((item) => item?.trusted) ?? timestamp ??
      documentTimestamp,
    forbidsChanges: permissions.level === PERMISSION_LEVELS["no-changes"],
    intact,
    coversWholeFile: signature.range?.end === store.fileBytes.length,
    laterChanges: isForbidden ? "forbidden" : history.hasLaterRevision ? "permitted" : "none",
    trusted,
    valid: trusted && !isForbidden,
    problem: forbiddenChange
      ? `it is followed by ${forbiddenChange.description}, which it forbids`
      : error?.message,
    problemCode: forbiddenChange ? "forbidden-change" : error?.code,
  };
}

export async function verify(
  input: Uint8Array,
  options: VerifyPdfOptions,
): Promise<PdfSignature[]> {
  validateOptions("verify PDF", options, VERIFY_OPTIONS);
  const { trust = [], at: offset = new Date(), signal } = options;
  if (!Array.isArray(trust) || !trust.every((item) => item instanceof Certificate)) {
    // A wrong value may be a private key, so it is not shown.
    throw Object.assign(
      new TypeError(
        "Cannot verify PDF: `trust` must be a list of certificates, as Certificate.allFromPem returns",
      ),
      { code: "ERR_INVALID_ARGUMENT", option: "trust" },
    );
  }
  validateDate(ACTION, "at", offset);
  const store = await loadStore(input, options);
  const signatures = listSignatures(store, listFields(store, listPages(store)));
  if (signatures.length > MAX_SIGNATURES) {
    throw new PdfReadError("limit", `it has over ${MAX_SIGNATURES} signatures`);
  }
  const histories = analyzeHistory(store, signatures, signal);
  const verification: Verification = {
    store,
    hasTrust: options.trust !== undefined,
    context: { anchors: trust, intermediates: readStoredCertificates(store), time: offset },
  };
  const results: PdfSignature[] = [];
  // From the newest, since a document time stamp proves the existence of all that precedes it.
  for (const signature of signatures.toReversed()) {
    signal?.throwIfAborted();
    if (!signature.isTimestamp) {
      results.unshift(await verifySignature(verification, signature, histories.get(signature)));
    } else if (signature.range) {
      const parts = getSignedParts(store, signature.range);
      const timestamp = await verifyTimestamp(
        () => signature.contents,
        parts,
        verification.context,
      );
      verification.context = applyTimestamp(verification.context, timestamp);
      if (timestamp?.trusted || !verification.documentTimestamp?.trusted) {
        verification.documentTimestamp = timestamp;
      }
    }
  }
  return results;
}
