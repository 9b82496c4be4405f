import { type Bm25Scorer, computeTermWeight } from "./_bm25.ts";
import type { InvertedIndex } from "../index/_inverted_index.ts";
import { PhraseMatcher } from "../query/_phrase_matcher.ts";
import type { Clause, Occur, Query } from "../query/_query.ts";
import { expandClause, type TermExpansion } from "../query/_term_expansion.ts";

/** A clause resolved against an index. A document scores by its best term or phrase. */
export interface PlannedClause {
  terms: number[];
  weights: number[];
  /** By document: what it scores by an alternative of several words, and in which fields. */
  phraseScores: Map<number, { score: number; fieldMask: number }> | undefined;
  /** The query word, and the words of the first term that differ in their accents. */
  accentVariants: TermExpansion["accentVariants"];
  occur: Occur;
  fieldMask: number;
  /** The highest weight, which is an upper bound on the clause's score. */
  maxScore: number;
  /** The bytes of postings that it takes to read. */
  cost: number;
}

export interface QueryPlan {
  /**
   * Matching clauses before score-only ones, each by descending `maxScore`. Empty if nothing can
   * match.
   */
  clauses: PlannedClause[];
  exclusions: PlannedClause[];
  phrases: { matcher: PhraseMatcher; fieldMask: number }[];
  boosts: readonly number[];
}

/** A bit for each of a document's `fields` that holds a phrase. */
export function findPhraseFields(
  invertedIndex: InvertedIndex,
  document: number,
  matcher: PhraseMatcher,
  fieldMask: number,
): number {
  let found = 0;
  for (let field = 0; field < invertedIndex.fieldCount; field++) {
    const isMatch = fieldMask >> field & 1 &&
      matcher.matchesSlot(invertedIndex, document * invertedIndex.fieldCount + field);
    if (isMatch) found |= 1 << field;
  }
  return found;
}

function createPlannedClause(
  invertedIndex: InvertedIndex,
  clause: Clause,
  variantWeights: Map<number, number>,
  minDocumentFrequency: number,
): PlannedClause {
  const { occur, fieldMask, boost } = clause;
  const planned: PlannedClause = {
    terms: [],
    weights: [],
    phraseScores: undefined,
    accentVariants: undefined,
    occur,
    fieldMask,
    maxScore: 0,
    cost: 0,
  };
  variantWeights.forEach((variantWeight, term) => {
    // A rare variant must not outweigh the word that was typed.
    const weight = boost * variantWeight *
      computeTermWeight(
        Math.max(invertedIndex.getDocumentFrequency(term), minDocumentFrequency),
        invertedIndex.size,
      );
    planned.terms.push(term);
    planned.weights.push(weight);
    planned.maxScore = Math.max(planned.maxScore, weight);
    planned.cost += invertedIndex.postings.getListSize(term);
  });
  return planned;
}

/** Fast path for a clause that matches exactly one term and needs no expansion. */
function planSingleTerm(invertedIndex: InvertedIndex, clause: Clause): PlannedClause | undefined {
  const { word, occur, fieldMask, boost, forms, prefix, maxEdits, alternatives } = clause;
  if (forms === "none" || prefix || maxEdits > 0 || alternatives.length > 0) return undefined;
  const term = invertedIndex.lexicon.findSingletonTerm(word);
  const documentFrequency = term < 0 ? 0 : invertedIndex.getDocumentFrequency(term);
  if (documentFrequency === 0) return undefined;
  const maxScore = boost * computeTermWeight(documentFrequency, invertedIndex.size);
  const cost = invertedIndex.postings.getListSize(term);
  const terms = [term];
  const weights = [maxScore];
  return {
    terms,
    weights,
    phraseScores: undefined,
    accentVariants: undefined,
    occur,
    fieldMask,
    maxScore,
    cost,
  };
}

const precedes = (a: PlannedClause, b: PlannedClause): boolean =>
  (a.occur === "ranking") === (b.occur === "ranking")
    ? a.maxScore > b.maxScore
    : b.occur === "ranking";

/** A call of the built-in sort costs more than ordering the words of a sentence by insertion. */
function sortClauses(clauses: PlannedClause[]): void {
  if (clauses.length > 64) {
    return void clauses.sort((a, b) => +precedes(b, a) - +precedes(a, b));
  }
  for (let i = 1; i < clauses.length; i++) {
    const planned = clauses[i]!;
    let offset = i;
    for (; offset > 0 && precedes(planned, clauses[offset - 1]!); offset--) {
      clauses[offset] = clauses[offset - 1]!;
    }
    clauses[offset] = planned;
  }
}

