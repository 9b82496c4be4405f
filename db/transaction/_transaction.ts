import type { AsyncLocalStorage } from "node:async_hooks";
import { Mutex } from "../../_internal/mutex.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { sleep } from "../../context/mod.ts";
import {
  type Dialect,
  type Driver,
  type DriverTransaction,
  type ReadPlan,
  runReadPlan,
  type Statement,
  type TransactionControl,
  type TransactionSettings,
} from "../dialect/_driver.ts";
import { SerializationError } from "../errors.ts";
import type { Scope } from "../query/_with_tables.ts";
import { mayChangeSchema, SchemaCache } from "../schema/_schema_cache.ts";

const MAX_BACKOFF_MS = 100;

/** A transaction whose callback is on the current async call stack. */
interface TransactionFrame {
  openedOn: Scope;
  isOpen: boolean;
  outer: TransactionFrame | undefined;
}

/** Created by the first transaction. */
let frames: AsyncLocalStorage<TransactionFrame> | undefined;

/** Such a call would deadlock with the transaction, or run outside of it. */
function assertOutsideOwnTransaction(scope: Scope, name: string): void {
  for (let frame = frames?.getStore(); frame; frame = frame.outer) {
    if (frame.openedOn !== scope || !frame.isOpen) continue;
    const message =
      `Cannot use ${name} inside its own transaction: use the tx that is passed to the callback`;
    // `sessions` uses the code to distinguish this error from an unavailable store.
    throw Object.assign(new TypeError(message), { code: "ERR_OWN_TRANSACTION" });
  }
}

/** A transaction or a savepoint. A mutex serializes its statements and nested savepoints. */
class TransactionScope implements Scope {
  readonly dialect: Dialect;
  readonly schemas: SchemaCache;
  readonly #transaction: DriverTransaction;
  readonly #mutex = new Mutex();
  readonly #frame: TransactionFrame;

  constructor(openedOn: Scope, transaction: DriverTransaction, schemas = openedOn.schemas) {
    this.schemas = schemas;
    this.dialect = openedOn.dialect;
    this.#transaction = transaction;
    let outer = frames?.getStore();
    // Skipping closed frames lets them be collected when one transaction schedules the next.
    while (outer && !outer.isOpen) outer = outer.outer;
    this.#frame = { openedOn, isOpen: true, outer };
  }

  /** Runs `callback`, waits for its pending statements, and then commits or rolls back. */
  async runAndCommit<T>(
    callback: (scope: Scope) => Promise<T>,
    control: TransactionControl,
  ): Promise<T> {
    frames ??= new (getBuiltin("async_hooks").AsyncLocalStorage)();
    try {
      let result: T;
      try {
        result = await frames.run(this.#frame, callback, this);
      } finally {
        this.#frame.isOpen = false;
        await this.#mutex.acquire();
      }
      await control.commit();
      return result;
    } catch (error) {
      // If the rollback fails, the transaction has already ended, and the first error has the
      // cause.
      await Promise.try(() => control.rollback()).catch(() => {});
      this.schemas.discardChanges();
      throw error;
    }
  }

  run(statement: Statement): Promise<unknown> {
    this.#assertUsable();
    // Calls that are queued behind this one must bind their tables again.
    if (mayChangeSchema(statement)) this.schemas.clear();
    return this.#mutex.runExclusive(() => {
      if (mayChangeSchema(statement)) this.schemas.clear();
      return this.#transaction.run(statement);
    });
  }

  read<T>(plan: ReadPlan<T>): Promise<T> {
    this.#assertUsable();
    return this.#mutex.runExclusive(() => runReadPlan(this.#transaction, plan));
  }

  runInTransaction<T>(
    callback: (scope: Scope) => Promise<T>,
    mode: TransactionSettings = {},
  ): Promise<T> {
    this.#assertUsable();
    return this.#mutex.runExclusive(async () => {
      const savepoint = await this.#transaction.createSavepoint(mode);
      return new TransactionScope(this, this.#transaction).runAndCommit(callback, savepoint);
    });
  }

  runOperation<T>(operation: (scope: Scope) => Promise<T>): Promise<T> {
    this.#assertUsable();
    return this.#mutex.runExclusive(() => operation(new TransactionScope(this, this.#transaction)));
  }

  #assertUsable(): void {
    if (!this.#frame.isOpen) {
      throw new TypeError("Cannot use tx: its transaction has ended; await every call inside it");
    }
    assertOutsideOwnTransaction(this, "the outer tx");
  }
}

/** A database outside of any transaction. */
export class DatabaseScope implements Scope {
  readonly dialect: Dialect;
  readonly schemas: SchemaCache = new SchemaCache();
  readonly #driver: Driver;
  readonly #operations = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  constructor(driver: Driver) {
    this.dialect = driver.dialect;
    this.#driver = driver;
  }

  run(statement: Statement): unknown {
    this.#assertUsable();
    if (!mayChangeSchema(statement)) return this.#driver.run(statement);
    this.schemas.clear();
    return Promise.try(() => this.#driver.run(statement)).finally(() => this.schemas.clear());
  }

  async runOperation<T>(operation: (scope: Scope) => Promise<T>): Promise<T> {
    this.#assertUsable();
    const result = operation(this);
    this.#operations.add(result);
    try {
      return await result;
    } finally {
      this.#operations.delete(result);
    }
  }

  read<T>(plan: ReadPlan<T>): T | Promise<T> {
    this.#assertUsable();
    return this.#driver.read(plan);
  }

  async runInTransaction<T>(
    callback: (scope: Scope) => Promise<T>,
    mode: TransactionSettings = {},
  ): Promise<T> {
    for (let failureCount = 0;; failureCount++) {
      try {
        return await this.#attemptTransaction(callback, mode);
      } catch (error) {
        if (!(error instanceof SerializationError) || failureCount >= (mode.retries ?? 0)) {
          throw error;
        }
      }
      // Jitter keeps the same transactions from conflicting again.
      await sleep(Math.random() * Math.min(4 * 2 ** failureCount, MAX_BACKOFF_MS));
    }
  }

  withMigrationLock<T>(callback: () => Promise<T>): Promise<T> {
    this.#assertUsable();
    return this.#driver.withMigrationLock(callback);
  }

  async close(): Promise<void> {
    assertOutsideOwnTransaction(this, "db");
    if (this.#operations.size > 0) await Promise.allSettled(this.#operations);
    await (this.#closing ??= this.#driver.close());
  }

  async #attemptTransaction<T>(
    callback: (scope: Scope) => Promise<T>,
    mode: TransactionSettings,
  ): Promise<T> {
    this.#assertUsable();
    const transaction = await this.#driver.begin(mode);
    const schemas = new SchemaCache(this.schemas);
    const runAndCommit = (): Promise<T> =>
      new TransactionScope(this, transaction, schemas).runAndCommit(callback, transaction);
    try {
      return await runAndCommit();
    } catch (error) {
      if (await transaction.restart?.()) return await runAndCommit();
      throw error;
    } finally {
      schemas.publishChanges();
      transaction.release();
    }
  }

  #assertUsable(): void {
    if (this.#closing) throw new TypeError("Cannot use db: it is closed; connect again");
    assertOutsideOwnTransaction(this, "db");
  }
}
