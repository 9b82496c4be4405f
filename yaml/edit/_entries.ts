// The edits `append`, `insert`, `rename` and `setText`.
import { formatValue } from "../../_internal/format_value.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { assertAnchorsUnused, EditError, type Editor, validateIndex } from "./_editor.ts";
import type { PathKeys } from "../read/_error_locations.ts";
import { countKey, findChild, findLocalEntry, getKeyLabel } from "../model/_lookup.ts";
import {
  getEntry,
  isBlockScalar,
  isInFlow,
  type Node,
  resolveAlias,
  walkTree,
} from "../model/_node.ts";
import { formatDoubleQuoted, formatSingleQuoted } from "../write/_scalar_style.ts";
import { getNodeText, Snippet } from "../model/_snippet.ts";
import { Writer } from "../write/_writer.ts";
import type { InsertOptions } from "../options.ts";

const INSERT_OPTIONS: OptionNames<InsertOptions> = { after: true, before: true };

export function append(editor: Editor, keys: PathKeys, value: unknown): void {
  const { node: sourceNode, remainingKeys } = editor.model.resolvePath(keys, "keep");
  const node = remainingKeys.length === 0 ? resolveAlias(sourceNode) : undefined;
  if (node && node.kind !== "sequence" && (node.kind === "mapping" || node.value !== null)) {
    const actual = node.kind === "mapping" ? "a mapping" : formatValue(node.value);
    throw new EditError(`it is ${actual}, not a sequence; set it to one first`);
  }
  editor.set([...keys, node?.entries.length ?? 0], value);
}

export function insert(
  editor: Editor,
  keys: PathKeys,
  value: unknown,
  options: InsertOptions,
): void {
  validateOptions("insert into YAML", options, INSERT_OPTIONS);
  const { after, before } = options;
  const neighbor = after ?? before;
  if (after !== undefined && before !== undefined) {
    throw new TypeError(
      "Cannot insert both after and before a key: pass only one of `after` and `before`",
    );
  }
  if (keys.length === 0) throw new EditError("the path is empty; name a key or an index");
  const { model } = editor;
  const parentKeys = keys.slice(0, -1);
  const match = editor.materializePath(keys);
  const hasParent = match.remainingKeys.length <= 1;
  const ancestors = match.ancestors.slice(0, keys.length);
  const parent = getEntry(ancestors.at(-1)!).value;
  if (hasParent && parent.kind === "sequence") {
    if (neighbor !== undefined) {
      throw new EditError(
        "is a sequence; pass only the index, without `after` or `before`",
        parentKeys,
      );
    }
    const index = validateIndex(keys, parentKeys.length, parent.entries.length);
    return editor.insert(ancestors, undefined, value, { index, attachesToNext: true });
  }
  if (match.remainingKeys.length === 0) {
    throw new EditError("it already exists; use set to change it");
  }
  if (neighbor === undefined) return editor.set(keys, value);
  const entry = hasParent ? findLocalEntry(parent, neighbor, model.settings) : undefined;
  if (!entry) {
    const reason = `has no key ${formatValue(neighbor)} outside its merges; pass a local key`;
    throw new EditError(reason, parentKeys);
  }
  const attachesToNext = before !== undefined;
  const index = parent.entries.indexOf(entry) + (attachesToNext ? 0 : 1);
  editor.insert(ancestors, editor.createKeyForMapping(parent, keys.at(-1)!), value, {
    index,
    attachesToNext,
  });
}

export function rename(editor: Editor, keys: PathKeys, name: string | number): void {
  if (typeof name !== "string" && !Number.isSafeInteger(name)) {
    throwInvalidArgument("rename YAML key", "name", "a string or an integer", name, TypeError);
  }
  const { model } = editor;
  if (keys.length === 0) throw new EditError("the path is empty; name a key");
  if (model.resolvePath(keys, "keep").remainingKeys.length > 0) {
    throw new EditError("there is no such key");
  }
  const mapping = resolveAlias(model.resolvePath(keys.slice(0, -1), "keep").node);
  if (mapping.kind !== "mapping") {
    throw new EditError("it is an item of a sequence, and has no key");
  }
  const old = findChild(mapping, keys.at(-1)!, model.settings)!;
  if (getKeyLabel(old) === String(name)) return;
  if ((findChild(mapping, name, model.settings) ?? old) !== old) {
    throw new EditError(`the key ${formatValue(name)} already exists; delete it first`);
  }

  const { ancestors, remainingKeys } = editor.materializePath(keys);
  if (remainingKeys.length > 0) {
    throw new EditError("it comes from a merge (<<); rename it at its anchor");
  }
  const step = ancestors.at(-1)!;
  const { parent } = step;
  const key = getEntry(step).key!;
  if (countKey(parent, old, model.settings) > 1) {
    throw new EditError("the key is repeated; remove the others first");
  }
  assertAnchorsUnused([key]);
  const updated = editor.createKey(name);
  let text = new Writer(editor.writerOptions).writeFlow(
    updated.key ?? updated.name,
    isInFlow(parent),
  );
  if (!updated.key && key.style === "double") text = formatDoubleQuoted(updated.name);
  if (!updated.key && key.style === "single") text = formatSingleQuoted(updated.name);
  if (key.anchor && key.kind !== "alias") text = `&${key.anchor.name} ${text}`;
  editor.apply(ancestors.slice(0, -1), { action: "rename", ...step, ...updated }, () => [
    { start: key.start, end: key.end, text },
    // After a bare `?`.
    { start: key.start, end: key.end, text: ` ${text}` },
  ]);
}

export function setText(editor: Editor, keys: PathKeys, text: string): void {
  validateType("set YAML text", "text", text, "string");
  const { model } = editor;
  const step = model.findAncestors(keys)?.at(-1);
  if (step && getNodeText(model.text, step) === text) return;
  const snippet = new Snippet(text, { ...model.settings, version: model.isYaml11 ? "1.1" : "1.2" });
  const { ancestors, node, remainingKeys } = model.resolveLocalPath(keys);
  const isBlock = snippet.block !== undefined || isBlockScalar(snippet.root);
  if (
    isBlock &&
    (isInFlow(ancestors.at(-1)!.parent) || (remainingKeys.length > 0 && isNonEmptyFlow(node)))
  ) {
    throw new EditError(
      "block style is not allowed in a flow collection; use flow style, quotes or set",
    );
  }
  const names = collectAnchorNames(snippet.root);
  if (names.size > 0) {
    // A second anchor of a name would take over the aliases that follow it.
    const [duplicateName] = collectAnchorNames(
      model.root,
      remainingKeys.length === 0 ? node : undefined,
    ).intersection(names);
    if (duplicateName) {
      throw new EditError(`the anchor &${duplicateName} already exists; choose another name`);
    }
  }
  editor.set(keys, snippet);
}

/** An empty flow collection may expand to block style. */
function isNonEmptyFlow(node: Node): boolean {
  return isInFlow(node) && node.entries.length > 0;
}

function collectAnchorNames(top: Node, except?: Node): Set<string> {
  const anchored = new Set<Node>();
  walkTree(top, (node) => void (node.anchor && node.kind !== "alias" && anchored.add(node)));
  if (except) walkTree(except, (node) => void anchored.delete(node));
  return new Set(Array.from(anchored, ({ anchor }) => anchor!.name));
}
