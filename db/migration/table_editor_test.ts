import assert from "node:assert/strict";
import { testOnBothEngines } from "../../_testing/databases.ts";
import { createTempDirectory } from "../../_testing/files.ts";
import {
  column,
  connect,
  ForeignKeyViolationError,
  sql,
  table,
  UniqueViolationError,
} from "../mod.ts";

const Users = table("users", { id: column.serial(), name: column.text() });
const POST = {
  id: column.serial(),
  title: column.text({ index: true }),
  code: column.text({ unique: true }),
  by: column.integer({ references: Users, onDelete: "cascade" }),
};
const Posts = table("posts", POST, { indexes: [{ columns: ["title", "code"] }] });
const Comments = table("comments", {
  id: column.serial(),
  post: column.integer({ references: Posts, onDelete: "cascade" }),
  parent: column.integer({ nullable: true, references: () => Comments, onDelete: "cascade" }),
  seen: column.integer({ nullable: true, references: Posts, onDelete: "set null" }),
});

async function seed(db) {
  for (const item of [Users, Posts, Comments]) await db.createTable(item);
  await db.repository(Users).insert({ name: "ada" });
  await db.repository(Posts).insertMany(
    ["a", "b", "c", "d"].map((code) => ({ title: "t", code, by: 1 })),
  );
  await db.repository(Posts).delete({ id: 4 });
  await db.repository(Comments).insertMany([
    { post: 1 },
    { post: 2, seen: 1 },
    { post: 3, parent: 1 },
    { post: 3, parent: 3 },
  ]);
}

const comments = async (db) => (await db.repository(Comments).find()).map(({ id }) => id);
const indexCount = async (db) =>
  (await db.query(
    db.engine === "sqlite"
      ? sql`select 1 from pragma_index_list('posts')`
      : sql`select 1 from pg_index where indrelid = 'posts'::regclass and not indisprimary`,
  )).length;

async function runAll(queries, statements) {
  for (const text of statements) await queries.query(sql.raw(text));
}

/** Asserts that the child rows exist, and that the foreign keys still restrict and cascade. */
async function assertWhole(db) {
  assert.deepEqual(await comments(db), [1, 2, 3, 4]);
  await assert.rejects(db.repository(Comments).insert({ post: 99 }), ForeignKeyViolationError);
  await db.execute(sql`delete from posts where id = 1`);
  assert.deepEqual(await comments(db), [2]);
}

