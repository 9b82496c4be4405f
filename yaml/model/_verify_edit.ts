import { getRawText, requiresRawText } from "./_node_copier.ts";
import { getMembers } from "./_lookup.ts";
import { type Entry, type Node, resolveAlias, type ValueSettings } from "./_node.ts";
import { Snippet } from "./_snippet.ts";
import { getPairs, OrderedPairs, RawNode } from "../write/_raw_node.ts";
import { formatScalar, isCollection } from "../write/_writer.ts";
import { Tagged } from "../tagged.ts";

/** The intended change to one entry of `parent`. A comment change affects no value. */
export interface Change {
  action: "replace" | "insert" | "remove" | "rename" | "comment";
  parent: Node;
  index: number;
  /** The name of a new key. */
  name?: string;
  /** That key, where it is not simply the string. */
  key?: unknown;
  /** The new value, normalized. */
  value?: unknown;
}

type Duplicates = ValueSettings["duplicateKeys"];

/**
 * Returns true if a node equals the normalized value `expected`, including any required raw text.
 */
export function matchesValue(
  written: Node,
  expected: unknown,
  duplicates: Duplicates = "last",
): boolean {
  if (expected instanceof Snippet) return isDeepEqual(expected.root, written);
  const node = resolveAlias(written);
  const tag = node.tag?.isCustom ? node.tag.name : undefined;
  if (!(expected instanceof Tagged)) {
    return tag === undefined && hasContent(node, expected, duplicates);
  }
  const { value } = expected;
  if (node.value instanceof Uint8Array) {
    return expected.tag === "!!binary" && node.value.toBase64() === value;
  }
  const isVerbatim = typeof value === "string" || isCollection(value) || value instanceof RawNode;
  return tag === expected.tag &&
    hasContent(node, isVerbatim ? value : formatScalar(value), duplicates);
}

function hasContent(node: Node, expected: unknown, duplicateKeys: Duplicates): boolean {
  if (expected instanceof RawNode && expected.isExact) return getRawText(node) === expected.text;
  if (Array.isArray(expected)) {
    return node.kind === "sequence" && node.entries.length === expected.length &&
      expected.every((item, i) => matchesValue(node.entries[i]!.value, item, duplicateKeys));
  }
  const pairs = getPairs(expected);
  if (pairs) {
    if (node.kind !== "mapping") return false;
    const members = getMembers(node, { tags: "keep", duplicateKeys });
    // An object puts its integer keys first, whatever order it was given.
    const names = expected instanceof OrderedPairs
      ? [...members.keys()]
      : Object.keys(Object.fromEntries(members));
    return names.length === pairs.length && pairs.every(({ name, key, value }, i) => {
      const member = names[i] === name ? members.get(name) : undefined;
      return member && hasKey(member, name, key) &&
        matchesValue(member.value, value, duplicateKeys);
    });
  }
  if (node.kind !== "scalar") return false;
  const read = node.value;
  if (expected instanceof RawNode) {
    return read === expected.value && (read === null || !requiresRawText(node));
  }
  if (expected instanceof Date) {
    return (read instanceof Date ? read.toISOString() : read) === expected.toISOString();
  }
  if (typeof expected === "bigint" && Number.isSafeInteger(read)) return read === Number(expected);
  return Object.is(read, expected);
}

function hasKey(entry: Entry, name: string, key: unknown): boolean {
  return entry.name === name && (key === undefined || matchesValue(entry.key!, key));
}

/**
 * Compares two nodes, apart from their entries. Raw text is compared too, since `0644` and `644`,
 * or `yes` and `"yes"`, differ in YAML 1.1.
 */
function isShallowEqual(previous: Node, updated: Node): boolean {
  if (previous.kind !== updated.kind || previous.tag?.name !== updated.tag?.name) return false;
  if (previous.kind !== "scalar") return true;
  return previous.rawText === updated.rawText && (Object.is(previous.value, updated.value) ||
    (typeof previous.value === "object" &&
      JSON.stringify(previous.value) === JSON.stringify(updated.value)));
}

function isDeepEqual(model: Node, copy: Node): boolean {
  return isShallowEqual(model, copy) &&
    (!model.anchor || model.anchor.name === copy.anchor?.name) &&
    model.entries.length === copy.entries.length && model.entries.every(({ key, value }, i) => {
      const entry = copy.entries[i]!;
      return (!key || isDeepEqual(key, entry.key!)) && isDeepEqual(value, entry.value);
    });
}

/**
 * Verifies that the reparsed entries differ from the original ones by exactly the change. Aliases
 * are compared by name, so they may follow a changed anchor.
 */
export class EditVerifier {
  /** Each node that defines or refers to an anchor, before and after. */
  readonly anchorPairs: [Node, Node][] = [];
  readonly #change: Change;

  constructor(change: Change) {
    this.#change = change;
  }

  /** Compares the entries of `parent` from `from` to `to` with their replacements, `after`. */
  verifyEntries(parent: Node, from: number, to: number, after: readonly Entry[]): boolean {
    const { index, name = "", key, value } = this.#change;
    const changed = parent === this.#change.parent;
    let next = 0;
    for (let i = from; i <= to; i++) {
      const action = changed && i === index ? this.#change.action : undefined;
      if (action === "insert") {
        const added = after[next++];
        if (!added || !hasKey(added, name, key) || !matchesValue(added.value, value)) return false;
      }
      if (i === to || action === "remove") continue;
      const previous = parent.entries[i]!;
      const updated = after[next++];
      if (!updated || previous.isMerge !== updated.isMerge) return false;
      if (action === "rename") {
        if (!hasKey(updated, name, key) || !this.#keepsAnchor(previous.key!, updated.key!)) {
          return false;
        }
      } else if (previous.key && !(updated.key && this.#isUnchanged(previous.key, updated.key))) {
        return false;
      }
      const kept = action === "replace"
        ? this.#keepsAnchor(previous.value, updated.value) && matchesValue(updated.value, value)
        : this.#isUnchanged(previous.value, updated.value);
      if (!kept) return false;
    }
    return next === after.length;
  }

  #keepsAnchor(previous: Node, updated: Node): boolean {
    return previous.kind === "alias" || !previous.anchor ||
      (updated.kind !== "alias" && this.#hasSameAnchor(previous, updated));
  }

  #isUnchanged(previous: Node, updated: Node): boolean {
    return isShallowEqual(previous, updated) && this.#hasSameAnchor(previous, updated) &&
      this.verifyEntries(previous, 0, previous.entries.length, updated.entries);
  }

  #hasSameAnchor(previous: Node, updated: Node): boolean {
    if (previous.anchor) this.anchorPairs.push([previous, updated]);
    return previous.anchor?.name === updated.anchor?.name;
  }
}
