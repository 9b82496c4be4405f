// Reads xref tables and xref streams, from the newest to the oldest.
import { decodeStream } from "../filters/_decode.ts";
import { findStreamEnd, findStreamStart, readObjectHeader } from "./_indirect_objects.ts";
import { Lexer, matchesText } from "../objects/_lexer.ts";
import {
  createDamageError,
  createLimitError,
  type Dict,
  type Resolver,
  Stream,
} from "../objects/_objects.ts";

/** By object number: its offset, the negated number of its object stream, or `FREE`. */
export type XrefEntries = Map<number, number>;
export const FREE = 0;

export interface CrossReferences {
  readonly entries: XrefEntries;
  readonly trailer: Dict;
  /** The offset of the newest section. A repaired file has none. */
  readonly newest?: number;
  /** Whether the newest section is a stream. */
  readonly isStream: boolean;
  /** The offsets of all sections that the `Prev` chain reaches. */
  readonly sectionOffsets?: ReadonlySet<number>;
  /** By object number: the generations that the sections list, where they are not 0. */
  readonly generations?: ReadonlyMap<number, number>;
}

export function validateObjectCount(count: number, { limits: { maxObjects } }: Resolver): void {
  if (count > maxObjects) throw createLimitError(`it has over ${maxObjects} objects`, "maxObjects");
}

class SectionReader {
  readonly entries: XrefEntries = new Map();
  readonly generations: Map<number, number> = new Map();
  readonly sectionOffsets: Set<number> = new Set();
  /** Entries of all sections, since a small file can repeat a huge section many times. */
  #entryCount = 0;

  constructor(readonly bytes: Uint8Array, readonly file: Resolver) {}

  /** The section's trailer, or `undefined` if it was read before. */
  readSection(offset: number): Dict | undefined {
    if (this.sectionOffsets.has(offset)) return undefined;
    this.sectionOffsets.add(offset);
    const lexer = new Lexer(this.bytes, offset, this.file.limits.maxDepth, true);
    return lexer.take("xref") ? this.#readTable(lexer) : this.#readStream(lexer);
  }

  #put(id: number, location: number, generation = 0): void {
    if (!this.entries.has(id)) {
      this.entries.set(id, location);
      if (generation > 0) this.generations.set(id, generation);
    }
    validateObjectCount(Math.max(this.entries.size, ++this.#entryCount / 4), this.file);
  }

  #readTable(lexer: Lexer): Dict {
    const free: number[] = [];
    while (!lexer.take("trailer")) {
      const first = lexer.integer();
      const count = lexer.integer();
      if (first < 0 || count < 0) throw createDamageError("an xref table has no trailer");
      for (let id = first; id < first + count; id++) {
        const offset = lexer.integer();
        const generation = lexer.integer();
        if (generation < 0) throw createDamageError("an xref table is truncated");
        if (lexer.take("n")) this.#put(id, offset, generation);
        else if (lexer.take("f")) free.push(id);
        else throw createDamageError("an xref table has an invalid entry");
      }
    }
    const trailer = lexer.read();
    if (!(trailer instanceof Map)) throw createDamageError("its trailer is not a dictionary");
    // A hybrid file lists the objects of its xref stream as free, for old readers.
    const hidden = trailer.get("XRefStm");
    if (typeof hidden === "number" && !this.sectionOffsets.has(hidden)) {
      lexer.offset = hidden;
      this.sectionOffsets.add(lexer.offset);
      this.#readStream(lexer);
    }
    for (const id of free) this.#put(id, FREE);
    return trailer;
  }

  #readStream(lexer: Lexer): Dict {
    const { file, bytes } = this;
    const dict = readObjectHeader(lexer) && lexer.read();
    const start = findStreamStart(lexer);
    const widths = dict instanceof Map && file.numbers(dict.get("W"), 3);
    if (
      !widths || start < 0 || widths.some((width) => !(width >= 0 && width <= 8 && width % 1 === 0))
    ) {
      throw createDamageError("an xref offset is wrong");
    }
    const end = findStreamEnd(bytes, start, file.number(dict.get("Length")));
    const data = decodeStream(file, new Stream(dict, bytes.subarray(start, Math.max(start, end))));
    const [typeWidth, placeWidth, lastWidth] = widths as [number, number, number];
    const ranges = dict.has("Index") ? file.array(dict.get("Index")) : [0, dict.get("Size")];
    let offset = 0;
    const field = (width: number): number => {
      let value = 0;
      for (const end = offset + width; offset < end; offset++) value = value * 256 + data[offset]!;
      return value;
    };
    for (let i = 0; i + 1 < ranges.length; i += 2) {
      const [first = 0, count = 0] = [file.number(ranges[i]), file.number(ranges[i + 1])];
      for (let n = 0; n < count; n++) {
        const type = typeWidth === 0 ? 1 : field(typeWidth);
        const location = field(placeWidth);
        if (placeWidth === 0 || offset > data.length) {
          throw createDamageError("an xref stream is truncated");
        }
        const generation = field(lastWidth);
        if (type === 1) this.#put(first + n, location, generation);
        else this.#put(first + n, type === 2 ? -location : FREE);
      }
    }
    return dict;
  }
}

function findStartxref(bytes: Uint8Array): number {
  for (
    let offset = bytes.length;
    offset > 0 && (offset = bytes.lastIndexOf(120, offset - 1)) >= 0;
  ) {
    if (matchesText(bytes, "startxref", offset - 5)) return offset + 4;
  }
  throw createDamageError("it has no startxref");
}

export function readCrossReferences(bytes: Uint8Array, file: Resolver): CrossReferences {
  const lexer = new Lexer(bytes, findStartxref(bytes), 1, false);
  const newest = lexer.integer();
  if (newest <= 0 || readObjectHeader(lexer)) {
    throw createDamageError("it has objects after its last xref section");
  }
  const reader = new SectionReader(bytes, file);
  const trailer = reader.readSection(newest)!;
  const isStream = trailer.has("W");
  for (let section: Dict | undefined = trailer; section;) {
    const previous = section.get("Prev");
    if (typeof previous === "object") {
      throw createDamageError("an xref section has an invalid Prev");
    }
    section = typeof previous === "number" && previous > 0
      ? reader.readSection(previous)
      : undefined;
    for (const key of ["Root", "Info", "ID", "Encrypt"]) {
      if (section?.has(key) && !trailer.has(key)) trailer.set(key, section.get(key)!);
    }
  }
  const { entries, sectionOffsets, generations } = reader;
  return { entries, trailer, newest, isStream, sectionOffsets, generations };
}
