import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import { column, type Database, type Repository, table } from "../../db/mod.ts";
import { isInternalRecord } from "../_record_codec.ts";
import type { SessionStore, StoredRecord } from "./store.ts";

const SWEEP_EVERY_MS = 60_000;
const SWEEP_EVERY_RECORDS = 100;
const PAGE_ROWS = 500;

/** Options of {@linkcode DatabaseStore.open}. */
export interface DatabaseStoreOptions {
  /**
   * The table's name.
   *
   * @default {"plinth_sessions"}
   */
  table?: string;
}

const DATABASE_STORE_OPTIONS: OptionNames<DatabaseStoreOptions> = { table: true };

const COLUMNS = {
  id: column.text({ primaryKey: true }),
  value: column.text(),
  version: column.integer(),
  // A real, since it can be Infinity.
  expiresAt: column.real({ name: "expires_at", index: true }),
};

type SessionRows = Repository<{ name: string; columns: typeof COLUMNS }>;

const unexpired = (): { gt: number } => ({ gt: Date.now() });

/** Sessions in a table of a SQLite or PostgreSQL database, which stays yours to close. */
export class DatabaseStore implements SessionStore {
  #records!: SessionRows;
  #sweptAt = 0;
  #createdSinceSweep = 0;

  private constructor() {}

  /** Creates the table if it is missing. */
  static async open(db: Database, options: DatabaseStoreOptions = {}): Promise<DatabaseStore> {
    validateOptions("open a DatabaseStore", options, DATABASE_STORE_OPTIONS);
    const definition = table(options.table ?? "plinth_sessions", COLUMNS);
    await db.createTable(definition);
    const store = new DatabaseStore();
    store.#records = db.repository(definition);
    await store.#sweep();
    return store;
  }

  /** The record under an id. */
  async get(id: string): Promise<StoredRecord | undefined> {
    const row = await this.#records.get(id);
    return row && row.expiresAt > Date.now()
      ? { value: row.value, version: row.version }
      : undefined;
  }

  /** Adds a record, and now and then removes the expired ones. */
  async create(id: string, value: string, expiresAt: number): Promise<void> {
    if (
      ++this.#createdSinceSweep >= SWEEP_EVERY_RECORDS ||
      Date.now() - this.#sweptAt >= SWEEP_EVERY_MS
    ) {
      await this.#sweep();
    }
    await this.#records.insert({ id, value, version: 1, expiresAt });
  }

  /** Replaces a record that still has `version`. */
  async swap(id: string, version: number, value: string, expiresAt: number): Promise<boolean> {
    const changes = { value, version: version + 1, expiresAt };
    return await this.#records.update({ id, version, expiresAt: unexpired() }, changes) === 1;
  }

  /** Moves a record's expiry. */
  async touch(id: string, expiresAt: number): Promise<void> {
    await this.#records.update({ id, expiresAt: unexpired() }, { expiresAt });
  }

  /** Removes a record. */
  async delete(id: string): Promise<void> {
    await this.#records.delete({ id });
  }

  /** Every session's record, read a page at a time. */
  async *all(): AsyncIterable<{ id: string; value: string }> {
    for (let last: string | undefined = ""; last !== undefined;) {
      const where = { id: { gt: last }, expiresAt: unexpired() };
      const page: { id: string; value: string }[] = await this.#records.find({
        where,
        limit: PAGE_ROWS,
      });
      for (const { id, value } of page) if (!isInternalRecord(value)) yield { id, value };
      last = page[PAGE_ROWS - 1]?.id;
    }
  }

  /** Removes every record. */
  async clear(): Promise<void> {
    await this.#records.deleteAll();
  }

  async #sweep(): Promise<void> {
    this.#sweptAt = Date.now();
    this.#createdSinceSweep = 0;
    await this.#records.delete({ expiresAt: { lte: this.#sweptAt } });
  }
}
