import { growArray } from "../../_arrays.ts";
import {
  createCodePointTest,
  createLazyPattern,
  getCodeUnit,
  INVISIBLE,
  UNSPACED,
} from "../../text/_characters.ts";
import { decodeCodeUnits, EMPTY_HASH, hashCodeUnits, updateHash } from "../../_string_table.ts";
import { isSimpleLetter, SIMPLE_END } from "./_normalization.ts";

/**
 * A word; one character of a script without spaces, or two neighbouring ones; a part of the word
 * before it; or the words before it, joined.
 */
export type TokenKind = "word" | "character" | "pair" | "part" | "joined";

/** Steps through the tokens of a text. */
export interface TokenStream {
  /** The token's code units, up to `length`. */
  readonly units: Uint16Array;
  readonly length: number;
  /** Their `hashCodeUnits`, which is computed during the scan. */
  readonly hash: number;
  readonly word: string;
  readonly kind: TokenKind;
  /** Where the token stands in the text. */
  readonly start: number;
  readonly end: number;
  reset(text: string): TokenStream;
  /** Moves to the next token, if there is one. */
  next(): boolean;
}

export interface TokenizerOptions {
  /** Normalizes a word that is not all ASCII letters and digits. */
  normalize(word: string): string;
  /** Sticky. What follows an apostrophe and belongs to the word. */
  clitic?: () => RegExp;
  dotlessI?: boolean;
  /** Whether two characters are a pair though a line ends between them. */
  pairsAcrossLines?: boolean;
  /** Whether a point stays inside a number in any script, and not only in ASCII. */
  allDecimals?: boolean;
}

// Korean has spaces, but attaches its particles to the word, so it is indexed by characters too.
const BY_CHARACTER = String.raw`[[${UNSPACED}\p{sc=Hangul}]&&[\p{L}\p{Nl}]]`;
const TRAILING = String.raw`\p{M}${INVISIBLE}`;
const startsWord = createCodePointTest(String.raw`[\p{L}\p{N}]`);
const isCharacter = createCodePointTest(BY_CHARACTER);
const continuesWord = createCodePointTest(String.raw`[[\p{L}\p{N}${TRAILING}]--${BY_CHARACTER}]`);
// Marks, half-width voicing, and the vowel and final of a decomposed Hangul syllable.
const continuesCharacter = createCodePointTest(String.raw`[${TRAILING}\uff9e\uff9f\u1160-\u11ff]`);
/** A line may end anywhere in such a script. Korean lines end at spaces. */
export const LINE_WRAP = String
  .raw`(?<=[${UNSPACED}]\p{M}{0,3})[ \t]{0,2}(?:\r\n?|\n)[ \t]*(?=[${UNSPACED}])`;
const LINE_WRAP_PATTERN = createLazyPattern(LINE_WRAP, "vy");

/** The lower case of ASCII letters and digits, and 0 for the rest. */
const ASCII = new Uint16Array(SIMPLE_END);
for (let unit = 0x30; unit <= 0x39; unit++) ASCII[unit] = unit;
for (let unit = 0x61; unit <= 0x7a; unit++) ASCII[unit] = ASCII[unit - 0x20] = unit;
const DOT = 0x2e;
const APOSTROPHE = 0x27;
const CURLY_APOSTROPHE = 0x2019;
const isDigit = (unit: number): boolean => unit >= 0x30 && unit <= 0x39;
const DECIMAL_POINT = createLazyPattern(String.raw`(?<=\p{Nd})[.٫．](?=\p{Nd})`, "uy");

/** Where a sticky pattern's match at `at` ends, or `at` if there is none. */
export function findMatchEnd(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : offset;
}

const MAX_CACHE_SIZE = 20_000;
const MAX_CACHED_WORD_LENGTH = 12;

/**
 * Iterates over the tokens of a text, without allocating a string for most words. `図書館` gives `図`,
 * `図書`, `書`, `書館` and `館`, so any substring gives a subsequence.
 */
