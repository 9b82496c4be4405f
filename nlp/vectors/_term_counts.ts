import { toStringArray } from "../_validation.ts";
import { growArray } from "../_arrays.ts";
import { createCodePointTest } from "../text/_characters.ts";
import { retainInstance } from "../_retain_instance.ts";
import { StringTable } from "../_string_table.ts";

/** What turns a text into terms. */
export interface TermRules {
  ngramRange: readonly [number, number];
  stopwords: readonly string[];
  analyzer?: (text: string) => Iterable<string>;
}

/** How often each term occurs in each text, as sparse rows in no order. */
export interface TermCounts {
  indptr: Uint32Array;
  terms: Uint32Array;
  counts: Uint32Array;
}

// Python's \w, which leaves out combining marks.
const isWordCharacter = createCodePointTest(String.raw`[\p{L}\p{N}_]`);
const SPACE = 32;

/** The words of one text, joined by single spaces, so that every n-gram is a range of `units`. */
class WordBuffer {
  units = new Uint16Array(0);
  starts = new Uint32Array(1);
  count = 0;

  /** Finds what scikit-learn's `\b\w\w+\b` finds. */
  read(text: string, stopwords: StringTable): void {
    if (text.length >= this.units.length) {
      this.units = new Uint16Array(text.length * 2 + 1);
      this.starts = new Uint32Array(text.length + 2);
    }
    const { units, starts } = this;
    let count = 0, start = 0, end = 0, characters = 0;
    for (let i = 0; i <= text.length; i++) {
      const unit = i < text.length ? text.charCodeAt(i) : SPACE;
      const point = unit >= 0xd800 ? text.codePointAt(i)! : unit;
      if ((unit >= 97 && unit <= 122) || (unit !== SPACE && isWordCharacter(point))) {
        units[end++] = unit;
        if (point > 0xffff) units[end++] = text.charCodeAt(++i);
        characters++;
        continue;
      }
      if (characters > 1 && (stopwords.size === 0 || stopwords.find(units, start, end) < 0)) {
        units[end++] = SPACE;
        starts[++count] = start = end;
      }
      end = start;
      characters = 0;
    }
    this.count = count;
  }
}

class TermCounter {
  terms = new Uint32Array(0);
  counts = new Uint32Array(0);
  size = 0;
  rowStart = 0;
  /** For each term, the position after its latest entry. */
  #latest = new Uint32Array(0);

  add(term: number): void {
    if (term < 0) return;
    if (term >= this.#latest.length) this.#latest = growArray(this.#latest, term + 1);
    const latest = this.#latest[term]!;
    if (latest > this.rowStart) {
      this.counts[latest - 1]!++;
      return;
    }
    if (this.size === this.terms.length) {
      this.terms = growArray(this.terms, this.size + 1);
      this.counts = growArray(this.counts, this.size + 1);
    }
    this.terms[this.size] = term;
    this.counts[this.size] = 1;
    this.#latest[term] = ++this.size;
  }
}

retainInstance(new WordBuffer());
retainInstance(new TermCounter());

/**
 * Counts terms by their ids in `table`. Unknown terms are added if `addsTerms`, or else skipped.
 */
export function countTerms(
  texts: readonly string[],
  { ngramRange: [minLength, maxLength], stopwords, analyzer }: TermRules,
  table: StringTable,
  addsTerms: boolean,
): TermCounts {
  const stopwordTable = StringTable.from(stopwords);
  const words = new WordBuffer();
  const counter = new TermCounter();
  const indptr = new Uint32Array(texts.length + 1);
  texts.forEach((text, row) => {
    if (analyzer) {
      for (const term of toStringArray(analyzer(text), "vectorize", "the analyzer's result")) {
        counter.add(addsTerms ? table.addString(term) : table.findString(term));
      }
    } else {
      words.read(text.toLowerCase(), stopwordTable);
      const { units, starts, count } = words;
      for (let n = minLength; n <= Math.min(maxLength, count); n++) {
        for (let i = 0; i + n <= count; i++) {
          const start = starts[i]!;
          const end = starts[i + n]! - 1;
          counter.add(addsTerms ? table.add(units, start, end) : table.find(units, start, end));
        }
      }
    }
    indptr[row + 1] = counter.size;
    counter.rowStart = counter.size;
  });
  return {
    indptr,
    terms: counter.terms.subarray(0, counter.size),
    counts: counter.counts.subarray(0, counter.size),
  };
}
