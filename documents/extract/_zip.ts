// Reads entries of a zip archive. The sizes that an archive declares are not trusted: all entries
// share one limit, which is enforced while they inflate.
import { crc32 } from "../../_internal/runtime/crc32.ts";
import { inflate } from "../../_internal/runtime/zlib.ts";
import { DocumentError } from "./document_error.ts";

const END_SIGNATURE = 0x06054b50;
const ZIP64_LOCATOR_SIGNATURE = 0x07064b50;
const ENTRY_SIGNATURE = 0x02014b50;
const END_RECORD_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
/** A field with this value is in the entry's Zip64 extra field. */
const ZIP64_MARKER = 0xffffffff;

function createDamagedError(cause?: unknown): DocumentError {
  return new DocumentError("damaged", "its zip archive is damaged or incomplete", { cause });
}

export class ZipReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #maxBytes: number;
  /** The offset of each central directory record, by the entry's name in lower case. */
  readonly #records = new Map<string, number>();
  #inflatedBytes = 0;

  constructor(bytes: Uint8Array, maxBytes: number) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#maxBytes = maxBytes;
    const decoder = new TextDecoder();
    let offset = this.#findCentralDirectory();
    while (this.#readInteger(offset, 4) === ENTRY_SIGNATURE) {
      const nameEnd = offset + 46 + this.#readInteger(offset + 28, 2);
      const name = decoder.decode(bytes.subarray(offset + 46, nameEnd));
      this.#records.set(name.replaceAll("\\", "/").toLowerCase(), offset);
      offset = nameEnd + this.#readInteger(offset + 30, 2) + this.#readInteger(offset + 32, 2);
    }
    if (this.#records.size === 0) throw createDamagedError();
  }

  /** Returns the contents of the entry `name`, if it exists. */
  readEntry(name: string): Uint8Array | undefined {
    const record = this.#records.get(name.toLowerCase());
    if (record === undefined) return undefined;
    if (this.#readInteger(record + 8, 2) & 1) {
      throw new DocumentError("locked", "it needs a password");
    }
    const { compressedSize, headerOffset } = this.#readExtent(record);
    const start = headerOffset + 30 + this.#readInteger(headerOffset + 26, 2) +
      this.#readInteger(headerOffset + 28, 2);
    const data = this.#bytes.subarray(start, start + compressedSize);
    const isStored = this.#readInteger(record + 10, 2) === 0;
    const maxBytes = this.#maxBytes - this.#inflatedBytes;
    let contents;
    try {
      contents = isStored ? data : inflate(data, { raw: true, maxBytes: Math.max(0, maxBytes) });
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw createDamagedError(cause);
    }
    if (!contents || contents.length > maxBytes) {
      throw new DocumentError("too-large", `it inflates to over ${this.#maxBytes} bytes`);
    }
    if (crc32(contents) !== this.#readInteger(record + 16, 4)) throw createDamagedError();
    this.#inflatedBytes += contents.length;
    return contents;
  }

  #readInteger(offset: number, size: 2 | 4 | 8): number {
    if (offset < 0 || offset + size > this.#bytes.length) throw createDamagedError();
    if (size === 8) return Number(this.#view.getBigUint64(offset, true));
    return size === 2 ? this.#view.getUint16(offset, true) : this.#view.getUint32(offset, true);
  }

  #findCentralDirectory(): number {
    const lastOffset = this.#bytes.length - END_RECORD_BYTES;
    for (let offset = lastOffset; offset >= lastOffset - MAX_COMMENT_BYTES; offset--) {
      if (this.#readInteger(offset, 4) !== END_SIGNATURE) continue;
      return this.#readInteger(offset - 20, 4) === ZIP64_LOCATOR_SIGNATURE
        ? this.#readInteger(this.#readInteger(offset - 12, 8) + 48, 8)
        : this.#readInteger(offset + 16, 4);
    }
    throw createDamagedError();
  }

  #readExtent(record: number): { compressedSize: number; headerOffset: number } {
    // The uncompressed size, the compressed size and the offset, in the order of the Zip64 field.
    const fields = [24, 20, 42].map((offset) => this.#readInteger(record + offset, 4));
    if (fields.includes(ZIP64_MARKER)) {
      let offset = record + 46 + this.#readInteger(record + 28, 2);
      while (this.#readInteger(offset, 2) !== 1) offset += 4 + this.#readInteger(offset + 2, 2);
      for (const [index, value] of fields.entries()) {
        if (value !== ZIP64_MARKER) continue;
        fields[index] = this.#readInteger(offset + 4, 8);
        offset += 8;
      }
    }
    return { compressedSize: fields[1]!, headerOffset: fields[2]! };
  }
}