testOnBothEngines("changes to a table", {
  async "addColumn gives rows their defaults, and the column its constraints"(db) {
    await seed(db);
    const added = {
      note: column.text({ nullable: true }),
      views: column.integer({ default: 0, index: true, name: "View count" }),
      slug: column.uuid({ unique: true, default: () => crypto.randomUUID() }),
      at: column.date({ default: () => new Date(5) }),
      tags: column.json({ default: () => ["a"] }),
      bytes: column.blob({ default: () => Uint8Array.of(1) }),
      flag: column.boolean({ default: () => true }),
      price: column.decimal({ scale: 2, default: () => "4.5" }),
      editor: column.integer({ references: Users, default: 1 }),
    };
    const Wider = table("posts", { ...POST, ...added });
    await db.query(sql`select * from posts`);
    await db.createTable(Wider);
    assert.deepEqual(
      [await indexCount(db), Object.keys((await db.query(sql`select * from posts`))[0]).length],
      [3, 4],
    );
    for (let round = 0; round < 2; round++) {
      await db.transaction(async (tx) => {
        for (const key of Object.keys(added)) await tx.addColumn(Wider, key);
      });
    }
    const posts = db.repository(Wider);
    const rows = await posts.find();
    assert.deepEqual(
      await db.query(sql`select * from posts`, { as: Wider }).then((all) => all.length),
      3,
    );
    assert.deepEqual(rows[0], {
      ...{ id: 1, title: "t", code: "a", by: 1, note: null, views: 0, slug: rows[0].slug },
      ...{
        at: new Date(5),
        tags: ["a"],
        bytes: Uint8Array.of(1),
        flag: true,
        price: "4.50",
        editor: 1,
      },
    });
    assert.deepEqual([new Set(rows.map(({ slug }) => slug)).size, await indexCount(db)], [3, 5]);
    await assert.rejects(posts.update({ id: 2 }, { slug: rows[0].slug }), { columns: ["slug"] });
    await assert.rejects(posts.update({ id: 2 }, { editor: 9 }), ForeignKeyViolationError);
    await assert.rejects(posts.updateAll({ at: sql`null` }), /not.null/i);
    await assertWhole(db);
  },

  async "select * returns the current columns after any connection alters the table"(db, url) {
    await using other = await connect(url);
    const T = table("t", { a: column.text(), b: column.text({ default: "b" }) });
    await runAll(db, ["create table t (a text)", "insert into t values ('a')"]);
    for (const star of [sql`select * from t`, sql`update t set a = a returning *`]) {
      for (const changer of [db, other]) {
        assert.deepEqual(await db.query(star), [{ a: "a" }]);
        await changer.addColumn(T, "b");
        assert.deepEqual(await db.query(star), [{ a: "a", b: "b" }]);
        await changer.dropColumn(T, "b");
        await assert.rejects(changer.dropColumn(T, "b"), { code: "ERR_UNKNOWN_COLUMN" });
      }
    }
  },

  async "a column that cannot be added leaves nothing"(db) {
    await seed(db);
    const Wider = table("posts", {
      ...POST,
      a: column.text(),
      b: column.text({ unique: true, default: "" }),
    });
    await assert.rejects(db.addColumn(Wider, "a"), /posts\.a: existing rows need a value/);
    await assert.rejects(db.addColumn(Wider, "b"), UniqueViolationError);
    await assert.rejects(db.addColumn(Wider, "c"), /no such column/);
    await assert.rejects(db.addColumn(table("none", POST), "code"), /no such table/);
    await assert.rejects(db.createIndex(Wider, ["a"]), /addColumn first/);
    await assert.rejects(db.dropColumn(Posts, "id"), /the primary key cannot change/);
    assert.deepEqual(Object.keys((await db.query(sql`select * from posts`))[0]), Object.keys(POST));
    await db.repository(Posts).deleteAll();
    await db.addColumn(Wider, "a");
    await assert.rejects(db.repository(Posts).insert({ title: "", code: "", by: 1 }), /not.null/i);
  },

  ...Object.fromEntries(
    Object.entries({
      "by itself": (db, drop) => drop(db),
      "first in a transaction": (db, drop) => db.transaction(drop),
      "after a write in a migration": (db, drop) =>
        db.migrate([{
          id: "1",
          up: (tx) => tx.repository(Users).insert({ name: "bo" }).then(() => drop(tx)),
        }]).then(async () => assert.equal(await db.repository(Users).count(), 2)),
    }).map(([how, run]) => [`dropping a unique column keeps all else: ${how}`, async (db) => {
      await seed(db);
      await db.query(sql`create view titles as select title from posts`);
      const { code: _, ...rest } = POST;
      const Narrower = table("posts", rest);
      await run(db, (queries) => queries.dropColumn(Narrower, "code"));
      await db.dropColumn(Narrower, "code", { ifExists: true });
      assert.deepEqual((await db.query(sql`select * from posts`))[2], { id: 3, title: "t", by: 1 });
      assert.deepEqual(
        [await indexCount(db), (await db.query(sql`select * from titles`)).length],
        [1, 3],
      );
      assert.equal((await db.repository(Narrower).insert({ title: "", by: 1 })).id, 5);
      await assert.rejects(
        db.repository(Narrower).insert({ title: "", by: 9 }),
        ForeignKeyViolationError,
      );
      await assertWhole(db);
    }]),
  ),

  async "a hand-written table loses only the constraints of the dropped column"(db) {
    await runAll(db, [
      `create table t (a text default 'x, unique (b)' /* b, */, "b" text, c integer check (c > 0),
        constraint pair unique (a, b), -- b )
        check (length(b) < 9), unique (c))`,
      "insert into t values ('007', 'b', 1)",
      "create table u (c integer references t (c))",
      "create index partial on t (a) where b = 'x'",
    ]);
    const T = table("t", { a: column.text() });
    await db.dropColumn(T, "b");
    assert.deepEqual(await db.query(sql`select * from t`), [{ a: "007", c: 1 }]);
    await assert.rejects(db.query(sql`insert into t values ('', 1)`), UniqueViolationError);
    await assert.rejects(db.query(sql`insert into t values ('', 0)`), /check/i);
    await assert.rejects(db.dropColumn(T, "c"), /Cannot drop t\.c/);
  },

  async "renameColumn keeps indexes and references, and frees the old name"(db) {
    await seed(db);
    const { title, by, ...rest } = POST;
    const Renamed = table("posts", {
      ...rest,
      heading: title,
      writer: { ...by, options: { ...by.options, name: "writer_id" } },
    });
    for (let round = 0; round < 2; round++) {
      await db.renameColumn(Renamed, "title", "heading");
      await db.renameColumn(Renamed, "by", "writer");
    }
    await assert.rejects(db.renameColumn(Renamed, "x", "y"), /no such column/);
    await db.createTable(Renamed);
    assert.deepEqual(await db.repository(Renamed).get(1), {
      id: 1,
      code: "a",
      heading: "t",
      writer: 1,
    });
    assert.equal(await indexCount(db), 3);
    await db.addColumn(
      table("posts", { title: column.text({ nullable: true, index: true }) }),
      "title",
    );
    assert.equal(await indexCount(db), 4);
    await assert.rejects(
      db.createIndex(Renamed, ["heading"], { unique: true }),
      UniqueViolationError,
    );
    for (let round = 0; round < 2; round++) await db.createIndex(Renamed, ["writer", "code"]);
    assert.equal(await indexCount(db), 5);
    await assertWhole(db);
  },
});

