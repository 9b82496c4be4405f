import { growArray } from "../../_arrays.ts";
import { retainInstance } from "../../_retain_instance.ts";

/** A word takes 1 to 3 bytes of a sequence. At 7 bits a bigram, the false positive rate is 1/16. */
const BITS_PER_BYTE = 4;

/** A hash of two terms that follow each other. */
export function hashBigram(first: number, second: number): number {
  const hash = Math.imul(Math.imul(first + 1, 0x9e3779b1) ^ second, 0x85ebca6b);
  return Math.imul(hash ^ hash >>> 15, 0xc2b2ae35);
}

const rehash = (bigram: number): number => Math.imul(bigram ^ bigram >>> 16, 0x27d4eb2f);

/**
 * A Bloom filter of term bigrams for each slot, which rejects most non-matching documents of a
 * phrase query without decoding them. A slot's bits are proportional to the offsets `start` and
 * `end` of its sequence, and are filled on first use.
 */
export class BigramFilter {
  #bits = new Uint8Array(0);
  #isFilled = new Uint8Array(0);

  isFilled(slot: number): boolean {
    return slot < this.#isFilled.length && this.#isFilled[slot] === 1;
  }

  /** All of a slot's pairs must be added next. */
  beginSlot(slot: number, end: number): void {
    const bytes = Math.ceil(end * BITS_PER_BYTE / 8);
    if (bytes > this.#bits.length) this.#bits = growArray(this.#bits, bytes);
    if (slot >= this.#isFilled.length) this.#isFilled = growArray(this.#isFilled, slot + 1);
    this.#isFilled[slot] = 1;
  }

  add(start: number, end: number, bigram: number): void {
    const firstBit = getBitIndex(start, end, bigram);
    const secondBit = getBitIndex(start, end, rehash(bigram));
    this.#bits[firstBit >>> 3]! |= 1 << (firstBit & 7);
    this.#bits[secondBit >>> 3]! |= 1 << (secondBit & 7);
  }

  mayContain(start: number, end: number, bigram: number): boolean {
    const firstBit = getBitIndex(start, end, bigram);
    const secondBit = getBitIndex(start, end, rehash(bigram));
    const bits = this.#bits;
    return (bits[firstBit >>> 3]! >> (firstBit & 7) & bits[secondBit >>> 3]! >> (secondBit & 7) &
      1) === 1;
  }
}

function getBitIndex(start: number, end: number, hash: number): number {
  const bitOffset = Math.floor((end - start) * BITS_PER_BYTE * (hash >>> 0) * 2 ** -32);
  return start * BITS_PER_BYTE + bitOffset;
}

retainInstance(new BigramFilter());
