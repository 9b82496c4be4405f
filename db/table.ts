import { registerTable } from "./metadata/_table_metadata.ts";
import type { Columns, Table, TableOptions } from "./schema.ts";

/** What the column `K` of the table `T` says of its values. */
export type TypesOf<T extends Table, K extends keyof T["columns"]> = NonNullable<
  T["columns"][K]["types"]
>;

/** A row of the table `T`. */
export type Row<T extends Table> = { -readonly [K in keyof T["columns"]]: TypesOf<T, K>["value"] };

/** The keys of the columns of `T` whose types fit `Trait`. */
export type KeysWith<T extends Table, Trait> = {
  [K in keyof T["columns"]]: TypesOf<T, K> extends Trait ? K : never;
}[keyof T["columns"]];

/** A row to insert. It may leave out what is serial or nullable, or has a default. */
export type NewRow<T extends Table> =
  & Partial<Row<T>>
  & Pick<Row<T>, KeysWith<T, { optional: false }>>;

/** The primary key of `T`: its value, or an object of its columns if it has several. */
export type PrimaryKey<T extends Table, Keys extends keyof Row<T> = KeysWith<T, { key: true }>> = {
  [K in Keys]: [Keys] extends [K] ? Row<T>[K] : Pick<Row<T>, Keys>;
}[Keys];

/**
 * Defines a table.
 *
 * ```ts
 * import { column, type Row, table } from "@plinth/std/db";
 *
 * const Notes = table("Notes", { id: column.serial(), text: column.text({ unique: true }) });
 * const note: Row<typeof Notes> = { id: 1, text: "Buy tea" };
 * ```
 *
 * @param name The name in SQL, which may be `schema.table`.
 * @throws {TypeError} If a column or an option is invalid.
 */
export function table<C extends Columns>(
  name: string,
  columns: C,
  options: TableOptions<NoInfer<keyof C>> = {},
): Table<C> {
  const definition = Object.freeze({ name, columns: Object.freeze({ ...columns }) });
  registerTable(definition, options as TableOptions);
  return definition;
}
