import { Mutex } from "../../../_internal/mutex.ts";
import { errorCode, getFileSystem } from "../../../_internal/runtime/files.ts";
import { sleep } from "../../../context/mod.ts";
import { DatabaseError } from "../../errors.ts";
import type {
  Dialect,
  Driver,
  DriverTransaction,
  ReadPlan,
  Statement,
  StatementListener,
  TransactionSettings,
} from "../../dialect/_driver.ts";
import { BusyError, SqliteConnection } from "./_connection.ts";
import { dialect } from "./_dialect.ts";
import { SqliteTransaction } from "./_transaction.ts";

const MAX_BACKOFF_MS = 20;

export interface SqliteOptions {
  busyTimeout: number;
  readOnly: boolean;
  create: boolean;
}

/**
 * A mutex grants the write connection to one transaction at a time. Meanwhile a second connection
 * reads committed data, unless the database is in memory.
 */
class SqliteDriver implements Driver {
  readonly dialect: Dialect = dialect;
  readonly #path: string;
  readonly #busyTimeout: number;
  readonly #listener: StatementListener | undefined;
  readonly #mutex = new Mutex();
  readonly #migrationMutex = new Mutex();
  readonly #writer: SqliteConnection;
  #reader: SqliteConnection | undefined;
  /** Whether a migration without a transaction is running, and found the foreign keys on. */
  #restoresForeignKeys = false;

  readonly #isReadOnly: boolean;

  constructor(
    path: string,
    { busyTimeout, readOnly }: SqliteOptions,
    listener: StatementListener | undefined,
  ) {
    this.#isReadOnly = readOnly;
    this.#path = path;
    this.#busyTimeout = busyTimeout;
    this.#listener = listener;
    this.#writer = new SqliteConnection(path, listener, readOnly);
  }

  /** The journal mode is stored in the file, so only a new file gets ours. */
  start(): Promise<void> {
    return this.#retryWhileBusy(() => {
      const isNew = this.#writer.queryValue("pragma page_count") === 0n;
      if (isNew && !this.#isReadOnly) this.#writer.runControlSql("pragma journal_mode = wal");
    });
  }

  run(statement: Statement): unknown {
    try {
      const connection = this.#findIdleConnection(statement.readOnly);
      if (connection) return connection.run(statement);
    } catch (error) {
      if (!(error instanceof BusyError)) throw error;
    }
    return this.#mutex.runExclusive(() => this.#retryWhileBusy(() => this.#writer.run(statement)));
  }

  read<T>(plan: ReadPlan<T>): T | Promise<T> {
    try {
      const connection = this.#findIdleConnection(true);
      if (connection) return connection.read(plan);
    } catch (error) {
      if (!(error instanceof BusyError)) throw error;
    }
    return this.#mutex.runExclusive(() => this.#retryWhileBusy(() => this.#writer.read(plan)));
  }

  async begin(mode: TransactionSettings): Promise<DriverTransaction> {
    await this.#mutex.acquire();
    const transaction = new SqliteTransaction(
      this.#writer,
      (attempt) => this.#retryWhileBusy(attempt),
      this.#isReadOnly ? { ...mode, readOnly: true } : mode,
      () => this.#mutex.release(),
    );
    try {
      await transaction.begin(this.#restoresForeignKeys && !this.#writer.foreignKeysEnabled);
      return transaction;
    } catch (error) {
      try {
        transaction.rollback();
      } finally {
        transaction.release();
      }
      throw error;
    }
  }

  /** The lock is that of an empty database beside this one, so it ends with its process. */
  withMigrationLock<T>(callback: () => Promise<T>): Promise<T> {
    return this.#migrationMutex.runExclusive(async () => {
      const lock = new SqliteConnection(
        this.#path === ":memory:" ? this.#path : `${this.#path}-lock`,
      );
      try {
        await this.#retryWhileBusy(() => lock.runControlSql("begin exclusive"));
        this.#restoresForeignKeys = await this.#mutex.runExclusive(() =>
          this.#writer.foreignKeysEnabled
        );
        return await callback();
      } finally {
        lock.close();
        if (this.#restoresForeignKeys) {
          this.#restoresForeignKeys = false;
          await this.#mutex.runExclusive(() =>
            this.#writer.runControlSql("pragma foreign_keys = on")
          );
        }
      }
    });
  }

  close(): Promise<void> {
    return this.#mutex.runExclusive(() => {
      this.#reader?.close();
      this.#writer.close();
    });
  }

  /** Returns a connection that needs no wait for the mutex. */
  #findIdleConnection(readOnly: boolean | undefined): SqliteConnection | undefined {
    if (!this.#mutex.isLocked) return this.#writer;
    if (!readOnly || this.#path === ":memory:") return undefined;
    return this.#reader ??= new SqliteConnection(this.#path, this.#listener, this.#isReadOnly);
  }

  /** SQLite's own busy timeout would block the event loop. */
  async #retryWhileBusy<T>(attempt: () => T): Promise<T> {
    const deadline = performance.now() + this.#busyTimeout;
    for (let backoff = 1;; backoff = Math.min(2 * backoff, MAX_BACKOFF_MS)) {
      try {
        return attempt();
      } catch (error) {
        if (!(error instanceof BusyError)) throw error;
        if (performance.now() >= deadline) {
          throw new DatabaseError(
            `Cannot write: another connection has kept ${this.#path} locked for ${this.#busyTimeout} ms; ` +
              "end its transaction, or raise busyTimeout",
            { cause: error.cause },
          );
        }
      }
      await sleep(backoff * Math.random());
    }
  }
}

export async function openSqlite(
  path: string,
  options: SqliteOptions,
  listener: StatementListener | undefined,
): Promise<Driver> {
  if (!options.create && path !== ":memory:") {
    await getFileSystem().stat(path).catch((cause) => {
      if (errorCode(cause) !== "ENOENT") throw cause;
      throw new Error("the file does not exist, and `create` is false", { cause });
    });
  }
  const engine = new SqliteDriver(path, options, listener);
  try {
    await engine.start();
    return engine;
  } catch (error) {
    await engine.close();
    throw error;
  }
}
