import assert from "node:assert/strict";
import { testOnBothEngines } from "../_testing/databases.ts";
import { fc } from "../_testing/property.ts";
import { column, connect, many, one, sql, table } from "./mod.ts";

const Users = table("users", { id: column.serial(), name: column.text() });
const Posts = table("posts", {
  id: column.serial(),
  title: column.text({ default: "" }),
  authorId: column.integer({ references: Users, nullable: true, name: "author_id" }),
  views: column.integer({ default: 0 }),
  at: column.date({ default: new Date(5), name: "made_at" }),
  live: column.boolean({ default: true }),
});
const Comments = table("comments", {
  id: column.serial(),
  postId: column.integer({ references: Posts, index: true }),
  userId: column.integer({ references: Users }),
  score: column.integer({ default: 0 }),
});

async function open(db, definition, rows = []) {
  await db.createTable(definition);
  await db.repository(definition).insertMany(rows);
  return db.repository(definition);
}

async function seed(db) {
  await open(db, Users, [{ name: "ada" }, { name: "bo" }]);
  const posts = await open(db, Posts, [
    { title: "a", authorId: 2 },
    { title: "b" },
    { title: "c", authorId: 2 },
  ]);
  await open(
    db,
    Comments,
    [[1, 1, 5], [3, 2, 1], [1, 2, 9], [1, 1, 7]].map(([postId, userId, score]) => ({
      postId,
      userId,
      score,
    })),
  );
  return posts;
}

const found = async (rows, where) => (await rows.find({ where })).map(({ v }) => v);

