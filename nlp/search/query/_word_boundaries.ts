// Decides what `match: "all"` requires of text without spaces. The index holds each pair of adjacent
// characters, and a pair that spans two words of the query need not occur in a document.
import { FORM_WEIGHT, type QueryToken } from "./_query_tokens.ts";

let segmenter: Intl.Segmenter | undefined;

/** `run` alternates between characters and the pairs between them. */
function markRun(run: QueryToken[], required: Set<QueryToken>): void {
  const characters = run.filter(({ kind }) => kind === "character");
  segmenter ??= new Intl.Segmenter("und", { granularity: "word" });
  const segments = segmenter.segment(characters.map(({ word }) => word).join(""));
  const boundaries = new Set(Array.from(segments, ({ index }) => index));
  let start = 0;
  let offset = 0;
  for (const [index, { word }] of characters.entries()) {
    offset += word.length;
    if (index < characters.length - 1 && !boundaries.has(offset)) continue;
    markWord(run.slice(2 * start, 2 * index + 1), required);
    start = index + 1;
  }
}

/** Requires each character in one of its pairs, since a dictionary word may be a compound. */
function markWord(tokens: QueryToken[], required: Set<QueryToken>): void {
  const pairs = tokens.filter(({ kind }) => kind === "pair");
  required.add(pairs[0] ?? tokens[0]!).add(pairs.at(-1) ?? tokens[0]!);
  for (let index = 1; index < pairs.length - 2; index++) {
    const written = [pairs[index + 1]!.word];
    pairs[index]!.alternatives.push({ written, split: written, weight: FORM_WEIGHT });
    required.add(pairs[index]!);
  }
}

/** The tokens that a document must have. It adds alternatives to some of them. */
export function findRequiredTokens(tokens: QueryToken[]): Set<QueryToken> {
  const required = new Set<QueryToken>();
  for (let start = 0; start < tokens.length;) {
    let end = start + 1;
    while (tokens[end]?.kind === "pair") end += 2;
    if (end === start + 1) required.add(tokens[start]!);
    else markRun(tokens.slice(start, end), required);
    start = end;
  }
  return required;
}
