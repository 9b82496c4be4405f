import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateInteger,
  validateNumber,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { toStringArray, validateLimit } from "../_validation.ts";

/** A number of documents, or a fraction of them from 0 to 1. */
export type DocumentFrequency = number | { fraction: number };

/** How a {@linkcode TfidfVectorizer} picks and weighs terms. The defaults are scikit-learn's. */
export interface TfidfVectorizerOptions {
  /**
   * The minimum and maximum number of words in a term.
   * @default {[1, 1]}
   */
  ngramRange?: readonly [min: number, max: number];
  /**
   * Terms in fewer documents are left out.
   * @default {1}
   */
  minDf?: DocumentFrequency;
  /**
   * Terms in more documents are left out.
   * @default {{ fraction: 1 }}
   */
  maxDf?: DocumentFrequency;
  /** Keeps only this many of the most frequent terms; ties go by code point. Default: all. */
  maxFeatures?: number;
  /**
   * Whether a count becomes `1 + ln(count)`.
   * @default {false}
   */
  sublinearTf?: boolean;
  /** Words, in lower case, to drop before n-grams are made. Default: none. */
  stopwords?: Iterable<string>;
  /**
   * Turns a text into its final terms, so it excludes `ngramRange` and `stopwords`. Default: runs
   * of two or more letters, digits or underscores, in lower case.
   */
  analyzer?: (text: string) => Iterable<string>;
}

/** The options, checked and copied, with their defaults. */
export interface VectorizerSettings extends TfidfVectorizerOptions {
  ngramRange: [number, number];
  minDf: DocumentFrequency;
  maxDf: DocumentFrequency;
  sublinearTf: boolean;
  stopwords: string[];
}

const ACTION = "create the vectorizer";
const VECTORIZER_OPTIONS: OptionNames<TfidfVectorizerOptions> = {
  ngramRange: true,
  minDf: true,
  maxDf: true,
  maxFeatures: true,
  sublinearTf: true,
  stopwords: true,
  analyzer: true,
};

function validateFrequency(value: DocumentFrequency, name: string): DocumentFrequency {
  if (typeof value === "object") {
    validateOptions(ACTION, value, { fraction: true });
    return { fraction: validateNumber(ACTION, `${name}.fraction`, value.fraction, 0, 1) };
  }
  if (Number.isInteger(value) && value >= 0) return value;
  const expected = "an integer count of documents, or a proportion such as { fraction: 0.5 }";
  return throwInvalidArgument(ACTION, name, expected, value, RangeError);
}

export function resolveVectorizerSettings(options: TfidfVectorizerOptions): VectorizerSettings {
  validateOptions(ACTION, options, VECTORIZER_OPTIONS);
  const { ngramRange = [1, 1], maxFeatures = Infinity, sublinearTf = false, analyzer } = options;
  validateInteger(ACTION, "ngramRange[0]", ngramRange[0], 1);
  validateInteger(ACTION, "ngramRange[1]", ngramRange[1], ngramRange[0]);
  validateLimit(ACTION, "maxFeatures", maxFeatures, 1);
  validateChoice(ACTION, "sublinearTf", sublinearTf, [true, false], RangeError);
  const stopwords = toStringArray(options.stopwords ?? [], ACTION, "stopwords");
  if (analyzer !== undefined) validateType(ACTION, "analyzer", analyzer, "function");
  if (analyzer && (ngramRange[1] > 1 || stopwords.length > 0)) {
    throw new TypeError(
      `Cannot ${ACTION}: an analyzer gives the final terms, so ngramRange and stopwords would ` +
        `do nothing; make the n-grams and drop the words inside it`,
    );
  }
  return {
    ngramRange: [ngramRange[0], ngramRange[1]],
    minDf: validateFrequency(options.minDf ?? 1, "minDf"),
    maxDf: validateFrequency(options.maxDf ?? { fraction: 1 }, "maxDf"),
    ...maxFeatures < Infinity && { maxFeatures },
    sublinearTf,
    stopwords,
    analyzer,
  };
}
