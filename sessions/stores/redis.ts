import { sha1 } from "@noble/hashes/legacy.js";
import { getErrorMessage } from "../../_internal/format_value.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateNumber,
  validateOptions,
} from "../../_internal/validation.ts";
import { isInternalRecord, isOwnerRecord } from "../_record_codec.ts";
import type { SessionStore, StoredRecord } from "./store.ts";

/** What {@linkcode RedisStore} needs of a node-redis client, single or cluster. */
export interface RedisClient {
  /** Runs a script. */
  eval(script: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>;
  /** Runs a script that the server knows. */
  evalSha(sha: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>;
}

/** Options of a {@linkcode RedisStore}. */
export interface RedisStoreOptions {
  /**
   * What each key starts with.
   *
   * @default {"session:"}
   */
  prefix?: string;
  /**
   * How many milliseconds to wait for a reply.
   *
   * @default {3_000}
   */
  timeout?: number;
}

const REDIS_STORE_OPTIONS: OptionNames<RedisStoreOptions> = { prefix: true, timeout: true };

interface Server {
  isReady?: boolean;
  scan(
    cursor: string,
    options: { MATCH: string; COUNT: number },
  ): Promise<{ cursor: string | number; keys: string[] }>;
}

interface Cluster {
  masters: unknown[];
  nodeClient(node: unknown): Promise<Server>;
}

// One script, on one key, so it is atomic, and valid on a cluster, where it runs on the master.
// Time to live is relative, so that the server's clock need not agree with ours.
const SCRIPT = `
local key, action, ttl = KEYS[1], ARGV[1], tonumber(ARGV[2])
if action == "get" then return redis.call("HMGET", key, "value", "version") end
if action == "name" then return key end
if action == "delete" then return redis.call("DEL", key) end
if action == "swap" and redis.call("HGET", key, "version") ~= ARGV[4] then return 0 end
if action ~= "touch" then
  redis.call("HSET", key, "value", ARGV[3])
  redis.call("HINCRBY", key, "version", 1)
end
if ttl < 0 then redis.call("PERSIST", key) else redis.call("PEXPIRE", key, ARGV[2]) end
return 1`;

function getTimeToLive(expiresAt: number): string {
  const ms = Math.max(0, Math.ceil(expiresAt - Date.now()));
  return Number.isSafeInteger(ms) ? String(ms) : "-1";
}

/** Sessions in Redis, through your own client, which stays yours to connect and close. */
export class RedisStore implements SessionStore {
  readonly #client: RedisClient;
  readonly #prefix: string;
  readonly #timeout: number;
  readonly #sha = sha1(new TextEncoder().encode(SCRIPT)).toHex();

  /** Creates a store on a node-redis client. */
  constructor(client: RedisClient, options: RedisStoreOptions = {}) {
    const action = "create a RedisStore";
    if (typeof client?.evalSha !== "function") {
      throwInvalidArgument(action, "client", "a node-redis client", client, TypeError);
    }
    validateOptions(action, options, REDIS_STORE_OPTIONS);
    const { prefix = "session:", timeout = 3000 } = options;
    if (typeof prefix !== "string" || prefix === "") {
      throwInvalidArgument(action, "prefix", "a string that is not empty", prefix, RangeError);
    }
    validateNumber(action, "timeout", timeout, 1, 2 ** 31 - 1);
    this.#client = client;
    this.#prefix = prefix;
    this.#timeout = timeout;
  }

  /** The record under an id. */
  async get(id: string): Promise<StoredRecord | undefined> {
    const [value, version] = await this.#run(id, "get") as unknown[];
    return version ? { value: String(value), version: Number(version) } : undefined;
  }

  /** Adds a record, which Redis removes when it expires. */
  async create(id: string, value: string, expiresAt: number): Promise<void> {
    await this.#run(id, "create", getTimeToLive(expiresAt), value);
  }

  /** Replaces a record that still has `version`. */
  async swap(id: string, version: number, value: string, expiresAt: number): Promise<boolean> {
    return Number(await this.#run(id, "swap", getTimeToLive(expiresAt), value, String(version))) ===
      1;
  }

  /** Moves a record's expiry. */
  async touch(id: string, expiresAt: number): Promise<void> {
    await this.#run(id, "touch", getTimeToLive(expiresAt));
  }

  /** Removes a record. */
  async delete(id: string): Promise<void> {
    await this.#run(id, "delete");
  }

  /** Every session's record under the prefix, on every master. */
  async *all(): AsyncIterable<{ id: string; value: string }> {
    for await (const id of this.#scanIds()) {
      const record = await this.get(id);
      if (record && !isInternalRecord(record.value)) yield { id, value: record.value };
    }
  }

  /** Removes every key under the prefix. */
  async clear(): Promise<void> {
    // Without its owner's record, a session that `endAll` has ended would live again.
    const owners: string[] = [];
    for await (const id of this.#scanIds()) {
      // A key that is no hash cannot be read, and goes all the same.
      const record = await this.get(id).catch(() => undefined);
      if (record && isOwnerRecord(record.value)) owners.push(id);
      else await this.delete(id);
    }
    for (const id of owners) await this.delete(id);
  }

  async *#scanIds(): AsyncIterable<string> {
    const client = this.#client as unknown as Server | Cluster;
    const servers = "masters" in client
      ? await Promise.all(client.masters.map((node) => client.nodeClient(node)))
      : [client];
    // A client puts its own `keyPrefix` before a script's key, but not before a scan's pattern.
    const prefix = String(await this.#run("", "name"));
    const MATCH = `${prefix.replace(/[\\*?[\]]/g, "\\$&")}*`;
    // A scan may give a key twice.
    const seen = new Set<string>();
    for (const server of servers) {
      let cursor = "0";
      do {
        const page = await server.scan(cursor, { MATCH, COUNT: 500 });
        cursor = String(page.cursor);
        for (const key of page.keys.map(String)) {
          if (!seen.has(key)) yield key.slice(prefix.length);
          seen.add(key);
        }
      } while (cursor !== "0");
    }
  }

  /** While Redis is down, node-redis queues commands, and a request would wait without end. */
  #run(id: string, ...words: string[]): Promise<unknown> {
    const client = this.#client;
    const options = { keys: [this.#prefix + id], arguments: words };
    return new Promise((resolve, reject) => {
      if ((client as Partial<Server>).isReady === false) throw new Error("Redis is not connected");
      const result = client.evalSha(this.#sha, options).catch((error) =>
        getErrorMessage(error).startsWith("NOSCRIPT")
          ? client.eval(SCRIPT, options)
          : Promise.reject(error)
      );
      const timer = setTimeout(
        () => reject(new Error(`Redis timed out after ${this.#timeout} ms`)),
        this.#timeout,
      );
      result.then(resolve, reject).then(() => clearTimeout(timer));
    });
  }
}
