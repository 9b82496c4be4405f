// Reads a CMap: how a string splits into codes, and the CID or the text of each code.
import { decodeStream } from "../../syntax/filters/_decode.ts";
import { END, hashKeyword, Lexer } from "../../syntax/objects/_lexer.ts";
import {
  createLimitError,
  type Resolver,
  type Stream,
  type Value,
} from "../../syntax/objects/_objects.ts";
import { fromUtf16 } from "../../syntax/objects/_text_strings.ts";
import { decodeGlyphName } from "./_glyph_names.ts";

const [SPACES, CID_CHARS, CID_RANGES, TEXT_CHARS, TEXT_RANGES, USE, DEFINE] = [
  "endcodespacerange",
  "endcidchar",
  "endcidrange",
  "endbfchar",
  "endbfrange",
  "usecmap",
  "def",
].map(hashKeyword);
const MAX_SPACES = 100;
const MAX_PARENTS = 4;

function toCode(value: Value | undefined): number {
  if (!(value instanceof Uint8Array)) return typeof value === "number" ? value : -1;
  let code = 0;
  for (let i = 0; i < value.length; i++) code = code * 256 + value[i]!;
  return code;
}

function readText(value: Value | undefined, step: number): string | undefined {
  if (typeof value === "string") return decodeGlyphName(value);
  if (typeof value === "number") return String.fromCharCode(value + step);
  if (!(value instanceof Uint8Array)) return undefined;
  if (value.length === 1) return String.fromCharCode(value[0]! + step);
  const text = fromUtf16(value.subarray(0, 512));
  return step === 0 || text === ""
    ? text
    : text.slice(0, -1) + String.fromCharCode(text.charCodeAt(text.length - 1) + step);
}

export class CMap {
  /** The predefined CMap that this one adds to. */
  base: string | undefined;
  vertical = false;
  readonly #spaces: [Uint8Array, Uint8Array][] = [];
  readonly #singles = new Map<number, Value>();
  readonly #ranges: { first: number; last: number; value: Value }[] = [];

  constructor(file: Resolver, stream: Stream) {
    this.#read(file, stream, 0);
  }

  get hasSpaces(): boolean {
    return this.#spaces.length > 0;
  }

  #read(file: Resolver, stream: Stream, depth: number): void {
    const parent = file.stream(stream.dict.get("UseCMap"));
    if (parent && depth < MAX_PARENTS) this.#read(file, parent, depth + 1);
    this.base ??= file.name(stream.dict.get("UseCMap"));
    this.vertical = file.number(stream.dict.get("WMode")) === 1;
    const { maxDepth, maxObjects } = file.limits;
    const lexer = new Lexer(decodeStream(file, stream), 0, maxDepth, false);
    for (let items: Value[] = [], count = 0;;) {
      const item = lexer.read();
      if (++count > maxObjects) {
        throw createLimitError(`a font has over ${maxObjects} codes`, "maxObjects");
      }
      if (item !== undefined) items.push(item);
      else if (lexer.keyword === END) return;
      else {
        this.#apply(lexer.keyword, items);
        items = [];
      }
    }
  }

  #apply(keyword: number, items: Value[]): void {
    if (keyword === USE && typeof items.at(-1) === "string") this.base ??= items.at(-1) as string;
    else if (keyword === DEFINE && items[0] === "WMode") this.vertical = items[1] === 1;
    else if (keyword === SPACES) {
      for (let i = 0; i + 1 < items.length && this.#spaces.length < MAX_SPACES; i += 2) {
        const low = items[i];
        const high = items[i + 1];
        if (!(low instanceof Uint8Array && high instanceof Uint8Array)) continue;
        if (low.length >= 1 && low.length <= 4) this.#spaces.push([low, high]);
      }
    } else if (keyword === CID_CHARS || keyword === TEXT_CHARS) {
      for (let i = 0; i + 1 < items.length; i += 2) {
        this.#singles.set(toCode(items[i]), items[i + 1]!);
      }
    } else if (keyword === CID_RANGES || keyword === TEXT_RANGES) {
      for (let i = 0; i + 2 < items.length; i += 3) {
        const first = toCode(items[i]);
        const last = toCode(items[i + 1]);
        const value = items[i + 2]!;
        if (Array.isArray(value)) value.forEach((item, n) => this.#singles.set(first + n, item));
        else if (first === last) this.#singles.set(first, value);
        else this.#ranges.push({ first, last, value });
      }
    }
  }

  /** Returns the byte length of the code at `offset`. */
  getCodeLength(bytes: Uint8Array, offset: number): number {
    let guess = this.#spaces[0]![0].length;
    for (const [low, high] of this.#spaces) {
      let i = 0;
      while (i < low.length && bytes[offset + i]! >= low[i]! && bytes[offset + i]! <= high[i]!) i++;
      if (i === low.length) return i;
      if (i > 0) guess = low.length;
    }
    return guess;
  }

  #find(code: number): [Value | undefined, number] {
    const single = this.#singles.get(code);
    if (single !== undefined) return [single, 0];
    const range = this.#ranges.findLast(({ first, last }) => code >= first && code <= last);
    return [range?.value, code - (range?.first ?? 0)];
  }

  cid(code: number): number | undefined {
    const [value, step] = this.#find(code);
    return value === undefined ? undefined : toCode(value) + step;
  }

  text(code: number): string | undefined {
    return readText(...this.#find(code));
  }
}
