import type { Analyzer } from "../analysis/_analyzer.ts";
import type { SynonymRules } from "../schema/_index_settings.ts";
import { type Alternative, createPhrase, type QueryToken, tokenizeQuery } from "./_query_tokens.ts";

const SYNONYM_WEIGHT = 0.7;

/** Adds synonyms to the tokens of queries. Their sources match in any inflection. */
export class SynonymMap {
  readonly #analyzer: Analyzer;
  readonly #rulesByFirstTerm = new Map<
    string,
    { foldedTerms: string[]; targets: Alternative[] }[]
  >();

  constructor(analyzer: Analyzer, rules: SynonymRules) {
    this.#analyzer = analyzer;
    for (const [source, texts] of rules) {
      const foldedTerms = this.#getFoldedTerms(tokenizeQuery(analyzer, source));
      const targets = texts.filter((text) => text !== source)
        .map((text) => ({ ...createPhrase(tokenizeQuery(analyzer, text)), weight: SYNONYM_WEIGHT }))
        .filter(({ written }) => written.length > 0);
      if (foldedTerms.length === 0) continue;
      this.#rulesByFirstTerm.getOrInsert(foldedTerms[0]!, []).push({ foldedTerms, targets });
    }
  }

  expand(tokens: QueryToken[]): void {
    if (this.#rulesByFirstTerm.size === 0) return;
    const queryTerms = this.#getFoldedTerms(tokens);
    queryTerms.forEach((first, offset) => {
      for (const { foldedTerms, targets } of this.#rulesByFirstTerm.get(first) ?? []) {
        if (!foldedTerms.every((foldedTerm, i) => queryTerms[offset + i] === foldedTerm)) continue;
        for (const token of tokens.slice(offset, offset + foldedTerms.length)) {
          token.alternatives.push(...targets);
        }
      }
    });
  }

  #getFoldedTerms(tokens: QueryToken[]): string[] {
    return tokens.map(({ word }) => this.#analyzer.foldTerm(this.#analyzer.getTerm(word)));
  }
}
