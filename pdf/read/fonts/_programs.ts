// Reads glyph names and mappings from embedded font programs, for fonts without `ToUnicode`.
import { toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { findText } from "../../syntax/objects/_lexer.ts";
import { CFF_STANDARD_STRINGS, type Encoding, STANDARD } from "./_encodings.ts";
import { decodeGlyphName } from "./_glyph_names.ts";

const FIRST_OWN_NAME = 391;
const CHARSET = 15;
const ENCODING = 16;
const CHAR_STRINGS = 17;

/** Returns `undefined` for a truncated font. */
function tryRead<T>(bytes: Uint8Array, read: (view: DataView) => T): T | undefined {
  try {
    return read(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export function readType1Encoding(bytes: Uint8Array): Encoding | undefined {
  const start = findText(bytes, "/Encoding", 0);
  if (start < 0) return undefined;
  const source = toLatin1(bytes.subarray(start, start + 16_384)).split("eexec")[0]!;
  if (/^\/Encoding\s+StandardEncoding/.test(source)) return STANDARD;
  const texts: (string | undefined)[] = [];
  for (
    const [, octal, code, name] of source.matchAll(/dup\s+(8#)?(\d{1,3})\s*\/(\S{1,127})\s+put/g)
  ) {
    texts[parseInt(code!, octal ? 8 : 10)] = decodeGlyphName(name!);
  }
  return texts.length > 0 ? texts : undefined;
}

/** Returns the offset of each item of a CFF INDEX, followed by its end. */
function readIndex(view: DataView, offset: number): number[] {
  const count = view.getUint16(offset);
  if (count === 0) return [offset + 2];
  const size = view.getUint8(offset + 2);
  if (size < 1 || size > 4) throw new RangeError("A CFF INDEX has an invalid offset size");
  const data = offset + 2 + (count + 1) * size;
  return Array.from(
    { length: count + 1 },
    (_, i) => data + (view.getUint32(offset + 3 + i * size) >>> 32 - 8 * size),
  );
}

/** Returns the last integer operand of each operator. */
function readCffDict(view: DataView, offset: number, end: number): Map<number, number> {
  const entries = new Map<number, number>();
  for (let last = 0; offset < end;) {
    const byte = view.getUint8(offset++);
    if (byte <= 21) entries.set(byte === 12 ? 1200 + view.getUint8(offset++) : byte, last);
    else if (byte === 28) {
      offset += 2;
      last = view.getInt16(offset - 2);
    } else if (byte === 29) {
      offset += 4;
      last = view.getInt32(offset - 4);
    } else if (byte === 30) { while ((view.getUint8(offset++) & 15) !== 15); }
    else if (byte <= 246) last = byte - 139;
    else last = (byte - 247) * 256 + view.getUint8(offset++) + 108;
  }
  return entries;
}

/** Returns the string ID of each of the first 256 glyphs. */
function readCharset(view: DataView, offset: number, glyphs: number): number[] {
  if (offset <= 2) return Array.from({ length: 229 }, (_, i) => i);
  const format = view.getUint8(offset++);
  const names = [0];
  for (; names.length < Math.min(glyphs, 257); offset += 2 + format) {
    const more = format === 0
      ? 0
      : format === 1
      ? view.getUint8(offset + 2)
      : view.getUint16(offset + 2);
    for (let i = 0; i <= Math.min(more, 256); i++) names.push(view.getUint16(offset) + i);
  }
  return names;
}

export function readCffEncoding(bytes: Uint8Array): Encoding | undefined {
  return tryRead(bytes, (view) => {
    if (view.getUint8(0) !== 1) return undefined;
    const tops = readIndex(view, readIndex(view, view.getUint8(2)).at(-1)!);
    const strings = readIndex(view, tops.at(-1)!);
    const top = readCffDict(view, tops[0]!, tops[1] ?? 0);
    let offset = top.get(ENCODING) ?? 0;
    if (offset <= 1) return STANDARD;
    const names = readCharset(
      view,
      top.get(CHARSET) ?? 0,
      view.getUint16(top.get(CHAR_STRINGS) ?? 0),
    );
    const readText = (name = 0): string | undefined => {
      const start = strings[name - FIRST_OWN_NAME];
      const end = strings[name - FIRST_OWN_NAME + 1];
      return end && start
        ? decodeGlyphName(toLatin1(bytes.subarray(start, Math.min(end, start + 127))))
        : CFF_STANDARD_STRINGS[name];
    };
    const texts: (string | undefined)[] = [];
    const format = view.getUint8(offset++);
    for (let count = view.getUint8(offset++), glyph = 1; count > 0; count--) {
      const first = view.getUint8(offset++);
      const more = format & 1 ? view.getUint8(offset++) : 0;
      for (let i = 0; i <= more; i++) texts[first + i] = readText(names[glyph++]);
    }
    for (let count = format & 128 ? view.getUint8(offset++) : 0; count > 0; count--, offset += 3) {
      texts[view.getUint8(offset)] = readText(view.getUint16(offset + 1));
    }
    return texts;
  });
}

/** Calls `map` with each character and its glyph, for formats 4 and 12. */
function forEachMapping(
  view: DataView,
  position: number,
  map: (point: number, glyph: number) => void,
): void {
  const format = view.getUint16(position);
  // Ranges must ascend. Others are skipped, which bounds the time.
  let point = 0;
  if (format === 12) {
    for (let count = view.getUint32(position + 12); position += 12, count > 0; count--) {
      const [first, last, glyph] = [4, 8, 12].map((offset) => view.getUint32(position + offset));
      for (point = Math.max(point, first!); point <= Math.min(last!, 0x10ffff); point++) {
        map(point, glyph! + point - first!);
      }
    }
  }
  const size = format === 4 ? view.getUint16(position + 6) : 0;
  for (let row = position + 14; row < position + 14 + size; row += 2) {
    const [last, first, delta, offset] = [0, 2 + size, 2 + 2 * size, 2 + 3 * size]
      .map((column) => view.getUint16(row + column)) as [number, number, number, number];
    for (point = Math.max(point, first); point <= Math.min(last, 0xfffe); point++) {
      const glyph = offset && view.getUint16(row + 2 + 3 * size + offset + 2 * (point - first));
      if (glyph > 0 || offset === 0) map(point, (offset ? glyph : point) + delta & 0xffff);
    }
  }
}

/** By glyph, from the Unicode table of a TrueType or OpenType font. */
export function readGlyphTexts(bytes: Uint8Array): Map<number, string> {
  const texts = new Map<number, string>();
  tryRead(bytes, (view) => {
    const entry = findText(bytes.subarray(0, 12 + 16 * view.getUint16(4)), "cmap", 12);
    if (entry < 0) return;
    const table = view.getUint32(entry + 8);
    const rows = Array.from({ length: view.getUint16(table + 2) }, (_, i) => table + 4 + 8 * i);
    const row = rows.findLast((offset) =>
      view.getUint16(offset) === 0
        ? view.getUint16(offset + 2) < 5
        : [0x30001, 0x3000a].includes(view.getUint32(offset))
    );
    if (row === undefined) return;
    forEachMapping(view, table + view.getUint32(row + 4), (point, glyph) => {
      // Radicals share their glyphs with the ideographs that are meant.
      const isFree = !texts.has(glyph) || /[\u2e80-\u2fdf]/.test(texts.get(glyph)!);
      if (isFree && glyph > 0 && glyph <= 0xffff && point >= 32) {
        texts.set(glyph, String.fromCodePoint(point));
      }
    });
  });
  return texts;
}
