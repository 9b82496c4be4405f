import type { DatabaseSync, SQLInputValue, StatementSync } from "node:sqlite";
import { getErrorMessage } from "../../../_internal/format_value.ts";
import { createUnsupportedError, findBuiltin } from "../../../_internal/runtime/host.ts";
import { LruCache } from "../../../datatypes/mod.ts";
import { assertDistinctNames, toRowObjects } from "../../query/_row_mapper.ts";
import { getFirstKeyword } from "../../dialect/_sql_text.ts";
import { Decimal, type Parameter, ScaledDecimal } from "../../codecs/_value_codecs.ts";
import { normalize, NORMALIZE_FUNCTION } from "./_normalize.ts";
import { StatementGuard } from "./_statement_guard.ts";
import { DatabaseError, ForeignKeyViolationError } from "../../errors.ts";
import {
  type BoundParameter,
  createStatement,
  createUniqueViolation,
  type ReadPlan,
  readSync,
  type Statement,
  type StatementListener,
} from "../../dialect/_driver.ts";

const MAX_STATEMENTS = 256;
const MAX_CACHED_LENGTH = 16_384;

// Extended result codes.
const BUSY = 5;
const FOREIGN_KEY = 787;
const DUPLICATE = [1555, 2067];

const WRITES = ["insert", "replace", "update", "delete", "with"];
const STAR = /(?<![(/])\*(?!\/)/;
const ONLY_COMMENTS = /^(?:[\s;]|--[^\n]*(?:\n|$)|\/\*(?:[^*]|\*(?!\/))*\*\/)*$/;

/** Returns true if `changes()` is the statement's own row count, and one step completes it. */
function isSimpleWrite(text: string): boolean {
  return /^\s*(?:insert|replace|update|delete)\b/i.test(text) && !/\breturning\b/i.test(text);
}

/** Another connection holds the lock. The statement has changed nothing, and can be tried again. */
export class BusyError extends Error {}

export function toSqliteValue(value: BoundParameter): SQLInputValue {
  if (typeof value !== "object") return typeof value === "boolean" ? Number(value) : value;
  if (value instanceof Date) return value.getTime();
  if (value instanceof Decimal) {
    return value instanceof ScaledDecimal ? value.units : Number(String(value));
  }
  if (!Array.isArray(value)) return value;
  return value.every(Number.isSafeInteger)
    ? JSON.stringify(value)
    : `[${value.map(toJsonLiteral)}]`;
}

function toJsonLiteral(value: Parameter): string {
  const stored = toSqliteValue(value);
  if (stored instanceof Uint8Array) return `"${stored.toHex()}"`;
  return typeof stored === "string" ? JSON.stringify(stored) : String(stored);
}

function translateError(cause: unknown, { layout }: Statement): Error {
  // These come from our own checks, and from the function that decodes values.
  if (cause instanceof DatabaseError || cause instanceof RangeError) return cause;
  const code = (cause as { errcode?: number }).errcode ?? 0;
  if ((code & 0xff) === BUSY) return new BusyError(undefined, { cause });
  if (code === FOREIGN_KEY) return new ForeignKeyViolationError({ cause });
  if (!DUPLICATE.includes(code)) {
    return new DatabaseError(`Cannot run the statement: ${getErrorMessage(cause)}`, {
      cause,
      code: "ERR_STATEMENT_FAILED",
    });
  }
  // The message ends in "table.a, table.b".
  const columnList = getErrorMessage(cause).replace(/^[^:]*: /, "");
  const table = layout && columnList.startsWith(`${layout.tableName.name}.`)
    ? layout.tableName.name
    : columnList.split(".")[0]!;
  return createUniqueViolation(
    table,
    `, ${columnList}`.split(`, ${table}.`).slice(1),
    layout,
    cause,
  );
}

/** One synchronous connection, which never waits for a lock. */
export class SqliteConnection {
  readonly #database: DatabaseSync;
  readonly #prepared = new LruCache<string, StatementSync>(MAX_STATEMENTS);
  readonly #listener: StatementListener | undefined;

  readonly #guard = new StatementGuard((statement) => this.queryRows(statement));

  constructor(path: string, listener?: StatementListener, readOnly = false) {
    const sqlite = findBuiltin("sqlite");
    if (!sqlite) {
      throw createUnsupportedError(
        "use SQLite",
        "pass a postgres:// URL, or run on Deno, Node or Bun",
      );
    }
    this.#database = new sqlite.DatabaseSync(path, { readOnly });
    this.#database.function(
      NORMALIZE_FUNCTION,
      { deterministic: true, useBigIntArguments: true },
      normalize,
    );
    this.#listener = listener;
    for (const setting of ["busy_timeout = 0", "foreign_keys = on"]) {
      this.runControlSql(`pragma ${setting}`);
    }
  }

  get inTransaction(): boolean {
    return this.#database.isTransaction;
  }

  get foreignKeysEnabled(): boolean {
    return this.queryValue("pragma foreign_keys") === 1n;
  }

  run(statement: Statement): unknown {
    if (statement.isInternal) return this.#execute(statement);
    if (!statement.layout || statement.hasRawSql) this.#guard.check(statement);
    if (!this.#listener) return this.#execute(statement);
    const start = performance.now();
    try {
      const result = this.#execute(statement);
      this.#listener(statement, start);
      return result;
    } catch (error) {
      if (!(error instanceof BusyError)) this.#listener(statement, start, error as Error);
      throw error;
    }
  }

  read<T>(plan: ReadPlan<T>): T {
    this.runControlSql("begin");
    try {
      return readSync((statement) => this.run(statement) as unknown[][], plan());
    } finally {
      if (this.inTransaction) this.#execute(createStatement("rollback"));
    }
  }

  /** Like `run`, for internal statements, which are not logged. */
  queryRows(statement: Statement): unknown[][] {
    return this.#execute(statement) as unknown[][];
  }

  queryValue(text: string): unknown {
    return this.queryRows(createStatement(text))[0]![0];
  }

  /** The errors of `exec` lack their codes. */
  runControlSql(text: string): void {
    if (text.startsWith("rollback")) this.#guard.reset();
    this.#execute(createStatement(text));
  }

  close(): void {
    this.#prepared.clear();
    this.#database.close();
  }

  #execute(statement: Statement): unknown {
    const { text, parameters, resultType, layout } = statement;
    if (resultType === "count" && !layout && !isSimpleWrite(text)) {
      return this.#countChanges(statement);
    }
    const needsNames = resultType === "named" || resultType === "objects";
    try {
      // The runtime counts the columns of a `*` before SQLite notices that its table has changed.
      // A select can then run again, but a write has to be prepared on the current schema.
      if (needsNames && !statement.readOnly && STAR.test(text)) {
        this.runControlSql("select 1 from sqlite_schema limit 0");
        this.#prepared.delete(text);
      }
      const prepared = this.#prepared.get(text) ?? this.#prepare(text);
      const values = parameters.map(toSqliteValue);
      if (resultType === "count") return Number(prepared.run(...values).changes);
      // A write must be rejected before it runs.
      if (needsNames && !statement.readOnly) {
        assertDistinctNames(prepared.columns().map(({ name }) => name));
      }
      // Unlike `get`, this runs a write to its end, where a commit can still fail.
      const rows = prepared.all(...values) as unknown as unknown[][];
      if (!needsNames) return rows;
      const names = prepared.columns().map(({ name }) => name);
      assertDistinctNames(names);
      const isStale = statement.readOnly && rows[0] && rows[0].length !== names.length;
      const named = {
        names,
        rows: isStale ? prepared.all(...values) as unknown as unknown[][] : rows,
      };
      return resultType === "named" ? named : toRowObjects(named);
    } catch (error) {
      throw translateError(error, statement);
    }
  }

  /**
   * After a statement that is not a write, `changes()` still returns the previous write's count.
   */
  #countChanges(statement: Statement): number {
    const before = this.queryValue("select total_changes()");
    this.#execute({ ...statement, resultType: "arrays" });
    const wrote = WRITES.includes(getFirstKeyword(statement.text)) &&
      this.queryValue("select total_changes()") !== before;
    return wrote ? Number(this.queryValue("select changes()")) : 0;
  }

  #prepare(text: string): StatementSync {
    const prepared = this.#database.prepare(text);
    // SQLite would run the first statement, and silently ignore the others.
    if (!ONLY_COMMENTS.test(text.slice(prepared.sourceSQL.length))) {
      throw new SyntaxError("it has multiple commands; run them separately");
    }
    prepared.setReadBigInts(true);
    // Deno's types lack this method.
    (prepared as unknown as { setReturnArrays(on: boolean): void }).setReturnArrays(true);
    if (text.length <= MAX_CACHED_LENGTH) this.#prepared.set(text, prepared);
    return prepared;
  }
}
