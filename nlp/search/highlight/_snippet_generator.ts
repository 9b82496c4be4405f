import { type OptionNames, validateOptions, validateType } from "../../../_internal/validation.ts";
import { validateLimit } from "../../_validation.ts";
import type { Analyzer } from "../analysis/_analyzer.ts";
import { JOINED, PART } from "../analysis/_compound_tokenizer.ts";
import { PhraseMatcher } from "../query/_phrase_matcher.ts";
import type { Query } from "../query/_query.ts";
import type { QueryParser } from "../query/_query_parser.ts";
import { expandClause } from "../query/_term_expansion.ts";
import { MemoryVocabulary } from "../query/_memory_vocabulary.ts";
import type { Phrase } from "../query/_query_tokens.ts";
import type { Snippet, SnippetOptions } from "../snippet.ts";

interface Match {
  start: number;
  end: number;
  /** The clause or phrase that matched. */
  source: object;
}

const SNIPPET_OPTIONS: OptionNames<SnippetOptions> = {
  length: true,
  prefix: true,
  fuzzy: true,
  syntax: true,
};
/** How far a cut may move to fall on a space. */
const MAX_SHIFT = 24;

/**
 * Returns a table, by code unit, with 1 for each ASCII letter that begins no word that can match
 * `query`. Such a word needs no stemming.
 */
function findUnusedInitials(analyzer: Analyzer, { clauses, phrases }: Query): Uint8Array {
  const table = new Uint8Array(128);
  if (!analyzer.preservesInitial || clauses.some(({ maxEdits }) => maxEdits > 0)) return table;
  table.fill(1, "a".charCodeAt(0), "z".charCodeAt(0) + 1);
  const sequences = [...phrases, ...clauses.flatMap(({ alternatives }) => alternatives)];
  const words = clauses.map(({ word }) => word)
    .concat(sequences.flatMap(({ written, split }) => [...written, ...split]));
  for (const word of words) {
    for (const form of [word, analyzer.foldWord(word), analyzer.foldTerm(analyzer.getTerm(word))]) {
      if (form === "") return table.fill(0);
      table[form.charCodeAt(0)] = 0;
    }
  }
  return table;
}

function findMatches(analyzer: Analyzer, text: string, query: Query): Match[] {
  const vocabulary = new MemoryVocabulary(analyzer);
  const { lexicon } = vocabulary;
  const entries: number[] = [];
  const starts: number[] = [];
  const ends: number[] = [];
  const unusedInitials = findUnusedInitials(analyzer, query);
  // By marker: one entry stands for all words that cannot match, as they still interrupt a phrase.
  const unmatchedEntries = [0, 0, 0];
  for (const tokens = analyzer.tokenize(text); tokens.next();) {
    const { units, length } = tokens;
    const marker = length > 1 && (units[0] === PART || units[0] === JOINED) ? units[0] : 0;
    const initial = units[marker === 0 ? 0 : 1]!;
    const isUnmatched = initial < unusedInitials.length && unusedInitials[initial] === 1;
    entries.push(
      isUnmatched
        ? unmatchedEntries[marker] ||= vocabulary.add(units, length) + 1
        : vocabulary.add(units, length) + 1,
    );
    starts.push(tokens.start);
    ends.push(tokens.end);
  }
  const words = new Int32Array(entries);
  const matches: Match[] = [];
  function findPhrase(phrase: Phrase, source: object): void {
    new PhraseMatcher(vocabulary, phrase).find(words, (first, last) => {
      matches.push({ start: starts[first]!, end: ends[last]!, source });
      return true;
    });
  }
  const sources = new Map<number, object>();
  const inPhrases = new Set(query.phrases.flatMap(({ written }) => written));
  for (const clause of query.clauses) {
    if (clause.occur === "ranking" || (clause.quoted && inPhrases.has(clause.word))) continue;
    const { weights, exactTerm: exact, phrases, stopwordWeights: stopwordTerms } = expandClause(
      vocabulary,
      clause,
    );
    for (const term of weights.keys()) {
      if (term === exact || !sources.has(term)) sources.set(term, clause);
    }
    if (query.clauses.length === 1) stopwordTerms?.forEach((_, term) => sources.set(term, clause));
    if (exact < 0) phrases.forEach((run) => findPhrase(run, clause));
  }
  words.forEach((entry, i) => {
    const source = sources.get(lexicon.getTermId(entry - 1));
    if (source) matches.push({ start: starts[i]!, end: ends[i]!, source });
  });
  for (const phrase of query.phrases) findPhrase(phrase, phrase);
  return matches.sort((a, b) => a.start - b.start);
}

