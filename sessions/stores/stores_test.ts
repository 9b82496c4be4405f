import assert from "node:assert/strict";
import { createClient, createCluster } from "@redis/client";
import { testOnBothEngines } from "../../_testing/databases.ts";
import { captureConsole } from "../../_testing/http.ts";
import { assertTypeChecks } from "../../_testing/process.ts";
import { redis, startRedis, startRedisCluster } from "../../_testing/redis.ts";
import { testWith } from "../../_testing/requirements.ts";
import { postgres, startPostgres, startService, waitUntil } from "../../_testing/servers.ts";
import { connect, sql } from "../../db/mod.ts";
import {
  checkStore,
  DatabaseStore,
  MemoryStore,
  RedisStore,
  SessionEndedError,
  Sessions,
} from "../mod.ts";

const serve = (url) => startService(`${import.meta.dirname}/../testdata/server.ts`, { STORE: url });

async function call(server, path, cookie = "") {
  const response = await fetch(server.url + path, { headers: { cookie } });
  return {
    status: response.status,
    data: await response.json(),
    cookie: response.headers.get("set-cookie")?.split(";")[0],
  };
}

async function assertSharedByProcesses(url) {
  await using first = await serve(url);
  await using second = await serve(url);
  const { cookie } = await call(first, "/login");
  const visits = await Promise.all(
    Array.from({ length: 60 }, (_, i) => call(i % 2 ? first : second, "/visit", cookie)),
  );
  assert.equal(new Set(visits.map(({ data }) => data.visits)).size, 60);
  await first.stop("SIGKILL");
  await using restarted = await serve(url);
  assert.deepEqual((await call(restarted, "/", cookie)).data, { visits: 60 });
  await call(second, "/logout", cookie);
  assert.equal((await call(restarted, "/", cookie)).data, null);
}

const fixture = (name) =>
  Deno.readTextFileSync(`${import.meta.dirname}/../testdata/${name}`).trim();

async function assertFixtureOpens(store) {
  const { id, record } = JSON.parse(fixture("session_v1.json"));
  assert.deepEqual(await store.get(id), { value: record, version: 4 });
}

async function assertListsAll(store) {
  for (let i = 0; i < 1100; i++) await store.create(`id${i}`, "value", Infinity);
  assert.equal((await Array.fromAsync(store.all())).length, 1100);
  await store.clear();
  assert.deepEqual(await Array.fromAsync(store.all()), []);
}

const SECRETS = ["1".repeat(32)];

/** Two `Sessions` stand for two processes. */
async function assertEndAll(store) {
  const [here, there] = [0, 1].map(() =>
    new Sessions({ store, secrets: SECRETS, owner: (data) => data.user })
  );
  const others = [await here.create({ user: "8" }), await here.create({})];
  const writes = [
    (session) => session.save({ user: "7", n: 1 }),
    (session) => session.update((data) => data),
    (session) => session.regenerate(),
    (session) => session.regenerate({ user: "7" }, { maxAge: 0 }),
  ];
  for (const write of writes) {
    const ids = await Promise.all([0, 1, 2].map(() => here.create({ user: "7" })));
    const [late, racing] = await Promise.all(ids.map((id) => here.load(id)));
    await Promise.all([
      write(racing).catch((error) => assert.ok(error instanceof SessionEndedError, error)),
      ...[here, there, there].map((sessions) => sessions.endAll("7")),
    ]);
    await assert.rejects(write(late), SessionEndedError);
    for (const id of [...ids, racing.signedId]) assert.equal(await here.load(id), undefined);
  }
  others.push(await here.create({ user: "7" }));
  const ids = await Promise.all(others.map(async (signed) => (await there.load(signed)).id));
  if (!store.all) return;
  assert.deepEqual((await Array.fromAsync(store.all(), ({ id }) => id)).sort(), ids.sort());
  await store.clear();
  for (const id of others) assert.equal(await here.load(id), undefined);
}

