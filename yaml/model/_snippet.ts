// Extracts a node's raw text, and parses raw text that is to be inserted.
import { getEntry, isInFlow, Node, type Step } from "./_node.ts";
import { createErrorAt } from "../read/_error_locations.ts";
import type { Settings } from "../read/_settings.ts";
import { assertWithinMaxSize, readEvents } from "../read/_source.ts";
import { SourceText } from "./_source_text.ts";
import { RawNode } from "../write/_raw_node.ts";
import { TreeBuilder } from "./_tree_builder.ts";

/** Returns the raw text of the value of `step`, without its anchor and its parent's indentation. */
export function getNodeText(text: SourceText, step: Step): string {
  const { start, value: node } = getEntry(step);
  const tag = node.tag ? text.slice(node.start + node.tag.from, node.start + node.tag.to) : "";
  let content = text.slice(node.content, node.end);
  if (/[\r\n]/.test(content)) {
    const position = node.style === "block" ? node.content : start;
    const column = text.getColumn(
      isInFlow(step.parent) ? text.skipSpaces(text.findLineStart(start)) : position,
    );
    content = content.replace(new RegExp(`(?:\\r\\n?|\\n) {0,${column}}`, "g"), "\n");
  }
  return tag && content ? tag + (node.style === "block" ? "\n" : " ") + content : tag + content;
}

/** The raw text that a caller passed for one node, with the tree that it must parse as. */
export class Snippet extends RawNode {
  readonly root: Node;

  constructor(input: string, options: Settings) {
    const settings = { ...options, fileName: "text" };
    assertWithinMaxSize(input.length, settings);
    const source = `${input.replace(/\r\n?/g, "\n")}\n`;
    const trees = new TreeBuilder(source, readEvents(source, settings), settings).build();
    const root = trees[0]?.entry.value ?? new Node("scalar", 0);
    const outside = source.slice(0, root.start) + " ".repeat(root.end - root.start) +
      source.slice(root.end);
    const offset = outside.search(/\S/);
    if (offset >= 0) {
      const message = "this text is outside the value; quote it, or use setComment for a comment";
      throw createErrorAt(source, { code: "ERR_INVALID_EDIT", message, offset }, settings.fileName);
    }
    const isBlock = root.style === "block";
    let text = source.slice(root.start, root.end);
    if (isBlock) {
      const column = new SourceText(source).getColumn(root.content);
      text = text.replace(new RegExp(`\\n {0,${column}}`, "g"), "\n");
    } else if (/\n[^ \n\]}]/.test(text)) text = text.replace(/\n(?=[^\n])/g, "\n  ");
    // A tag on a line of its own is indented as a mapping is.
    const block = root.kind === "sequence" && root.properties === 0 ? "sequence" : "mapping";
    super(text, undefined, true, isBlock ? block : undefined);
    this.root = root;
  }
}
