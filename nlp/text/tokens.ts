import { validateType } from "../../_internal/validation.ts";
import { getCodeUnit, INVISIBLE, UNSPACED } from "./_characters.ts";

const LETTER = String.raw`[[\p{L}\p{N}_]--[${UNSPACED}]]`;
const JOINER = String.raw`['’](?=[${LETTER}&&\p{L}])|(?<=\p{Nd})(?:\.(?=\p{Nd})|,(?=\d{3}(?!\d)))`;
const TOKEN = [
  // Without a bound, a word of many millions would overflow the stack of the regular expression.
  // It is 999,999 in runs, since JavaScriptCore gives up in silence on a group repeated so often.
  String.raw`${LETTER}(?:[${LETTER}\p{M}${INVISIBLE}]{1,99}|${JOINER}){0,10101}`,
  // The segmenter takes quadratic time on a long run, so it gets a piece at a time.
  String.raw`((?:[[${UNSPACED}]&&[\p{L}\p{N}]][\p{M}\uff9e\uff9f]*){1,1000})`,
  String.raw`\p{RI}\p{RI}`,
  String.raw`\S(?:[\p{M}\p{EMod}\u{e0020}-\u{e007f}]|\u200d\p{ExtPict})*`,
].join("|");
const PUNCTUATION = String.raw`[[\p{P}\p{Sm}\p{Sc}\p{Sk}]--\p{EMod}]\p{M}*`;

// Compiling these takes milliseconds, so it waits for their first use.
let tokenPattern: RegExp | undefined;
let punctuationPattern: RegExp | undefined;
let segmenter: Intl.Segmenter | undefined;

const APOSTROPHE = 39, COMMA = 44, DOT = 46, UNDERSCORE = 95;
/** A longer word is left to `TOKEN`, which bounds its length. */
const MAX_SCANNED_LENGTH = 1000;

const isAsciiDigit = (unit: number): boolean => unit >= 48 && unit <= 57;
const isAsciiWordUnit = (unit: number): boolean =>
  ((unit | 32) - 97) >>> 0 < 26 || isAsciiDigit(unit) || unit === UNDERSCORE;

/**
 * Appends the tokens from `offset` on that are ASCII and have no joiner, which needs no regular
 * expression. Returns the offset of the first other token, or the length of `text`.
 */
function scanAsciiTokens(text: string, offset: number, tokens: string[]): number {
  const { length } = text;
  while (offset < length) {
    const first = getCodeUnit(text, offset);
    if (first === 32 || first >= 9 && first <= 13) {
      offset++;
      continue;
    }
    if (first >= 128) break;
    const isWord = isAsciiWordUnit(first);
    let end = offset + 1;
    while (
      isWord && end < length && end - offset < MAX_SCANNED_LENGTH &&
      isAsciiWordUnit(getCodeUnit(text, end))
    ) end++;
    const next = end < length ? getCodeUnit(text, end) : 32;
    const mayJoin = next === APOSTROPHE ||
      (next === DOT || next === COMMA) && isAsciiDigit(getCodeUnit(text, end - 1));
    if (next >= 128 || isWord && mayJoin || end - offset === MAX_SCANNED_LENGTH) break;
    tokens.push(text.slice(offset, end));
    offset = end;
  }
  return offset;
}

/**
 * Splits text into words, numbers and single marks, and drops only the white space. `it's`, `3.14`
 * and an emoji are one token each. Chinese, Japanese, Thai and the like are split by the runtime's
 * dictionary.
 */
export function tokenize(text: string): string[] {
  validateType("tokenize", "text", text, "string");
  const tokens: string[] = [];
  for (let offset = 0; (offset = scanAsciiTokens(text, offset, tokens)) < text.length;) {
    tokenPattern ??= new RegExp(TOKEN, "gv");
    tokenPattern.lastIndex = offset;
    const match = tokenPattern.exec(text);
    if (!match) break;
    offset = tokenPattern.lastIndex;
    const { 0: token, 1: unspaced } = match;
    if (unspaced === undefined) tokens.push(token);
    else {
      segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
      for (const { segment } of segmenter.segment(unspaced)) tokens.push(segment);
    }
  }
  return tokens;
}

/** Text without the punctuation of any script, or signs such as `+`, `$` and `^`. */
export function removePunctuation(text: string): string {
  validateType("remove punctuation", "text", text, "string");
  punctuationPattern ??= new RegExp(PUNCTUATION, "gv");
  return text.replace(punctuationPattern, "");
}
