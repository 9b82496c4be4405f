// A parsed query in the server's language. Users' text reaches it only as escaped tokens.
import type { Analyzer } from "../analysis/_analyzer.ts";
import { K1 } from "../scoring/_bm25.ts";
import type { Clause, Occur, Query } from "../query/_query.ts";
import type { Condition } from "../schema/_stored_value.ts";
import { expandClause } from "../query/_term_expansion.ts";
import type { MemoryVocabulary } from "../query/_memory_vocabulary.ts";
import { FORM_WEIGHT, OTHER_ACCENTS_WEIGHT, type Phrase } from "../query/_query_tokens.ts";
import type { Json } from "./_client.ts";
import {
  BOOLEAN,
  encodeKeyword,
  escapeWord,
  FOLDED_TERM,
  KEY,
  NUMBER,
  STRING,
  SYNONYM_SEPARATOR,
  TERM,
} from "./_encoding.ts";
import type { IndexMapping } from "./_mapping.ts";
import type { FoldedTermMap } from "./_term_lookup.ts";

/** The `dis_max` tie breaker: the weight of a word in the fields other than its best. */
const OTHER_FIELDS_WEIGHT = 0.3;
/** The score of a longer word that is too rare to have been fetched. */
const RARE_PREFIX_SCORE = 0.01;

/** Tokens that count as one word, and how much. */
type Tier = [tokens: string[], boost: number];

const createDisjunction = (should: Json[]): Json =>
  should.length === 0 ? { match_none: {} } : { bool: { should } };

/**
 * Returns a tier for each weight, with all tokens of at least that weight. A document scores in
 * every tier that it matches, so the exact form ranks first, however rare the others are.
 */
function createTiers(weights: Map<string, number>, exact?: string, exactUntil = 0): Tier[] {
  const levels = [...new Set([...exact ? [1] : [], ...weights.values()])].sort((a, b) => b - a);
  return levels.map((level, i) => {
    const tokens = [...weights].filter(([, weight]) => weight >= level).map(([token]) => token);
    if (exact && level > exactUntil) tokens.push(exact);
    return [tokens, level - (levels[i + 1] ?? 0)];
  });
}

/** Returns the field index that a name in `matched_queries` encodes. */
export const parseFieldIndex = (name: string): number => parseInt(name);

export class QueryBuilder {
  readonly #mapping: IndexMapping;
  readonly #analyzer: Analyzer;
  readonly #query: Query;
  readonly #words: MemoryVocabulary | undefined;
  readonly #foldedTerms: FoldedTermMap;
  readonly #queriesByOccur: Record<Occur, Json[]> = { required: [], selecting: [], ranking: [] };
  #nameCount = 0;

  constructor(
    mapping: IndexMapping,
    analyzer: Analyzer,
    query: Query,
    foldedTerms: FoldedTermMap,
    words: MemoryVocabulary | undefined,
  ) {
    this.#mapping = mapping;
    this.#analyzer = analyzer;
    this.#query = query;
    this.#foldedTerms = foldedTerms;
    this.#words = words;
  }

  build(conditions: Condition[]): Json {
    const { clauses, phrases, exclusions, matchesAll: listsAll } = this.#query;
    for (const clause of clauses) {
      this.#queriesByOccur[clause.occur].push(
        this.#buildClause(clause, clause.occur !== "ranking"),
      );
    }
    const { required, selecting, ranking } = this.#queriesByOccur;
    const filter = [
      { match_all: {} },
      ...phrases.filter(({ written }) => written.length > 1).map((phrase) =>
        createDisjunction(
          this.#getFieldIndexes(phrase.fieldMask).flatMap((field) =>
            this.#buildPhrase(phrase, field, 1)
          ),
        )
      ),
      ...conditions.map((condition) => this.#buildCondition(condition)),
    ];
    return {
      bool: {
        must: required.length > 0 || listsAll ? required : [createDisjunction(selecting)],
        should: required.length > 0 ? [...selecting, ...ranking] : [...ranking],
        must_not: exclusions.map((clause) => this.#buildClause(clause, false)),
        filter,
        // Lucene leaves this factor out of BM25.
        boost: K1 + 1,
      },
    };
  }

