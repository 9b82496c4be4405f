/**
 * Signed cookie sessions in memory, SQL or Redis. Parallel requests lose no update, and a slow one
 * cannot undo a logout.
 *
 * ```ts
 * import { MemoryStore, Sessions } from "@plinth/std/sessions";
 * import assert from "node:assert/strict";
 *
 * const secrets = [crypto.getRandomValues(new Uint8Array(32))];
 * const sessions = new Sessions<{ visits: number }>({ store: new MemoryStore(), secrets });
 * const handler = sessions.wrap(async (_request, session) => {
 *   await session.save({ visits: 1 });
 *   return new Response("Welcome");
 * });
 * const response = await handler(new Request("https://example.com/"));
 * assert.match(response.headers.get("set-cookie")!, /^sid=.*HttpOnly; Secure; SameSite=Lax$/);
 * ```
 *
 * @module
 */
export type { Origins } from "../_internal/origins.ts";
export type { Address, NetAddress, ServeInfo } from "../_internal/runtime/http.ts";
export { SessionEndedError, SessionStoreError } from "./errors.ts";
export { newSessionId, verifySessionId } from "./ids.ts";
export type { CookieOptions, OwnerOptions, SessionsOptions } from "./options.ts";
export type { Frozen, LifetimeOptions, Session } from "./session.ts";
export { Sessions } from "./sessions.ts";
export { checkStore } from "./stores/check.ts";
export { DatabaseStore, type DatabaseStoreOptions } from "./stores/database.ts";
export { MemoryStore } from "./stores/memory.ts";
export { type RedisClient, RedisStore, type RedisStoreOptions } from "./stores/redis.ts";
export type { SessionStore, StoredRecord } from "./stores/store.ts";
