import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { testOnBothEngines } from "../_testing/databases.ts";
import { createTempDirectory } from "../_testing/files.ts";
import { getDenoArguments, runForOutput, runScript } from "../_testing/process.ts";
import { findFreePort, startDaemon } from "../_testing/servers.ts";
import { sleep } from "../context/mod.ts";
import {
  column,
  connect,
  DatabaseError,
  SerializationError,
  sql,
  table,
  UniqueViolationError,
} from "./mod.ts";

const Log = table("log", { id: column.serial(), text: column.text() });
const addEntry = (queries, text) => queries.repository(Log).insert({ text });
const listTexts = async (queries) => (await queries.repository(Log).find()).map(({ text }) => text);
const getProcessArguments = (
  ...args
) => [...getDenoArguments(`${import.meta.dirname}/testdata/process.ts`, ["-A"]), ...args];

async function assertIsolated(db, whileOpen) {
  await db.createTable(Log);
  const opened = Promise.withResolvers();
  const resume = Promise.withResolvers();
  const failing = db.transaction(async (tx) => {
    opened.resolve(await addEntry(tx, "undone"));
    await resume.promise;
    throw new Error("changed my mind");
  });
  await opened.promise;
  const read = listTexts(db);
  const written = addEntry(db, "kept");
  await whileOpen(read);
  resume.resolve();
  await assert.rejects(failing, /changed my mind/);
  await written;
  assert.ok(!(await read).includes("undone"));
  assert.deepEqual(await listTexts(db), ["kept"]);
}

