import type { Shaped } from "./relations.ts";
import type { Repository } from "./repository.ts";
import type { Sql } from "./statement.ts";
import type { Table } from "./schema.ts";
import type { Row } from "./table.ts";

/** Options of {@linkcode Queries.transaction}. A nested one keeps the modes of those around it. */
export interface TransactionOptions {
  /**
   * On PostgreSQL, also fail if a concurrent transaction changes rows that this one has only read.
   * SQLite transactions are always serializable.
   *
   * @default {false}
   */
  serializable?: boolean;
  /**
   * On PostgreSQL, run at read committed instead of repeatable read. A write then never conflicts,
   * and can overwrite a change that was committed after this transaction read the row.
   *
   * @default {false}
   */
  readCommitted?: boolean;
  /**
   * Whether a write is an error.
   *
   * @default {false}
   */
  readOnly?: boolean;
  /**
   * The number of times to rerun the callback after a {@linkcode SerializationError}. It applies to
   * the outermost transaction only.
   *
   * @default {0}
   */
  retries?: number;
}

/** How {@linkcode Queries.query} decodes its rows. */
export interface QueryOptions<T extends Table, Keys extends PropertyKey = keyof Row<T>> {
  /** The table whose columns the rows hold. Other columns come as they would without it. */
  as: T;
  /** The columns of that table which the statement returns. Default: all of them. */
  select?: readonly Keys[];
}

/** Options of {@linkcode Queries.createIndex}. */
export interface IndexOptions {
  /**
   * Whether no two rows may have the same values.
   *
   * @default {false}
   */
  unique?: boolean;
}

/** Options of {@linkcode Queries.dropColumn}. */
export interface DropColumnOptions {
  /**
   * Whether to do nothing if the table has no such column.
   *
   * @default {false}
   */
  ifExists?: boolean;
}

/** The methods that a database and a transaction share. */
export interface Queries {
  /** The engine behind it, for statements that differ. */
  readonly engine: "sqlite" | "postgres";
  /** Returns the typed repository of a table. */
  repository<T extends Table>(table: T): Repository<T>;
  /**
   * Runs one statement, and decodes its rows as the repository of `options.as` would.
   *
   * @throws {DatabaseError} If the statement fails, or two result columns have one name.
   */
  query<T extends Table, Keys extends keyof Row<T>>(
    statement: Sql,
    options: QueryOptions<T, Keys>,
  ): Promise<Shaped<T, Keys, Record<never, never>>[]>;
  /**
   * Runs one statement, and returns its rows. The type `R` is not validated.
   *
   * @throws {DatabaseError} If the statement fails, or two result columns have one name.
   */
  query<R = Record<string, unknown>>(statement: Sql): Promise<R[]>;
  /**
   * Runs one statement.
   *
   * @returns The number of rows inserted, updated or deleted.
   * @throws {DatabaseError} If the statement fails.
   */
  execute(statement: Sql): Promise<number>;
  /**
   * Creates a table and its indexes, where they are missing. For a new column, use `addColumn`.
   *
   * @throws {SchemaMismatchError} If a column exists with another type or other constraints.
   */
  createTable(table: Table): Promise<void>;
  /**
   * Drops a table, if it exists.
   *
   * @throws {DatabaseError} If rows of another table reference it.
   */
  dropTable(table: Table): Promise<void>;
  /**
   * Adds a column and its indexes, if it is missing. Existing rows get its default.
   *
   * @param key The column's key in the definition.
   * @throws {SchemaMismatchError} If the column exists with another type or other constraints.
   */
  addColumn<T extends Table>(table: T, key: keyof Row<T> & string): Promise<void>;
  /**
   * Drops a column and the indexes that use it.
   *
   * @param column A key of the definition, or a name in SQL.
   * @throws {DatabaseError} With the code `ERR_UNKNOWN_COLUMN` if the column does not exist, unless
   * `ifExists` is set.
   */
  dropColumn(table: Table, column: string, options?: DropColumnOptions): Promise<void>;
  /** Renames a column, unless that is done. Each name is a key, or else a name in SQL. */
  renameColumn(table: Table, from: string, to: string): Promise<void>;
  /** Creates an index, if there is none like it. */
  createIndex<T extends Table>(
    table: T,
    keys: readonly (keyof Row<T> & string)[],
    options?: IndexOptions,
  ): Promise<void>;
  /**
   * Runs `callback` in a transaction, which commits when it returns and rolls back when it throws.
   * A nested transaction is a savepoint.
   *
   * @returns The result of `callback`.
   * @throws {SerializationError} On PostgreSQL, if it conflicts with another transaction.
   */
  transaction<T>(
    callback: (tx: Queries) => T | Promise<T>,
    options?: TransactionOptions,
  ): Promise<T>;
}

/** One step in the history of a schema. */
export interface Migration {
  /** The unique id under which it is recorded. */
  id: string;
  /** Makes the change. */
  up: (tx: Queries) => unknown;
  /**
   * `false` runs it outside of a transaction, as `vacuum` and `create index concurrently` need. If
   * it then fails, what it did stays, and it runs again the next time.
   *
   * @default {true}
   */
  transaction?: boolean;
}

/** An open database, which any number of requests may share. */
export interface Database extends Queries, AsyncDisposable {
  /**
   * Runs the pending migrations in order, each in a transaction.
   *
   * @returns The ids of the migrations that this call has applied.
   * @throws {DatabaseError} If a migration fails. The earlier ones stay applied.
   */
  migrate(migrations: readonly Migration[]): Promise<string[]>;
  /** Waits for pending operations, and disconnects. */
  close(): Promise<void>;
}
