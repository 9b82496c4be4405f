// Requests an RFC 3161 time stamp token over HTTP.
import { concatBytes, equalBytes, randomBytes } from "@noble/curves/utils.js";
import { BOOLEAN, DerReader, SEQUENCE } from "../asn1/_der_reader.ts";
import { element, integer, octetString, oid, sequence } from "../asn1/_der_writer.ts";
import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { decodePercentEscapes } from "../../_internal/runtime/encoding.ts";
import { IDENTIFIERS } from "../asn1/_algorithm_identifiers.ts";
import { findChainError } from "./_chain_validation.ts";
import { computeDigest } from "./_signed_data.ts";
import { TimestampToken } from "./_timestamp_token.ts";

const TIMEOUT_MS = 30_000;
const NONCE_BYTES = 16;
/** `granted` and `grantedWithMods`. */
const MAX_SUCCESS_STATUS = 1;

export interface TimestampRequestOptions {
  /** The maximum size of the response. */
  readonly maxBytes: number;
  readonly signal?: AbortSignal;
}

/** A user name and password in `url` are sent as Basic authentication. */
async function postQuery(
  url: URL,
  body: Uint8Array<ArrayBuffer>,
  { maxBytes, signal }: TimestampRequestOptions,
): Promise<Uint8Array> {
  const headers = new Headers({ "content-type": "application/timestamp-query" });
  if (url.username || url.password) {
    const credentials = new TextEncoder().encode(
      decodePercentEscapes(`${url.username}:${url.password}`),
    );
    headers.set("authorization", `Basic ${credentials.toBase64()}`);
  }
  const response = await fetch(url.origin + url.pathname + url.search, {
    method: "POST",
    headers,
    body,
    signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...signal ? [signal] : []]),
  });
  if (!response.ok) {
    await response.body?.cancel();
    throw new Error(`it responded with HTTP status ${response.status}`);
  }
  const chunks: Uint8Array[] = [];
  let byteCount = 0;
  for await (const chunk of response.body ?? []) {
    byteCount += chunk.length;
    if (byteCount > maxBytes) throw new RangeError(`its response exceeds ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return concatBytes(...chunks);
}

function extractToken(response: Uint8Array): Uint8Array {
  if (response[0] !== SEQUENCE) throw new Error("its response is not an RFC 3161 TimeStampResp");
  const reader = DerReader.enterSequence(response);
  const statusInfo = reader.enter(SEQUENCE);
  const status = statusInfo.integer();
  if (status <= MAX_SUCCESS_STATUS) return reader.readElement(SEQUENCE);
  const text = statusInfo.optional(SEQUENCE)?.take();
  const detail = text ? `: ${formatValue(new TextDecoder().decode(text))}` : "";
  throw new Error(`it rejected the request with status ${status}${detail}`);
}

/**
 * Returns a token for `message`, after verifying its signature, imprint and nonce. Whether the
 * authority is trusted is for the verifier to decide. A failure has the code `ERR_TIMESTAMP`.
 */
export async function requestTimestamp(
  url: URL,
  message: Uint8Array,
  options: TimestampRequestOptions,
): Promise<Uint8Array> {
  // A first byte of 1 keeps the integer positive, and free of leading zeros.
  const nonce = randomBytes(NONCE_BYTES).fill(1, 0, 1);
  const imprint = sequence(
    sequence(oid(IDENTIFIERS["SHA-256"].digest)),
    octetString(computeDigest("SHA-256", [message])),
  );
  const certificateRequired = element(BOOLEAN, Uint8Array.of(0xff));
  const query = sequence(integer(1), imprint, integer(nonce), certificateRequired);
  try {
    const der = extractToken(await postQuery(url, query, options));
    const token = new TimestampToken(der, []);
    await token.verify([message]);
    if (!token.nonce || !equalBytes(token.nonce, nonce)) {
      throw new Error("its token does not have the request's nonce");
    }
    const { signer } = token.signedData;
    const error = await findChainError(signer, {
      anchors: [signer],
      intermediates: [],
      time: token.date,
      purpose: "timestamp",
    });
    if (error) throw error;
    return der;
  } catch (cause) {
    options.signal?.throwIfAborted();
    throw Object.assign(
      new Error(`Cannot get a time stamp from ${url.origin}: ${getErrorMessage(cause)}`, { cause }),
      { code: "ERR_TIMESTAMP" },
    );
  }
}
