import { formatValue } from "../../_internal/format_value.ts";
import { findSuggestion } from "../../_internal/suggest.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { createTextCodec } from "../codecs/_text_codecs.ts";
import {
  CODECS,
  type Parameter,
  throwUnreadable,
  type ValueCodec,
} from "../codecs/_value_codecs.ts";
import type { ColumnEncoding } from "../codecs/_column_encoding.ts";
import type { TableName } from "./_table_schema.ts";
import type { Column, ColumnOptions, ColumnType } from "../schema.ts";
import type { Table, TableOptions } from "../schema.ts";

/** PostgreSQL truncates longer identifiers. */
const MAX_NAME_BYTES = 63;
const COLUMN_OPTIONS: OptionNames<ColumnOptions> = {
  name: true,
  nullable: true,
  primaryKey: true,
  unique: true,
  index: true,
  default: true,
  references: true,
  onDelete: true,
  storedAs: true,
};
const TABLE_OPTIONS: OptionNames<TableOptions> = { indexes: true };
const INDEX_OPTIONS = { columns: true, unique: true } as const;
const DATE_FORMATS = ["text", "seconds", "milliseconds", "microseconds", "nanoseconds", "julian"];

/**
 * Quotes a name from the catalog, to which the limits of {@linkcode quoteIdentifier} do not apply.
 */
export function quoteCatalogIdentifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteIdentifier(name: string): string {
  const isValid = typeof name === "string" && name !== "" && !name.includes("\0") &&
    name.isWellFormed() &&
    new TextEncoder().encode(name).length <= MAX_NAME_BYTES;
  if (isValid) return quoteCatalogIdentifier(name);
  throw new RangeError(
    `Cannot use ${
      formatValue(name)
    } as a name in SQL: expected a string of 1 to ${MAX_NAME_BYTES} bytes`,
  );
}

/** A column definition, with its table's name and its encoding. */
export class ColumnMetadata {
  readonly key: string;
  readonly name: string;
  readonly quoted: string;
  readonly label: string;
  readonly type: ColumnType;
  readonly options: ColumnOptions;
  readonly codec: ValueCodec;
  readonly encoding: ColumnEncoding;

  /** `encoding` is set for a column of a bound table, whose definition is already validated. */
  constructor(tableName: string, key: string, column: Column, encoding?: Partial<ColumnEncoding>) {
    this.key = key;
    this.label = `${tableName}.${key}`;
    if (!Object.hasOwn(CODECS, column?.type)) {
      this.throwInvalidDefinition("expected a column, such as column.text()");
    }
    const { type, options, format } = column;
    this.type = type;
    this.options = options;
    const codec = format ? createTextCodec(format, this.label) : CODECS[type];
    const canonical = typeof codec === "string" ? this.throwInvalidDefinition(codec) : codec;
    this.name = options.name ?? key;
    const quoted = quoteIdentifier(this.name);
    this.quoted = quoted;
    this.encoding = {
      codec: canonical,
      operandCodec: canonical,
      compared: quoted,
      equated: quoted,
      sorted: quoted,
      ...encoding,
    };
    this.codec = this.encoding.codec;
    if (!encoding) this.#validate();
  }

  /** Whether an insert without a value must omit the column, so that the database supplies one. */
  get isFilledByDatabase(): boolean {
    const { isGenerated, hasDatabaseDefault } = this.encoding;
    return isGenerated === true ||
      hasDatabaseDefault === true && this.options.default === undefined;
  }

  /** Whether the table's definition in SQL can hold its default. */
  get hasConstantDefault(): boolean {
    return this.options.default !== undefined && typeof this.options.default !== "function";
  }

  /** The table that it references. */
  get target(): TableMetadata | undefined {
    const { references } = this.options;
    return references &&
      getTableMetadata(typeof references === "function" ? references() : references);
  }

  decode(stored: unknown): unknown {
    if (stored !== null) return this.codec.decode(stored, this.label);
    if (this.options.nullable) return null;
    throwUnreadable(stored, this.label, "the column is not defined as `nullable`");
  }

