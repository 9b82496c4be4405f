// The lexer for files, content streams and CMaps. It is as lenient as PDF readers are.
import { toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { createLimitError, type Dict, Ref, type Value } from "./_objects.ts";

const REGULAR = 0;
const SPACE = 1;
const DELIMITER = 2;
const KINDS = new Uint8Array(256);
for (const byte of [0, 9, 10, 12, 13, 32]) KINDS[byte] = SPACE;
for (const char of "()<>[]{}/%") KINDS[char.charCodeAt(0)] = DELIMITER;
const ESCAPES: Readonly<Record<number, number>> = { 98: 8, 102: 12, 110: 10, 114: 13, 116: 9 };

/** Returns a hash of a keyword, which is cheaper to compare than a string. */
export function hashKeyword(text: string): number {
  let code = 0;
  for (let i = 0; i < text.length; i++) code = (code * 131 + text.charCodeAt(i)) & 0x3fffffff;
  return code;
}

/** The value of `keyword` at the end of the input. */
export const END = -1;
const [TRUE, FALSE, NULL, ENDOBJ, STREAM, CLOSE_ARRAY, CLOSE_DICT] = [
  "true",
  "false",
  "null",
  "endobj",
  "stream",
  "]",
  ">",
].map(hashKeyword);

export function isSpace(byte: number | undefined): boolean {
  return KINDS[byte!] === SPACE;
}

export function isRegular(byte: number | undefined): boolean {
  return KINDS[byte!] === REGULAR;
}

function parseHexDigit(byte: number): number {
  if (byte >= 48 && byte <= 57) return byte - 48;
  const letter = byte | 32;
  return letter >= 97 && letter <= 102 ? letter - 87 : -1;
}

/** Returns the offset of `text` at or after `start`, or -1. */
export function findText(bytes: Uint8Array, text: string, start: number): number {
  const first = text.charCodeAt(0);
  for (
    let offset = bytes.indexOf(first, start);
    offset >= 0;
    offset = bytes.indexOf(first, offset + 1)
  ) {
    if (matchesText(bytes, text, offset)) return offset;
  }
  return -1;
}

export function matchesText(bytes: Uint8Array, text: string, offset: number): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[offset + i] !== text.charCodeAt(i)) return false;
  return true;
}

export class Lexer {
  /** The hash of the last keyword, for which `read` returned `undefined`. */
  keyword: number = END;
  keywordOffset = 0;
  /** Transforms each string, for decryption. */
  onString: ((bytes: Uint8Array) => Uint8Array) | undefined;
  readonly #maxDepth: number;
  readonly #references: boolean;

  /** Content has no references, and is read faster without looking for them. */
  constructor(
    readonly bytes: Uint8Array,
    public offset: number,
    maxDepth: number,
    references: boolean,
  ) {
    this.#maxDepth = maxDepth;
    this.#references = references;
  }

  skipSpace(): void {
    const { bytes } = this;
    let { offset } = this;
    for (; offset < bytes.length; offset++) {
      const byte = bytes[offset]!;
      if (byte === 37) {
        while (offset + 1 < bytes.length && bytes[offset + 1] !== 10 && bytes[offset + 1] !== 13) {
          offset++;
        }
      } else if (KINDS[byte] !== SPACE) break;
    }
    this.offset = offset;
  }

  /** Consumes `text` if it comes next. */
  take(text: string): boolean {
    this.skipSpace();
    const found = matchesText(this.bytes, text, this.offset);
    if (found) this.offset += text.length;
    return found;
  }

  /** Reads an unsigned integer, or returns -1. */
  integer(): number {
    this.skipSpace();
    const start = this.offset;
    let value = 0;
    for (let byte; (byte = this.bytes[this.offset]!) >= 48 && byte <= 57; this.offset++) {
      value = value * 10 + byte - 48;
    }
    return this.offset > start ? value : -1;
  }

  /** The next value, or `undefined` for a keyword. */
  read(depth = 0): Value | undefined {
    this.skipSpace();
    const byte = this.bytes[this.offset];
    if (byte === undefined) {
      this.keyword = END;
      return undefined;
    }
    if ((byte >= 48 && byte <= 57) || byte === 45 || byte === 46 || byte === 43) {
      return this.#readNumber();
    }
    if (byte === 47) return this.#readName();
    if (byte === 91) return this.#readArray(depth);
    if (byte === 60 && this.bytes[this.offset + 1] === 60) return this.#readDict(depth);
    if (byte !== 40 && byte !== 60) return this.#readKeyword();
    const string = byte === 40 ? this.#readString() : this.#readHexString();
    return this.onString === undefined ? string : this.onString(string);
  }

