import { formatValue } from "../_internal/format_value.ts";
import { formatPath } from "../_internal/path.ts";
import { type OutputOf, type Schema, validateSync } from "../_internal/schema.ts";
import { writeFileAtomic } from "../_internal/files/write_file.ts";
import { type OptionNames, validateOptions } from "../_internal/validation.ts";
import { SourceFile } from "./_source_file.ts";
import { toJsonValue, ValueNormalizer } from "./write/_value_normalizer.ts";
import {
  findCommentsAbove,
  findInlineComment,
  findLineOwner,
  getCommentText,
} from "./model/_comments.ts";
import { NodeCopier } from "./model/_node_copier.ts";
import { editEach } from "./edit/_edit_each.ts";
import { Editor } from "./edit/_editor.ts";
import { append, insert, rename, setText } from "./edit/_entries.ts";
import { getLabeledMembers } from "./model/_lookup.ts";
import { isMapping } from "./read/_mapping.ts";
import { merge } from "./edit/_merge.ts";
import type { DocumentModel } from "./model/_document_model.ts";
import { resolveAlias } from "./model/_node.ts";
import { createWriter } from "./write/_options.ts";
import { matchesCondition, selectPaths } from "./model/_json_path.ts";
import { setComment } from "./edit/_set_comment.ts";
import { getNodeText } from "./model/_snippet.ts";
import { StreamModel } from "./model/_stream_model.ts";
import type { PathKeys } from "./read/_error_locations.ts";
import { parsePath } from "./model/_parse_path.ts";
import { unwrapSchemaResult } from "./model/_schema.ts";
import { DOCUMENT_OPTIONS, resolveSettings } from "./read/_settings.ts";
import { readFile, readText } from "./read/_source.ts";
import type { Position } from "./error.ts";
import type {
  CommentChanges,
  Comments,
  DocumentOptions,
  InsertOptions,
  StringifyOptions,
} from "./options.ts";
import type { Path } from "./path.ts";
import { Tagged } from "./tagged.ts";

const COMMENT_OPTIONS: OptionNames<CommentChanges> = { above: true, inline: true };
/** The file of each document that {@linkcode parseFile} read. */
const sourceFiles = new WeakMap<YamlDocument, SourceFile>();
/** The model of each document, for use when a document is passed as a value. */
const models = new WeakMap<object, DocumentModel>();
/** Passes an existing editor from {@linkcode createDocument} to the public constructor. */
const pendingEditors = new WeakMap<DocumentOptions, Editor>();

/** The document that `editor` edits. */
export function createDocument(editor: Editor): YamlDocument {
  const options = {};
  pendingEditors.set(options, editor);
  return new YamlDocument("", options);
}

/** The model of a value that is a document. */
export function getModel(value: unknown): DocumentModel | undefined {
  return value instanceof YamlDocument ? models.get(value) : undefined;
}

/** Normalizes a caller's value for `target`. A document in it keeps its raw text. */
export function normalizeValue(input: unknown, keys: PathKeys, target: DocumentModel): unknown {
  const normalizer = new ValueNormalizer(keys, (value) => {
    const model = getModel(value);
    return model && new NodeCopier(model.settings, model, target).copy(model.root);
  });
  if (input === undefined) normalizer.throwInvalidValue("it is undefined; use null, or delete it");
  return normalizer.normalizeDeep(input);
}

/** One document of a source, with the location of each value. It can be edited in place. */
export class YamlDocument {
  readonly #model: DocumentModel;
  readonly #editor: Editor;

