import { type Change, EditVerifier } from "./_verify_edit.ts";
import type { SourceSyntax } from "./_node_copier.ts";
import { patchTree } from "./_tree_patch.ts";
import { findChild, findLocalEntry, getValueAtPath } from "./_lookup.ts";
import {
  constructValue,
  flushBuiltOffsets,
  type Node,
  propagateShift,
  resolveAlias,
  type Step,
  updateEntry,
  updateNeighbors,
} from "./_node.ts";
import { type ErrorDetails, LineIndex, type PathKeys } from "../read/_error_locations.ts";
import { parseDocuments, type ParseResult } from "./_parse_documents.ts";
import type { Settings } from "../read/_settings.ts";
import { Snippet } from "./_snippet.ts";
import { assertWithinMaxSize } from "../read/_source.ts";
import { SourceText, type Splice } from "./_source_text.ts";
import { getItems, RawNode } from "../write/_raw_node.ts";
import { isCollection } from "../write/_writer.ts";
import { type Position, YamlError } from "../error.ts";
import { Tagged } from "../tagged.ts";

/** The source that a document is a part of. The limits hold for all of it. */
export interface SourceContainer {
  size: number;
  nodeCount: number;
  readonly count: number;
  countLinesBefore(model: DocumentModel): number;
  toString(): string;
  toBytes(): Uint8Array<ArrayBuffer>;
}

/** The last node on a path that is reached without an alias or a merge, and its ancestors. */
export interface PathMatch {
  ancestors: Step[];
  node: Node;
  remainingKeys: PathKeys;
}

/** The text of one document and its syntax tree, kept consistent. */
export class DocumentModel implements SourceSyntax {
  readonly settings: Settings;
  container: SourceContainer;
  text: SourceText;
  /** Counts the edits. */
  revision = 0;
  #parseResult: ParseResult;
  /** An upper bound on the nodes that aliases have added since the last full parse. */
  #aliasGrowth = 0;
  #areOffsetsCurrent = true;
  #isJson: boolean | undefined;
  #lines: { before: number; lines: LineIndex } | undefined;
  /** While a transaction is open, the splices that would undo it. */
  #undo: Splice[] | undefined;

  constructor(
    source: string,
    parseResult: ParseResult,
    settings: Settings,
    container: SourceContainer,
  ) {
    this.settings = settings;
    this.container = container;
    this.text = new SourceText(source);
    this.#parseResult = parseResult;
    this.#areOffsetsCurrent = parseResult.stream.entries[0]!.value.pendingShift === 0;
  }

  /** Whether the text has no document, but at most comments. */
  get isBlank(): boolean {
    return this.#parseResult.isBlank;
  }

  get nodeCount(): number {
    return this.#parseResult.nodeCount;
  }

  get isYaml11(): boolean {
    return this.#parseResult.isYaml11;
  }

  /** A JSON file is YAML too, and should still be JSON after an edit. */
  get isJson(): boolean {
    return this.#isJson ??= this.root.style === "flow" &&
      (startsAsJson(this.root) || parsesAsJson(this.text.toString()));
  }

  /** The collection whose only item is the document. */
  get stream(): Node {
    return this.#parseResult.stream;
  }

  get root(): Node {
    return this.stream.entries[0]!.value;
  }

  /** The node at `keys`, or the last one on the way, with the keys that are left. */
  resolvePath(
    keys: PathKeys,
    tags: Settings["tags"] = this.settings.tags,
  ): { node: Node; remainingKeys: PathKeys } {
    let node = this.root;
    for (const [depth, key] of keys.entries()) {
      const tag = resolveAlias(node).tag;
      const opaque = tag && typeof tags === "object" && Object.hasOwn(tags, tag.name);
      const next = opaque ? undefined : findChild(node, key, this.settings);
      if (!next) return { node, remainingKeys: keys.slice(depth) };
      node = next.value;
    }
    return { node, remainingKeys: [] };
  }

  /** Follows `keys` as far as it can without an alias or a merge. */
  resolveLocalPath(keys: PathKeys): PathMatch {
    const ancestors = [{ parent: this.stream, index: 0 }];
    let node = this.root;
    for (const key of keys) {
      const entry = findLocalEntry(node, key, this.settings);
      if (!entry) break;
      const index = findEntryIndex(node, entry.start);
      updateNeighbors(node, index);
      ancestors.push({ parent: node, index });
      node = entry.value;
    }
    propagateShift(node);
    return { ancestors, node, remainingKeys: keys.slice(ancestors.length - 1) };
  }

