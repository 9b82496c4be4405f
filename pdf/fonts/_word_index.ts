import type { Word } from "./_face.ts";

const SLOTS = 1 << 14;
/** Numbers seldom repeat, so they share a few slots and are evicted early. */
const NUMBER_SLOTS = 1 << 8;

export function isNumber(text: string, start = 0): boolean {
  const code = text.charCodeAt(start);
  return code >= 0x30 && code <= 0x39;
}

/** Adds a character's code to the hash of those before it. */
export function updateHash(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x9e3779b1);
}

/**
 * A direct-mapped cache of shaped words, looked up by a range of a longer text. Slicing the word
 * for a `Map` took a quarter of the time for a book.
 */
export class WordIndex {
  readonly #slots = new Array<Word | undefined>(SLOTS + NUMBER_SLOTS).fill(undefined);

  find(text: string, start: number, end: number, hash: number): Word | undefined {
    const word = this.#slots[getSlot(hash, isNumber(text, start))];
    if (word === undefined || word.text.length !== end - start) return undefined;
    const known = word.text;
    for (let i = start; i < end; i++) {
      if (known.charCodeAt(i - start) !== text.charCodeAt(i)) return undefined;
    }
    return word;
  }

  add(word: Word, hash: number): void {
    this.#slots[getSlot(hash, isNumber(word.text))] = word;
  }
}

function getSlot(hash: number, number: boolean): number {
  return number ? SLOTS + (hash >>> 24) : hash >>> 18;
}
