import { createCodePointTest, createLazyPattern, getCodeUnit } from "../../text/_characters.ts";
import { APOSTROPHES } from "./_normalization.ts";
import { findMatchEnd, Tokenizer } from "./_tokenizer.ts";

/** The first code unit of a part, and of joined words. It keeps them apart from written words. */
export const PART = 1;
export const JOINED = 2;

const OTHER = 0, LOWERCASE = 1, UPPERCASE = 2, DIGIT = 3, SUPERSCRIPT = 4, APOSTROPHE = 5;
const isUppercase = createCodePointTest(String.raw`\p{Lu}`);
const isLetter = createCodePointTest(String.raw`\p{L}`);
const isNumber = createCodePointTest(String.raw`\p{N}`);
const isSuperscript = createCodePointTest("[⁰¹²³⁴-⁹¼-¾⅐-⅞]");
const isApostrophe = createCodePointTest(`[${APOSTROPHES}]`);

function getCharacterClass(unit: number): number {
  if (unit < 128) {
    if (unit === 0x27 || unit === 0x60) return APOSTROPHE;
    const letter = (unit | 32) >= 97 && (unit | 32) <= 122;
    return letter ? unit >= 97 ? LOWERCASE : UPPERCASE : unit >= 48 && unit <= 57 ? DIGIT : OTHER;
  }
  if (isApostrophe(unit)) return APOSTROPHE;
  if (isLetter(unit)) return isUppercase(unit) ? UPPERCASE : LOWERCASE;
  return !isNumber(unit) ? OTHER : isSuperscript(unit) ? SUPERSCRIPT : DIGIT;
}

const SIGNS = "+#＋＃♯";
/** What ends `C++`, `F#`, `A+` and the `C#` of `C#7`, but not the words of `a+b` and `bug#7`. */
const SIGN = createLazyPattern(
  String.raw`(?<=\p{L})(?:[+＋]{2}(?![+＋\p{L}])|[${SIGNS}](?![${SIGNS}\p{L}\p{N}])|` +
    String.raw`(?<![\p{L}\p{N}].)[#＃♯](?=\p{N}))`,
  "uy",
);
const JOINERS = `-\u2010\u2011\u2013_.&${APOSTROPHES}`;
const THOUSANDS = createLazyPattern(String.raw`(?<=\p{Nd})[,٬]\p{Nd}{3}(?![\p{L}\p{N}])`, "uy");
/** The end of a line, inside a hyphenated word. */
export const HYPHENATION = String
  .raw`(?<=\p{L}[\-\u2010])[ \t]{0,4}(?:\r\n?|\n)[ \t]{0,16}(?=\p{Ll})`;
const AFTER_HYPHEN = createLazyPattern(HYPHENATION, "uy");
// Beyond these limits a word is treated as a hash or an encoding, and is not split.
const MAX_LENGTH = 64;
const MAX_NUMBERS = 3;
const MAX_CHAIN_LENGTH = 6;

/** By ASCII code: 1 for a sign or a joiner. Any other character ends a simple word. */
const IS_SIGN_OR_JOINER = new Uint8Array(128);
for (const marker of SIGNS + JOINERS) {
  if (marker < "\x80") IS_SIGN_OR_JOINER[getCodeUnit(marker, 0)] = 1;
}

/**
 * Emits each word followed by its derived forms, like Lucene's word delimiter filter: the parts of
 * `parseHttp`, `16GB`, `v1.2` and `C++`, and the concatenation of `wi-fi`.
 */
export class CompoundTokenizer extends Tokenizer {
  /** The mark, start and end of each token that is still to come. */
  readonly #queue: number[] = [];
  #queueLength = 0;
  #queueOffset = 0;
  /** The start offsets of the previous word, of its chain, and of the chain's next word. */
  #previousStart = 0;
  #chainStart = 0;
  #nextStart = -1;
  #chainLength = 0;

  override reset(text: string): this {
    this.#queueLength = 0;
    this.#queueOffset = 0;
    this.#nextStart = -1;
    return super.reset(text);
  }

