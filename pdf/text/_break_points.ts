// The npm build defers this import to its first use.
import * as linebreak from "linebreak";
import { splitGraphemes } from "../fonts/_unicode.ts";

/** The line break opportunities in and around a chunk of text without spaces. */
export interface Breaks {
  readonly before: boolean;
  readonly within: readonly number[];
  readonly after: boolean;
}

/** The maximum length that is shaped at once, which keeps the time for a long word linear. */
export const MAX_WORD = 200;
export const AROUND_ONLY: Breaks = { before: true, within: [], after: true };

/** Most words and numbers, for which the full algorithm need not run. */
const ORDINARY = /^[$€£(]?[\w\u00c0-\u024f](?:[\w\u00c0-\u024f.,:;'’]|-\d)*[)%!?]?[.,:;]?$/;
/** The start of `--help`, which must not end a line. */
const FLAG = /(?<=(?:^\W?|[(\[|/=])-{1,3})/y;
/** Scripts without spaces between words, for which Unicode's rules defer to a dictionary. */
const UNSPACED = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{2,1000}/g;

let dictionary: Intl.Segmenter | undefined;

export function findBreakOpportunities(chunk: string): Breaks {
  if (chunk.length <= MAX_WORD && ORDINARY.test(chunk)) return AROUND_ONLY;
  const breaker = new linebreak.LineBreaker(`a ${chunk} a`);
  const within: number[] = [];
  let before = false;
  let after = false;
  for (let next; (next = breaker.nextBreak()) !== null;) {
    const offset = next.position - 2;
    if (offset === 0) before = true;
    else if (offset < chunk.length) {
      FLAG.lastIndex = offset;
      if (!FLAG.test(chunk)) within.push(offset);
    } else if (offset === chunk.length + 1) after = true;
  }
  for (const { 0: extraSpacing, index } of chunk.matchAll(UNSPACED)) {
    dictionary ??= new Intl.Segmenter("th", { granularity: "word" });
    for (const word of dictionary.segment(extraSpacing)) {
      if (word.index > 0 && word.isWordLike) within.push(index + word.index);
    }
  }
  if (before && after && within.length === 0 && chunk.length <= MAX_WORD) {
    return AROUND_ONLY;
  }
  return { before, within: within.sort((a, b) => a - b), after };
}

/** Where to stop shaping an overlong word that begins at `start`. */
export function findChunkEnd(text: string, start: number): number {
  const end = start + MAX_WORD;
  const window = text.slice(start, text.codePointAt(end - 1)! > 0xffff ? end + 1 : end);
  const last = splitGraphemes(window).at(-1)!;
  return start + (window.length - last.length || window.length);
}