Deno.test("endAll works in memory, and on a strict store with only the required methods", async () => {
  await assertEndAll(new MemoryStore());
  const inner = new MemoryStore();
  const used = new Set();
  const own = Object.fromEntries(
    ["get", "swap", "touch", "delete"].map((name) => [name, inner[name].bind(inner)]),
  );
  own.create = async (id, ...rest) => {
    assert.ok(/^[\w-]{43}$/.test(id) && !used.has(id));
    used.add(id);
    await inner.create(id, ...rest);
  };
  await assertEndAll(own);
});

Deno.test("MemoryStore passes checkStore, and sweeps", async () => {
  await checkStore(() => new MemoryStore());
  const store = new MemoryStore();
  for (let i = 0; i < 10_000; i++) await store.create(`${i}`, "", i < 100 ? Infinity : 1);
  assert.ok(store.size >= 100 && store.size < 200, `${store.size}`);
});

Deno.test("checkStore detects each kind of defect", async () => {
  const real = MemoryStore.prototype;
  const defects = [
    [{
      async swap(id, _version, ...rest) {
        return real.swap.call(this, id, (await this.get(id))?.version ?? 0, ...rest);
      },
    }, /needs the current version/],
    [{
      async swap(id, version, value, at) {
        if ((await this.get(id))?.version !== version) return false;
        while (!await real.swap.call(this, id, (await this.get(id)).version, value, at));
        return true;
      },
    }, /simultaneous swaps/],
    [{
      async touch(id, at) {
        await this.create(id, (await this.get(id))?.value ?? "", at);
      },
    }, /stays absent/],
    [{ async touch() {} }, /records expire/],
    [{
      create(id, value, at) {
        return real.create.call(this, id, value.slice(0, 65_535), at);
      },
    }, /comes back as it was/],
    [{ async clear() {} }, /clear removes/],
  ];
  await Promise.all(
    defects.map(([defect, rule]) =>
      assert.rejects(checkStore(() => Object.assign(new MemoryStore(), defect)), rule)
    ),
  );
});

