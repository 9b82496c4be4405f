import { formatValue } from "../../_internal/format_value.ts";
import { formatPath } from "../../_internal/path.ts";
import { NodeCopier } from "../model/_node_copier.ts";
import { type Change, matchesValue } from "../model/_verify_edit.ts";
import { generateInsertions } from "./_insert.ts";
import { detectIndentation } from "./_detect_indentation.ts";
import { countKey, findChild, parseIndex } from "../model/_lookup.ts";
import type { DocumentModel, PathMatch } from "../model/_document_model.ts";
import {
  type Anchor,
  getEntry,
  type Node,
  resolveAlias,
  type Step,
  updateNeighbors,
  walkTree,
} from "../model/_node.ts";
import { createEmptyReplacement, generateRemovals } from "./_remove.ts";
import { type EditContext, expandsToBlock, generateReplacements } from "./_replace.ts";
import type { PathKeys } from "../read/_error_locations.ts";
import type { Splice } from "../model/_source_text.ts";
import { OrderedPairs, type Pair, RawNode } from "../write/_raw_node.ts";
import type { WriterOptions } from "../write/_writer.ts";
import { Tagged } from "../tagged.ts";

/** Aborts an edit. `runEdit` converts it to a `YamlError` with a location, after the rollback. */
export class EditError extends Error {
  /** The node that the reason is about, if that is not the one that the call names. */
  readonly subject: PathKeys | undefined;

  constructor(reason: string, subject?: PathKeys, cause?: unknown) {
    super(reason, { cause });
    this.subject = subject;
  }
}

/** A key to write. */
export type NewKey = Omit<Pair, "value">;

/** Where a new entry goes, if not at the end. */
export interface InsertPosition {
  index: number;
  /** Whether it belongs with the entry after it. */
  attachesToNext: boolean;
}

/** Translates edits by path into changes of one entry each. Its values are already normalized. */
export class Editor {
  readonly model: DocumentModel;
  #writerOptions: WriterOptions | undefined;

  constructor(model: DocumentModel, writerOptions?: WriterOptions) {
    this.model = model;
    this.#writerOptions = writerOptions;
  }

  get writerOptions(): WriterOptions {
    return this.#writerOptions ??= detectIndentation(this.model);
  }

  /** Runs `callback` in a transaction, and converts an `EditError` to a `YamlError`. */
  runEdit<T>(action: string, keys: PathKeys, callback: () => T): T {
    try {
      return this.model.runTransaction(callback);
    } catch (error) {
      if (!(error instanceof EditError)) throw error;
      const { subject, message: reason, cause } = error;
      const name = (path: PathKeys): string => formatPath(path) || "the document";
      const message = `Cannot ${action} ${name(keys)}: ${
        subject ? `${name(subject)} ` : ""
      }${reason}`;
      throw this.model.createError([{
        code: "ERR_INVALID_EDIT",
        message,
        keys: subject ?? keys,
        messageHasPath: true,
      }], cause);
    }
  }

  /** Sets a value. `lastKey` is the raw form of the last key, which is used if that is new. */
  set(keys: PathKeys, value: unknown, lastKey?: NewKey): void {
    const { settings } = this.model;
    const reached = this.model.resolvePath(keys, "keep");
    if (
      reached.remainingKeys.length === 0 &&
      matchesValue(reached.node, value, settings.duplicateKeys)
    ) return;

    const { ancestors, node, remainingKeys } = this.materializePath(keys);
    if (remainingKeys.length === 0) return this.#replace(ancestors, value);
    const depth = keys.length - remainingKeys.length;
    const target = resolveAlias(node);
    if (target.kind === "scalar") {
      // `!!map` on nothing is a scalar node with a collection for its value.
      if (target.value !== null && !/^!!(?:map|seq)$/.test(target.tag?.name ?? "")) {
        const reason = `is ${formatValue(target.value)}, not a collection; set or delete it first`;
        throw new EditError(reason, keys.slice(0, depth));
      }
      return this.#replace(ancestors, wrapInParents(keys, depth, value));
    }
    const below = wrapInParents(keys, depth + 1, value);
    if (node.kind === "sequence") {
      validateIndex(keys, depth, node.entries.length);
      return this.insert(ancestors, undefined, below);
    }
    this.insert(
      ancestors,
      this.createKeyForMapping(
        node,
        remainingKeys[0]!,
        remainingKeys.length === 1 ? lastKey : undefined,
      ),
      below,
    );
  }

  delete(keys: PathKeys): boolean {
    if (keys.length === 0) {
      throw new EditError("the path is empty; set the document to null instead");
    }
    if (this.model.resolvePath(keys, "keep").remainingKeys.length > 0) return false;
    const { ancestors, remainingKeys } = this.materializePath(keys);
    if (remainingKeys.length > 0) {
      throw new EditError("it comes from a merge (<<); delete it at its anchor");
    }
    // Where keys may repeat, the other values of the key go too.
    const step = ancestors.at(-1)!;
    const { name } = getEntry(step);
    const repeats = countKey(step.parent, getEntry(step), this.model.settings);
    this.#remove(ancestors);
    for (let i = 1; i < repeats; i++) {
      this.#remove(this.model.resolveLocalPath([...keys.slice(0, -1), name]).ancestors);
    }
    return true;
  }

