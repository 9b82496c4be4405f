import type { Event } from "js-yaml";
import { type Change, EditVerifier } from "./_verify_edit.ts";
import { parseYamlEvents } from "../read/_events.ts";
import {
  type Entry,
  isBlockScalar,
  type Node,
  shiftEntry,
  type Step,
  updateEntry,
  walkTree,
} from "./_node.ts";
import { joinGroup, shiftEntries } from "./_offsets.ts";
import type { Settings } from "../read/_settings.ts";
import type { SourceText, Splice } from "./_source_text.ts";
import { TreeBuilder } from "./_tree_builder.ts";

/** The entries around a change, and the text that they take. */
interface Excerpt {
  from: number;
  to: number;
  start: number;
  end: number;
  /** What makes that text a document: its indentation, or brackets. */
  open: string;
  close: string;
}

/**
 * Reparses only the entries that a splice touches and, if they verify, patches them into the tree.
 * An entry parses the same without its siblings, as long as it keeps its column. The caller then
 * applies the splice to the text.
 */
export function patchTree(
  text: SourceText,
  ancestors: readonly Step[],
  change: Change,
  splice: Splice,
  settings: Settings,
): boolean {
  const { parent } = change;
  const { from, to, start, end, open, close } = findExcerpt(text, change, splice);
  const source = open + text.slice(start, splice.start) + splice.text +
    text.slice(splice.end, end) + close;
  const entries = readEntries(source, parent, text, settings);
  const verifier = new EditVerifier(change);
  if (!entries || !verifier.verifyEntries(parent, from, to, entries)) return false;

  if (change.action === "replace" || change.action === "remove") {
    const { key, value } = parent.entries[change.index]!;
    const releaseAlias = ({ kind, anchor }: Node): void =>
      void (kind === "alias" && anchor!.uses--);
    walkTree(value, releaseAlias);
    if (key && change.action === "remove") walkTree(key, releaseAlias);
  }
  for (const [previous, updated] of verifier.anchorPairs) {
    updated.anchor = previous.anchor!;
    if (updated.kind !== "alias") updated.anchor.node = updated;
  }
  for (const entry of entries) shiftEntry(entry, start - open.length);
  joinGroup(entries, parent.entries[from] ?? parent.entries[from - 1]);
  for (const { name } of parent.entries.splice(from, to - from, ...entries)) {
    parent.byName?.delete(name);
  }
  for (const entry of entries) parent.byName?.set(entry.name, entry);

  const distance = splice.text.length - (splice.end - splice.start);
  updateExtent(parent, from + entries.length, distance);
  for (const { parent, index } of ancestors.toReversed()) updateExtent(parent, index + 1, distance);
  return true;
}

function findExcerpt(text: SourceText, { action, parent, index }: Change, splice: Splice): Excerpt {
  const { entries } = parent;
  let from = index;
  let to = action === "insert" ? index : index + 1;
  if (parent.style === "flow") {
    // The neighbours show whether the commas are right.
    if (action !== "replace") {
      from = Math.max(0, from - 1);
      to = Math.min(entries.length, to + 1);
    }
    const start = from === 0 ? parent.content + 1 : entries[from]!.start;
    const end = to === entries.length ? parent.end - 1 : entries[to - 1]!.value.end;
    const [open, close] = parent.kind === "mapping" ? ["{", "}"] : ["[", "]"];
    return { from, to, start: Math.min(start, splice.start), end, open, close };
  }
  if (action !== "replace" && index > 0 && endsInBlockScalar(entries[index - 1]!)) from--;
  if (action === "remove" && !text.startsLine(entries[index]!.start)) to++;
  const start = Math.min(splice.start, entries[from]?.start ?? Infinity);
  // The comments that follow are included, since a new block scalar could take them in.
  const next = text.findNextToken(to > from ? entries[to - 1]!.value.end : splice.end);
  const end = Math.max(splice.end, next === text.length ? next : text.findLineStart(next));
  return { from, to, start, end, open: " ".repeat(text.getColumn(start)), close: "" };
}

function endsInBlockScalar({ key, indicator, value }: Entry): boolean {
  const last = indicator < 0 ? key! : value;
  return last.style === "block" ? endsInBlockScalar(last.entries.at(-1)!) : isBlockScalar(last);
}

/** The entries of `source`, if it is a collection that can continue `parent`. */
function readEntries(
  source: string,
  parent: Node,
  text: SourceText,
  settings: Settings,
): Entry[] | undefined {
  let events: Event[];
  try {
    events = parseYamlEvents(source, settings.maxDepth);
  } catch {
    return undefined;
  }
  if (events.length === 0) return [];
  const documents = new TreeBuilder(source, events, settings).build();
  const { kind, style, properties, content, entries } = documents[0]!.entry.value;
  const isMatch = documents.length === 1 && kind === parent.kind && style === parent.style &&
    properties === 0;
  if (!isMatch || style !== "block") return isMatch ? entries : undefined;
  const before = source.slice(0, content);
  const column = content - Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) - 1;
  return column === text.getColumn(parent.content) ? entries : undefined;
}

/** Moves the entries from `index` on, and fits the collection around what it now holds. */
function updateExtent(node: Node, index: number, distance: number): void {
  const { entries } = node;
  shiftEntries(node, index, distance);
  node.rawText = "";
  if (node.style === "flow") node.end += distance;
  else {
    node.content = updateEntry(entries[0]!).start;
    if (node.properties === 0) node.start = node.content;
    node.end = updateEntry(entries.at(-1)!).value.end;
  }
}