testOnBothEngines("relations and columns", {
  async "select and include give what is asked for, at any depth"(db) {
    const posts = await seed(db);
    const user = one(Users, "userId", { select: ["name"] });
    const ada = { name: "ada" };
    const bo = { name: "bo" };
    assert.deepEqual(
      await posts.find({
        select: ["title"],
        include: {
          author: one(Users, "authorId"),
          comments: many(Comments, "postId", {
            select: ["score"],
            where: { or: [{ score: { gt: 5 } }, { userId: 2 }] },
            orderBy: { score: "desc" },
            include: { user },
          }),
        },
      }),
      [
        {
          title: "a",
          author: { id: 2, ...bo },
          comments: [{ score: 9, user: bo }, { score: 7, user: ada }],
        },
        { title: "b", author: null, comments: [] },
        { title: "c", author: { id: 2, ...bo }, comments: [{ score: 1, user: bo }] },
      ],
    );
    const best = (page) =>
      many(Comments, "postId", { select: ["id"], orderBy: { score: "desc" }, ...page });
    assert.deepEqual(
      await db.transaction((tx) =>
        tx.repository(Posts).find({
          select: [],
          include: { top: best({ limit: 1 }), rest: best({ offset: 1 }) },
        })
      ),
      [
        { top: [{ id: 3 }], rest: [{ id: 4 }, { id: 1 }] },
        { top: [], rest: [] },
        { top: [{ id: 2 }], rest: [] },
      ],
    );
    assert.deepEqual(await posts.get(3, { select: ["at", "live"] }), {
      at: new Date(5),
      live: true,
    });
    assert.deepEqual(
      await posts.findOne({
        select: ["id"],
        offset: 2,
        include: { authorId: one(Users, "authorId") },
      }),
      { id: 3, authorId: { id: 2, ...bo } },
    );
    assert.equal(await posts.get(9, { include: { top: best() } }), undefined);
  },

  async "a wrong relation is an error, even where no row matches"(db) {
    const posts = await seed(db);
    const cases = [
      [{ select: "id" }, /must be a list/],
      [{ select: ["titel"] }, /did you mean "title"/],
      [{ include: { a: true } }, /one\(\) or many\(\)/],
      [{ include: { a: one(Users, "title") } }, /of the type of posts\.title/],
      [{ include: { a: many(Comments, "userId") } }, /references users, not posts/],
      [{ include: { a: many(Comments, "postId", { score: 1 }) } }, /the options are/],
      [{ include: { a: many(Comments, "postId", { where: { score: undefined } }) } }, /undefined/],
    ];
    for (const [options, reason] of cases) {
      await assert.rejects(posts.find({ ...options, limit: 0 }), reason);
    }
  },

  async "include takes one statement for each relation, past the limit of parameters"(db, url) {
    await seed(db);
    await db.execute(
      sql`with recursive n (i) as (select 4 union all select i + 1 from n where i < 33000)
      insert into posts (id, author_id) select i, 1 from n`,
    );
    let statements = 0;
    await using logged = await connect(url, { log: () => statements++ });
    const comments = many(Comments, "postId", { include: { user: one(Users, "userId") } });
    const posts = await logged.repository(Posts).find({
      select: [],
      include: { author: one(Users, "authorId"), comments },
    });
    assert.deepEqual([statements, posts.length, posts.at(-1).author.name], [4, 33000, "ada"]);
  },

  async "any text is a key of a shaped row"(db) {
    const keys = ["__proto__", 'a"}); throw 1; //', "\\\n\u2028${a}"];
    const entries = (value) => Object.fromEntries(keys.map((key, i) => [key, value(i)]));
    const Odd = table("odd", {
      id: column.serial(),
      ...entries((i) => column.integer({ name: `c${i}` })),
    });
    await db.createTable(Odd);
    const odd = db.repository(Odd);
    await odd.insert(entries(() => 1));
    assert.deepEqual(await odd.find({ select: keys }), [entries(() => 1)]);
    const include = entries((i) => many(Odd, keys[i], { select: ["id"] }));
    assert.deepEqual(await odd.find({ select: [], include }), [entries(() => [{ id: 1 }])]);
  },

  async "keys of every type relate"(db) {
    const keys = [
      [column.text, ['a"\\,{}é', "NULL", ""]],
      [column.uuid, [crypto.randomUUID(), crypto.randomUUID()]],
      [column.bigint, [2n ** 62n, 2n ** 62n + 1n]],
      [column.real, [0.1, 2, Infinity, 1e21]],
      [column.boolean, [true, false]],
      [column.date, [new Date(1), new Date(2)]],
      [column.blob, [Uint8Array.of(1, 0), Uint8Array.of(92)]],
      [(options) => column.decimal({ scale: 2, ...options }), ["1.50", "-0.01"]],
    ];
    for (const [i, [make, values]] of keys.entries()) {
      const A = table(`a${i}`, { id: make({ primaryKey: true }) });
      const B = table(`b${i}`, { n: column.serial(), a: make({ references: A }) });
      await open(db, A, values.map((id) => ({ id })));
      const rows = await open(db, B, values.map((a) => ({ a })));
      assert.deepEqual(
        await rows.find({
          select: [],
          include: { to: one(A, "a", { include: { from: many(B, "a") } }) },
        }),
        values.map((id, at) => ({ to: { id, from: [{ n: at + 1, a: id }] } })),
      );
    }
  },

  async "an expression counts atomically, and execute gives the rows changed"(db) {
    const posts = await seed(db);
    await Promise.all(
      Array.from(
        { length: 20 },
        () => posts.update({ id: 1 }, { views: sql`views + ${2} -- up`, title: "x" }),
      ),
    );
    assert.deepEqual((await posts.find()).map(({ views }) => views), [40, 0, 0]);
    const counts = [];
    for (
      const statement of [
        sql`delete from comments where score > ${4}`,
        sql`select * from posts`,
        sql`with a as (select 1) select * from a`,
        sql`create table other as select * from posts`,
        sql`update posts set views = 1 returning id`,
        sql`delete from posts where id = 99`,
      ]
    ) counts.push(await db.execute(statement));
    assert.deepEqual(counts, [3, 0, 0, 0, 3, 0]);
  },

  async "query decodes rows as a table's"(db) {
    const posts = await seed(db);
    assert.deepEqual(
      await db.query(sql`select * from ${Posts} order by id`, { as: Posts }),
      await posts.find(),
    );
    assert.deepEqual(
      await db.query(sql`select made_at, count(*) as n from posts group by 1`, {
        as: Posts,
        select: ["at"],
      }),
      [{ at: new Date(5), n: 3 }],
    );
    await assert.rejects(
      db.query(sql`select id from posts where 0 = 1`, { as: Posts }),
      /posts\.title: the result has no such column/,
    );
    await assert.rejects(
      db.query(sql`select * from posts, users`, { as: Posts }),
      /two columns have the name "id"/,
    );
  },

  async "an empty sql.list matches no row"(db) {
    await seed(db);
    const none = sql.list([]);
    const cases = [
      [sql`author_id not in (${none})`, 3],
      [sql`title NOT IN /* a */ ( ${none} ) and id > ${1}`, 2],
      [sql`id in (${none})`, 0],
      [sql`not (id in (${none}))`, 3],
      [sql`not id in (${none})or id = 9`, 3],
      [sql`id not in (${sql.list([1])}, ${none}, abs(2))`, 1],
      [sql`id in (select id from posts where id not in (${none}))`, 3],
      [sql`id in (select id from posts where (id in (1, 2) and (id not in (${none}))))`, 2],
      ...db.engine === "postgres" ? [[sql`id <> all (array[${none}])`, 3]] : [],
    ];
    for (const [test, count] of cases) {
      assert.equal(
        (await db.query(sql`select 1 from posts where ${test}`)).length,
        count,
        test.strings.join("?"),
      );
    }
  },

  async "ilike folds every script, and keeps its wildcards and escapes"(db) {
    const texts = [
      "Émile",
      "emile",
      "ΟΔΟΣ",
      "Привет",
      "İzmir",
      "GROẞ",
      "a*[b]?\n",
      "5%",
      "𐐀",
      "ǅ\\",
    ];
    const rows = await open(
      db,
      table("t", { id: column.serial(), v: column.text() }),
      texts.map((v) => ({ v })),
    );
    const patterns = [
      "%éMILE%",
      "EMILE",
      "οδο%ς",
      "пРИВЕ_",
      "izmir",
      "groß",
      "A*[B]?_",
      "_\\%",
      "𐐨",
      "\\ǆ\\\\",
    ];
    for (const [i, ilike] of patterns.entries()) {
      assert.deepEqual(await found(rows, { v: { ilike } }), [texts[i]]);
    }
    for (const ilike of ["*", "?", "[e]mile", ""]) {
      assert.deepEqual(await found(rows, { v: { ilike } }), []);
    }
    await assert.rejects(found(rows, { id: { ilike: "1" } }), /ilike is for text/);
  },

  async "a decimal is exact, and sorts and compares as a number"(db) {
    const T = table("t", { id: column.serial(), v: column.decimal({ scale: 2, default: "-0.5" }) });
    const rows = await open(db, T);
    const written = (n) =>
      `${n < 0 ? "-" : ""}${String(n < 0 ? -n : n).padStart(3, "0").replace(/..$/, ".$&")}`;
    const digitCount = db.engine === "sqlite" ? 15 : 18;
    const limit = 10n ** BigInt(digitCount);
    const units = fc.oneof(fc.bigInt(1n - limit, limit - 1n), fc.bigInt(-1100n, 1100n));
    await fc.assert(
      fc.asyncProperty(fc.array(units), units, async (values, bound) => {
        await rows.deleteAll();
        await rows.insertMany(values.map((n) => ({ v: written(n) })));
        assert.deepEqual(
          (await rows.find({ where: { v: { gte: written(bound) } }, orderBy: { v: "asc" } })).map((
            { v },
          ) => v),
          values.filter((n) => n >= bound).sort((a, b) => Number(a - b)).map(written),
        );
      }),
      { numRuns: 30 },
    );
    await rows.deleteAll();
    await db.execute(sql`insert into t default values`);
    await rows.insertMany(["4.5", "+007", ".1", "-0"].map((v) => ({ v })));
    await rows.updateAll({ v: sql`v * 2 + ${sql.value(T, "v", "0.01")}` });
    assert.deepEqual(await found(rows, {}), ["-0.99", "9.01", "14.01", "0.21", "0.01"]);
    for (const v of ["4.505", 4.5, "1e3", "", ".", "1,5", " 1", "NaN", "1".repeat(17)]) {
      await assert.rejects(rows.insert({ v }), /for t\.v:/);
    }
    await assert.rejects(
      rows.updateAll({ v: sql`v + ${sql.value(T, "v", "9".repeat(digitCount - 2))}` }),
      {
        name: "DatabaseError",
      },
    );
  },

  async "a uuid is in lower case, and an enum is checked"(db) {
    const T = table("t", {
      v: column.uuid({ primaryKey: true }),
      state: column.enum(["draft", "live"], { default: "draft" }),
    });
    const v = crypto.randomUUID();
    const rows = await open(db, T, [{ v: v.toUpperCase() }]);
    assert.deepEqual(await rows.get(v.toUpperCase()), { v, state: "draft" });
    assert.deepEqual(await found(rows, { state: { like: "d%" } }), [v]);
    await assert.rejects(rows.insert({ v: "7" }), /t\.v: expected a UUID/);
    await assert.rejects(
      rows.updateAll({ state: "gone" }),
      /t\.state: expected one of "draft", "live"/,
    );
    await assert.rejects(found(rows, { state: "gone" }), /expected one of/);
    await db.execute(sql`update t set state = 'gone'`);
    await assert.rejects(rows.find(), /Cannot read "gone" from t\.state/);
  },
});

