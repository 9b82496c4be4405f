/**
 * Codecs between typed values and JSON whose shape someone else chose: tagged unions in four
 * styles, renamed fields and omitted empty ones. The leaves are any Standard Schema.
 *
 * ```ts
 * import { record, tagged } from "@plinth/std/json";
 * import { z } from "zod";
 * import assert from "node:assert/strict";
 *
 * const Action = tagged({ AddItem: record({ name: z.string() }), DeleteAll: record({}) }, {
 *   renameAll: "snake_case",
 * });
 * assert.deepEqual(Action.decode({ type: "delete_all" }), { kind: "DeleteAll" });
 * ```
 *
 * @module
 */
export type { OutputOf, Schema, SchemaResult } from "../_internal/schema.ts";
export { type Codec, DecodeError, type DecodeIssue } from "./codec.ts";
export {
  codec,
  type CodecOptions,
  dictionary,
  lazy,
  type LazyOptions,
  list,
  nullable,
  optional,
} from "./combinators.ts";
export type { NameCase, Naming } from "./naming.ts";
export {
  type Merged,
  record,
  type RecordCodec,
  type RecordOptions,
  type RecordValue,
  type Schemas,
} from "./record.ts";
export { tagged, type TaggedOptions, type TaggedValue } from "./tagged.ts";
