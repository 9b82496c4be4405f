// The conversion pipeline: tokens, element tree, resources, blocks.
import type { Token } from "marked";
import { walkObjects } from "../layout/_document_text.ts";
import type { Block, NoteBlocks, Span } from "../layout/blocks.ts";
import { buildBlocks } from "./_blocks.ts";
import { createExtensions } from "./_extensions.ts";
import { splitFrontMatter } from "./_front_matter.ts";
import { getImageSource } from "./_images.ts";
import { lex } from "./_lexer.ts";
import { References } from "./_references.ts";
import { type ResolvedResources, SHORTCODE } from "./_spans.ts";
import { buildTree, createElement, type Element, listElements, type Node } from "./_tree.ts";
import type { MarkdownOptions } from "./options.ts";

const COMMENT = /^\s*<!--(?:(?!-->)[^])*-->\s*$/;
/** On GitHub these fragments lead to the top, unless an anchor has the name. */
const TOP_ANCHORS = ["", "top", "readme"];

async function parseTree(
  tokens: readonly Token[],
  references: References,
  isPlain = false,
): Promise<Node[]> {
  const tree = buildTree(tokens, isPlain);
  const isHtml = ({ name, attributes }: Element): boolean =>
    name === "#raw" && !COMMENT.test(attributes.html!);
  if (!listElements(tree).some(isHtml)) return tree;
  return (await import("./_html.ts")).parseRawHtml(tree, (skipped) => references.skip(skipped));
}

export async function convertToBlocks(
  text: string,
  options: MarkdownOptions,
  resolveFileLink?: References["resolveFileLink"],
): Promise<Block[]> {
  const { yaml, body } = splitFrontMatter(text);
  if (yaml !== undefined) options.onFrontMatter?.(yaml);
  const references = new References(options, resolveFileLink);
  const definitions = new Map<string, Token[]>();
  const isPlain = options.dialect === "plain";
  const tokens = lex(body, isPlain ? undefined : createExtensions(body, definitions));
  const tree = await parseTree(tokens, references, isPlain);
  if (isPlain && yaml) tree.unshift(createElement("pre", [yaml]));

  const notes = new Map<string, NoteBlocks>();
  const sources = new Map<Element, string | undefined>();
  let hasShortcodes = false;
  // Each referenced footnote is appended during the iteration.
  const trees = [tree];
  for (const each of trees) {
    for (const node of listElements([{ name: "", attributes: {}, children: each }])) {
      const { name, attributes: { label }, children } = node;
      for (const child of children) {
        if (typeof child === "string") {
          hasShortcodes ||= name !== "code" && name !== "pre" && child.search(SHORTCODE) >= 0;
        } else if (child.name === "img") sources.set(child, getImageSource(child, node));
      }
      const source = sources.get(node);
      if (source) await references.load(source);
      if (name !== "#mark" || notes.has(label!)) continue;
      notes.set(label!, { blocks: [] });
      trees.push(await parseTree(definitions.get(label!)!, references));
    }
  }
  for (const label of definitions.keys()) {
    if (!notes.has(label)) references.skip({ kind: "footnote", source: `[^${label}]` });
  }
  const emoji = hasShortcodes && !isPlain ? (await import("gemoji")).nameToEmoji : {};
  const resolved: ResolvedResources = {
    references,
    notes,
    sources,
    emoji,
    ids: new Set(),
    links: new Set(),
  };
  const blocks = buildBlocks(tree, resolved);
  for (const [i, note] of [...notes.values()].entries()) {
    note.blocks = buildBlocks(trees[i + 1]!, resolved);
  }
  const deadLinks = new Set<string | undefined>();
  for (const link of resolved.links) {
    const id = link.slice(1);
    if (!link.startsWith("#") || resolved.ids.has(id) || TOP_ANCHORS.includes(id)) continue;
    references.skip({ kind: "link", source: link, reason: "no heading or anchor has that name" });
    deadLinks.add(link);
  }
  for (const part of deadLinks.size > 0 ? walkObjects(blocks) as Iterable<Span> : []) {
    if (deadLinks.has(part.link)) delete part.link;
  }
  const tops = TOP_ANCHORS.filter((id) => resolved.links.has(`#${id}`) && !resolved.ids.has(id));
  if (tops.length === 0) return blocks;
  return [{ type: "paragraph", text: tops.map((id) => ({ text: "", id })) }, ...blocks];
}
