import { sleep } from "../context/mod.ts";
import type { OwnerGenerations } from "./_owner_generations.ts";
import {
  decodeRecord,
  decodeTombstone,
  DEFAULT_LIFETIME,
  encodeRecord,
  encodeTombstone,
  FIRST_GENERATION,
  type Lifetime,
  type SessionRecord,
} from "./_record_codec.ts";
import { generateToken } from "./_signing.ts";
import { SessionEndedError, SessionStoreError } from "./errors.ts";
import type { SessionStore } from "./stores/store.ts";

/** A record as it was at one moment. A record just created has no known version. */
export interface Snapshot extends SessionRecord {
  id: string;
  version?: number;
}

/** One write attempt. It returns `undefined` after a version conflict. */
type Attempt = (current: Snapshot) => Promise<Snapshot | undefined>;

const MAX_ATTEMPTS = 500;
const MAX_BACKOFF_MS = 10;
const EXPIRED_AT = 1;
/** The time for which a replaced id can still end its successor. */
const TOMBSTONE_TTL_MS = 300_000;

function createSwapError(): Error {
  return new Error(`${MAX_ATTEMPTS} swaps in a row failed; test it with checkStore`);
}

/** Reads and writes records with optimistic concurrency, and applies their expiry. */
export class SessionRepository {
  readonly owners: OwnerGenerations | undefined;
  readonly #maxAge: number;
  readonly #idleTimeout: number;
  readonly #store: SessionStore;
  /**
   * The last queued write of each contended id. Without a queue, n writers would need n² attempts.
   */
  readonly #writeQueues = new Map<string, Promise<unknown>>();

  constructor(store: SessionStore, maxAge: number, idleTimeout: number, owners?: OwnerGenerations) {
    this.owners = owners;
    this.#store = store;
    this.#maxAge = maxAge;
    this.#idleTimeout = idleTimeout;
  }

  async read(id: string): Promise<Snapshot | undefined> {
    let found: Snapshot;
    try {
      const stored = await this.#store.get(id);
      if (!stored) return undefined;
      const { createdAt, csrfToken, lifetime, generation, json } = decodeRecord(stored.value);
      found = { id, version: stored.version, createdAt, csrfToken, lifetime, generation, json };
    } catch (cause) {
      throw new SessionStoreError(cause);
    }
    // maxAge may have been lowered since the record was written.
    if (this.getAbsoluteExpiry(found) <= Date.now()) return undefined;
    if (!this.owners || await this.#isCurrent(found, this.owners)) return found;
    await this.#delete(id);
    return undefined;
  }

  /** Returns the time at which a session expires regardless of activity. */
  getAbsoluteExpiry({ createdAt, lifetime }: SessionRecord): number {
    return createdAt + (lifetime.maxAge ?? this.#maxAge);
  }

  /** Counts a request as activity. */
  touch(current: Snapshot): Promise<void> | undefined {
    if (this.#idleTimeout === Infinity) return undefined;
    return this.#callStore((store) => store.touch(current.id, this.#getExpiry(current)));
  }

  /** `before` is the session that the new one replaces. */
  async create(
    json: string,
    lifetime = DEFAULT_LIFETIME,
    before?: SessionRecord,
  ): Promise<Snapshot> {
    const generation = this.owners
      ? await this.#resolveGeneration(json, before, this.owners)
      : before?.generation ?? FIRST_GENERATION;
    const id = generateToken();
    const csrfToken = generateToken();
    const fresh = { id, createdAt: Date.now(), csrfToken, lifetime, generation, json };
    await this.#callStore((store) =>
      store.create(fresh.id, encodeRecord(fresh), this.#getExpiry(fresh))
    );
    return fresh;
  }

  /** Ends a session, under `id` or under the id that a concurrent request has moved it to. */
  async end(id: string): Promise<void> {
    await this.#callStore(async (store) => {
      for (let attemptCount = 0; attemptCount < MAX_ATTEMPTS; attemptCount++) {
        const stored = await store.get(id);
        if (!stored) return;
        const successorId = decodeTombstone(stored.value);
        if (successorId !== undefined) id = successorId;
        // An unconditional delete could remove a tombstone that was written after the read.
        else if (await store.swap(id, stored.version, stored.value, EXPIRED_AT)) {
          return await store.delete(id);
        }
      }
      throw createSwapError();
    });
  }

  #delete(id: string): Promise<void> {
    return this.#callStore((store) => store.delete(id));
  }