  override next(): boolean {
    if (this.#queueOffset < this.#queueLength) return this.#dequeue();
    if (!super.next()) return false;
    if (!this.isSimpleBeforeSpace || this.start === this.#nextStart) this.#queueForms();
    return true;
  }

  #queueForms(): void {
    if (this.kind !== "word") return;
    const { text, start, end } = this;
    if (this.isSimpleWord && start !== this.#nextStart) {
      const unit = end < text.length ? getCodeUnit(text, end) : 32;
      if (unit < 128 && IS_SIGN_OR_JOINER[unit] === 0) return;
    }
    this.#queueLength = 0;
    this.#queueOffset = 0;
    if (!this.isSimpleWord) this.#splitCompound(start, end);
    if (end < text.length && SIGNS.includes(text[end]!)) this.#consumeSign();
    this.#joinCompound(start, this.end);
  }

  #enqueue(marker: number, start: number, end: number): void {
    const queue = this.#queue;
    queue[this.#queueLength++] = marker;
    queue[this.#queueLength++] = start;
    queue[this.#queueLength++] = end;
  }

  #dequeue(): boolean {
    const queue = this.#queue;
    const marker = queue[this.#queueOffset++]!;
    this.units[0] = marker;
    this.kind = marker === PART ? "part" : "joined";
    this.start = queue[this.#queueOffset++]!;
    this.end = queue[this.#queueOffset++]!;
    this.normalize(this.start, this.end, 1);
    return this.length > 1 || this.next();
  }

  #consumeSign(): void {
    const end = findMatchEnd(SIGN(), this.text, this.end);
    if (end === this.end) return;
    if (this.#queueLength === 0) this.#enqueue(PART, this.start, this.end);
    this.position = end;
    this.end = end;
    this.normalize(this.start, end);
  }

  /** Splits before an upper case letter, and between letters and digits. */
  #splitCompound(start: number, end: number): void {
    const { text } = this;
    if (end - start > MAX_LENGTH) return;
    let from = start;
    let before = getCharacterClass(getCodeUnit(text, start));
    let numberCount = +(before === DIGIT);
    for (let offset = start + 1; offset < end; offset++) {
      const current = getCharacterClass(getCodeUnit(text, offset));
      if (current === APOSTROPHE) break;
      if (current === OTHER) continue;
      // The R of "XMLReader" starts a word, and the L of "URLs" does not.
      const isBoundary = current === UPPERCASE
        ? before !== UPPERCASE ||
          (offset + 2 < end && getCharacterClass(getCodeUnit(text, offset + 1)) === LOWERCASE &&
            getCharacterClass(getCodeUnit(text, offset + 2)) === LOWERCASE)
        : current !== before && (current !== LOWERCASE || before !== UPPERCASE);
      if (isBoundary && before !== OTHER) {
        // A footnote's number and the v of a version are no words.
        const isVersion = current === DIGIT && offset === start + 1 &&
          /^v\d+\./i.test(text.slice(start, end));
        if (before !== SUPERSCRIPT && !isVersion) this.#enqueue(PART, from, offset);
        if (current === DIGIT) numberCount++;
        from = offset;
      }
      before = current;
    }
    if (from > start && before !== SUPERSCRIPT) this.#enqueue(PART, from, end);
    if (numberCount > MAX_NUMBERS) this.#queueLength = 0;
    else if (numberCount > 0) this.#joinName(start);
  }

  /** `iPhone15` is typed as `iphone 15`, so the parts before the first number are joined again. */
  #joinName(start: number): void {
    const queue = this.#queue;
    let offset = 0;
    while (
      offset < this.#queueLength &&
      getCharacterClass(getCodeUnit(this.text, queue[offset + 1]!)) !== DIGIT
    ) offset += 3;
    if (offset > 3 && offset < this.#queueLength) this.#enqueue(JOINED, start, queue[offset + 1]!);
  }

  /** Joins each two neighbours of a chain such as `wi-fi-enabled`, and at its end all of it. */
  #joinCompound(start: number, end: number): void {
    const next = this.#findJoinedWordStart(end);
    if (start === this.#nextStart) {
      if (end - this.#previousStart <= MAX_LENGTH) this.#enqueue(JOINED, this.#previousStart, end);
      const isChainEnd = ++this.#chainLength > 2 && this.#chainLength <= MAX_CHAIN_LENGTH &&
        next < 0;
      if (isChainEnd && end - this.#chainStart <= MAX_LENGTH) {
        this.#enqueue(JOINED, this.#chainStart, end);
      }
    } else {
      this.#chainStart = start;
      this.#chainLength = 1;
    }
    this.#nextStart = next;
    this.#previousStart = start;
  }

  /** Where the word starts that is joined to the one that ends at `at`, or -1. */
  #findJoinedWordStart(offset: number): number {
    const { text } = this;
    const next = offset + 1;
    if (next >= text.length || getCodeUnit(text, offset) === 32) return -1;
    if (",٬".includes(text[offset]!)) {
      return findMatchEnd(THOUSANDS(), text, offset) > offset ? next : -1;
    }
    if (!JOINERS.includes(text[offset]!)) return -1;
    const after = getCharacterClass(getCodeUnit(text, next));
    // "1-2" is not "12".
    if (after === DIGIT) {
      return getCharacterClass(getCodeUnit(text, offset - 1)) === DIGIT ? -1 : next;
    }
    if (after === LOWERCASE || after === UPPERCASE) return next;
    if (text[offset] === ".") return -1;
    const nextLine = findMatchEnd(AFTER_HYPHEN(), text, next);
    return nextLine > next ? nextLine : -1;
  }
}
