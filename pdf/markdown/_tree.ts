// Converts marked's tokens to the HTML element tree that GitHub would produce.
import { decodeHTMLStrict } from "entities/decode";
import type { MarkedToken, Token, Tokens } from "marked";
import { MAX_DEPTH } from "../layout/theme/_metrics.ts";
import { createNestingError } from "./_lexer.ts";

export interface Element {
  /** Those that start with `#` have no tag: `#raw` is the author's HTML, before it is parsed. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Node[];
}

export type Node = Element | string;

/** The marker of a GitHub alert or an Obsidian callout, which may be foldable. */
const ALERT = /^\[!([a-z][a-z-]*)\][+-]?(?=\s|$)/i;
const HEADING_ID = /\{#([\p{L}\p{N}_][\p{L}\p{N}_:.-]*)(?: [^{}]*)?\}$/u;
/** The kinds of admonitions and callouts that are not shown as a note. */
const ADMONITIONS = new Map(
  Object.entries({
    tip: "tip hint success check done",
    important: "important",
    warning: "warning attention",
    caution: "caution danger error failure fail missing bug",
  }).flatMap(([kind, names]) => names.split(" ").map((name) => [name, kind])),
);

export function createElement(
  name: string,
  children: readonly Node[] = [],
  attributes: Element["attributes"] = {},
): Element {
  return { name, attributes, children };
}

export function getTextContent(node: Node): string {
  if (typeof node === "string") return node;
  return node.name === "br" ? "\n" : node.children.map(getTextContent).join("");
}

/** Returns the elements in `nodes` and their descendants, in document order. */
export function listElements(nodes: readonly Node[], found: Element[] = []): Element[] {
  for (const node of nodes) {
    if (typeof node === "string") continue;
    found.push(node);
    listElements(node.children, found);
  }
  return found;
}

const decodeEntities = (text: string): string => text.includes("&") ? decodeHTMLStrict(text) : text;

/** An image's description is plain text. */
function getAltText(node: Node): string {
  if (typeof node === "string") return node;
  return node.attributes.alt ?? node.children.map(getAltText).join("");
}

function createAlert(name: string, title: string | undefined, children: Node[]): Element {
  name = name.toLowerCase();
  const kind = ADMONITIONS.get(name) ?? "note";
  return createElement("blockquote", children, {
    "#kind": kind,
    "#title": title?.trim() || (name === kind ? undefined : name[0]!.toUpperCase() + name.slice(1)),
  });
}

function convertBlockquote(token: Tokens.Blockquote, children: Node[]): Element {
  const [first, ...rest] = children as Element[];
  const [start, ...others] = first?.name === "p" ? first.children : [];
  const name = ALERT.exec(token.text.trimStart())?.[1];
  if (!name || typeof start !== "string") return createElement("blockquote", children);
  // The rest of the marker's line is the title.
  const nodes = [start.replace(ALERT, ""), ...others];
  let title = "";
  for (let node; (node = nodes.shift()) !== undefined;) {
    const isLineBreak = typeof node !== "string" && node.name === "br";
    if (isLineBreak) break;
    const lineEnd = typeof node === "string" ? node.indexOf("\n") : -1;
    title += lineEnd < 0 ? getTextContent(node) : (node as string).slice(0, lineEnd);
    if (lineEnd < 0) continue;
    nodes.unshift((node as string).slice(lineEnd + 1));
    break;
  }
  // A title is plain text, so a line with a link, an image or a footnote stays in the body.
  const titleNodes = others.slice(0, others.length - nodes.length);
  const isPlainTitle = listElements(titleNodes).every(({ name }) =>
    /^(br|code|em|strong)$/.test(name)
  );
  const body = isPlainTitle ? nodes : [start.replace(ALERT, ""), ...others];
  return createAlert(name, isPlainTitle ? title : undefined, [createElement("p", body), ...rest]);
}

/** Turns a trailing `{#id}` into an anchor. */
function convertHeading(name: string, children: Node[]): Element {
  const last = children.at(-1);
  const match = typeof last === "string" ? HEADING_ID.exec(last) : null;
  if (!match) return createElement(name, children);
  const text = match.input.slice(0, match.index).trimEnd();
  return createElement(name, children.with(-1, text), { id: match[1] });
}

function convertToken(token: MarkedToken, isPlain: boolean, depth: number): Node | Node[] {
  const convertChildren = ({ tokens = [] }: { tokens?: Token[] }): Node[] =>
    buildTree(tokens, isPlain, depth + 1);
  const row = (name: string, cells: Tokens.TableCell[]): Element =>
    createElement(
      "tr",
      cells.map((cell) =>
        createElement(name, convertChildren(cell), { align: cell.align ?? undefined })
      ),
    );
  switch (token.type) {
    case "text":
      return token.tokens ? buildTree(token.tokens, isPlain, depth) : decodeEntities(token.raw);
    case "escape":
      return token.text;
    case "paragraph":
      return createElement("p", convertChildren(token));
    case "heading":
      return (isPlain ? createElement : convertHeading)(`h${token.depth}`, convertChildren(token));
    case "strong":
    case "em":
    case "del":
      return createElement(token.type, convertChildren(token));
    case "br":
    case "hr":
      return createElement(token.type);
    case "codespan":
      return createElement("code", [token.text]);
    case "code":
      // marked keeps the last line feed only after an empty line.
      return createElement("pre", [token.text.replace(/\n?$/, "\n")], { lang: token.lang });
    case "link":
      return token.autolink
        ? createElement("a", [createElement("#literal", [token.text])], { href: token.href })
        : createElement("a", convertChildren(token), { href: decodeEntities(token.href) });
    case "image":
      return createElement("img", [], {
        src: decodeEntities(token.href),
        alt: convertChildren(token).map(getAltText).join(""),
      });
    case "blockquote":
      return isPlain
        ? createElement("blockquote", convertChildren(token))
        : convertBlockquote(token, convertChildren(token));
    case "list":
      return createElement(
        token.ordered ? "ol" : "ul",
        token.items.map((item) => createElement("li", convertChildren(item))),
        { start: String(token.start) },
      );
    case "checkbox":
      return createElement("input", [], {
        type: "checkbox",
        checked: token.checked ? "" : undefined,
      });
    case "table":
      return createElement("table", [
        row("th", token.header),
        ...token.rows.map((cells) => row("td", cells)),
      ]);
    case "html":
      if (isPlain) return token.block ? createElement("pre", [token.raw.trimEnd()]) : token.raw;
      return createElement("#raw", [], { html: token.block ? `${token.text}\n` : token.text });
    default:
      return convertExtension(token, convertChildren);
  }
}

function convertExtension(
  token: Tokens.Generic,
  within: (token: Tokens.Generic) => Node[],
): Node | Node[] {
  if (token.type === "mark") return createElement("#mark", [], { label: token.label });
  if (token.type === "formula") return createElement("#formula", [token.raw]);
  if (token.type !== "admonition") return [];
  const title = token.title ??
    within({ ...token, tokens: token.titleTokens }).map(getTextContent).join("");
  return createAlert(token.kind, title, within(token));
}

/** With `isPlain`, HTML and alerts stay text. */
export function buildTree(tokens: readonly Token[], isPlain: boolean, depth = 0): Node[] {
  if (depth > MAX_DEPTH) throw createNestingError();
  const nodes: Node[] = [];
  for (const [i, token] of tokens.entries()) {
    // The paragraphs of a tight list have no tags to keep them apart.
    if (token.type === "text" && token.tokens && tokens[i - 1]?.type === "space") nodes.push("\n");
    const created = convertToken(token as MarkedToken, isPlain, depth);
    for (const node of Array.isArray(created) ? created : [created]) {
      if (typeof node === "string" && typeof nodes.at(-1) === "string") {
        nodes[nodes.length - 1] += node;
      } else nodes.push(node);
    }
  }
  return nodes;
}
