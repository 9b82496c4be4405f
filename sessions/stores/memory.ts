import { throwInvalidArgument } from "../../_internal/validation.ts";
import { isInternalRecord } from "../_record_codec.ts";
import type { SessionStore, StoredRecord } from "./store.ts";

interface Entry extends StoredRecord {
  expiresAt: number;
}

/**
 * The number of entries checked for expiry in each `create`, so that expired ones never outnumber
 * live ones.
 */
const SWEEP_STEPS = 8;

/** Sessions in this process's memory. They end with it. */
export class MemoryStore implements SessionStore {
  readonly #entries = new Map<string, Entry>();
  #sweep = this.#entries.keys();

  /** Creates an empty store. It has no options. */
  constructor(options?: never) {
    if (options !== undefined) {
      throwInvalidArgument("create a MemoryStore", "options", "omitted", options, TypeError);
    }
  }

  /** The number of records held, including expired ones that are yet to be swept. */
  get size(): number {
    return this.#entries.size;
  }

  /** The record under an id. */
  get(id: string): Promise<StoredRecord | undefined> {
    const entry = this.#getUnexpired(id);
    return Promise.resolve(entry && { value: entry.value, version: entry.version });
  }

  /** Adds a record. */
  create(id: string, value: string, expiresAt: number): Promise<void> {
    for (let step = 0; step < SWEEP_STEPS; step++) {
      const next = this.#sweep.next();
      if (next.done) this.#sweep = this.#entries.keys();
      else this.#getUnexpired(next.value);
    }
    this.#entries.set(id, { value, version: 1, expiresAt });
    return Promise.resolve();
  }

  /** Replaces a record that still has `version`. */
  swap(id: string, version: number, value: string, expiresAt: number): Promise<boolean> {
    const fits = this.#getUnexpired(id)?.version === version;
    if (fits) this.#entries.set(id, { value, version: version + 1, expiresAt });
    return Promise.resolve(fits);
  }

  /** Moves a record's expiry. */
  touch(id: string, expiresAt: number): Promise<void> {
    const entry = this.#getUnexpired(id);
    if (entry) entry.expiresAt = expiresAt;
    return Promise.resolve();
  }

  /** Removes a record. */
  delete(id: string): Promise<void> {
    this.#entries.delete(id);
    return Promise.resolve();
  }

  /** Every session's record. */
  async *all(): AsyncIterable<{ id: string; value: string }> {
    for (const [id, { value }] of this.#entries) {
      if (this.#getUnexpired(id) && !isInternalRecord(value)) yield { id, value };
    }
  }

  /** Removes every record. */
  clear(): Promise<void> {
    this.#entries.clear();
    return Promise.resolve();
  }

  #getUnexpired(id: string): Entry | undefined {
    const entry = this.#entries.get(id);
    if (entry === undefined || entry.expiresAt > Date.now()) return entry;
    this.#entries.delete(id);
  }
}
