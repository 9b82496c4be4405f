import { getBidi } from "../fonts/_unicode.ts";
import type { TextDirection } from "../text.ts";

/** The result of Unicode's bidi algorithm. Odd levels read from right to left. */
export interface Levels {
  /** For each UTF-16 unit, or `undefined` if all have level 1. */
  readonly levels: Uint8Array | undefined;
  /** `end` is the offset of the last unit. */
  readonly paragraphs: readonly { readonly end: number; readonly level: number }[];
}

/** Includes the high surrogates of right-to-left scripts above U+FFFF, such as Adlam. */
const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u200f\u202b\u202e\u2067\ud802\ud803\ud83a\ud83b]/;
/** Text of only Hebrew and Arabic letters, their marks and signs has level 1 throughout. */
const NOT_RIGHT_TO_LEFT =
  /[^\u061f-\u065f !"(),.:;?«»\u0591-\u05f4\u060c\u061b\u066e-\u06dc\u06fa-\u06ff\u200c\u200d\ufe70-\ufefc]/;
const STRONG_LETTER = /[\u05d0-\u05ea\u0621-\u064a]/;

/** bidi-js takes each half of a surrogate pair for a left-to-right letter. */
function replaceAstralCharacters(text: string): string {
  return text.replace(/[\u{10000}-\u{10ffff}]/gu, (char) => {
    if (/\p{M}|\p{Cf}/u.test(char)) return "\u0300\u0300";
    return RIGHT_TO_LEFT.test(char) ? "אא" : /\p{S}/u.test(char) ? "!!" : char;
  });
}

/** `undefined` if all of the text reads from left to right. */
export function computeBidiLevels(text: string, direction: TextDirection): Levels | undefined {
  if (direction !== "rtl" && !RIGHT_TO_LEFT.test(text)) return undefined;
  if (direction !== "ltr" && !NOT_RIGHT_TO_LEFT.test(text) && STRONG_LETTER.test(text)) {
    const paragraphs = [{ end: text.length - 1, level: 1 }];
    return { levels: undefined, paragraphs };
  }
  return getBidi().getEmbeddingLevels(replaceAstralCharacters(text), direction);
}

/** Counts the words in each direction. A text with no right-to-left word counts as one word. */
export function countWordDirections(text: string): { rtl: number; ltr: number } {
  if (!RIGHT_TO_LEFT.test(text)) return { rtl: 0, ltr: Number(/\p{L}/u.test(text)) };
  const words = text.match(/\p{L}[\p{L}\p{M}]*/gu) ?? [];
  const rtl = words.filter((word) => RIGHT_TO_LEFT.test(word)).length;
  return { rtl, ltr: words.length - rtl };
}

/**
 * Counts the directions of texts. A text is right-to-left if its first letter is, or at least half
 * of its words. A text without letters is ignored.
 */
export class DirectionCount {
  #balance = 0;
  #first = 0;

  add(text: string): void {
    const letter = /\p{L}/u.exec(text)?.[0];
    if (letter === undefined) return;
    const { rtl, ltr } = countWordDirections(text);
    const vote = RIGHT_TO_LEFT.test(letter) || rtl >= ltr ? 1 : -1;
    this.#balance += vote;
    this.#first ||= vote;
  }

  /** By the majority, or else by the first. `undefined` if no text had a letter. */
  get rightToLeft(): boolean | undefined {
    return this.#first === 0 ? undefined : (this.#balance || this.#first) > 0;
  }
}
