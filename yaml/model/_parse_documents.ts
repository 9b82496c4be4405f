import { ValueConstructor } from "../read/_value_constructor.ts";
import { createItem, createSequence, Node } from "./_node.ts";
import type { Settings } from "../read/_settings.ts";
import { readEvents } from "../read/_source.ts";
import { TreeBuilder } from "./_tree_builder.ts";

/** One document, checked and with its tree. */
export interface ParseResult {
  /** A collection with the document as its only item. */
  stream: Node;
  /** Whether it is the placeholder for a source without a document. */
  isBlank: boolean;
  isYaml11: boolean;
  requiresFullParse: boolean;
  /** An upper bound on the node count, with aliases expanded. */
  nodeCount: number;
  aliasedNodeCount: number;
}

/** Reads each document. A source without one is edited as if an empty one stood at its end. */
export function parseDocuments(source: string, settings: Settings): ParseResult[] {
  const events = readEvents(source, settings);
  const checker = new ValueConstructor(source, events, settings);
  checker.validate();
  const { countsByDocument: tallies } = checker;
  const parseResults = new TreeBuilder(source, events, settings).build().map((tree, i) => ({
    stream: createSequence([tree.entry]),
    isBlank: false,
    isYaml11: tree.directives.isYaml11,
    requiresFullParse: tree.requiresFullParse,
    nodeCount: tallies[i]!.nodeCount - (tallies[i - 1]?.nodeCount ?? 0),
    aliasedNodeCount: tallies[i]!.aliasedNodeCount - (tallies[i - 1]?.aliasedNodeCount ?? 0),
  }));
  if (parseResults.length > 0) return parseResults;
  const end = source.length;
  const stream = createSequence([createItem(end, end, new Node("scalar", end))]);
  const isYaml11 = settings.version === "1.1";
  return [{
    stream,
    isBlank: true,
    isYaml11,
    requiresFullParse: false,
    nodeCount: 0,
    aliasedNodeCount: 0,
  }];
}
