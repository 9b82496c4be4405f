// Fetches the indexed words that are candidates for prefix and fuzzy matches.
import type { Analyzer } from "../analysis/_analyzer.ts";
import type { Clause } from "../query/_query.ts";
import { compareValues } from "../schema/_stored_value.ts";
import { MIN_FUZZY_PREFIX } from "../query/_term_expansion.ts";
import { MemoryVocabulary } from "../query/_memory_vocabulary.ts";
import type { Json } from "./_client.ts";
import { decodeEntry, DERIVED, escapeWord, KEY, unescapeWord, WRITTEN } from "./_encoding.ts";
import { fetchFacetCounts } from "./_facets.ts";
import type { IndexMapping } from "./_mapping.ts";
import type { Aggregation, SearchClient } from "./_search_client.ts";
import { fetchAccentedForms, type FoldedTermMap } from "./_term_lookup.ts";

/** The maximum number of prefix matches of a query word, and of fuzzy matches in a field. */
const MAX_CANDIDATES = 100;
/** Only so many letters go into a pattern, which the server limits to 1,000 characters. */
const MAX_PATTERN_LETTERS = 10;

/** A pattern for what is one edit away from these letters. */
function createOneEditPattern(letters: string[]): string {
  const edits = letters.flatMap((letter, offset) => {
    const before = letters.slice(0, offset).join("");
    const [next = "", ...after] = letters.slice(offset + 1);
    return [`.?${next}`, `.${letter}${next}`, next + letter].map((item) =>
      before + item + after.join("")
    );
  });
  return `(${edits.join("|")})`;
}

export class RemoteVocabulary {
  readonly #searchClient: SearchClient;
  readonly #mapping: IndexMapping;
  readonly #analyzer: Analyzer;
  readonly #stopwords: string[];

  constructor(
    searchClient: SearchClient,
    mapping: IndexMapping,
    analyzer: Analyzer,
    stopwords: string[],
  ) {
    this.#searchClient = searchClient;
    this.#mapping = mapping;
    this.#analyzer = analyzer;
    this.#stopwords = stopwords;
  }

  /** The written words that begin with a key, by the number of documents that have them. */
  async fetchCompletions(key: string, limit: number): Promise<string[]> {
    const start = WRITTEN + escapeWord(key);
    const counts = await fetchFacetCounts(
      this.#searchClient,
      { prefix: { words: start } },
      { field: "words", limit, prefix: start },
    );
    return counts.map(({ key, count }) => ({ word: decodeEntry(key), count }))
      .sort((a, b) => b.count - a.count || compareValues(a.word, b.word))
      .slice(0, limit).map(({ word }) => word);
  }

  /** Fetches the words that the prefix and fuzzy `clauses` may match, if there are such clauses. */
  async fetchCandidates(
    clauses: Clause[],
    foldedTerms: FoldedTermMap,
  ): Promise<MemoryVocabulary | undefined> {
    const inexactClauses = clauses.filter(({ prefix, maxEdits }) => prefix || maxEdits > 0);
    if (inexactClauses.length === 0) return undefined;
    const list = new MemoryVocabulary(this.#analyzer);
    for (const word of this.#stopwords) list.addString(word);
    const { aggregations, suggest = {} } = await this.#searchClient.aggregate(
      this.#buildCandidateRequest(inexactClauses, foldedTerms),
    );
    const fuzzyMatches = Object.values(suggest).flatMap(([entry]) => entry?.options ?? [])
      .map(({ text }) => unescapeWord(text.slice(1)));
    const { words } = await fetchAccentedForms(this.#searchClient, fuzzyMatches);
    for (const word of [...fuzzyMatches, ...words]) list.addString(word);
    const add = (found?: Aggregation): void =>
      found?.buckets.forEach(({ key }) => list.addString(decodeEntry(key)));
    const patterns: string[] = [];
    inexactClauses.forEach(({ word, prefix, maxEdits }, i) => {
      const isKnown = aggregations[`known${i}`]!.doc_count > 0;
      const longer = aggregations[`longer${i}`];
      if (isKnown) list.addString(word);
      add(longer);
      const key = this.#analyzer.foldWord(word);
      if (isKnown || !prefix || maxEdits === 0 || longer!.buckets.length > 0) return;
      if (key.length < MIN_FUZZY_PREFIX || escapeWord(key) !== key) return;
      patterns.push(createOneEditPattern([...key].slice(0, MAX_PATTERN_LETTERS)));
    });
    for (const pattern of patterns) {
      const query = { regexp: { words: createEntryPattern(pattern) } };
      const aggs = { near: createCandidateAggregation(pattern) };
      add((await this.#searchClient.aggregate({ query, aggs })).aggregations.near);
    }
    return list;
  }

  /** Builds a request for each word's presence, its prefix matches and its fuzzy matches. */
  #buildCandidateRequest(clauses: Clause[], foldedTerms: FoldedTermMap): Json {
    const should: Json[] = [];
    const aggs: Json = {};
    const suggest: Json = {};
    clauses.forEach(({ word, prefix, maxEdits, fieldMask: fields }, i) => {
      const key = escapeWord(this.#analyzer.foldWord(word));
      const names = this.#mapping.fields.map(({ tokens }) => tokens);
      const known = {
        bool: { should: names.map((name) => ({ terms: { [name]: foldedTerms.get(word) } })) },
      };
      aggs[`known${i}`] = { filter: known };
      should.push(known);
      if (prefix) {
        aggs[`longer${i}`] = createCandidateAggregation(key);
        should.push(...[WRITTEN, DERIVED].map((mark) => ({ prefix: { words: mark + key } })));
      }
      for (const field of maxEdits > 0 ? names.filter((_, offset) => fields >> offset & 1) : []) {
        suggest[`near${i}${field}`] = {
          text: KEY + key,
          term: {
            field,
            analyzer: "keyword",
            max_edits: maxEdits,
            size: MAX_CANDIDATES,
            prefix_length: KEY.length,
            // By default it passes over short words, common ones, and those that it knows.
            suggest_mode: "always",
            min_word_length: 1,
            max_term_freq: 2e9,
            accuracy: 0,
          },
        };
      }
    });
    return { query: { bool: { should } }, aggs, suggest };
  }
}

function createEntryPattern(start: string): string {
  return `[${WRITTEN}${DERIVED}]${start}.*`;
}

function createCandidateAggregation(start: string): Json {
  return { terms: { field: "words", include: createEntryPattern(start), size: MAX_CANDIDATES } };
}