  encode(value: unknown): Parameter {
    if (value !== null) return this.codec.encode(value, this.label);
    if (this.options.nullable) return null;
    throw new TypeError(`Cannot use null for ${this.label}: the column is not nullable`);
  }

  /** Returns the parameter for an insert that omits the column. */
  encodeDefault(): Parameter {
    const defaultValue = this.options.default;
    if (defaultValue !== undefined) {
      return this.encode(typeof defaultValue === "function" ? defaultValue() : defaultValue);
    }
    if (this.options.nullable) return null;
    throw new TypeError(`Cannot insert a row without ${this.label}: the column has no default`);
  }

  throwInvalidDefinition(reason: string): never {
    throw new TypeError(`Cannot define ${this.label}: ${reason}`);
  }

  #validate(): void {
    const { nullable, primaryKey, unique, index, references, onDelete } = this.options;
    const action = `define ${this.label}`;
    validateOptions(action, this.options, COLUMN_OPTIONS);
    for (const [option, value] of Object.entries({ nullable, primaryKey, unique, index })) {
      if (value !== undefined) validateType(action, option, value, "boolean");
    }
    const { storedAs } = this.options;
    if (storedAs !== undefined) {
      const { storage } = this.codec;
      if (storage !== "date" && storage !== "decimal") {
        this.throwInvalidDefinition("`storedAs` is for a date or a decimal");
      }
      validateChoice(action, "storedAs", storedAs, storage === "date" ? DATE_FORMATS : ["scaled"]);
    }
    if (this.key === "and" || this.key === "or") {
      this.throwInvalidDefinition("filters use that word; choose another key, and set `name`");
    }
    if (primaryKey && nullable) this.throwInvalidDefinition("a primary key cannot be nullable");
    if (this.type === "json" && (primaryKey || unique || index)) {
      this.throwInvalidDefinition("JSON cannot be indexed");
    }
    if (onDelete !== undefined) {
      const allowed = !references
        ? []
        : nullable
        ? ["restrict", "cascade", "set null"]
        : ["restrict", "cascade"];
      if (!allowed.includes(onDelete)) {
        this.throwInvalidDefinition(
          `onDelete is ${
            formatValue(onDelete)
          }; it needs \`references\`, and "set null" also \`nullable\``,
        );
      }
    }
    if (this.hasConstantDefault) this.encodeDefault();
  }
}

/** A validated table definition. `bind` adds the name and encodings of a real table. */
export class TableMetadata {
  readonly name: string;
  /** Its real name, once it is bound. */
  readonly tableName: TableName;
  readonly quoted: string;
  readonly fields: ColumnMetadata[];
  readonly primaryKey: ColumnMetadata[];
  readonly serial: ColumnMetadata | undefined;
  readonly indexes: { fields: ColumnMetadata[]; unique: boolean }[];
  /** The select list of all columns. */
  readonly columnList: string;
  readonly #byKey: Map<string, ColumnMetadata>;
  readonly #rowTemplate: Record<string, unknown>;

  readonly #table: Table;
  readonly #options: TableOptions;

