import { growArray } from "../../_arrays.ts";
import { retainInstance } from "../../_retain_instance.ts";
import type { SectionReader } from "../storage/_index_format.ts";
import { MAX_VARINT_BYTES, writeVarint } from "../storage/_varint.ts";

// A term's metadata is contiguous, so that adding a posting touches one cache line.
const START = 0, END = 1, LIMIT = 2, LAST_SLOT = 3, DOCUMENTS = 4, PENDING = 5;
const STRIDE = 6;
/** A list is reported as grown each time that it passes a multiple of `2 ** GROWTH_BITS` bytes. */
const GROWTH_BITS = 11;
const MAX_POSTING_BYTES = 2 * MAX_VARINT_BYTES;

/**
 * For each term, the slots (a field of a document) that hold it. All lists share one array. A
 * posting is a varint of twice the step from the slot before, plus 1 if a varint count follows.
 */
export class Postings {
  /** The total size of the lists, without unused capacity. */
  byteLength = 0;
  bytes: Uint8Array = new Uint8Array(0);
  /** The terms whose block-max index is due for an update. The consumer empties this. */
  readonly grownTerms: number[] = [];
  #allocatedBytes = 0;
  #lists = new Uint32Array(0);
  /** The terms counted since the last `flush`. */
  readonly #pending: number[] = [];
  #pendingCount = 0;

  static load(reader: SectionReader, terms: number): Postings {
    const postings = new Postings();
    const bytes = reader.readBytes();
    postings.bytes = bytes;
    const offsets = reader.readOffsets(bytes.length, terms);
    const lastSlots = reader.readUint32Array(terms);
    const documents = reader.readUint32Array(terms);
    const lists = new Uint32Array(terms * STRIDE);
    postings.#lists = lists;
    for (let term = 0, list = 0; term < terms; term++, list += STRIDE) {
      lists[list + START] = offsets[term]!;
      lists[list + END] = offsets[term + 1]!;
      lists[list + LIMIT] = offsets[term + 1]!;
      lists[list + LAST_SLOT] = lastSlots[term]!;
      lists[list + DOCUMENTS] = documents[term]!;
    }
    postings.byteLength = bytes.length;
    postings.#allocatedBytes = bytes.length;
    return postings;
  }

  toSections(terms: number): ArrayBufferView[] {
    // The last terms may be folded forms that have no postings.
    const lists = new Uint32Array(terms * STRIDE);
    lists.set(this.#lists.subarray(0, terms * STRIDE));
    const bytes = new Uint8Array(this.byteLength);
    const offsets = new Uint32Array(terms + 1);
    const lastSlots = new Uint32Array(terms);
    const documents = new Uint32Array(terms);
    for (let term = 0, list = 0; term < terms; term++, list += STRIDE) {
      bytes.set(this.bytes.subarray(lists[list + START], lists[list + END]), offsets[term]);
      offsets[term + 1] = offsets[term]! + lists[list + END]! - lists[list + START]!;
      lastSlots[term] = lists[list + LAST_SLOT]!;
      documents[term] = lists[list + DOCUMENTS]!;
    }
    return [bytes, offsets, lastSlots, documents];
  }

  /** The number of documents, not deleted, that hold the term. */
  getDocumentFrequency(term: number): number {
    return this.#lists[term * STRIDE + DOCUMENTS] ?? 0;
  }

  /** The bytes in the term's list. */
  getListSize(term: number): number {
    return this.#lists[term * STRIDE + END]! - this.#lists[term * STRIDE + START]!;
  }

  /** Where the term's list begins in `bytes`. */
  getListOffset(term: number): number {
    return this.#lists[term * STRIDE + START]!;
  }

  getLastSlot(term: number): number {
    return this.#lists[term * STRIDE + LAST_SLOT]!;
  }

  /** Counts one occurrence in the slot that is being added. */
  addOccurrence(term: number): void {
    const list = term * STRIDE;
    if (list + STRIDE > this.#lists.length) this.#lists = growArray(this.#lists, list + STRIDE);
    if (this.#lists[list + PENDING]!++ === 0) this.#pending[this.#pendingCount++] = list;
  }

  /** Writes what was counted as the postings of `slot`, whose document starts at `firstSlot`. */
  flush(slot: number, firstSlot: number): void {
    const lists = this.#lists;
    for (let i = 0; i < this.#pendingCount; i++) {
      const list = this.#pending[i]!;
      if (lists[list + END]! + MAX_POSTING_BYTES > lists[list + LIMIT]!) this.#growList(list);
      const end = lists[list + END]!;
      const last = lists[list + LAST_SLOT]!;
      const count = lists[list + PENDING]!;
      let offset = writeVarint(this.bytes, end, (slot - last) * 2 + (count > 1 ? 1 : 0));
      if (count > 1) offset = writeVarint(this.bytes, offset, count);
      const start = lists[list + START]!;
      if (last < firstSlot || end === start) lists[list + DOCUMENTS]!++;
      if ((offset - start ^ end - start) >> GROWTH_BITS !== 0) this.grownTerms.push(list / STRIDE);
      lists[list + END] = offset;
      lists[list + LAST_SLOT] = slot;
      lists[list + PENDING] = 0;
      this.byteLength += offset - end;
    }
    this.#pendingCount = 0;
  }

  /**
   * Treats the pending terms as those of a deleted document. Its postings remain until compaction.
   */
  removePending(): void {
    for (let i = 0; i < this.#pendingCount; i++) {
      const list = this.#pending[i]!;
      this.#lists[list + DOCUMENTS]!--;
      this.#lists[list + PENDING] = 0;
    }
    this.#pendingCount = 0;
  }

  /** Moves a list to the end of `bytes`, with twice the capacity. */
  #growList(list: number): void {
    const lists = this.#lists;
    const size = lists[list + END]! - lists[list + START]!;
    const capacity = size * 2 + MAX_POSTING_BYTES + 4;
    if (this.#allocatedBytes + capacity > this.bytes.length) this.#repack(capacity);
    if (size > 0) {
      this.bytes.copyWithin(this.#allocatedBytes, lists[list + START]!, lists[list + END]);
    }
    lists[list + START] = this.#allocatedBytes;
    lists[list + END] = this.#allocatedBytes + size;
    this.#allocatedBytes += capacity;
    lists[list + LIMIT] = this.#allocatedBytes;
  }

  /** Copies the lists to a larger array, without the holes that moved lists left. */
  #repack(extra: number): void {
    const lists = this.#lists;
    const old = this.bytes;
    const end = lists.length - lists.length % STRIDE;
    let needed = extra;
    for (let list = 0; list < end; list += STRIDE) {
      needed += lists[list + LIMIT]! - lists[list + START]!;
    }
    const bytes = new Uint8Array(Math.ceil(needed * 1.75));
    this.bytes = bytes;
    let top = 0;
    for (let list = 0; list < end; list += STRIDE) {
      const start = lists[list + START]!;
      const size = lists[list + END]! - start;
      if (size > 64) bytes.set(old.subarray(start, start + size), top);
      else for (let i = 0; i < size; i++) bytes[top + i] = old[start + i]!;
      lists[list + START] = top;
      lists[list + END] = top + size;
      top += lists[list + LIMIT]! - start;
      lists[list + LIMIT] = top;
    }
    this.#allocatedBytes = top;
  }
}

retainInstance(new Postings());
