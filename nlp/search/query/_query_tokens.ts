// The tokens of a query, and their alternative forms.
import { type Analyzer, stripMarker } from "../analysis/_analyzer.ts";
import type { TokenKind } from "../analysis/_tokenizer.ts";

/** The weight of a form that is split or joined differently from the query. */
export const FORM_WEIGHT = 0.5;
/** The weight of a form with other accents, if the query has accents. */
export const OTHER_ACCENTS_WEIGHT = 0.1;

/** Words that follow one another. */
export interface Phrase {
  written: string[];
  /** The same, with each compound in its parts. */
  split: string[];
}

/** What also matches a word of a query. */
export interface Alternative extends Phrase {
  weight: number;
}

/** A word of a query, as it was written. */
export interface QueryToken {
  word: string;
  kind: TokenKind;
  isStopword: boolean;
  parts: string[];
  /** The joined words that end with it. */
  joined: string[];
  alternatives: Alternative[];
}

export function tokenizeQuery(analyzer: Analyzer, text: string): QueryToken[] {
  const tokens: QueryToken[] = [];
  const starts: number[] = [];
  let writtenEnd = 0;
  for (const tokenizer = analyzer.tokenize(text); tokenizer.next();) {
    const { word, kind, start, end } = tokenizer;
    if (kind === "part") tokens.at(-1)!.parts.push(stripMarker(word));
    else if (kind === "joined") {
      // The name in "iPhone15" cannot stand for the whole.
      if (end < writtenEnd) continue;
      tokens.at(-1)!.joined.push(word);
      for (let i = tokens.length - 1; starts[i]! >= start; i--) {
        tokens[i]!.alternatives.push({ written: [word], split: [word], weight: FORM_WEIGHT });
      }
    } else {
      const isStopword = analyzer.isStopword(word);
      tokens.push({ word, kind, isStopword, parts: [], joined: [], alternatives: [] });
      starts.push(start);
      writtenEnd = end;
    }
  }
  for (const { word, parts, alternatives } of tokens) {
    // C is not what was meant by C++, though Notepad may be by Notepad++.
    if (parts.length === 0 || /^.[+#]/.test(word)) continue;
    alternatives.push({ written: parts, split: parts, weight: FORM_WEIGHT });
  }
  return tokens;
}

export function createPhrase(tokens: QueryToken[]): Phrase {
  return {
    written: tokens.map(({ word }) => word),
    split: tokens.flatMap(({ word, parts }) => parts.length > 0 ? parts : [word]),
  };
}
