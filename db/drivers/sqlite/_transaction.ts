import { DatabaseError } from "../../errors.ts";
import type {
  DriverTransaction,
  Statement,
  TransactionControl,
  TransactionSettings,
} from "../../dialect/_driver.ts";
import type { SqliteConnection } from "./_connection.ts";
import { ForeignKeyEmulator, parseForeignKeysPragma } from "./_foreign_keys.ts";

/** Retries while another process holds the lock. */
export type RetryWhileBusy = <T>(attempt: () => T) => Promise<T>;

/** A transaction on the connection that writes. */
export class SqliteTransaction implements DriverTransaction {
  readonly #connection: SqliteConnection;
  readonly #retryWhileBusy: RetryWhileBusy;
  readonly #mode: TransactionSettings;
  readonly #onRelease: () => void;
  #savepoints = 0;
  #isReadOnly = false;
  #activity: "nothing" | "reads" | "writes" = "nothing";
  #foreignKeyEmulator: ForeignKeyEmulator | undefined;
  #mustEnableForeignKeys = false;
  /**
   * Set if foreign keys could not be disabled. A caller that catches it must not go on to drop a
   * table.
   */
  #abortError: DatabaseError | undefined;

  constructor(
    connection: SqliteConnection,
    retryWhileBusy: RetryWhileBusy,
    mode: TransactionSettings,
    release: () => void,
  ) {
    this.#connection = connection;
    this.#retryWhileBusy = retryWhileBusy;
    this.#mode = mode;
    this.#onRelease = release;
  }

  /** Set `emulatesForeignKeys` if foreign keys are disabled, and must still hold at the commit. */
  async begin(emulatesForeignKeys = false): Promise<void> {
    const connection = this.#connection;
    if (this.#mode.readOnly) {
      connection.runControlSql("begin");
      this.#setReadOnly(true);
      await this.#retryWhileBusy(() => connection.queryValue("pragma schema_version"));
      return;
    }
    // Taking the lock now means that no later statement can find that it has read stale rows.
    await this.#retryWhileBusy(() => connection.runControlSql("begin immediate"));
    if (emulatesForeignKeys) {
      this.#foreignKeyEmulator = new ForeignKeyEmulator(connection, this.#mustEnableForeignKeys);
    }
  }

  run(statement: Statement): unknown {
    const connection = this.#getOpenConnection();
    if (this.#foreignKeyEmulator) return this.#foreignKeyEmulator.run(statement);
    const pragma = parseForeignKeysPragma(statement);
    if (pragma === "off" && !this.#isReadOnly && connection.foreignKeysEnabled) {
      return this.#disableForeignKeys().then(() => this.run(statement));
    }
    const previousActivity = this.#activity;
    if (!pragma && this.#activity !== "writes") {
      this.#activity = statement.readOnly ? "reads" : "writes";
    }
    try {
      return connection.run(statement);
    } catch (error) {
      const isReferenced = error instanceof DatabaseError && error.code === "ERR_TABLE_REFERENCED";
      if (!isReferenced || !this.#mode.isRestartable) throw error;
      // A migration may replace the table. Its references are checked before the commit.
      this.#activity = previousActivity;
      return this.#disableForeignKeys().then(() => this.run(statement));
    }
  }

  commit(): Promise<void> {
    this.#getOpenConnection();
    this.#foreignKeyEmulator?.check();
    return this.#retryWhileBusy(() => this.#getOpenConnection().runControlSql("commit"));
  }

  rollback(): void {
    if (this.#connection.inTransaction) this.#connection.runControlSql("rollback");
  }

  createSavepoint({ readOnly }: TransactionSettings): Promise<TransactionControl> {
    const wasReadOnly = this.#isReadOnly;
    this.#getOpenConnection().runControlSql("savepoint nested");
    this.#savepoints++;
    if (readOnly) this.#setReadOnly(true);
    const end = (...texts: string[]): void => {
      this.#setReadOnly(wasReadOnly);
      for (const text of texts) this.#getOpenConnection().runControlSql(text);
      this.#savepoints--;
    };
    return Promise.resolve({
      commit: () => end("release nested"),
      rollback: () => end("rollback to nested", "release nested"),
    });
  }

  async restart(): Promise<boolean> {
    if (!this.#abortError || !this.#mode.isRestartable) return false;
    this.#abortError = undefined;
    this.#savepoints = 0;
    await this.#beginWithoutForeignKeys();
    return true;
  }

  release(): void {
    try {
      this.#setReadOnly(false);
      if (this.#mustEnableForeignKeys) this.#connection.runControlSql("pragma foreign_keys = on");
    } finally {
      this.#onRelease();
    }
  }

  /**
   * A transaction without writes can restart, unless another connection has committed since its
   * reads.
   */
  async #disableForeignKeys(): Promise<void> {
    const connection = this.#connection;
    if (this.#activity !== "writes") {
      const version = connection.queryValue("pragma data_version");
      this.rollback();
      await this.#beginWithoutForeignKeys();
      for (let i = 0; i < this.#savepoints; i++) connection.runControlSql("savepoint nested");
      if (
        this.#activity === "nothing" || connection.queryValue("pragma data_version") === version
      ) {
        return;
      }
    }
    this.#abortError = new DatabaseError(
      "Cannot turn foreign keys off in the middle of a transaction, as a rebuild of a table needs: " +
        "do that first in its transaction, or anywhere in a migration",
    );
    throw this.#abortError;
  }

  #beginWithoutForeignKeys(): Promise<void> {
    this.#mustEnableForeignKeys = true;
    this.#connection.runControlSql("pragma foreign_keys = off");
    return this.begin(true);
  }

  #setReadOnly(on: boolean): void {
    if (on !== this.#isReadOnly) this.#connection.runControlSql(`pragma query_only = ${on}`);
    this.#isReadOnly = on;
  }

  #getOpenConnection(): SqliteConnection {
    if (this.#abortError) throw this.#abortError;
    if (this.#connection.inTransaction) return this.#connection;
    // SQLite rolls back after errors such as a full disk. Further statements would autocommit.
    throw new DatabaseError(
      "Cannot continue the transaction: SQLite rolled it back after an error",
    );
  }
}
