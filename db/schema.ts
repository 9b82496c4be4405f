// Columns and tables share a file, since each refers to the other.

/** What a column holds. */
export type ColumnType =
  | "serial"
  | "text"
  | "integer"
  | "bigint"
  | "real"
  | "boolean"
  | "date"
  | "json"
  | "blob";

/** The form of a column's strings, for the kinds of column that ask for one. */
export type TextFormat =
  | { readonly kind: "uuid" }
  | { readonly kind: "enum"; readonly values: readonly string[] }
  | { readonly kind: "decimal"; readonly scale: number };

/**
 * How a column without a native type stores its values: a decimal as a `"scaled"` integer, or a date
 * as ISO 8601 `"text"`, as Unix time in some unit, or as `"julian"` days.
 */
export type StoredAs =
  | "scaled"
  | "text"
  | "seconds"
  | "milliseconds"
  | "microseconds"
  | "nanoseconds"
  | "julian";

/** Options of a column that holds values of type `T`. */
export interface ColumnOptions<T = unknown> {
  /** Its name in SQL. Default: its key. */
  name?: string;
  /** Whether it may hold `null`. An insert may then omit it. */
  nullable?: boolean;
  /** Whether it is the primary key, or a part of it. */
  primaryKey?: boolean;
  /** Whether no two rows may have the same value. */
  unique?: boolean;
  /** Whether it gets an index. */
  index?: boolean;
  /** Its value when an insert leaves it out, or a function that makes one for each row. */
  default?: T | (() => T);
  /** The table whose primary key it holds. A function lets a table name itself. */
  references?: Table | (() => Table);
  /**
   * The action when the referenced row is deleted.
   *
   * @default {"restrict"}
   */
  onDelete?: "restrict" | "cascade" | "set null";
  /** For a decimal or a date. Default: detected from the table. */
  storedAs?: StoredAs;
}

/** A column of `T`. `Optional` tells if an insert may leave it out, and `Key` if it is primary. */
export interface Column<
  T = unknown,
  Optional extends boolean = boolean,
  Key extends boolean = boolean,
> {
  /** What it holds. */
  readonly type: ColumnType;
  /** For a `uuid`, `enum` or `decimal` column, whose `type` is `"text"`. */
  readonly format?: TextFormat;
  /** Its options. */
  readonly options: Readonly<ColumnOptions>;
  /** Never set: it carries the types. */
  readonly types?: { value: T; optional: Optional; key: Key };
}

/** Columns by the key that rows have them under. */
export type Columns = Readonly<Record<string, Column>>;

/** A table's name and columns. It belongs to no database. */
export interface Table<C extends Columns = Columns> {
  /** Its name in SQL, which may be `schema.table`. */
  readonly name: string;
  /** Its columns. */
  readonly columns: C;
}

/** Options of {@linkcode table}. */
export interface TableOptions<Key extends PropertyKey = string> {
  /** Indexes over several columns. */
  indexes?: readonly { columns: readonly Key[]; unique?: boolean }[];
}
