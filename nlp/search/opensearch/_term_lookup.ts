// Looks up the folded terms of each query word on the server, as `findWordForms` does in memory.
import type { Analyzer } from "../analysis/_analyzer.ts";
import type { Query } from "../query/_query.ts";
import type { Json } from "./_client.ts";
import { decodeEntry, encodeFoldedTerm, escapeWord, KEY, WRITTEN } from "./_encoding.ts";
import type { IndexMapping } from "./_mapping.ts";
import type { SearchClient } from "./_search_client.ts";

/** The server takes patterns of 1,000 characters. */
const MAX_PATTERN = 700;
const MAX_ACCENTED_FORMS = 5000;

/** By word: its folded term tokens, its own first. */
export type FoldedTermMap = ReadonlyMap<string, string[]>;

function collectQueryWords({ clauses, exclusions, phrases }: Query): Set<string> {
  const all = [...clauses, ...exclusions];
  const sequences = [...phrases, ...all.flatMap(({ alternatives }) => alternatives)];
  return new Set([
    ...all.map(({ word }) => word),
    ...sequences.flatMap(({ written, split }) => [...written, ...split]),
  ]);
}

/**
 * The words that have these keys, and another stem than their key would get. It reads no document
 * but those of `filters`, of which it tells whether any meets them.
 */
export async function fetchAccentedForms(
  searchClient: SearchClient,
  keys: string[],
  filters: Json[] = [],
): Promise<{ words: string[]; filterMatches: boolean[] }> {
  if (keys.length === 0) return { words: [], filterMatches: [] };
  const patterns = [""];
  for (const key of new Set(keys)) {
    if (patterns[0]!.length > MAX_PATTERN) patterns.unshift("");
    patterns[0] += `|${escapeWord(key)}`;
  }
  const list = { field: "spellings", min_doc_count: 0, size: MAX_ACCENTED_FORMS };
  const { aggregations } = await searchClient.aggregate({
    query: { bool: { should: [{ match_none: {} }, ...filters] } },
    aggs: Object.fromEntries([
      ...patterns.map((
        item,
        i,
      ) => [`list${i}`, { terms: { ...list, include: `(${item.slice(1)}) .*` } }]),
      ...filters.map((filter, i) => [`met${i}`, { filter }]),
    ]),
  });
  return {
    words: patterns.flatMap((_, i) =>
      aggregations[`list${i}`]!.buckets.map(({ key }) => decodeEntry(key))
    ),
    filterMatches: filters.map((_, i) => aggregations[`met${i}`]!.doc_count > 0),
  };
}

export class TermLookup {
  readonly #searchClient: SearchClient;
  readonly #mapping: IndexMapping;
  readonly #analyzer: Analyzer;
  readonly #stopsByKey: Map<string, string[]>;

  constructor(
    searchClient: SearchClient,
    mapping: IndexMapping,
    analyzer: Analyzer,
    stopwords: string[],
  ) {
    this.#searchClient = searchClient;
    this.#mapping = mapping;
    this.#analyzer = analyzer;
    this.#stopsByKey = Map.groupBy(stopwords, (word) => analyzer.foldWord(word));
  }

  /** Without its accents a word may have another stem, and only the index knows which it has. */
  async findFoldedTerms(query: Query): Promise<FoldedTermMap> {
    const analyzer = this.#analyzer;
    const filters: Json[] = [];
    const getToken = (word: string): string => encodeFoldedTerm(analyzer, word);
    const words = [...collectQueryWords(query)].map((word) => {
      const key = analyzer.foldWord(word);
      const ownToken = getToken(word);
      const isStopword = analyzer.isStopword(key);
      const stopwordTerms = key === word && !isStopword && this.#stopsByKey.get(key) || [];
      // "thé" is no way to type "the".
      const filter = key !== word && !isStopword && getToken(key) !== ownToken
        ? this.#createSameStemFilter(escapeWord(key))
        : stopwordTerms.length > 0 && this.#createTokenFilter(ownToken);
      return {
        word,
        key,
        ownToken,
        stopwordTerms,
        filterIndex: filter ? filters.push(filter) - 1 : -1,
      };
    });
    const found = await fetchAccentedForms(
      this.#searchClient,
      words.map(({ key }) => key),
      filters,
    );
    const byKey = Map.groupBy(found.words, (word) => analyzer.foldWord(word));
    return new Map(
      words.map(({ word, key, ownToken, stopwordTerms, filterIndex }) => {
        const others = [...byKey.get(key) ?? [], ...found.filterMatches[filterIndex] ? [key] : []];
        // "ete" finds the stop word "été", but "well" is no way to type "we'll".
        return [word, [
          ...new Set([ownToken, ...(others.length > 0 ? others : stopwordTerms).map(getToken)]),
        ]];
      }),
    );
  }

  #createTokenFilter(token: string): Json {
    const should = this.#mapping.fields.map(({ tokens }) => ({ term: { [tokens]: token } }));
    return { bool: { should } };
  }

  /** Matches the documents that have `key` itself, or a form of it with the same stem. */
  #createSameStemFilter(key: string): Json {
    const filter = this.#createTokenFilter(KEY + key);
    const must_not = { prefix: { spellings: `${key} ` } };
    const exactWord = { term: { words: `${WRITTEN}${key} ${key}` } };
    return { bool: { should: [exactWord, { bool: { filter, must_not } }] } };
  }
}
