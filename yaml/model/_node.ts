import { defineProperty } from "../../_internal/objects.ts";
import { applyTag } from "../read/_value_constructor.ts";
import { applyMergeKey, type Mapping } from "../read/_mapping.ts";
import type { Settings } from "../read/_settings.ts";

export type Style =
  | "plain"
  | "single"
  | "double"
  | "literal"
  | "folded"
  | "block"
  | "flow"
  /** A mapping without braces in a flow sequence: `[a: 1]`. */
  | "pair";

export interface Anchor {
  name: string;
  node: Node;
  uses: number;
}

/** A node's tag, with offsets that count from the node's start. */
export interface Tag {
  name: string;
  /** Whether it makes a `Tagged` value. */
  isCustom: boolean;
  from: number;
  to: number;
}

const NO_ENTRIES: Entry[] = [];

/**
 * A node and its offsets. Those of its descendants are valid only after {@linkcode flushOffsets}.
 */
export class Node {
  /** Retains V8's optimized code, as `ValueConstructor.retainedInstance` does. */
  static readonly retainedInstance: Node = new Node("scalar", 0);
  kind: "scalar" | "alias" | "mapping" | "sequence";
  style: Style = "plain";
  /** The start of its anchor or tag, or else of its content. */
  start: number;
  /** The length of its anchor and tag together. */
  properties = 0;
  /** The start of its content: a quote, a bracket, a block header or the first entry. */
  content: number;
  /** After its last character, and before any line break. */
  end: number;
  /** The offset shift that has not yet been applied to the entries. */
  pendingShift = 0;
  /** A scalar's value. */
  value: unknown = null;
  /** The text of a plain scalar; of a quoted one, or a `{{ template }}`, if it is on one line. */
  rawText = "";
  tag: Tag | undefined = undefined;
  /** The anchor that it defines, or that an alias refers to. */
  anchor: Anchor | undefined = undefined;
  /** The entries or, in a large source, a function that builds them on first use. */
  children: Entry[] | (() => Entry[]) = NO_ENTRIES;
  /** The entries by name, once a large mapping is searched. */
  byName: Map<string, Entry> | undefined = undefined;
  /** The groups of its entries, once a large collection is edited. */
  groups: ShiftGroup[] | undefined = undefined;

  constructor(kind: Node["kind"], offset: number) {
    this.kind = kind;
    this.start = offset;
    this.content = offset;
    this.end = offset;
  }

  get entries(): Entry[] {
    if (typeof this.children === "function") this.children = this.children();
    return this.children;
  }
}

/** A pair of a mapping, an item of a sequence, or a document of a stream. */
export interface Entry {
  start: number;
  /** After its `:`, `-` or `---`; its start where it has none. -1 for a key without a colon. */
  indicator: number;
  key: Node | undefined;
  name: string;
  isMerge: boolean;
  value: Node;
  group?: ShiftGroup;
  /** The part of its group's `distance` that its offsets include. */
  appliedDistance?: number;
}

/** Consecutive entries that are shifted together. */
export interface ShiftGroup {
  index: number;
  /** The total shift. */
  distance: number;
}

/** One step of a path from the stream: an entry, by its index in a collection. */
export interface Step {
  parent: Node;
  index: number;
}

export function getEntry({ parent, index }: Step): Entry {
  return parent.entries[index]!;
}

/** Creates a synthetic sequence, which has no location. */
export function createSequence(entries: Entry[]): Node {
  const node = new Node("sequence", 0);
  node.children = entries;
  return node;
}

export function createItem(start: number, indicator: number, value: Node): Entry {
  return { start, indicator, key: undefined, name: "", isMerge: false, value };
}

export function isBlockScalar({ style }: Node): boolean {
  return style === "literal" || style === "folded";
}

export function isInFlow({ style }: Node): boolean {
  return style === "flow" || style === "pair";
}

