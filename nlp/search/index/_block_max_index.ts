// Block-max index: an upper bound on the score in each block of postings, so that a query can skip
// blocks.
import { growArray } from "../../_arrays.ts";
import { PostingsReader } from "./_postings_reader.ts";
import type { Postings } from "./_postings.ts";

/** The layout of a block: its end offset, its last slot, then an impact for each field. */
export const END = 0;
export const LAST_SLOT = 1;
export const IMPACTS = 2;

/** The blocks of one list. A short tail may follow the last. */
export interface BlockList {
  data: Uint32Array;
  length: number;
}

/**
 * Partitions long postings lists into blocks of whole documents. For each field, a block stores an
 * impact: a (count, length) pair that scores at least as high as any of its postings, for every
 * mean length and boost. It is the maximum count, with the length that gives the maximum density.
 */
export class BlockMaxIndex {
  readonly stride: number;
  readonly #fieldCount: number;
  readonly #minBlockSize: number;
  readonly #reader: PostingsReader;
  readonly #byTerm = new Map<number, BlockList>();
  /** By field, for the open block: the highest count; the count and length of the densest. */
  readonly #impacts: Float64Array;

  constructor(postings: Postings, fieldCount: number) {
    this.stride = IMPACTS + 2 * fieldCount;
    this.#fieldCount = fieldCount;
    this.#minBlockSize = Math.max(24, 8 * fieldCount);
    this.#reader = new PostingsReader(postings);
    this.#impacts = new Float64Array(3 * fieldCount);
  }

  /** Returns a term's blocks, after indexing its new postings. `lengths` is indexed by slot. */
  getBlocks(term: number, lengths: Uint32Array): BlockList {
    const blocks = this.#byTerm.getOrInsertComputed(term, createEmptyBlocks);
    const reader = this.#reader;
    const fieldCount = this.#fieldCount;
    const minBlockSize = this.#minBlockSize;
    const last = blocks.length - this.stride;
    let offset = last < 0 ? 0 : blocks.data[last + END]!;
    let previous = last < 0 ? 0 : blocks.data[last + LAST_SLOT]!;
    const count = reader.readFrom(term, offset, previous);
    const capacity = blocks.length + Math.floor(count / minBlockSize) * this.stride;
    if (capacity > blocks.data.length) blocks.data = growArray(blocks.data, capacity);
    const { slots, counts } = reader;
    const impacts = this.#impacts.fill(0);
    for (let i = 0, first = 0; count - first >= minBlockSize && i < count; i++) {
      const slot = slots[i]!;
      const termFrequency = counts[i]!;
      const length = lengths[slot]!;
      const field = fieldCount === 1 ? 0 : slot % fieldCount;
      const impactOffset = field * 3;
      if (
        impacts[impactOffset] === 0 ||
        length * impacts[impactOffset + 1]! < impacts[impactOffset + 2]! * termFrequency
      ) {
        impacts[impactOffset + 1] = termFrequency;
        impacts[impactOffset + 2] = length;
      }
      if (termFrequency > impacts[impactOffset]!) impacts[impactOffset] = termFrequency;
      offset += getVarintSize((slot - previous) * 2) +
        (termFrequency > 1 ? getVarintSize(termFrequency) : 0);
      previous = slot;
      if (
        i + 1 - first < minBlockSize || (i + 1 < count && slots[i + 1]! < slot - field + fieldCount)
      ) {
        continue;
      }
      this.#closeBlock(blocks, offset, slot);
      first = i + 1;
    }
    return blocks;
  }

  #closeBlock(blocks: BlockList, end: number, lastSlot: number): void {
    const offset = blocks.length;
    const impacts = this.#impacts;
    blocks.length += this.stride;
    const { data } = blocks;
    data[offset + END] = end;
    data[offset + LAST_SLOT] = lastSlot;
    for (let field = 0; field < this.#fieldCount; field++) {
      const maxCount = impacts[field * 3]!;
      data[offset + IMPACTS + field * 2] = maxCount;
      const length = maxCount * impacts[field * 3 + 2]! / (impacts[field * 3 + 1] || 1);
      data[offset + IMPACTS + field * 2 + 1] = Math.min(length, 2 ** 31 - 1);
      impacts[field * 3] = 0;
    }
  }
}

function createEmptyBlocks(): BlockList {
  return { data: new Uint32Array(0), length: 0 };
}

function getVarintSize(value: number): number {
  return value < 128 ? 1 : (38 - Math.clz32(value)) / 7 | 0;
}
