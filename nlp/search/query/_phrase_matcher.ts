import { JOINED, PART } from "../analysis/_compound_tokenizer.ts";
import { GAP, type InvertedIndex } from "../index/_inverted_index.ts";
import type { Lexicon } from "../index/_lexicon.ts";
import { type BigramFilter, hashBigram } from "../index/_bigram_filter.ts";
import { findWordForms, type Vocabulary } from "./_term_expansion.ts";
import type { Phrase } from "./_query_tokens.ts";

/** Is called with the positions of a match's first and last word. Returns true to continue. */
type MatchCallback = (first: number, last: number) => boolean;

/** The number of slots that a phrase is matched against before bigram filters are filled. */
const READS_BEFORE_FILLING = 128;
/** Only the first pairs of a phrase are looked up. */
const MAX_BIGRAMS = 8;

/**
 * Returns true if the word at `i` is not part of the sequence as written or, if `split`, as parts.
 */
function isSkipped(marks: Uint8Array, words: Int32Array, i: number, split: boolean): boolean {
  const mark = marks[words[i]! - 1]!;
  if (mark !== 0) return mark === JOINED || !split;
  return split && i + 1 < words.length && words[i + 1] !== GAP && marks[words[i + 1]! - 1] === PART;
}

/** Adds the bigrams of a slot, both as written and with its compounds split. */
function fillBigramFilter(invertedIndex: InvertedIndex, slot: number): void {
  const { lexicon, bigrams: pairs } = invertedIndex;
  const { markers: marks } = lexicon;
  const words = invertedIndex.readSequence(slot);
  const start = invertedIndex.getSequenceOffset(slot);
  const end = invertedIndex.getSequenceOffset(slot + 1);
  pairs.beginSlot(slot, end);
  for (let split = false, hasParts = false;; split = true) {
    for (let i = 0, before = -1; i < words.length; i++) {
      if (words[i] === GAP) before = -1;
      else if (isSkipped(marks, words, i, split)) hasParts ||= marks[words[i]! - 1] === PART;
      else {
        const term = lexicon.getTermId(words[i]! - 1);
        if (before >= 0) pairs.add(start, end, hashBigram(before, term));
        before = term;
      }
    }
    if (split || !hasParts) return;
  }
}

/** Finds words in a sequence in linear time, after Knuth, Morris and Pratt. */
class KmpMatcher {
  /** For each word, its terms. */
  readonly forms: number[][];
  /** Whether any of the words is also a part of a compound. */
  readonly hasParts: boolean;
  readonly #lexicon: Lexicon;
  /** Maps a word's other terms to its first. The byte table avoids most lookups. */
  readonly #canonicalTerms = new Map<number, number>();
  readonly #hasCanonicalTerm = new Uint8Array(256);
  readonly #terms: Int32Array;
  /** For each number of matched terms, how many still match when the next one fails. */
  readonly #failureTable: Int32Array;
  /** For each two neighbouring words, the pairs of their terms. */
  readonly #bigrams: number[][] = [];

  constructor(vocabulary: Vocabulary, words: string[]) {
    const lexicon = vocabulary.lexicon;
    this.#lexicon = lexicon;
    const byWord = new Map(
      [...new Set(words)].map((word) => [word, findWordForms(vocabulary, word).terms]),
    );
    const canonicalTerms = this.#canonicalTerms;
    const canonicalByWord = new Map<string, number>();
    for (const [word, terms] of byWord) {
      const first = canonicalTerms.get(terms.find((term) => canonicalTerms.has(term))!) ??
        terms[0] ?? -1;
      canonicalByWord.set(word, first);
      for (const term of terms) if (!canonicalTerms.has(term)) canonicalTerms.set(term, first);
    }
    for (const [term, first] of canonicalTerms) {
      if (term !== first) this.#hasCanonicalTerm[term & 255] = 1;
    }
    const { units, offsets } = lexicon.terms;
    this.hasParts = canonicalTerms.keys().some((term) => units[offsets[term]!] === PART);
    this.forms = words.map((word) => byWord.get(word)!);
    const terms = Int32Array.from(words, (word) => canonicalByWord.get(word)!);
    this.#terms = terms;
    const failureTable = new Int32Array(terms.length + 1);
    this.#failureTable = failureTable;
    for (let i = 1, matched = 0; i < terms.length; i++) {
      while (matched > 0 && terms[matched] !== terms[i]) matched = failureTable[matched]!;
      matched += Number(terms[matched] === terms[i]);
      failureTable[i + 1] = matched;
    }
    const getEquivalentTerms = (i: number): number[] =>
      [...canonicalTerms.keys()].filter((term) => canonicalTerms.get(term) === terms[i]);
    for (let i = 1, before = getEquivalentTerms(0); i < terms.length && i <= MAX_BIGRAMS; i++) {
      const currentTerms = getEquivalentTerms(i);
      const pairs: number[] = [];
      for (const first of before) {
        for (const second of currentTerms) pairs.push(hashBigram(first, second));
      }
      this.#bigrams.push(pairs);
      before = currentTerms;
    }
  }

