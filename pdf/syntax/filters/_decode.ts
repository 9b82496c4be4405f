// Decodes the stream filters of text and structure. Image filters are never decoded.
import { unfilterRows } from "../../../_internal/png/unfilter.ts";
import { inflate } from "../../../_internal/runtime/zlib.ts";
import { ByteBuffer } from "../objects/_byte_buffer.ts";
import { isSpace, Lexer } from "../objects/_lexer.ts";
import {
  createDamageError,
  createLimitError,
  type Dict,
  type Resolver,
  type Stream,
} from "../objects/_objects.ts";
import { PdfReadError } from "../read_error.ts";

const MAX_FILTERS = 16;
/** Real streams seldom expand more. The excess is summed over the whole file. */
const TYPICAL_EXPANSION = 100;
const TYPICAL_EXTRA_BYTES = 1 << 16;

const excesses = new WeakMap<Resolver, number>();

function createSizeError(limit: number): PdfReadError {
  return createLimitError(`a stream holds over ${limit} bytes`, "maxInflatedBytes");
}

function decodeFlate(data: Uint8Array, maxBytes: number): Uint8Array {
  if (data.length <= 2) return new Uint8Array();
  // Readers ignore zlib's header and checksum, and many writers get them wrong.
  const start = isSpace(data[0]) && (data[1]! & 15) === 8 ? 3 : 2;
  try {
    return inflate(data.subarray(start), { raw: true, partial: true, maxBytes });
  } catch (cause) {
    throw cause instanceof RangeError
      ? createSizeError(maxBytes)
      : createDamageError("a stream does not inflate", cause);
  }
}

function decodeLzw(data: Uint8Array, early: number, limit: number): Uint8Array {
  const output = new ByteBuffer();
  // A dictionary entry is a range of the output so far.
  const starts = new Uint32Array(4096);
  const lengths = new Uint32Array(4096);
  let next = 258;
  let width = 9;
  let bits = 0;
  let count = 0;
  let previous = -1;
  for (const byte of data) {
    bits = bits << 8 | byte;
    count += 8;
    if (count < width) continue;
    count -= width;
    const code = bits >>> count & (1 << width) - 1;
    if (code === 257) break;
    if (code === 256) {
      next = 258;
      width = 9;
      previous = -1;
      continue;
    }
    if (previous >= 0 && next < 4096) {
      [starts[next], lengths[next]] = [previous, output.length - previous + 1];
      next++;
    }
    if (code >= next) throw createDamageError("a stream has invalid LZW codes");
    previous = output.length;
    if (code < 256) output.text(String.fromCharCode(code));
    else {
      // The last byte of the newest entry is the first that it adds.
      const last = starts[code]! + lengths[code]! - 1;
      output.bytes(output.view().subarray(starts[code], last));
      output.text(String.fromCharCode(output.view()[last]!));
    }
    if (output.length > limit) throw createSizeError(limit);
    width = Math.min(12, 32 - Math.clz32(next + early));
  }
  return output.view();
}

function decodeAscii85(data: Uint8Array): Uint8Array {
  const output = new ByteBuffer(data.length);
  let value = 0;
  let count = 0;
  const put = (length: number): void => {
    output.text(
      String.fromCharCode(...[24, 16, 8, 0].slice(0, length).map((n) => value >>> n & 255)),
    );
    count = 0;
    value = 0;
  };
  for (const byte of data[0] === 60 && data[1] === 126 ? data.subarray(2) : data) {
    if (byte === 126) break;
    if (byte === 122) put(4);
    if (byte < 33 || byte > 117) continue;
    value = value * 85 + byte - 33;
    if (++count === 5) put(4);
  }
  const length = count - 1;
  for (; length > 0 && count < 5; count++) value = value * 85 + 84;
  if (length > 0) put(length);
  return output.view();
}

function decodeRunLength(data: Uint8Array, limit: number): Uint8Array {
  const output = new ByteBuffer();
  for (let offset = 0; offset < data.length && data[offset] !== 128;) {
    const count = data[offset++]!;
    if (count < 128) output.bytes(data.subarray(offset, offset += count + 1));
    else output.text(String.fromCharCode(data[offset++] ?? 0).repeat(257 - count));
    if (output.length > limit) throw createSizeError(limit);
  }
  return output.view();
}

/** Reverses a PNG or TIFF predictor. */
function reversePredictor(
  data: Uint8Array,
  number: (key: string, defaultValue: number) => number,
): Uint8Array {
  const predictor = number("Predictor", 1);
  if (predictor <= 1) return data;
  const bits = number("Colors", 1) * number("BitsPerComponent", 8);
  const step = Math.ceil(bits / 8);
  const width = Math.ceil(bits * number("Columns", 1) / 8);
  if (!(step >= 1 && width >= 1)) {
    throw createDamageError("a stream has a predictor without columns");
  }
  if (predictor !== 2) return unfilterRows(data, width, step);
  const output = data.slice();
  for (let i = 0; i < output.length; i++) {
    if (i % width >= step) output[i]! += output[i - step]!;
  }
  return output;
}

function applyFilter(
  filter: string,
  data: Uint8Array,
  parameters: Dict | undefined,
  file: Resolver,
): Uint8Array {
  const limit = file.limits.maxInflatedBytes;
  const number = (key: string, defaultValue: number): number =>
    file.number(parameters?.get(key)) ?? defaultValue;
  switch (filter) {
    case "FlateDecode":
    case "Fl":
      return reversePredictor(decodeFlate(data, limit), number);
    case "LZWDecode":
    case "LZW":
      return reversePredictor(decodeLzw(data, number("EarlyChange", 1), limit), number);
    case "ASCII85Decode":
    case "A85":
      return decodeAscii85(data);
    case "ASCIIHexDecode":
    case "AHx":
      return new Lexer(new ByteBuffer().text("< ").bytes(data).view(), 0, 1, false)
        .read() as Uint8Array;
    case "RunLengthDecode":
    case "RL":
      return decodeRunLength(data, limit);
    case "Crypt":
      return data;
  }
  throw new PdfReadError("unsupported", `a required stream has the unsupported filter ${filter}`);
}

export function decodeStream(file: Resolver, { dict, data }: Stream): Uint8Array {
  const filters = file.toArray(dict.get("Filter"));
  const parameters = file.toArray(dict.get("DecodeParms") ?? dict.get("DP"));
  if (filters.length > MAX_FILTERS) {
    throw createDamageError(`a stream has ${filters.length} filters`);
  }
  const limit = file.limits.maxInflatedBytes;
  const defaultValue = TYPICAL_EXPANSION * data.length + TYPICAL_EXTRA_BYTES;
  for (const [i, filter] of filters.entries()) {
    data = applyFilter(file.name(filter) ?? "Crypt", data, file.dict(parameters[i]), file);
    if (data.length > limit) throw createSizeError(limit);
    if (data.length <= defaultValue) continue;
    excesses.set(file, (excesses.get(file) ?? 0) + data.length - defaultValue);
    if (excesses.get(file)! > 2 * limit) {
      throw createLimitError(
        `its small streams inflate to over ${2 * limit} bytes`,
        "maxInflatedBytes",
      );
    }
  }
  return data;
}
