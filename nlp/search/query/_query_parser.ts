import {
  throwInvalidArgument,
  validateChoice,
  validateType,
} from "../../../_internal/validation.ts";
import { toStringArray } from "../../_validation.ts";
import { getCodeUnit } from "../../text/_characters.ts";
import type { Analyzer } from "../analysis/_analyzer.ts";
import { createAnalyzer } from "../analysis/_create_analyzer.ts";
import type { Clause, Occur, Query } from "./_query.ts";
import { SynonymMap } from "./_synonym_map.ts";
import { hasAccents } from "../analysis/_normalization.ts";
import { type IndexSettings, resolveBoosts } from "../schema/_index_settings.ts";
import { type Segment, splitOperators } from "./_query_syntax.ts";
import { findRequiredTokens } from "./_word_boundaries.ts";
import {
  type Alternative,
  createPhrase,
  FORM_WEIGHT,
  type QueryToken,
  tokenizeQuery,
} from "./_query_tokens.ts";
import type { QueryOptions } from "../options.ts";

export type ParseOptions = Pick<
  QueryOptions,
  "prefix" | "fuzzy" | "match" | "fields" | "boost" | "syntax"
>;

const BOOLEANS = [true, false];
const PREFIX_CHOICES = [true, false, "last"];
const FUZZY_CHOICES = [true, false, 0, 1, 2];
const MATCH_CHOICES = ["any", "all"];
const MAX_FUZZY_LENGTH = 64;
/** The weights of a stop word beside other words, and of a joined form that matches exactly. */
const STOPWORD_WEIGHT = 0.5;
const JOINED_WEIGHT = 0.25;

function getMaxEdits({ word, kind }: QueryToken, fuzzy: boolean | number): number {
  if (!fuzzy || kind !== "word" || word.length > MAX_FUZZY_LENGTH) return 0;
  // With as many edits as letters, a word would match any other.
  if (fuzzy !== true) return Math.min(fuzzy, word.length - 1);
  return word.length < 3 ? 0 : word.length < 6 ? 1 : 2;
}

/** Bigrams are more selective, so a character is kept only if it is in no bigram. */
function removeRedundantCharacters(tokens: QueryToken[]): QueryToken[] {
  if (tokens.every(({ kind }) => kind !== "character")) return tokens;
  const isPair = (token?: QueryToken): boolean => token?.kind === "pair" && !token.isStopword;
  return tokens.filter(({ kind }, i) =>
    kind !== "character" || !(isPair(tokens[i - 1]) || isPair(tokens[i + 1]))
  );
}

function createClause(
  word: string,
  occur: Occur,
  fields: number,
  alternatives: Alternative[],
): Clause {
  return {
    word,
    boost: 1,
    occur,
    fieldMask: fields,
    quoted: false,
    queryHasAccents: false,
    forms: "all",
    prefix: false,
    maxEdits: 0,
    alternatives,
  };
}

function createExclusion(tokens: QueryToken[], hasWildcard: boolean, fields: number): Clause {
  const last = tokens.at(-1)!;
  const clause = createClause(last.word, "selecting", fields, last.alternatives);
  if (tokens.length === 1) return { ...clause, prefix: hasWildcard };
  const joinedWhole = tokens[0]!.alternatives.filter(({ written }) =>
    last.joined.includes(written[0]!)
  );
  const alternatives = [{ ...createPhrase(tokens), weight: FORM_WEIGHT }, ...joinedWhole];
  return { ...clause, forms: "none", alternatives };
}

function getClauseKey({ word, quoted, forms, prefix, alternatives }: Clause): string {
  return alternatives.length === 0 && !quoted && !prefix
    ? word
    : `${word} ${+quoted}${+prefix}${forms} ${alternatives.map(({ written }) => written)}`;
}

/** Returns a cheap one-byte hash. */
function hashWordToByte(word: string): number {
  const { length } = word;
  return (getCodeUnit(word, 0) * 31 + getCodeUnit(word, length - 1)) * 31 + length & 255;
}
const hashCounts = new Uint8Array(256);

/** Merges equal clauses, and sums their boosts. */
function mergeDuplicateClauses(clauses: Clause[]): Clause[] {
  if (clauses.length < 2) return clauses;
  // Hashing a string is slow, so only the words that may be repeated go into the map.
  hashCounts.fill(0);
  for (const { word } of clauses) {
    hashCounts[hashWordToByte(word)] = hashCounts[hashWordToByte(word)] ? 2 : 1;
  }
  let byKey: Map<string, Clause> | undefined;
  return clauses.filter((clause) => {
    if (hashCounts[hashWordToByte(clause.word)] === 1) return true;
    const key = getClauseKey(clause);
    byKey ??= new Map();
    const first = byKey.get(key);
    if (first?.occur !== clause.occur || first.fieldMask !== clause.fieldMask) {
      return byKey.set(key, clause);
    }
    first.boost += clause.boost;
    return false;
  });
}

