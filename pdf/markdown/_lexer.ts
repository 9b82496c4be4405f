// marked's lexer, patched where it loses text or departs from CommonMark.
import { Lexer, type MarkedOptions, type Token, Tokenizer, type Tokens } from "marked";
import { MAX_DEPTH } from "../layout/theme/_metrics.ts";

/** The maximum number of characters scanned for the end of a link label. */
const MAX_LABEL_LENGTH = 300;
const LABEL_PARTS = /\\.|(`+)(?!`).*?(?<!`)\1(?!`)|`+|\[|\][([]?/gs;
const UNDERLINE_OR_END = /\n(?: {0,3}([=-]+)[ \t]*)?(?:\n|$)/;

export function createNestingError(limit = MAX_DEPTH, cause?: unknown): RangeError {
  return new RangeError(`Cannot convert Markdown: it is nested over ${limit} deep`, { cause });
}

/** Returns the offsets of unmatched backticks and nested brackets in a link label. */
function findLabelDelimiters(start: string): number[] {
  const [ticks, brackets]: [number[], number[]] = [[], []];
  let depth = 0;
  let holdsImage = false;
  for (const { 0: part, 1: fence, index } of start.matchAll(LABEL_PARTS)) {
    if (part[0] === "`" && !fence) ticks.push(...Array.from(part, (_, i) => index + i));
    else if (part === "[" && depth++ > 0) brackets.push(index);
    else if (part[0] === "]") {
      if (--depth === 0) {
        const isNested = part !== "]" && !holdsImage && brackets.length > 2;
        return isNested ? [...ticks, ...brackets].sort((a, b) => a - b) : ticks;
      }
      if (part === "][") depth++;
      holdsImage ||= part !== "]";
      brackets.push(index);
    }
  }
  return [];
}

/** Retries `read` with the characters escaped that keep marked from matching a label. */
function retryWithEscapedLabel<T extends Token>(
  source: string,
  read: (source: string) => T | undefined,
): T | undefined {
  if (!source.startsWith("[") && !source.startsWith("![")) return undefined;
  const start = source.slice(0, MAX_LABEL_LENGTH);
  const positions = findLabelDelimiters(start);
  if (positions.length === 0) return undefined;
  const escaped = start.replace(
    /[`[\]]/g,
    (sign, offset) => positions.includes(offset) ? `\\${sign}` : sign,
  );
  const token = read(escaped + source.slice(MAX_LABEL_LENGTH));
  if (token === undefined || token.type === "text") return undefined;
  const text = (token as Tokens.Link).text.replaceAll("\\`", "`");
  return { ...token, text, raw: source.slice(0, token.raw.length - positions.length) };
}

class PatchedTokenizer extends Tokenizer {
  /** A footnote of one word looks like the definition of a link. */
  override def(source: string): Tokens.Def | undefined {
    return /^ {0,3}\[\^/.test(source) ? undefined : super.def(source);
  }

  // marked tries its costliest patterns on every paragraph, and they are slow to compile.
  override blockquote(source: string): Tokens.Blockquote | undefined {
    return /^ {0,3}>/.test(source) ? super.blockquote(source) : undefined;
  }

  override html(source: string): Tokens.HTML | undefined {
    return /^ {0,3}</.test(source) ? super.html(source) : undefined;
  }

  override lheading(source: string): Tokens.Heading | undefined {
    return UNDERLINE_OR_END.exec(source)?.[1] ? super.lheading(source) : undefined;
  }

  override link(source: string): Tokens.Link | Tokens.Image | undefined {
    return super.link(source) ??
      retryWithEscapedLabel(source, (escapedSource) => super.link(escapedSource));
  }

  override reflink(
    ...[source, links]: Parameters<Tokenizer["reflink"]>
  ): ReturnType<Tokenizer["reflink"]> {
    const token = super.reflink(source, links);
    if (token !== undefined && token.type !== "text") return token;
    return retryWithEscapedLabel(source, (escapedSource) => super.reflink(escapedSource, links)) ??
      token;
  }

  /** Appends excess cells, usually from an unescaped pipe, to the last column. */
  override table(source: string): Tokens.Table | undefined {
    const table = super.table(source);
    const lines = table?.raw.split("\n").slice(2) ?? [];
    table?.rows.forEach((row, i) => {
      const cells = lines[i]?.trim().replace(/^\|/, "").split(/(?<=(?:^|[^\\])(?:\\\\)*)\|/) ?? [];
      while (cells.at(-1)?.trim() === "") cells.pop();
      if (cells.length <= row.length) return;
      const last = row.at(-1)!;
      last.text = cells.slice(row.length - 1).join("|").trim().replaceAll("\\|", "|");
      this.lexer.inlineQueue.findLast(({ tokens }) => tokens === last.tokens)!.src = last.text;
    });
    return table;
  }
}

export function lex(text: string, extensions?: MarkedOptions["extensions"]): Token[] {
  try {
    return new Lexer({ gfm: true, tokenizer: new PatchedTokenizer(), extensions }).lex(text);
  } catch (error) {
    throw error instanceof RangeError ? createNestingError(MAX_DEPTH, error) : error;
  }
}
