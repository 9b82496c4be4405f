import type { Language } from "../text/_language.ts";

/** Names a document. `1` and `"1"` are different ids. */
export type DocumentId = string | number;

/** Groups of words or phrases that find each other; or, by word or phrase, what else it finds. */
export type Synonyms = readonly (readonly string[])[] | Readonly<Record<string, readonly string[]>>;

/** How a {@linkcode SearchIndex} reads documents. */
export interface SearchIndexOptions {
  /** The properties to index, at most 32. `"author.name"` is a path, through lists too. */
  fields: readonly string[];
  /** The properties or paths that hits carry in `stored`. They must be JSON values. Default: none. */
  store?: readonly string[];
  /**
   * How many times a word counts in each field.
   * @default {1}
   */
  boost?: Readonly<Record<string, number>>;
  /**
   * `"none"` has no stems or stop words.
   * @default {"english"}
   */
  language?: "english" | "none" | Language;
  /** Words that select documents only in a phrase, or with no other word. Default: the language's. */
  stopwords?: Iterable<string>;
  /**
   * Splits a text into words, instead of the built-in tokenizer. Case and accents are still folded.
   */
  tokenize?: (text: string) => Iterable<string>;
  /** What the unquoted words of a query also find. Default: none. */
  synonyms?: Synonyms;
}

/** What a saved index cannot hold. */
export interface LoadIndexOptions {
  /** The language that it was made with, unless that is `"english"` or `"none"`. */
  language?: SearchIndexOptions["language"];
  /** The function that it was made with, if any. */
  tokenize?: SearchIndexOptions["tokenize"];
  /** Synonyms in place of the saved ones. */
  synonyms?: Synonyms;
}

/** How loosely the unquoted words of a query match. */
export interface MatchOptions {
  /**
   * Whether words, or only the `"last"`, also match longer ones that they begin.
   * @default {false}
   */
  prefix?: boolean | "last";
  /**
   * The maximum edit distance, up to 2; `true` derives it from the word's length.
   * @default {false}
   */
  fuzzy?: boolean | number;
}

/** A document that matched. */
export interface SearchHit<Stored = Record<string, unknown>> {
  /** The id that it was set with. */
  id: DocumentId;
  /** Its BM25 score: above 0, unless the query only lists documents. */
  score: number;
  /** A copy of the properties that `store` names. */
  stored: Stored;
}

/** The part of {@linkcode QueryOptions} that needs no stored property. */
export interface SearchOptions<Stored = Record<string, unknown>> extends MatchOptions {
  /**
   * The maximum number of hits, or `Infinity`.
   * @default {10}
   */
  limit?: number;
  /**
   * Whether a hit needs any of the unquoted words, or all.
   * @default {"any"}
   */
  match?: "any" | "all";
  /** Keeps the hits that it returns true for. It applies before `limit`, and cannot be async. */
  filter?: (hit: SearchHit<Stored>) => boolean;
}

/** What a stored property holds, alone or in a list, that can be filtered, counted and sorted. */
export type StoredValue = string | number | boolean;

/** Conditions on a stored property. All must hold. `null` stands for no value. */
export interface StoredConditions {
  /** It has this value. */
  eq?: StoredValue | null;
  /** It does not have this value. */
  ne?: StoredValue | null;
  /** It has a greater value, of the same type. Strings go by code point. */
  gt?: string | number;
  /** Greater, or equal. */
  gte?: string | number;
  /** Less. */
  lt?: string | number;
  /** Less, or equal. */
  lte?: string | number;
  /** It has one of these values. */
  in?: readonly (StoredValue | null)[];
  /** It has none of these values. */
  notIn?: readonly (StoredValue | null)[];
  /** It is a list with each of these values. */
  all?: readonly StoredValue[];
}

/** Which hits {@linkcode SearchIndex.query} returns, and what it counts. */
export interface QueryOptions<Stored = Record<string, unknown>> extends SearchOptions<Stored> {
  /**
   * The number of hits to skip.
   * @default {0}
   */
  offset?: number;
  /** The fields to search. Default: all. */
  fields?: readonly string[];
  /** Boosts in place of the index's own. */
  boost?: Readonly<Record<string, number>>;
  /**
   * Whether `"…"`, `-`, `field:` and `*` are operators.
   * @default {true}
   */
  syntax?: boolean;
  /** By stored property: its value, a list of which it has any, or conditions. */
  where?: Readonly<
    Record<string, StoredValue | null | readonly (StoredValue | null)[] | StoredConditions>
  >;
  /** The stored properties whose values to count, over all hits. Default: none. */
  facets?: readonly string[];
  /**
   * The maximum number of values for each facet.
   * @default {Infinity}
   */
  facetLimit?: number;
  /** The stored properties to order by, ahead of the score. A hit with no value comes last. */
  sort?: Readonly<Record<string, "asc" | "desc">>;
}

/** A hit of {@linkcode SearchIndex.query}. */
export interface QueryHit<Stored = Record<string, unknown>> extends SearchHit<Stored> {
  /** The fields in which it has words of the query. */
  matched: string[];
}

/** A value of a stored property, and the number of hits that have it. */
export interface FacetCount {
  /** The value, or one item of a list. */
  value: StoredValue;
  /** The number of hits. */
  count: number;
}

/** A page of hits. */
export interface QueryResult<Stored = Record<string, unknown>> {
  /** The hits from `offset` on. */
  hits: QueryHit<Stored>[];
  /** The number of hits on all pages. */
  total: number;
  /** By name in `facets`: its values, the most frequent first. */
  facets: Record<string, FacetCount[]>;
}

/** How many words {@linkcode SearchIndex.suggest} gives. */
export interface SuggestOptions {
  /**
   * The maximum number of words.
   * @default {10}
   */
  limit?: number;
}
