// The envelope of a saved index. docs/nlp-search.md describes the layout.
import { crc32 } from "../../../_internal/runtime/crc32.ts";
import { throwInvalidArgument } from "../../../_internal/validation.ts";
import { SearchIndexFormatError } from "../format_error.ts";

const MAGIC = new TextEncoder().encode("PLINTHSI");
export const FORMAT_VERSION = 2;
const VERSION_OFFSET = 8, LENGTH_OFFSET = 12, CHECKSUM_OFFSET = 16, HEADER_BYTES = 20;

export function createCorruptionError(detail: string, cause?: unknown): SearchIndexFormatError {
  const options = cause === undefined ? undefined : { cause };
  return new SearchIndexFormatError("damaged", `${detail}; rebuild the index`, options);
}

export function encodeJsonSection(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}

/** Typed arrays are written in native byte order: the supported runtimes are little-endian. */
export function writeSections(
  version: number,
  sections: ArrayBufferView[],
): Uint8Array<ArrayBuffer> {
  const length = sections.reduce((sum, { byteLength }) => sum + 4 + byteLength, HEADER_BYTES);
  const bytes = new Uint8Array(length);
  const view = new DataView(bytes.buffer);
  let offset = HEADER_BYTES;
  for (const { buffer, byteOffset, byteLength } of sections) {
    view.setUint32(offset, byteLength, true);
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), offset + 4);
    offset += 4 + byteLength;
  }
  bytes.set(MAGIC);
  view.setUint32(VERSION_OFFSET, version, true);
  view.setUint32(LENGTH_OFFSET, length, true);
  view.setUint32(CHECKSUM_OFFSET, crc32(bytes.subarray(HEADER_BYTES)), true);
  return bytes;
}

/** Validates the header and the checksum, then returns copies of the sections in order. */
export class SectionReader {
  readonly version: number;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #offset = HEADER_BYTES;

  constructor(bytes: Uint8Array) {
    if (!(bytes instanceof Uint8Array)) {
      throwInvalidArgument("load the index", "bytes", "a Uint8Array", bytes, TypeError);
    }
    if (!MAGIC.every((byte, i) => bytes[i] === byte)) {
      throw new SearchIndexFormatError("foreign", "the bytes are not a Plinth search index");
    }
    if (bytes.length < HEADER_BYTES) throw createCorruptionError("the header is truncated");
    this.#bytes = bytes;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#view = view;
    const version = view.getUint32(VERSION_OFFSET, true);
    this.version = version;
    if (version > FORMAT_VERSION) {
      throw new SearchIndexFormatError(
        "newer",
        `its format has version ${version}, and this release reads up to ${FORMAT_VERSION}; upgrade Plinth`,
      );
    }
    if (version === 0) throw createCorruptionError(`there is no format version ${version}`);
    const length = view.getUint32(LENGTH_OFFSET, true);
    if (length !== bytes.length) {
      throw createCorruptionError(`expected ${length} bytes, received ${bytes.length}`);
    }
    if (view.getUint32(CHECKSUM_OFFSET, true) !== crc32(bytes.subarray(HEADER_BYTES))) {
      throw createCorruptionError("its checksum does not match");
    }
  }

  readJson(): unknown {
    try {
      return JSON.parse(new TextDecoder().decode(this.#readSection(1)));
    } catch (cause) {
      throw createCorruptionError("a section is not JSON", cause);
    }
  }

  readBytes(elementSize = 1): Uint8Array<ArrayBuffer> {
    // Not slice, which on a Node Buffer would share the caller's memory.
    return new Uint8Array(this.#readSection(elementSize));
  }

  readUint32Array(count?: number): Uint32Array {
    const values = new Uint32Array(this.readBytes(4).buffer);
    if (count !== undefined && values.length !== count) {
      throw createCorruptionError("the section lengths are inconsistent");
    }
    return values;
  }

  /** Reads the boundaries of `count` ranges that cover an array of length `total`. */
  readOffsets(total: number, count?: number): Uint32Array {
    const offsets = this.readUint32Array(count === undefined ? undefined : count + 1);
    let isOrdered = offsets[0] === 0 && offsets.at(-1) === total;
    for (let i = 1; isOrdered && i < offsets.length; i++) {
      isOrdered = offsets[i - 1]! <= offsets[i]!;
    }
    if (!isOrdered) throw createCorruptionError("its offsets are out of order");
    return offsets;
  }

  /**
   * Reads the next-pointers of `count` strings in their equivalence classes, and rejects cycles.
   */
  readLinks(count: number): Uint32Array {
    const links = this.readUint32Array(count);
    const reached = new Uint8Array(count);
    for (let id = 0; id < count; id++) {
      const next = (links[id]! >>> 1) - 1;
      if (next < 0) continue;
      if (reached[next]!++ !== 0 || links[next]! % 2 === 0) {
        throw createCorruptionError("its links are invalid");
      }
    }
    return links;
  }

  readStringTable(): [units: Uint16Array, offsets: Uint32Array] {
    const units = new Uint16Array(this.readBytes(2).buffer);
    return [units, this.readOffsets(units.length)];
  }

  #readSection(elementSize: number): Uint8Array {
    const start = this.#offset + 4;
    const end = this.#bytes.length;
    const length = start > end ? Infinity : this.#view.getUint32(this.#offset, true);
    if (start + length > end || length % elementSize !== 0) {
      throw createCorruptionError("a section is truncated");
    }
    this.#offset = start + length;
    return this.#bytes.subarray(start, this.#offset);
  }
}