/**
 * Returns the first span within `length` with the most distinct matches, then the most in total.
 */
function findBestFragment(matches: Match[], length: number): [start: number, end: number] {
  const counts = new Map<object, number>();
  let best: [number, number] = [0, 0];
  let bestValue = 0;
  let next = 0;
  matches.forEach(({ start, source }, first) => {
    while (next === first || (next < matches.length && matches[next]!.end - start <= length)) {
      const added = matches[next++]!.source;
      counts.set(added, (counts.get(added) ?? 0) + 1);
    }
    const value = counts.size * matches.length + next - first;
    if (value > bestValue) {
      best = [start, matches[next - 1]!.end];
      bestValue = value;
    }
    if (counts.get(source) === 1) counts.delete(source);
    else counts.set(source, counts.get(source)! - 1);
  });
  return best;
}

/** Whether a cut at `at` would split a surrogate pair, or take a mark from its letter. */
function isInsideCharacter(text: string, offset: number): boolean {
  return text.codePointAt(offset - 1)! > 0xffff || /^\p{M}/u.test(text.slice(offset, offset + 2));
}

/**
 * Expands a span to `length`, with a third of the extra before it, and ends it at word boundaries.
 */
function expandFragment(
  text: string,
  [start, end]: [number, number],
  length: number,
): [number, number] {
  if (text.length <= length) return [0, text.length];
  const lead = Math.floor(Math.max(0, length - (end - start)) / 3);
  let from = Math.max(0, Math.min(start - lead, text.length - length));
  if (from > 0) {
    const space = text.indexOf(" ", from - 1);
    if (space >= 0 && space < Math.min(start, from + MAX_SHIFT)) from = space + 1;
    while (from < start && isInsideCharacter(text, from)) from++;
  }
  let to = Math.min(text.length, from + length);
  if (to < text.length) {
    const space = text.lastIndexOf(" ", to);
    if (space > from && space >= Math.max(end, to - MAX_SHIFT)) to = space;
    while (to > from && isInsideCharacter(text, to)) to--;
  }
  return [from, to];
}

/** The passage of `source` that best shows why it matches `query`. */
export function generateSnippet(
  parser: QueryParser,
  source: string,
  queryText: string,
  options: SnippetOptions,
): Snippet {
  validateOptions("make a snippet", options, SNIPPET_OPTIONS);
  const { length = 200, prefix, fuzzy, syntax } = options;
  const { analyzer } = parser;
  validateType("make a snippet", "text", source, "string");
  validateLimit("make a snippet", "length", length, 1);
  const query = parser.parse(queryText, { prefix, fuzzy, syntax });
  const text = analyzer.unwrapLines(source).replace(/\s{2,}|[^\S ]/g, " ").trim();
  const matches = findMatches(analyzer, text, query);
  const [from, to] = expandFragment(text, findBestFragment(matches, length), length);
  const lead = from > 0 ? "…" : "";
  const shift = lead.length - from;
  const ranges: Snippet["ranges"] = [];
  for (const match of matches) {
    const start = Math.max(from, match.start) + shift;
    const end = Math.min(to, match.end) + shift;
    if (start >= end) continue;
    const last = ranges.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else ranges.push([start, end]);
  }
  return { text: lead + text.slice(from, to) + (to < text.length ? "…" : ""), ranges };
}
