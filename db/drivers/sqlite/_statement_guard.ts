// Rejects raw SQL that SQLite would run with a wrong result or a loss of rows.
import { LruCache } from "../../../datatypes/mod.ts";
import { quoteCatalogIdentifier, type TableMetadata } from "../../metadata/_table_metadata.ts";
import { getFirstKeyword } from "../../dialect/_sql_text.ts";
import {
  type BoundParameter,
  createCatalogQuery,
  readSync,
  type Statement,
} from "../../dialect/_driver.ts";
import { DatabaseError } from "../../errors.ts";
import { detectUnit } from "../../codecs/_date_codecs.ts";
import { parseIsoDate } from "../../codecs/_iso_date.ts";
import { detectBooleanWords } from "../../codecs/_stored_codecs.ts";
import type { ColumnSchema, TableSchema } from "../../metadata/_table_schema.ts";
import { MAX_SCALED_UNITS } from "./_decimal_columns.ts";
import { readTable } from "./_introspection.ts";
import { foldName, parseIdentifier, type Token, tokenize } from "../../dialect/_tokenizer.ts";
import {
  createMismatchError,
  getScaledParameterUnit,
  hasUnitMismatch,
  SCALED_PROBLEM,
  type Unit,
} from "../../dialect/_unit_analysis.ts";

const MAX_CACHED_STATEMENTS = 256;
/** The number of rows that are searched for a value that shows a column's encoding. */
const MAX_SCANNED_ROWS = 1000;
const WRITES = ["insert", "replace", "update", "delete", "with"];

/** One way in which a column's encoding can differ from that of a statement's values. */
interface EncodingRule {
  isEncoded(column: ColumnSchema, table: TableSchema): boolean;
  getParameterUnit(value: BoundParameter): Unit;
  defaultUnit: Unit;
  problem: string;
}

function isForeignDate(stored: unknown): boolean {
  return typeof stored === "string" && !Number.isNaN(parseIsoDate(stored)) ||
    (detectUnit(stored) ?? "milliseconds") !== "milliseconds";
}

/** Returns the name of the table that a statement inserts into or updates. */
function findTarget(tokens: Token[]): string | undefined {
  let index = tokens.findIndex(({ text }) => /^(?:into|update)$/i.test(text)) + 1;
  if (index === 0) return undefined;
  if (/^or$/i.test(tokens[index]?.text ?? "")) index += 2;
  if (tokens[index + 1]?.text === ".") index += 2;
  return tokens[index] && parseIdentifier(tokens[index]!);
}

export class StatementGuard {
  readonly #query: (statement: Statement) => unknown[][];
  #schemaVersion: unknown;
  #hasScaledColumns = false;
  /** The tables by folded name. A schema is read on first use. */
  #tables = new Map<string, TableSchema | undefined>();
  #samples = new WeakMap<ColumnSchema, unknown>();
  /** Statements that passed, by their text and the units of their parameters. */
  readonly #accepted = new LruCache<string, true>(MAX_CACHED_STATEMENTS);

  constructor(query: (statement: Statement) => unknown[][]) {
    this.#query = query;
  }

  check(statement: Statement): void {
    const { text, parameters, layout, hasRawSql } = statement;
    const command = layout ? "update" : getFirstKeyword(text);
    if (command === "drop") return this.#checkDrop(tokenize(text));
    if (!hasRawSql) return;
    const isWrite = WRITES.includes(command) && /\b(?:insert|replace|update|delete)\b/i.test(text);
    const hasDate = parameters.some((value) => value instanceof Date);
    const hasBoolean = parameters.some((value) => typeof value === "boolean");
    if (!isWrite && !hasDate && !hasBoolean) return;
    this.#refresh();
    if (isWrite && (this.#hasScaledColumns || layout?.fields.some(({ codec }) => codec.isScaled))) {
      this.#checkRule(statement, this.#getScaledRule(layout));
    }
    if (hasDate) {
      this.#checkRule(statement, {
        isEncoded: (column, table) => isForeignDate(this.#readSample(column, table)),
        getParameterUnit: (value) => value instanceof Date ? "plain" : "any",
        defaultUnit: "any",
        problem: "a Date is bound as epoch milliseconds, and dates have another form in",
      });
    }
    if (hasBoolean) {
      this.#checkRule(statement, {
        isEncoded: (column, table) =>
          detectBooleanWords([this.#readSample(column, table)]) !== undefined,
        getParameterUnit: (value) => typeof value === "boolean" ? "plain" : "any",
        defaultUnit: "any",
        problem: "a boolean is bound as 1 or 0, and booleans are words in",
      });
    }
  }

