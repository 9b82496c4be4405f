import { toStringArray } from "../../_validation.ts";
import { growArray } from "../../_arrays.ts";
import { hashCodeUnits } from "../../_string_table.ts";
import type { TokenStream } from "./_tokenizer.ts";

/**
 * The maximum search distance for a token, since `tokenize` may return one that is not in the text.
 */
const MAX_GAP = 200;

/** The tokens of a user's `tokenize`. */
export class CustomTokenizer implements TokenStream {
  units = new Uint16Array(64);
  length = 0;
  word = "";
  readonly kind = "word";
  start = 0;
  end = 0;
  #text = "";
  #tokens: string[] = [];
  #nextIndex = 0;
  readonly #tokenize: (text: string) => Iterable<string>;
  readonly #normalize: (word: string) => string;

  constructor(
    tokenize: (text: string) => Iterable<string>,
    normalizeCase: (word: string) => string,
  ) {
    this.#tokenize = tokenize;
    this.#normalize = normalizeCase;
  }

  get hash(): number {
    return hashCodeUnits(this.units, 0, this.length);
  }

  reset(text: string): this {
    const tokenize = this.#tokenize;
    this.#tokens = toStringArray(tokenize(text), "read the text", "tokenize()");
    this.#text = text;
    this.#nextIndex = 0;
    this.start = 0;
    this.end = 0;
    return this;
  }

  next(): boolean {
    while (this.#nextIndex < this.#tokens.length) {
      const token = this.#tokens[this.#nextIndex++]!;
      const word = this.#normalize(token.trim());
      this.word = word;
      if (word === "") continue;
      this.#locateToken(token);
      if (word.length > this.units.length) this.units = growArray(this.units, word.length);
      for (let i = 0; i < word.length; i++) this.units[i] = word.charCodeAt(i);
      this.length = word.length;
      return true;
    }
    this.#text = "";
    this.#tokens = [];
    return false;
  }

  /** Tokens may overlap, as n-grams do. One that is not found is empty, and so never marked. */
  #locateToken(token: string): void {
    for (const from of [this.end, this.start]) {
      const ahead = this.#text.slice(from, from + MAX_GAP + token.length);
      const offset = ahead.toLowerCase().indexOf(token.toLowerCase());
      if (offset < 0) continue;
      this.start = from + offset;
      this.end = this.start + token.length;
      return;
    }
    this.start = this.end;
  }
}