export class Tokenizer implements TokenStream {
  units = new Uint16Array(64);
  length = 0;
  hash = 0;
  kind: TokenKind = "word";
  start = 0;
  end = 0;
  /** Whether the word is ASCII and simple letters alone, with no capital but the first. */
  protected isSimpleWord = true;
  /** Whether it is a simple word that a space follows. */
  protected isSimpleBeforeSpace = false;
  protected text = "";
  protected textLength = 0;
  protected position = 0;
  readonly #options: TokenizerOptions;
  /** The lower case of ASCII letters and digits, and of the simple letters seen so far. */
  readonly #lower: Uint16Array;
  readonly #normalizationCache = new Map<string, string>();

  constructor(options: TokenizerOptions) {
    this.#options = options;
    this.#lower = ASCII.with(0x49, options.dotlessI ? 0x131 : 0x69);
  }

  get word(): string {
    const { text, units, start, length } = this;
    let same = 0;
    // A slice is far quicker to make, but a long one would keep its whole text in memory.
    if (length <= MAX_CACHED_WORD_LENGTH && length === this.end - start) {
      while (same < length && units[same] === getCodeUnit(text, start + same)) same++;
    }
    return same === length ? text.slice(start, start + length) : decodeCodeUnits(units, 0, length);
  }

  reset(text: string): this {
    this.text = text;
    this.textLength = text.length;
    this.position = 0;
    this.kind = "word";
    return this;
  }

  next(): boolean {
    const text = this.text;
    for (let i = this.position; i < this.textLength;) {
      const unit = getCodeUnit(text, i);
      if (unit < 128) {
        if (ASCII[unit] !== 0) return this.#readWord(i);
        i++;
        continue;
      }
      if (isSimpleLetter(unit)) return this.#readWord(i);
      const point = text.codePointAt(i)!;
      if (isCharacter(point)) return this.#readCharacter(i);
      if (!startsWord(point)) i += point > 0xffff ? 2 : 1;
      // A tatweel alone folds to nothing.
      else if (this.#readWord(i)) return true;
      else i = this.end;
    }
    this.text = "";
    this.textLength = 0;
    return false;
  }

  #readWord(start: number): boolean {
    const text = this.text;
    const { units } = this;
    const lower = this.#lower;
    // Of letters and digits, only the small letters have both of the bits 0x60.
    let end = start;
    let unit = 0;
    let sharedBits = 0x60;
    let firstLetterMask = 0x20;
    let hash = EMPTY_HASH;
    const stop = Math.min(this.textLength, start + units.length);
    for (; end < stop; end++) {
      unit = getCodeUnit(text, end);
      let lowerUnit;
      if (unit < 128) {
        if ((lowerUnit = lower[unit]!) === 0) break;
        sharedBits &= unit | firstLetterMask;
      } else {
        if (unit >= SIMPLE_END || (lowerUnit = lower[unit] || this.#cacheLowerCase(unit)) === 0) {
          break;
        }
        if (lowerUnit !== unit) sharedBits &= 0x40 | firstLetterMask;
      }
      units[end - start] = lowerUnit;
      hash = updateHash(hash, lowerUnit);
      firstLetterMask = 0;
    }
    this.length = end - start;
    this.hash = hash;
    if (
      end < this.textLength && (end === stop || unit >= 128 || unit === DOT || unit === APOSTROPHE)
    ) {
      const fullEnd = unit === DOT && end < stop && sharedBits === 0x60
        ? end
        : this.#findWordEnd(end);
      if (fullEnd > end) {
        end = fullEnd;
        this.normalize(start, end);
        sharedBits = 0;
      }
    }
    this.isSimpleWord = sharedBits === 0x60;
    this.isSimpleBeforeSpace = this.isSimpleWord && unit === 32;
    this.kind = "word";
    this.start = start;
    this.end = end;
    this.position = this.isSimpleBeforeSpace ? end + 1 : end;
    return this.length > 0;
  }

  /** Caches and returns the lower case of a simple letter, or 0 if it is not one code unit. */
  #cacheLowerCase(unit: number): number {
    const normalized = isSimpleLetter(unit) ? this.#normalizeCached(String.fromCharCode(unit)) : "";
    if (normalized.length !== 1) return 0;
    this.#lower[unit] = getCodeUnit(normalized, 0);
    return this.#lower[unit];
  }