  #getScaledRule(layout: TableMetadata | undefined): EncodingRule {
    const declared = layout?.fields.filter(({ codec }) => codec.isScaled && codec.scale !== 0).map((
      { name },
    ) => foldName(name));
    return {
      isEncoded: ({ name, decimalFormat, scale }, table) =>
        decimalFormat === "scaled" && scale !== 0 ||
        table.name.name === foldName(layout?.tableName.name ?? "") &&
          declared!.includes(foldName(name)),
      getParameterUnit: getScaledParameterUnit,
      defaultUnit: "plain",
      problem: SCALED_PROBLEM,
    };
  }

  #refresh(): void {
    const version = this.#query(createCatalogQuery("pragma schema_version"))[0]![0];
    if (version === this.#schemaVersion) return;
    const rows = this.#query(
      createCatalogQuery(
        "select name, instr(sql, ?) from sqlite_schema where type in ('table', 'view')",
        MAX_SCALED_UNITS,
      ),
    );
    this.#schemaVersion = version;
    this.#hasScaledColumns = rows.some(([, markerOffset]) => markerOffset);
    this.#tables = new Map(rows.map(([name]) => [foldName(name as string), undefined]));
    this.#accepted.clear();
  }

  /** Forgets the schema. After a rollback, another schema can get the same version number. */
  reset(): void {
    this.#schemaVersion = undefined;
  }

  #getTable(name: string): TableSchema | undefined {
    if (!this.#tables.has(name)) return undefined;
    const table = this.#tables.get(name) ??
      readSync(
        this.#query,
        readTable({ schema: "main", name, quoted: `main.${quoteCatalogIdentifier(name)}` }),
      );
    this.#tables.set(name, table);
    return table;
  }

  #readSample(column: ColumnSchema, table: TableSchema): unknown {
    if (column.isNative) return null;
    const name = quoteCatalogIdentifier(column.name);
    const sample = this.#samples.get(column) ?? this.#query(
      createCatalogQuery(
        `select * from (select ${name} from ${table.name.quoted} limit ${MAX_SCANNED_ROWS}) ` +
          `where ${name} <> '' limit 1`,
      ),
    )[0]?.[0];
    this.#samples.set(column, sample);
    return sample;
  }

  #checkRule({ text, parameters }: Statement, rule: EncodingRule): void {
    const parameterUnits = parameters.map(rule.getParameterUnit);
    const key = `${rule.problem}${parameterUnits}${text}`;
    if (this.#accepted.get(key)) return;
    const tokens = tokenize(text);
    const names = tokens.map(parseIdentifier);
    const target = findTarget(tokens);
    const tables = [...new Set(names)].flatMap((name) => this.#getTable(name) ?? []);
    const encodedLabels = new Set<string>();
    let isMissingSamples = false;
    const getUnit = (name: string, table: TableSchema): Unit[] => {
      const column = table.columns.get(name);
      if (!column) return [];
      const isEncoded = rule.isEncoded(column, table);
      if (isEncoded) encodedLabels.add(`${table.name.name}.${column.name}`);
      isMissingSamples ||= this.#samples.has(column) && this.#samples.get(column) === undefined;
      return [isEncoded ? "encoded" : rule.defaultUnit];
    };
    const isMismatch = hasUnitMismatch(tokens, target, {
      defaultUnit: rule.defaultUnit,
      getParameterUnit: (index) => parameterUnits[index] ?? "any",
      listColumns: (table) =>
        [...this.#getTable(table)?.columns ?? []].flatMap(([name, { isGenerated }]) =>
          isGenerated ? [] : name
        ),
      getColumnUnit: (name, qualifier) => {
        const qualified = qualifier === undefined ? undefined : this.#getTable(qualifier);
        // If several tables have the name, it is one that the statement reads from.
        const candidates = qualified
          ? [qualified]
          : tables.filter((table) => table.columns.has(name));
        const sources = candidates.length > 1
          ? candidates.filter((table) => table.name.name !== target)
          : candidates;
        const units = sources.flatMap((table) => getUnit(name, table));
        return units.includes("encoded") ? "encoded" : units[0] ?? rule.defaultUnit;
      },
    });
    if (isMismatch && encodedLabels.size > 0) {
      throw createMismatchError(rule.problem, [...encodedLabels]);
    }
    if (!isMissingSamples) this.#accepted.set(key, true);
  }

  /** With foreign keys on, `drop table` deletes every row first, and so runs their `on delete` actions. */
  #checkDrop(tokens: Token[]): void {
    const words = tokens.filter(({ text }) => text !== ";").map(parseIdentifier);
    if (words[1] !== "table" || !this.#query(createCatalogQuery("pragma foreign_keys"))[0]![0]) {
      return;
    }
    const table = words.at(-1)!;
    const links = this.#query(
      createCatalogQuery(
        'select t.schema, t.name, k."from" from pragma_table_list t, ' +
          "pragma_foreign_key_list(t.name, t.schema) k " +
          "where t.type = 'table' and k.\"table\" = ? collate nocase and t.name <> ? collate nocase " +
          "and t.schema = coalesce(?, t.schema) collate nocase",
        table,
        table,
        words.at(-2) === "." ? words.at(-3)! : null,
      ),
    ) as string[][];
    for (const link of links) {
      const [schema, child, column] = link.map(quoteCatalogIdentifier);
      const select = `select 1 from ${schema}.${child} where ${column} is not null limit 1`;
      if (this.#query(createCatalogQuery(select)).length === 0) continue;
      throw new DatabaseError(
        `Cannot drop the table ${table}: rows of ${link[1]} reference it; drop or delete those ` +
          "first, or replace the table in a migration",
        { code: "ERR_TABLE_REFERENCED" },
      );
    }
  }
}
