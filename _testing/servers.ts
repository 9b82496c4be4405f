import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory } from "./files.ts";
import { getDenoArguments, runForOutput } from "./process.ts";
import { type MissingRequirement, requireSystemFile } from "./requirements.ts";

/** A loopback port that was free a moment ago. */
export function findFreePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** The result of `attempt`, once it is truthy and does not throw. */
export async function waitUntil<T>(attempt: () => T | Promise<T>): Promise<T> {
  for (const deadline = Date.now() + 60_000;; await new Promise((r) => setTimeout(r, 20))) {
    try {
      const result = await attempt();
      assert.ok(result, `${attempt} stayed false`);
      return result;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** A process that is stopped when it is disposed. */
export function startDaemon(
  program: string,
  options: Deno.CommandOptions,
  signal: Deno.Signal = "SIGTERM",
) {
  const child = new Deno.Command(program, { stdin: "null", stdout: "null", ...options }).spawn();
  let ended = false;
  const status = child.status.finally(() => ended = true);
  async function stop(how = signal) {
    if (!ended) child.kill(how);
    return await status;
  }
  return { child, stop, [Symbol.asyncDispose]: async () => void await stop() };
}

const POSTGRES = "/usr/lib/postgresql";
const version = existsSync(POSTGRES)
  ? [...Deno.readDirSync(POSTGRES)].findLast(({ name }) =>
    existsSync(join(POSTGRES, name, "bin/initdb"))
  )?.name
  : undefined;

/** What `startPostgres` needs. */
export const postgres: MissingRequirement = version
  ? undefined
  : "PostgreSQL (Debian package postgresql)";

/** PostgreSQL and PgBouncer refuse to run as root. Another user then gets their folder. */
async function getServerUser(dir): Promise<number | undefined> {
  const uid = Deno.uid() === 0 ? Number(await runForOutput("id", ["-u", "postgres"])) : undefined;
  if (uid) Deno.chownSync(dir.path, uid, null);
  return uid;
}

function waitForPort(port: number) {
  return waitUntil(async () =>
    (await Deno.connect({ hostname: "127.0.0.1", port })).close() ?? true
  );
}

/** A PostgreSQL server of its own, on loopback, in a temporary folder. */
export async function startPostgres() {
  const dir = createTempDirectory();
  const bin = (name: string) => join(POSTGRES, version!, "bin", name);
  const uid = await getServerUser(dir);
  const data = ["-D", dir.join("data")];
  const args = [
    ...data,
    "-U",
    "plinth",
    "-A",
    "trust",
    "-E",
    "UTF8",
    "--locale=C.UTF-8",
    "--no-sync",
  ];
  const created = await new Deno.Command(bin("initdb"), { args, uid, cwd: dir.path }).output();
  assert.ok(created.success, new TextDecoder().decode(created.stderr));
  const port = String(findFreePort());
  const settings = ["-h", "127.0.0.1", "-p", port, "-k", "", "-F", "-c", "timezone=Asia/Kathmandu"];
  const client = ["-h", "127.0.0.1", "-p", port, "-U", "plinth"];
  let server;
  async function start() {
    const options = { args: [...data, ...settings], uid, cwd: dir.path, stderr: "null" };
    server = startDaemon(bin("postgres"), options, "SIGINT");
    await waitUntil(() => runForOutput(bin("pg_isready"), client));
  }
  await start();
  let databases = 0;
  return {
    start,
    stop: () => server.stop(),
    /** The URL of a new, empty database. */
    async create() {
      const name = `test${++databases}`;
      await runForOutput(bin("createdb"), [...client, name]);
      return `postgres://plinth@127.0.0.1:${port}/${name}`;
    },
    async [Symbol.asyncDispose]() {
      await server.stop();
      dir[Symbol.dispose]();
    },
  };
}

const PGBOUNCER = "/usr/sbin/pgbouncer";

/** What `startPgBouncer` needs. */
export const pgbouncer: MissingRequirement = requireSystemFile(PGBOUNCER, "pgbouncer");

/** PgBouncer in transaction mode on loopback, before the database at `target`. */
export async function startPgBouncer(target: string, settings = "") {
  const url = new URL(target);
  const port = findFreePort();
  const dir = createTempDirectory({
    "users.txt": `"${url.username}" ""\n`,
    "pgbouncer.ini": `[databases]\n* = host=127.0.0.1 port=${url.port}\n[pgbouncer]\n` +
      `listen_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\nauth_type = trust\n` +
      `auth_file = users.txt\npool_mode = transaction\ndefault_pool_size = 4\n${settings}\n`,
  });
  const uid = await getServerUser(dir);
  const server = startDaemon(PGBOUNCER, {
    args: ["pgbouncer.ini"],
    uid,
    cwd: dir.path,
    stderr: "null",
  });
  await waitForPort(port);
  url.port = String(port);
  return {
    url: url.href,
    async [Symbol.asyncDispose]() {
      await server.stop("SIGKILL");
      dir[Symbol.dispose]();
    },
  };
}

/** What `startPostgres` gives, for SQLite files. */
export function createSqliteDirectory() {
  const dir = createTempDirectory();
  let databases = 0;
  return {
    create: () => Promise.resolve(dir.join(`test${++databases}.db`)),
    [Symbol.asyncDispose]: () => Promise.resolve(dir[Symbol.dispose]()),
  };
}

/** A Deno program that serves HTTP on the loopback address and `PORT` that it is given. */
export async function startService(file: string, env: Record<string, string> = {}, cwd?: string) {
  const port = findFreePort();
  const service = startDaemon(Deno.execPath(), {
    args: getDenoArguments(file, ["-A"]),
    env: { HOST: "127.0.0.1", PORT: String(port), ...env },
    cwd,
    stderr: "null",
  });
  await waitForPort(port);
  return { ...service, url: `http://127.0.0.1:${port}` };
}
