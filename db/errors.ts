/** Options of a {@linkcode DatabaseError}. */
export interface DatabaseErrorOptions extends ErrorOptions {
  /** Identifies the failure. Default: none. */
  code?: DatabaseError["code"];
}

/** A statement or a connection failed. `cause` is the driver's error. */
export class DatabaseError extends Error {
  /** The name of the class. */
  override readonly name: string = "DatabaseError";
  /** Identifies the failure where no subclass does. */
  readonly code:
    | "ERR_STATEMENT_FAILED"
    | "ERR_DUPLICATE_COLUMN"
    | "ERR_ENCODING_MISMATCH"
    | "ERR_TABLE_REFERENCED"
    | "ERR_UNKNOWN_COLUMN"
    | undefined;

  /** Creates the error. */
  constructor(message?: string, options?: DatabaseErrorOptions) {
    super(message, options);
    this.code = options?.code;
  }
}

/** One way in which a table differs from its definition. */
export interface SchemaDifference {
  /** The table's name. */
  readonly table: string;
  /** The column's key, unless the difference concerns the whole table. */
  readonly column?: string;
  /** What the definition has. */
  readonly expected: string;
  /** What the database has. */
  readonly actual: string;
}

/** A table differs from its definition in a way that would give wrong results. Nothing was run. */
export class SchemaMismatchError extends DatabaseError {
  /** The name of the class. */
  override readonly name: string = "SchemaMismatchError";
  /** What differs. */
  readonly differences: readonly SchemaDifference[];

  /** Creates the error. `hint` tells how to resolve the differences. */
  constructor(differences: readonly SchemaDifference[], hint: string) {
    const details = differences.map(({ table, column, expected, actual }) =>
      `${table}${column === undefined ? "" : `.${column}`}: expected ${expected}, found ${actual}`
    );
    super(`Cannot use ${details.join("; ")}; ${hint}`);
    this.differences = differences;
  }
}

/** A write would give two rows the same primary key or unique value. */
export class UniqueViolationError extends DatabaseError {
  /** The name of the class. */
  override readonly name: string = "UniqueViolationError";
  /** The table's name. */
  readonly table: string;
  /** The columns' keys, or their names in SQL if the statement was written by hand. */
  readonly columns: readonly string[];

  /** Creates the error. */
  constructor(table: string, columns: readonly string[], options?: ErrorOptions) {
    super(
      `Cannot write to ${table}: another row has the same ${columns.join(" and ") || "value"}`,
      options,
    );
    this.table = table;
    this.columns = columns;
  }
}

/** A write would leave a reference to a row that does not exist. */
export class ForeignKeyViolationError extends DatabaseError {
  /** The name of the class. */
  override readonly name: string = "ForeignKeyViolationError";

  /** Creates the error. */
  constructor(options?: ErrorOptions) {
    super("Cannot write: a row would reference one that does not exist", options);
  }
}

/** PostgreSQL undid a transaction that conflicted or deadlocked with another. It can be run again. */
export class SerializationError extends DatabaseError {
  /** The name of the class. */
  override readonly name: string = "SerializationError";

  /** Creates the error. */
  constructor(options?: ErrorOptions) {
    const reason = options?.cause instanceof Error ? ` (${options.cause.message})` : "";
    super(
      `Cannot finish the transaction: it conflicts with another${reason}; run it again, as \`retries\` does`,
      options,
    );
  }
}
