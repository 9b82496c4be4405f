import { growArray } from "../../_arrays.ts";
import { Bm25Scorer } from "./_bm25.ts";
import type { InvertedIndex } from "../index/_inverted_index.ts";
import { findPhraseFields, type PlannedClause, planQuery, type QueryPlan } from "./_query_plan.ts";
import type { Query } from "../query/_query.ts";
import { ScoreAccumulator } from "./_score_accumulator.ts";
import { type ScoredDocument, TopDocsCollector } from "./_top_docs_collector.ts";

/** Widens an upper bound beyond the rounding error of the sums that it is compared with. */
const ROUNDING_MARGIN = 1 + 1e-9;
/**
 * For each top document, the list size in bytes that justifies computing a threshold, and full
 * scores.
 */
const THRESHOLD_COST = 80;
const FULL_SCORE_COST = 300;
/** The weight of a word that has the query word's stem, but other accents. */
const ACCENT_VARIANT_WEIGHT = 0.9;
/** Up to this many variants of one word are each searched by blocks. */
const MAX_SKIPPING_TERMS = 4;

type HitFilter = (document: number, score: number) => boolean;

/**
 * Term-at-a-time scoring with MaxScore pruning (Turtle and Flood): rare terms go first, and once
 * few candidates can reach the top k, those are looked up in the remaining postings. A single-word
 * query uses block-max skipping. Pruning never changes the hits.
 */
export class Searcher {
  readonly #invertedIndex: InvertedIndex;
  readonly #scorer: Bm25Scorer;
  readonly #scores = new ScoreAccumulator();
  readonly #collector = new TopDocsCollector();
  /** The score of each document's best variant, for a clause with several. */
  readonly #variantScores = new ScoreAccumulator();
  /** By document: the number of required clauses that match. */
  #requiredMatchCounts = new Int32Array(0);
  /** The remaining candidates, after pruning. */
  #candidates = new Int32Array(0);
  /** By index among the looked-up documents: a clause's score. */
  #contributions = new Float64Array(0);
  #plan: QueryPlan = { clauses: [], exclusions: [], phrases: [], boosts: [] };
  /** Whether the last query used `#requiredMatchCounts`. */
  #isCounting = false;
  #hasExcluded = false;
  #requiredCount = 0;
  #clausesWithAccentVariants: PlannedClause[] = [];

  constructor(invertedIndex: InvertedIndex) {
    this.#invertedIndex = invertedIndex;
    this.#scorer = new Bm25Scorer(invertedIndex);
  }

