/**
 * Typed tables on SQLite and PostgreSQL: the same program, another URL.
 *
 * ```ts
 * import { column, connect, table } from "@plinth/std/db";
 * import assert from "node:assert/strict";
 *
 * const Notes = table("Notes", { id: column.serial(), text: column.text() });
 * await using db = await connect(":memory:");
 * await db.createTable(Notes);
 * assert.deepEqual(await db.repository(Notes).insert({ text: "a" }), { id: 1, text: "a" });
 * ```
 *
 * @module
 */
export {
  column,
  type ColumnMaker,
  type ColumnMakers,
  type ColumnWith,
  type DecimalOptions,
} from "./column.ts";
export type { Column, ColumnOptions, ColumnType, StoredAs, TextFormat } from "./schema.ts";
export { connect, type ConnectOptions, type StatementLog } from "./connect.ts";
export type {
  Database,
  DropColumnOptions,
  IndexOptions,
  Migration,
  Queries,
  QueryOptions,
  TransactionOptions,
} from "./database.ts";
export {
  DatabaseError,
  type DatabaseErrorOptions,
  ForeignKeyViolationError,
  type SchemaDifference,
  SchemaMismatchError,
  SerializationError,
  UniqueViolationError,
} from "./errors.ts";
export type { Conditions, Filter, FindOptions } from "./filter.ts";
export { type Includes, many, one, type Relation, type Shape, type Shaped } from "./relations.ts";
export type { Changes, NonEmptyShape, Repository, UpsertOptions } from "./repository.ts";
export { sql, type SqlTag, type SqlValue } from "./sql.ts";
export type { Sql } from "./statement.ts";
export {
  type KeysWith,
  type NewRow,
  type PrimaryKey,
  type Row,
  table,
  type TypesOf,
} from "./table.ts";
export type { Columns, Table, TableOptions } from "./schema.ts";
