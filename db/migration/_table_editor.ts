import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { findSuggestion } from "../../_internal/suggest.ts";
import {
  type ColumnSettings,
  formatColumnType,
  formatCreateIndex,
  formatCreateTable,
  formatDefault,
  formatReference,
  getIndexName,
  qualifyName,
} from "./_ddl.ts";
import { ParameterList } from "../query/_fragment.ts";
import {
  type ColumnMetadata,
  quoteIdentifier,
  type TableMetadata,
} from "../metadata/_table_metadata.ts";
import type { Parameter } from "../codecs/_value_codecs.ts";
import {
  createStatement,
  type Dialect,
  runReadPlan,
  type Statement,
  type StatementRunner,
} from "../dialect/_driver.ts";
import { DatabaseError } from "../errors.ts";
import { bindTable, resolveTableName } from "../schema/_bind_table.ts";
import { assertColumnsMatch } from "../schema/_compare_schema.ts";
import type { IndexSchema, TableName, TableSchema } from "../metadata/_table_schema.ts";

const BACKFILL_BATCH_SIZE = 5000;

/**
 * Alters one table, inside a transaction. A change that already exists is skipped, and so needs no
 * privilege.
 */
export class TableEditor {
  readonly #runner: StatementRunner;
  readonly #dialect: Dialect;
  readonly #definition: TableMetadata;
  /** The definition with the table's real name, and the encodings of new columns. */
  readonly #layout: TableMetadata;