  constructor(
    table: Table,
    options: TableOptions,
    tableName?: TableName,
    encodings?: Map<string, Partial<ColumnEncoding>>,
  ) {
    const { name, columns } = table;
    const action = `define ${name}`;
    validateOptions(action, options, TABLE_OPTIONS);
    const { indexes = [] } = options;
    for (const index of indexes) {
      validateOptions(action, index, INDEX_OPTIONS);
      if (!Array.isArray(index.columns) || index.columns.length === 0) {
        throwInvalidArgument(
          action,
          "columns",
          "a list of an index's columns",
          index.columns,
          TypeError,
        );
      }
    }
    this.#table = table;
    this.#options = structuredClone(options);
    this.name = name;
    const isQualified = typeof name === "string" && /^[^.]+\.[^.]+$/.test(name);
    this.quoted = tableName?.quoted ??
      (isQualified ? name.split(".").map(quoteIdentifier).join(".") : quoteIdentifier(name));
    this.tableName = tableName ?? { schema: undefined, name, quoted: this.quoted };
    this.fields = Object.entries(columns).map(([key, column]) =>
      new ColumnMetadata(name, key, column, encodings && (encodings.get(key) ?? {}))
    );
    if (this.fields.length === 0) throw new TypeError(`Cannot define ${name}: it has no columns`);
    this.#byKey = new Map(this.fields.map((field) => [field.key, field]));
    this.#rowTemplate = Object.fromEntries(this.fields.map(({ key }) => [key, null]));
    this.columnList = formatColumnList(this.fields);
    this.primaryKey = this.fields.filter(({ options }) => options.primaryKey);
    this.serial = this.fields.find(({ type }) => type === "serial");
    if (this.primaryKey.length > 1) {
      this.serial?.throwInvalidDefinition("a serial column must be the whole primary key");
    }
    // SQLite ignores the case of names.
    for (
      const [first, second] of Map.groupBy(this.fields, (field) => field.name.toLowerCase())
        .values()
    ) {
      second?.throwInvalidDefinition(`${first!.label} has the same name in SQL`);
    }
    this.indexes = [
      ...this.fields.filter(({ options }) => options.index).map((field) => ({
        fields: [field],
        unique: false,
      })),
      ...indexes.map(({ columns, unique = false }) => ({
        fields: columns.map((key) => this.getComparableField(key)),
        unique,
      })),
    ];
  }

  /** Returns a copy for one real table, with its columns' encodings by key. */
  bind(tableName: TableName, encodings: Map<string, Partial<ColumnEncoding>>): TableMetadata {
    return new TableMetadata(this.#table, this.#options, tableName, encodings);
  }

  getField(key: string): ColumnMetadata {
    const field = this.#byKey.get(key);
    if (field) return field;
    const suggestion = findSuggestion(String(key).slice(0, 100), this.#byKey.keys());
    const hint = suggestion
      ? `did you mean ${formatValue(suggestion)}?`
      : `it has ${[...this.#byKey.keys()].join(", ")}`;
    throw new TypeError(
      `Cannot use the column ${formatValue(key)}: ${this.name} has no such column; ${hint}`,
    );
  }

  /** Returns the column `key`, and throws if it cannot be ordered or indexed. */
  getComparableField(key: string): ColumnMetadata {
    const field = this.getField(key);
    if (field.type !== "json") return field;
    throw new TypeError(
      `Cannot compare ${field.label}: JSON has no order or equality here; use sql`,
    );
  }

  /** The primary key, if it is one column whose values `reference` can hold. */
  findReferencedKey({ codec }: ColumnMetadata): ColumnMetadata | undefined {
    const [key, other] = this.primaryKey;
    const isValid = key?.codec.storage === codec.storage && key.codec.scale === codec.scale;
    return isValid && !other ? key : undefined;
  }

  /** Decodes a row from values in the order of `columnList`. */
  decode(stored: unknown[]): Record<string, unknown> {
    // A copy has its shape already, and an own `__proto__` if a column is called that.
    const row = { ...this.#rowTemplate };
    for (let i = 0; i < stored.length; i++) {
      const field = this.fields[i]!;
      row[field.key] = field.decode(stored[i]);
    }
    return row;
  }
}

export function formatColumnList(fields: readonly ColumnMetadata[]): string {
  return fields.map(({ quoted }) => quoted).join(", ");
}

const metadataByTable = new WeakMap<Table, TableMetadata>();

export function registerTable(table: Table, options: TableOptions): void {
  metadataByTable.set(table, new TableMetadata(table, options));
}

export function isTable(value: unknown): value is Table {
  return metadataByTable.has(value as Table);
}

export function getTableMetadata(table: Table): TableMetadata {
  const layout = metadataByTable.get(table);
  if (!layout) {
    throw new TypeError(
      `Cannot use ${formatValue(table)} as a table: expected the result of table()`,
    );
  }
  return layout;
}