  /**
   * Returns the ancestors of the node that defines the value at `keys`, possibly under an anchor.
   */
  findAncestors(keys: PathKeys): Step[] | undefined {
    const { ancestors, remainingKeys } = this.resolveLocalPath(keys);
    if (remainingKeys.length === 0) return ancestors;
    const reached = this.resolvePath(keys, "keep");
    if (reached.remainingKeys.length > 0) return undefined;
    this.#flushOffsets();
    ancestors.length = 1;
    for (let parent = this.root; parent !== reached.node;) {
      const index = findEntryIndex(parent, reached.node.start);
      const { key, value } = parent.entries[index]!;
      ancestors.push({ parent, index });
      parent = key && reached.node.start < key.end ? key : value;
    }
    return ancestors;
  }

  get(keys: PathKeys): unknown {
    const { node, remainingKeys } = this.resolvePath(keys);
    // What a tag's function made can only be searched as a value.
    if (remainingKeys.length > 0 && !resolveAlias(node).tag) return undefined;
    return getValueAtPath(constructValue(node, this.settings), remainingKeys);
  }

  getPosition(keys: PathKeys): Position {
    return this.#getLineIndex().getPosition(this.resolvePath(keys).node.start);
  }

  /** Creates an error with each issue located at its path, or at the nearest existing ancestor. */
  createError(
    errors: readonly (Omit<ErrorDetails, "offset"> & { keys: PathKeys })[],
    cause?: unknown,
  ): YamlError {
    const lines = this.#getLineIndex();
    const located = errors.map((errorDetails) => ({
      ...errorDetails,
      offset: this.resolvePath(errorDetails.keys).node.start,
    }));
    return lines.createError(located, this.settings.fileName, cause);
  }

  /** Runs `callback`, and rolls back its edits if it throws. */
  runTransaction<T>(callback: () => T): T {
    const outer = this.#undo;
    const undo = outer ?? [];
    this.#undo = undo;
    const mark = undo.length;
    try {
      return callback();
    } catch (error) {
      if (undo.length > mark) {
        const text = new SourceText(this.text.toString());
        for (const splice of undo.splice(mark).reverse()) text.apply(splice);
        this.replaceText(text.toString());
      }
      throw error;
    } finally {
      this.#undo = outer;
    }
  }

  /** Replaces the text by `source`, which must be one valid document. */
  replaceText(
    source: string,
    parseResult: ParseResult = parseDocuments(source, this.settings)[0]!,
  ): void {
    this.#setText(source, parseResult);
  }

  /**
   * Applies the first splice that parses as exactly `change`. If none does, nothing changes, and
   * the result is the last parse error or `null`. `ancestors` leads from the stream to the change's
   * parent.
   */
  apply(
    ancestors: readonly Step[],
    change: Change,
    splices: Iterable<Splice>,
  ): true | YamlError | null {
    const tried: Splice[] = [];
    for (const splice of splices) {
      if (this.#applyIncrementally(ancestors, change, splice)) return true;
      tried.push(splice);
    }
    let failure: YamlError | null = null;
    const { settings, container, stream } = this;
    const source = this.text.toString();
    const maxNodes = settings.maxNodes - (container.nodeCount - this.nodeCount);
    for (const splice of tried) {
      const edited = source.slice(0, splice.start) + splice.text + source.slice(splice.end);
      try {
        assertWithinMaxSize(container.size - source.length + edited.length, settings);
        const [parseResult, more] = parseDocuments(edited, { ...settings, maxNodes });
        const isMatch = !more &&
          parseResult!.isBlank === (this.isBlank && change.action === "comment");
        if (
          isMatch &&
          new EditVerifier(change).verifyEntries(stream, 0, 1, parseResult!.stream.entries)
        ) {
          this.#recordUndo(splice);
          this.#setText(edited, parseResult!);
          return true;
        }
      } catch (error) {
        if (!(error instanceof YamlError)) throw error;
        failure = error;
      }
    }
    return failure;
  }

  /**
   * Applies a splice by reparsing only the affected entries, if that is sufficient to verify it.
   */
  #applyIncrementally(ancestors: readonly Step[], change: Change, splice: Splice): boolean {
    const { settings, container } = this;
    const parseResult = this.#parseResult;
    const { action, parent, index, name, value } = change;
    const previous = action === "insert" ? undefined : parent.entries[index];
    const key = name ?? (previous?.key && previous.name);
    if (parseResult.requiresFullParse || ancestors.length === 0 || parent.style === "pair") {
      return false;
    }
    if (key === "" || key === "<<" || (previous && this.#isDuplicateKey(parent, index))) {
      return false;
    }
    if (settings.tags !== "keep" && hasTags(ancestors, parent, splice)) return false;

    // Aliases repeat what is put under an anchor, and a merge needs it to stay a mapping.
    const replacesAnchored = (action === "replace" || action === "remove") &&
      previous!.value.anchor !== undefined && previous!.value.kind !== "alias";
    const shared = replacesAnchored || parent.anchor ||
      ancestors.some((step) => step.parent.anchor);
    if (shared && isCollection(value)) return false;
    if (replacesAnchored && (previous!.value.kind !== "scalar" || previous!.value.tag)) {
      return false;
    }
    const nodes = splice.text.length + 2;
    const aliasGrowth = this.#aliasGrowth + (shared ? nodes * parseResult.aliasedNodeCount : 0);
    if (container.nodeCount + nodes + aliasGrowth > settings.maxNodes) return false;
    if (container.size + splice.text.length > settings.maxSize) return false;
    if (ancestors.length + getHeight(value) > Math.min(settings.maxDepth, Number.MAX_VALUE)) {
      return false;
    }

    const version = this.isYaml11 ? "1.1" : "1.2";
    if (!patchTree(this.text, ancestors, change, splice, { ...settings, version })) return false;
    this.#recordUndo(splice);
    this.text.apply(splice);
    container.size += splice.text.length - (splice.end - splice.start);
    container.nodeCount += nodes;
    parseResult.nodeCount += nodes;
    this.#aliasGrowth = aliasGrowth;
    this.#areOffsetsCurrent = false;
    this.#lines = undefined;
    this.revision++;
    return true;
  }

  #recordUndo({ start, end, text }: Splice): void {
    this.#undo?.push({ start, end: start + text.length, text: this.text.slice(start, end) });
  }

