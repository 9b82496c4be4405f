import {
  createItem,
  createSequence,
  type Entry,
  flushOffsets,
  type Node,
  propagateShift,
  resolveAlias,
  updateEntry,
  type ValueSettings,
} from "./_node.ts";
import { getKeyName } from "../read/_mapping.ts";
import { resolvePlain } from "../read/_scalars.ts";
import type { PathKeys } from "../read/_error_locations.ts";
import { Tagged } from "../tagged.ts";

/** A mapping with more entries than this gets an index. */
const MAX_LINEAR_SCAN = 16;

/** A key as a position in a sequence, or -1. */
export function parseIndex(key: string | number): number {
  return typeof key === "number" ? key : /^(?:0|[1-9]\d*)$/.test(key) ? Number(key) : -1;
}

/** Finds an entry of `node`, ignoring merges. The key `3.10` matches both "3.1" and "3.10". */
export function findLocalEntry(
  node: Node,
  key: string | number,
  settings: ValueSettings,
): Entry | undefined {
  const entries = propagateShift(node);
  const name = String(key);
  const entry = node.kind !== "mapping"
    ? entries[parseIndex(key)]
    : findByName(node, name, settings) ??
      findByRawText(node, name, false, settings) ?? findByRawText(node, name, true, settings);
  return entry && updateEntry(entry);
}

function findByRawText(
  node: Node,
  word: string,
  isYaml11: boolean,
  settings: ValueSettings,
): Entry | undefined {
  const name = getKeyName(resolvePlain(word, isYaml11));
  const entry = name === word ? undefined : findByName(node, name, settings);
  return entry && getKeyLabel(entry) === word ? entry : undefined;
}

/** Returns a key's display name: its raw text if it is plain. */
export function getKeyLabel({ key, name }: Entry): string {
  const node = key && resolveAlias(key);
  return node?.kind === "scalar" && node.style === "plain" ? node.rawText : name;
}

function findByName(node: Node, name: string, { duplicateKeys }: ValueSettings): Entry | undefined {
  const { entries } = node;
  const first = duplicateKeys === "first";
  if (entries.length <= MAX_LINEAR_SCAN || name === "<<") {
    const isMatch = (entry: Entry): boolean =>
      entry.name === name && (!entry.isMerge || resolveAlias(entry.value).tag?.isCustom === true);
    return first ? entries.find(isMatch) : entries.findLast(isMatch);
  }
  node.byName ??= new Map((first ? entries.toReversed() : entries).map((e) => [e.name, e]));
  return node.byName.get(name);
}

function getMergeSources(merge: Entry): Node[] {
  const merged = resolveAlias(merge.value);
  return merged.kind === "sequence" ? flushOffsets(merged).map((entry) => entry.value) : [merged];
}

function isDeferred(source: Node, { tags }: ValueSettings): boolean {
  return resolveAlias(source).tag?.isCustom === true && tags !== "ignore";
}

/** The entry under `key`, through aliases and merges. */
export function findChild(
  parent: Node,
  key: string | number,
  settings: ValueSettings,
): Entry | undefined {
  const node = resolveAlias(parent);
  const localEntry = findLocalEntry(node, key, settings);
  if (localEntry || node.kind !== "mapping" || node.byName?.has("<<") === false) return localEntry;
  for (const entry of node.entries) {
    if (!entry.isMerge) continue;
    for (const source of getMergeSources(entry)) {
      const found = !isDeferred(source, settings) && findChild(source, key, settings);
      if (found) return found;
    }
  }
  return undefined;
}

/** The number of entries of `mapping` with the key of `entry`. */
export function countKey(mapping: Node, entry: Entry, { duplicateKeys }: ValueSettings): number {
  const { key, name, isMerge } = entry;
  const isUnique = duplicateKeys === "error" && key?.kind === "scalar" && name !== "";
  if (!key || isMerge || isUnique) return 1;
  return mapping.entries.filter((other) => other.name === name && !other.isMerge).length;
}

/** The entries that give a mapping its value, by name and in the order of the source. */
export function getMembers(mapping: Node, settings: ValueSettings): Map<string, Entry> {
  const members = new Map<string, Entry>();
  const merged = new Set<string>();
  const deferred: Entry[] = [];
  for (const entry of mapping.entries) {
    if (!entry.isMerge) {
      const { name } = entry;
      const wins = settings.duplicateKeys !== "first" || !members.has(name) || merged.delete(name);
      if (wins) members.set(name, entry);
      continue;
    }
    for (const source of getMergeSources(entry)) {
      if (isDeferred(source, settings)) {
        const value = deferred.push(createItem(0, 0, source)) > 1
          ? createSequence(deferred)
          : source;
        members.set("<<", { ...entry, value });
        continue;
      }
      for (const [name, member] of getMembers(resolveAlias(source), settings)) {
        if (members.has(name)) continue;
        members.set(name, member);
        merged.add(name);
      }
    }
  }
  return members;
}

/** Like {@linkcode getMembers}, by the label of each, unless that is another's name. */
export function getLabeledMembers(mapping: Node, settings: ValueSettings): [string, Entry][] {
  const members = getMembers(mapping, settings);
  return Array.from(members, ([name, entry]) => {
    const label = getKeyLabel(entry);
    return [members.has(label) ? name : label, entry];
  });
}

/** The value at `keys` inside plain data, looking through tags. */
export function getValueAtPath(value: unknown, keys: PathKeys): unknown {
  for (const key of keys) {
    if (value instanceof Tagged) value = value.value;
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    if (Array.isArray(value) && parseIndex(key) < 0) return undefined;
    value = Reflect.get(value, key);
  }
  return value;
}
