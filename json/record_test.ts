import assert from "node:assert/strict";
import * as v from "valibot";
import { z } from "zod";
import { codec, dictionary, lazy, list, nullable, optional, record } from "./mod.ts";

Deno.test("renameAll divides words at capitals, acronyms and separators", () => {
  const names = ["itemId", "HTTPServer", "utf8Name", "_id", "max_size", "größeÄnderung"];
  const formatExpectation = {
    snake_case: "item_id http_server utf8_name _id max_size größe_änderung",
    "kebab-case": "item-id http-server utf8-name _id max-size größe-änderung",
    camelCase: "itemId httpServer utf8Name _id maxSize größeÄnderung",
    PascalCase: "ItemId HttpServer Utf8Name _Id MaxSize GrößeÄnderung",
    SCREAMING_SNAKE_CASE: "ITEM_ID HTTP_SERVER UTF8_NAME _ID MAX_SIZE GRÖSSE_ÄNDERUNG",
    lowercase: "itemid httpserver utf8name _id max_size größeänderung",
    UPPERCASE: "ITEMID HTTPSERVER UTF8NAME _ID MAX_SIZE GRÖSSEÄNDERUNG",
  };
  const each = (value) => Object.fromEntries(names.map((name) => [name, value]));
  for (const [renameAll, keys] of Object.entries(formatExpectation)) {
    assert.equal(
      Object.keys(record(each(z.number()), { renameAll }).encode(each(1))).join(" "),
      keys,
    );
  }
});

Deno.test("an author's mistakes throw at definition", () => {
  const fields = { userId: z.string(), userID: z.string() };
  assert.throws(
    () => record(fields, { renameAll: "snake_case" }),
    /"userId" and "userID" are both/,
  );
  assert.throws(() => record(fields, { rename: { userId: "userID" } }), /both written/);
  assert.throws(() => record(fields, { renameAll: "snake" }), /renameAll is "snake"/);
  assert.throws(() => record(fields, { rename: { id: "a" } }), /rename lists "id"/);
  assert.throws(() => record(fields, { omitEmpty: ["id"] }), /omitEmpty lists "id"/);
  assert.throws(() => record({ a: undefined }), /the field "a" as undefined/);
  assert.throws(() => codec(z.string()), /`encode` must be a function/);
  assert.throws(() => record({}, { stict: true }), /did you mean "strict"/);
  assert.throws(() => lazy(() => z.string(), { maxDepth: NaN }), RangeError);
});

Deno.test("omitEmpty leaves out the listed fields, and their schemas bring them back", () => {
  const empty = { a: null, b: "", c: 0, d: false, e: [] };
  const fields = Object.fromEntries(
    Object.entries(empty).map(([key, value]) => [key, z.any().default(value)]),
  );
  const Row = record(
    { ...fields, kept: z.number(), gone: z.string().optional() },
    { omitEmpty: Object.keys(empty) },
  );
  assert.deepEqual(Row.encode({ ...empty, kept: 0, gone: undefined }), { kept: 0 });
  assert.deepEqual(Row.decode({ kept: 0, extra: 1 }), { ...empty, kept: 0 });
  assert.deepEqual(Row.encode({ ...empty, c: 1, kept: 0 }), { c: 1, kept: 0 });
});

Deno.test("every issue is reported, at its path in the data", () => {
  const Row = record(
    { itemId: v.string(), size: z.object({ w: z.number() }) },
    { renameAll: "snake_case", strict: true },
  );
  assert.throws(() => list(Row).decode([{ item_id: 1, size: { w: "" }, itemId: "" }]), (error) => {
    assert.deepEqual(error.issues.map(({ path }) => path), [
      [0, "item_id"],
      [0, "size", "w"],
      [0, "itemId"],
    ]);
    assert.match(
      error.message,
      /^Cannot decode:\n {2}\[0\]\.item_id: .*\n.*\n.*known keys: "item_id", "size"$/,
    );
    return true;
  });
  assert.throws(() => list(Row).decode(Array(25).fill(0)), /and 15 more$/);
  assert.throws(() => list(Row).decode({}), {
    message: "Cannot decode: Expected an array, found an object",
  });
  assert.throws(() => dictionary(Row).decode(new Map()), /found a Map/);
  assert.throws(() => dictionary(Row).encode(new Map()), /found a Map/);
  assert.throws(() => record({ rows: list(Row) }).encode({ rows: [5] }), /Cannot encode rows\[0\]/);
  assert.throws(
    () => record({ rows: list(Row) }).encode({}),
    /rows: Expected an array, found nothing/,
  );
});

Deno.test("__proto__ and constructor are ordinary names, and getters are read", () => {
  const Odd = record({ ["__proto__"]: z.any(), constructor: z.string().optional() });
  const text = '{"__proto__":{"admin":true}}';
  const value = Odd.decode(JSON.parse(text));
  assert.equal(value.admin, undefined);
  assert.equal(JSON.stringify(Odd.encode(value)), text);
  const instance = new class {
    get size() {
      return 2;
    }
  }();
  assert.deepEqual(record({ size: z.number() }).encode(instance), { size: 2 });
});

Deno.test("optional, nullable and codec", () => {
  const Day = codec(z.iso.date().transform((text) => new Date(text)), {
    encode: (date) => date.toISOString().slice(0, 10),
  });
  const Days = list(optional(Day));
  assert.deepEqual(Days.encode([new Date(0), undefined]), ["1970-01-01", null]);
  assert.deepEqual(Days.decode(["1970-01-01", null]), [new Date(0), undefined]);
  const Patch = record({ due: optional(nullable(Day)) });
  for (const data of [{}, { due: null }, { due: "2031-03-09" }]) {
    assert.deepEqual(Patch.encode(Patch.decode(data)), data);
  }
});

Deno.test("depth is limited, in both directions", () => {
  const nested = (options) => {
    const Nest = list(lazy(() => Nest, options));
    return Nest;
  };
  const deep = (levels) => JSON.parse("[".repeat(levels) + "]".repeat(levels));
  assert.deepEqual(nested().encode(nested().decode(deep(501))), deep(501));
  assert.throws(() => nested().decode(deep(100_000)), {
    name: "DecodeError",
    message: /500 levels.*maxDepth/,
  });
  assert.throws(() => nested({ maxDepth: 2 }).decode(deep(4)), /2 levels/);
  const cycle = [];
  cycle.push(cycle);
  assert.throws(() => nested().encode(cycle), /contains itself/);
});

Deno.test("as a Standard Schema a codec awaits what decode cannot", async () => {
  let calls = 0;
  const known = v.pipeAsync(
    v.string(),
    v.checkAsync((name) => Promise.resolve(++calls && name === "ada"), "unknown"),
  );
  const Team = record({ teamMembers: list(known) }, { renameAll: "snake_case" });
  const { validate } = Team["~standard"];
  assert.deepEqual(await validate({ team_members: ["ada"] }), { value: { teamMembers: ["ada"] } });
  assert.deepEqual(await validate({ team_members: ["ada", "bo"] }), {
    issues: [{ message: "unknown", path: ["team_members", 1] }],
  });
  assert.equal(calls, 3);
  assert.deepEqual(validate({ team_members: [] }), { value: { teamMembers: [] } });
  assert.throws(() => Team.decode({ team_members: ["ada"] }), /answered with a promise/);
});