const OFF = "pragma foreign_keys = off";
const ON = "pragma foreign_keys = on";
const rebuild = (filter = "") => [
  "create table new_posts (id integer primary key, title text, code text, by integer references users)",
  `insert into new_posts select * from posts ${filter}`,
  "drop table posts",
  "alter table new_posts rename to posts",
];
const migrate = (db, statements) => db.migrate([{ id: "1", up: (tx) => runAll(tx, statements) }]);

async function seeded(target = ":memory:") {
  const db = await connect(target);
  await seed(db);
  return db;
}

Deno.test("a SQLite table rebuild keeps child rows, with every form of the pragma", async () => {
  const variants = [
    "PRAGMA foreign_keys=OFF;",
    "-- a\npragma main.foreign_keys(0)",
    `pragma "foreign_keys" = 'no'`,
  ];
  const ways = [
    ...variants.map((off) => (db) =>
      migrate(db, [off, ...rebuild(), "pragma foreign_key_check", ON])
    ),
    (db) => migrate(db, ["update users set name = 'x'", OFF, ...rebuild()]),
    (db) => db.transaction((tx) => tx.transaction((inner) => runAll(inner, [OFF, ...rebuild()]))),
    (db) => runAll(db, [OFF]).then(() => migrate(db, rebuild())).then(() => runAll(db, [ON])),
    (db) =>
      db.migrate([{
        id: "1",
        transaction: false,
        up: (queries) =>
          runAll(queries, [OFF]).then(() => queries.transaction((tx) => runAll(tx, rebuild()))),
      }]),
  ];
  for (const way of ways) {
    await using db = await seeded();
    await way(db);
    await assertWhole(db);
  }
});

Deno.test("a rebuild that breaks a reference is undone", async () => {
  const cases = [
    [
      rebuild("where id > 1"),
      /migration "1".*rows of comments reference rows that are missing from posts/,
    ],
    [[
      "delete from comments",
      "alter table posts rename to old",
      "create table posts (id integer primary key)",
      "drop table old",
    ], /comments references old/],
    [["drop table posts", "create table posts (id)"], /not a key of their table/],
    [[...rebuild(), "nonsense"], /syntax error/],
  ];
  for (const [statements, reason] of cases) {
    await using db = await seeded();
    await assert.rejects(migrate(db, [OFF, ...statements]), reason);
    await assertWhole(db);
    assert.deepEqual(await migrate(db, []), ["1"]);
  }
});

Deno.test("foreign keys are disabled only in the migration that disables them", async () => {
  const remove = "delete from posts where id = 1";
  for (
    const statements of [[remove], [remove, OFF, ...rebuild()], [OFF, ...rebuild(), ON, remove]]
  ) {
    await using db = await seeded();
    await migrate(db, statements);
    assert.deepEqual(await db.repository(Comments).find(), [{
      id: 2,
      post: 2,
      parent: null,
      seen: null,
    }]);
  }
  await using db = await seeded();
  await runAll(db, [
    "create table likes (post references posts on update cascade)",
    "insert into likes values (4 - 1)",
    "delete from comments",
  ]);
  await migrate(db, [OFF, ON, "update posts set id = 7 where id = 3"]);
  assert.deepEqual(await db.query(sql`select * from likes`), [{ post: 7 }]);
});

Deno.test("an existing orphan does not fail a rebuild, and a late pragma fails a plain transaction", async () => {
  await using db = await seeded();
  await assert.rejects(
    db.transaction(async (tx) => {
      await runAll(tx, ["update users set name = 'x'"]);
      await runAll(tx, [OFF]).catch(() => {});
      await runAll(tx, rebuild());
    }),
    /do that first in its transaction/,
  );
  await runAll(db, [OFF, "insert into comments (post) values (99)", ON]);
  await migrate(db, [OFF, ...rebuild()]);
  assert.deepEqual(await comments(db), [1, 2, 3, 4, 5]);
});

Deno.test("connections that rebuild together do it once, and a trigger outlasts dropColumn", async () => {
  using dir = createTempDirectory();
  await using db = await seeded(dir.join("a.db"));
  await using other = await connect(dir.join("a.db"));
  await runAll(db, [
    "create trigger renamed after insert on posts begin update users set name = new.title; end",
  ]);
  const migrations = [{
    id: "1",
    up: (tx) =>
      runAll(tx, ["insert into users (name) values ('')"]).then(() => tx.dropColumn(Posts, "code")),
  }];
  assert.deepEqual(
    (await Promise.all([db.migrate(migrations), other.migrate(migrations)])).flat(),
    ["1"],
  );
  assert.deepEqual(await other.query(sql`select name from users`), [{ name: "ada" }, { name: "" }]);
  await runAll(other, ["insert into posts (title, by) values ('new', 1)"]);
  assert.equal((await db.repository(Users).get(1)).name, "new");
  await assertWhole(other);
});