  /** Plans the query that the other methods execute. */
  prepare(query: Query): void {
    this.#scorer.refresh();
    this.#plan = planQuery(this.#invertedIndex, this.#scorer, query);
    const { clauses } = this.#plan;
    this.#requiredCount = clauses.reduce(
      (sum, { occur }) => sum + Number(occur === "required"),
      0,
    );
    this.#clausesWithAccentVariants = clauses.filter(({ accentVariants }) => accentVariants);
  }

  /** The best hits of a query that excludes nothing. */
  findTopDocuments(limit: number, accept?: HitFilter): ScoredDocument[] {
    const { clauses } = this.#plan;
    const requiredCount = this.#requiredCount;
    if (limit === 0 || clauses.length === 0) return [];
    if (!accept && limit < Infinity && this.#isSingleWord) {
      return this.#searchByBlockMax(clauses[0]!, limit);
    }
    this.#reset();
    // Partial scores give a threshold only if no later check can reject a document.
    let [documents, count] = this.#scoreClauses(requiredCount === 0 && !accept ? limit : Infinity);
    if (requiredCount > 0) {
      count = this.#filterCandidates(documents, count, requiredCount, 0);
      documents = this.#candidates;
    }
    const qualifies: HitFilter = (document, score) =>
      this.#matchesPhrases(document) && (!accept || accept(document, score));
    const hasFilter = accept || this.#plan.phrases.length > 0;
    return this.collectTopDocuments(
      documents.subarray(0, count),
      limit,
      hasFilter ? qualifies : undefined,
    );
  }

  /** The number of hits, if it is known without reading postings. */
  get knownTotal(): number | undefined {
    const { clauses, exclusions } = this.#plan;
    if (!this.#isSingleWord || exclusions.length > 0) return undefined;
    const { terms, fieldMask } = clauses[0]!;
    return terms.length === 1 && fieldMask === -1
      ? this.#invertedIndex.getDocumentFrequency(terms[0]!)
      : undefined;
  }

  /** Returns all matches, unordered, in a reused array. `filterDocuments` filters it in place. */
  findAllMatches(
    matchesAll: boolean,
    filterDocuments: (documents: Int32Array) => Int32Array,
  ): Int32Array {
    const { deleted, documentCount } = this.#invertedIndex;
    this.#reset();
    const candidates = this.#candidates;
    const matchCounts = this.#requiredMatchCounts;
    const requiredCount = this.#requiredCount;
    if (matchesAll) {
      for (let document = 0; document < documentCount; document++) {
        candidates[document] = document;
      }
    }
    const [documents, count] = matchesAll
      ? [candidates, documentCount]
      : this.#scoreClauses(Infinity);
    for (const planned of this.#plan.exclusions) {
      const found = this.#readClause(planned);
      const excluded = this.#scorer.documents;
      for (let i = 0; i < found; i++) matchCounts[excluded[i]!] = -1;
    }
    const isCounted = this.#isCounting;
    let keptCount = 0;
    for (let i = 0; i < count; i++) {
      const document = documents[i]!;
      if (!deleted[document] && (!isCounted || matchCounts[document] === requiredCount)) {
        candidates[keptCount++] = document;
      }
    }
    const filtered = filterDocuments(candidates.subarray(0, keptCount));
    return this.#plan.phrases.length === 0
      ? filtered
      : filtered.filter((item) => this.#matchesPhrases(item));
  }

  /** Returns the top scored documents. `qualifies` is called only for competitive ones. */
  collectTopDocuments(
    documents: Int32Array,
    limit: number,
    qualifies?: HitFilter,
  ): ScoredDocument[] {
    if (limit === 0) return [];
    const collector = this.#collector;
    const { values } = this.#scores;
    const { deleted } = this.#invertedIndex;
    const mayLoseScore = this.#clausesWithAccentVariants.length > 0;
    collector.reset(limit);
    for (let i = 0, threshold = -1, worstDocument = 0; i < documents.length; i++) {
      const document = documents[i]!;
      let score = values[document]!;
      if (
        score < threshold || (score === threshold && document > worstDocument) || deleted[document]
      ) continue;
      if (mayLoseScore) {
        score = this.getScore(document);
        if (!collector.isCompetitive(document, score)) continue;
      }
      if (qualifies && !qualifies(document, score)) continue;
      collector.add(document, score);
      ({ threshold, worstDocument } = collector);
    }
    return collector.drain();
  }

  /** The final score of a document that was scored. */
  getScore(document: number): number {
    const invertedIndex = this.#invertedIndex;
    let score = this.#scores.values[document]!;
    for (
      const { accentVariants, terms, weights, fieldMask } of this.#clausesWithAccentVariants
    ) {
      const hasWord = (word: number): boolean => invertedIndex.hasWord(document, word);
      this.#scorer.selectFields(this.#plan.boosts, fieldMask);
      const tfNorm = this.#scorer.scoreDocument(terms[0]!, document);
      if (
        tfNorm === 0 || hasWord(accentVariants!.queryWord) || !accentVariants!.others.some(hasWord)
      ) {
        continue;
      }
      score -= (1 - ACCENT_VARIANT_WEIGHT) * weights[0]! * tfNorm;
    }
    return score;
  }

  /** A bit for each field in which a hit has a word that selects it. */
  getMatchedFields(document: number): number {
    const invertedIndex = this.#invertedIndex;
    const scorer = this.#scorer;
    let matched = 0;
    for (const { terms, phraseScores, fieldMask, occur } of this.#plan.clauses) {
      if (occur === "ranking") break;
      if (invertedIndex.fieldCount === 1) return 1;
      matched |= phraseScores?.get(document)?.fieldMask ?? 0;
      for (const term of terms) matched |= fieldMask & scorer.getMatchedFields(term, document);
    }
    return matched;
  }

  get #isSingleWord(): boolean {
    const { clauses, phrases } = this.#plan;
    if (clauses.length !== 1 || phrases.length > 0) return false;
    return !clauses[0]!.phraseScores && !clauses[0]!.accentVariants &&
      clauses[0]!.terms.length <= MAX_SKIPPING_TERMS;
  }

  #searchByBlockMax(
    { terms, weights, fieldMask }: PlannedClause,
    limit: number,
  ): ScoredDocument[] {
    this.#scorer.selectFields(this.#plan.boosts, fieldMask);
    const lists = terms.map((term, i) => {
      this.#collector.reset(limit);
      this.#scorer.collectTopDocuments(term, weights[i]!, this.#collector);
      return this.#collector.drain();
    });
    if (lists.length === 1) return lists[0]!;
    const seen = new Set<number>();
    return lists.flat().sort((a, b) => b.score - a.score || a.document - b.document)
      .filter(({ document }) => !seen.has(document) && seen.add(document)).slice(0, limit);
  }

  #reset(): void {
    const { documentCount: documents } = this.#invertedIndex;
    const scores = this.#scores;
    const matchCounts = this.#requiredMatchCounts;
    // Only an exclusion marks documents that have no score.
    if (this.#hasExcluded || (this.#isCounting && scores.count > documents / 8)) {
      matchCounts.fill(0);
    } else if (this.#isCounting) {
      for (let i = 0; i < scores.count; i++) matchCounts[scores.documents[i]!] = 0;
    }
    this.#hasExcluded = this.#plan.exclusions.length > 0;
    scores.reset(documents);
    if (documents > this.#requiredMatchCounts.length) {
      this.#requiredMatchCounts = growArray(this.#requiredMatchCounts, documents);
      this.#candidates = growArray(this.#candidates, documents);
      this.#contributions = growArray(this.#contributions, documents);
    }
    this.#isCounting = this.#requiredCount > 0 || this.#plan.exclusions.length > 0;
  }

  #matchesPhrases(document: number): boolean {
    for (const { matcher, fieldMask } of this.#plan.phrases) {
      if (findPhraseFields(this.#invertedIndex, document, matcher, fieldMask) === 0) return false;
    }
    return true;
  }

  /**
   * Returns a lower bound on the `topCount`-th best score, or -1 if fewer documents exceed
   * `minScore`. Looking up the clauses from `rest` on for the current top documents tightens it.
   */
  #computeThreshold(
    documents: Int32Array,
    count: number,
    topCount: number,
    minScore: number,
    rest = Infinity,
  ): number {
    const collector = this.#collector;
    const { values } = this.#scores;
    const { deleted } = this.#invertedIndex;
    const { clauses } = this.#plan;
    collector.reset(topCount);
    for (let i = 0; (i = findFirstAbove(values, documents, i, count, minScore)) < count; i++) {
      const document = documents[i]!;
      if (deleted[document]) continue;
      collector.add(document, values[document]!);
      minScore = Math.max(minScore, collector.threshold);
    }
    if (rest >= clauses.length || collector.threshold < 0) return collector.threshold;
    const hits = collector.drain();
    const candidates = this.#candidates;
    hits.forEach(({ document }, i) => candidates[i] = document);
    for (; rest < clauses.length; rest++) {
      const contributions = this.#lookUpScores(clauses[rest]!, candidates, topCount);
      for (let i = 0; i < topCount; i++) hits[i]!.score += contributions[i]!;
    }
    return hits.reduce((threshold, { score }) => Math.min(threshold, score), Infinity);
  }

  /** Scores a superset of the top `topCount` documents, and returns those that are fully scored. */
  #scoreClauses(topCount: number): [documents: Int32Array, count: number] {
    const scores = this.#scores;
    const { clauses } = this.#plan;
    const keptCount = (this.#clausesWithAccentVariants.length > 0 ? ACCENT_VARIANT_WEIGHT : 1) /
      ROUNDING_MARGIN;
    // By clause: the maximum score of it and all later clauses.
    const remainingMaxScores = new Array<number>(clauses.length + 1).fill(0);
    for (let i = clauses.length - 1; i >= 0; i--) {
      remainingMaxScores[i] = remainingMaxScores[i + 1]! +
        clauses[i]!.maxScore * ROUNDING_MARGIN;
    }
    let clauseIndex = 0;
    let matchCount = 0;
    let threshold = 0;
    let isFinished = false;
    // At first, a document that has no score yet may still become a hit.
    for (
      ;
      clauseIndex < clauses.length && matchCount === 0 && clauses[clauseIndex]!.occur !== "ranking";
      clauseIndex++
    ) {
      const planned = clauses[clauseIndex]!;
      const { cost } = planned;
      const isWorthPruning = cost > THRESHOLD_COST * topCount * planned.terms.length &&
        cost * 2 > scores.count;
      if (
        isWorthPruning && !isFinished &&
        remainingMaxScores[0]! > 2 * remainingMaxScores[clauseIndex]!
      ) {
        const scoresFully = cost > FULL_SCORE_COST * topCount;
        const rest = scoresFully ? clauseIndex : Infinity;
        threshold = this.#computeThreshold(scores.documents, scores.count, topCount, 0, rest) *
          keptCount;
        isFinished = scoresFully && threshold > 0;
      }
      if (threshold > remainingMaxScores[clauseIndex]!) break;
      this.#accumulateClause(planned, false);
      matchCount += Number(planned.occur === "required");
    }
    let { documents, count } = scores;
    for (
      let countAtThreshold = threshold > 0 ? count : Infinity;
      clauseIndex < clauses.length;
      clauseIndex++
    ) {
      const planned = clauses[clauseIndex]!;
      // Reading a short list is cheaper than filtering the candidates.
      if (planned.cost * 4 > count) {
        if (count > 3 * topCount && count * 4 < countAtThreshold) {
          threshold = Math.max(
            threshold,
            this.#computeThreshold(documents, count, topCount, threshold) * keptCount,
          );
          countAtThreshold = count;
        }
        if (
          matchCount > 0 ||
          this.#isWorthFiltering(documents, count, threshold - remainingMaxScores[clauseIndex]!)
        ) {
          count = this.#filterCandidates(
            documents,
            count,
            matchCount,
            threshold - remainingMaxScores[clauseIndex]!,
          );
          documents = this.#candidates;
        }
      }
      this.#addClauseScores(planned, documents, count);
      matchCount += Number(planned.occur === "required");
    }
    return [documents, count];
  }

  /** Returns true if at least half of a sample of the documents score below `minScore`. */
  #isWorthFiltering(documents: Int32Array, count: number, minScore: number): boolean {
    if (minScore <= 0) return false;
    const { values } = this.#scores;
    const stride = (count >> 4) + 1;
    let balance = 0;
    for (let i = 0; i < count; i += stride) balance += values[documents[i]!]! < minScore ? 1 : -1;
    return balance >= 0;
  }

  /**
   * Stores in `#candidates` the documents that match `matchCount` required clauses or, if that is
   * 0, score at least `minScore`. Returns their number.
   */
  #filterCandidates(
    documents: Int32Array,
    count: number,
    matchCount: number,
    minScore: number,
  ): number {
    const { values } = this.#scores;
    const candidates = this.#candidates;
    const matchCounts = this.#requiredMatchCounts;
    let keptCount = 0;
    for (let i = 0; i < count; i++) {
      const document = candidates[keptCount] = documents[i]!;
      keptCount += matchCount > 0
        ? +(matchCounts[document] === matchCount)
        : +(values[document]! >= minScore);
    }
    return keptCount;
  }

  /**
   * Adds a clause's scores to the first `count` documents, by lookup or by a scan, whichever is
   * cheaper.
   */
  #addClauseScores(planned: PlannedClause, documents: Int32Array, count: number): void {
    let cost = 0;
    for (const term of planned.terms) cost += this.#scorer.getLookupCost(term);
    if (cost * count > planned.cost) return this.#accumulateClause(planned, true);
    const { values } = this.#scores;
    const contributions = this.#lookUpScores(planned, documents, count);
    for (let i = 0; i < count; i++) values[documents[i]!]! += contributions[i]!;
    if (planned.occur !== "required") return;
    for (let i = 0; i < count; i++) {
      this.#requiredMatchCounts[documents[i]!]! += +(contributions[i]! > 0);
    }
  }

  /** Returns a clause's score for each of the first `count` documents, in a reused array. */
  #lookUpScores(
    { terms, weights, phraseScores, fieldMask }: PlannedClause,
    documents: Int32Array,
    count: number,
  ): Float64Array {
    const contributions = this.#contributions;
    for (let i = 0; i < count; i++) contributions[i] = phraseScores?.get(documents[i]!)?.score ?? 0;
    this.#scorer.selectFields(this.#plan.boosts, fieldMask);
    for (let t = 0; t < terms.length; t++) {
      this.#scorer.maximizeScores(terms[t]!, weights[t]!, documents, count, contributions);
    }
    return contributions;
  }

  /** Adds a clause's scores to all documents or, if `onlyScored`, to those that have a score. */
  #accumulateClause(planned: PlannedClause, onlyScored: boolean): void {
    const isOneTerm = planned.terms.length === 1 && !planned.phraseScores;
    if (isOneTerm && !onlyScored && planned.occur !== "required") {
      this.#scorer.selectFields(this.#plan.boosts, planned.fieldMask);
      return this.#scorer.accumulateTerm(planned.terms[0]!, planned.weights[0]!, this.#scores);
    }
    const count = this.#readClause(planned, onlyScored);
    const { documents, values } = this.#scorer;
    this.#scores.add(documents, values, count, isOneTerm ? planned.weights[0]! : 1);
    if (planned.occur !== "required") return;
    const matchCounts = this.#requiredMatchCounts;
    for (let i = 0; i < count; i++) matchCounts[documents[i]!]!++;
  }

  /**
   * Like `Bm25Scorer.scoreTerm`. With several variants, it yields each document's best weighted
   * score.
   */
  #readClause(
    { terms, weights, phraseScores, fieldMask }: PlannedClause,
    onlyScored = false,
  ): number {
    const scorer = this.#scorer;
    const collector = this.#variantScores;
    const scores = this.#scores.values;
    const read = (term: number): number =>
      onlyScored ? scorer.scoreTermAmong(term, scores) : scorer.scoreTerm(term);
    scorer.selectFields(this.#plan.boosts, fieldMask);
    if (terms.length === 1 && !phraseScores) return read(terms[0]!);
    collector.reset(this.#invertedIndex.documentCount);
    terms.forEach((term, i) => {
      const count = read(term);
      collector.maximize(scorer.documents, scorer.values, count, weights[i]!);
    });
    const { documents, values } = scorer;
    let count = 0;
    phraseScores?.forEach(({ score }, document) => {
      if (onlyScored && scores[document] === 0) return;
      documents[count] = document;
      values[count++] = score;
    });
    collector.maximize(documents, values, count, 1);
    for (let i = 0; i < collector.count; i++) {
      values[i] = collector.values[documents[i] = collector.documents[i]!]!;
    }
    return collector.count;
  }
}

/** Returns the first index from `from` whose document scores above `threshold`, or else `to`. */
function findFirstAbove(
  scores: Float64Array,
  documents: Int32Array,
  from: number,
  to: number,
  threshold: number,
): number {
  while (from < to && scores[documents[from]!]! <= threshold) from++;
  return from;
}
