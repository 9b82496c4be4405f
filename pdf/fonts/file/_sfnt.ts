// The container of TrueType and OpenType: tables under four-letter tags.
import { createDataView, readAscii } from "../../images/_image_xobject.ts";

export type Tables = ReadonlyMap<string, Uint8Array>;

/** The checksum of a whole font file. */
const FONT_CHECKSUM = 0xb1b0afba;

export type Read = (offset: number, length: number) => Uint8Array;
export type TableLocation = readonly [offset: number, length: number];

/** Reads the table directory of the font at `offset`. */
export function readTableDirectory(read: Read, offset: number): Map<string, TableLocation> {
  const directory = read(offset + 12, createDataView(read(offset, 12)).getUint16(4) * 16);
  const locations = new Map<string, TableLocation>();
  for (let offset = 0, view = createDataView(directory); offset < directory.length; offset += 16) {
    locations.set(readAscii(directory, offset, 4), [
      view.getUint32(offset + 8),
      view.getUint32(offset + 12),
    ]);
  }
  return locations;
}

export function encodeTag(tag: string): number {
  return [...tag.padEnd(4)].reduce((sum, char) => sum * 256 + char.charCodeAt(0), 0);
}

/** A glyph's width, in the font's units. */
export function readAdvance(tables: Tables, id: number): number {
  const last = createDataView(tables.get("hhea")!).getUint16(34) - 1;
  return createDataView(tables.get("hmtx")!).getUint16(Math.min(id, last) * 4);
}

/** The start of `post`. fontkit would also decode the name of every glyph. */
export function readPostTable(tables: Tables): { italicAngle: number; isFixedPitch: boolean } {
  const post = tables.get("post");
  if (!post || post.length < 16) return { italicAngle: 0, isFixedPitch: false };
  const view = createDataView(post);
  return { italicAngle: view.getInt32(4) / 0x10000, isFixedPitch: view.getUint32(12) !== 0 };
}

export function alignToWord(length: number): number {
  return length + (-length & 3);
}

function getDirectorySize(tables: Tables): number {
  return 12 + tables.size * 16;
}

export function getSfntSize(tables: Tables): number {
  return [...tables.values()].reduce((sum, { length }) => sum + alignToWord(length), 0) +
    getDirectorySize(tables);
}

/** Writes the tables to `target`, which has `getSfntSize` bytes. Checksums stay 0. */
export function layOutSfnt(
  tables: Tables,
  target = new Uint8Array(getSfntSize(tables)),
): Uint8Array {
  const view = createDataView(target);
  const power = 31 - Math.clz32(tables.size);
  view.setUint32(0, tables.has("CFF ") || tables.has("CFF2") ? encodeTag("OTTO") : 0x10000);
  [tables.size, 16 << power, power, tables.size * 16 - (16 << power)]
    .forEach((value, i) => view.setUint16(4 + i * 2, value));
  let offset = getDirectorySize(tables);
  for (const [i, tag] of [...tables.keys()].sort().entries()) {
    const table = tables.get(tag)!;
    [encodeTag(tag), 0, offset, table.length]
      .forEach((value, field) => view.setUint32(12 + i * 16 + field * 4, value));
    target.set(table, offset);
    offset += alignToWord(table.length);
  }
  return target;
}

/** A whole font, with its checksums. */
export function buildSfnt(tables: Tables): Uint8Array {
  const font = layOutSfnt(tables);
  const view = createDataView(font);
  const checksum = (start: number, length: number): number => {
    let sum = 0;
    for (let offset = start; offset < start + length; offset += 4) {
      sum = sum + view.getInt32(offset) | 0;
    }
    return sum;
  };
  let adjustmentAt = 0;
  for (let position = 12; position < getDirectorySize(tables); position += 16) {
    const offset = view.getUint32(position + 8);
    if (view.getUint32(position) === encodeTag("head")) {
      adjustmentAt = offset + 8;
      view.setUint32(adjustmentAt, 0);
    }
    view.setInt32(position + 4, checksum(offset, view.getUint32(position + 12)));
  }
  view.setInt32(adjustmentAt, FONT_CHECKSUM - checksum(0, font.length));
  return font;
}
