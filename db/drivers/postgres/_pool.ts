// Opens the driver's pool so that values arrive exact, whatever the role's settings or the pooler.
import postgres from "postgres";
import { narrowBigInt } from "../../codecs/_value_codecs.ts";
import { parseTimestamp } from "../../codecs/_iso_date.ts";

// Type OIDs.
const BYTEA = 17;
const INT8 = 20;
const JSON_TYPE = 114;
const JSONB = 3802;
const TIMESTAMP = 1114;
const TIMESTAMPTZ = 1184;
const PROTOCOL_VIOLATION = "08P01";
/**
 * The driver's default backoff grows to 20 s, during which statements fail although the server is
 * up.
 */
const MAX_BACKOFF_SECONDS = 0.25;

const identity = <T>(value: T): T => value;

/** In hex, or with octal escapes under `bytea_output = escape`. */
function parseBytes(text: string): Uint8Array {
  if (text.startsWith("\\x")) return Uint8Array.fromHex(text.slice(2));
  const bytes = new Uint8Array(text.length);
  let size = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] !== "\\" || text[++i] === "\\") bytes[size++] = text.charCodeAt(i);
    else {
      bytes[size++] = parseInt(text.slice(i, i + 3), 8);
      i += 2;
    }
  }
  return bytes.slice(0, size);
}

/** Makes integers, bytes and JSON have the same JavaScript types as on SQLite. */
const types = {
  int8: {
    to: INT8,
    from: [INT8],
    serialize: String,
    parse: (text: string) => narrowBigInt(BigInt(text)),
  },
  bytea: {
    to: BYTEA,
    from: [BYTEA],
    serialize: (bytes: Uint8Array) => `\\x${bytes.toHex()}`,
    parse: parseBytes,
  },
  json: { to: JSON_TYPE, from: [JSON_TYPE], serialize: identity, parse: identity },
  jsonb: { to: JSONB, from: [JSONB], serialize: identity, parse: identity },
  timestamp: { to: TIMESTAMPTZ, from: [TIMESTAMP, TIMESTAMPTZ], parse: parseTimestamp },
};

type Settings = Record<string, string>;

export interface PoolOptions {
  poolSize: number;
  /** Whole milliseconds, 0 for none, or `undefined` for the server's setting. */
  statementTimeout: number | undefined;
  readOnly: boolean;
}

export interface Pool {
  sql: postgres.Sql;
  /** The server's default isolation level. */
  defaultIsolation: string;
  /** Settings that a connection cannot keep, as `set local` statements for each transaction. */
  localSettings: string;
  /** Creates a pool of one connection with the same options. */
  createSinglePool(): postgres.Sql;
}

/** Idle sockets keep no process alive, so Node would exit while it waits for them to close. */
export async function endPool(sql: postgres.Sql, options?: { timeout: number }): Promise<void> {
  const keepAliveTimer = setInterval(() => {}, 60_000);
  await sql.end(options).finally(() => clearInterval(keepAliveTimer));
}

/** Detects a pooler, and the settings that must be overridden. */
async function inspectServer(
  sql: postgres.Sql,
  { statementTimeout, readOnly }: PoolOptions,
): Promise<{ isPooled: boolean; defaultIsolation: string; requiredSettings: Settings }> {
  const result = await sql.unsafe(
    "select pg_backend_pid() as pid, current_setting('DateStyle') as style, " +
      "current_setting('extra_float_digits') as digits, " +
      "current_setting('default_transaction_isolation') as isolation, " +
      "current_setting('transaction_read_only') as read_only",
  );
  const { pid, style, digits, isolation } = result[0]!;
  const requiredSettings: Settings = {};
  // The order of day and month stays, since it decides what a date in a statement means.
  if (!style.startsWith("ISO")) requiredSettings.DateStyle = style.replace(/^\w+/, "ISO");
  if (Number(digits) < 1) requiredSettings.extra_float_digits = "3";
  if (readOnly && result[0]!.read_only !== "on") {
    requiredSettings.default_transaction_read_only = "on";
  }
  if (statementTimeout !== undefined) {
    const [timeout] = await sql.unsafe(
      "select setting from pg_settings where name = 'statement_timeout'",
    );
    if (Number(timeout!.setting) !== statementTimeout) {
      requiredSettings.statement_timeout = String(statementTimeout);
    }
  }
  // A pooler reports a synthetic process id to its clients.
  return { isPooled: pid !== result.state.pid, defaultIsolation: isolation, requiredSettings };
}

export async function openPool(
  url: string,
  poolOptions: PoolOptions,
): Promise<Pool> {
  const query = new URLSearchParams(/\?(.*)/s.exec(url)?.[1]);
  const base: Record<string, unknown> = {
    max: poolOptions.poolSize,
    types,
    onnotice() {},
    unref_sockets: true,
  };
  if (!query.has("backoff")) {
    base.backoff = (retries: number) => Math.min(3 ** retries / 100, MAX_BACKOFF_SECONDS);
  }

  async function tryConnect(
    options: object,
  ): Promise<Pool & Awaited<ReturnType<typeof inspectServer>>> {
    const sql = postgres(url, { ...base, ...options });
    try {
      const found = await inspectServer(sql, poolOptions);
      const localSettings = Object.entries(found.requiredSettings)
        .map(([name, value]) => `; set local ${name.replace("default_", "")} = '${value}'`).join(
          "",
        );
      const singlePool = () => postgres(url, { ...base, ...options, max: 1 });
      return { ...found, sql, localSettings, createSinglePool: singlePool };
    } catch (error) {
      await endPool(sql, { timeout: 0 });
      throw error;
    }
  }

  const first = await tryConnect({});
  if (!first.isPooled && first.localSettings === "") return first;
  await endPool(first.sql);
  if (first.isPooled) {
    // A pooler may use another server connection for each statement, and loses pipelined responses.
    if (!query.has("prepare")) base.prepare = false;
    if (!query.has("max_pipeline")) base.max_pipeline = 1;
  }
  // A pooler could pass a read-only connection on to another client.
  if (first.isPooled && poolOptions.readOnly) return await tryConnect({});
  try {
    return await tryConnect({ connection: first.requiredSettings });
  } catch (error) {
    // A pooler rejects most startup parameters.
    if ((error as { code?: string }).code !== PROTOCOL_VIOLATION) throw error;
    return await tryConnect({});
  }
}
