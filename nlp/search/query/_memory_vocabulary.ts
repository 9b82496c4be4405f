import { hashCodeUnits } from "../../_string_table.ts";
import type { Analyzer } from "../analysis/_analyzer.ts";
import { Lexicon } from "../index/_lexicon.ts";
import type { Vocabulary } from "./_term_expansion.ts";

/** A vocabulary without postings, for term expansion in snippets and on OpenSearch. */
export class MemoryVocabulary implements Vocabulary {
  readonly lexicon: Lexicon;
  readonly #terms = new Set<number>();

  constructor(analyzer: Analyzer) {
    this.lexicon = new Lexicon(analyzer);
  }

  getDocumentFrequency(term: number): number {
    return Number(this.#terms.has(term));
  }

  /** Adds the word in the first `length` units, and returns its id. */
  add(units: Uint16Array, length: number): number {
    const { lexicon } = this;
    const word = lexicon.add(units, length, hashCodeUnits(units, 0, length));
    if (lexicon.occurrenceCounts[word]!++ === 0) this.#terms.add(lexicon.getTermId(word));
    return word;
  }

  addString(word: string): void {
    this.add(Uint16Array.from(word.split(""), (unit) => unit.charCodeAt(0)), word.length);
  }
}
