// A content stream as a series of operators with their operands.
import { concatBytes } from "../../_internal/bytes.ts";
import { decodeStream } from "../syntax/filters/_decode.ts";
import { END, findText, hashKeyword, isSpace, Lexer } from "../syntax/objects/_lexer.ts";
import {
  createDamageError,
  createLimitError,
  type Dict,
  Ref,
  Stream,
  type Value,
} from "../syntax/objects/_objects.ts";
import type { Store } from "../syntax/reader/_store.ts";

const IMAGE_DATA = hashKeyword("ID");
const MAX_OPERANDS = 64;
const COMPONENTS: Readonly<Record<string, number>> = {
  G: 1,
  DeviceGray: 1,
  RGB: 3,
  DeviceRGB: 3,
  CMYK: 4,
  DeviceCMYK: 4,
};

/** Concatenates a page's content streams, since an operation may span two. */
export function readPageContent(store: Store, page: Dict): Uint8Array {
  const contents = page.get("Contents");
  const parts: Uint8Array[] = [];
  const { maxInflatedBytes } = store.limits;
  let length = 0;
  for (const part of Array.isArray(store.resolve(contents)) ? store.array(contents) : [contents]) {
    const stream = store.stream(part);
    if (part instanceof Ref && store.missingIds.has(part.id)) {
      throw createDamageError("a page's content is missing");
    }
    if (!stream) continue;
    parts.push(decodeStream(store, stream), Uint8Array.of(10));
    length += parts.at(-2)!.length;
    if (length > maxInflatedBytes) {
      throw createLimitError(`a page holds over ${maxInflatedBytes} bytes`, "maxInflatedBytes");
    }
  }
  return parts.length === 2 ? parts[0]! : concatBytes(parts);
}

/** Returns a lookup table of the operators that an `OperatorReader` reports. */
export function createOperatorMap<Name extends string>(
  ...names: Name[]
): ReadonlyMap<number, Name> {
  return new Map(names.map((name) => [hashKeyword(name), name]));
}

export class OperatorReader<Name extends string> {
  /** The first `count` belong to the last operator. */
  readonly operands: Value[] = [];
  count = 0;
  readonly lexer: Lexer;
  /** The range of the last inline image's data. */
  #imageStart = 0;
  #imageEnd = 0;

  constructor(bytes: Uint8Array, maxDepth: number, readonly expected: ReadonlyMap<number, Name>) {
    this.lexer = new Lexer(bytes, 0, maxDepth, false);
  }

  /** Returns the next of `operators`, or `undefined` at the end. */
  next(): Name | undefined {
    const { lexer, operands } = this;
    for (let count = 0;;) {
      const value = lexer.read();
      if (value !== undefined) {
        if (count === MAX_OPERANDS) count = 0;
        operands[count++] = value;
        continue;
      }
      if (lexer.keyword === END) return undefined;
      this.count = count;
      if (lexer.keyword === IMAGE_DATA) this.#skipImage();
      const name = this.expected.get(lexer.keyword);
      if (name !== undefined) return name;
      count = 0;
    }
  }

  /** Returns the operand at the 1-based position `back` from the end. */
  operand(back: number): Value | undefined {
    return back <= this.count ? this.operands[this.count - back] : undefined;
  }

  number(back: number): number {
    const value = this.operand(back);
    return typeof value === "number" ? value : 0;
  }

  /** Returns an entry of the current inline image's dictionary. */
  imageEntry(...keys: string[]): Value | undefined {
    for (let i = 0; i + 1 < this.count; i += 2) {
      if (keys.includes(this.operands[i] as string)) return this.operands[i + 1];
    }
    return undefined;
  }

  /** Returns the current inline image, with its keys as they are abbreviated. */
  getInlineImage(): Stream {
    const dict: Dict = new Map();
    for (let i = 0; i + 1 < this.count; i += 2) {
      dict.set(this.operands[i] as string, this.operands[i + 1]!);
    }
    return new Stream(dict, this.lexer.bytes.subarray(this.#imageStart, this.#imageEnd));
  }

  /** Returns the minimum length of the inline image's data. */
  #imageLength(): number {
    const number = (...keys: string[]): number => {
      const value = this.imageEntry(...keys);
      return typeof value === "number" && value > 0 ? Math.floor(value) : 0;
    };
    if (this.imageEntry("F", "Filter")) return number("L", "Length");
    const components = Number(COMPONENTS[this.imageEntry("CS", "ColorSpace") as string]) || 1;
    const bits = number("W", "Width") * components * (number("BPC", "BitsPerComponent") || 1);
    return Math.ceil(bits / 8) * number("H", "Height");
  }

  /** The data has no stated end, so it ends at the first `EI` that operators follow. */
  #skipImage(): void {
    const { lexer, lexer: { bytes } } = this;
    const min = lexer.offset + this.#imageLength();
    let offset = min < bytes.length ? min : lexer.offset;
    for (; (offset = findText(bytes, "EI", offset)) >= 0; offset += 2) {
      const stands =
        (isSpace(bytes[offset - 1]) || bytes[offset - 1] === 62 || offset <= min + 1) &&
        (offset + 2 === bytes.length || isSpace(bytes[offset + 2]));
      const after = bytes.subarray(offset + 2, offset + 10);
      if (
        stands && after.every((byte) => byte < 127 && (byte >= 32 || (byte > 0 && isSpace(byte))))
      ) break;
    }
    this.#imageStart = lexer.offset + 1;
    this.#imageEnd = offset < 0 ? bytes.length : offset;
    lexer.offset = offset < 0 ? bytes.length : offset + 2;
  }
}
