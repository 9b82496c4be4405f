// Parses the author's HTML as a browser would, so that its tags may open and close around Markdown.
import { defaultTreeAdapter, type DefaultTreeAdapterTypes as Html, parse } from "parse5";
import type { Skipped } from "../images/image.ts";
import { createNestingError } from "./_lexer.ts";
import { createElement, type Element, getTextContent, type Node } from "./_tree.ts";

/** As in browsers. */
const MAX_NESTING = 512;
/** The attribute that holds the index of an element from Markdown. */
const NUMBER = "data-markdown-node";
const VOID = /^(br|hr|img|input)$/;
/** Elements whose content is not rendered. */
const HIDDEN = /^(script|style|svg)$/;
/** These are renamed, since the parser would read the rest of the input as their content. */
const RAW_TEXT_TAGS =
  /^(title|textarea|xmp|iframe|noembed|noframes|noscript|plaintext|select|template|frameset|math|object)$/;
const RENAMED = "renamed:";
const TAG = /<!--[^]*?(?:-->|$)|<(\/?)([a-z][^\s/<>]*)/gi;

/** Renames unclosed raw-text tags, which would hide the rest of the text. */
function renameUnclosedTags(html: string): string {
  return html.replace(TAG, (match, slash: string, input: string | undefined, offset: number) => {
    const name = input?.toLowerCase() ?? "";
    let rename = RAW_TEXT_TAGS.test(name);
    if (!slash && HIDDEN.test(name)) {
      const next = new RegExp(`<(/?)${name}[\\s>]`, "gi");
      next.lastIndex = offset + 1;
      rename = !next.exec(html)?.[1];
    }
    return rename ? `<${slash}${RENAMED}${name}` : match;
  });
}

function parseHtml(html: string): Html.ChildNode[] {
  let depth = 0;
  const treeAdapter = {
    ...defaultTreeAdapter,
    // Parsing time is quadratic in the depth.
    onItemPush(): void {
      if (++depth > MAX_NESTING) throw createNestingError(MAX_NESTING);
    },
    onItemPop: (): void => void depth--,
  };
  const root =
    parse(`<!doctype html><body>${renameUnclosedTags(html)}`, { treeAdapter }).childNodes[1];
  return ((root as Html.Element).childNodes[1] as Html.Element).childNodes;
}

/**
 * Returns the tree with its `#raw` nodes parsed. A subtree without any is passed to the parser as
 * an empty tag, so the time is proportional to the HTML.
 */
export function parseRawHtml(nodes: readonly Node[], skip: (skipped: Skipped) => void): Node[] {
  const created: { node: Element; isWhole: boolean }[] = [];
  const lost = new Set<Element>();
  let raws = 0;

  function write(node: Node): string {
    if (typeof node === "string") return node.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    if (node.name === "#raw") return raws++, node.attributes.html!;
    const before = raws;
    const count = created.length;
    const inner = node.children.map(write).join("");
    const isWhole = raws === before;
    if (isWhole) { for (const { node } of created.splice(count)) lost.delete(node); }
    if (isWhole) lost.add(node);
    const name = node.name.startsWith("#") ? "span" : node.name;
    const start = `<${name} ${NUMBER}=${created.push({ node, isWhole }) - 1}>`;
    return VOID.test(name) ? start : `${start}${isWhole ? "" : inner}</${name}>`;
  }

  function read(node: Html.ChildNode): Node | Node[] {
    if (defaultTreeAdapter.isTextNode(node)) return node.value;
    if (!defaultTreeAdapter.isElementNode(node)) return [];
    if (HIDDEN.test(node.tagName)) {
      skip({ kind: "html", source: `<${node.tagName}>`, reason: "GitHub does not allow it" });
      return [];
    }
    const attributes = Object.fromEntries(
      node.attrs.filter(({ name }) => !name.startsWith("#")).map((
        { name, value },
      ) => [name, value]),
    );
    const local = created[Number(attributes[NUMBER])];
    if (local?.isWhole && lost.delete(local.node)) return local.node;
    const children = node.childNodes.flatMap(read);
    return createElement(
      node.tagName.replace(RENAMED, ""),
      children,
      local?.node.attributes ?? attributes,
    );
  }

  const html = nodes.map(write).join("");
  const tree = parseHtml(html).flatMap(read);
  const [first] = lost;
  if (first) {
    const source = getTextContent(first).trim().slice(0, 40);
    skip({ kind: "text", source, reason: "a tag or a comment before it is not closed" });
  } else if (html.lastIndexOf("<!--") > html.lastIndexOf("-->")) {
    skip({ kind: "text", source: "<!--", reason: "the comment is not closed, and hides the rest" });
  }
  return tree;
}
