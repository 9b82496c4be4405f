import assert from "node:assert/strict";
import { join } from "node:path";
import { createTempDirectory } from "../_testing/files.ts";
import { startRedis } from "../_testing/redis.ts";
import { isSelected, OURS } from "./_harness.ts";
import { compareRates, type Contender, startServer, wrk } from "./_http.ts";

const CONNECTIONS = 256;
using dir = createTempDirectory();
await using redis = await startRedis();

async function login({ origin }: Contender, count: number): Promise<string[]> {
  const cookies: string[] = [];
  while (cookies.length < count) {
    const response = await fetch(`${origin}/login`);
    await response.text();
    cookies.push(response.headers.getSetCookie().at(-1)!.split(";")[0]!);
  }
  return cookies;
}

async function call({ origin }: Contender, path: string, cookie: string): Promise<number> {
  return await (await fetch(origin + path, { headers: { cookie } })).json();
}

function load({ name, origin }: Contender, path: string, cookies: string[]): string[] {
  Deno.writeTextFileSync(dir.join(name), cookies.join("\n"));
  return [
    "-s",
    join(import.meta.dirname!, "sessions/cookies.lua"),
    origin + path,
    "--",
    dir.join(name),
  ];
}

for (const [store, ...url] of [["memory"], ["Redis", redis.url]]) {
  const servers = await Promise.all(
    [OURS, "hono-sessions", "express-session"].map((name) =>
      startServer("sessions/servers.ts", name, ...url)
    ),
  );
  try {
    for (const path of ["/read", "/write"].filter((path) => isSelected(`rate: ${store} ${path}`))) {
      const cookies = await Promise.all(servers.map((server) => login(server, CONNECTIONS)));
      for (const [i, server] of servers.entries()) {
        const cookie = cookies[i]![0]!;
        assert.deepEqual(
          [await call(server, "/write", cookie), await call(server, "/read", cookie)],
          [1, 1],
        );
      }
      compareRates(`rate: ${store} ${path}`, servers, (i) => load(servers[i]!, path, cookies[i]!));
    }
    if (!isSelected(`endurance: ${store}`)) continue;
    // Few sessions, so that every write is contended.
    const ours = servers[0]!;
    const cookies = await login(ours, 8);
    const { requests } = wrk([`-c${CONNECTIONS}`, "-d60s", ...load(ours, "/write", cookies)]);
    const counts = await Promise.all(cookies.map((cookie) => call(ours, "/read", cookie)));
    const stored = counts.reduce((a, b) => a + b);
    // wrk does not count the requests that were under way when it stopped.
    assert.ok(stored >= requests && stored <= requests + CONNECTIONS, `${stored} of ${requests}`);
    console.log(
      `\nendurance: ${store}\n  ${requests} writes answered, ${stored} stored, none failed`,
    );
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}
