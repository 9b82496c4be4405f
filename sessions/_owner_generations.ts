// How all of an owner's sessions end with one write. The store keeps a record `PLO1 GENERATION` for
// each owner whose sessions were ever ended, and a session lives only while it carries that token.
// No clock is involved, and a request in flight can only write back the token that it loaded.
import { sha256 } from "@noble/hashes/sha2.js";
import { formatValue } from "../_internal/format_value.ts";
import { validateType } from "../_internal/validation.ts";
import { createFormatError, FIRST_GENERATION } from "./_record_codec.ts";
import { encodeToken, generateToken } from "./_signing.ts";
import { SessionStoreError } from "./errors.ts";
import type { SessionStore } from "./stores/store.ts";

const encoder = new TextEncoder();

/**
 * The id has the form of a session id, so any store accepts it. It does not depend on the secret.
 */
function getOwnerRecordId(owner: string): string {
  return encodeToken(sha256(encoder.encode(`plinth owner ${owner}`)));
}

export class OwnerGenerations {
  readonly #store: SessionStore;
  readonly #selectOwner: (data: never) => unknown;

  constructor(store: SessionStore, selectOwner: (data: never) => unknown) {
    validateType("configure sessions", "owner", selectOwner, "function");
    this.#store = store;
    this.#selectOwner = selectOwner;
  }

  /** Returns the owner of a session with the data `json`. */
  getOwner(json: string): string | undefined {
    if (json === "" || json === "null") return undefined;
    const owner = this.#selectOwner(JSON.parse(json) as never) ?? undefined;
    if (owner === undefined || typeof owner === "string") return owner;
    throw new TypeError(
      `Cannot get the session's owner: expected a string or undefined, received ${
        formatValue(owner)
      }`,
    );
  }

  async getGeneration(owner: string | undefined): Promise<string> {
    if (owner === undefined) return FIRST_GENERATION;
    try {
      const stored = await this.#store.get(getOwnerRecordId(owner));
      if (!stored) return FIRST_GENERATION;
      const [, version, generation] = /^PLO(\d+) (.*)/.exec(stored.value) ?? [];
      if (version === "1") return generation!;
      throw createFormatError(version, 1);
    } catch (cause) {
      throw new SessionStoreError(cause);
    }
  }

  /** A concurrent write ends the same sessions, so a lost race needs no retry. */
  async endSessions(owner: string): Promise<void> {
    const store = this.#store;
    const id = getOwnerRecordId(owner);
    const value = `PLO1 ${generateToken()}`;
    try {
      const before = await store.get(id);
      try {
        // It never expires, since a session may not.
        if (!before) await store.create(id, value, Infinity);
        else if (!await store.swap(id, before.version, value, Infinity)) {
          throw new Error("a swap failed without cause; test it with checkStore");
        }
      } catch (error) {
        if ((await store.get(id))?.value === before?.value) throw error;
      }
    } catch (cause) {
      throw new SessionStoreError(cause);
    }
  }
}
