// Text strings and dates (ISO 32000-2, 7.9), as in titles and field values.
import { fromLatin1, toLatin1 } from "../../../_internal/runtime/encoding.ts";

/** Where PDFDocEncoding differs from Latin-1: from 0x18, and from 0x80. */
const ACCENTS = "˘ˇˆ˙˝˛˚˜";
const SIGNS = "•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\ufffd€";

export function fromUtf16(bytes: Uint8Array, start = 0, swapped = false): string {
  let text = "";
  for (let offset = start, low = Number(!swapped); offset + 1 < bytes.length; offset += 2) {
    text += String.fromCharCode(bytes[offset + 1 - low]! << 8 | bytes[offset + low]!);
  }
  return text;
}

export function fromPdfDoc(bytes: Uint8Array): string {
  // deno-lint-ignore no-control-regex
  return toLatin1(bytes).replace(/[\x18-\x1f\x80-\xa0]/g, (char) => {
    const code = char.charCodeAt(0);
    return ACCENTS[code - 0x18] ?? SIGNS[code - 0x80]!;
  });
}

/** The bytes of text in PDFDocEncoding, if it has all of its characters. */
export function toPdfDoc(text: string): Uint8Array | undefined {
  const bytes = fromLatin1(text.replace(/[^\0-\xff]/g, (char) => {
    const accent = ACCENTS.indexOf(char);
    const sign = SIGNS.indexOf(char);
    return String.fromCharCode(accent >= 0 ? 0x18 + accent : 0x80 + sign);
  }));
  return fromPdfDoc(bytes) === text ? bytes : undefined;
}

export function decodeTextString(bytes: Uint8Array): string {
  const mark = toLatin1(bytes.subarray(0, 3));
  const unicode = /^(\xfe\xff|\xff\xfe)/.test(mark)
    ? fromUtf16(bytes, 2, bytes[0] === 0xff)
    : mark === "\xef\xbb\xbf" && new TextDecoder().decode(bytes);
  // Escapes enclose the code of a language.
  // deno-lint-ignore no-control-regex
  const text = unicode === false ? fromPdfDoc(bytes) : unicode.replace(/\x1b.{1,5}?\x1b/gs, "");
  let end = text.length;
  while (text[end - 1] === "\0") end--;
  return text.slice(0, end);
}

export function encodeTextString(text: string): Uint8Array {
  if (/^[ -~\r\n\t]*$/.test(text)) return fromLatin1(text);
  const units = `\ufeff${text.toWellFormed()}`;
  return Uint8Array.from(
    { length: units.length * 2 },
    (_, i) => units.charCodeAt(i >> 1) >> (i & 1 ? 0 : 8),
  );
}

/** Throws unless readers decode `text` unchanged. The message omits `text`, which may be a secret. */
export function assertEncodable(action: string, option: string, text: string): void {
  const cause = text.indexOf("\x1b") !== text.lastIndexOf("\x1b")
    ? "a pair of ESC characters (U+001B), which delimit a language code in a PDF string"
    : text.endsWith("\0")
    ? "a trailing NUL character, which readers remove"
    : !text.isWellFormed() && "a lone surrogate";
  if (!cause) return;
  throw Object.assign(new TypeError(`Cannot ${action}: \`${option}\` must not contain ${cause}`), {
    code: "ERR_INVALID_ARGUMENT",
    option,
  });
}

/** Decodes a name as UTF-8, or else as PDFDocEncoding. */
export function decodeName(name: string): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(fromLatin1(name));
  } catch {
    return fromPdfDoc(fromLatin1(name));
  }
}

export function parseDate(text: string): Date | undefined {
  const match = /^(?:D:)?(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:([+-])(\d\d)'?(\d\d)?|Z|$)/
    .exec(text);
  if (!match) return undefined;
  const [, year, month = "01", day = "01", hour = "00", minute = "00", second = "00"] = match;
  const zone = match[7] ? `${match[7]}${match[8]}:${match[9] ?? "00"}` : "Z";
  const date = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone}`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}