  #buildClause(clause: Clause, isNamed: boolean): Json {
    const analyzer = this.#analyzer;
    const { word, forms, prefix, alternatives } = clause;
    const weights = new Map<string, number>();
    const stopwordTerms = new Map<string, number>();
    const raiseWeight = (token: string, weight: number, into = weights): unknown =>
      into.set(token, Math.max(weight, into.get(token) ?? 0));
    if (this.#words && (prefix || clause.maxEdits > 0)) {
      const { terms } = this.#words.lexicon;
      const found = expandClause(this.#words, { ...clause, alternatives: [] });
      const encodeTerm = (term: number): string =>
        FOLDED_TERM + escapeWord(analyzer.foldTerm(terms.getString(term)));
      // As in memory: a fuzzy match of a stop word selects only if the clause is required or alone.
      const selects = clause.occur === "required" || this.#query.clauses.length === 1;
      found.weights.forEach((weight, term) => raiseWeight(encodeTerm(term), weight));
      found.stopwordWeights?.forEach((weight, term) =>
        raiseWeight(encodeTerm(term), weight, selects ? weights : stopwordTerms)
      );
    }
    const phrases = alternatives.filter(({ written }) => written.length > 1);
    for (const { written, weight } of alternatives) {
      if (written.length > 1) continue;
      for (const token of this.#foldedTerms.get(written[0]!)!) raiseWeight(token, weight);
    }
    const formWeight = clause.queryHasAccents ? OTHER_ACCENTS_WEIGHT : FORM_WEIGHT;
    const foldedTerms = forms === "all" ? this.#foldedTerms.get(word)! : [];
    for (const token of foldedTerms) weights.set(token, formWeight);
    const exact = forms === "none" ? undefined : TERM + escapeWord(analyzer.getTerm(word));
    const tiers = createTiers(weights, exact, forms === "all" ? formWeight : 0);
    if (stopwordTerms.size > 0) {
      const buildFieldQueries = (field: number): Json[] =>
        this.#buildTiers(createTiers(stopwordTerms), field);
      this.#queriesByOccur.ranking.push(this.#buildDisMax(clause, false, buildFieldQueries));
    }
    return this.#buildDisMax(clause, isNamed, (field) => {
      const { tokens } = this.#mapping.fields[field]!;
      const filter = prefix && { prefix: { [tokens]: KEY + escapeWord(analyzer.foldWord(word)) } };
      return [
        ...this.#buildTiers(tiers, field),
        // The server weighs a phrase as the sum of its words.
        ...phrases.flatMap((run) => this.#buildPhrase(run, field, run.weight / run.split.length)),
        ...filter ? [{ constant_score: { filter, boost: RARE_PREFIX_SCORE } }] : [],
      ];
    });
  }

  #buildDisMax(
    { fieldMask: fields, boost: times }: Clause,
    isNamed: boolean,
    buildQueries: (field: number) => Json[],
  ): Json {
    const queries = this.#getFieldIndexes(fields).map((field) => ({
      bool: {
        should: buildQueries(field),
        boost: this.#query.boosts[field],
        _name: isNamed ? `${field} ${this.#nameCount++}` : undefined,
      },
    }));
    return { dis_max: { queries, tie_breaker: OTHER_FIELDS_WEIGHT, boost: times } };
  }

  #buildTiers(tiers: Tier[], field: number): Json[] {
    const name = this.#mapping.fields[field]!.tokens;
    return tiers.map(([tokens, boost]) => ({
      match: { [name]: { query: tokens.join(SYNONYM_SEPARATOR), boost } },
    }));
  }

  #buildPhrase({ written, split }: Phrase, field: number, boost: number): Json[] {
    const name = this.#mapping.fields[field]!.sequence;
    const sequences = [written, split].map((words) =>
      words.map((word) => this.#foldedTerms.get(word)!.join(SYNONYM_SEPARATOR)).join(" ")
    );
    return [...new Set(sequences)].map((query) => ({ match_phrase: { [name]: { query, boost } } }));
  }

  #getFieldIndexes(fieldMask: number): number[] {
    return [...this.#mapping.fields.keys()].filter((field) => fieldMask >> field & 1);
  }

  #buildCondition({ name, values, bounds, negated }: Condition): Json {
    const field = this.#mapping.columns.get(name)!;
    if (bounds) {
      const isText = typeof Object.values(bounds)[0] === "string";
      // Each value must meet all bounds, so they make one range, within the values of their type.
      const [start, end] = isText ? [STRING, BOOLEAN] : [NUMBER, STRING];
      const { gt, gte, lt, lte } = bounds;
      const lower = gt !== undefined && (gte === undefined || gt >= gte)
        ? { gt: encodeKeyword(gt) }
        : { gte: gte === undefined ? start : encodeKeyword(gte) };
      const upper = lte !== undefined && (lt === undefined || lte < lt)
        ? { lte: encodeKeyword(lte) }
        : { lt: lt === undefined ? end : encodeKeyword(lt) };
      return { range: { [field]: { ...lower, ...upper } } };
    }
    const query = createDisjunction([
      { terms: { [field]: values.filter((value) => value !== null).map(encodeKeyword) } },
      ...values.includes(null) ? [{ bool: { must_not: { exists: { field } } } }] : [],
    ]);
    return negated ? { bool: { must_not: query } } : query;
  }
}