  mayMatch(filter: BigramFilter, start: number, end: number): boolean {
    for (const pairs of this.#bigrams) {
      let i = 0;
      while (i < pairs.length && !filter.mayContain(start, end, pairs[i]!)) i++;
      if (i === pairs.length) return false;
    }
    return true;
  }

  /** Reads compounds as their parts if `split`. Says whether it stopped at a match. */
  find(words: Int32Array, split: boolean, onMatch?: MatchCallback): boolean {
    const lexicon = this.#lexicon;
    const { markers: marks } = lexicon;
    const terms = this.#terms;
    const failureTable = this.#failureTable;
    const hasCanonicalTerm = this.#hasCanonicalTerm;
    const positions: number[] | undefined = onMatch && [];
    for (let i = 0, matched = 0; i < words.length; i++) {
      const word = words[i]! - 1;
      if (word < GAP) {
        matched = 0;
        continue;
      }
      if (isSkipped(marks, words, i, split)) continue;
      let term = lexicon.getTermId(word);
      if (hasCanonicalTerm[term & 255] !== 0) term = this.#canonicalTerms.get(term) ?? term;
      positions?.push(i);
      while (matched > 0 && terms[matched] !== term) matched = failureTable[matched]!;
      if (terms[matched] !== term || ++matched < terms.length) continue;
      if (!onMatch?.(positions!.at(-matched)!, i)) return true;
      matched = failureTable[matched]!;
    }
    return false;
  }
}

/** Finds a phrase as it is written, or with the compounds on both sides in their parts. */
export class PhraseMatcher {
  readonly #written: KmpMatcher;
  readonly #split?: KmpMatcher;
  #readCount = 0;

  constructor(vocabulary: Vocabulary, { written, split }: Phrase) {
    this.#written = new KmpMatcher(vocabulary, written);
    const isSame = written.length === split.length && written.every((word, i) => word === split[i]);
    if (!isSame) this.#split = new KmpMatcher(vocabulary, split);
    else if (this.#written.hasParts) this.#split = this.#written;
  }

  /** The terms of each word, as written and with compounds split. */
  get termSequences(): number[][][] {
    return [...new Set([this.#written, this.#split ?? this.#written])].map(({ forms }) => forms);
  }

  /** Whether a slot holds the phrase. */
  matchesSlot(invertedIndex: InvertedIndex, slot: number): boolean {
    const { bigrams: pairs } = invertedIndex;
    const start = invertedIndex.getSequenceOffset(slot);
    const end = invertedIndex.getSequenceOffset(slot + 1);
    if (start === end) return false;
    if (!pairs.isFilled(slot)) {
      if (++this.#readCount <= READS_BEFORE_FILLING) {
        return this.find(invertedIndex.readSequence(slot));
      }
      fillBigramFilter(invertedIndex, slot);
    }
    const mayMatch = this.#written.mayMatch(pairs, start, end) ||
      this.#split?.mayMatch(pairs, start, end);
    return mayMatch === true && this.find(invertedIndex.readSequence(slot));
  }

  /**
   * Returns true if the sequence `words` contains the phrase. `onMatch` may request every match.
   */
  find(words: Int32Array, onMatch?: MatchCallback): boolean {
    return this.#written.find(words, false, onMatch) ||
      (this.#split?.find(words, true, onMatch) ?? false);
  }
}
