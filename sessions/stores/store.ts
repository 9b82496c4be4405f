/** A record as a store holds it. */
export interface StoredRecord {
  /** The encoded record. */
  value: string;
  /** A number that changes with each swap. */
  version: number;
}

/**
 * Where sessions live. `expiresAt` is epoch milliseconds or `Infinity`, and an expired record counts
 * as absent. {@linkcode checkStore} tests an implementation.
 */
export interface SessionStore {
  /** The record under an id. */
  get(id: string): Promise<StoredRecord | undefined>;
  /** Adds a record under an id that was never used. */
  create(id: string, value: string, expiresAt: number): Promise<void>;
  /** Atomically replaces a record that still has `version`. False if it is gone or has changed. */
  swap(id: string, version: number, value: string, expiresAt: number): Promise<boolean>;
  /** Moves a record's expiry. It keeps the version, and revives nothing. */
  touch(id: string, expiresAt: number): Promise<void>;
  /** Removes a record, if there is one. */
  delete(id: string): Promise<void>;
  /** Every record, in any order. */
  all?(): AsyncIterable<{ id: string; value: string }>;
  /** Removes every record. */
  clear?(): Promise<void>;
}
