// The chunks of Android's ResourceTypes.h, which binary XML and `resources.arsc` share.
import { concatBytes } from "../../_internal/bytes.ts";
import { type Bytes, getTotalLength, u16, u32 } from "./_bytes.ts";
import type { Value } from "./_resource_model.ts";

export const CHUNK = {
  strings: 0x001,
  table: 0x002,
  xml: 0x003,
  namespaceStart: 0x100,
  namespaceEnd: 0x101,
  elementStart: 0x102,
  elementEnd: 0x103,
  attributeIds: 0x180,
  package: 0x200,
  type: 0x201,
  typeSpec: 0x202,
} as const;

export const NO_ENTRY = 0xffffffff;
const VALUE_TYPES = {
  reference: 0x01,
  string: 0x03,
  file: 0x03,
  integer: 0x10,
  flags: 0x11,
  boolean: 0x12,
  color: 0x1d,
};

export function encodeChunk(type: number, header: Uint8Array, body: Uint8Array[] = []): Bytes {
  const headerSize = 8 + header.length;
  return concatBytes([
    u16(type, headerSize),
    u32(headerSize + getTotalLength(body)),
    header,
    ...body,
  ]);
}

export function encodeUtf16(text: string): Bytes {
  return u16(...text.split("").map((unit) => unit.charCodeAt(0)));
}

/** Encodes the offset of each part in their concatenation, or `NO_ENTRY` for a missing one. */
export function encodeOffsets(parts: (Uint8Array | undefined)[]): Bytes {
  let end = 0;
  return u32(...parts.map((part) => {
    if (!part) return NO_ENTRY;
    end += part.length;
    return end - part.length;
  }));
}

/** Strings in UTF-16. The settings keep each shorter than the 32,768 units that one length holds. */
export class StringPool {
  readonly #strings: string[];
  readonly #reserved: number;

  /**
   * `reserved` strings map to attribute ids by index, so later strings are never deduplicated with
   * them.
   */
  constructor(reserved: string[] = []) {
    this.#strings = [...reserved];
    this.#reserved = reserved.length;
  }

  indexOf(text: string): number {
    const index = this.#strings.indexOf(text, this.#reserved);
    return index < 0 ? this.#strings.push(text) - 1 : index;
  }

  toChunk(): Bytes {
    const strings = this.#strings.map((text) =>
      concatBytes([u16(text.length), encodeUtf16(text), u16(0)])
    );
    const padding = new Uint8Array(getTotalLength(strings) % 4);
    const header = u32(strings.length, 0, 0, 28 + 4 * strings.length, 0);
    return encodeChunk(CHUNK.strings, header, [encodeOffsets(strings), ...strings, padding]);
  }
}

export function encodeTypedValue(value: Value, pool: StringPool): Bytes {
  const data = "text" in value ? pool.indexOf(value.text) : value.data;
  return concatBytes([u16(8, VALUE_TYPES[value.type] << 8), u32(data)]);
}