testOnBothEngines("transactions and migrations", {
  "another request neither joins a transaction nor waits to read": (db) =>
    assertIsolated(db, (read) => read),

  async "savepoints nest, also side by side, and a caught error aborts nothing"(db) {
    await db.createTable(Log);
    const result = await db.transaction(async (tx) => {
      const { id } = await addEntry(tx, "a");
      await assert.rejects(tx.repository(Log).insert({ id, text: "twice" }), UniqueViolationError);
      await Promise.allSettled([
        tx.transaction(async (inner) => {
          await inner.transaction((deepest) => addEntry(deepest, "undone"));
          await setImmediate();
          throw new Error("undo");
        }),
        addEntry(tx, "b"),
        tx.transaction((inner) => addEntry(inner, "c")),
      ]);
      addEntry(tx, "not awaited");
      return 7;
    });
    assert.deepEqual([result, await listTexts(db)], [7, ["a", "b", "c", "not awaited"]]);
  },

  async "the outer handle throws instead of deadlocking"(db) {
    await db.createTable(Log);
    let kept;
    let later;
    await db.transaction(async (tx) => {
      kept = tx;
      await setImmediate();
      for (
        const misuse of [() => listTexts(db), () => db.transaction(() => {}), () => db.close()]
      ) {
        await assert.rejects(misuse, /Cannot use db inside its own transaction: use the tx/);
      }
      await tx.transaction(() => assert.rejects(listTexts(tx), /the outer tx/));
      later = Promise.withResolvers();
      later.done = later.promise.then(() => addEntry(db, "afterwards"));
    });
    later.resolve();
    await later.done;
    await assert.rejects(addEntry(kept, "late"), /its transaction has ended/);
  },

  async "a read and a write lose no update by default"(db) {
    await db.createTable(Log);
    await addEntry(db, "");
    const append = (options) =>
      db.transaction(async (tx) => {
        const [text] = await listTexts(tx);
        await tx.repository(Log).update({ id: 1 }, { text: `${text}x` });
      }, options);
    const results = await Promise.allSettled(Array.from({ length: 12 }, () => append()));
    const errors = results.flatMap(({ reason }) => reason ?? []);
    assert.ok(errors.length < 12 && errors.every((error) => error instanceof SerializationError));
    assert.deepEqual(await listTexts(db), ["x".repeat(12 - errors.length)]);
    await Promise.all(Array.from({ length: 12 }, () => append({ readCommitted: true })));
    await assert.rejects(append({ readCommitted: true, serializable: true }), {
      option: "readCommitted",
    });
  },

  async "a conflict in the first statement restarts the transaction, but not its callback"(db) {
    await db.createTable(Log);
    await addEntry(db, "");
    let callCount = 0;
    await Promise.all(Array.from({ length: 12 }, () =>
      db.transaction(async (tx) => {
        callCount++;
        await tx.repository(Log).update({ id: 1 }, { text: sql`text || 'x'` });
        await addEntry(tx, "entry");
      })));
    assert.equal(callCount, 12);
    assert.deepEqual(await listTexts(db), ["x".repeat(12), ...Array(12).fill("entry")]);
  },

  async "serializable transactions lose no update"(db) {
    await db.createTable(Log);
    await addEntry(db, "");
    const outcomes = await Promise.allSettled(
      Array.from({ length: 25 }, () =>
        db.transaction(async (tx) => {
          const [text] = await listTexts(tx);
          await tx.repository(Log).update({ id: 1 }, { text: `${text}x` });
        }, { serializable: true })),
    );
    const committed = outcomes.filter(({ status }) => status === "fulfilled").length;
    assert.ok(committed >= (db.engine === "sqlite" ? 25 : 1));
    assert.deepEqual(await listTexts(db), ["x".repeat(committed)]);
  },

  async "with retries, every serializable transaction commits"(db) {
    await db.createTable(Log);
    await addEntry(db, "");
    const append = (retries) =>
      db.transaction(async (tx) => {
        const [text] = await listTexts(tx);
        await tx.repository(Log).update({ id: 1 }, { text: `${text}x` });
      }, { serializable: true, retries });
    await Promise.all(Array.from({ length: 12 }, () => append(50)));
    assert.deepEqual(await listTexts(db), ["x".repeat(12)]);
    const failures = (await Promise.allSettled(Array.from({ length: 12 }, () => append())))
      .flatMap(({ reason }) => reason ?? []);
    assert.equal(failures.length > 0, db.engine === "postgres");
    assert.ok(failures.every((e) => e instanceof SerializationError && e instanceof DatabaseError));
    let runs = 0;
    await assert.rejects(db.transaction((tx) => (runs++, tx.query(sql`nonsense`)), { retries: 3 }));
    assert.equal(runs, 1);
    await assert.rejects(append(-1), RangeError);
  },

  async "a mode holds for as long as its transaction, or is an error"(db) {
    await db.createTable(Log);
    const assertRejected = (tx) => assert.rejects(addEntry(tx, "no"), /read-?only/);
    await db.transaction(async (tx) => {
      await assertRejected(tx);
      await tx.transaction(assertRejected, { readOnly: false });
      await assertRejected(tx);
      assert.deepEqual(await listTexts(tx), []);
    }, { readOnly: true });
    await db.transaction(async (tx) => {
      await tx.transaction(assertRejected, { readOnly: true });
      await addEntry(tx, "a");
    });
    const nested = (options) =>
      db.transaction((tx) => tx.transaction(() => 1, { serializable: true }), options);
    assert.equal(await nested({ serializable: true }), 1);
    if (db.engine === "sqlite") return assert.equal(await nested(), 1);
    await assert.rejects(nested(), /set on the outermost transaction/);
    for (
      const text of ["set transaction read only", "/* */ SET LOCAL transaction_read_only = on"]
    ) {
      await db.transaction((tx) => tx.query(sql.raw(text)).then(() => assertRejected(tx)));
      await assert.rejects(db.query(sql.raw(text)), /use transaction/);
    }
    const isolate = sql`set transaction isolation level serializable`;
    assert.deepEqual(
      await db.transaction((tx) =>
        tx.query(isolate).then(() => tx.query(sql`show transaction_isolation`))
      ),
      [{ transaction_isolation: "serializable" }],
    );
    await assert.rejects(
      db.transaction((tx) => addEntry(tx, "b").then(() => tx.query(isolate)).catch(() => {})),
      /rolled the transaction back/,
    );
  },

  async "a migration without a transaction runs once, and again if it failed"(db, url) {
    await db.createTable(Log);
    const outside = db.engine === "sqlite"
      ? sql`vacuum`
      : sql`create index concurrently on log (text)`;
    const migration = {
      id: "1",
      transaction: false,
      async up(queries) {
        await queries.createIndex(Log, ["text", "id"]);
        // The delay makes the concurrent migrations overlap. No assertion depends on its length.
        await sleep(100);
        await queries.query(outside);
        await addEntry(queries, "ran");
      },
    };
    await assert.rejects(db.migrate([{ ...migration, up: assert.fail }]), /the migration "1"/);
    await using other = await connect(url, { poolSize: 1 });
    const ran = await Promise.all([db, other, other].map((item) => item.migrate([migration])));
    assert.deepEqual([ran.flat(), await listTexts(db)], [["1"], ["ran"]]);
  },

  async "log is called for each statement, without its values"(_db, url) {
    const entries = [];
    await using db = await connect(url, { log: (entry) => entries.push(entry) });
    await db.createTable(Log);
    entries.length = 0;
    await db.transaction((tx) => addEntry(tx, "hunter2"));
    await assert.rejects(db.query(sql`nonsense`));
    assert.deepEqual(
      entries.map(({ sql, duration, error }) => [sql.split(" ")[0], duration >= 0, error?.name]),
      [["insert", true, undefined], ["nonsense", true, "DatabaseError"]],
    );
    assert.doesNotMatch(JSON.stringify(entries[0]), /hunter2/);
  },

  async "a commit that fails undoes everything"(db) {
    await db.createTable(Log);
    await db.query(
      sql`create table child (parent bigint references log deferrable initially deferred)`,
    );
    await assert.rejects(
      db.transaction(async (tx) => {
        await addEntry(tx, "undone");
        await tx.query(sql`insert into child values (99)`);
      }),
      { name: "ForeignKeyViolationError" },
    );
    assert.deepEqual(await db.transaction(listTexts), []);
  },

  async "close waits for an open transaction, and then rejects calls"(db, url) {
    await db.createTable(Log);
    const opened = Promise.withResolvers();
    const closeCalled = Promise.withResolvers();
    const writing = db.transaction(async (tx) => {
      opened.resolve();
      await closeCalled.promise;
      await setImmediate();
      await addEntry(tx, "last");
    });
    await opened.promise;
    const closing = [db.close(), db.close()];
    closeCalled.resolve();
    await Promise.all([...closing, writing]);
    await assert.rejects(listTexts(db), /it is closed/);
    await using again = await connect(url);
    assert.deepEqual(await listTexts(again), ["last"]);
  },

  async "migrations run once, in order, and a failed one leaves nothing"(db) {
    const first = { id: "9", up: (tx) => tx.createTable(Log) };
    const failing = {
      id: "10",
      up: (tx) => addEntry(tx, "undone").then(() => tx.query(sql`nonsense`)),
    };
    const repaired = { id: "10", up: (tx) => addEntry(tx, "once") };
    await assert.rejects(db.migrate([first, first]), /a unique string id/);
    await assert.rejects(db.migrate([first, failing]), /Cannot run the migration "10"/);
    assert.deepEqual(
      [await db.migrate([first, repaired]), await db.migrate([first, repaired])],
      [["10"], []],
    );
    assert.deepEqual(await listTexts(db), ["once"]);
    await db.query(sql`update plinth_migrations set format = 2`);
    await assert.rejects(db.migrate([first]), /upgrade Plinth/);
  },

  async "a migrations table of format 1 opens"(db) {
    const dump = Deno.readTextFileSync(
      `${import.meta.dirname}/testdata/migrations_v1.${db.engine}.sql`,
    );
    for (const statement of dump.trim().split("\n")) await db.query(sql.raw(statement));
    assert.deepEqual(await db.migrate([{ id: "001", up: assert.fail }, { id: "002", up() {} }]), [
      "002",
    ]);
  },

  async "processes that start together migrate once, and lose no write"(db, url) {
    await Promise.all(
      ["a", "b", "c"].map((job) => runForOutput(Deno.execPath(), getProcessArguments(job, url))),
    );
    const counts = Object.entries(Object.groupBy(await listTexts(db), String)).map((
      [text, all],
    ) => [text, all.length]);
    assert.deepEqual(Object.fromEntries(counts), { seed: 1, a: 100, b: 100, c: 100 });
  },

  async "a killed writer loses no row that it acknowledged"(db, url) {
    await using writer = startDaemon(Deno.execPath(), {
      args: getProcessArguments("endless", url),
      stdout: "piped",
      env: { NO_COLOR: "1" },
    });
    let printed = "";
    for await (const text of writer.child.stdout.pipeThrough(new TextDecoderStream())) {
      if ((printed += text).length > 1000) await writer.stop("SIGKILL");
    }
    const acknowledged = printed.split("\n").slice(0, -1).map(Number);
    assert.ok(acknowledged.length > 200);
    assert.equal(
      await db.repository(Log).count({ where: { id: { in: acknowledged } } }),
      acknowledged.length,
    );
  },
});

