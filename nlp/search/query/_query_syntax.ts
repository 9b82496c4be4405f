// Splits query text at its operators. Every string is a valid query: other symbols are punctuation.
import { UNSPACED } from "../../text/_characters.ts";

/** A span of the query text, and the operators that apply to it. */
export interface Segment {
  text: string;
  quoted?: boolean;
  excluded?: boolean;
  /** Whether its last word is a prefix. */
  hasWildcard?: boolean;
  /** The one field that it must be in. */
  field?: string;
}

const QUOTES = `"“”„＂`;
const PHRASE = `[${QUOTES}](?<phrase>[^${QUOTES}]*)[${QUOTES}]`;
/** The mark of `27"` opens no phrase. Scripts without spaces have none before a phrase either. */
const OPEN_PHRASE = String.raw`(?<![[\p{L}\p{N}]--[${UNSPACED}]]\p{M}{0,3})${PHRASE}`;
const STAR = String.raw`(?<=[\p{L}\p{N}\p{M}])\*(?![\p{L}\p{N}])`;
const OPERAND = String.raw`(?=[\p{L}\p{N}${QUOTES}])`;
/** What may be an operator: a minus, or anything up to a colon. */
const OPERATOR_PREFIX = String
  .raw`(?<!\S)(?<minus>-)?(?:(?<name>[^\s:${QUOTES}]{1,200}):(?=[^\s:\/])|(?<=-)${OPERAND})`;

// Compiling these takes a millisecond, so it waits for their first use.
let operator: RegExp | undefined;
let operand: RegExp | undefined;

/** Phrases, `-word`, `field:word` and `word*`. */
export function splitOperators(text: string, fields: readonly string[]): Segment[] {
  if (!/[-:*"“”„＂]/.test(text)) return [{ text }];
  operator ??= new RegExp(`${OPEN_PHRASE}|(?<star>${STAR})|${OPERATOR_PREFIX}`, "gv");
  operand ??= new RegExp(String.raw`${PHRASE}|\S+`, "vy");
  const segments: Segment[] = [];
  let consumedOffset = 0;
  operator.lastIndex = 0;
  for (let match = operator.exec(text); match; match = operator.exec(text)) {
    const { phrase, star, minus, name } = match.groups!;
    const field = name === undefined ? undefined : fields.find((field) => field === name) ??
      fields.find((field) => field.toLowerCase() === name.toLowerCase());
    if (name !== undefined && field === undefined && !(minus && /^[\p{L}\p{N}]/u.test(name))) {
      continue;
    }
    segments.push({
      text: text.slice(consumedOffset, match.index),
      hasWildcard: star !== undefined,
    });
    consumedOffset = operator.lastIndex;
    if (phrase !== undefined) segments.push({ text: phrase, quoted: true });
    else if (star === undefined) {
      operand.lastIndex = field === undefined ? match.index + 1 : consumedOffset;
      const { 0: word, groups } = operand.exec(text)!;
      const quoted = groups!.phrase !== undefined;
      const hasWildcard = !quoted && word.endsWith("*");
      segments.push({
        text: groups!.phrase ?? word,
        quoted,
        hasWildcard,
        excluded: !!minus,
        field,
      });
      consumedOffset = operand.lastIndex;
      operator.lastIndex = consumedOffset;
    }
  }
  if (consumedOffset < text.length) segments.push({ text: text.slice(consumedOffset) });
  return segments;
}