  #findWordEnd(from: number): number {
    const text = this.text;
    let end = this.#skip(from, continuesWord);
    while (this.#isDecimalPoint(end)) end = this.#skip(end + 1, continuesWord);
    const unit = getCodeUnit(text, end);
    const { clitic } = this.#options;
    if (!clitic || (unit !== APOSTROPHE && unit !== CURLY_APOSTROPHE)) return end;
    return findMatchEnd(clitic(), text, end);
  }

  #isDecimalPoint(offset: number): boolean {
    const text = this.text;
    const before = getCodeUnit(text, offset - 1);
    if (before < 128 || !this.#options.allDecimals) {
      return getCodeUnit(text, offset) === DOT && isDigit(before) &&
        isDigit(getCodeUnit(text, offset + 1));
    }
    return findMatchEnd(DECIMAL_POINT(), text, offset) > offset;
  }

  #readCharacter(start: number): true {
    const text = this.text;
    const end = this.#skip(start + (text.codePointAt(start)! > 0xffff ? 2 : 1), continuesCharacter);
    if (this.kind === "character" && (this.end === start || this.#isLineWrapBefore(start))) {
      // The position stays, so the second character comes next.
      this.kind = "pair";
    } else {
      this.kind = "character";
      this.start = start;
      this.position = end;
    }
    this.end = end;
    this.normalize(start, end, this.kind === "pair" ? this.length : 0);
    return true;
  }

  #isLineWrapBefore(start: number): boolean {
    if (!this.#options.pairsAcrossLines || getCodeUnit(this.text, this.end) > 32) return false;
    return findMatchEnd(LINE_WRAP_PATTERN(), this.text, this.end) === start;
  }

  #skip(from: number, test: (point: number) => boolean): number {
    const text = this.text;
    let i = from;
    while (i < text.length) {
      const point = text.codePointAt(i)!;
      if (!test(point)) break;
      i += point > 0xffff ? 2 : 1;
    }
    return i;
  }

  /** Writes the normalized text from `start` to `end` into `units`, at `offset`. */
  protected normalize(start: number, end: number, offset = 0): void {
    const { text } = this;
    const lower = this.#lower;
    if (offset + end - start > this.units.length) {
      this.units = growArray(this.units, offset + end - start);
    }
    let i = start;
    for (let unit; i < end && (unit = getCodeUnit(text, i)) < 128; i++) {
      this.units[offset + i - start] = lower[unit] || unit;
    }
    this.length = offset + end - start;
    if (i < end) this.#writeUnits(this.#normalizeCached(text.slice(start, end)), offset);
    this.hash = hashCodeUnits(this.units, 0, this.length);
  }

  #writeUnits(word: string, offset: number): void {
    this.length = offset + word.length;
    if (this.length > this.units.length) this.units = growArray(this.units, this.length);
    for (let i = 0, end = word.length; i < end; i++) this.units[offset + i] = getCodeUnit(word, i);
  }

  /**
   * Normalizes through a cache. Long words are not cached, since a slice retains its whole text.
   */
  #normalizeCached(word: string): string {
    const cache = this.#normalizationCache;
    let result = cache.get(word);
    if (result === undefined) {
      result = this.#options.normalize(word);
      if (cache.size === MAX_CACHE_SIZE) cache.clear();
      if (word.length <= MAX_CACHED_WORD_LENGTH) cache.set(word, result);
    }
    return result;
  }
}