/** Parses query text into clauses, independently of the index's contents. */
export class QueryParser {
  readonly analyzer: Analyzer;
  readonly #settings: IndexSettings;
  readonly #synonymMap: SynonymMap;

  constructor(settings: IndexSettings, formatVersion: number) {
    this.#settings = settings;
    this.analyzer = createAnalyzer(settings, formatVersion);
    this.#synonymMap = new SynonymMap(this.analyzer, settings.synonyms);
  }

  parse(text: string, options: ParseOptions): Query {
    const { prefix = false, fuzzy = false, match = "any", syntax = true } = options;
    validateChoice("search", "syntax", syntax, BOOLEANS, RangeError);
    validateType("search", "query", text, "string");
    validateChoice("search", "prefix", prefix, PREFIX_CHOICES, RangeError);
    validateChoice("search", "fuzzy", fuzzy, FUZZY_CHOICES, RangeError);
    validateChoice("search", "match", match, MATCH_CHOICES, RangeError);
    const { analyzer } = this;
    const settings = this.#settings;
    const names = options.fields === undefined
      ? settings.fields
      : this.#validateFields(options.fields);
    const segments: Segment[] = syntax ? splitOperators(text, names) : [{ text }];
    const boosts = options.boost === undefined
      ? settings.boosts
      : resolveBoosts(options.boost, settings.fields, settings.boosts, "search");
    const matchesAll = segments.every((item) =>
      item.excluded || (!item.quoted && item.text.trim() === "")
    );
    const query: Query = { clauses: [], phrases: [], exclusions: [], matchesAll, boosts };
    const stopwordClauses: Clause[] = [];
    let hasContentWord = false;
    segments.forEach(({ text, quoted = false, hasWildcard = false, excluded, field }, i) => {
      const tokens = tokenizeQuery(analyzer, text);
      if (tokens.length === 0) return;
      const fields = this.#getFieldMask(field === undefined ? names : [field]);
      if (excluded) return query.exclusions.push(createExclusion(tokens, hasWildcard, fields));
      if (!quoted) this.#synonymMap.expand(tokens);
      else query.phrases.push({ ...createPhrase(tokens), fieldMask: fields });
      const hasPairs = match === "all" && !quoted && tokens.some(({ kind }) => kind === "pair");
      const required = hasPairs ? findRequiredTokens(tokens) : undefined;
      const selected = required
        ? tokens.filter((token) => token.kind === "pair" || required.has(token))
        : removeRedundantCharacters(tokens);
      for (const token of selected) {
        const { word, kind, isStopword, joined, alternatives } = token;
        const endsSegment = token === tokens[tokens.length - 1] ||
          (kind === "pair" && token === tokens.at(-2));
        const isLast = endsSegment && (hasWildcard || i === segments.length - 1);
        const isPrefix = !quoted && analyzer.canBePrefix(word, kind, isLast) &&
          (prefix === true || (isLast && (hasWildcard || prefix === "last")));
        const isRequired = quoted || match === "all";
        const occur = required?.has(token) === false
          ? "ranking"
          : isRequired
          ? "required"
          : "selecting";
        const clause = createClause(word, occur, fields, alternatives);
        for (const word of joined) {
          query.clauses.push({
            ...createClause(word, "ranking", fields, []),
            forms: "typed",
            boost: JOINED_WEIGHT,
          });
        }
        if (isStopword && !quoted) {
          if (analyzer.scoresStopwords) stopwordClauses.push(clause);
          // The last word may be a prefix: "the" of "theory".
          if (!isPrefix || !isLast) continue;
          query.clauses.push({
            ...createClause(word, "selecting", fields, []),
            forms: "none",
            prefix: true,
          });
          continue;
        }
        hasContentWord = true;
        clause.quoted = quoted;
        clause.prefix = isPrefix;
        clause.maxEdits = quoted ? 0 : getMaxEdits(token, fuzzy);
        query.clauses.push(clause);
      }
    });
    for (const clause of stopwordClauses) {
      clause.occur = hasContentWord ? "ranking" : "selecting";
      if (hasContentWord) clause.boost = STOPWORD_WEIGHT;
      query.clauses.push(clause);
    }
    query.clauses = mergeDuplicateClauses(query.clauses);
    if (query.clauses.some(({ word }) => hasAccents(word))) {
      for (const clause of query.clauses) clause.queryHasAccents = true;
    }
    return query;
  }

  #validateFields(fields: readonly string[]): string[] {
    const names = toStringArray(fields, "search", "fields");
    for (const name of names) {
      validateChoice("search", "fields", name, this.#settings.fields, RangeError);
    }
    if (names.length > 0) return names;
    return throwInvalidArgument("search", "fields", "a non-empty list", fields, RangeError);
  }

  #getFieldMask(names: readonly string[]): number {
    const { fields } = this.#settings;
    return names === fields
      ? -1
      : names.reduce((bits, name) => bits | 1 << fields.indexOf(name), 0);
  }
}
