import { formatValue } from "./format_value.ts";

/** How to decode bytes that have no byte-order mark. */
export interface DecodeTextOptions {
  /** A label such as `"windows-1252"` or `"utf-16le"`. A byte-order mark wins. Default: UTF-8. */
  encoding?: string;
  /** The encoding to try when the bytes are not UTF-8. Default: none, which is an error. */
  fallbackEncoding?: string;
}

/** Text, with what it takes to write it back the way it came. */
export interface DecodedText {
  /** The text, without a byte-order mark. */
  text: string;
  /** The encoding's standard name, in lower case. */
  encoding: string;
  /** Whether the bytes began with a byte-order mark. */
  bom: boolean;
}

// UTF-32LE's mark begins with UTF-16LE's, so it comes first.
const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/**
 * Decodes a text file: by its byte-order mark, or else in `encoding` or UTF-8. Invalid bytes are
 * a `TypeError`, unless `fallbackEncoding` is set.
 */
export function decodeText(bytes: Uint8Array, options: DecodeTextOptions = {}): DecodedText {
  const marked = MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  const body = bytes.subarray(marked?.[1].length ?? 0);
  const known = marked?.[0] ?? options.encoding;
  const encoding = normalizeEncodingLabel(known ?? "utf-8");
  const text = tryDecode(body, encoding);
  if (text !== undefined) return { text, encoding, bom: marked !== undefined };
  if (known === undefined && options.fallbackEncoding !== undefined) {
    return decodeText(bytes, { encoding: options.fallbackEncoding });
  }
  throw new TypeError(
    `Cannot decode the text: it is not valid ${encoding.toUpperCase()}; save it as UTF-8, or ` +
      `name its encoding (such as "windows-1252") in the encoding option`,
  );
}

/** Encodes text in the form that {@linkcode decodeText} reported. */
export function encodeText({ text, encoding, bom }: DecodedText): Uint8Array<ArrayBuffer> {
  const whole = bom ? `\uFEFF${text}` : text;
  if (encoding === "utf-8") return new TextEncoder().encode(whole);
  const littleEndian = encoding.endsWith("le");
  if (encoding.startsWith("utf-16")) {
    const view = new DataView(new ArrayBuffer(whole.length * 2));
    for (let i = 0; i < whole.length; i++) view.setUint16(i * 2, whole.charCodeAt(i), littleEndian);
    return new Uint8Array(view.buffer);
  }
  if (encoding.startsWith("utf-32")) {
    const characters = [...whole];
    const view = new DataView(new ArrayBuffer(characters.length * 4));
    characters.forEach((char, i) => view.setUint32(i * 4, char.codePointAt(0)!, littleEndian));
    return new Uint8Array(view.buffer);
  }
  return encodeSingleByte(whole, encoding);
}

/** The runtime only decodes legacy encodings, so its table is read backwards. */
function encodeSingleByte(text: string, encoding: string): Uint8Array<ArrayBuffer> {
  const byteOf = new Map<string | undefined, number>();
  for (let byte = 0; byte < 256; byte++) byteOf.set(tryDecode(Uint8Array.of(byte), encoding), byte);
  return Uint8Array.from(text, (char) => {
    const byte = byteOf.get(char);
    if (byte !== undefined) return byte;
    throw new RangeError(
      `Cannot encode ${
        formatValue(char)
      }: it is no single byte in ${encoding}; save the text as UTF-8`,
    );
  });
}

function normalizeEncodingLabel(label: string): string {
  const utf32 = /^utf-?32-?(le|be)?$/i.exec(label);
  if (utf32) return `utf-32${utf32[1]?.toLowerCase() ?? "le"}`;
  try {
    return new TextDecoder(label).encoding;
  } catch (cause) {
    throw new RangeError(
      `Cannot decode the text: ${formatValue(label)} is no known encoding; ` +
        `use a label such as "utf-8" or "windows-1252"`,
      { cause },
    );
  }
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  if (encoding.startsWith("utf-32")) return tryDecodeUtf32(bytes, encoding === "utf-32le");
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

function tryDecodeUtf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const characters: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const point = view.getUint32(offset, littleEndian);
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return undefined;
    characters.push(String.fromCodePoint(point));
  }
  return characters.join("");
}