Deno.test("in memory, another request waits for the transaction", async () => {
  await using db = await connect("sqlite::memory:");
  await assertIsolated(db, () => setImmediate());
});

Deno.test("waiting for SQLite's lock leaves the event loop free, up to busyTimeout", async () => {
  using dir = createTempDirectory();
  await using holder = await connect(dir.join("a.db"));
  await using longTimeout = await connect(new URL(`file://${dir.join("a.db")}`));
  await using shortTimeout = await connect(dir.join("a.db"), { busyTimeout: 10 });
  await holder.createTable(Log);
  assert.deepEqual(await holder.query(sql`pragma journal_mode`), [{ journal_mode: "wal" }]);
  let waiting;
  await holder.transaction(async (tx) => {
    waiting = addEntry(longTimeout, "second");
    await assert.rejects(addEntry(shortTimeout, "never"), /locked for 10 ms.*busyTimeout/);
    await assert.rejects(shortTimeout.transaction(() => {}), /busyTimeout/);
    assert.deepEqual(await listTexts(longTimeout), []);
    await addEntry(tx, "first");
  });
  await waiting;
  assert.deepEqual(await listTexts(shortTimeout), ["first", "second"]);
});

Deno.test("a transaction that SQLite has rolled back runs nothing more", async () => {
  await using db = await connect(":memory:");
  await db.createTable(Log);
  await assert.rejects(
    db.transaction(async (tx) => {
      await addEntry(tx, "a");
      await tx.query(sql`insert or rollback into log values (1, 'b')`).catch(() => {});
      await addEntry(tx, "c");
    }),
    /rolled it back/,
  );
  assert.deepEqual(await listTexts(db), []);
});

