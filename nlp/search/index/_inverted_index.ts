import { growArray } from "../../_arrays.ts";
import type { Analyzer } from "../analysis/_analyzer.ts";
import { BlockMaxIndex } from "./_block_max_index.ts";
import type { SectionReader } from "../storage/_index_format.ts";
import { Lexicon } from "./_lexicon.ts";
import { BigramFilter } from "./_bigram_filter.ts";
import { Postings } from "./_postings.ts";
import { MAX_VARINT_BYTES, readVarints, writeVarint } from "../storage/_varint.ts";

/**
 * The position gap between list items, so that no phrase spans two. Other entries are a word id
 * plus 1.
 */
export const GAP = 0;

/**
 * The inverted index of sequentially numbered documents. Besides the postings it stores each
 * field's word sequence (a forward index), for phrase matching, deletion and compaction. Field `f`
 * of document `d` is slot `d * fieldCount + f`.
 */
export class InvertedIndex {
  readonly fieldCount: number;
  readonly lexicon: Lexicon;
  readonly postings: Postings;
  readonly blocks: BlockMaxIndex;
  readonly bigrams: BigramFilter = new BigramFilter();
  /** Whether the lexicon has no word from a deleted or rejected document. */
  isCompact = true;
  /** Documents, deleted ones included. */
  documentCount: number;
  /** Documents that are not deleted. */
  size: number;
  /** By document: 1 if it is deleted. */
  deleted: Uint8Array;
  /** By slot: the token count, excluding stop words, bigrams and derived forms. */
  lengths: Uint32Array;
  /** By field: the sum of its lengths, and the documents where it has any. */
  readonly #totalLengths: Float64Array;
  readonly #nonEmptyCounts: Float64Array;
  #sequences: Uint8Array;
  #offsets: Uint32Array;
  #deletedBytes = 0;
  #words = new Int32Array(0);

  constructor(analyzer: Analyzer, fieldCount: number, reader?: SectionReader, documents = 0) {
    this.fieldCount = fieldCount;
    this.size = documents;
    this.documentCount = documents;
    this.deleted = new Uint8Array(documents);
    this.lexicon = new Lexicon(analyzer, reader);
    this.postings = reader ? Postings.load(reader, this.lexicon.terms.size) : new Postings();
    this.blocks = new BlockMaxIndex(this.postings, fieldCount);
    const slots = documents * fieldCount;
    this.#sequences = reader?.readBytes() ?? new Uint8Array(0);
    this.#offsets = reader?.readOffsets(this.#sequences.length, slots) ?? new Uint32Array(1);
    this.lengths = reader?.readUint32Array(slots) ?? new Uint32Array(0);
    this.#totalLengths = new Float64Array(fieldCount);
    this.#nonEmptyCounts = new Float64Array(fieldCount);
    for (let slot = 0; slot < slots; slot++) this.#updateFieldStatistics(slot, 1);
  }

  /** What the constructor reads back. No document may be deleted. */
  toSections(): ArrayBufferView[] {
    const slots = this.documentCount * this.fieldCount;
    return [
      ...this.lexicon.toSections(),
      ...this.postings.toSections(this.lexicon.terms.size),
      this.#sequences.subarray(0, this.#offsets[slots]),
      this.#offsets.subarray(0, slots + 1),
      this.lengths.subarray(0, slots),
    ];
  }

  /** The approximate serialized size. */
  get byteLength(): number {
    return this.#getByteSize(0, this.documentCount) + this.postings.byteLength;
  }

  /** Whether deleted documents occupy more than half of the bytes. */
  get needsCompaction(): boolean {
    return this.#deletedBytes * 2 > this.#getByteSize(0, this.documentCount);
  }

  /** The number of documents that hold a term. */
  getDocumentFrequency(term: number): number {
    return this.postings.getDocumentFrequency(term);
  }

  /** Whether any field of a document has a word. */
  hasWord(document: number, word: number): boolean {
    for (let slot = document * this.fieldCount; slot < (document + 1) * this.fieldCount; slot++) {
      if (this.readSequence(slot).includes(word + 1)) return true;
    }
    return false;
  }

  getMeanLength(field: number): number {
    return this.#totalLengths[field]! / this.#nonEmptyCounts[field]! || 1;
  }

  /** Adds a document from the texts of each field. If the analyzer throws, nothing is added. */
  add(texts: string[][]): void {
    const wasCompact = this.isCompact;
    this.isCompact = false;
    let start = 0;
    const analyzedFields = texts.map((items) => {
      const field = this.#analyzeField(items, start);
      start += field.words.length;
      return field;
    });
    this.#appendDocument((field) => analyzedFields[field]!);
    this.isCompact = wasCompact;
  }

