// PostgreSQL as it is deployed: with roles, settings, a pooler and restarts.
import assert from "node:assert/strict";
import { testWith } from "../../../_testing/requirements.ts";
import { pgbouncer, postgres, startPgBouncer, startPostgres } from "../../../_testing/servers.ts";
import { sleep } from "../../../context/mod.ts";
import { column, connect, many, sql, table } from "../../mod.ts";

const Values = table("vals", {
  id: column.serial(),
  bytes: column.blob({ index: true }),
  at: column.date(),
  real: column.real(),
  parent: column.integer({ nullable: true }),
});
const ROW = {
  bytes: Uint8Array.from({ length: 256 }, (_, i) => i),
  at: new Date("2024-03-04T10:00:00.123Z"),
  real: 0.1 + 0.2,
  parent: null,
};
const MIGRATIONS = [
  { id: "1", up: (tx) => tx.createTable(Values) },
  { id: "2", transaction: false, up: (db) => db.query(sql`vacuum`) },
];
const ODD_SETTINGS = ["bytea_output = escape", "DateStyle = 'SQL, DMY'", "extra_float_digits = 0"];

async function administer(url, statements) {
  await using db = await connect(url);
  for (const text of statements) await db.query(sql.raw(text));
}

async function withOddSettings(server) {
  const url = await server.create();
  const name = new URL(url).pathname.slice(1);
  await administer(
    url,
    ODD_SETTINGS.map((setting) => `alter role plinth in database ${name} set ${setting}`),
  );
  return url;
}

async function assertExactAndTimed(url) {
  await using db = await connect(url, { statementTimeout: 1000 });
  await db.migrate(MIGRATIONS);
  const { id, ...row } = await db.repository(Values).insert(ROW);
  assert.deepEqual(row, ROW);
  assert.deepEqual(await db.transaction((tx) => tx.repository(Values).get(id)), { id, ...ROW });
  assert.deepEqual(await db.query(sql`select '04/03/2024'::date as day`), [{
    day: new Date("2024-03-04"),
  }]);
  const slow = (queries) =>
    assert.rejects(queries.query(sql`select pg_sleep(30)`), /statement timeout/);
  await Promise.all([slow(db), db.transaction(slow)]);
}

testWith([postgres, pgbouncer], "PostgreSQL in deployment", async (t) => {
  await using server = await startPostgres();

  await t.step(
    "a role's settings change no value, and statementTimeout holds, behind PgBouncer too",
    async () => {
      const [direct, ...pooled] = [
        await withOddSettings(server),
        await withOddSettings(server),
        await withOddSettings(server),
      ];
      await using strict = await startPgBouncer(pooled[0]);
      await using lenient = await startPgBouncer(
        pooled[1],
        "ignore_startup_parameters = extra_float_digits,statement_timeout",
      );
      await Promise.all([direct, strict.url, lenient.url].map(assertExactAndTimed));
    },
  );

  await t.step("24 workers share PgBouncer in transaction mode", async () => {
    await using pooler = await startPgBouncer(await server.create());
    for (const query of ["?prepare=false", ""]) {
      await using db = await connect(pooler.url + query);
      await Promise.all([db.migrate(MIGRATIONS), db.migrate(MIGRATIONS)]);
      const values = db.repository(Values);
      await Promise.all(Array.from({ length: 24 }, async () => {
        for (let i = 0; i < 5; i++) {
          const { id } = await values.insert(ROW);
          await db.transaction((tx) => tx.repository(Values).update({ id }, { parent: id }));
          assert.equal((await values.get(id)).parent, id);
          assert.equal(
            (await values.get(id, { include: { own: many(Values, "parent") } })).own[0].id,
            id,
          );
        }
      }));
      assert.equal(await values.deleteAll(), 120);
    }
  });

  await t.step("a role without CREATE uses the tables that exist", async () => {
    const url = await server.create();
    await using owner = await connect(url);
    await owner.migrate(MIGRATIONS);
    await administer(url, [
      "create role app login",
      "revoke create on schema public from public",
      "grant select, insert, update, delete on all tables in schema public to app",
    ]);
    await using db = await connect(url.replace("plinth@", "app@"));
    await db.createTable(Values);
    const seed = { id: "3", up: (tx) => tx.repository(Values).insert(ROW) };
    assert.deepEqual(await db.migrate([...MIGRATIONS, seed]), ["3"]);
    await assert.rejects(db.createTable(table("more", Values.columns)), /permission denied/);

    await administer(url, ["create schema tenant"]);
    await using tenant = await connect(`${url}?search_path=tenant,public`);
    await tenant.createTable(Values);
    assert.equal(await tenant.repository(Values).count(), 0);
  });

  await t.step("libpq's pairs connect", async () => {
    const { port, pathname } = new URL(await server.create());
    await using db = await connect(
      ` host=127.0.0.1 port = ${port} user=plinth dbname=${
        pathname.slice(1)
      } application_name='it\\'s; a=b'`,
    );
    assert.deepEqual(await db.query(sql`show application_name`), [{
      application_name: "it's; a=b",
    }]);
  });

  await t.step("readOnly rejects every write, behind PgBouncer too", async () => {
    const url = await server.create();
    await using owner = await connect(url);
    await owner.createTable(Values);
    await using pooler = await startPgBouncer(url);
    for (const target of [url, pooler.url]) {
      await using db = await connect(target, { readOnly: true });
      assert.equal(await db.repository(Values).count(), 0);
      await assert.rejects(db.repository(Values).insert(ROW), /read-only/);
      await assert.rejects(db.transaction((tx) => tx.repository(Values).insert(ROW)), /read-only/);
      await assert.rejects(db.execute(sql`drop table vals`), /read-only/);
    }
    await using writer = await connect(pooler.url);
    await writer.repository(Values).insert(ROW);
  });

  await t.step("text sorts by code point and ilike folds every script, in any locale", async () => {
    const url = await server.create();
    const Names = table("names", { name: column.text({ primaryKey: true }) });
    for (const [name, locale] of [
      ["ascii", "locale 'C'"],
      ["icu", "locale_provider icu icu_locale 'en'"],
    ]) {
      await administer(url, [`create database ${name} template template0 ${locale}`]);
    }
    for (const target of [url, new URL("/ascii", url), new URL("/icu", url)]) {
      await using db = await connect(target);
      await db.createTable(Names);
      await db.execute(sql`create table plain (name text primary key)`);
      for (const item of [Names, table("plain", Names.columns)]) {
        const names = db.repository(item);
        await names.insertMany(["b", "Émile", "a", "Z"].map((name) => ({ name })));
        assert.deepEqual((await names.find()).map(({ name }) => name), ["Z", "a", "b", "Émile"]);
        assert.equal(await names.count({ where: { name: { gt: "Z" } } }), 3);
      }
      assert.deepEqual(await db.query(sql`select name from names where name ilike 'émile'`), [{
        name: "Émile",
      }]);
      assert.equal((await db.query(sql`select 1 from names join plain using (name)`)).length, 4);
    }
  });

  await t.step(
    "however often it has failed, the pool is back as soon as the server is",
    async () => {
      await using db = await connect(await server.create());
      await server.stop();
      // After this many failures, the driver's default backoff would be seconds long.
      for (let i = 0; i < 80; i++, await sleep(50)) await assert.rejects(db.query(sql`select 1`));
      await server.start();
      await sleep(300);
      assert.deepEqual(await db.query(sql`select 1 as n`), [{ n: 1 }]);
    },
  );
});
