// Synchronous deflate and inflate: the runtime's zlib, or fflate in a browser, which has none.
// The npm build defers this import to its first use.
import * as fflate from "./fflate.ts";
import { concatBytes } from "../bytes.ts";
import { findBuiltin } from "./host.ts";

export interface DeflateOptions {
  /** From 0 to 9. Default: 6. */
  level?: number;
  /** Leaves out zlib's header and checksum, as zip does. */
  raw?: boolean;
  /** These three tune the runtime's zlib, and a browser ignores them. */
  windowBits?: number;
  memLevel?: number;
  chunkSize?: number;
}

export interface InflateOptions {
  /** The output limit. Exceeding it throws a `RangeError` before all output is allocated. */
  maxBytes?: number;
  /** The data has no header or checksum. */
  raw?: boolean;
  /** Truncated data returns the output so far, and is no error. */
  partial?: boolean;
  /** The likely output size. The runtime's zlib then fills one buffer, and concatenates none. */
  expectedBytes?: number;
}

/** Deflate expands by at most 1,032 to 1, so a step overshoots a limit by 17 MB at most. */
const STEP = 16_384;
const MAX_RATIO = 1032;
const MAX_CHUNK_BYTES = 2 ** 28;

/** Converts a `Buffer`, whose `slice` does not copy. */
function toPlainBytes({ buffer, byteOffset, length }: Uint8Array): Uint8Array<ArrayBuffer> {
  return new Uint8Array(buffer as ArrayBuffer, byteOffset, length);
}

export function deflate(bytes: Uint8Array, options: DeflateOptions = {}): Uint8Array<ArrayBuffer> {
  const zlib = findBuiltin("zlib");
  if (zlib) {
    return toPlainBytes((options.raw ? zlib.deflateRawSync : zlib.deflateSync)(bytes, options));
  }
  return toPlainBytes(
    (options.raw ? fflate.deflateSync : fflate.zlibSync)(bytes, {
      level: (options.level ?? 6) as 6,
    }),
  );
}

/** Bytes after the end of the data are ignored. Damaged data is an `Error`. */
export function inflate(bytes: Uint8Array, options: InflateOptions = {}): Uint8Array<ArrayBuffer> {
  const zlib = findBuiltin("zlib");
  if (!zlib) return inflateInScript(bytes, options);
  const { maxBytes = Infinity, raw, partial, expectedBytes = 0 } = options;
  try {
    const output = (raw ? zlib.inflateRawSync : zlib.inflateSync)(bytes, {
      maxOutputLength: maxBytes < 2 ** 32 ? Math.max(1, maxBytes) : undefined,
      // The extra byte avoids a second buffer when the first is exactly full.
      chunkSize: Math.max(
        STEP,
        Math.min(expectedBytes, bytes.length * MAX_RATIO, MAX_CHUNK_BYTES) + 1,
      ),
      finishFlush: partial ? zlib.constants.Z_SYNC_FLUSH : undefined,
    });
    if (output.length <= maxBytes) return toPlainBytes(output);
  } catch (error) {
    if ((error as { code?: string }).code !== "ERR_BUFFER_TOO_LARGE") throw error;
  }
  throw createTooLargeError(maxBytes);
}

function createTooLargeError(maxBytes: number): RangeError {
  return new RangeError(`Cannot inflate the data: it holds more than ${maxBytes} bytes`);
}

/** What a browser runs. It is exported to be tested against zlib. */
export function inflateInScript(
  bytes: Uint8Array,
  { maxBytes = Infinity, raw, partial }: InflateOptions = {},
): Uint8Array<ArrayBuffer> {
  const [method = 0, flags = 0] = bytes;
  if (!raw && ((method & 0x8f) !== 8 || (method << 8 | flags) % 31 !== 0 || flags & 32)) {
    throw new Error("Cannot inflate the data: it has no zlib header");
  }
  const parts: Uint8Array[] = [];
  let size = 0;
  const inflater = new fflate.Inflate((part) => {
    if ((size += part.length) > maxBytes) throw createTooLargeError(maxBytes);
    parts.push(part);
  });
  for (let offset = raw ? 0 : 2, last = false; !last; offset += STEP) {
    last = offset + STEP >= bytes.length;
    inflater.push(bytes.subarray(offset, offset + STEP), last && !partial);
  }
  const output = concatBytes(parts);
  if (!raw && !partial && !matchesChecksum(bytes, adler32(output))) {
    throw new Error("Cannot inflate the data: it fails its checksum");
  }
  return output;
}

function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let i = 0; i < bytes.length; i++) {
    low = (low + bytes[i]!) % 65521;
    high = (high + low) % 65521;
  }
  return high << 16 | low;
}

/** fflate neither verifies the checksum nor reports the data's end, so this searches backwards. */
function matchesChecksum(bytes: Uint8Array, checksum: number): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let offset = bytes.length - 4; offset > 2; offset--) {
    if (view.getInt32(offset) === checksum) return true;
  }
  return false;
}
