// Term expansion: the terms that a query word matches, and the weight of each.
import { stripMarker } from "../analysis/_analyzer.ts";
import { hasAccents, removeJoiners } from "../analysis/_normalization.ts";
import type { Lexicon } from "../index/_lexicon.ts";
import type { Clause } from "./_query.ts";
import { type Alternative, FORM_WEIGHT, OTHER_ACCENTS_WEIGHT } from "./_query_tokens.ts";

const PREFIX_WEIGHT = 0.5;
const EDIT_WEIGHT = 0.4;
/** A shorter word, with an error, would begin a large part of the lexicon. */
export const MIN_FUZZY_PREFIX = 4;

/** A lexicon, and how many documents hold each of its terms. */
export interface Vocabulary {
  readonly lexicon: Lexicon;
  getDocumentFrequency(term: number): number;
}

export interface TermExpansion {
  /** The word's own term, or -1. */
  exactTerm: number;
  /** By term, the word's own first. */
  weights: Map<number, number>;
  /** The word's document frequency, which is a lower bound for that of its variants. */
  documentFrequency: number;
  /** The stop words that are fuzzy or prefix matches of the word. */
  stopwordWeights?: Map<number, number>;
  /** The alternatives of several words. */
  phrases: Alternative[];
  accentVariants: WordForms["accentVariants"];
}

function raiseWeight(weights: Map<number, number>, term: number, weight: number): void {
  if (weight > (weights.get(term) ?? 0)) weights.set(term, weight);
}

const getMaxWeight = (weights: Map<number, number>): number =>
  weights.values().reduce((a, b) => Math.max(a, b), 0);

export interface WordForms {
  /** The word's own term, or -1. */
  exactTerm: number;
  /** The terms in use: its own if any, then those of its accented, split and joined forms. */
  terms: number[];
  /** The word, and those that share its term and differ from it in their accents: côte, côté. */
  accentVariants: { queryWord: number; others: number[] } | undefined;
}

const NO_FORMS: WordForms = { exactTerm: -1, terms: [], accentVariants: undefined };

export function findWordForms(vocabulary: Vocabulary, text: string): WordForms {
  const { lexicon } = vocabulary;
  const { analyzer, words, termClasses: termFamilies, wordClasses: wordFamilies } = lexicon;
  const { word, key, term: ownTerm, foldedTerm } = lexicon.findIds(text);
  const exactTerm = ownTerm >= 0 && vocabulary.getDocumentFrequency(ownTerm) > 0 ? ownTerm : -1;
  const forms: WordForms = {
    exactTerm,
    terms: exactTerm < 0 ? [] : [exactTerm],
    accentVariants: undefined,
  };
  const isSingleton = key === word && foldedTerm === ownTerm && exactTerm >= 0 &&
    wordFamilies.getNext(key) < 0 &&
    termFamilies.getNext(foldedTerm) < 0;
  if (isSingleton) return forms;
  const { terms } = forms;
  const stopwords: number[] = [];
  const add = (term: number, list = terms): void => {
    if (vocabulary.getDocumentFrequency(term) > 0 && !terms.includes(term)) list.push(term);
  };
  const normalizeForm = (text: string): string => removeJoiners(analyzer.normalizeWord(text));
  for (let term = foldedTerm; term >= 0; term = termFamilies.getNext(term)) add(term);
  // A word may have another stem without its accents, so its key is looked up too.
  lexicon.forEachWordWithKey(key, (other) => {
    const term = lexicon.getTermId(other);
    add(term, lexicon.isStopword(other) ? stopwords : terms);
    if (other === word || term !== exactTerm || word < 0 || lexicon.occurrenceCounts[word] === 0) {
      return;
    }
    if (normalizeForm(words.getString(other)) === normalizeForm(text)) return;
    forms.accentVariants ??= { queryWord: word, others: [] };
    forms.accentVariants.others.push(other);
  });
  // "ete" finds the stop word "été", but "well" is no way to type "we'll", nor "thé" to type "the".
  if (terms.length === 0 && key === word) stopwords.forEach((term) => add(term));
  return forms;
}