  /** Parses `source`, as {@linkcode parseDocument} does. */
  constructor(source: string | Uint8Array, options: DocumentOptions = {}) {
    const settings = resolveSettings(options, DOCUMENT_OPTIONS);
    this.#editor = pendingEditors.get(options) ??
      new Editor(
        new StreamModel(readText(source, settings), settings).getDocument(options.index ?? 0),
      );
    this.#model = this.#editor.model;
    models.set(this, this.#model);
  }

  /** How many documents the source has. */
  get count(): number {
    return this.#model.container.count;
  }

  /** A copy of the value at `path`, or `undefined`. Without a path, the whole document. */
  get(path: Path = []): unknown {
    return this.#model.get(parsePath(path));
  }

  /** Whether there is a value at `path`, be it `null`. */
  has(path: Path): boolean {
    return this.#model.resolvePath(parsePath(path)).remainingKeys.length === 0 ||
      this.get(path) !== undefined;
  }

  /** Where the value at `path` starts, or `undefined` if there is none. */
  locate(path: Path): Position | undefined {
    return this.has(path) ? this.#model.getPosition(parsePath(path)) : undefined;
  }

  /**
   * The path of each value that a JSONPath query (RFC 9535) selects, such as `$.containers[?@.name
   * == 'web'].image`. Tags are looked through.
   *
   * @throws {SyntaxError} If `query` is invalid.
   */
  select(query: string): (string | number)[][] {
    return selectPaths(this.#model.root, query, this.#model.settings);
  }

  /** Whether a query selects anything, or a condition such as `$.kind == 'Service'` holds. */
  matches(condition: string): boolean {
    return matchesCondition(this.#model.root, condition, this.#model.settings);
  }

  /**
   * Returns the keys of a mapping, as written and in source order, or the indexes of a sequence.
   *
   * @returns An empty array for null, and `undefined` if there is no value at `path`.
   * @throws {YamlError} If the value is any other scalar.
   */
  keys(path: Path = []): (string | number)[] | undefined {
    const keys = parsePath(path);
    const { node: sourceNode, remainingKeys } = this.#model.resolvePath(keys, "keep");
    if (remainingKeys.length > 0) return undefined;
    const node = resolveAlias(sourceNode);
    if (node.kind === "sequence") return [...node.entries.keys()];
    if (node.kind === "mapping") {
      return getLabeledMembers(node, this.#model.settings).map(([key]) => key);
    }
    return this.#getTyped<[]>(keys, [], "a mapping or a sequence", () => false);
  }

  /**
   * Returns the raw text of a value, such as `1.20`, `'a'` or `*base`, with its tag, and without
   * its anchor and its parent's indentation.
   *
   * @returns `undefined` if there is no value at `path`.
   */
  text(path: Path = []): string | undefined {
    const step = this.#model.findAncestors(parsePath(path))?.at(-1);
    return step && getNodeText(this.#model.text, step);
  }

  /**
   * Serializes a value as a new document in block style. Scalars keep their raw text, aliases and
   * merges are resolved, and comments are omitted.
   *
   * @returns `undefined` if there is no value at `path`.
   */
  stringify(path: Path = [], options?: StringifyOptions): string | undefined {
    const writer = createWriter(options);
    const model = this.#model;
    const { node, remainingKeys } = model.resolvePath(parsePath(path));
    const copier = new NodeCopier(model.settings, model, {
      isYaml11: model.isYaml11,
      isJson: false,
    });
    const value = remainingKeys.length === 0 ? copier.copy(node) : this.get(path);
    return value === undefined ? undefined : `${writer.writeBlock(value, 0)}\n`;
  }

  /** The comments of the entry at `path`, or `undefined` if there is no entry. */
  comment(path: Path): Comments | undefined {
    const { text } = this.#model;
    const ancestors = this.#model.findAncestors(parsePath(path));
    if (!ancestors) return undefined;
    const owner = findLineOwner(text, ancestors)?.at(-1);
    return {
      above: getCommentText(text, owner && findCommentsAbove(text, owner)),
      inline: getCommentText(text, findInlineComment(text, ancestors.at(-1)!)),
    };
  }

  /**
   * Returns the string at `path`.
   *
   * @param fallback The result if the value is missing or null.
   * @throws {YamlError} If the value has another type, or is missing and there is no `fallback`.
   */
  string(path: Path, fallback?: string): string {
    return this.#getTyped(path, fallback, "a string", (value) => typeof value === "string");
  }

  /**
   * Like {@linkcode YamlDocument.string}, for a number. A bigint is an error, and never rounded.
   */
  number(path: Path, fallback?: number): number {
    return this.#getTyped(path, fallback, "a number", (value) => typeof value === "number");
  }

  /** Like {@linkcode YamlDocument.string}, for an integer of any size. */
  bigint(path: Path, fallback?: bigint): bigint {
    const hasType = (value: unknown): boolean =>
      typeof value === "bigint" || Number.isSafeInteger(value);
    return BigInt(this.#getTyped<bigint | number>(path, fallback, "an integer", hasType));
  }

  /** Like {@linkcode YamlDocument.string}, for a boolean. */
  boolean(path: Path, fallback?: boolean): boolean {
    return this.#getTyped(path, fallback, "a boolean", (value) => typeof value === "boolean");
  }

  /** Like {@linkcode YamlDocument.string}, for a sequence. */
  array(path: Path, fallback?: unknown[]): unknown[] {
    return this.#getTyped(path, fallback, "a sequence", Array.isArray);
  }

  /** Like {@linkcode YamlDocument.string}, for a mapping. */
  map(path: Path, fallback?: Record<string, unknown>): Record<string, unknown> {
    return this.#getTyped(path, fallback, "a mapping", isMapping);
  }

  /**
   * Sets the value at `path`, creates missing parents, and changes no other text. The index after a
   * sequence's last item appends.
   *
   * @param value Any serializable value. A `YamlDocument` keeps the raw text of its scalars.
   * @throws {YamlError} With the code `ERR_INVALID_EDIT`. A failed edit changes nothing.
   */
  set(path: Path, value: unknown): this {
    return this.#edit(
      "set",
      path,
      (editor, keys) => editor.set(keys, this.#normalizeValue(value, keys)),
    );
  }

  /** Like {@linkcode YamlDocument.set}, but writes `text` verbatim as YAML, such as `"0644"`. */
  setText(path: Path, text: string): this {
    return this.#edit("set", path, (editor, keys) => setText(editor, keys, text));
  }

  /** Adds an item to the end of the sequence at `path`, which is made if it is missing or null. */
  append(path: Path, value: unknown): this {
    return this.#edit("append to", path, (editor, keys) => {
      append(editor, keys, this.#normalizeValue(value, keys));
    });
  }

  /** Adds an item before the one at `path`, or a key that is not there yet. */
  insert(path: Path, value: unknown, options: InsertOptions = {}): this {
    return this.#edit("insert", path, (editor, keys) => {
      insert(editor, keys, this.#normalizeValue(value, keys), options);
    });
  }

  /**
   * Renames the key at `path`, and keeps its position.
   *
   * @throws {YamlError} If the key is missing, or `name` exists.
   */
  rename(path: Path, name: string | number): this {
    return this.#edit("rename", path, (editor, keys) => rename(editor, keys, name));
  }

  /**
   * Merges a value or a document into the value at `path`: mappings recursively, and other values
   * by replacement. An empty document changes nothing.
   *
   * @throws {YamlError} If it would replace the whole document, or a collection at `path` by a
   * value of another kind.
   */
  merge(other: unknown, path: Path = []): this {
    return this.#edit("merge into", path, (editor, keys) => {
      merge(editor, keys, this.#normalizeValue(other, keys));
    });
  }

  /** Sets or removes the comments of the entry at `path`. */
  setComment(path: Path, comments: CommentChanges): this {
    validateOptions("set YAML comment", comments, COMMENT_OPTIONS);
    return this.#edit("comment on", path, (editor, keys) => setComment(editor, keys, comments));
  }

  /**
   * Calls `edit` with the path of each match of a JSONPath query, last first, so that no edit moves
   * a later match. An alias of a matched anchor is skipped. If `edit` throws, all edits are rolled
   * back.
   *
   * @returns The number of matches.
   */
  editEach(query: string, edit: (path: (string | number)[]) => unknown): number {
    const paths = this.select(query);
    this.#model.runTransaction(() => editEach(this.#model, paths, edit));
    return paths.length;
  }

  /**
   * Removes the entry at `path`.
   *
   * @returns Whether the entry existed.
   * @throws {YamlError} If it comes from a merge, or has an anchor that is in use.
   */
  delete(path: Path): boolean {
    const keys = parsePath(path);
    return this.#editor.runEdit("delete", keys, () => this.#editor.delete(keys));
  }

  /**
   * Validates the document, and returns the schema's output.
   *
   * @throws {YamlError} With the location of every issue.
   */
  decode<S extends Schema>(schema: S): OutputOf<S> {
    return unwrapSchemaResult(validateSync(schema, this.get()), () => this.#model);
  }

  /** The document's value for `JSON.stringify`: no tags, and every digit. */
  toJSON(): unknown {
    return toJsonValue(this.get());
  }

  /** The whole source, with every document and every untouched character as it was. */
  toString(): string {
    return this.#model.container.toString();
  }

  /** The whole source in the encoding that it came in; UTF-8 if it came as a string. */
  toBytes(): Uint8Array<ArrayBuffer> {
    return this.#model.container.toBytes();
  }

  /**
   * Writes {@linkcode YamlDocument.toBytes} to a file, atomically. If {@linkcode parseFile} read
   * the document from that file, and it has changed since, this rejects with `ERR_FILE_CHANGED`.
   */
  async save(path: string | URL): Promise<void> {
    const bytes = this.toBytes();
    await (sourceFiles.get(this)?.save(path, bytes) ?? writeFileAtomic(path, bytes));
  }

  #edit(action: string, path: Path, callback: (editor: Editor, keys: PathKeys) => void): this {
    const keys = parsePath(path);
    this.#editor.runEdit(action, keys, () => callback(this.#editor, keys));
    return this;
  }

  #normalizeValue(value: unknown, keys: PathKeys): unknown {
    return normalizeValue(value, keys, this.#model);
  }

  #getTyped<T>(
    path: Path,
    fallback: T | undefined,
    kind: string,
    hasType: (v: unknown) => boolean,
  ): T {
    const keys = parsePath(path);
    const value = this.#model.get(keys);
    if (hasType(value)) return value as T;
    if ((value === undefined || value === null) && fallback !== undefined) return fallback;
    let actual = value === undefined ? "missing" : formatValue(value);
    if (value instanceof Tagged) actual = `tagged ${value.tag}`;
    const message = `${formatPath(keys) || "the document"} must be ${kind}, but is ${actual}`;
    throw this.#model.createError([{
      code: "ERR_INVALID_VALUE",
      message,
      keys,
      messageHasPath: true,
    }]);
  }
}

/**
 * Parses a string or bytes for reading by path and for editing.
 *
 * @throws {YamlError} If the source is invalid or exceeds a limit.
 * @throws {RangeError} If there is no document at `options.index`.
 */
export function parseDocument(
  source: string | Uint8Array,
  options?: DocumentOptions,
): YamlDocument {
  return new YamlDocument(source, options);
}

/** Like {@linkcode parseDocument}, for a file. */
export async function parseFile(
  path: string | URL,
  options?: DocumentOptions,
): Promise<YamlDocument> {
  const [bytes, fileOptions] = await readFile(path, options);
  const document = new YamlDocument(bytes, fileOptions);
  sourceFiles.set(document, await SourceFile.create(path, bytes));
  return document;
}
