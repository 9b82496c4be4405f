import { getCodeUnit } from "../../text/_characters.ts";
import type { Language } from "../../text/_language.ts";
import { JOINED, PART } from "./_compound_tokenizer.ts";
import type { TokenKind, TokenStream } from "./_tokenizer.ts";

/** Prefixes the term of a stop word, which distinguishes the verb "can" from the stem of "cans". */
export const STOPWORD_MARKER = "\0";

/**
 * Analyzes documents, queries and snippets. It is the only part that differs between format
 * versions.
 *
 * `Cafés` is the word `cafés`, whose folded form (its key) is `cafes`. Its term, which has the
 * postings, is `café`, and its folded term is `cafe`.
 */
export interface Analyzer {
  /** The format version of the indexes that have this analysis. */
  readonly formatVersion: number;
  /** Whether words and terms are linked to their folded forms, and a saved index has those links. */
  readonly hasFoldedForms: boolean;
  /** Whether unquoted stop words in a query contribute to the score. */
  readonly scoresStopwords: boolean;
  /** Whether a word that is not in the index may expand to stop words and to fuzzy prefixes. */
  readonly expandsUnknownWords: boolean;
  /** Whether a word's first ASCII letter is also that of its term and of its folded forms. */
  readonly preservesInitial?: boolean;
  /** Resets the analyzer's single token stream to the start of `text`. */
  tokenize(text: string): TokenStream;
  isStopword(word: string): boolean;
  getTerm(word: string): string;
  /** Returns the key that a word shares with its unaccented, split and joined forms. */
  foldWord(word: string): string;
  /** Like `foldWord`, for a term. */
  foldTerm(term: string): string;
  /** Returns the word with its digits and equivalent letters normalized. */
  normalizeWord(word: string): string;
  /** Returns true if a token can match as a prefix. `isLast` is true at the end of the input. */
  canBePrefix(word: string, kind: TokenKind, isLast: boolean): boolean;
  /** Removes the line breaks that tokenization treats as inside a word. */
  unwrapLines(text: string): string;
}

export interface AnalysisSettings {
  language: Language;
  stopwords: string[];
  tokenize?: (text: string) => Iterable<string>;
}

/** 0 for a word or term as it is written, or else `PART` or `JOINED`. */
export function getMarker(word: string): number {
  const unit = getCodeUnit(word, 0);
  return unit === PART || unit === JOINED ? unit : 0;
}

export function isStopwordTerm(term: string): boolean {
  return term[getMarker(term) && 1] === STOPWORD_MARKER;
}

export const stripMarker = (word: string): string => getMarker(word) ? word.slice(1) : word;
