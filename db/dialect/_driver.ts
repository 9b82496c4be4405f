// The interfaces that the SQLite and PostgreSQL drivers implement.
import type { ColumnMetadata, TableMetadata } from "../metadata/_table_metadata.ts";
import type { Parameter } from "../codecs/_value_codecs.ts";
import { UniqueViolationError } from "../errors.ts";
import type { ColumnEncoding } from "../codecs/_column_encoding.ts";
import type { ColumnSchema, TableName, TableSchema } from "../metadata/_table_schema.ts";

/**
 * A list is bound as one parameter, so that neither the parameter limit nor the SQL depends on its
 * length.
 */
export type BoundParameter = Parameter | Parameter[];

export interface Statement {
  text: string;
  parameters: BoundParameter[];
  /**
   * Rows as arrays, with JSON as text; the same as a {@linkcode NamedRows}; rows as objects; or the
   * number of rows changed.
   */
  resultType: "arrays" | "named" | "objects" | "count";
  readOnly?: boolean;
  /** The table that a repository's statement is about. */
  layout?: TableMetadata;
  /** Whether some of the text is the user's. */
  hasRawSql?: boolean;
  /** Whether it inspects the schema, which the `log` option does not report. */
  isInternal?: boolean;
}

export interface NamedRows {
  names: string[];
  rows: unknown[][];
}

/** Creates a statement that belongs to no repository, such as DDL. */
export function createStatement(text: string, ...parameters: BoundParameter[]): Statement {
  return { text, parameters, resultType: "arrays", readOnly: text.startsWith("select") };
}

/** A read of the catalog, or of sample values. */
export function createCatalogQuery(text: string, ...parameters: BoundParameter[]): Statement {
  return { text, parameters, resultType: "arrays", readOnly: true, isInternal: true };
}

export interface StatementRunner {
  /** Returns a promise only if the result is not available synchronously. */
  run(statement: Statement): unknown;
}

/** Selects that depend on each other: each `yield` gives the rows of its statement. */
export type ReadSteps<T> = Generator<Statement, T, unknown[][]>;
export type ReadPlan<T> = () => ReadSteps<T>;

export function readSync<T>(query: (statement: Statement) => unknown[][], steps: ReadSteps<T>): T {
  let step = steps.next();
  while (!step.done) step = steps.next(query(step.value));
  return step.value;
}

/** What a dialect needs to choose a column's encoding. */
export interface ColumnContext {
  field: ColumnMetadata;
  column: ColumnSchema;
  table: TableSchema;
  /** Reads values of the column that are not null, the latest first. */
  readSamples(): ReadSteps<unknown[]>;
  /** Throws for a column that cannot hold the definition's values. */
  throwMismatch(hint?: string): never;
}

export async function runReadPlan<T>(runner: StatementRunner, plan: ReadPlan<T>): Promise<T> {
  const steps = plan();
  let step = steps.next();
  while (!step.done) step = steps.next(await runner.run(step.value) as unknown[][]);
  return step.value;
}

/** Introspection and DDL, where the engines differ. */
export interface Catalog {
  /** Makes this transaction the only one that changes the schema. */
  lock?: string;
  /** Reads a table or a view, if there is one. */
  readTable(name: TableName): ReadSteps<TableSchema | undefined>;
  /** Returns true if `name`, which starts with `schema` and a dot, is a qualified name here. */
  isQualifiedName(schema: string, name: string): Statement;
  /** Returns a number that changes with the schema. */
  schemaVersion?: Statement;
  /** Returns the quoted collation for new text columns, or no row for the default. */
  textCollation?: Statement;
  /** Creates the schema of a qualified name, if it is missing. */
  createSchema?(runner: StatementRunner, schema: string): Promise<void>;
  /** The statements that complete a new column, such as its triggers. */
  listColumnStatements?(layout: TableMetadata, field: ColumnMetadata, table: TableSchema): string[];
  /** Returns a row if that table is further down a search path than where a new one would go. */
  isShadowable?(layout: TableMetadata): Statement;
  /** The system columns that identify a row within a transaction, and their types. */
  rowIdentity: [name: string, type: string][];
  /** Whether a column that is added to rows can have both a reference and a default. */
  addsReferenceWithDefault: boolean;
  setNotNull(runner: StatementRunner, layout: TableMetadata, name: string): Promise<void>;
  /** Drops the column's indexes and constraints with it. */
  dropColumn(runner: StatementRunner, layout: TableMetadata, name: string): Promise<void>;
}

