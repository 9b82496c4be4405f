import { type OptionNames, validateOptions, validateType } from "../../../_internal/validation.ts";
import { validateLimit } from "../../_validation.ts";
import type { Analyzer } from "../analysis/_analyzer.ts";
import { selectTopK } from "../../_arrays.ts";
import type { Lexicon } from "../index/_lexicon.ts";
import { compareValues } from "../schema/_stored_value.ts";
import { tokenizeQuery } from "./_query_tokens.ts";
import type { SuggestOptions } from "../options.ts";

const SUGGEST_OPTIONS: OptionNames<SuggestOptions> = { limit: true };

/** Validates the options of `suggest`, and returns its limit. */
export function getSuggestionLimit(options: SuggestOptions | undefined): number {
  validateOptions("suggest", options, SUGGEST_OPTIONS);
  return options?.limit ?? 10;
}

/** The key of the word that is being typed, if there is one. */
export function getCompletionKey(
  analyzer: Analyzer,
  text: string,
  limit: number,
): string | undefined {
  validateType("suggest", "text", text, "string");
  validateLimit("suggest", "limit", limit);
  const tokens = tokenizeQuery(analyzer, text);
  const last = tokens.at(
    tokens.at(-2)?.kind === "pair" && tokens.at(-1)!.kind !== "word" ? -2 : -1,
  );
  return last && analyzer.foldWord(last.word);
}

/** Written words, with their accents, by their number of uses. Stop words are left out. */
export function findCompletions(lexicon: Lexicon, text: string, limit: number): string[] {
  const key = getCompletionKey(lexicon.analyzer, text, limit);
  if (key === undefined) return [];
  const { words, occurrenceCounts: uses, markers: marks } = lexicon;
  const found: number[] = [];
  for (const head of lexicon.dictionary.findByPrefix(key)) {
    lexicon.forEachWordWithKey(
      head,
      (word) => marks[word] === 0 && !lexicon.isStopword(word) && found.push(word),
    );
  }
  const compare = (a: number, b: number): number =>
    uses[b]! - uses[a]! || compareValues(words.getString(a), words.getString(b));
  return selectTopK(Int32Array.from(found), limit, compare).map((word) => words.getString(word));
}