  delete(document: number): void {
    const { lexicon, postings, fieldCount } = this;
    for (let slot = document * fieldCount; slot < (document + 1) * fieldCount; slot++) {
      for (const entry of this.readSequence(slot)) {
        if (entry === GAP) continue;
        lexicon.occurrenceCounts[entry - 1]!--;
        postings.addOccurrence(lexicon.getTermId(entry - 1));
      }
      this.#updateFieldStatistics(slot, -1);
    }
    postings.removePending();
    this.deleted[document] = 1;
    this.#deletedBytes += this.#getByteSize(document, document + 1);
    this.size--;
    this.isCompact = false;
  }

  /**
   * Returns the byte offset of a slot's word sequence, which is also the end of the previous one.
   */
  getSequenceOffset(slot: number): number {
    return this.#offsets[slot]!;
  }

  /** The words of a slot, in an array that the next call overwrites. */
  readSequence(slot: number): Int32Array {
    const start = this.#offsets[slot]!;
    const end = this.#offsets[slot + 1]!;
    if (end - start > this.#words.length) this.#words = growArray(this.#words, end - start);
    return this.#words.subarray(0, readVarints(this.#sequences, start, end, this.#words));
  }

  /** Returns a copy with renumbered documents and no data from deleted ones. */
  toCompacted(): InvertedIndex {
    const compacted = new InvertedIndex(this.lexicon.analyzer, this.fieldCount);
    const newWordIds = new Int32Array(this.lexicon.words.size + 1);
    for (let document = 0; document < this.documentCount; document++) {
      if (this.deleted[document]) continue;
      compacted.#appendDocument((field) => {
        const slot = document * this.fieldCount + field;
        const words = this.readSequence(slot);
        for (let i = 0; i < words.length; i++) {
          const entry = words[i]!;
          if (entry === GAP) continue;
          newWordIds[entry] ||= compacted.lexicon.copyWord(this.lexicon, entry - 1) + 1;
          words[i] = newWordIds[entry]!;
        }
        return { words, length: this.lengths[slot]! };
      });
    }
    return compacted;
  }

  /** Puts the words of a field into `#words`, from `start` on. */
  #analyzeField(items: string[], start: number): { words: Int32Array; length: number } {
    const { lexicon } = this;
    let end = start;
    let length = 0;
    for (const text of items) {
      if (end > start) this.#setWord(end++, GAP);
      for (const tokens = lexicon.analyzer.tokenize(text); tokens.next();) {
        const word = lexicon.add(tokens.units, tokens.length, tokens.hash);
        const { kind } = tokens;
        this.#setWord(end++, word + 1);
        length += +(kind === "word" || kind === "character") & +!lexicon.isStopword(word);
      }
    }
    return { words: this.#words.subarray(start, end), length };
  }

  #setWord(position: number, entry: number): void {
    if (position === this.#words.length) this.#words = growArray(this.#words, position + 1);
    this.#words[position] = entry;
  }

  #appendDocument(readField: (field: number) => { words: Int32Array; length: number }): void {
    const { lexicon, postings, fieldCount } = this;
    const first = this.documentCount * fieldCount;
    const end = first + fieldCount;
    if (this.documentCount >= this.deleted.length) {
      this.deleted = growArray(this.deleted, this.documentCount + 1);
    }
    if (end > this.lengths.length) this.lengths = growArray(this.lengths, end);
    if (end >= this.#offsets.length) this.#offsets = growArray(this.#offsets, end + 1);
    for (let slot = first; slot < end; slot++) {
      const { words, length } = readField(slot - first);
      let offset = this.#offsets[slot]!;
      const capacity = offset + words.length * MAX_VARINT_BYTES;
      if (capacity > this.#sequences.length) this.#sequences = growArray(this.#sequences, capacity);
      for (let i = 0; i < words.length; i++) {
        const entry = words[i]!;
        offset = writeVarint(this.#sequences, offset, entry);
        if (entry === GAP) continue;
        lexicon.occurrenceCounts[entry - 1]!++;
        postings.addOccurrence(lexicon.getTermId(entry - 1));
      }
      postings.flush(slot, first);
      this.#offsets[slot + 1] = offset;
      this.lengths[slot] = length;
      this.#updateFieldStatistics(slot, 1);
    }
    while (postings.grownTerms.length > 0) {
      this.blocks.getBlocks(postings.grownTerms.pop()!, this.lengths);
    }
    this.documentCount++;
    this.size++;
  }

  #updateFieldStatistics(slot: number, sign: number): void {
    const length = this.lengths[slot]!;
    this.#totalLengths[slot % this.fieldCount]! += sign * length;
    if (length > 0) this.#nonEmptyCounts[slot % this.fieldCount]! += sign;
  }

  /** Returns the size of a range of documents: their sequences, and 8 bytes for each slot. */
  #getByteSize(from: number, to: number): number {
    const { fieldCount } = this;
    return this.#offsets[to * fieldCount]! - this.#offsets[from * fieldCount]! +
      (to - from) * fieldCount * 8;
  }
}
