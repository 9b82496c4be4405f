// The parsed query, which is independent of any index.
import type { Alternative, Phrase } from "./_query_tokens.ts";

/** How a clause occurs: it must match, is sufficient for a match, or only adds to the score. */
export type Occur = "required" | "selecting" | "ranking";

/** One word of a query, and the ways it may match. */
export interface Clause {
  word: string;
  /** The score multiplier. A repeated word adds up. */
  boost: number;
  occur: Occur;
  /** A bit for each field that it may be in. */
  fieldMask: number;
  quoted: boolean;
  /** Whether any query word has accents, in which case this word's accents are significant. */
  queryHasAccents: boolean;
  /** Whether the word itself matches in all its forms, only as it is, or not at all. */
  forms: "all" | "typed" | "none";
  prefix: boolean;
  maxEdits: number;
  alternatives: Alternative[];
}

export interface Query {
  clauses: Clause[];
  /** The phrases that must match. Their words are clauses too. */
  phrases: (Phrase & { fieldMask: number })[];
  /** The clauses that must not match. */
  exclusions: Clause[];
  /** Whether it has at most exclusions, and so matches every other document. */
  matchesAll: boolean;
  boosts: readonly number[];
}
