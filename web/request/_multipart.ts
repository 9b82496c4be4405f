// The runtime's parser cuts names and file names at "=", and skips parts that it cannot read.
import { formatValue } from "../../_internal/format_value.ts";
import { HttpError } from "../../_internal/http_error.ts";
import { decodePercentEscapes, fromLatin1 } from "../../_internal/runtime/encoding.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { type Bytes, getHeaderParameter } from "./_body.ts";

const MAX_HEADER_BYTES = 16 * 1024;

function createError(reason: string): HttpError {
  return new HttpError(400, `Cannot read the form: ${reason}`);
}

/** The fields of a `multipart/form-data` body (RFC 7578). */
export function* parseMultipart(
  contentType: string,
  bytes: Bytes,
): Generator<[name: string, value: string | File]> {
  const boundary = getHeaderParameter(contentType, "boundary");
  if (!boundary) throw createError("Content-Type names no boundary");
  if (boundary.length > 70) throw createError("its boundary is over 70 characters");
  // For its search of several bytes, which a plain array lacks.
  const body = getBuiltin("buffer").Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const delimiter = fromLatin1(`\r\n--${boundary}`);
  // The first boundary needs no line break before it.
  let offset = body.indexOf(delimiter.subarray(2)) - 2;
  if (offset < -2) throw createError(`it does not hold the boundary ${formatValue(boundary)}`);
  for (let partNumber = 1;; partNumber++) {
    const start = offset + delimiter.length;
    if (body.toString("latin1", start, start + 2) === "--") return;
    offset = body.indexOf(delimiter, start);
    if (offset < 0) {
      throw createError("its closing boundary is missing, or its lines do not end in CRLF");
    }
    const headerBytes = body.subarray(start, offset + 2).indexOf("\r\n\r\n");
    if (headerBytes < 0 || headerBytes > MAX_HEADER_BYTES) {
      throw createError(
        `the headers of part ${partNumber} do not end within ${MAX_HEADER_BYTES} bytes`,
      );
    }
    const headers = decodePart(bytes.subarray(start, start + headerBytes), "UTF-8", partNumber);
    // Parts may have run together, and one of them would be lost.
    if (/(?<!\r)\n/.test(headers)) {
      throw createError(`the lines of part ${partNumber} do not end in CRLF`);
    }
    yield parsePart(headers, bytes.subarray(start + headerBytes + 4, offset), partNumber);
  }
}

function parsePart(headers: string, content: Bytes, partNumber: number): [string, string | File] {
  const disposition = /\r\ncontent-disposition:([^\r]*)/i.exec(headers)?.[1] ?? null;
  const type = /\r\ncontent-type:([^\r]*)/i.exec(headers)?.[1]?.trim() ?? null;
  // Clients escape just these three characters.
  const getParameter = (key: string) =>
    decodeExtendedValue(getHeaderParameter(disposition, `${key}*`)) ??
      getHeaderParameter(disposition, key)?.replace(/%(?:22|0D|0A)/g, decodeURIComponent);
  const name = getParameter("name");
  if (name === undefined) {
    throw createError(`part ${partNumber} has no Content-Disposition with a name`);
  }
  const fileName = getParameter("filename") ?? getHeaderParameter(disposition, "filename*");
  if (fileName === undefined) {
    return [name, decodePart(content, getHeaderParameter(type, "charset") ?? "UTF-8", partNumber)];
  }
  return [name, new File([content], fileName, { type: type ?? "text/plain" })];
}

/** The text of `UTF-8'en'na%C3%AFve` (RFC 8187), if it can be read. */
function decodeExtendedValue(value: string | undefined): string | undefined {
  const [, charset, encoded] = /^([\w-]+)'[\w-]*'([ -~]*)$/.exec(value ?? "") ?? [];
  if (encoded === undefined) return undefined;
  const bytes = decodePercentEscapes(encoded);
  try {
    return new TextDecoder(charset, { fatal: true }).decode(fromLatin1(bytes));
  } catch {
    return undefined;
  }
}

function decodePart(bytes: Bytes, encoding: string, partNumber: number): string {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw createError(`part ${partNumber} is not text in ${formatValue(encoding)}`);
  }
}