testOnBothEngines("DatabaseStore", {
  async "passes checkStore, and sweeps"(db) {
    await checkStore(() => DatabaseStore.open(db));
    const store = await DatabaseStore.open(db, { table: "other" });
    await assertListsAll(store);
    for (let i = 0; i < 300; i++) await store.create(`${i}`, "", 1);
    assert.ok((await db.query(sql`select count(*) as n from other`))[0].n <= 100);
  },
  async "a table of format 1 opens"(db) {
    for (const line of fixture(`store_v1.${db.engine}.sql`).split("\n")) {
      await db.query(sql.raw(line));
    }
    await assertFixtureOpens(await DatabaseStore.open(db));
  },
  "ends all of an owner's sessions": async (db) => assertEndAll(await DatabaseStore.open(db)),
  async "a write inside a transaction of its database names that as the cause"(db) {
    using log = captureConsole("error");
    const sessions = new Sessions({ store: await DatabaseStore.open(db), secrets: SECRETS });
    const response = await sessions.wrap((_request, session) =>
      db.transaction(() => session.regenerate({}))
    )(new Request("http://localhost/"));
    assert.deepEqual([response.status, log.calls.length], [500, 1]);
    assert.match((await response.json()).message, /inside a transaction of the store's own/);
  },
  "two processes lose no update, and a restart no session": (_db, url) =>
    assertSharedByProcesses(url),
});

testWith([postgres], "DatabaseStore opens for a role without CREATE", async () => {
  await using server = await startPostgres();
  const url = await server.create();
  await using db = await connect(url);
  await DatabaseStore.open(db);
  await db.execute(sql`create role app login`);
  await db.execute(sql`revoke create on schema public from public`);
  await db.execute(sql`grant select, insert, update, delete on plinth_sessions to app`);
  await using limited = await connect(url.replace("plinth@", "app@"));
  await assertEndAll(await DatabaseStore.open(limited));
});

testWith([redis], "RedisStore passes checkStore, and leaves other keys alone", async () => {
  await using server = await startRedis();
  for (const RESP of [2, 3]) {
    const client = await createClient({ url: server.url, RESP }).connect();
    await client.set("app1:mine", "kept");
    await checkStore(() => new RedisStore(client, { prefix: "app?:" }));
    assert.deepEqual(await client.keys("*"), ["app1:mine"]);
    assert.throws(() => new RedisStore(client, { prefix: "" }), RangeError);
    await client.sendCommand(fixture("store_v1.redis.txt").split("\n"));
    await assertFixtureOpens(new RedisStore(client));
    await client.flushDb();
    await client.close();
  }
  assert.throws(() => new RedisStore(server.url), /must be a node-redis client/);
  await assertSharedByProcesses(server.url);
});

testWith([redis], "RedisStore lists and ends sessions under a client's keyPrefix", async () => {
  await using server = await startRedis();
  await server.cli("set", "session:other", "kept");
  await server.cli("set", "a[1]:session:text", "no hash");
  const client = await createClient({ url: server.url, keyPrefix: "a[1]:" }).connect();
  try {
    await new RedisStore(client).clear();
    await assertEndAll(new RedisStore(client));
    assert.equal(await server.cli("keys", "*"), "session:other\n");
  } finally {
    await client.close();
  }
});

testWith([redis], "RedisStore passes checkStore on a cluster of three", async () => {
  await using cluster = await startRedisCluster();
  const client = await createCluster({
    rootNodes: cluster.nodes.map(({ url }) => ({ url })),
    keyPrefix: "a:",
  })
    .connect();
  try {
    await checkStore(() => new RedisStore(client));
    await assertListsAll(new RedisStore(client));
    await assertEndAll(new RedisStore(client));
  } finally {
    await client.close();
  }
});

testWith(
  [redis],
  "while Redis is down or frozen requests fail, and then the session is back",
  async () => {
    await using store = await startRedis();
    await using server = await serve(store.url);
    const { cookie } = await call(server, "/login");
    for (
      const [halt, resume] of [
        [store.stop, store.start],
        [() => store.signal("SIGSTOP"), () => store.signal("SIGCONT")],
      ]
    ) {
      await halt();
      for (
        const failed of await Promise.all([
          call(server, "/", cookie),
          call(server, "/logout", cookie),
        ])
      ) {
        assert.deepEqual([failed.status, failed.cookie], [503, undefined]);
      }
      await resume();
      await waitUntil(async () => (await call(server, "/", cookie)).data?.visits === 0);
    }
  },
);

Deno.test("node-redis clients and fetch handlers fit the types", () =>
  assertTypeChecks(`
    import { MemoryStore, RedisStore, Sessions, type SessionsOptions } from "@plinth/std/sessions";
    import { createClient, createCluster } from "@redis/client";
    import { Hono } from "hono";
    interface User { name: string }
    new RedisStore(createCluster({ rootNodes: [] }));
    const sessions = new Sessions<User>({ store: new RedisStore(createClient()), secrets: [] });
    Deno.serve(sessions.wrap((_request, session, info) => {
      same<typeof session.data, Readonly<User> | undefined>(true);
      return Response.json(info.remoteAddr);
    }));
    const options: SessionsOptions = { store: new MemoryStore(), secrets: [] };
    const plain = new Sessions(options);
    same<typeof plain, Sessions<Record<string, unknown>>>(true);
    new Sessions<User>(options);
    new Sessions<User>({ ...options, owner: (user) => user.name });
    new Sessions({ ...options, owner: (data) => data.userId });
    const inferred = new Sessions({ ...options, owner: (user: User) => user.name });
    same<typeof inferred, Sessions<User>>(true);
    // @ts-expect-error: no string
    new Sessions<User>({ ...options, owner: (user) => user.name.length });
    Deno.serve(sessions.wrap((request) => new Hono().fetch(request)));
  `));
