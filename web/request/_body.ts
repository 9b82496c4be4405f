import { concatBytes } from "../../_internal/bytes.ts";
import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { HttpError } from "../../_internal/http_error.ts";
import { decodeText } from "../../_internal/text.ts";

export type Bytes = Uint8Array<ArrayBuffer>;

const MAX_JSON_DEPTH = 256;
// A quotation mark in a value comes as \" from many clients, and bare from Bun, while browsers send
// a backslash as it is, even last. So a value ends at the mark that a parameter's end follows.
const CLOSING = String.raw`(?<!\\)"(?=\s*(?:;|$))|"(?=\s*(?:;\s*[\w*-]+=|;?$))`;
const PARAMETER = new RegExp(String.raw`;\s*([\w*-]+)=(?:"(.*?)(${CLOSING}|$)|([^;\s]*))`, "gs");
// Much faster than a fatal decoder. It marks what it cannot read with U+FFFD.
const utf8 = new TextDecoder();

class BodyConsumedError extends TypeError {
  readonly code = "ERR_BODY_CONSUMED";

  constructor(options?: ErrorOptions) {
    super(
      "Cannot read the body: it was read from c.request before; use the context's methods alone",
      options,
    );
  }
}

function createTooLargeError(limit: number): HttpError {
  return new HttpError(413, `Cannot read the body: it is over ${limit} bytes (maxBodyBytes)`);
}

/**
 * Reads a body, and stops at the first sign that it is over the limit. The caller applies
 * `checkSize` and `explainFailure`, which saves a promise in every request.
 */
export function readBody(request: Request, limit: number): Promise<Bytes> {
  const declared = Number(request.headers.get("content-length") ?? NaN);
  if (declared > limit) return Promise.reject(createTooLargeError(limit));
  return declared >= 0 ? request.bytes() : readStream(request, limit);
}

/** A server holds a client to the length that it declared, but `new Request` does not. */
export function assertSize(bytes: Bytes, limit: number): Bytes {
  if (bytes.length > limit) throw createTooLargeError(limit);
  return bytes;
}

export function throwBodyError(cause: unknown): never {
  if (cause instanceof HttpError || cause instanceof BodyConsumedError) throw cause;
  // The runtime's error has no code, and testing `bodyUsed` first costs as much as a small read.
  if (
    cause instanceof TypeError && /consumed|locked|already (?:been read|used)/.test(cause.message)
  ) {
    throw new BodyConsumedError({ cause });
  }
  throw new HttpError(400, "Cannot read the body: it ended early", { cause });
}

async function readStream(request: Request, limit: number): Promise<Bytes> {
  if (request.bodyUsed) throw new BodyConsumedError();
  const chunks: Bytes[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > limit) throw createTooLargeError(limit);
    chunks.push(chunk);
  }
  return concatBytes(chunks);
}

/** A `Content-Type` in lower case, without its parameters. */
export function parseMediaType(contentType: string | null): string {
  return (contentType ?? "").split(";", 1)[0]!.trim().toLowerCase();
}

export function getHeaderParameter(contentType: string | null, name: string): string | undefined {
  for (const [, key, quoted, closing, bare] of contentType?.matchAll(PARAMETER) ?? []) {
    if (key!.toLowerCase() !== name) continue;
    if (quoted === undefined) return bare;
    if (!closing) return quoted.split('"', 1)[0];
    return quoted.includes('\\"') ? quoted.replace(/\\(["\\])/g, "$1") : quoted;
  }
  return undefined;
}

export function createMediaTypeError(
  subject: string,
  contentType: string | null,
  expected: string,
): HttpError {
  const found = contentType === null ? "missing" : formatValue(contentType);
  return new HttpError(415, `Cannot read ${subject}: Content-Type is ${found}; send ${expected}`);
}

export function assertUncompressed(request: Request): void {
  const coding = request.headers.get("content-encoding");
  if (coding === null || coding.toLowerCase() === "identity") return;
  throw new HttpError(
    415,
    `Cannot read the body: Content-Encoding is ${formatValue(coding)}; send it uncompressed`,
    { headers: { "accept-encoding": "identity" } },
  );
}

/** A body as text, in the encoding that its byte-order mark or its `charset` names. */
export function decodeBody(request: Request, bytes: Bytes): string {
  assertUncompressed(request);
  const encoding = getHeaderParameter(request.headers.get("content-type"), "charset");
  try {
    return decodeText(bytes, { encoding }).text;
  } catch (cause) {
    const unknown = cause instanceof RangeError;
    const reason = unknown
      ? `the charset ${formatValue(encoding)} is unknown; send UTF-8`
      : `it is not ${encoding ?? "UTF-8"} text; name its charset in Content-Type`;
    throw new HttpError(unknown ? 415 : 400, `Cannot read the body: ${reason}`, { cause });
  }
}

export function parseJson(request: Request, contentType: string, bytes: Bytes): unknown {
  if (contentType === "application/json") {
    try {
      const text = utf8.decode(bytes);
      if (!text.includes("\uFFFD")) return JSON.parse(checkDepth(text));
    } catch {
      // The slow path handles the other encodings, and reports the error.
    }
  }
  const text = checkDepth(decodeBody(request, bytes));
  try {
    return JSON.parse(text);
  } catch (cause) {
    const reason = text === "" ? "the body is empty" : getErrorMessage(cause);
    throw new HttpError(400, `Cannot read JSON: ${reason}`, { cause });
  }
}

/** `JSON.parse` takes any depth, but a schema or `JSON.stringify` would then overflow the stack. */
function checkDepth(text: string): string {
  if (text.length <= 2 * MAX_JSON_DEPTH) return text;
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (char === '"') inString = !inString;
    else if (char === "\\") i++;
    else if (inString) continue;
    else if (char === "]" || char === "}") depth--;
    else if ((char === "[" || char === "{") && ++depth > MAX_JSON_DEPTH) {
      throw new HttpError(
        400,
        `Cannot read JSON: it is nested over ${MAX_JSON_DEPTH} deep at position ${i}`,
      );
    }
  }
  return text;
}
