/**
 * YAML read exactly, decoded with errors that point at a line, and edited without a change to
 * anything else.
 *
 * ```ts
 * import { parseDocument } from "@plinth/std/yaml";
 * import assert from "node:assert/strict";
 *
 * const doc = parseDocument("ports: [80, 443]  # public\n");
 * assert.deepEqual(doc.locate("ports[1]"), { line: 1, column: 13 });
 * doc.set("ports[1]", 8443);
 * assert.equal(doc.toString(), "ports: [80, 8443]  # public\n");
 * ```
 *
 * @module
 */
export type { OutputOf, Schema, SchemaResult } from "../_internal/schema.ts";
export { parseDocument, parseFile, YamlDocument } from "./document.ts";
export { editFile, editStreamFile } from "./edit_file.ts";
export {
  type Position,
  YamlError,
  type YamlErrorCode,
  type YamlErrorOptions,
  type YamlIssue,
} from "./error.ts";
export { type FrontMatter, parseFrontMatter } from "./front_matter.ts";
export type {
  CommentChanges,
  Comments,
  DocumentOptions,
  InsertOptions,
  ParseOptions,
  StringifyOptions,
  TagReader,
} from "./options.ts";
export { decode, decodeFile, parse, parseAll } from "./parse.ts";
export type { Path } from "./path.ts";
export { parseStream, YamlStream } from "./stream.ts";
export { encodeFile, stringify, stringifyAll } from "./stringify.ts";
export { Tagged } from "./tagged.ts";