  /**
   * Resolves `keys`, and replaces each alias or merged collection on the path by a copy, so that an
   * edit there does not change the anchor.
   */
  materializePath(keys: PathKeys): PathMatch {
    for (;;) {
      const match = this.model.resolveLocalPath(keys);
      const { ancestors, node, remainingKeys } = match;
      if (remainingKeys.length === 0 || resolveAlias(node).kind === "scalar") return match;
      if (node.kind === "alias") {
        this.#replace(ancestors, this.#createCopier().copy(node));
        continue;
      }
      const merged = remainingKeys.length > 1 &&
        findChild(node, remainingKeys[0]!, this.model.settings);
      if (!merged) return match;
      const copier = this.#createCopier();
      this.insert(ancestors, copier.copyKey(merged), copier.copy(merged.value));
    }
  }

  /** A numeric path segment creates a numeric key, except in JSON. */
  createKey(step: string | number): NewKey {
    const name = String(step);
    if (typeof step === "string" || this.writerOptions.quotesAllStrings) return { name };
    return { name, key: new RawNode(name, step, true) };
  }

  /** Creates a key for `mapping`. One that overrides a merged key has that key's raw text. */
  createKeyForMapping(mapping: Node, step: string | number, requestedKey?: NewKey): NewKey {
    const merged = findChild(mapping, step, this.model.settings);
    return merged ? this.#createCopier().copyKey(merged) : requestedKey ?? this.createKey(step);
  }

  /** Adds an entry to the collection that `ancestors` leads to. */
  insert(
    ancestors: Step[],
    key: NewKey | undefined,
    value: unknown,
    position?: InsertPosition,
  ): void {
    const step = ancestors.at(-1)!;
    const parent = getEntry(step).value;
    const collection = key ? new OrderedPairs([{ ...key, value }]) : [value];
    if (
      expandsToBlock({ text: this.model.text, writerOptions: this.writerOptions }, step, collection)
    ) {
      return this.#replace(
        ancestors,
        parent.tag?.isCustom ? new Tagged(parent.tag.name, collection) : collection,
      );
    }
    const { index = parent.entries.length, attachesToNext = false } = position ?? {};
    const change: Change = { action: "insert", parent, index, ...key, value };
    this.apply(ancestors, change, (context) => generateInsertions(context, attachesToNext));
  }

  /** Applies the first generated splice that makes `change`. `ancestors` leads to its parent. */
  apply(
    ancestors: Step[],
    change: Change,
    generateSplices: (context: EditContext) => Iterable<Splice>,
  ): void {
    const { model, writerOptions } = this;
    updateNeighbors(change.parent, change.index);
    const splices = generateSplices({
      text: model.text,
      change,
      writerOptions,
      atRoot: ancestors.length === 0,
    });
    const outcome = model.apply(ancestors, change, splices);
    if (outcome === true) return;
    const reason = outcome
      ? `the result would not be valid: ${outcome.issues[0]!.message}`
      : "the surrounding text would parse differently; edit it manually";
    throw new EditError(reason, undefined, outcome ?? undefined);
  }

  #createCopier(): NodeCopier {
    const { model } = this;
    return new NodeCopier({ ...model.settings, tags: "keep" }, model, {
      isYaml11: model.isYaml11,
      isJson: false,
    });
  }

  #replace(ancestors: Step[], value: unknown): void {
    const step = ancestors.at(-1)!;
    const old = getEntry(step).value;
    assertAnchorsUnused(old.entries.flatMap(({ key, value }) => key ? [key, value] : [value]));
    this.apply(ancestors.slice(0, -1), { action: "replace", ...step, value }, generateReplacements);
  }

  #remove(ancestors: Step[]): void {
    const step = ancestors.at(-1)!;
    const { parent } = step;
    const { key, value } = getEntry(step);
    assertAnchorsUnused(key ? [key, value] : [value]);
    if (parent.entries.length > 1) {
      return this.apply(ancestors.slice(0, -1), { action: "remove", ...step }, generateRemovals);
    }
    const empty = parent.kind === "mapping" ? {} : [];
    const left = parent.tag?.isCustom ? new Tagged(parent.tag.name, empty) : empty;
    const change: Change = { action: "replace", ...ancestors.at(-2)!, value: left };
    this.apply(
      ancestors.slice(0, -2),
      change,
      (context) => [createEmptyReplacement(context, parent)],
    );
  }
}

/** `value` inside the new parents that `keys` names from `depth` on. */
function wrapInParents(keys: PathKeys, depth: number, value: unknown): unknown {
  const key = keys[depth];
  if (key === undefined) return value;
  if (typeof key === "string") {
    return new OrderedPairs([{ name: key, value: wrapInParents(keys, depth + 1, value) }]);
  }
  validateIndex(keys, depth, 0);
  return [wrapInParents(keys, depth + 1, value)];
}

/** Returns the key at `depth` as an insertion index into a sequence of `length` items. */
export function validateIndex(keys: PathKeys, depth: number, length: number): number {
  const position = parseIndex(keys[depth]!);
  if (position >= 0 && position <= length) return position;
  const reason = `is a sequence of ${length}; use an index from 0 to ${length}`;
  throw new EditError(reason, keys.slice(0, depth));
}

/** Throws if a dropped node has an anchor that an alias outside the dropped nodes uses. */
export function assertAnchorsUnused(dropped: readonly Node[]): void {
  const remainingUses = new Map<Anchor, number>();
  for (const top of dropped) {
    walkTree(top, ({ kind, anchor }) => {
      if (!anchor) return;
      if (kind !== "alias") remainingUses.set(anchor, anchor.uses);
      else if (remainingUses.has(anchor)) remainingUses.set(anchor, remainingUses.get(anchor)! - 1);
    });
  }
  for (const [{ name }, uses] of remainingUses) {
    if (uses > 0) throw new EditError(`the anchor &${name} is in use; change its aliases first`);
  }
}
