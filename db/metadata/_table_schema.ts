// A table as the database's catalog describes it.

/** A table's name, resolved against the schemas of one database. */
export interface TableName {
  /** The PostgreSQL schema or the attached SQLite database, if the name is qualified. */
  schema: string | undefined;
  name: string;
  /** The name as a statement writes it, with its schema. */
  quoted: string;
}

export interface ForeignKeySchema {
  table: string;
  /** `undefined` for the primary key. */
  column: string | undefined;
  /** In lower case, with "no action" as "restrict". */
  onDelete: string;
}

export interface ColumnSchema {
  name: string;
  /** The type as it was declared, for messages. */
  declaredType: string;
  /** SQLite: the affinity. PostgreSQL: the base type's name, or "enum" or "array". */
  baseType: string;
  nullable: boolean;
  /** Whether the database supplies a value if an insert omits the column. */
  hasDefault: boolean;
  isGenerated: boolean;
  /** Whether an index or the primary key starts with the column. */
  isIndexed: boolean;
  /** Whether text compares by code point. */
  hasBinaryCollation: boolean;
  /** The declared number of fractional digits of a decimal, or of a timestamp's seconds. */
  scale: number | undefined;
  /** Its single-column foreign key. */
  foreignKey: ForeignKeySchema | undefined;
  /** SQLite: the text of the default expression. */
  defaultExpression?: string;
  /** SQLite: whether the engine rejects values of another storage class. */
  isStrict?: boolean;
  /** SQLite: whether `createTable` or `addColumn` wrote the column's definition. */
  isNative?: boolean;
  /** SQLite: the format of a decimal column that Plinth created. */
  decimalFormat?: "scaled" | "real";
  /** PostgreSQL: the collation's quoted name, unless it is the database's default. */
  collation?: string;
  /** PostgreSQL: whether equal strings may differ, as in `citext`. */
  hasLooseEquality?: boolean;
  /** PostgreSQL: the labels of an enum type. */
  enumLabels?: string[];
  /** PostgreSQL: the length limit of `varchar(n)` and `char(n)`. */
  maxLength?: number;
}

export interface IndexSchema {
  name: string;
  /** An expression is `null`. */
  columns: string[];
  unique: boolean;
  partial: boolean;
}

export interface TableSchema {
  name: TableName;
  /** By the name that `Dialect.foldName` gives. */
  columns: Map<string, ColumnSchema>;
  primaryKey: string[];
  indexes: IndexSchema[];
  /** Columns that identify a row, and order rows roughly by insertion. None in a view. */
  rowKey: string[];
  /** SQLite: whether the file has Plinth's migrations table. */
  hasMigrations?: boolean;
}

/** Groups catalog rows of an index's name, `unique`, `partial` and one column. */
export function groupIndexRows(rows: unknown[][]): IndexSchema[] {
  return Array.from(Map.groupBy(rows, ([name]) => name as string), ([name, parts]) => ({
    name,
    unique: Boolean(parts[0]![1]),
    partial: Boolean(parts[0]![2]),
    columns: parts.map((part) => part[3] as string),
  }));
}
