import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { validateOptions } from "../../_internal/validation.ts";
import { toStringArray } from "../_validation.ts";
import { StringTable } from "../_string_table.ts";
import { countTerms, type TermCounts } from "./_term_counts.ts";
import { selectVocabulary } from "./_vocabulary.ts";
import { computeNorm, CsrMatrix, type SparseMatrix } from "./sparse.ts";
import {
  resolveVectorizerSettings,
  type TfidfVectorizerOptions,
  type VectorizerSettings,
} from "./vectorizer_options.ts";

/** A saved {@linkcode TfidfVectorizer}. */
export interface TfidfVectorizerJson {
  /** Says what this is. */
  format: "plinth-tfidf";
  /** The version of the format. */
  version: number;
  /** The options, but for the analyzer. */
  options: Omit<TfidfVectorizerOptions, "analyzer">;
  /** Whether it had an analyzer, which JSON cannot hold. */
  customAnalyzer: boolean;
  /** The term of each column. */
  vocabulary: string[];
  /** The idf of each column. */
  idf: number[];
}

const FORMAT = "plinth-tfidf";
const VERSION = 1;

/** Turns texts into tf-idf vectors, with the same numbers as scikit-learn's class of this name. */
export class TfidfVectorizer {
  readonly #settings: VectorizerSettings;
  #vocabulary: string[] = [];
  #idf: Float64Array = new Float64Array(0);
  /** The column of each term. `fitTransform` has no use for it, so `transform` makes it. */
  #columns?: StringTable;

  /** A vectorizer that has yet to be fitted. */
  constructor(options: TfidfVectorizerOptions = {}) {
    this.#settings = resolveVectorizerSettings(options);
  }

