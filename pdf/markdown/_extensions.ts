// The syntax that marked lacks: footnotes, formulas, and the admonitions of MkDocs and Docusaurus.
import type { MarkedOptions, Token, TokenizerThis, Tokens } from "marked";
import { MAX_DEPTH } from "../layout/theme/_metrics.ts";
import { createNestingError } from "./_lexer.ts";

const NOTE = /^ {0,3}\[\^([^\]\s]{1,999})\]:[ \t]*/;
/** The most characters of a paragraph that are searched for the start of a formula. */
const MAX_PARAGRAPH_SCAN = 10_000;
const MARK = /^\[\^([^\]\s]{1,999})\]/;
const ADMONITION = /^(?:!!!|\?\?\?\+?) +([a-z]+)(?: +"(.*)")?[ \t]*(?=\n+(?: {4}|\t))/i;
/** The first line of a Docusaurus admonition, with a title in brackets or after a space. */
const DIRECTIVE =
  /^ {0,3}(:{3,}) ?(note|tip|info|important|success|warning|caution|danger)(?:\[(.*)\](?:\{.*\})?|\{.*\}|[ \t](.*))?[ \t]*(?=\n|$)/i;
/** A line that ends the first paragraph of a footnote, unless it is indented. */
const BLOCK_START =
  /^ {0,3}(?:\[\^[^\]\s]+\]:|#{1,6}\s|>|```|~~~|[-*+] |1[.)] |[-*_]{3,}\s*$|<\/?\w+.*>\s*$|<!--)/;
/** As on GitHub, two prices in a line do not match. */
const FORMULA =
  /^(?:\$\$[^$]{1,5000}\$\$|\$`[^`]{1,999}`\$|\$(?=\S)[^$`\n]{1,999}(?<![\s\\])\$(?!\w))/;

