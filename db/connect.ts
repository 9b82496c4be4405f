import { getErrorMessage } from "../_internal/format_value.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateInteger,
  validateNumber,
  validateOptions,
  validateType,
} from "../_internal/validation.ts";
import { QueryExecutor } from "./_query_executor.ts";
import { DatabaseScope } from "./transaction/_transaction.ts";
import { parseConnectionString, redactPassword } from "./_connection_string.ts";
import type { Database, Migration } from "./database.ts";
import type { Driver, StatementListener } from "./dialect/_driver.ts";
import { DatabaseError } from "./errors.ts";

const BUSY_TIMEOUT = 30_000;
const POOL_SIZE = 10;

/** An executed statement. Its parameters are omitted, since they may hold secrets. */
export interface StatementLog {
  /** The SQL, with placeholders for the parameters. */
  readonly sql: string;
  /** How many milliseconds it took. */
  readonly duration: number;
  /** Why it failed, if it did. */
  readonly error: Error | undefined;
}

/** Options of {@linkcode connect}. Each engine ignores the other's. */
export interface ConnectOptions {
  /**
   * Whether every write is an error.
   *
   * @default {false}
   */
  readOnly?: boolean;
  /** SQLite: whether to create a file that does not exist. Default: true, unless `readOnly`. */
  create?: boolean;
  /**
   * SQLite: how many milliseconds to wait for another process's lock.
   *
   * @default {30_000}
   */
  busyTimeout?: number;
  /**
   * PostgreSQL: the most connections to hold.
   *
   * @default {10}
   */
  poolSize?: number;
  /** PostgreSQL: milliseconds after which a statement is cancelled, or 0 for never. Default: the server's. */
  statementTimeout?: number;
  /** Called for each statement, except those that begin and end transactions. */
  log?: (entry: StatementLog) => void;
}

const CONNECT_OPTIONS: OptionNames<ConnectOptions> = {
  readOnly: true,
  create: true,
  busyTimeout: true,
  poolSize: true,
  statementTimeout: true,
  log: true,
};

class DatabaseConnection extends QueryExecutor implements Database {
  readonly #scope: DatabaseScope;

  constructor(scope: DatabaseScope) {
    super(scope);
    this.#scope = scope;
  }

  async migrate(migrations: readonly Migration[]): Promise<string[]> {
    return await (await import("./migration/_migrator.ts")).migrate(this.#scope, migrations);
  }

  close(): Promise<void> {
    return this.#scope.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

function createStatementListener(log: (entry: StatementLog) => void): StatementListener {
  return ({ text }, start, error) => {
    try {
      log({ sql: text, duration: performance.now() - start, error });
    } catch (failure) {
      // The statement has run, and its caller must not be told otherwise.
      console.error("Cannot log a statement:", failure);
    }
  };
}

async function openDriver(
  target: string,
  options: ConnectOptions,
): Promise<Driver> {
  const { busyTimeout = BUSY_TIMEOUT, poolSize = POOL_SIZE, statementTimeout, log } = options;
  const { readOnly = false, create = !readOnly } = options;
  const location = parseConnectionString(target);
  const listener = log && createStatementListener(log);
  if ("url" in location) {
    const { openPostgres } = await import("./drivers/postgres/_driver.ts");
    const timeout = statementTimeout === Infinity
      ? 0
      : statementTimeout && Math.ceil(statementTimeout);
    return await openPostgres(
      location.url,
      { poolSize, statementTimeout: timeout, readOnly },
      listener,
    );
  }
  return await (await import("./drivers/sqlite/_driver.ts")).openSqlite(location.path, {
    busyTimeout,
    readOnly,
    create,
  }, listener);
}

/**
 * Opens a SQLite or PostgreSQL database.
 *
 * @param target A SQLite path or `":memory:"`, a `postgres://` URL, or libpq's `host=… dbname=…`.
 * @throws {DatabaseError} If the database cannot be opened. The message has no password.
 */
export async function connect(
  target: string | URL,
  options: ConnectOptions = {},
): Promise<Database> {
  if (typeof target !== "string" && !(target instanceof URL)) {
    throwInvalidArgument("connect", "target", "a path or a URL", target, TypeError);
  }
  validateOptions("connect", options, CONNECT_OPTIONS);
  const { busyTimeout = BUSY_TIMEOUT, poolSize = POOL_SIZE, statementTimeout = 0, log } = options;
  const { readOnly = false, create = false } = options;
  validateNumber("connect", "busyTimeout", busyTimeout, 0);
  validateInteger("connect", "poolSize", poolSize, 1);
  validateNumber("connect", "statementTimeout", statementTimeout, 0);
  validateType("connect", "readOnly", readOnly, "boolean");
  validateType("connect", "create", create, "boolean");
  if (readOnly && create) {
    throwInvalidArgument("connect", "create", "false with `readOnly`", create);
  }
  if (log !== undefined) validateType("connect", "log", log, "function");
  try {
    return new DatabaseConnection(
      new DatabaseScope(await openDriver(String(target), options)),
    );
  } catch (error) {
    const cause = error instanceof DatabaseError && error.code === "ERR_STATEMENT_FAILED"
      ? error.cause
      : error;
    const redactedTarget = redactPassword(String(target));
    const driverMessage = getErrorMessage(cause) || String((cause as { code?: string }).code);
    // SQLite's error repeats the path, which may be a mistyped URL with its password.
    const reason = driverMessage.replaceAll(String(target), () => redactedTarget);
    throw new DatabaseError(
      `Cannot connect to ${JSON.stringify(redactedTarget)}: ${reason}`,
      reason === driverMessage ? { cause } : undefined,
    );
  }
}
