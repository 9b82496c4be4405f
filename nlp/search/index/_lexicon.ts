import { growArray } from "../../_arrays.ts";
import { StringTable } from "../../_string_table.ts";
import { type Analyzer, isStopwordTerm } from "../analysis/_analyzer.ts";
import { JOINED, PART } from "../analysis/_compound_tokenizer.ts";
import type { SectionReader } from "../storage/_index_format.ts";
import { TermDictionary } from "./_term_dictionary.ts";

/** The entry of a string that is only the key of other words. */
const NO_TERM = 2 ** 30 - 2;
/**
 * A link is `2 × (next id + 1)`, or 0 at the end of a class; this bit is set unless it is the head.
 */
const MEMBER_FLAG = 1;

/** Groups a table's strings into linked lists: a folded form, then the strings that fold to it. */
class EquivalenceClasses {
  readonly #table: StringTable;
  #links: Uint32Array;

  constructor(table: StringTable, reader?: SectionReader) {
    this.#table = table;
    this.#links = reader?.readLinks(table.size) ?? new Uint32Array(0);
  }

  toSection(): Uint32Array {
    const links = new Uint32Array(this.#table.size);
    links.set(this.#links.subarray(0, links.length));
    return links;
  }

  isHead(id: number): boolean {
    return id >= this.#links.length || (this.#links[id]! & MEMBER_FLAG) === 0;
  }

  isSingleton(id: number): boolean {
    return id >= this.#links.length || this.#links[id] === 0;
  }

  /** -1 after the last. */
  getNext(id: number): number {
    return id >= 0 && id < this.#links.length ? (this.#links[id]! >>> 1) - 1 : -1;
  }

  join(id: number, headString: string): void {
    const head = this.#table.addString(headString);
    const { size } = this.#table;
    if (!this.isHead(id) || !this.isHead(head) || this.getNext(id) >= 0) return;
    if (size > this.#links.length) this.#links = growArray(this.#links, size);
    this.#links[id] = this.#links[head]! | MEMBER_FLAG;
    this.#links[head] = (id + 1) * 2;
  }
}

/**
 * The words of an index, and the term of each. Prefixes and typing errors are matched against the
 * keys of words, since "runni" begins "running" but not its stem.
 */
export class Lexicon {
  readonly analyzer: Analyzer;
  readonly words: StringTable;
  readonly terms: StringTable;
  readonly dictionary: TermDictionary;
  /** Words grouped by their key, and terms by their folded form. */
  readonly wordClasses: EquivalenceClasses;
  readonly termClasses: EquivalenceClasses;
  /** By word: twice its term, plus 1 for a stop word. */
  #entries: Uint32Array;
  /** By word: how often it occurs in documents that are not deleted. */
  occurrenceCounts: Uint32Array;
  /** By word: `PART`, `JOINED` or 0. */
  markers: Uint8Array;

  constructor(analyzer: Analyzer, reader?: SectionReader) {
    this.analyzer = analyzer;
    const words = reader ? new StringTable(...reader.readStringTable()) : new StringTable();
    this.words = words;
    this.terms = reader ? new StringTable(...reader.readStringTable()) : new StringTable();
    this.#entries = reader?.readUint32Array(words.size) ?? new Uint32Array(0);
    this.occurrenceCounts = reader?.readUint32Array(words.size) ?? new Uint32Array(0);
    const linkReader = analyzer.hasFoldedForms ? reader : undefined;
    this.wordClasses = new EquivalenceClasses(words, linkReader);
    this.termClasses = new EquivalenceClasses(this.terms, linkReader);
    this.markers = new Uint8Array(words.size);
    for (let word = 0; word < words.size; word++) this.#updateMarker(word);
    this.dictionary = new TermDictionary(words);
  }

  toSections(): ArrayBufferView[] {
    const { words, terms } = this;
    const byWord = [this.#entries, this.occurrenceCounts].map((array) =>
      array.subarray(0, words.size)
    );
    const classes = this.analyzer.hasFoldedForms ? [this.wordClasses, this.termClasses] : [];
    const links = classes.map((equivalenceClass) => equivalenceClass.toSection());
    return [...words.toArrays(), ...terms.toArrays(), ...byWord, ...links];
  }

  getTermId(word: number): number {
    return this.#entries[word]! >>> 1;
  }

  /** The term of a query's word. Only a word that no document had is stemmed. */
  getTerm(word: string, id = this.words.findString(word)): string {
    return this.#hasTerm(id)
      ? this.terms.getString(this.getTermId(id))
      : this.analyzer.getTerm(word);
  }

  /** Returns the term of a word that has no other form in the index, or else -1. */
  findSingletonTerm(text: string): number {
    const word = this.words.findString(text);
    if (!this.#hasTerm(word) || !this.wordClasses.isSingleton(word)) return -1;
    return this.termClasses.isSingleton(this.getTermId(word)) ? this.getTermId(word) : -1;
  }

  /** Returns the ids of a query word, its key, its term and its folded term, each -1 if absent. */
  findIds(text: string): { word: number; key: number; term: number; foldedTerm: number } {
    const { analyzer, words, terms } = this;
    const word = words.findString(text);
    // Fast path: most words and terms are their own folded form.
    const knownTerm = this.#hasTerm(word) ? this.getTermId(word) : -1;
    const isKey = knownTerm >= 0 && this.wordClasses.isHead(word);
    const key = isKey ? word : words.findString(analyzer.foldWord(text));
    if (knownTerm >= 0 && this.termClasses.isHead(knownTerm)) {
      return { word, key, term: knownTerm, foldedTerm: knownTerm };
    }
    const term = this.getTerm(text, word);
    return {
      word,
      key,
      term: terms.findString(term),
      foldedTerm: terms.findString(analyzer.foldTerm(term)),
    };
  }

  isStopword(word: number): boolean {
    return (this.#entries[word]! & 1) === 1;
  }

  /** Calls `callback` with each word that occurs in a document and folds to `head`. */
  forEachWordWithKey(head: number, callback: (word: number) => void): void {
    const classes = this.wordClasses;
    if (head < 0 || !classes.isHead(head)) return;
    for (let word = head; word >= 0; word = classes.getNext(word)) {
      if (this.occurrenceCounts[word]! > 0) callback(word);
    }
  }

  /** The id of the word in `units`. Only a new word is stemmed. */
  add(units: Uint16Array, length: number, hash: number): number {
    const word = this.words.add(units, 0, length, hash);
    if (word >= this.#entries.length || this.#entries[word] === NO_TERM) this.#analyzeWord(word);
    return word;
  }

  /** Copies a word and its term from `other`, and returns its new id. */
  copyWord(other: Lexicon, word: number): number {
    const text = other.words.getString(word);
    const id = this.words.addString(text);
    this.#ensureCapacity();
    this.#setTerm(id, text, other.terms.getString(other.getTermId(word)));
    return id;
  }

  #analyzeWord(word: number): void {
    const text = this.words.getString(word);
    this.#ensureCapacity();
    this.#setTerm(word, text, this.analyzer.getTerm(text));
  }

  #hasTerm(word: number): boolean {
    return word >= 0 && this.#entries[word] !== NO_TERM;
  }

  #setTerm(word: number, text: string, term: string): void {
    const { analyzer, terms } = this;
    const id = terms.addString(term);
    const key = analyzer.foldWord(text);
    const foldedTerm = analyzer.foldTerm(term);
    if (key !== text) this.wordClasses.join(word, key);
    if (foldedTerm !== term) this.termClasses.join(id, foldedTerm);
    this.#ensureCapacity();
    this.#entries[word] = id * 2 + Number(isStopwordTerm(term));
    this.#updateMarker(word);
  }

  #updateMarker(word: number): void {
    const unit = this.words.units[this.words.offsets[word]!]!;
    if (unit === PART || unit === JOINED) this.markers[word] = unit;
  }

  #ensureCapacity(): void {
    const { length } = this.#entries;
    const { size } = this.words;
    if (size <= length) return;
    this.#entries = growArray(this.#entries, size).fill(NO_TERM, length);
    this.occurrenceCounts = growArray(this.occurrenceCounts, size);
    this.markers = growArray(this.markers, size);
  }
}
