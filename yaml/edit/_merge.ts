import { EditError, type Editor, type NewKey } from "./_editor.ts";
import type { PathKeys } from "../read/_error_locations.ts";
import { findChild } from "../model/_lookup.ts";
import { resolveAlias } from "../model/_node.ts";
import { getPairs, RawNode } from "../write/_raw_node.ts";
import { Tagged } from "../tagged.ts";

/** Each pass can only affect aliases further down a chain of anchors. */
const MAX_PASSES = 100;

/** Merges the normalized value `other` into the value at `keys`. */
export function merge(editor: Editor, keys: PathKeys, other: unknown): void {
  if (other instanceof RawNode && other.text === "") return;
  const { model } = editor;
  assertMergeable(editor, keys, other);
  // A change under an anchor also changes its aliases, for which `other` may have different values.
  for (let round = 0; round < MAX_PASSES; round++) {
    const { revision } = model;
    mergeRecursively(editor, keys, other);
    if (model.revision === revision) return;
  }
  throw new EditError("the merge does not converge because of aliases; merge one part at a time");
}

/** Rejects a merge that would only discard the document, or a collection of another kind. */
function assertMergeable({ model }: Editor, keys: PathKeys, other: unknown): void {
  const { node, remainingKeys } = model.resolvePath(keys, "keep");
  const { kind, entries, value } = resolveAlias(node);
  const isEmpty = kind === "scalar" ? value === null || keys.length > 0 : entries.length === 0;
  if (remainingKeys.length > 0 || isEmpty) return;
  const content = other instanceof Tagged ? other.value : other;
  const otherKind = getPairs(content) ? "mapping" : Array.isArray(content) ? "sequence" : "scalar";
  if (kind === otherKind && (keys.length > 0 || getPairs(other))) return;
  throw new EditError(
    `it is a ${kind}, and a ${otherKind} would replace all of it; merge mappings, or use set`,
  );
}

function mergeRecursively(editor: Editor, keys: PathKeys, other: unknown, lastKey?: NewKey): void {
  const { model } = editor;
  const pairs = getPairs(other);
  const { node, remainingKeys } = model.resolvePath(keys, "keep");
  if (!pairs || remainingKeys.length > 0 || resolveAlias(node).kind !== "mapping") {
    return editor.set(keys, other, lastKey);
  }
  for (const { name, key, value } of pairs) {
    // The number 3.10 finds a key that is quoted.
    const word = key instanceof RawNode && key.isExact ? key.text : name;
    const hasRawKey = word !== name &&
      findChild(model.resolvePath(keys, "keep").node, word, model.settings);
    mergeRecursively(editor, [...keys, hasRawKey ? word : name], value, { name, key });
  }
}
