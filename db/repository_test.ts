import assert from "node:assert/strict";
import { testOnBothEngines } from "../_testing/databases.ts";
import { fc } from "../_testing/property.ts";
import { column, ForeignKeyViolationError, sql, table } from "./mod.ts";

const Notes = table("Notes", {
  id: column.serial(),
  message: column.text({ name: "detail", unique: true }),
  status: column.boolean({ default: false }),
});
const TYPES = ["text", "integer", "bigint", "real", "boolean", "date", "json", "blob"];
const Every = table('every "kind"', {
  id: column.serial(),
  ...Object.fromEntries(TYPES.map((type) => [type, column[type]({ nullable: true })])),
});

async function open(db, table) {
  await db.createTable(table);
  return db.repository(table);
}

const ids = (rows) => rows.map(({ id }) => id);

testOnBothEngines("repositories", {
  async "rows are inserted, found, changed and deleted"(db) {
    const notes = await open(db, Notes);
    await db.createTable(Notes);
    const message = "'); drop table tasks; -- <script>";
    assert.deepEqual(await notes.insert({ message }), { id: 1, message, status: false });
    await notes.insertMany(
      new Set([{ message: "b", status: true }, { message: "c", status: undefined }]),
    );
    assert.deepEqual(
      ids(await notes.find({ where: { status: false, id: { gt: 0 } }, orderBy: { id: "desc" } })),
      [3, 1],
    );
    assert.equal(await notes.update({ id: 1 }, { status: true }), 1);
    assert.deepEqual(
      [await notes.update({ id: 1 }, {}), await notes.update({ id: 9 }, { status: true })],
      [1, 0],
    );
    assert.deepEqual(await notes.get(1), { id: 1, message, status: true });
    assert.deepEqual(
      [ids(await notes.find({ offset: 1 })), await notes.find({ limit: 0 })],
      [[2, 3], []],
    );
    assert.equal((await notes.findOne({ where: { status: true } })).id, 1);
    assert.deepEqual(
      [await notes.delete({ id: 3 }), await notes.get(3), await notes.count()],
      [1, undefined, 2],
    );
    assert.equal((await notes.insert({ message: "c" })).id, 4);
    assert.deepEqual(
      [
        await notes.updateAll({ status: false }),
        await notes.deleteAll(),
        await notes.insertMany([]),
      ],
      [3, 3, []],
    );
    await db.dropTable(Notes);
    await assert.rejects(notes.count(), { name: "DatabaseError", message: /Notes/ });
  },

  async "every value round-trips, and matches its row in a filter"(db) {
    const every = await open(db, Every);
    const values = {
      text: fc.string({ unit: "binary" }).filter((text) => !text.includes("\0")),
      integer: fc.maxSafeInteger(),
      bigint: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      real: fc.double({ noNaN: true }).map((n) => n + 0),
      boolean: fc.boolean(),
      date: fc.oneof(
        fc.date({ min: new Date(-210_866_803_200_000), noInvalidDate: true }),
        fc.date({ min: new Date("0000-01-01"), max: new Date("2100-01-01"), noInvalidDate: true }),
      ),
      json: fc.json({ stringUnit: "binary" }).map((text) => JSON.parse(text)),
      blob: fc.uint8Array().map((bytes) => bytes.subarray(1)),
    };
    await fc.assert(
      fc.asyncProperty(
        fc.record(values, { requiredKeys: [], noNullPrototype: true }),
        async (input) => {
          const row = await every.insert(input);
          assert.deepEqual(row, {
            id: row.id,
            ...Object.fromEntries(TYPES.map((type) => [type, null])),
            ...input,
          });
          const { json: _json, ...where } = row;
          assert.deepEqual(await every.find({ where }), [row]);
        },
      ),
      { numRuns: 300 },
    );
  },

  async "defaults are the same through a repository and through SQL"(db) {
    const defaults = {
      text: "it's \\ $1 ?",
      integer: -5,
      bigint: 2n ** 62n + 1n,
      real: -Infinity,
      boolean: true,
      date: new Date(1_900_000_000_123),
      json: { a: ["'\\"] },
      blob: Uint8Array.of(0, 39),
    };
    let made = 0;
    const Filled = table("filled", {
      ...Object.fromEntries(TYPES.map((type) => [type, column[type]({ default: defaults[type] })])),
      ["__proto__"]: column.integer({ nullable: true, default: () => ++made }),
    });
    const filled = await open(db, Filled);
    await filled.insertMany([{}, {}]);
    await db.query(sql`insert into ${Filled} default values`);
    assert.deepEqual(
      await filled.find({ orderBy: { ["__proto__"]: "desc" } }),
      [2, 1, null].map((n) => ({ ...defaults, ["__proto__"]: n })),
    );
    await assert.rejects(filled.get(1), /no primary key/);
    await assert.rejects(filled.upsert({}), /name a unique column/);
    assert.deepEqual(
      await (await open(db, table("bare", { id: column.serial() }))).insertMany([{}, {}]),
      [{ id: 1 }, { id: 2 }],
    );
  },

  async "a lossy value is rejected, and the error names its column"(db) {
    const every = await open(db, Every);
    const cycle = {};
    cycle.self = cycle;
    const bad = {
      text: [5, "a\0b", "\uD800"],
      integer: ["1", 1.5, 2 ** 53, 1n],
      bigint: [1, 2n ** 63n],
      real: [NaN, "1"],
      boolean: [1],
      date: ["2031-03-09", new Date(NaN), new Date(-8e15)],
      json: [new Date(), { a: [NaN] }, [undefined], { n: 1n }, new Map(), cycle],
      blob: ["a"],
    };
    for (const [key, values] of Object.entries(bad)) {
      for (const value of values) {
        await assert.rejects(
          every.insertMany([{}, { [key]: value }]),
          new RegExp(`"kind"\\.${key}:`),
        );
      }
    }
    assert.equal(await every.count(), 0);
    await db.query(sql`insert into ${Every} ("integer") values (${2n ** 60n})`);
    await assert.rejects(every.find(), /\.integer: expected a safe integer/);
    const notes = await open(db, Notes);
    await assert.rejects(notes.insert({}), /without Notes\.message/);
    await assert.rejects(notes.insert(null), /expected an object/);
    await assert.rejects(notes.insert({ message: null }), /not nullable/);
    await assert.rejects(notes.insert({ message: "a", stauts: true }), /did you mean "status"/);
    await assert.rejects(notes.get("1"), /Notes\.id: expected a number/);
  },

  async "an invalid filter throws instead of matching more rows"(db) {
    const notes = await open(db, Notes);
    await notes.insert({ message: "a" });
    let deep = { id: 1 };
    for (let i = 0; i < 100; i++) deep = { or: [deep] };
    const filters = [
      undefined,
      1,
      {},
      { id: undefined },
      { id: {} },
      { id: { gt: undefined } },
      { id: { gt: null } },
      { id: { in: [undefined] } },
      { id: { in: 1 } },
      { id: { above: 0 } },
      { id: { like: "%" } },
      { message: { like: "a\\" } },
      { and: [] },
      { and: [{}] },
      { or: [{}, { id: 5 }] },
      { or: {} },
      { "1=1 --": 1 },
      { constructor: 1 },
      deep,
      { id: { in: Array(40_000).fill(1) } },
    ];
    for (const filter of filters) {
      await assert.rejects(notes.delete(filter), /^(Type|Range)Error: Cannot/);
      await assert.rejects(notes.update(filter, { status: true }), /^(Type|Range)Error: Cannot/);
    }
    for (
      const options of [
        { id: 2 },
        2,
        { orderBy: { nope: "asc" } },
        { orderBy: { id: "desc; --" } },
        { orderBy: "id" },
        { limit: -1 },
        { offset: 0.5 },
      ]
    ) {
      await assert.rejects(notes.find(options), /^(Type|Range)Error: Cannot/);
    }
    assert.deepEqual(await notes.find(), [{ id: 1, message: "a", status: false }]);
    const every = await open(db, Every);
    await assert.rejects(every.find({ where: { json: { a: 1 } } }), /only be compared with null/);
    await assert.rejects(every.find({ orderBy: { json: "asc" } }), /JSON has no order/);
    assert.equal(await every.count({ where: { json: { ne: null } } }), 0);
  },

  async "filters and orders agree with plain JavaScript"(db) {
    const every = await open(db, Every);
    const texts = ["a", "B", "ab", "é", "", null];
    const integers = [-1, 0, 2, 10, null];
    const rows = await every.insertMany(
      texts.flatMap((text) => integers.map((integer) => ({ text, integer }))),
    );
    const ordered = (test) => (a, b) => a !== null && test(a, b);
    const tests = {
      eq: (a, b) => a === b,
      ne: (a, b) => a !== b,
      in: (a, b) => b.includes(a),
      notIn: (a, b) => !b.includes(a),
      gt: ordered((a, b) => a > b),
      gte: ordered((a, b) => a >= b),
      lt: ordered((a, b) => a < b),
      lte: ordered((a, b) => a <= b),
    };
    function conditions(values) {
      const any = fc.constantFrom(...values);
      const some = fc.constantFrom(...values.slice(0, -1));
      const list = fc.array(any, { maxLength: 3 });
      return fc.oneof(
        ...Object.keys(tests).map((name) =>
          fc.record({ [name]: /in$/i.test(name) ? list : /^[gl]t/.test(name) ? some : any })
        ),
      );
    }
    const { filter } = fc.letrec((tie) => ({
      filter: fc.oneof(
        { maxDepth: 2 },
        fc.record(
          { text: conditions(texts), integer: conditions(integers) },
          { requiredKeys: ["text"] },
        ),
        fc.record(
          { or: fc.array(tie("filter"), { maxLength: 3 }), integer: conditions(integers) },
          { requiredKeys: ["or"] },
        ),
        fc.record({ and: fc.array(tie("filter"), { minLength: 1, maxLength: 2 }) }),
      ),
    }));
    const matches = (row, filter) =>
      Object.entries(filter).every(([key, value]) =>
        key === "or"
          ? value.some((part) => matches(row, part))
          : key === "and"
          ? value.every((part) => matches(row, part))
          : Object.entries(value).every(([name, operand]) => tests[name](row[key], operand))
      );
    await fc.assert(
      fc.asyncProperty(filter, fc.constantFrom("asc", "desc"), async (where, direction) => {
        const sign = direction === "asc" ? 1 : -1;
        const expected = rows.filter((row) => matches(row, where))
          .sort(({ text: a }, { text: b }) =>
            a === b ? 0 : a === null ? 1 : b === null ? -1 : a < b ? -sign : sign
          );
        assert.deepEqual(
          ids(await every.find({ where, orderBy: { text: direction } })),
          ids(expected),
        );
      }),
      { numRuns: 400 },
    );
  },

  async "like is case-sensitive, and a backslash escapes"(db) {
    const notes = await open(db, Notes);
    await notes.insertMany(["Tea", "tea", "5%", "55", "é\\"].map((message) => ({ message })));
    for (const [like, expected] of [["t%", [2]], ["5\\%", [3]], ["5_", [3, 4]], ["_\\\\", [5]]]) {
      assert.deepEqual(ids(await notes.find({ where: { message: { like } } })), expected);
    }
  },

  async "insertMany is atomic past the parameter limits"(db) {
    const notes = await open(db, Notes);
    const rows = Array.from({ length: 40_000 }, (_, i) => ({ message: `${i}` }));
    await assert.rejects(notes.insertMany([...rows, rows[0]]), {
      name: "UniqueViolationError",
      table: "Notes",
      columns: ["message"],
    });
    assert.equal(await notes.count(), 0);
    assert.deepEqual((await notes.insertMany(rows)).map(({ message }) => ({ message })), rows);
  },

  async "serial continues after an explicit id"(db) {
    const notes = await open(db, Notes);
    assert.deepEqual(
      ids(
        await notes.insertMany([
          { message: "a" },
          { id: 7, message: "b" },
          { id: 3, message: "c" },
          { message: "d" },
        ]),
      ),
      [1, 7, 3, 8],
    );
    await assert.rejects(notes.insert({ id: 7, message: "e" }), { columns: ["id"] });
  },

  async "upsert conflicts on the primary key or on `on`, and keeps omitted columns"(db) {
    const notes = await open(db, Notes);
    await notes.upsert({ message: "a", status: true });
    assert.deepEqual(await notes.upsert({ id: 1, message: "b" }), {
      id: 1,
      message: "b",
      status: true,
    });
    assert.deepEqual(await notes.upsert({ message: "b" }, { on: "message" }), {
      id: 1,
      message: "b",
      status: true,
    });
    assert.deepEqual(
      await notes.upsert({ id: 9, message: "b", status: false }, { on: ["message"] }),
      { id: 1, message: "b", status: false },
    );
  },

  async "references, indexes and keys of several columns hold"(db) {
    const notes = await open(db, Notes);
    const Tags = table(
      "tags",
      {
        note: column.integer({ primaryKey: true, references: Notes, onDelete: "cascade" }),
        label: column.text({ primaryKey: true, name: 'La"bel, x' }),
        rank: column.integer({ index: true }),
      },
      { indexes: [{ columns: ["label", "rank"], unique: true }] },
    );
    const Tree = table("tree", {
      id: column.serial(),
      parent: column.integer({ nullable: true, references: () => Tree }),
    });
    const tags = await open(db, Tags);
    const tree = await open(db, Tree);
    await notes.insertMany([{ message: "a" }, { message: "b" }]);
    const tag = await tags.insert({ note: 1, label: "x", rank: 1 });
    assert.deepEqual(await tags.get({ note: 1, label: "x" }), tag);
    await assert.rejects(tags.insert({ ...tag, note: 2 }), { columns: ["label", "rank"] });
    await assert.rejects(tags.insert({ ...tag, note: 3, rank: 2 }), ForeignKeyViolationError);
    await notes.delete({ id: 1 });
    assert.equal(await tags.count(), 0);
    await tree.insertMany([{}, { parent: 1 }]);
    await assert.rejects(tree.delete({ id: 1 }), ForeignKeyViolationError);
    await assert.rejects(
      db.createTable(table("bad", { note: column.text({ references: Notes }) })),
      /bad\.note/,
    );
  },

  async "hand-written statements take values as parameters"(db) {
    const every = await open(db, Every);
    const input = {
      text: "'; --",
      integer: 7,
      bigint: 2n ** 60n,
      real: 0.5,
      boolean: true,
      date: new Date(5),
      json: '{"a":1}',
      blob: Uint8Array.of(1),
    };
    await db.query(
      sql`insert into ${Every} (${sql.list(TYPES.map(sql.identifier))}) values (${
        sql.list(Object.values(input))
      }); -- done`,
    );
    assert.deepEqual(await every.get(1), { id: 1, ...input, json: { a: 1 } });
    const own = db.engine === "sqlite" ? { boolean: 1, date: 5 } : {};
    const test = sql`"integer" / ${2} = 3 and id in (${sql.list([1, 2])})`;
    assert.deepEqual(
      await db.query(sql`select * from ${Every} where ${test} ${sql.raw("limit 1")}`),
      [{ id: 1, ...input, ...own }],
    );
    assert.deepEqual(
      await db.query(sql`select count(*) as n from ${Every} where id in (${sql.list([])})`),
      [{ n: 0 }],
    );
    await assert.rejects(db.query(sql`delete from ${Every}; select 1`), /multiple commands/);
    await assert.rejects(db.query(sql`insert into ${Every} (id) values (1)`), {
      name: "UniqueViolationError",
      columns: ["id"],
    });
    await assert.rejects(db.query(sql` /* a */ BEGIN`), /use transaction\(\)/);
    await assert.rejects(db.query("select 1"), /write the statement as sql/);
    for (const value of [undefined, [1], { strings: ["1"], values: [] }]) {
      assert.throws(() => sql`select ${value}`, /value 1 of the statement/);
    }
    assert.throws(() => sql("select 1"), /without brackets/);
    assert.equal(await every.count(), 1);
  },
});
