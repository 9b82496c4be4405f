import type { Filter, FindOptions } from "./filter.ts";
import type { Includes, Shape, Shaped } from "./relations.ts";
import type { Sql } from "./statement.ts";
import type { NewRow, PrimaryKey, Row } from "./table.ts";
import type { Table } from "./schema.ts";

/** Options of {@linkcode Repository.upsert}. */
export interface UpsertOptions<T extends Table> {
  /**
   * The conflict target: a unique column, or the columns of a unique index. Default: the primary
   * key.
   */
  on?: keyof Row<T> | readonly (keyof Row<T>)[];
}

/** New values for some columns. A {@linkcode sql} expression is evaluated for each row. */
export type Changes<T extends Table> = Partial<Row<T>> | { [K in keyof Row<T>]?: Row<T>[K] | Sql };

/** A {@linkcode Shape} that has at least one of its options. */
export type NonEmptyShape<Keys extends PropertyKey, Included> =
  & Shape<Keys, Included>
  & ({ select: unknown } | { include: unknown });

/** The typed rows of one table, in a database or in a transaction. */
export interface Repository<T extends Table> {
  /**
   * Inserts a row.
   *
   * @returns The row, with its defaults and generated values.
   * @throws {UniqueViolationError} If another row has the same key or unique value.
   * @throws {ForeignKeyViolationError} If it references a row that does not exist.
   */
  insert(row: NewRow<T>): Promise<Row<T>>;
  /**
   * Inserts any number of rows atomically.
   *
   * @returns The rows, in the order of `rows`.
   */
  insertMany(rows: Iterable<NewRow<T>>): Promise<Row<T>[]>;
  /** Inserts a row, or updates the provided columns of the row that it conflicts with. */
  upsert(row: NewRow<T>, options?: UpsertOptions<T>): Promise<Row<T>>;
  /** Returns the selected columns and relations of the row with the primary key `key`. */
  get<
    Keys extends keyof Row<T> = keyof Row<T>,
    Included extends Includes<T> = Record<never, never>,
  >(
    key: PrimaryKey<T>,
    shape: Shape<Keys, Included>,
  ): Promise<Shaped<T, Keys, Included> | undefined>;
  /** The row with a primary key. A key that the column cannot hold has no row. */
  get(key: PrimaryKey<T>): Promise<Row<T> | undefined>;
  /** Returns the selected columns and relations of the matching rows. */
  find<
    Keys extends keyof Row<T> = keyof Row<T>,
    Included extends Includes<T> = Record<never, never>,
  >(options: FindOptions<T> & NonEmptyShape<Keys, Included>): Promise<Shaped<T, Keys, Included>[]>;
  /** The rows that match. */
  find(options?: FindOptions<T>): Promise<Row<T>[]>;
  /** Returns the selected columns and relations of the first matching row. */
  findOne<
    Keys extends keyof Row<T> = keyof Row<T>,
    Included extends Includes<T> = Record<never, never>,
  >(
    options: Omit<FindOptions<T>, "limit"> & NonEmptyShape<Keys, Included>,
  ): Promise<Shaped<T, Keys, Included> | undefined>;
  /** The first row that matches. */
  findOne(options?: Omit<FindOptions<T>, "limit">): Promise<Row<T> | undefined>;
  /** The number of rows that match. */
  count(options?: Pick<FindOptions<T>, "where">): Promise<number>;
  /**
   * Updates the matching rows.
   *
   * @returns The number of rows.
   * @throws {TypeError} If `where` is empty.
   */
  update(where: Filter<T>, changes: Changes<T>): Promise<number>;
  /**
   * Updates every row.
   *
   * @returns The number of rows.
   */
  updateAll(changes: Changes<T>): Promise<number>;
  /**
   * Deletes the matching rows.
   *
   * @returns The number of rows.
   * @throws {TypeError} If `where` is empty.
   */
  delete(where: Filter<T>): Promise<number>;
  /**
   * Deletes every row.
   *
   * @returns The number of rows.
   */
  deleteAll(): Promise<number>;
}
