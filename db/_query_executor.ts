import {
  type OptionNames,
  throwInvalidArgument,
  validateInteger,
  validateOptions,
  validateType,
} from "../_internal/validation.ts";
import { assertFragment, compileRawStatement } from "./query/_fragment.ts";
import { getTableMetadata, type TableMetadata } from "./metadata/_table_metadata.ts";
import { decodeNamedRows, getSelectedFields } from "./query/_row_mapper.ts";
import type { TableEditor } from "./migration/_table_editor.ts";
import { TableRepository } from "./query/_table_repository.ts";
import type {
  DropColumnOptions,
  IndexOptions,
  Queries,
  QueryOptions,
  TransactionOptions,
} from "./database.ts";
import { createStatement, type NamedRows, type Statement } from "./dialect/_driver.ts";
import { getPartialMetadata, type Scope, withTables } from "./query/_with_tables.ts";
import type { Repository } from "./repository.ts";
import type { Sql } from "./statement.ts";
import type { Table } from "./schema.ts";

const QUERY_OPTIONS: OptionNames<QueryOptions<Table>> = { as: true, select: true };
const INDEX_OPTIONS: OptionNames<IndexOptions> = { unique: true };
const DROP_COLUMN_OPTIONS: OptionNames<DropColumnOptions> = { ifExists: true };
const TRANSACTION_OPTIONS: OptionNames<TransactionOptions> = {
  serializable: true,
  readCommitted: true,
  readOnly: true,
  retries: true,
};

/** Runs `callback` in a transaction that holds the schema lock. */
export function changeSchema<T>(scope: Scope, callback: (scope: Scope) => Promise<T>): Promise<T> {
  const { lock } = scope.dialect.catalog;
  return scope.runInTransaction(async (inner) => {
    if (lock) await inner.run(createStatement(lock));
    return await callback(inner);
  }, { isRestartable: true });
}

export class QueryExecutor implements Queries {
  readonly engine: "sqlite" | "postgres";
  readonly #scope: Scope;

  constructor(scope: Scope) {
    this.engine = scope.dialect.name;
    this.#scope = scope;
  }

  repository<T extends Table>(table: T): Repository<T> {
    return new TableRepository(this.#scope, getTableMetadata(table)) as unknown as Repository<T>;
  }

  async query<R>(statement: Sql, options?: QueryOptions<Table, PropertyKey>): Promise<R[]> {
    validateOptions("run a query", options, QUERY_OPTIONS);
    if (options?.as === undefined && options?.select === undefined) {
      return await this.#runHandWritten(statement, "objects") as R[];
    }
    const definition = getTableMetadata(options.as);
    const keys = getSelectedFields(definition, options.select).map(({ key }) => key);
    return await this.#runHandWritten(statement, "named", { definition, keys }) as R[];
  }

  async execute(statement: Sql): Promise<number> {
    return await this.#runHandWritten(statement, "count") as number;
  }

  createTable(table: Table): Promise<void> {
    return this.#edit(table, (editor) => editor.create());
  }

  dropTable(table: Table): Promise<void> {
    return this.#edit(table, (editor) => editor.drop());
  }

  addColumn(table: Table, key: string): Promise<void> {
    return this.#edit(table, (editor) => editor.addColumn(key));
  }

  async dropColumn(table: Table, column: string, options: DropColumnOptions = {}): Promise<void> {
    validateOptions("drop a column", options, DROP_COLUMN_OPTIONS);
    const ifExists = validateType(
      "drop a column",
      "ifExists",
      options.ifExists ?? false,
      "boolean",
    );
    await this.#edit(table, (editor) => editor.dropColumn(column, ifExists));
  }

  renameColumn(table: Table, from: string, to: string): Promise<void> {
    return this.#edit(table, (editor) => editor.renameColumn(from, to));
  }

  async createIndex(
    table: Table,
    keys: readonly string[],
    options: IndexOptions = {},
  ): Promise<void> {
    validateOptions("create an index", options, INDEX_OPTIONS);
    const unique = validateType("create an index", "unique", options.unique ?? false, "boolean");
    await this.#edit(table, (editor) => editor.createIndex(keys, unique));
  }

  async transaction<T>(
    callback: (tx: Queries) => T | Promise<T>,
    options: TransactionOptions = {},
  ): Promise<T> {
    const action = "run a transaction";
    validateType(action, "callback", callback, "function");
    validateOptions(action, options, TRANSACTION_OPTIONS);
    const { serializable = false, readCommitted = false, readOnly = false, retries = 0 } = options;
    validateType(action, "serializable", serializable, "boolean");
    validateType(action, "readCommitted", readCommitted, "boolean");
    if (serializable && readCommitted) {
      throwInvalidArgument(action, "readCommitted", "false with `serializable`", readCommitted);
    }
    const isolation = serializable
      ? "serializable"
      : readCommitted
      ? "read committed"
      : "repeatable read";
    validateType(action, "readOnly", readOnly, "boolean");
    if (retries !== Infinity) validateInteger(action, "retries", retries);
    return await this.#scope.runInTransaction(
      async (scope) => await callback(new QueryExecutor(scope)),
      { isolation, readOnly, retries },
    );
  }

  /** `shape` names the columns to decode as a repository would. */
  #runHandWritten(
    source: Sql,
    resultType: Statement["resultType"],
    shape?: { definition: TableMetadata; keys: string[] },
  ): Promise<unknown> {
    assertFragment(source);
    const definitions = source.listDefinitions();
    if (shape) definitions.unshift(shape.definition);
    return withTables(this.#scope, definitions, undefined, (scope, resolve) => {
      const getLayout = (definition: TableMetadata, keys: string[]): TableMetadata =>
        getPartialMetadata(resolve(definition), keys);
      const layout = shape && getLayout(shape.definition, shape.keys);
      const result = scope.run(compileRawStatement(source, scope.dialect, resultType, getLayout));
      if (!layout) return result;
      const fields = getSelectedFields(layout, shape.keys);
      return Promise.resolve(result).then((rows) => decodeNamedRows(fields, rows as NamedRows));
    }, "raw");
  }

  async #edit(table: Table, change: (editor: TableEditor) => Promise<void>): Promise<void> {
    const layout = getTableMetadata(table);
    await changeSchema(this.#scope, async (scope) => {
      const { TableEditor } = await import("./migration/_table_editor.ts");
      await change(await TableEditor.open(scope, scope.dialect, layout));
    });
  }
}
