import { toStringArray, validateLimit } from "../_validation.ts";
import { throwInvalidArgument, validateType } from "../../_internal/validation.ts";
import { getCodeUnit } from "../text/_characters.ts";

const SPACE = 32, BACKSLASH = 92;

/** Tokens that follow each other. */
export type Ngram = readonly string[];

/** Every run of `n` tokens, in order. Too few tokens give none. */
export function ngrams(tokens: Iterable<string>, n: number): string[][] {
  validateLimit("make n-grams", "n", n, 1);
  const all = toStringArray(tokens, "make n-grams", "tokens");
  const grams: string[][] = [];
  for (let i = 0; i + n <= all.length; i++) grams.push(all.slice(i, i + n));
  return grams;
}

/**
 * The string that stands for an n-gram in a `Map`: its tokens, joined by spaces. Spaces and
 * backslashes inside a token are escaped, so different n-grams never share a key.
 */
export function ngramKey(gram: Ngram): string {
  if (!Array.isArray(gram)) {
    throwInvalidArgument(
      "use the n-gram",
      "gram",
      "an array of tokens, as from ngrams()",
      gram,
      TypeError,
    );
  }
  let key = gram.length > 0 ? escapeToken(gram[0]) : "";
  for (let i = 1; i < gram.length; i++) key += ` ${escapeToken(gram[i])}`;
  return key;
}

function escapeToken(token: string): string {
  validateType("use the n-gram", "token", token, "string");
  if (token === "") return "\\0";
  for (let i = 0, end = token.length; i < end; i++) {
    const unit = getCodeUnit(token, i);
    if (unit === SPACE || unit === BACKSLASH) return token.replace(/[\\ ]/g, "\\$&");
  }
  return token;
}

/** The different n-grams by key, in order of first appearance. */
export function countNgrams(grams: Iterable<Ngram>): Map<string, { gram: Ngram; count: number }> {
  const entries = new Map<string, { gram: Ngram; count: number }>();
  for (const gram of grams) {
    const key = ngramKey(gram);
    const entry = entries.get(key);
    if (entry) entry.count++;
    else entries.set(key, { gram, count: 1 });
  }
  return entries;
}

/** The different n-grams by falling count, ties by first appearance. A `limit` of 0 means all. */
export function mostFrequentNgrams(grams: Iterable<Ngram>, limit = 0): string[][] {
  validateLimit("rank n-grams", "limit", limit);
  return [...countNgrams(grams).values()]
    .sort((a, b) => b.count - a.count)
    .slice(0, limit || Infinity)
    .map(({ gram }) => [...gram]);
}

/** How often each n-gram of `vocabulary` occurs in `grams`. */
export function countVectorize(grams: Iterable<Ngram>, vocabulary: Iterable<Ngram>): number[] {
  const entries = countNgrams(grams);
  return Array.from(vocabulary, (gram) => entries.get(ngramKey(gram))?.count ?? 0);
}