Deno.test("a failure to connect names the cause, and no password", async () => {
  using dir = createTempDirectory({ "text.db": "not a database ".repeat(20) });
  const cases = [
    [dir.join("text.db"), /text\.db": file is not a database/],
    [dir.join("no/directory.db"), /unable to open/],
    ["", /the path is empty/],
    [undefined, /must be a path or a URL/],
    ["Host=127.0.0.1;Username=me;Password=hunter2", /libpq's key=value/],
    ["user=me password='hunter2 x", /libpq's key=value/],
    [`host=127.0.0.1 port=${findFreePort()} password = 'a@b hunter2'`, /ECONNREFUSED/],
    ["jdbc:postgresql://127.0.0.1/db?password=hunter2", /not a valid URL/],
    ['"postgres://me:hunter2@127.0.0.1/db"', /not a valid URL/],
    ["postgres:db", /not a valid URL/],
    ["me:hunter2@127.0.0.1/db", /unable to open/],
    ["mysql://me:hunter2@127.0.0.1/db", /no engine for mysql/],
    [`postgres://me:hunter2@127.0.0.1:${findFreePort()}/db?password=hunter2`, /ECONNREFUSED/],
  ];
  for (const [target, reason] of cases) {
    await assert.rejects(
      connect(target),
      ({ message }) => reason.test(message) && !message.includes("hunter2"),
    );
  }
  await assert.rejects(connect(":memory:", { poolSize: 0 }), RangeError);
});

Deno.test("a database in memory needs no permission", async () => {
  const { stdout, stderr } = await runScript(`
    import { connect, sql } from "@plinth/std/db";
    console.log(await (await connect(":memory:")).query(sql\`select 1 as n\`));`);
  assert.equal(stdout, "[ { n: 1 } ]\n", stderr);
});
