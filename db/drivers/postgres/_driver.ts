import type postgres from "postgres";
import { getErrorMessage } from "../../../_internal/format_value.ts";
import { sleep } from "../../../context/mod.ts";
import { assertDistinctNames, toRowObjects } from "../../query/_row_mapper.ts";
import { getFirstKeyword, WHITESPACE_OR_COMMENT } from "../../dialect/_sql_text.ts";
import { checkScaledColumns } from "./_scaled_columns.ts";
import { DatabaseError, ForeignKeyViolationError, SerializationError } from "../../errors.ts";
import {
  createUniqueViolation,
  type Dialect,
  type Driver,
  type DriverTransaction,
  type ReadPlan,
  runReadPlan,
  type Statement,
  type StatementListener,
  type TransactionControl,
  type TransactionSettings,
} from "../../dialect/_driver.ts";
import { dialect, SCHEMA_LOCK } from "./_dialect.ts";
import { endPool, openPool, type Pool, type PoolOptions } from "./_pool.ts";

/** The server keeps each prepared statement for as long as its connection lasts. */
const MAX_PREPARED = 256;
const LOCK_POLL_MS = 50;
const WRITES = ["INSERT", "UPDATE", "DELETE", "MERGE"];
/** Other statements, such as `vacuum`, cannot run in a transaction. */
const DATA_STATEMENTS = [
  "",
  "select",
  "with",
  "values",
  "table",
  "insert",
  "update",
  "delete",
  "merge",
];
/** A changed result type, or a value or an operator that the old parameter types lack. */
const STALE_PLAN_CODES = ["0A000", "42883", "42804", "22003", "22P02"];
const SETS_TRANSACTION = new RegExp(
  `^${WHITESPACE_OR_COMMENT}*(?:set${WHITESPACE_OR_COMMENT}+(?:(?:local|session)${WHITESPACE_OR_COMMENT}+)?|select\\s+set_config\\s*\\(\\s*')` +
    "transaction(?:_read_only|_isolation|_deferrable)?\\b",
  "i",
);

function translateError(cause: unknown, layout?: Statement["layout"]): Error {
  const { code, table_name: table = "", detail = "" } = cause as Partial<postgres.PostgresError>;
  if (code === "23503") return new ForeignKeyViolationError({ cause });
  if (code === "40001" || code === "40P01") return new SerializationError({ cause });
  if (code !== "23505") {
    return new DatabaseError(`Cannot run the statement: ${getErrorMessage(cause) || code}`, {
      cause,
      code: "ERR_STATEMENT_FAILED",
    });
  }
  // The detail reads `Key (a, "B")=(1, 2) already exists`.
  const list = /\(((?:"[^"]*"|[^"])*?)\)=\(/.exec(detail)?.[1] ?? "";
  const names = Array.from(
    list.matchAll(/"((?:[^"]|"")*)"|[^, ]+/g),
    ([bare, quoted]) => quoted?.replaceAll('""', '"') ?? bare,
  );
  return createUniqueViolation(table, names, layout, cause);
}

/** Returns true if a prepared statement may have failed only because a column's type has changed. */
function isStalePlan(error: unknown): boolean {
  return STALE_PLAN_CODES.includes(((error as Error).cause as { code?: string })?.code ?? "");
}

const rejectTranslated = (error: unknown): Promise<never> => Promise.reject(translateError(error));

type Connection = Pick<postgres.Sql, "unsafe">;
type Execute = (connection: Connection, statement: Statement) => Promise<unknown>;

function runControlSql(
  connection: Connection,
  text: string,
): Promise<postgres.RowList<postgres.Row[]>> {
  return connection.unsafe(text).catch(rejectTranslated);
}

class PostgresTransaction implements DriverTransaction {
  readonly #connection: postgres.ReservedSql;
  readonly #execute: Execute;
  /** The statement that began the transaction, until the caller has seen a result of it. */
  #restartSql: string | undefined;

  constructor(connection: postgres.ReservedSql, execute: Execute, beginSql: string) {
    this.#restartSql = beginSql;
    this.#connection = connection;
    this.#execute = execute;
  }

  /** Skips the savepoint of `run`, so a failure aborts the transaction. */
  runWithoutSavepoint(statement: Statement): Promise<unknown> {
    return this.#execute(this.#connection, statement);
  }