export function resolveAlias(node: Node): Node {
  return node.kind === "alias" ? node.anchor!.node : node;
}

/** Moves an entry at once, and what lies below it when that is next needed. */
export function shiftEntry(entry: Entry, distance: number): void {
  entry.start += distance;
  if (entry.indicator >= 0) entry.indicator += distance;
  if (entry.key) shiftNode(entry.key, distance);
  shiftNode(entry.value, distance);
}

function shiftNode(node: Node, distance: number): void {
  node.start += distance;
  node.content += distance;
  node.end += distance;
  node.pendingShift += distance;
}

/** Applies the shift of an entry's group to its offsets. */
export function updateEntry(entry: Entry): Entry {
  const { group, appliedDistance } = entry;
  if (!group || group.distance === appliedDistance) return entry;
  shiftEntry(entry, group.distance - appliedDistance!);
  entry.appliedDistance = group.distance;
  return entry;
}

/** Passes a node's pending shift to its entries, or to their groups. */
export function propagateShift(node: Node): Entry[] {
  const { pendingShift: pending, groups } = node;
  if (pending === 0) return node.entries;
  if (groups) { for (const group of groups) group.distance += pending; }
  else for (const entry of node.entries) shiftEntry(entry, pending);
  node.pendingShift = 0;
  return node.entries;
}

/** Updates the offsets of the entry at `index` and of its neighbors. */
export function updateNeighbors(node: Node, index: number): void {
  const entries = propagateShift(node);
  if (node.groups) entries.slice(Math.max(0, index - 1), index + 2).forEach(updateEntry);
}

/** Applies all pending shifts to a node's entries, and returns them. */
export function flushOffsets(node: Node): Entry[] {
  const entries = propagateShift(node);
  if (node.groups) entries.forEach(updateEntry);
  return entries;
}

/** Flushes the offsets of all built descendants of `node`, which include every anchor. */
export function flushBuiltOffsets(node: Node): void {
  if (typeof node.children === "function") return;
  for (const { key, value } of flushOffsets(node)) {
    if (key) flushBuiltOffsets(key);
    flushBuiltOffsets(value);
  }
}

/** Discards entries that were built for one traversal. `children` is the node's earlier value. */
export function releaseEntries(node: Node, children: Node["children"]): void {
  if (typeof children === "function") node.children = children;
}

/** Calls `visit` on a node and on all that is written inside it, parents first. */
export function walkTree(node: Node, visit: (node: Node) => void): void {
  visit(node);
  for (const { key, value } of node.entries) {
    if (key) walkTree(key, visit);
    walkTree(value, visit);
  }
}

export type ValueSettings = Pick<Settings, "tags" | "duplicateKeys">;

/** Constructs a new copy of a node's value. The node is already validated. */
export function constructValue(
  written: Node,
  settings: ValueSettings,
  shared: Map<Node, unknown> = new Map(),
): unknown {
  const node = resolveAlias(written);
  if (node.anchor && shared.has(node)) return shared.get(node);
  const { children } = node;
  let value = node.value;
  if (node.kind === "sequence") {
    value = node.entries.map((entry) => constructValue(entry.value, settings, shared));
  } else if (node.kind === "mapping") {
    const mapping: Mapping = {};
    value = mapping;
    let merged: Set<string> | undefined;
    for (const { name, isMerge, value } of node.entries) {
      if (isMerge) {
        applyMergeKey(mapping, constructValue(value, settings, shared), merged ??= new Set());
      } else if (
        settings.duplicateKeys !== "first" || !Object.hasOwn(mapping, name) || merged?.delete(name)
      ) defineProperty(mapping, name, constructValue(value, settings, shared));
    }
  } else if (typeof value === "object") value = value && structuredClone(value);
  releaseEntries(node, children);
  if (node.tag?.isCustom) value = applyTag(node.tag.name, value, settings.tags);
  if (node.anchor) shared.set(node, value);
  return value;
}
