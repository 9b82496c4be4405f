// Tables that plain SQL made, as other programs make them.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { testOnBothEngines } from "../../_testing/databases.ts";
import { createTempDirectory } from "../../_testing/files.ts";
import { column, connect, many, one, SchemaMismatchError, sql, table } from "../mod.ts";

async function executeAll(db, ...statements) {
  for (const text of statements) await db.execute(sql.raw(text));
}

const listIds = (rows) => rows.map(({ id }) => id);
const UUID = "0b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57";
const Users = table("users", { id: column.serial(), name: column.text() });
const Posts = table("posts", {
  id: column.serial(),
  by: column.integer({ references: Users, onDelete: "cascade" }),
});

async function createBlog(db) {
  for (const item of [Users, Posts]) await db.createTable(item);
  await db.repository(Users).insert({ name: "ada" });
  await db.repository(Posts).insert({ by: 1 });
}

testOnBothEngines("existing tables", {
  async "invoices with text dates and numeric totals keep their rows and amounts"(db) {
    await executeAll(
      db,
      `create table invoice (id integer primary key, issued ${
        db.engine === "sqlite" ? "datetime" : "timestamp"
      } not null, total numeric(10,2) not null)`,
      "insert into invoice values (1, '2021-01-01 00:00:00', 25.00)",
    );
    const Invoices = table("invoice", {
      id: column.integer({ primaryKey: true }),
      issued: column.date(),
      total: column.decimal({ scale: 2 }),
    });
    const invoices = db.repository(Invoices);
    assert.equal(await invoices.delete({ issued: { gt: new Date("2999-01-01") } }), 0);
    assert.deepEqual(await invoices.get(1), {
      id: 1,
      issued: new Date("2021-01-01"),
      total: "25.00",
    });
    await invoices.insert({ id: 2, issued: new Date("2022-02-03T04:05:06Z"), total: "3.96" });
    await invoices.update({ id: 2 }, { total: sql`total - ${"0.1"}` });
    assert.deepEqual(
      await db.query(
        sql`select cast(issued as text) as issued, cast(total as text) as total from invoice where issued > ${
          sql.value(Invoices, "issued", new Date("2021-06-01"))
        }`,
      ),
      [{ issued: "2022-02-03 04:05:06", total: "3.86" }],
    );
    await invoices.update({ id: 1 }, { total: sql`total / (id + 1)` });
    assert.equal((await invoices.get(1)).total, "12.50");
    const finer = table("invoice", { ...Invoices.columns, total: column.decimal({ scale: 3 }) });
    await assert.rejects(
      db.repository(finer).updateAll({ total: "1.005" }),
      /holds 2 digits after the point/,
    );
  },

  async "an expression is rounded to the scale in a column that has none"(db) {
    await executeAll(db, "create table t (v numeric)", "insert into t values (200)");
    const rows = db.repository(table("t", { v: column.decimal({ scale: 2 }) }));
    await rows.updateAll({ v: sql`v / 3` });
    assert.deepEqual(await rows.find(), [{ v: "66.67" }]);
  },

  async "an integer column is a decimal or a date only in a known unit"(db) {
    await executeAll(
      db,
      "create table t (cents integer, at integer)",
      "insert into t values (2500, 1609459200)",
    );
    const open = (options) =>
      db.repository(
        table("t", { cents: column.decimal({ scale: 2, ...options }), at: column.date() }),
      );
    await assert.rejects(open().deleteAll(), {
      name: "SchemaMismatchError",
      message: /t\.cents.*storedAs/,
    });
    const rows = open({ storedAs: "scaled" });
    await rows.insert({ cents: "3.96", at: new Date("2030-01-01") });
    await assert.rejects(
      rows.insert({ cents: "1", at: new Date(1_609_459_200_500) }),
      /whole seconds/,
    );
    assert.deepEqual(await db.query(sql`select * from t`), [
      { cents: 2500, at: 1609459200 },
      { cents: 396, at: 1893456000 },
    ]);
    await assert.rejects(rows.updateAll({ cents: sql`cents - ${25}` }), {
      code: "ERR_ENCODING_MISMATCH",
    });
  },

  async "createTable and addColumn name each difference from a table that exists"(db) {
    await db.createTable(Users);
    const columns = {
      id: column.serial(),
      amount: column.decimal({ scale: 2 }),
      email: column.text(),
      by: column.integer({ references: Users }),
    };
    await db.createTable(table("t", columns));
    await db.createTable(table("t", columns));
    for (
      const [change, message] of [
        [
          { amount: column.decimal({ scale: 4 }) },
          /t\.amount: expected decimal with scale 4, found scale 2/,
        ],
        [{ email: column.text({ unique: true }) }, /t\.email: expected unique/],
        [{ email: column.text({ nullable: true }) }, /expected nullable, found not null/],
        [{ email: column.integer() }, /t\.email: expected integer, found text/],
        [{ id: column.integer() }, /expected no primary key/],
        [
          { by: column.integer({ references: Users, onDelete: "cascade" }) },
          /"cascade", found .* "restrict"/,
        ],
        [{ by: column.integer() }, /expected no reference/],
      ]
    ) {
      const Changed = table("t", { ...columns, ...change });
      await assert.rejects(db.createTable(Changed), { name: "SchemaMismatchError", message });
      await assert.rejects(db.addColumn(Changed, Object.keys(change)[0]), SchemaMismatchError);
    }
    const Wider = table("t", { ...columns, note: column.text({ nullable: true }) });
    await assert.rejects(db.repository(Wider).deleteAll(), {
      differences: [{ table: "t", column: "note", expected: "text", actual: "no such column" }],
    });
    await db.addColumn(Wider, "note");
    assert.equal(await db.repository(Wider).count(), 0);
  },

  async "an omitted column gets the database's default, and a generated one its value"(db) {
    await executeAll(
      db,
      "create table film (id integer primary key, rating text default 'G', twice integer generated always as (id * 2) stored)",
    );
    const films = db.repository(table("film", {
      id: column.integer({ primaryKey: true }),
      rating: column.text({ nullable: true }),
      twice: column.integer({ nullable: true }),
    }));
    assert.deepEqual(
      await films.insertMany([
        { id: 1 },
        { id: 2, rating: null },
        { id: 3, rating: "R" },
        { id: 4 },
      ]),
      ["G", null, "R", "G"].map((rating, index) => ({
        id: index + 1,
        rating,
        twice: 2 * index + 2,
      })),
    );
    assert.equal((await films.upsert({ id: 3 })).rating, "R");
    await assert.rejects(films.insert({ id: 5, twice: 1 }), /the database generates/);
    await executeAll(db, "create table manual (id int primary key)");
    await assert.rejects(
      db.repository(table("manual", { id: column.serial() })).insert({}),
      /without manual\.id/,
    );
  },

  async "a null in a column that is not nullable is an error"(db) {
    await executeAll(db, "create table t (v text)", "insert into t values (null)");
    const T = table("t", { v: column.text() });
    for (const read of [
      db.repository(T).find(),
      db.repository(T).find({ select: ["v"] }),
      db.query(sql`select * from t`, { as: T }),
    ].map((promise) => promise.catch(String))) {
      assert.match(await read, /Cannot read null from t\.v/);
    }
  },

  async "a key that the column cannot hold has no row"(db) {
    await executeAll(
      db,
      "create table a (id uuid primary key)",
      "create table b (id int4 primary key)",
      `insert into a values ('${UUID}')`,
      "insert into b values (1)",
    );
    const open = (name, define) => db.repository(table(name, { id: define({ primaryKey: true }) }));
    for (
      const [rows, keys] of [
        [open("a", column.uuid), ["abc", ""]],
        [open("a", column.text), ["abc", "a\0"]],
        [open("b", column.integer), [3e9, NaN, 1.5, 2 ** 60]],
        [open("b", column.bigint), [2n ** 40n, 2n ** 70n]],
        [open("b", column.text), ["abc", "3000000000"]],
      ]
    ) {
      const { id: existing } = await rows.findOne();
      for (const id of keys) {
        assert.deepEqual(
          [await rows.get(id), await rows.get(id, { select: [] }), await rows.delete({ id })],
          [undefined, undefined, 0],
        );
        assert.equal(await rows.count({ where: { id: { in: [id, existing] } } }), 1);
      }
    }
    await assert.rejects(open("a", column.uuid).delete({ id: { ne: "abc" } }), /expected a UUID/);
  },

  async "relations follow keys in another program's form"(db) {
    await executeAll(
      db,
      "create table a (id text primary key)",
      "create table b (id integer primary key, a text references a)",
      "create index b_a on b (a)",
      `insert into a values ('${UUID.toUpperCase()}')`,
    );
    const A = table("a", { id: column.uuid({ primaryKey: true }) });
    const B = table("b", { id: column.integer({ primaryKey: true }), a: column.uuid() });
    await db.repository(B).insert({ id: 1, a: UUID });
    assert.deepEqual(
      await db.repository(A).get(UUID, {
        include: { children: many(B, "a", { limit: 5, include: { a: one(A, "a") } }) },
      }),
      { id: UUID, children: [{ id: 1, a: { id: UUID } }] },
    );
  },

  async "a result with two columns of one name is rejected before a write runs"(db) {
    await createBlog(db);
    const duplicate = { code: "ERR_DUPLICATE_COLUMN", message: /"id"/ };
    await assert.rejects(
      db.query(sql`select * from posts join users on users.id = posts.by`),
      duplicate,
    );
    await assert.rejects(db.query(sql`select * from posts, users where 0 = 1`), duplicate);
    await assert.rejects(db.query(sql`delete from posts returning id, by as id`), duplicate);
    assert.equal(await db.repository(Posts).count(), 1);
  },

  async "a parameter has the type of a literal"(db) {
    const [row] = await db.query(
      sql`select ${10} > ${9} as a, ${10.5} > ${9.5} as b, ${
        2n ** 40n
      } > ${9} as c, ${7} / ${2} as d, ${true} as e, cast('[5,6]' as ${
        sql.raw(db.engine === "sqlite" ? "text" : "json")
      }) ->> ${1} as f`,
    );
    assert.deepEqual(Object.values(row).map(Number), [1, 1, 1, 3, 1, 6]);
  },

  async "a referenced table is replaced with its children, or not dropped"(db) {
    await createBlog(db);
    await assert.rejects(db.dropTable(Users));
    await assert.rejects(db.execute(sql`/* a */ DROP TABLE IF EXISTS "users";`));
    await assert.rejects(db.transaction((tx) => tx.dropTable(Users)));
    await assert.rejects(db.migrate([{ id: "1", up: (tx) => tx.dropTable(Users) }]));
    const replacing = db.migrate([{
      id: "1",
      async up(tx) {
        await tx.createTable(table("new_users", Users.columns));
        await executeAll(tx, "insert into new_users select * from users");
        await tx.dropTable(Users);
        await executeAll(tx, "alter table new_users rename to users");
      },
    }]);
    await (db.engine === "sqlite" ? replacing : assert.rejects(replacing, /depend on it/));
    assert.deepEqual(
      [await db.repository(Users).count(), await db.repository(Posts).count()],
      [1, 1],
    );
    await db.repository(Users).deleteAll();
    assert.equal(await db.repository(Posts).count(), 0);
  },

  async "a dotted name is a table of a schema, unless a table has the whole name"(db) {
    if (db.engine === "sqlite") await executeAll(db, "attach ':memory:' as audit");
    const Log = table("audit.log", {
      id: column.serial(),
      text: column.text({ index: true }),
      cost: column.decimal({ scale: 2, default: "1" }),
    });
    await db.createTable(Log);
    await db.createTable(Log);
    await db.repository(Log).insert({ id: 5, text: "a" });
    await assert.rejects(db.repository(Log).insert({ id: 5, text: "a" }), { columns: ["id"] });
    await db.renameColumn(Log, "text", "message");
    assert.deepEqual(await db.query(sql`select a.message from audit.log a, ${Log} b`), [{
      message: "a",
    }]);
    await executeAll(
      db,
      'create table "audit.old" (id integer)',
      'insert into "audit.old" values (7)',
    );
    const Old = table("audit.old", { id: column.integer() });
    assert.deepEqual(
      [await db.repository(Old).find(), await db.query(sql`select * from ${Old}`)],
      [[{ id: 7 }], [{ id: 7 }]],
    );
  },

  async "dropColumn rejects an unknown name"(db) {
    await createBlog(db);
    await assert.rejects(db.dropColumn(Users, "nmae"), {
      code: "ERR_UNKNOWN_COLUMN",
      message: /did you mean "name"/,
    });
    await db.dropColumn(Users, "nmae", { ifExists: true });
  },

  async "the first use keeps the arguments of the call, and the order of calls"(db, url) {
    await db.createTable(Users);
    await using other = await connect(url);
    await other.transaction((tx) => {
      const row = { name: "a" };
      tx.repository(Users).insert(row);
      row.name = "b";
      tx.execute(sql`update users set name = name || '!'`);
      tx.repository(Users).insert(row);
    });
    const last = await connect(url);
    await Promise.all([last.repository(Users).insert({ name: "c" }), last.close()]);
    assert.deepEqual((await db.repository(Users).find()).map(({ name }) => name), ["a!", "b", "c"]);
  },

  async "a schema change that is rolled back leaves no encoding behind"(db) {
    await executeAll(db, "create table t (v boolean)");
    const T = table("t", { v: column.boolean() });
    await assert.rejects(
      db.transaction(async (tx) => {
        await executeAll(
          tx,
          "drop table t",
          "create table t (v char(1))",
          "insert into t values ('Y')",
        );
        await tx.repository(T).insert({ v: false });
        assert.deepEqual(await tx.query(sql`select v from t`), [{ v: "Y" }, { v: "N" }]);
        throw new Error("undo");
      }),
      /undo/,
    );
    await db.repository(T).insert({ v: true });
    assert.equal(Number((await db.query(sql`select v from t`))[0].v), 1);
  },

  async "every function rejects an unknown option"(db, url) {
    await createBlog(db);
    const users = db.repository(Users);
    const options = { typo: 1 };
    for (
      const call of [
        () => connect(url, options),
        () => table("t", Users.columns, options),
        () => table("t", Users.columns, { indexes: [{ columns: ["id"], ...options }] }),
        () => table("t", { id: column.serial(options) }),
        () => db.query(sql`select 1`, options),
        () => db.transaction(() => {}, options),
        () => db.createIndex(Users, ["name"], options),
        () => db.dropColumn(Users, "name", options),
        () => db.migrate([{ id: "1", up() {}, ...options }]),
        () => users.upsert({ name: "" }, options),
        () => users.get(1, options),
        () => users.find(options),
        () => users.findOne(options),
        () => users.count(options),
        () => users.find({ include: { posts: many(Posts, "by", options) } }),
      ]
    ) {
      await assert.rejects(Promise.try(call), {
        name: "TypeError",
        code: "ERR_UNKNOWN_OPTION",
        option: "typo",
      });
    }
  },

  async "engine-specific types and changes"(db, url) {
    if (db.engine === "sqlite") {
      await executeAll(
        db,
        "create table t (n integer, at datetime, flag boolean, zip string)",
        "insert into t values (5, '2021-01-01 00:00:00', 't', 'a'), ('', 'soon', 'f', 'b')",
      );
      const rows = db.repository(
        table("t", { n: column.integer(), at: column.date(), zip: column.text() }),
      );
      await assert.rejects(rows.delete({ n: { gt: 100 } }), /Cannot read "" from t\.n/);
      await assert.rejects(
        rows.delete({ at: { gt: new Date(0) } }),
        /Cannot read "soon" from t\.at/,
      );
      await assert.rejects(rows.updateAll({ zip: "007" }), /store it as a number/);
      for (const test of [sql`at > ${new Date("2999-01-01")}`, sql`flag <> ${true}`]) {
        await assert.rejects(db.execute(sql`delete from t where ${test}`), {
          code: "ERR_ENCODING_MISMATCH",
        });
      }
      assert.equal(
        (await db.query(sql`select 1 from t where unixepoch(at) * 1000 < ${new Date()}`)).length,
        1,
      );
      assert.equal(await rows.count(), 2);

      // The first row that another program writes decides the encoding.
      await executeAll(db, "create table empty (at integer)");
      const dates = db.repository(table("empty", { at: column.date() }));
      assert.equal(await dates.count(), 0);
      await executeAll(db, "insert into empty values (1609459200)");
      await dates.insert({ at: new Date("2030-01-01") });
      assert.deepEqual(await db.query(sql`select max(at) as at from empty`), [{ at: 1893456000 }]);
      await executeAll(db, "insert into empty values (1609459200000)");
      await assert.rejects(
        dates.delete({ at: { gt: new Date("2999-01-01") } }),
        /Cannot read 1609459200000/,
      );
      await assert.rejects(dates.count(), /holds both/);
      return;
    }
    await executeAll(
      db,
      "create table t (id serial primary key, at timestamptz, day date, list int[])",
      "insert into t (at) select timestamptz '2021-01-01' + n * interval '400 microseconds' from generate_series(0, 9) n",
    );
    const T = table("t", {
      id: column.serial(),
      at: column.date(),
      day: column.date({ nullable: true }),
    });
    const rows = db.repository(T);
    const seen = [];
    for (
      let page;
      (page = await rows.find({
        where: seen.length ? { at: { gt: seen.at(-1).at } } : {},
        orderBy: { at: "asc" },
        limit: 1,
      })).length;
    ) {
      seen.push(...page);
    }
    assert.deepEqual(listIds(seen), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    assert.deepEqual(listIds(await rows.find({ where: { at: seen[1].at } })), [1, 2, 3]);
    await assert.rejects(rows.updateAll({ day: new Date(5) }), /type is date, which would round/);
    await assert.rejects(
      db.repository(table("t", { list: column.json() })).find(),
      /expected json, found integer\[\]/,
    );

    await using single = await connect(url, { poolSize: 1 });
    const getFirst = (queries) => queries.repository(T).get(1, { include: { same: one(T, "id") } });
    for (const [changer, type] of [[db, "int8"], [single, "int4"]]) {
      await getFirst(single);
      await single.repository(T).get(1);
      await executeAll(changer, `alter table t alter column id type ${type}`);
      assert.equal((await single.transaction((tx) => tx.repository(T).get(1))).id, 1);
      assert.equal((await getFirst(single)).same.id, 1);
    }
  },
});

Deno.test("another program's file keeps its journal mode and the results of its views", async () => {
  using directory = createTempDirectory();
  const path = directory.join("other.db");
  const native = new DatabaseSync(path);
  native.exec(`create table track (name text); insert into track values ('Love'), ('glove');
    create view love as select name from track where name like '%love%'`);
  native.close();
  const Love = table("love", { name: column.text() });
  const original = Deno.readFileSync(path);
  for (const readOnly of [true, false]) {
    await using db = await connect(path, { readOnly });
    assert.equal(await db.repository(Love).count(), 2);
    assert.deepEqual(await db.repository(Love).find({ where: { name: { like: "%love%" } } }), [{
      name: "glove",
    }]);
    if (readOnly) await assert.rejects(db.execute(sql`delete from track`), /readonly/);
  }
  assert.deepEqual(Deno.readFileSync(path), original);
  for (const options of [{ create: false }, { readOnly: true }]) {
    await assert.rejects(connect(directory.join("typo.db"), options), /does not exist/);
  }
  assert.ok(!existsSync(directory.join("typo.db")));
});