  /**
   * After a conflict in the first statement, nothing depends on the snapshot yet, so the transaction
   * restarts. A leading `select … for update` or `count + 1` thus waits, as at read committed.
   */
  async run(statement: Statement): Promise<unknown> {
    const restartSql = this.#restartSql;
    if (!statement.isInternal) this.#restartSql = undefined;
    while (true) {
      try {
        return await this.#runInSavepoint(statement);
      } catch (error) {
        if (restartSql === undefined || !(error instanceof SerializationError)) throw error;
        await this.#runControlSql(`rollback; ${restartSql}`);
      }
    }
  }

  async #runInSavepoint(statement: Statement, isRetry = false): Promise<unknown> {
    // The end of a savepoint would undo it.
    if (SETS_TRANSACTION.test(statement.text)) return await this.runWithoutSavepoint(statement);
    // Without a savepoint, a failed statement would abort the transaction, unlike on SQLite.
    try {
      const [, result] = await Promise.all([
        this.#runControlSql("savepoint statement"),
        this.runWithoutSavepoint(statement),
      ]);
      await this.#runControlSql("release statement");
      return result;
    } catch (error) {
      await this.#runControlSql("rollback to statement; release statement").catch(() => {});
      // The driver prepares a failed statement anew, but retries it only outside a transaction.
      if (statement.layout && !isRetry && isStalePlan(error)) {
        return await this.#runInSavepoint(statement, true);
      }
      throw error;
    }
  }

  async commit(): Promise<void> {
    if ((await this.#runControlSql("commit")).command === "COMMIT") return;
    throw new DatabaseError("Cannot commit: PostgreSQL rolled the transaction back after an error");
  }

  rollback(): Promise<unknown> {
    return this.#runControlSql("rollback");
  }

  async createSavepoint({ isolation, readOnly }: TransactionSettings): Promise<TransactionControl> {
    this.#restartSql = undefined;
    if (isolation === "serializable") {
      const [level] = await this.#runControlSql("show transaction_isolation");
      if (level!.transaction_isolation !== "serializable") {
        throw new TypeError(
          "Cannot nest a serializable transaction in one that is not: " +
            "set on the outermost transaction { serializable: true }",
        );
      }
    }
    await this.#runControlSql(`savepoint nested${readOnly ? "; set transaction read only" : ""}`);
    return {
      commit: () => this.#runControlSql("release nested"),
      rollback: () => this.#runControlSql("rollback to nested; release nested"),
    };
  }

  release(): void {
    this.#connection.release();
  }

  #runControlSql(text: string): ReturnType<typeof runControlSql> {
    return runControlSql(this.#connection, text);
  }
}

class PostgresDriver implements Driver {
  readonly dialect: Dialect = dialect;
  readonly #pool: Pool;
  readonly #listener: StatementListener | undefined;
  readonly #preparedTexts = new Set<string>();
  /** The text of the prepared statement behind each error that may be due to a stale plan. */
  readonly #stalePlans = new WeakMap<Error, string>();

  readonly #isReadOnly: boolean;

  constructor(pool: Pool, isReadOnly: boolean, listener: StatementListener | undefined) {
    this.#isReadOnly = isReadOnly;
    this.#pool = pool;
    this.#listener = listener;
  }

  run(statement: Statement): Promise<unknown> {
    if (!statement.layout && SETS_TRANSACTION.test(statement.text)) {
      throw new TypeError("Cannot set a transaction's mode outside of one: use transaction()");
    }
    return this.#pool.localSettings &&
        (this.#isReadOnly || DATA_STATEMENTS.includes(getFirstKeyword(statement.text)))
      ? this.#runWithPlanRetry("begin", (transaction) => transaction.runWithoutSavepoint(statement))
      : this.#execute(this.#pool.sql, statement);
  }

  read<T>(plan: ReadPlan<T>): Promise<T> {
    return this.#runWithPlanRetry(
      "begin isolation level repeatable read read only",
      (transaction) =>
        runReadPlan({ run: (statement) => transaction.runWithoutSavepoint(statement) }, plan),
    );
  }

  begin({ isolation, readOnly }: TransactionSettings): Promise<DriverTransaction> {
    const isServerStricter = isolation === "repeatable read" &&
      this.#pool.defaultIsolation === "serializable";
    const level = isolation && !isServerStricter ? ` isolation level ${isolation}` : "";
    return this.#begin(`begin${level}${readOnly ? " read only" : ""}`);
  }

  /**
   * The lock belongs to a transaction, since a pooler keeps no session. It is polled, since
   * `create index concurrently` would wait for a statement that waits for the lock.
   */
  async withMigrationLock<T>(callback: () => Promise<T>): Promise<T> {
    const singlePool = this.#pool.createSinglePool();
    try {
      using lockConnection = await singlePool.reserve().catch(rejectTranslated);
      for (;; await sleep(LOCK_POLL_MS)) {
        await runControlSql(
          lockConnection,
          "begin isolation level read committed; set local idle_in_transaction_session_timeout = 0",
        );
        const [lock] = await runControlSql(
          lockConnection,
          `select pg_try_advisory_xact_lock(${SCHEMA_LOCK + 1}) as held`,
        );
        try {
          if (lock!.held) return await callback();
        } finally {
          await lockConnection.unsafe("rollback").catch(() => {});
        }
      }
    } finally {
      await endPool(singlePool, { timeout: 0 });
    }
  }

  close(): Promise<void> {
    return endPool(this.#pool.sql);
  }

  async #begin(text: string): Promise<PostgresTransaction> {
    const connection = await this.#pool.sql.reserve().catch(rejectTranslated);
    try {
      const beginSql = text + this.#pool.localSettings;
      await runControlSql(connection, beginSql);
      return new PostgresTransaction(connection, this.#execute, beginSql);
    } catch (error) {
      connection.release();
      throw error;
    }
  }

  /** Runs `callback` in a transaction, and reruns it once for each stale prepared statement. */
  async #runWithPlanRetry<T>(
    begin: string,
    callback: (transaction: PostgresTransaction) => Promise<T>,
  ): Promise<T> {
    const failedTexts = new Set<string | undefined>([undefined]);
    for (;;) {
      try {
        return await this.#runInTransaction(begin, callback);
      } catch (error) {
        const text = this.#stalePlans.get(error as Error);
        if (failedTexts.has(text)) throw error;
        failedTexts.add(text);
      }
    }
  }

  async #runInTransaction<T>(
    begin: string,
    callback: (transaction: PostgresTransaction) => Promise<T>,
  ): Promise<T> {
    const transaction = await this.#begin(begin);
    try {
      const result = await callback(transaction);
      await transaction.commit();
      return result;
    } catch (error) {
      await transaction.rollback().catch(() => {});
      throw error;
    } finally {
      transaction.release();
    }
  }

  readonly #execute: Execute = async (connection, statement) => {
    const { text, parameters, resultType, layout } = statement;
    if (layout && statement.hasRawSql) checkScaledColumns(statement);
    // A raw `select *` would fail once its table changed.
    if (layout && this.#preparedTexts.size < MAX_PREPARED) this.#preparedTexts.add(text);
    const options = { prepare: this.#preparedTexts.has(text), simple: false };
    const needsNames = resultType === "named" || resultType === "objects";
    // A write must be rejected before it runs.
    if (needsNames && !statement.readOnly && /\breturning\b/i.test(text)) {
      const { columns } = await connection.unsafe(text, parameters as never[], options).describe()
        .catch(rejectTranslated);
      assertDistinctNames(columns.map(({ name }) => name));
    }
    const listener = statement.isInternal ? undefined : this.#listener;
    const start = listener ? performance.now() : 0;
    let result;
    try {
      result = await connection.unsafe(text, parameters as never[], options).values();
    } catch (cause) {
      const error = translateError(cause, layout);
      if (options.prepare && isStalePlan(error)) this.#stalePlans.set(error, text);
      listener?.(statement, start, error);
      throw error;
    }
    listener?.(statement, start);
    if (resultType === "count") return WRITES.includes(result.command) ? result.count : 0;
    const rows = Array.from<unknown[]>(result);
    if (!needsNames) return rows;
    const names = result.columns?.map(({ name }) => name) ?? [];
    assertDistinctNames(names);
    return resultType === "named" ? { names, rows } : toRowObjects({ names, rows });
  };
}

export async function openPostgres(
  url: string,
  options: PoolOptions,
  listener: StatementListener | undefined,
): Promise<Driver> {
  return new PostgresDriver(await openPool(url, options), options.readOnly, listener);
}