/** Between two lines of `$$`. It may have blank lines. */
const FENCED_FORMULA =
  /^\$\$[ \t]*\n((?:(?!\$\$|\n {0,3}(?:```|#{1,6} ))[^]){1,10000}?)\n {0,3}\$\$(?![^\s.,;])/;
const PARAGRAPH_FORMULA = /^\$\$((?:(?!\$\$|\n[ \t]*\n)[^]){1,10000}?)\$\$(?![^\s.,;])/;

/** The lines from `start` on that are indented, or with `isLazy` continue a paragraph. */
function readIndentedLines(
  source: string,
  start: number,
  isLazy: boolean,
): { raw: string; text: string } {
  const lines = /(?:\n[ \t]*(?=\n))*\n(.*)/y;
  let end = source.indexOf("\n", start);
  if (end < 0) end = source.length;
  lines.lastIndex = end;
  for (let match; (match = lines.exec(source)); end = lines.lastIndex) {
    const line = match[1]!;
    const continues = isLazy && match[0].length === line.length + 1 && !BLOCK_START.test(line);
    if (line === "" || !(continues || /^( {4}|\t)/.test(line))) break;
  }
  return { raw: source.slice(0, end), text: source.slice(start, end).replace(/^( {4}|\t)/gm, "") };
}

function lexBlocks({ lexer }: TokenizerThis, text: string): Token[] {
  const { top } = lexer.state;
  lexer.state.top = true;
  const tokens = lexer.blockTokens(text, []);
  lexer.state.top = top;
  return tokens;
}

function tokenizeAdmonition(this: TokenizerThis, source: string): Tokens.Generic | undefined {
  const [head, kind, title] = ADMONITION.exec(source) ?? [];
  if (head === undefined) return undefined;
  const { raw, text } = readIndentedLines(source, head.length, false);
  return { type: "admonition", raw, kind, title, tokens: lexBlocks(this, text) };
}

/** As in Docusaurus, an admonition that is not closed extends to the end of its container. */
function tokenizeDirective(this: TokenizerThis, source: string): Tokens.Generic | undefined {
  const [head, colons = "", kind, label, trailingTitle] = DIRECTIVE.exec(source) ?? [];
  if (head === undefined) return undefined;
  const openLengths = [colons.length];
  let codeFence = "";
  let bodyEnd = source.length;
  let end = source.length;
  const fences = /\n {0,3}(`{3,}|~{3,}|:{3,})(.*)/g;
  for (const { 0: line, 1: fence = "", 2: rest = "", index } of source.matchAll(fences)) {
    const isBare = rest.trim() === "";
    if (codeFence !== "") {
      if (isBare && fence.startsWith(codeFence)) codeFence = "";
    } else if (fence[0] !== ":") {
      if (fence[0] === "~" || !rest.includes("`")) codeFence = fence;
    } else if (!isBare) {
      if (openLengths.push(fence.length) > MAX_DEPTH) throw createNestingError();
    } else if (fence.length >= openLengths.at(-1)!) {
      // A longer fence also closes the inner admonitions.
      while (fence.length > openLengths.pop()! && fence.length >= openLengths.at(-1)!);
      if (openLengths.length > 0) continue;
      bodyEnd = index;
      end = index + line.length;
      break;
    }
  }
  return {
    type: "admonition",
    raw: source.slice(0, end),
    kind,
    titleTokens: this.lexer.inline((label ?? trailingTitle ?? "").trim()),
    tokens: lexBlocks(this, source.slice(head.length, bodyEnd)),
  };
}

/** An admonition may follow a paragraph without an empty line. */
function findDirectiveStart(source: string): number | undefined {
  const match = /\n(?:[ \t]*\n|( {0,3}:::.*))/.exec(source.slice(0, MAX_PARAGRAPH_SCAN));
  return match?.[1] && DIRECTIVE.test(match[1]) ? match.index + 1 : undefined;
}

function tokenizeFormula(source: string, before: readonly Token[]): Tokens.Generic | undefined {
  const raw = FORMULA.exec(source)?.[0];
  if (raw === undefined) return undefined;
  const isInWord = !raw.startsWith("$$") && /[\w$]/.test(before.at(-1)?.raw.at(-1) ?? "");
  return isInWord ? undefined : { type: "formula", raw };
}

/**
 * Reads a `$$` formula of several lines before its lines can be taken for lists, headings or tables,
 * or else the start of a paragraph that such a formula interrupts.
 */
function tokenizeDisplayFormula(this: TokenizerThis, source: string): Tokens.Generic | undefined {
  let offset = 0;
  for (const [line] of source.matchAll(/.*\n/gy)) {
    const isParagraphLine = !BLOCK_START.test(line) &&
      !/^(?:\s*$| {0,3}(?:[=|]|-+\s*$|\d+[.)] ))/.test(line) &&
      (offset > 0 || !/^(?: {4}|\t)/.test(line));
    if (!isParagraphLine || offset > MAX_PARAGRAPH_SCAN) return undefined;
    // The last `$$` of a line opens a formula if their number, outside code, is odd.
    const opensFormula = line.includes("$$") &&
      line.replace(/`[^`]*`|\\\$/g, "").split("$$").length % 2 === 0;
    const start = offset + line.lastIndexOf("$$");
    const rest = opensFormula ? source.slice(start) : "";
    const [formula, body] = FENCED_FORMULA.exec(rest) ?? PARAGRAPH_FORMULA.exec(rest) ?? [];
    if (formula !== undefined) {
      const text = source.slice(0, start).trim();
      if (text === "") {
        const tex = body!.trim();
        return {
          type: "code",
          raw: source.slice(0, start + formula.length),
          lang: "math",
          text: tex,
        };
      }
      const type = this.lexer.state.top ? "paragraph" : "text";
      return { type, raw: source.slice(0, start), text, tokens: this.lexer.inline(text) };
    }
    offset += line.length;
  }
}

/** Returns the extensions that `text` may need. They add footnotes to `notes`, by label. */
export function createExtensions(
  text: string,
  notes: Map<string, Token[]>,
): MarkedOptions["extensions"] {
  function tokenizeFootnote(this: TokenizerThis, source: string): Tokens.Generic | undefined {
    const [head, input] = NOTE.exec(source) ?? [];
    if (head === undefined) return undefined;
    const { raw, text } = readIndentedLines(source, head.length, true);
    let label = input!.toLowerCase();
    // The first definition wins. A duplicate gets a unique label, so it is reported as unused.
    if (notes.has(label)) label += ` (${notes.size})`;
    notes.set(label, []).set(label, lexBlocks(this, text));
    return { type: "note", raw };
  }
  function tokenizeFootnoteReference(source: string): Tokens.Generic | undefined {
    const [raw, label] = MARK.exec(source) ?? [];
    return raw && notes.has(label!.toLowerCase())
      ? { type: "mark", raw, label: label!.toLowerCase() }
      : undefined;
  }
  /** A footnote may follow a paragraph without an empty line. */
  function findFootnoteStart(source: string): number | undefined {
    const match = /\n(?:[ \t]*\n|( {0,3}\[\^[^\]\s]+\]:))/.exec(source);
    return match?.[1] ? match.index + 1 : undefined;
  }
  const hasNotes = text.includes("[^");
  const hasDirectives = text.includes(":::");
  const hasDollars = text.includes("$");
  return {
    renderers: {},
    childTokens: {},
    block: [
      ...hasNotes ? [tokenizeFootnote] : [],
      ...text.includes("$$") ? [tokenizeDisplayFormula] : [],
      ...hasDirectives ? [tokenizeDirective] : [],
      ...text.includes("!!! ") || text.includes("???") ? [tokenizeAdmonition] : [],
    ],
    inline: [
      ...hasNotes ? [tokenizeFootnoteReference] : [],
      ...hasDollars ? [tokenizeFormula] : [],
    ],
    startBlock: hasNotes || hasDirectives
      ? [...hasNotes ? [findFootnoteStart] : [], ...hasDirectives ? [findDirectiveStart] : []]
      : undefined,
    startInline: hasDollars ? [(source) => source.slice(0, 5000).indexOf("$")] : undefined,
  };
}
