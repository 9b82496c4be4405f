import { growArray } from "../../_arrays.ts";
import type { Postings } from "./_postings.ts";

/** The approximate number of postings bytes between two skip list entries. */
const SKIP_INTERVAL_BYTES = 8;
const MIN_SKIP_LIST_BYTES = 64;
const NO_END = 2 ** 30;
/** A list gets dense counts only if they take at most this multiple of its bytes. */
const MAX_DENSE_GROWTH = 8;
/** In dense counts, represents any count that does not fit in a byte. */
export const COUNT_OVERFLOW = 255;

/** Entry points into a list of `size` bytes, one for every `2 ** shift` slots. */
interface SkipList {
  size: number;
  shift: number;
  /** For each entry: its byte offset, and the slot of the preceding posting. */
  entries: Int32Array;
}

/** The counts by slot of the first `size` bytes of a list, which end at the slot `last`. */
interface DenseCounts {
  size: number;
  last: number;
  counts: Uint8Array;
}

/** Decodes postings into arrays that each call overwrites, and finds single ones in long lists. */
export class PostingsReader {
  slots = new Int32Array(MIN_SKIP_LIST_BYTES);
  counts = new Float64Array(MIN_SKIP_LIST_BYTES);
  readonly #postings: Postings;
  /** Made when a query first needs them, and again after the list has grown. */
  readonly #skipLists = new Map<number, SkipList>();
  readonly #denseCounts = new Map<number, DenseCounts>();
  #lastReadOffset = 0;

  constructor(postings: Postings) {
    this.#postings = postings;
  }

  reserve(length: number): void {
    if (length <= this.slots.length) return;
    this.slots = growArray(this.slots, length);
    this.counts = growArray(this.counts, length);
  }

  /** Decodes all of a term's postings, and returns their number. */
  readAll(term: number): number {
    this.reserve(this.#postings.getListSize(term));
    return this.#decode(term, 0, 0, NO_END);
  }

  /** Decodes the postings from `offset` on, below the slot `to`. `before` is the slot before. */
  readFrom(term: number, offset: number, before: number, to = NO_END): number {
    this.reserve(this.#postings.getListSize(term) - offset);
    return this.#decode(term, offset, before, to);
  }

  /** Decodes the postings below the slot `to`, from shortly before the slot `from`. */
  readRange(term: number, from: number, to: number): number {
    const size = this.#postings.getListSize(term);
    if (size <= MIN_SKIP_LIST_BYTES) return this.#decode(term, 0, 0, to);
    let skipList = this.#skipLists.get(term);
    if (skipList?.size !== size) {
      skipList = this.#buildSkipList(term, size);
      this.#skipLists.set(term, skipList);
    }
    const { entries, shift } = skipList;
    const index = (from >> shift) * 2;
    return index < entries.length
      ? this.#decode(term, entries[index]!, entries[index + 1]!, to)
      : 0;
  }

  /** Returns true if a term is frequent enough, among `slots`, to get dense counts. */
  isCommon(term: number, slots: number): boolean {
    return this.#postings.getListSize(term) * MAX_DENSE_GROWTH >= slots;
  }

  /** A common term's count in each slot. It is made on first use, and extended as the list grows. */
  getDenseCounts(term: number, slots: number): Uint8Array {
    const dense = this.#denseCounts.getOrInsertComputed(term, () => ({
      size: 0,
      last: 0,
      counts: new Uint8Array(slots),
    }));
    if (dense.counts.length < slots) dense.counts = growArray(dense.counts, slots);
    const size = this.#postings.getListSize(term);
    if (dense.size < size) {
      const length = this.readFrom(term, dense.size, dense.last);
      for (let i = 0; i < length; i++) {
        dense.counts[this.slots[i]!] = Math.min(this.counts[i]!, COUNT_OVERFLOW);
      }
      dense.size = size;
      dense.last = this.slots[length - 1]!;
    }
    return dense.counts;
  }

  #buildSkipList(term: number, size: number): SkipList {
    this.reserve(size);
    const last = this.#postings.getLastSlot(term);
    const shift = Math.max(0, Math.ceil(Math.log2(SKIP_INTERVAL_BYTES * (last + 1) / size)));
    const entries = new Int32Array(((last >> shift) + 1) * 2);
    for (let index = 2, slot = 0; index < entries.length; index += 2) {
      const length = this.#decode(term, entries[index - 2]!, slot, index / 2 << shift);
      if (length > 0) slot = this.slots[length - 1]!;
      entries[index] = this.#lastReadOffset;
      entries[index + 1] = slot;
    }
    return { size, shift, entries };
  }

  /** The `| 0` avoids overflow checks. */
  #decode(term: number, offset: number, slot: number, to: number): number {
    const { slots, counts } = this;
    const { bytes } = this.#postings;
    const start = this.#postings.getListOffset(term) | 0;
    const end = start + this.#postings.getListSize(term) | 0;
    let length = 0;
    let readOffset = start + offset | 0;
    while (readOffset < end) {
      let code = bytes[readOffset]!;
      let offset = readOffset + 1 | 0;
      if (code > 127) {
        code &= 127;
        for (let s = 7, byte = 128; byte > 127; s += 7) {
          code |= ((byte = bytes[offset++]!) & 127) << s;
        }
      }
      slot = slot + (code >> 1) | 0;
      if (slot >= to) break;
      // Branchless, since the presence of a count is unpredictable.
      const hasCount = code & 1;
      let count = bytes[offset - 1 + hasCount | 0]! & -hasCount | hasCount ^ 1;
      offset = offset + hasCount | 0;
      if (count > 127) {
        count &= 127;
        for (let s = 7, byte = 128; byte > 127; s += 7) {
          count |= ((byte = bytes[offset++]!) & 127) << s;
        }
      }
      slots[length] = slot;
      counts[length] = count;
      length = length + 1 | 0;
      readOffset = offset;
    }
    this.#lastReadOffset = readOffset - start;
    return length;
  }
}
