import { END, IMPACTS, LAST_SLOT } from "../index/_block_max_index.ts";
import type { InvertedIndex } from "../index/_inverted_index.ts";
import { COUNT_OVERFLOW, PostingsReader } from "../index/_postings_reader.ts";
import type { ScoreAccumulator } from "./_score_accumulator.ts";
import type { TopDocsCollector } from "./_top_docs_collector.ts";

/** Within the customary 1.2 to 2. On Cranfield, 1.2 gives an nDCG@10 that is 0.005 lower. */
export const K1 = 1.5;
export const B = 0.75;
/** The cost of one document lookup, in bytes of postings: by skip list, and in dense counts. */
const LIST_LOOKUP_COST = 10;
const DENSE_LOOKUP_COST = 1.5;

/** Returns `idf × (k1 + 1)`, the maximum score of a term among `size` documents. */
export function computeTermWeight(documentFrequency: number, size: number): number {
  return Math.log(1 + (size - documentFrequency + 0.5) / (documentFrequency + 0.5)) * (K1 + 1);
}

/** The `tfNorm` of a single field. `lengthRatio` is `B × length / mean length`. */
const saturateFrequency = (frequency: number, lengthRatio: number): number =>
  frequency / (frequency + K1 * (1 - B + lengthRatio));

/** Computes BM25F's saturated term frequency (`tfNorm`), which is in [0, 1). */
export class Bm25Scorer {
  readonly #invertedIndex: InvertedIndex;
  readonly #reader: PostingsReader;
  /** By field: its boost, or 0 if it is not searched. */
  readonly #boosts: Float64Array;
  /** By block of the current list: the maximum score of its documents. */
  #blockMaxScores = new Float64Array(0);
  /** By field: `B` over its mean length. */
  readonly #lengthFactors: Float64Array;

  constructor(invertedIndex: InvertedIndex) {
    this.#invertedIndex = invertedIndex;
    this.#reader = new PostingsReader(invertedIndex.postings);
    this.#boosts = new Float64Array(invertedIndex.fieldCount);
    this.#lengthFactors = new Float64Array(invertedIndex.fieldCount);
  }

  /** The documents that `scoreTerm` found. Its capacity is the document count. */
  get documents(): Int32Array {
    return this.#reader.slots;
  }

  /** The `tfNorm` of each of `documents`. */
  get values(): Float64Array {
    return this.#reader.counts;
  }

  /** Updates the field statistics after documents were set or deleted. */
  refresh(): void {
    const invertedIndex = this.#invertedIndex;
    this.#reader.reserve(invertedIndex.documentCount);
    for (let field = 0; field < invertedIndex.fieldCount; field++) {
      this.#lengthFactors[field] = B / invertedIndex.getMeanLength(field);
    }
  }

  /** Restricts scoring to the fields in the bit mask `fieldMask`. */
  selectFields(boosts: readonly number[], fieldMask: number): void {
    for (let i = 0; i < boosts.length; i++) this.#boosts[i] = fieldMask >> i & 1 ? boosts[i]! : 0;
  }

