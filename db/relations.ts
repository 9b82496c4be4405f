import { getTableMetadata } from "./metadata/_table_metadata.ts";
import type { FindOptions } from "./filter.ts";
import type { Table } from "./schema.ts";
import type { Row } from "./table.ts";

/** The rows of another table that belong to a row, as {@linkcode one} or {@linkcode many} makes it. */
export interface Relation<
  Kind extends "one" | "many" = "one" | "many",
  Key extends PropertyKey = PropertyKey,
  Related = unknown,
> {
  /** The cardinality: a row or a list. */
  readonly kind: Kind;
  /** The other table. */
  readonly table: Table;
  /** The column that holds the reference. */
  readonly key: Key;
  /** Its options. */
  readonly options: object;
  /** Never set: it carries the type of a related row. */
  readonly types?: { row: Related };
}

/** The relations that rows of `T` can include, by their key in the result. */
export type Includes<T extends Table> = Readonly<
  Record<string, Relation<"one", keyof T["columns"]> | Relation<"many">>
>;

/** The projection of a query. */
export interface Shape<Keys extends PropertyKey, Included> {
  /** The columns to return. Default: all of them. */
  select?: readonly Keys[];
  /** Related rows to add. Each relation takes one more statement, however many rows there are. */
  include?: Included;
}

/** A row of `T` with the columns `Keys` and the relations `Included`. */
export type Shaped<T extends Table, Keys extends keyof Row<T>, Included> = {
  [K in Keys | keyof Included]: K extends keyof Included
    ? Included[K] extends Relation<infer Kind, infer Key, infer Related>
      ? Kind extends "many" ? Related[] : Related | Extract<Row<T>[Key & keyof Row<T>], null>
    : never
    : Row<T>[K & keyof Row<T>];
};

/**
 * Defines a to-one relation for `include`: the referenced row, or `null`.
 *
 * ```ts
 * import { column, connect, many, one, table } from "@plinth/std/db";
 * import assert from "node:assert/strict";
 *
 * const Users = table("users", { id: column.serial(), name: column.text() });
 * const Posts = table("posts", { id: column.serial(), by: column.integer({ references: Users }) });
 * await using db = await connect(":memory:");
 * await db.createTable(Users);
 * await db.createTable(Posts);
 * const ada = await db.repository(Users).insert({ name: "Ada" });
 * const post = await db.repository(Posts).insert({ by: ada.id });
 *
 * const found = await db.repository(Posts).findOne({
 *   include: { author: one(Users, "by", { include: { posts: many(Posts, "by") } }) },
 * });
 * assert.deepEqual(found?.author, { ...ada, posts: [post] });
 * ```
 *
 * @param table The referenced table.
 * @param key The foreign key column of the including table.
 */
export function one<
  T extends Table,
  const Key extends string,
  Keys extends keyof Row<T> = keyof Row<T>,
  Included extends Includes<T> = Record<never, never>,
>(
  table: T,
  key: Key,
  options: Shape<Keys, Included> = {},
): Relation<"one", Key, NoInfer<Shaped<T, Keys, Included>>> {
  getTableMetadata(table);
  return Object.freeze({ kind: "one", table, key, options });
}

/**
 * Defines a to-many relation for `include`.
 *
 * @param table The referencing table.
 * @param key Its foreign key column.
 * @param options `limit` and `offset` apply to each parent row.
 */
export function many<
  T extends Table,
  Keys extends keyof Row<T> = keyof Row<T>,
  Included extends Includes<T> = Record<never, never>,
>(
  table: T,
  key: keyof Row<T> & string,
  options: FindOptions<T> & Shape<Keys, Included> = {},
): Relation<"many", string, NoInfer<Shaped<T, Keys, Included>>> {
  getTableMetadata(table).getField(key);
  return Object.freeze({ kind: "many", table, key, options });
}