  /** The term of each column, by code point. Frozen, and empty before fitting. */
  get vocabulary(): readonly string[] {
    return Object.freeze(this.#vocabulary);
  }

  /** A copy of each column's idf. */
  get idf(): Float64Array {
    return this.#idf.slice();
  }

  /**
   * Learns the vocabulary and the idf from `texts`, and discards any earlier fit.
   *
   * @throws {RangeError} If no term remains.
   */
  fit(texts: Iterable<string>): this {
    this.#fitVocabulary(texts);
    return this;
  }

  /** Fits and transforms, reading the texts once. */
  fitTransform(texts: Iterable<string>): SparseMatrix {
    return this.#buildMatrix(...this.#fitVocabulary(texts));
  }

  /**
   * A row of length 1 for each text, or of zeros if none of its terms is in the vocabulary.
   *
   * @throws {TypeError} If the vectorizer is not fitted.
   */
  transform(texts: Iterable<string>): SparseMatrix {
    if (this.#vocabulary.length === 0) {
      throw new TypeError(
        "Cannot transform the texts: the vectorizer is not fitted; call fit first",
      );
    }
    this.#columns ??= StringTable.from(this.#vocabulary);
    const all = toStringArray(texts, "transform the texts", "texts");
    return this.#buildMatrix(countTerms(all, this.#settings, this.#columns, false));
  }

  /** What `JSON.stringify` saves, and {@linkcode TfidfVectorizer.fromJSON} opens. */
  toJSON(): TfidfVectorizerJson {
    const { analyzer, ...options } = this.#settings;
    return {
      format: FORMAT,
      version: VERSION,
      options: structuredClone(options),
      customAnalyzer: analyzer !== undefined,
      vocabulary: [...this.#vocabulary],
      idf: [...this.#idf],
    };
  }

  /**
   * Opens a saved vectorizer, as JSON text or parsed. One that had an analyzer needs it again.
   *
   * @throws {SyntaxError} If `json` is not from `toJSON`, is corrupt or has a newer format.
   * @throws {TypeError} If `analyzer` is missing or unexpected.
   */
  static fromJSON(
    json: unknown,
    options: Pick<TfidfVectorizerOptions, "analyzer"> = {},
  ): TfidfVectorizer {
    validateOptions("load the vectorizer", options, { analyzer: true });
    const createError = (reason: string, errorClass: ErrorConstructor = SyntaxError): Error =>
      new errorClass(`Cannot load the vectorizer: ${reason}`);
    let saved = json as TfidfVectorizerJson;
    try {
      // `Deno.readTextFile` keeps the byte-order mark that an editor may have added.
      if (typeof json === "string") saved = JSON.parse(json.replace(/^\uFEFF/, ""));
    } catch (error) {
      throw createError(`its text is not JSON (${getErrorMessage(error)}); fit it again`);
    }
    if (saved?.format !== FORMAT) {
      throw createError(`${formatValue(json)} did not come from toJSON`);
    }
    if (saved.version !== VERSION) {
      throw createError(
        `its format has version ${formatValue(saved.version)}; upgrade Plinth to open it`,
      );
    }
    const { vocabulary, idf, customAnalyzer } = saved;
    const isValid = typeof saved.options === "object" && saved.options !== null &&
      Array.isArray(vocabulary) && vocabulary.every((term) => typeof term === "string") &&
      Array.isArray(idf) && idf.every((weight) => Number.isFinite(weight) && weight > 0) &&
      idf.length === vocabulary.length && new Set(vocabulary).size === vocabulary.length;
    if (!isValid) throw createError("its options, vocabulary or idf are damaged; fit it again");
    if (customAnalyzer !== (options.analyzer !== undefined)) {
      throw createError(
        customAnalyzer
          ? "it was fitted with an analyzer; pass the same one in the analyzer option"
          : "it was fitted without an analyzer; omit the analyzer option",
        TypeError,
      );
    }
    const vectorizer = new TfidfVectorizer({ ...saved.options, analyzer: options.analyzer });
    vectorizer.#vocabulary = [...vocabulary];
    vectorizer.#idf = Float64Array.from(idf);
    return vectorizer;
  }

  #fitVocabulary(texts: Iterable<string>): [counted: TermCounts, columnOf: Int32Array] {
    const table = new StringTable();
    const all = toStringArray(texts, "fit the vectorizer", "texts");
    const counted = countTerms(all, this.#settings, table, true);
    const { ids, terms, idf } = selectVocabulary(table, counted, this.#settings);
    const columnByTerm = new Int32Array(table.size).fill(-1);
    for (let column = 0; column < ids.length; column++) columnByTerm[ids[column]!] = column;
    this.#vocabulary = terms;
    this.#idf = idf;
    this.#columns = undefined;
    return [counted, columnByTerm];
  }

  #buildMatrix({ indptr, terms, counts }: TermCounts, columnByTerm?: Int32Array): SparseMatrix {
    const idf = this.#idf;
    const { sublinearTf } = this.#settings;
    let size = terms.length;
    if (columnByTerm && columnByTerm.length > idf.length) {
      for (let i = 0; i < terms.length; i++) if (columnByTerm[terms[i]!]! < 0) size--;
    }
    const offsets = new Uint32Array(indptr.length);
    const indices = new Uint32Array(size);
    const data = new Float64Array(size);
    const countByColumn = new Uint32Array(idf.length);
    for (let row = 1, end = 0; row < indptr.length; row++) {
      const start = end;
      for (let i = indptr[row - 1]!; i < indptr[row]!; i++) {
        const column = columnByTerm ? columnByTerm[terms[i]!]! : terms[i]!;
        if (column < 0) continue;
        indices[end++] = column;
        countByColumn[column] = counts[i]!;
      }
      indices.subarray(start, end).sort();
      for (let i = start; i < end; i++) {
        const count = countByColumn[indices[i]!]!;
        data[i] = (sublinearTf ? 1 + Math.log(count) : count) * idf[indices[i]!]!;
      }
      const length = computeNorm(data.subarray(start, end));
      for (let i = start; i < end; i++) data[i]! /= length;
      offsets[row] = end;
    }
    return new CsrMatrix(idf.length, offsets, indices, data);
  }
}