  /**
   * Data with a new owner moves to a new id, since someone else may know the old one. `beforeMove`
   * can prevent that by throwing.
   */
  change(
    known: Snapshot,
    next: (json: string) => string | Promise<string>,
    beforeMove: () => void,
  ): Promise<Snapshot> {
    return this.#writeWithRetry(known, async (current) => {
      const { id, createdAt, csrfToken, lifetime } = current;
      const json = await next(current.json);
      const owner = this.owners?.getOwner(json);
      if (owner !== undefined && owner !== this.owners!.getOwner(current.json)) {
        beforeMove();
        return await this.#move(current, json, lifetime);
      }
      const generation = this.owners
        ? await this.#resolveGeneration(json, current, this.owners)
        : current.generation;
      const changed = { id, version: undefined, createdAt, csrfToken, lifetime, generation, json };
      return await this.#swap(current, changed, this.#getExpiry(current)) ? changed : undefined;
    });
  }

  /** Moves a session to a new id, with `json` or else its latest data. */
  replace(known: Snapshot, json: string | undefined, lifetime: Lifetime): Promise<Snapshot> {
    return this.#writeWithRetry(
      known,
      (current) => this.#move(current, json ?? current.json, lifetime),
    );
  }

  /** Returns `undefined` after a version conflict. */
  async #move(current: Snapshot, json: string, lifetime: Lifetime): Promise<Snapshot | undefined> {
    // The new record is created first, so that a failure leaves the old one intact. The swap
    // succeeds only if no other request has changed or ended the old one.
    const fresh = await this.create(json, lifetime, current);
    const isMoved = await this.#callStore((store) =>
      store.swap(
        current.id,
        current.version!,
        encodeTombstone(fresh.id),
        Date.now() + TOMBSTONE_TTL_MS,
      )
    );
    if (isMoved) return fresh;
    await this.#delete(fresh.id);
    return undefined;
  }

  /** Returns true if the record's `generation` equals its owner's current generation. */
  async #isCurrent(
    { json, generation }: SessionRecord,
    owners: OwnerGenerations,
  ): Promise<boolean> {
    const owner = owners.getOwner(json);
    return owner === undefined || generation === await owners.getGeneration(owner);
  }

  /** While its owner stays, a session keeps its generation, so that no write escapes `endAll`. */
  async #resolveGeneration(
    json: string,
    before: SessionRecord | undefined,
    owners: OwnerGenerations,
  ): Promise<string> {
    const owner = owners.getOwner(json);
    if (before && !await this.#isCurrent(before, owners)) throw new SessionEndedError();
    const isSameOwner = before && owner !== undefined && owner === owners.getOwner(before.json);
    return isSameOwner ? before.generation : await owners.getGeneration(owner);
  }

  async #writeWithRetry(known: Snapshot, attempt: Attempt): Promise<Snapshot> {
    const { id } = known;
    // What the request has loaded is usually current, which saves a read.
    const isOptimistic = known.version !== undefined && known.json !== "" &&
      !this.#writeQueues.has(id);
    const firstResult = isOptimistic && await attempt(known);
    if (firstResult) return firstResult;
    const retry = (): Promise<Snapshot> => this.#retry(id, attempt);
    const queued = this.#writeQueues.get(id)?.then(retry, retry) ?? retry();
    this.#writeQueues.set(id, queued);
    try {
      return await queued;
    } finally {
      if (this.#writeQueues.get(id) === queued) this.#writeQueues.delete(id);
    }
  }

  async #retry(id: string, attempt: Attempt): Promise<Snapshot> {
    for (let failures = 0; failures < MAX_ATTEMPTS; failures++) {
      const current = await this.read(id);
      if (!current) throw new SessionEndedError();
      const written = await attempt(current);
      if (written) return written;
      if (failures > 2) await sleep(Math.random() * Math.min(failures, MAX_BACKOFF_MS));
    }
    throw new SessionStoreError(createSwapError());
  }

  #swap({ id, version }: Snapshot, record: SessionRecord, expiresAt: number): Promise<boolean> {
    return this.#callStore((store) => store.swap(id, version!, encodeRecord(record), expiresAt));
  }

  #getExpiry(record: SessionRecord): number {
    return Math.min(this.getAbsoluteExpiry(record), Date.now() + this.#idleTimeout);
  }

  async #callStore<T>(call: (store: SessionStore) => Promise<T>): Promise<T> {
    try {
      return await call(this.#store);
    } catch (cause) {
      throw new SessionStoreError(cause);
    }
  }
}