/**
 * Matches each multi-word alternative in the documents of its rarest word, and scores it as that
 * word.
 */
function scorePhraseAlternatives(
  invertedIndex: InvertedIndex,
  scorer: Bm25Scorer,
  planned: PlannedClause,
  expansion: TermExpansion,
  boost: number,
): void {
  const sumDocumentFrequencies = (terms: number[]): number =>
    terms.reduce((sum, term) => sum + invertedIndex.getDocumentFrequency(term), 0);
  for (const phrase of expansion.phrases) {
    const matcher = new PhraseMatcher(invertedIndex, phrase);
    const candidates = new Map<number, number>();
    for (const forms of matcher.termSequences) {
      for (const term of forms.reduce((a, b) =>
        sumDocumentFrequencies(b) < sumDocumentFrequencies(a) ? b : a
      )) {
        const count = scorer.scoreTerm(term);
        const { documents, values } = scorer;
        for (let i = 0; i < count; i++) {
          candidates.set(documents[i]!, Math.max(values[i]!, candidates.get(documents[i]!) ?? 0));
        }
      }
    }
    if (expansion.exactTerm >= 0) {
      const count = scorer.scoreTerm(expansion.exactTerm);
      for (let i = 0; i < count; i++) candidates.delete(scorer.documents[i]!);
    }
    const found = [...candidates].filter(([document]) => !invertedIndex.deleted[document])
      .map(([document, tfNorm]) => ({
        document,
        tfNorm,
        fieldMask: findPhraseFields(invertedIndex, document, matcher, planned.fieldMask),
      }))
      .filter(({ fieldMask }) => fieldMask !== 0);
    const documentFrequency = Math.min(
      invertedIndex.size,
      found.length + expansion.documentFrequency,
    );
    const weight = boost * phrase.weight * computeTermWeight(documentFrequency, invertedIndex.size);
    for (const { document, tfNorm, fieldMask } of found) {
      planned.phraseScores ??= new Map();
      const before = planned.phraseScores.get(document);
      const score = Math.max(weight * tfNorm, before?.score ?? 0);
      planned.phraseScores.set(document, {
        score,
        fieldMask: fieldMask | (before?.fieldMask ?? 0),
      });
      planned.maxScore = Math.max(planned.maxScore, weight);
    }
  }
}

/** Resolves a query's clauses to terms and weights. */
export function planQuery(
  invertedIndex: InvertedIndex,
  scorer: Bm25Scorer,
  query: Query,
): QueryPlan {
  const { boosts } = query;
  function planClause(clause: Clause, clauses: PlannedClause[]): boolean {
    const singleTerm = planSingleTerm(invertedIndex, clause);
    if (singleTerm) {
      clauses.push(singleTerm);
      return true;
    }
    const expansion = expandClause(invertedIndex, clause);
    const { weights: variantWeights, stopwordWeights: stopwordTerms, documentFrequency } =
      expansion;
    // A stop word selects no documents beside other words, even where it was mistyped.
    if (stopwordTerms && (clause.occur === "required" || query.clauses.length === 1)) {
      stopwordTerms.forEach((variantWeight, term) => variantWeights.set(term, variantWeight));
    } else if (stopwordTerms) {
      clauses.push(
        createPlannedClause(invertedIndex, { ...clause, occur: "ranking" }, stopwordTerms, 0),
      );
    }
    const planned = createPlannedClause(invertedIndex, clause, variantWeights, documentFrequency);
    if (expansion.phrases.length > 0) {
      scorer.selectFields(boosts, clause.fieldMask);
      scorePhraseAlternatives(invertedIndex, scorer, planned, expansion, clause.boost);
    }
    planned.accentVariants = expansion.accentVariants;
    if (planned.maxScore > 0) clauses.push(planned);
    return planned.maxScore > 0 || planned.occur !== "required";
  }
  const clauses: PlannedClause[] = [];
  const exclusions: PlannedClause[] = [];
  const isPossible = query.clauses.every((clause) => planClause(clause, clauses));
  sortClauses(clauses);
  if (!isPossible || clauses[0]?.occur === "ranking") clauses.length = 0;
  for (const clause of query.exclusions) planClause(clause, exclusions);
  const phrases = (clauses.length === 0 ? [] : query.phrases)
    .filter(({ written }) => written.length > 1)
    .map((phrase) => ({
      matcher: new PhraseMatcher(invertedIndex, phrase),
      fieldMask: phrase.fieldMask,
    }));
  return {
    clauses,
    exclusions: exclusions.filter(({ occur }) => occur !== "ranking"),
    phrases,
    boosts,
  };
}
