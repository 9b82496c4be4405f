// Subsets CFF. It reads only the glyphs that it copies: parsing all of a CJK font takes far longer.
import { concatBytes } from "../../../_internal/bytes.ts";
import { createDataView } from "../../images/_image_xobject.ts";
import { BLANK, type Glyph } from "../_face.ts";
import { createBlankCharstring, type Index, inlineSubroutines } from "./_charstring.ts";

// The keys of dictionaries. Those of two bytes start with 12.
const NOTICE = 1;
const BOX = 5;
const CHARSET = 15;
const CHARSTRINGS = 17;
const PRIVATE = 18;
const SUBROUTINES = 19;
const NOMINAL_WIDTH = 21;
const [COPYRIGHT, MATRIX, ROS, CID_COUNT, FD_ARRAY, FD_SELECT] = [0, 7, 30, 34, 36, 37].map((key) =>
  0xc00 + key
) as [number, number, number, number, number, number];
const STANDARD_STRINGS = 391;
/** The first two strings after those, and 0, in their shortest form, which veraPDF expects. */
const IDENTITY = Uint8Array.of(248, 27, 248, 28, 139);

/** Each entry's operands, as numbers and as they were written. */
type Dictionary = Map<number, { values: number[]; bytes: Uint8Array }>;

const NONE: Index = { length: 0, at: () => throwOutOfBounds("a subroutine") };

function throwOutOfBounds(description: string): never {
  throw new Error(`${description} is out of its table's bounds`);
}

function readIndex(table: Uint8Array, start: number): Index & { end: number } {
  const length = createDataView(table).getUint16(start);
  const size = table[start + 2]!;
  function offset(index: number): number {
    let sum = 0;
    for (let i = 0; i < size; i++) sum = sum * 256 + table[start + 3 + index * size + i]!;
    return start + 2 + (length + 1) * size + sum;
  }
  return {
    length,
    end: length === 0 ? start + 2 : offset(length),
    at(index): Uint8Array {
      const from = offset(index);
      const to = offset(index + 1);
      const exists = index >= 0 && index < length && from <= to && to <= table.length;
      return exists ? table.subarray(from, to) : throwOutOfBounds("a glyph's part");
    },
  };
}

function parseDictionary(bytes: Uint8Array): Dictionary {
  const entries: Dictionary = new Map();
  const view = createDataView(bytes);
  let values: number[] = [];
  for (let position = 0, start = 0; position < bytes.length;) {
    const byte = bytes[position++]!;
    if (byte < 28) {
      const entry = { values, bytes: bytes.subarray(start, position - 1) };
      entries.set(byte === 12 ? 0xc00 + bytes[position++]! : byte, entry);
      values = [];
      start = position;
    } else if (byte === 28) {
      position += 2;
      values.push(view.getInt16(position - 2));
    } else if (byte === 29) {
      position += 4;
      values.push(view.getInt32(position - 4));
    } else if (byte === 30) {
      let digits = "";
      while (!digits.includes("f")) {
        digits += view.getUint8(position++).toString(16).padStart(2, "0");
      }
      values.push(
        parseFloat(digits.replace(/[a-e]/g, (n) => ({ a: ".", b: "E", c: "E-", e: "-" })[n] ?? "")),
      );
    } else if (byte < 247) values.push(byte - 139);
    else if (byte < 251) values.push((byte - 247) * 256 + bytes[position++]! + 108);
    else values.push((251 - byte) * 256 - bytes[position++]! - 108);
  }
  return entries;
}

/** Numbers take five bytes each, so that a dictionary's size is known before its offsets are. */
function writeDictionary(entries: [number, Uint8Array | number[] | undefined][]): Uint8Array {
  return Uint8Array.from(entries.flatMap(([key, operands]) => {
    if (operands === undefined) return [];
    const bytes = Array.isArray(operands)
      ? operands.flatMap((n) => [29, n >> 24, n >> 16, n >> 8, n])
      : operands;
    return [...bytes, ...key > 0xff ? [12, key] : [key]];
  }));
}

function writeIndex(items: readonly Uint8Array[]): Uint8Array {
  if (items.length === 0) return new Uint8Array(2);
  const head = new DataView(new ArrayBuffer(3 + (items.length + 1) * 4));
  head.setUint16(0, items.length);
  head.setUint8(2, 4);
  for (let i = 0, offset = 1; i <= items.length; offset += items[i++]?.length ?? 0) {
    head.setUint32(3 + i * 4, offset);
  }
  return concatBytes([new Uint8Array(head.buffer), ...items]);
}

/** Which of a CID font's dictionaries a glyph belongs to. */
function selectFontDict(table: Uint8Array, start: number, id: number): number {
  const view = createDataView(table);
  if (table[start] === 0) return view.getUint8(start + 1 + id);
  let position = start + 3;
  while (view.getUint16(position + 3) <= id) position += 3;
  return view.getUint8(position + 2);
}