  #readKeyword(): Value | undefined {
    const { bytes } = this;
    this.keywordOffset = this.offset;
    let offset = this.keywordOffset;
    let code = bytes[offset++]!;
    if (KINDS[code] === REGULAR) {
      while (KINDS[bytes[offset]!] === REGULAR) code = (code * 131 + bytes[offset++]!) & 0x3fffffff;
    } else if (code === 62 && bytes[offset] === 62) offset++;
    this.offset = offset;
    this.keyword = code;
    return code === TRUE ? true : code === FALSE ? false : code === NULL ? null : undefined;
  }

  #readNumber(): number | Ref {
    const { bytes } = this;
    let { offset } = this;
    const negative = bytes[offset] === 45;
    while (bytes[offset] === 45 || bytes[offset] === 43) offset++;
    let value = 0;
    let divisor = 0;
    for (;; offset++) {
      const byte = bytes[offset]!;
      if (byte >= 48 && byte <= 57) {
        if (divisor >= 1e15 || value >= 1e20) continue;
        value = value * 10 + byte - 48;
        divisor *= 10;
      } else if (byte === 46 && divisor === 0) divisor = 1;
      // Some writers put a minus sign after the point.
      else if (byte !== 45 || divisor === 0) break;
    }
    this.offset = offset;
    if (divisor > 0) return (negative ? -value : value) / divisor;
    if (negative) return 0 - value;
    if (!this.#references) return value;
    const generation = this.integer();
    if (generation >= 0 && this.take("R") && KINDS[bytes[this.offset]!] !== REGULAR) {
      return new Ref(value, generation);
    }
    this.offset = offset;
    return value;
  }

  #readName(): string {
    const { bytes } = this;
    const start = this.offset + 1;
    let end = start;
    while (KINDS[bytes[end]!] === REGULAR) end++;
    this.offset = end;
    let name = "";
    if (end - start > 12) name = toLatin1(bytes.subarray(start, end));
    else {
      for (let offset = start; offset < end; offset++) name += String.fromCharCode(bytes[offset]!);
    }
    return name.includes("#")
      ? name.replace(/#([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)))
      : name;
  }

  #readString(): Uint8Array {
    const { bytes } = this;
    const start = this.offset + 1;
    let end = start;
    let plain = true;
    for (let open = 1; end < bytes.length; end++) {
      const byte = bytes[end];
      if (byte === 92) plain = false;
      if (byte === 92) end++;
      else if (byte === 40) open++;
      else if (byte === 41 && --open === 0) break;
    }
    this.offset = Math.min(end + 1, bytes.length);
    if (plain) return bytes.subarray(start, end);
    const string = new Uint8Array(end - start);
    let length = 0;
    for (let offset = start; offset < end; offset++) {
      let byte = bytes[offset]!;
      const escaped = byte === 92;
      if (escaped) byte = bytes[++offset]!;
      if (byte === 13 && bytes[offset + 1] === 10 && escaped) offset++;
      if (escaped && (byte === 10 || byte === 13)) continue;
      if (escaped && byte >= 48 && byte <= 55) {
        byte -= 48;
        for (
          let more = 2;
          more > 0 && bytes[offset + 1]! >= 48 && bytes[offset + 1]! <= 55;
          more--
        ) {
          byte = byte * 8 + bytes[++offset]! - 48;
        }
      } else if (escaped) byte = ESCAPES[byte] ?? byte;
      string[length++] = byte;
    }
    return length === string.length ? string : string.slice(0, length);
  }

  #readHexString(): Uint8Array {
    const { bytes } = this;
    let end = this.offset + 1;
    while (end < bytes.length && bytes[end] !== 62) end++;
    const string = new Uint8Array((end - this.offset) >> 1);
    let digits = 0;
    for (let offset = this.offset + 1; offset < end; offset++) {
      const value = parseHexDigit(bytes[offset]!);
      if (value >= 0) string[digits >> 1]! |= digits++ & 1 ? value : value << 4;
    }
    this.offset = Math.min(end + 1, bytes.length);
    const length = (digits + 1) >> 1;
    return length === string.length ? string : string.slice(0, length);
  }

  #enter(depth: number, length: number): void {
    this.offset += length;
    if (depth < this.#maxDepth) return;
    throw createLimitError(`its values are nested over ${this.#maxDepth} deep`, "maxDepth");
  }

  /** Whether the last keyword ends an array or a dictionary that was left open. */
  #endsAll(): boolean {
    const ends = this.keyword === ENDOBJ || this.keyword === STREAM;
    if (ends) this.offset = this.keywordOffset;
    return ends || this.keyword === END;
  }

  #readArray(depth: number): Value[] {
    this.#enter(depth, 1);
    const items: Value[] = [];
    for (;;) {
      const item = this.read(depth + 1);
      if (item !== undefined) items.push(item);
      else if (this.keyword === CLOSE_ARRAY || this.#endsAll()) return items;
    }
  }

  #readDict(depth: number): Dict {
    this.#enter(depth, 2);
    const dict: Dict = new Map();
    let key: string | undefined;
    for (;;) {
      const item = this.read(depth + 1);
      if (item === undefined && (this.keyword === CLOSE_DICT || this.#endsAll())) return dict;
      if (key !== undefined && item !== undefined && item !== null) dict.set(key, item);
      key = key === undefined && typeof item === "string" ? item : undefined;
    }
  }
}