  #isDuplicateKey({ entries }: Node, index: number): boolean {
    const { key, name } = entries[index]!;
    if (!key || (this.settings.duplicateKeys === "error" && key.kind === "scalar")) return false;
    return entries.filter((entry) => entry.name === name).length > 1;
  }

  #setText(source: string, parseResult: ParseResult): void {
    this.container.size += source.length - this.text.length;
    this.container.nodeCount += parseResult.nodeCount - this.nodeCount;
    this.text = new SourceText(source);
    this.#parseResult = parseResult;
    this.#aliasGrowth = 0;
    this.#areOffsetsCurrent = true;
    this.#lines = undefined;
    this.revision++;
  }

  #flushOffsets(): void {
    if (!this.#areOffsetsCurrent) flushBuiltOffsets(this.stream);
    this.#areOffsetsCurrent = true;
  }

  #getLineIndex(): LineIndex {
    this.#flushOffsets();
    const before = this.container.countLinesBefore(this);
    if (this.#lines?.before !== before) {
      this.#lines = { before, lines: new LineIndex(this.text.toString(), before) };
    }
    return this.#lines.lines;
  }
}

/** The last entry of a collection that starts at or before `offset`. */
function findEntryIndex(node: Node, offset: number): number {
  const entries = propagateShift(node);
  let low = 0;
  for (let high = entries.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (updateEntry(entries[middle]!).start <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

function startsAsJson({ style, entries: [first] }: Node): boolean {
  if (style !== "flow" || !first) return false;
  const node = first.key ?? first.value;
  return node.style === "double" || startsAsJson(node);
}

function parsesAsJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Returns true if the `tags` option may affect the edit. */
function hasTags(ancestors: readonly Step[], parent: Node, splice: Splice): boolean {
  return splice.text.includes("!") || parent.tag !== undefined ||
    ancestors.some((step) => step.parent.tag);
}

/**
 * Returns an upper bound on the nesting depth of a normalized value. It is infinite for raw text
 * other than a bare scalar: only a full parse finds its aliases, depth and duplicate keys.
 */
function getHeight(value: unknown): number {
  if (value instanceof Tagged) return getHeight(value.value);
  if (value instanceof Snippet) {
    return value.root.kind === "scalar" && value.root.properties === 0 ? 0 : Infinity;
  }
  if (value instanceof RawNode) return value.text.startsWith("{") ? value.text.length >> 1 : 0;
  if (!isCollection(value)) return 0;
  return 1 + getItems(value).reduce<number>((max, item) => Math.max(max, getHeight(item)), 0);
}