/** Reads the data that the glyphs of one font DICT share. */
function readFontDict(table: Uint8Array, font: Dictionary, isTop: boolean): {
  matrix: Uint8Array | undefined;
  hints: Uint8Array;
  locals: Index;
  nominalWidth: number;
} {
  const [size = 0, start = 0] = font.get(PRIVATE)?.values ?? [];
  const local = parseDictionary(table.subarray(start, start + size));
  const offset = local.get(SUBROUTINES)?.values[0];
  local.delete(SUBROUTINES);
  return {
    matrix: isTop ? undefined : font.get(MATRIX)?.bytes,
    hints: writeDictionary(Array.from(local, ([key, { bytes }]) => [key, bytes])),
    locals: offset ? readIndex(table, start + offset) : NONE,
    nominalWidth: local.get(NOMINAL_WIDTH)?.values[0] ?? 0,
  };
}

/**
 * Returns a CID font with an empty glyph and then `glyphs`. `advanceOf` returns a glyph's required
 * width, or `undefined` to keep its own.
 */
export function subsetCff(
  table: Uint8Array,
  glyphs: readonly Glyph[],
  advanceOf: (glyph: Glyph) => number | undefined,
): Uint8Array {
  const names = readIndex(table, table[2]!);
  const tops = readIndex(table, names.end);
  const strings = readIndex(table, tops.end);
  const globals = readIndex(table, strings.end);
  const top = parseDictionary(tops.at(0));
  const [programsAt, fontsAt, selectorAt] = [CHARSTRINGS, FD_ARRAY, FD_SELECT].map((key) =>
    top.get(key)?.values[0]
  );
  const programs = readIndex(table, programsAt ?? throwOutOfBounds("the list of glyphs"));

  const parts = new Map<number, ReturnType<typeof readFontDict> & { fontIndex: number }>();
  const selector = [0];
  const charstrings = [{ id: BLANK, width: 0, text: "" }, ...glyphs].map((glyph) => {
    const number = selectorAt ? selectFontDict(table, selectorAt, Math.max(0, glyph.id)) : 0;
    if (!parts.has(number)) {
      const font = fontsAt ? parseDictionary(readIndex(table, fontsAt).at(number)) : top;
      parts.set(number, { ...readFontDict(table, font, !fontsAt), fontIndex: parts.size });
    }
    const { fontIndex, locals, nominalWidth } = parts.get(number)!;
    selector.push(fontIndex);
    const advance = advanceOf(glyph);
    const width = advance === undefined ? undefined : advance - nominalWidth;
    return glyph.id === BLANK
      ? createBlankCharstring(width!)
      : inlineSubroutines(programs.at(glyph.id), globals, locals, width);
  });

  // The copyright notices are preserved.
  const notices = [NOTICE, COPYRIGHT].flatMap((key) => {
    const number = (top.get(key)?.values[0] ?? 0) - STANDARD_STRINGS;
    return number >= 0 && number < strings.length ? { key, text: strings.at(number) } : [];
  });
  const texts = [
    ..."Adobe Identity".split(" ").map((text) => new TextEncoder().encode(text)),
    ...notices.map(({ text }) => text),
  ];
  const left = glyphs.length - 1;
  const fixed = [
    Uint8Array.from(left < 0 ? [0] : [2, 0, 1, left >> 8, left]),
    Uint8Array.from(selector),
    writeIndex(charstrings),
  ];
  /** The argument has the offsets of the sections after the first, or is empty in a sizing pass. */
  const sections = (position: readonly number[]): Uint8Array[] => [
    concatBytes([
      Uint8Array.of(1, 0, 4, 4),
      writeIndex([names.at(0)]),
      writeIndex([writeDictionary([
        [ROS, IDENTITY],
        ...notices.map(({ key }, i): [number, number[]] => [key, [STANDARD_STRINGS + 2 + i]]),
        [BOX, top.get(BOX)?.bytes],
        [MATRIX, top.get(MATRIX)?.bytes],
        [CID_COUNT, [charstrings.length]],
        ...[CHARSET, FD_SELECT, CHARSTRINGS, FD_ARRAY].map((
          key,
          i,
        ): [number, number[]] => [key, [position[i] ?? 0]]),
      ])]),
      writeIndex(texts),
      writeIndex([]),
    ]),
    ...fixed,
    writeIndex(
      Array.from(
        parts.values(),
        ({ matrix, hints }, i) =>
          writeDictionary([[MATRIX, matrix], [PRIVATE, [hints.length, position[4 + i] ?? 0]]]),
      ),
    ),
    ...Array.from(parts.values(), ({ hints }) => hints),
  ];
  let end = 0;
  return concatBytes(sections(sections([]).map(({ length }) => end += length)));
}