/** In Vietnamese nearly every syllable, with other accents, is another word. */
function getFormWeight(lexicon: Lexicon, clause: Clause, term: number, exactTerm: number): number {
  const weight = exactTerm < 0 ? 1 : FORM_WEIGHT;
  if (!clause.queryHasAccents) return weight;
  const form = stripMarker(lexicon.terms.getString(term));
  const ownTerm = stripMarker(lexicon.getTerm(clause.word));
  const isOtherWord = form !== ownTerm &&
    (hasAccents(form) || (exactTerm >= 0 && hasAccents(ownTerm)));
  return isOtherWord ? OTHER_ACCENTS_WEIGHT : weight;
}

export function expandClause(vocabulary: Vocabulary, clause: Clause): TermExpansion {
  const { word, forms, alternatives } = clause;
  const { exactTerm, terms, accentVariants } = forms === "none"
    ? NO_FORMS
    : findWordForms(vocabulary, word);
  const weights = new Map<number, number>();
  const expansion: TermExpansion = {
    exactTerm,
    weights,
    documentFrequency: 0,
    stopwordWeights: undefined,
    phrases: [],
    accentVariants: forms === "all" ? accentVariants : undefined,
  };
  for (const term of terms) {
    if (term !== exactTerm && forms === "typed") continue;
    weights.set(
      term,
      term === exactTerm ? 1 : getFormWeight(vocabulary.lexicon, clause, term, exactTerm),
    );
    if (term !== exactTerm && exactTerm >= 0) continue;
    expansion.documentFrequency = Math.max(
      expansion.documentFrequency,
      vocabulary.getDocumentFrequency(term),
    );
  }
  if (clause.prefix || clause.maxEdits > 0) {
    addPrefixAndFuzzyTerms(vocabulary.lexicon, clause, expansion);
  }
  for (const alternative of alternatives) {
    const { written, weight } = alternative;
    if (written.length > 1) expansion.phrases.push(alternative);
    else {
      for (const term of findWordForms(vocabulary, written[0]!).terms) {
        raiseWeight(weights, term, weight);
      }
    }
  }
  return expansion;
}

/** Adds the prefix and fuzzy matches of a clause. */
function addPrefixAndFuzzyTerms(
  lexicon: Lexicon,
  { word, prefix, maxEdits, forms }: Clause,
  expansion: TermExpansion,
): void {
  const { dictionary: sorted, analyzer } = lexicon;
  const { weights } = expansion;
  const key = analyzer.foldWord(word);
  const stopwords = new Map<number, number>();
  const isUnknown = weights.size === 0 && forms !== "none" && analyzer.expandsUnknownWords;
  let weight = PREFIX_WEIGHT;
  const addWord = (other: number): void => {
    if (!lexicon.isStopword(other)) raiseWeight(weights, lexicon.getTermId(other), weight);
    else if (isUnknown) raiseWeight(stopwords, lexicon.getTermId(other), weight);
  };
  if (prefix) sorted.findByPrefix(key).forEach((head) => lexicon.forEachWordWithKey(head, addWord));
  // Fuzzy prefix matching applies only to a word that is not a prefix of any other.
  const allowsFuzzyPrefix = prefix && isUnknown && key.length >= MIN_FUZZY_PREFIX;
  for (
    let edits = 1;
    allowsFuzzyPrefix && edits <= maxEdits && weights.size + stopwords.size === 0;
    edits++
  ) {
    weight = PREFIX_WEIGHT * EDIT_WEIGHT ** edits;
    sorted.forEachFuzzyMatch(key, edits, true, (head) => lexicon.forEachWordWithKey(head, addWord));
  }
  if (maxEdits > 0) {
    sorted.forEachFuzzyMatch(key, maxEdits, false, (head, edits) => {
      weight = EDIT_WEIGHT ** edits;
      lexicon.forEachWordWithKey(head, addWord);
    });
  }
  if (stopwords.size > 0 && getMaxWeight(stopwords) >= getMaxWeight(weights)) {
    expansion.stopwordWeights = stopwords;
  }
}