  /** Collects a term's documents, and skips the blocks whose maximum score is not competitive. */
  collectTopDocuments(term: number, weight: number, collector: TopDocsCollector): void {
    const { blocks, lengths } = this.#invertedIndex;
    const { stride } = blocks;
    const { data: numbers, length } = blocks.getBlocks(term, lengths);
    const count = length / stride;
    const collectBlock = (block: number): void => {
      const before = (block - 1) * stride;
      const found = this.#reader.readFrom(
        term,
        block && numbers[before + END]!,
        block && numbers[before + LAST_SLOT]!,
        block < count ? numbers[before + stride + LAST_SLOT]! + 1 : undefined,
      );
      this.#collect(this.#computeTfNorms(0, found), weight, collector);
    };
    const blockMaxScores = this.#computeBlockMaxScores(numbers, count, weight);
    // The blocks with the highest maximum go first, which raises the threshold for the others.
    const priorityThreshold = count > 2 * collector.limit
      ? estimateKthLargest(blockMaxScores, count, collector.limit)
      : Infinity;
    for (let block = 0; block < count; block++) {
      if (blockMaxScores[block]! > priorityThreshold) collectBlock(block);
    }
    const { fieldCount } = this.#invertedIndex;
    for (let block = 0; block < count; block++) {
      const maxScore = blockMaxScores[block]!;
      if (maxScore === 0 || maxScore < collector.threshold || maxScore > priorityThreshold) {
        continue;
      }
      const firstDocument = block &&
        (numbers[(block - 1) * stride + LAST_SLOT]! / fieldCount | 0) + 1;
      if (collector.isCompetitive(firstDocument, maxScore)) collectBlock(block);
    }
    collectBlock(count);
  }

  #collect(count: number, weight: number, collector: TopDocsCollector): void {
    const { documents, values } = this;
    const { deleted } = this.#invertedIndex;
    for (let i = 0; i < count; i++) {
      const document = documents[i]!;
      const score = weight * values[i]!;
      if (
        score < collector.threshold || deleted[document] ||
        !collector.isCompetitive(document, score)
      ) continue;
      collector.add(document, score);
    }
  }

  /** Uses the operations of `#computeTfNorms`, so that a tight bound equals the score exactly. */
  #computeBlockMaxScores(numbers: Uint32Array, count: number, weight: number): Float64Array {
    if (count > this.#blockMaxScores.length) this.#blockMaxScores = new Float64Array(count * 2);
    const { fieldCount } = this.#invertedIndex;
    const blockMaxScores = this.#blockMaxScores;
    const boosts = this.#boosts;
    const lengthFactors = this.#lengthFactors;
    for (let block = 0, offset = IMPACTS; block < count; block++, offset += IMPACTS) {
      let frequency = 0;
      let norm = 1;
      for (let field = 0; field < fieldCount; field++, offset += 2) {
        norm = 1 - B + lengthFactors[field]! * numbers[offset + 1]!;
        frequency += fieldCount === 1
          ? boosts[0]! * numbers[offset]!
          : boosts[field]! * numbers[offset]! / norm;
      }
      blockMaxScores[block] = weight *
        (frequency / (frequency + (fieldCount === 1 ? K1 * norm : K1)));
    }
    return blockMaxScores;
  }

  /** Fills `documents` and `values` for a term, and returns how many it filled. */
  scoreTerm(term: number): number {
    return this.#computeTfNorms(0, this.#reader.readAll(term));
  }

  /**
   * Adds `weight × tfNorm` to `scores`. This is the hottest loop, so for a single field it decodes,
   * scores and accumulates in one pass: the arithmetic overlaps with the serial varint decoding.
   */
  accumulateTerm(term: number, weight: number, scores: ScoreAccumulator): void {
    const { postings, lengths, fieldCount } = this.#invertedIndex;
    const boost = this.#boosts[0]!;
    const lengthFactor = this.#lengthFactors[0]!;
    if (fieldCount > 1 || boost === 0) {
      const count = this.scoreTerm(term);
      return scores.add(this.documents, this.values, count, weight);
    }
    const { bytes } = postings;
    const { values, documents } = scores;
    let offset = postings.getListOffset(term) | 0;
    let scored = scores.count | 0;
    for (let document = 0, end = offset + postings.getListSize(term) | 0; offset < end;) {
      let code = bytes[offset]!;
      offset = offset + 1 | 0;
      if (code > 127) {
        code &= 127;
        for (let s = 7, byte = 128; byte > 127; s += 7) {
          code |= ((byte = bytes[offset++]!) & 127) << s;
        }
      }
      document = document + (code >> 1) | 0;
      const hasCount = code & 1;
      let count = bytes[offset - 1 + hasCount | 0]! & -hasCount | hasCount ^ 1;
      offset = offset + hasCount | 0;
      if (count > 127) {
        count &= 127;
        for (let s = 7, byte = 128; byte > 127; s += 7) {
          count |= ((byte = bytes[offset++]!) & 127) << s;
        }
      }
      const before = values[document]!;
      documents[scored] = document;
      scored = scored + +(before === 0) | 0;
      values[document] = before +
        weight * saturateFrequency(boost * count, lengthFactor * lengths[document]!);
    }
    scores.count = scored;
  }

  /** Returns the cost of `maximizeScores` for each document, in bytes of postings. */
  getLookupCost(term: number): number {
    const { documentCount: documents, fieldCount } = this.#invertedIndex;
    const isCommon = this.#reader.isCommon(term, documents * fieldCount);
    return isCommon ? DENSE_LOOKUP_COST * fieldCount : LIST_LOOKUP_COST;
  }

  /** Sets each of `count` `contributions` to the maximum of itself and the term's score. */
  maximizeScores(
    term: number,
    weight: number,
    documents: Int32Array,
    count: number,
    contributions: Float64Array,
  ): void {
    const { lengths, fieldCount, documentCount } = this.#invertedIndex;
    const boosts = this.#boosts;
    const lengthFactors = this.#lengthFactors;
    const boost = boosts[0]!;
    const lengthFactor = lengthFactors[0]!;
    const denseCounts = this.#reader.isCommon(term, documentCount * fieldCount) &&
      this.#reader.getDenseCounts(term, documentCount * fieldCount);
    for (let i = 0; i < count; i++) {
      const document = documents[i]!;
      let tfNorm = 0;
      let maxCount = COUNT_OVERFLOW;
      if (denseCounts && fieldCount === 1) {
        tfNorm = saturateFrequency(
          boost * (maxCount = denseCounts[document]!),
          lengthFactor * lengths[document]!,
        );
      } else if (denseCounts) {
        let frequency = maxCount = 0;
        for (let field = 0, slot = document * fieldCount; field < fieldCount; field++, slot++) {
          maxCount = Math.max(maxCount, denseCounts[slot]!);
          frequency += boosts[field]! * denseCounts[slot]! /
            (1 - B + lengthFactors[field]! * lengths[slot]!);
        }
        tfNorm = frequency / (frequency + K1);
      }
      if (maxCount === COUNT_OVERFLOW) tfNorm = this.scoreDocument(term, document);
      contributions[i] = contributions[i] === 0
        ? weight * tfNorm
        : Math.max(contributions[i]!, weight * tfNorm);
    }
  }

  /** Like `scoreTerm`, for the documents that have a nonzero entry in `scores`. */
  scoreTermAmong(term: number, scores: Float64Array): number {
    const count = this.#reader.readAll(term);
    const { slots, counts } = this.#reader;
    const { fieldCount } = this.#invertedIndex;
    let keptCount = 0;
    for (let i = 0; i < count; i++) {
      const slot = slots[keptCount] = slots[i]!;
      counts[keptCount] = counts[i]!;
      keptCount += +(scores[fieldCount === 1 ? slot : slot / fieldCount | 0] !== 0);
    }
    return this.#computeTfNorms(0, keptCount);
  }

  scoreDocument(term: number, document: number): number {
    const { fieldCount } = this.#invertedIndex;
    const reader = this.#reader;
    const first = document * fieldCount;
    const to = reader.readRange(term, first, first + fieldCount);
    let from = to;
    while (from > 0 && reader.slots[from - 1]! >= first) from--;
    return this.#computeTfNorms(from, to) === 0 ? 0 : reader.counts[from]!;
  }

  /** Returns the bit mask of the document's fields that contain `term`. */
  getMatchedFields(term: number, document: number): number {
    const { fieldCount } = this.#invertedIndex;
    const first = document * fieldCount;
    let found = 0;
    for (let i = this.#reader.readRange(term, first, first + fieldCount) - 1; i >= 0; i--) {
      const field = this.#reader.slots[i]! - first;
      if (field >= 0) found |= 1 << field;
    }
    return found;
  }

  /** Converts a range of slots and counts, in place, to documents and `tfNorm` values. */
  #computeTfNorms(from: number, to: number): number {
    const { lengths, fieldCount } = this.#invertedIndex;
    const { slots, counts } = this.#reader;
    const boosts = this.#boosts;
    const lengthFactors = this.#lengthFactors;
    if (fieldCount === 1) {
      const boost = boosts[0]!;
      const lengthFactor = lengthFactors[0]!;
      if (boost === 0) return 0;
      for (let i = from; i < to; i++) {
        counts[i] = saturateFrequency(boost * counts[i]!, lengthFactor * lengths[slots[i]!]!);
      }
      return to - from;
    }
    let end = from;
    for (let i = from, previous = -1, frequency = 0; i < to; i++) {
      const slot = slots[i]!;
      const document = slot / fieldCount | 0;
      const field = slot - document * fieldCount;
      if (boosts[field] === 0) continue;
      if (document !== previous) {
        slots[end++] = previous = document;
        frequency = 0;
      }
      frequency += boosts[field]! * counts[i]! / (1 - B + lengthFactors[field]! * lengths[slot]!);
      counts[end - 1] = frequency / (frequency + K1);
    }
    return end - from;
  }
}

/** Returns a lower bound on the `rank`-th largest value: the minimum of `rank` partition maxima. */
function estimateKthLargest(values: Float64Array, count: number, rank: number): number {
  let minScore = Infinity;
  for (let partition = 1, offset = 0; partition <= rank; partition++) {
    let partitionMax = 0;
    for (const end = count * partition / rank | 0; offset < end; offset++) {
      if (values[offset]! > partitionMax) partitionMax = values[offset]!;
    }
    minScore = Math.min(minScore, partitionMax);
  }
  return minScore;
}
