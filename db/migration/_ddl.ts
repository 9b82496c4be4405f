// DDL for tables, columns and indexes.
import {
  type ColumnMetadata,
  formatColumnList,
  quoteIdentifier,
  type TableMetadata,
} from "../metadata/_table_metadata.ts";
import type { Dialect } from "../dialect/_driver.ts";

/** The parts of a column definition that depend on the database. */
export interface ColumnSettings {
  /** The quoted collation of a text column, unless it is the default. */
  collation: string | undefined;
  /** The quoted name of the table that it references. */
  target: string | undefined;
}

export function formatColumnType(
  field: ColumnMetadata,
  dialect: Dialect,
  { collation }: ColumnSettings,
): string {
  const collate = collation && field.codec.storage === "text" ? ` collate ${collation}` : "";
  return `${field.quoted} ${dialect.getColumnType(field)}${collate}${
    dialect.formatTypeSuffix(field)
  }`;
}

export function formatDefault(field: ColumnMetadata, dialect: Dialect): string {
  return field.hasConstantDefault ? ` default ${dialect.formatLiteral(field.encodeDefault())}` : "";
}

export function formatReference(field: ColumnMetadata, settings: ColumnSettings): string {
  const { target, options: { onDelete = "restrict" } } = field;
  if (!target) return "";
  const key = target.findReferencedKey(field) ??
    field.throwInvalidDefinition(
      `${target.name} needs a primary key of one column, of the type ${field.codec.storage}`,
    );
  // "no action" also rejects the delete, and returns the same error on both engines.
  return ` references ${settings.target} (${key.quoted}) on delete ${
    onDelete.replace("restrict", "no action")
  }`;
}

function formatColumnDefinition(
  field: ColumnMetadata,
  dialect: Dialect,
  settings: ColumnSettings,
): string {
  const { nullable, unique } = field.options;
  return formatColumnType(field, dialect, settings) + (nullable ? "" : " not null") +
    (unique ? " unique" : "") +
    formatDefault(field, dialect) + formatReference(field, settings);
}

export function formatCreateTable(
  layout: TableMetadata,
  dialect: Dialect,
  settings: ColumnSettings[],
): string {
  const { quoted, fields, primaryKey, serial } = layout;
  const parts = fields.map((field, i) => formatColumnDefinition(field, dialect, settings[i]!));
  if (!serial && primaryKey.length > 0) parts.push(`primary key (${formatColumnList(primaryKey)})`);
  return `create table if not exists ${quoted} (${parts.join(", ")})${dialect.tableSuffix}`;
}

/** An index, by the names of its columns in SQL. */
export interface Index {
  columns: string[];
  unique: boolean;
}

/** Ends in a hash, since joined or shortened names can collide, and `if not exists` would hide it. */
export function getIndexName(layout: TableMetadata, { columns, unique }: Index): string {
  const names = [layout.name, ...columns];
  const hash = new TextEncoder().encode(JSON.stringify([names, unique]))
    .reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5);
  return `${names.join("_").replace(/\W/g, "").slice(0, 50)}_${(hash >>> 0).toString(36)}`;
}

/** The quoted name of an index or a table in the schema of `layout`. */
export function qualifyName({ tableName: { schema } }: TableMetadata, name: string): string {
  return schema === undefined
    ? quoteIdentifier(name)
    : `${quoteIdentifier(schema)}.${quoteIdentifier(name)}`;
}

export function formatCreateIndex(layout: TableMetadata, index: Index, dialect: Dialect): string {
  const name = getIndexName(layout, index);
  // SQLite puts the schema before the index's name, and PostgreSQL before the table's.
  const subject = dialect.name === "sqlite"
    ? `${qualifyName(layout, name)} on ${quoteIdentifier(layout.tableName.name)}`
    : `${quoteIdentifier(name)} on ${layout.quoted}`;
  return `create ${index.unique ? "unique " : ""}index if not exists ${subject} (${
    index.columns.map(quoteIdentifier).join(", ")
  })`;
}