export interface Dialect {
  name: "sqlite" | "postgres";
  catalog: Catalog;
  /** Returns the form of a name in which the engine compares it. */
  foldName(name: string): string;
  resolveEncoding(context: ColumnContext): ReadSteps<Partial<ColumnEncoding>>;
  /** The encoding of a column that is yet to be created. */
  getNewColumnEncoding(field: ColumnMetadata): Partial<ColumnEncoding>;
  /** Returns false if Plinth created the column for another type than the field's. */
  isCreatedAs(field: ColumnMetadata, column: ColumnSchema): boolean;
  /** The type alone, as a cast names it. */
  getColumnType(field: ColumnMetadata): string;
  /** What follows the type in a column's definition, whatever the options. */
  formatTypeSuffix(field: ColumnMetadata): string;
  tableSuffix: string;
  /** Returns the placeholder for a one-based parameter position. */
  formatPlaceholder(position: number): string;
  /** Casts a raw statement's placeholder to the type that a literal would have. */
  castParameter(placeholder: string, value: Parameter): string;
  /** A default value, which a definition cannot take as a parameter. */
  formatLiteral(value: Parameter): string;
  /** Tests an expression against a list that is one parameter. `type` is that of its items, if it matters. */
  formatInList(expression: string, placeholder: string, type: string | undefined): string;
  /** `like`, with `\` as the escape. If `ignoresCase`, each letter stands for all of its cases. */
  formatLike(
    expression: string,
    pattern: string,
    ignoresCase: boolean,
    bind: (value: string) => string,
  ): string;
  /** Keeps a serial column from later giving a value that an insert has given itself. */
  advanceSerial?(layout: TableMetadata, value: number): Statement;
}

export interface TransactionSettings {
  /** The PostgreSQL isolation level. Default: the server's. */
  isolation?: "read committed" | "repeatable read" | "serializable";
  readOnly?: boolean;
  /** Whether the callback may be rolled back and rerun if it disables SQLite's foreign keys. */
  isRestartable?: boolean;
  /** The number of reruns after a serialization failure. */
  retries?: number;
}

/** A transaction, or a savepoint within one. */
export interface TransactionControl {
  commit(): unknown;
  rollback(): unknown;
}

/** A connection in an open transaction. A statement that fails changes nothing, and ends nothing. */
export interface DriverTransaction extends StatementRunner, TransactionControl {
  createSavepoint(mode: TransactionSettings): Promise<TransactionControl>;
  /** After a rollback, begins again if the failure was due to the transaction's settings. */
  restart?(): Promise<boolean>;
  release(): void;
}

export interface Driver extends StatementRunner {
  dialect: Dialect;
  /** Runs the selects of `plan` on one snapshot. */
  read<T>(plan: ReadPlan<T>): T | Promise<T>;
  begin(mode: TransactionSettings): Promise<DriverTransaction>;
  /** Runs a migration that has no transaction, while no other process runs one. */
  withMigrationLock<T>(callback: () => Promise<T>): Promise<T>;
  /** Waits for pending operations. */
  close(): Promise<void>;
}

/** Called after a statement has ended. `start` is a time of `performance.now()`. */
export type StatementListener = (statement: Statement, start: number, error?: Error) => void;

export function createUniqueViolation(
  table: string,
  names: string[],
  layout: TableMetadata | undefined,
  cause: unknown,
): UniqueViolationError {
  const getColumnKey = (name: string): string =>
    (layout?.tableName.name === table && layout.fields.find((field) => field.name === name)?.key) ||
    name;
  return new UniqueViolationError(table, names.map(getColumnKey), { cause });
}