Deno.test("a value that another program stored is decoded, or the error names its column", async () => {
  await using db = await connect(":memory:");
  await db.execute(sql`create table t (v)`);
  const cases = [
    ["boolean", { "'false'": false, "'F'": false, "'0'": false, "'true'": true, "-1": true }, [
      "''",
      "'maybe'",
      "x'00'",
    ]],
    ["date", {
      5: new Date(5),
      "'2024-03-04 10:00:00'": new Date("2024-03-04T10:00Z"),
      "julianday('2024-03-04')": new Date("2024-03-04"),
    }, ["''", "1e18", "20240304", "'04/03/2024'", "'2024-02-30'"]],
    ["integer", { "'7'": 7 }, ["''", "'a'", "1.5", "x'01'"]],
    ["bigint", { "'7'": 7n }, ["''", "1.5"]],
    ["real", { "'1.5'": 1.5, 2: 2 }, ["''", "'n/a'"]],
    ["text", { 7: "7" }, ["x'00'"]],
    ["json", { 7: 7 }, ["'{'", "x'01'"]],
    ["blob", {}, ["'a'"]],
  ];
  for (const [type, good, bad] of cases) {
    const read = async (literal) => {
      await db.execute(sql`delete from t`);
      await db.execute(sql`insert into t values (${sql.raw(literal)})`);
      return (await db.repository(table("t", { v: column[type]() })).findOne()).v;
    };
    for (const [literal, value] of Object.entries(good)) {
      assert.deepEqual(await read(literal), value);
    }
    for (const literal of bad) await assert.rejects(read(literal), /Cannot read .* from t\.v/);
  }
});