  private constructor(
    runner: StatementRunner,
    dialect: Dialect,
    definition: TableMetadata,
    name: TableName,
  ) {
    this.#runner = runner;
    this.#dialect = dialect;
    this.#definition = definition;
    this.#layout = definition.bind(
      name,
      new Map(definition.fields.map((field) => [field.key, dialect.getNewColumnEncoding(field)])),
    );
  }

  static async open(
    runner: StatementRunner,
    dialect: Dialect,
    definition: TableMetadata,
  ): Promise<TableEditor> {
    const name = await runReadPlan(runner, () => resolveTableName(definition.name, dialect));
    return new TableEditor(runner, dialect, definition, name);
  }

  async create(): Promise<void> {
    const layout = this.#layout;
    const { catalog } = this.#dialect;
    const { schema } = layout.tableName;
    const exists = await this.#readTable() !== undefined &&
      !(schema === undefined && catalog.isShadowable &&
        (await this.#queryRows(catalog.isShadowable(layout))).length > 0);
    if (exists) await this.#assertMatches(layout.fields);
    else {
      if (schema !== undefined) await catalog.createSchema?.(this.#runner, schema);
      await this.#run(
        formatCreateTable(layout, this.#dialect, await this.#readSettings(layout.fields)),
      );
      await this.#completeColumns(layout.fields);
    }
    await this.#addIndexes(layout.indexes);
  }

  async drop(): Promise<void> {
    await this.#run(`drop table if exists ${this.#layout.quoted}`);
  }

  async createIndex(keys: readonly string[], unique: boolean): Promise<void> {
    const layout = this.#layout;
    if (!Array.isArray(keys) || keys.length === 0) {
      throw new TypeError(`Cannot index ${layout.name} by ${formatValue(keys)}: list its columns`);
    }
    const fields = keys.map((key) => layout.getComparableField(key));
    const columns = await this.#readRequiredColumns();
    const missing = fields.find(({ name }) => !columns.has(this.#foldName(name)));
    if (missing) {
      throw new DatabaseError(`Cannot index ${missing.label}: add it with addColumn first`);
    }
    await this.#addIndexes([{ fields, unique }]);
  }

  async addColumn(key: string): Promise<void> {
    const layout = this.#layout;
    const dialect = this.#dialect;
    const field = layout.getField(key);
    if ((await this.#readRequiredColumns()).has(this.#foldName(field.name))) {
      return await this.#assertMatches([field]);
    }
    const { nullable, primaryKey, unique, references, default: defaultValue } = field.options;
    if (primaryKey) throw new TypeError(`Cannot add ${field.label}: the primary key cannot change`);
    const hasRows = (await this.#run(`select 1 from ${layout.quoted} limit 1`)).length > 0;
    if (hasRows && !nullable && defaultValue === undefined) {
      throw new DatabaseError(
        `Cannot add ${field.label}: existing rows need a value; set a default, or make it nullable`,
      );
    }
    const needsBackfill = hasRows && defaultValue !== undefined &&
      (!field.hasConstantDefault || references && !dialect.catalog.addsReferenceWithDefault);
    const values = needsBackfill
      ? ""
      : (nullable ? "" : " not null") + formatDefault(field, dialect);
    const [settings] = await this.#readSettings([field]);
    const definition = formatColumnType(field, dialect, settings!) + values +
      formatReference(field, settings!);
    await this.#run(
      `alter table ${layout.quoted} add column ${definition}`,
    );
    await this.#completeColumns([field]);
    if (needsBackfill) {
      await this.#backfill(field);
      if (!nullable) await dialect.catalog.setNotNull(this.#runner, layout, field.name);
    }
    await this.#addIndexes([
      ...unique ? [{ fields: [field], unique }] : [],
      ...layout.indexes.filter(({ fields }) => fields.includes(field)),
    ]);
  }

  async dropColumn(column: string, ifExists: boolean): Promise<void> {
    const columns = await this.#readRequiredColumns();
    const name = this.#findExistingName(column, columns);
    if (name === undefined) {
      if (ifExists) return;
      const nearest = findSuggestion(column, columns.keys());
      throw new DatabaseError(
        `Cannot drop ${this.#layout.name}.${column}: there is no such column; ` +
          (nearest ? `did you mean ${formatValue(nearest)}?` : "pass `ifExists` to allow that"),
        { code: "ERR_UNKNOWN_COLUMN" },
      );
    }
    try {
      if (columns.get(this.#foldName(name))) throw new TypeError("the primary key cannot change");
      if (columns.size === 1) throw new TypeError("it is the only column; use dropTable");
      await this.#dialect.catalog.dropColumn(this.#runner, this.#layout, name);
    } catch (cause) {
      throw new DatabaseError(
        `Cannot drop ${this.#layout.name}.${column}: ${getErrorMessage(cause)}`,
        {
          cause,
        },
      );
    }
  }

  async renameColumn(from: string, to: string): Promise<void> {
    const layout = this.#layout;
    const columns = await this.#readRequiredColumns();
    const oldName = this.#findExistingName(from, columns);
    const newName = this.#getSqlName(to);
    if (oldName === newName || oldName === undefined && columns.has(this.#foldName(newName))) {
      return;
    }
    if (oldName === undefined) {
      throw new DatabaseError(`Cannot rename ${layout.name}.${from}: there is no such column`);
    }
    const indexes = await this.#readIndexes();
    await this.#run(
      `alter table ${layout.quoted} rename column ${quoteIdentifier(oldName)} to ${
        quoteIdentifier(newName)
      }`,
    );
    // Our indexes are named after their columns, and a later column may take the old name.
    for (const index of indexes) {
      if (!index.columns.includes(oldName) || index.name !== getIndexName(layout, index)) continue;
      const moved = { ...index, columns: index.columns.map((c) => c === oldName ? newName : c) };
      if (this.#dialect.name === "postgres") {
        await this.#run(
          `alter index ${qualifyName(layout, index.name)} rename to ${
            quoteIdentifier(getIndexName(layout, moved))
          }`,
        );
      } else {
        await this.#run(formatCreateIndex(layout, moved, this.#dialect));
        await this.#run(`drop index ${qualifyName(layout, index.name)}`);
      }
    }
  }

  async #assertMatches(fields: ColumnMetadata[]): Promise<void> {
    const table = await runReadPlan(this.#runner, () => bindTable(this.#definition, this.#dialect));
    assertColumnsMatch(table, fields, this.#dialect);
  }

  async #readSettings(fields: ColumnMetadata[]): Promise<ColumnSettings[]> {
    const dialect = this.#dialect;
    const { textCollation } = dialect.catalog;
    const collation = textCollation &&
      (await this.#queryRows(textCollation))[0]?.[0] as string | undefined;
    const settings: ColumnSettings[] = [];
    for (const { target } of fields) {
      const name = target &&
        await runReadPlan(this.#runner, () => resolveTableName(target.name, dialect));
      // A join of two columns with different collations is an error.
      const key = name &&
        (await this.#readTable(name))?.columns.get(target.primaryKey[0]?.name ?? "");
      settings.push({
        collation: key ? key.collation : collation,
        // A reference in SQLite stays within its database.
        target: name && (dialect.name === "sqlite" ? quoteIdentifier(name.name) : name.quoted),
      });
    }
    return settings;
  }

  async #completeColumns(fields: ColumnMetadata[]): Promise<void> {
    const { listColumnStatements } = this.#dialect.catalog;
    if (!listColumnStatements) return;
    const table = (await this.#readTable())!;
    for (
      const text of fields.flatMap((field) => listColumnStatements(this.#layout, field, table))
    ) {
      await this.#run(text);
    }
  }

  /** Sets the column to a separately computed default in each row. */
  async #backfill(field: ColumnMetadata): Promise<void> {
    const { quoted } = this.#layout;
    const dialect = this.#dialect;
    const { rowIdentity } = dialect.catalog;
    const types = [dialect.getColumnType(field), ...rowIdentity.map(([, type]) => type)];
    const joinPredicates = rowIdentity.map(([name], i) =>
      `${quoted}.${name} = plinth_new.column${i + 2}`
    );
    const rows = await this.#run(`select ${rowIdentity.map(([name]) => name)} from ${quoted}`);
    for (let start = 0; start < rows.length; start += BACKFILL_BATCH_SIZE) {
      const bindings = new ParameterList(dialect);
      const tuples = rows.slice(start, start + BACKFILL_BATCH_SIZE).map((identity) => {
        const values = [field.encodeDefault(), ...identity as Parameter[]];
        return `(${values.map((value, i) => `cast(${bindings.add(value)} as ${types[i]})`)})`;
      });
      await this.#queryRows({
        text: `update ${quoted} set ${field.quoted} = plinth_new.column1 ` +
          `from (values ${tuples}) as plinth_new where ${joinPredicates.join(" and ")}`,
        parameters: bindings.values,
        resultType: "arrays",
      });
    }
  }

  /** Creates the missing indexes whose columns all exist. */
  async #addIndexes(expected: TableMetadata["indexes"]): Promise<void> {
    if (expected.length === 0) return;
    const present = await this.#readColumns();
    const existing = await this.#readIndexes();
    const toIndexKey = (names: string[]): string =>
      JSON.stringify(names.map((name) => name && this.#foldName(name)));
    for (const { fields, unique } of expected) {
      const columns = fields.map(({ name }) => name);
      const exists = existing.some((index) =>
        !index.partial && index.unique >= unique &&
        toIndexKey(index.columns) === toIndexKey(columns)
      );
      if (exists || !columns.every((name) => present.has(this.#foldName(name)))) continue;
      await this.#run(formatCreateIndex(this.#layout, { columns, unique }, this.#dialect));
    }
  }

  /** The name in SQL, for a key of the table's definition or for such a name itself. */
  #getSqlName(column: string): string {
    quoteIdentifier(column);
    return this.#layout.fields.find(({ key }) => key === column)?.name ?? column;
  }

  #findExistingName(column: string, columns: Map<string, boolean>): string | undefined {
    const [name, other] = [this.#getSqlName(column), column]
      .filter((name) => columns.has(this.#foldName(name)));
    if (other === undefined || this.#foldName(other) === this.#foldName(name!)) return name;
    throw new TypeError(
      `Cannot tell if ${formatValue(column)} means ${name} or ${other} in ${this.#layout.name}: ` +
        "pass a table definition without that key",
    );
  }

  #foldName(name: string): string {
    return this.#dialect.foldName(name);
  }

  #readTable(name = this.#layout.tableName): Promise<TableSchema | undefined> {
    return runReadPlan(this.#runner, () => this.#dialect.catalog.readTable(name));
  }

  /** Whether each column, by its folded name, is in the primary key. */
  async #readColumns(): Promise<Map<string, boolean>> {
    const table = await this.#readTable();
    return new Map(
      Array.from(
        table?.columns ?? [],
        ([folded, { name }]) => [folded, table!.primaryKey.includes(name)],
      ),
    );
  }

  async #readRequiredColumns(): Promise<Map<string, boolean>> {
    const columns = await this.#readColumns();
    if (columns.size > 0) return columns;
    throw new DatabaseError(
      `Cannot change ${this.#layout.name}: there is no such table; create it with createTable`,
    );
  }

  async #readIndexes(): Promise<IndexSchema[]> {
    return (await this.#readTable())?.indexes ?? [];
  }

  #run(text: string): Promise<unknown[][]> {
    return this.#queryRows(createStatement(text));
  }

  async #queryRows(statement: Statement): Promise<unknown[][]> {
    return await this.#runner.run(statement) as unknown[][];
  }
}
