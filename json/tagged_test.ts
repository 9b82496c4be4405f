import assert from "node:assert/strict";
import * as v from "valibot";
import { z } from "zod";
import { assertTypeChecks } from "../_testing/process.ts";
import { assertProperty, fc } from "../_testing/property.ts";
import { DecodeError, dictionary, lazy, list, optional, record, tagged } from "./mod.ts";

const STYLES = ["internal", "adjacent", "external", "untagged"];
const Item = record(
  { itemId: z.string(), note: z.string().optional() },
  { renameAll: "snake_case" },
);
const actions = (options) =>
  tagged(
    { AddItem: record({ item: Item }), DeleteAll: record({}) },
    { renameAll: "snake_case", ...options },
  );

Deno.test("each style has serde's shape", () => {
  const item = { item_id: "1" };
  const shapes = {
    internal: [{ type: "add_item", item }, { type: "delete_all" }],
    adjacent: [{ type: "add_item", value: { item } }, { type: "delete_all" }],
    external: [{ add_item: { item } }, { delete_all: {} }],
    untagged: [{ item }, {}],
  };
  const values = [{ kind: "AddItem", item: { itemId: "1" } }, { kind: "DeleteAll" }];
  for (const style of STYLES) {
    const Actions = list(actions({ style }));
    assert.equal(JSON.stringify(Actions.encode(values)), JSON.stringify(shapes[style]));
    assert.deepEqual(Actions.decode(shapes[style]), values);
  }
  assert.deepEqual(actions({ style: "external" }).decode("delete_all"), values[1]);
  assert.deepEqual(
    actions({ style: "adjacent" }).decode({ type: "delete_all", value: null }),
    values[1],
  );
});

Deno.test("the tag, the content, the discriminant and single tags can be renamed", () => {
  const Event = tagged(
    { KeyUp: record({ keyCode: z.number() }), Text: v.string() },
    {
      style: "adjacent",
      tag: "t",
      content: "c",
      discriminant: "is",
      renameAll: "kebab-case",
      rename: { Text: "txt" },
    },
  );
  assert.deepEqual(Event.encode({ is: "KeyUp", keyCode: 1 }), { t: "key-up", c: { keyCode: 1 } });
  assert.deepEqual(Event.decode({ t: "txt", c: "" }), { is: "Text", value: "" });
});

Deno.test("in the internal style, content that is no record must be an object", () => {
  const Event = tagged({
    Point: z.strictObject({ x: z.number() }),
    Text: z.string(),
    Any: dictionary(z.string()),
  });
  const point = { kind: "Point", value: { x: 1 } };
  assert.deepEqual(Event.encode(point), { type: "Point", x: 1 });
  assert.deepEqual(Event.decode({ type: "Point", x: 1 }), point);
  assert.throws(() => Event.encode({ kind: "Text", value: "a" }), /Text is "a".*"adjacent"/);
  assert.throws(() => Event.encode({ kind: "Any", value: { type: "a" } }), /has a key "type"/);
});

Deno.test("a bad tag is an error with its path and the known tags", () => {
  const known = 'known tags: "add_item", "delete_all"';
  const cases = [
    [
      "internal",
      { type: "add_itme" },
      [0, "type"],
      `Unknown tag "add_itme" (did you mean "add_item"?); ${known}`,
    ],
    ["internal", { type: "constructor" }, [0, "type"], `Unknown tag "constructor"; ${known}`],
    ["internal", [], [0], "Expected an object, found an array"],
    ["adjacent", {}, [0, "type"], `Missing tag; ${known}`],
    ["adjacent", null, [0], "Expected an object, found null"],
    ["adjacent", { type: "add_item" }, [0, "value", "item"], "Expected an object, found nothing"],
    ["external", { wipe: {} }, [0, "wipe"], `Unknown tag "wipe"; ${known}`],
    ["external", { a: 1, b: 2 }, [0], `Expected one key, found 2; ${known}`],
    ["external", 5, [0], "Expected an object, found 5"],
    [
      "untagged",
      5,
      [0],
      "No variant fits (AddItem: Expected an object, found 5; DeleteAll: Expected an object, found 5)",
    ],
  ];
  for (const [style, data, path, message] of cases) {
    assert.throws(() => list(actions({ style })).decode([data]), {
      name: "DecodeError",
      issues: [{ path, message }],
    });
  }
  assert.throws(
    () => list(actions()).encode([{ kind: "Wipe" }]),
    /Cannot encode \[0\]: kind is "Wipe"/,
  );
  assert.throws(() => actions().encode(null), /Expected an object, found null/);
});

Deno.test("names that collide fail at definition", () => {
  const empty = record({});
  const cases = [
    [{ AddItem: empty, addItem: empty }, { renameAll: "snake_case" }, /both written "add_item"/],
    [{ A: record({ kind: z.string() }) }, {}, /"kind" is both the discriminant and a field of A/],
    [{ A: z.string() }, { discriminant: "value" }, /"value" is both/],
    [{ A: record({ Type: z.string() }, { renameAll: "lowercase" }) }, {}, /"type" is both the tag/],
    [{ A: empty }, { style: "adjacent", content: "type" }, /tag and content are both/],
    [{ A: empty }, { style: "inner" }, /style is "inner"/],
    [{ A: String }, {}, /expected a codec or a Standard Schema/],
    [{}, {}, /no variants/],
  ];
  for (const [variants, options, message] of cases) {
    assert.throws(() => tagged(variants, options), { name: "TypeError", message });
  }
});

Deno.test("the first untagged variant that fits wins, and strict records discriminate further", () => {
  const union = (strict) =>
    tagged(
      { A: record({ a: z.number() }, { strict }), B: record({ a: z.number(), b: z.number() }) },
      { style: "untagged" },
    );
  assert.equal(union(false).decode({ a: 1, b: 2 }).kind, "A");
  assert.equal(union(true).decode({ a: 1, b: 2 }).kind, "B");
  assert.deepEqual(tagged({ A: record({}, { strict: true }) }).decode({ type: "A" }), {
    kind: "A",
  });
});

Deno.test("nested untagged variants read each part a bounded number of times", () => {
  let reads = 0;
  const counted = z.number().refine(() => ++reads);
  const next = optional(lazy(() => Chain));
  const Chain = tagged(
    { A: record({ next, a: counted }), B: record({ next, b: counted }) },
    { style: "untagged" },
  );
  const nest = (data) => Array(200).fill().reduce((next) => ({ next, b: 1 }), data);
  assert.equal(Chain.decode(nest({ b: 1 })).kind, "B");
  assert.equal(reads, 201);
  assert.throws(
    () => Chain.decode(nest({})),
    (error) => error instanceof DecodeError && error.message.length < 200,
  );
});

for (const [library, s] of Object.entries({ zod: z, valibot: v })) {
  Deno.test(`decoding undoes encoding in every style, with ${library}`, async () => {
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        fc.record(
          { kind: fc.constant("LeafNode"), itemId: fc.string(), maxSize: fc.integer() },
          { requiredKeys: ["kind", "itemId"], noNullPrototype: true },
        ),
        fc.constant({ kind: "Nothing" }),
        fc.record(
          {
            kind: fc.constant("Flags"),
            value: fc.dictionary(fc.constantFrom("a", "__proto__", "toString"), fc.boolean(), {
              minKeys: 1,
              noNullPrototype: true,
            }),
          },
          { noNullPrototype: true },
        ),
        fc.record(
          { kind: fc.constant("Branch"), subTrees: fc.array(tie("tree"), { maxLength: 3 }) },
          { noNullPrototype: true },
        ),
      ),
    }));
    await assertProperty(
      tree,
      fc.constantFrom(...STYLES),
      fc.constantFrom("snake_case", "PascalCase", "SCREAMING-KEBAB-CASE"),
      (value, style, renameAll) => {
        const Tree = tagged(
          {
            LeafNode: record(
              { itemId: s.string(), maxSize: s.optional(s.number()) },
              { renameAll },
            ),
            Branch: record({ subTrees: list(lazy(() => Tree)) }, { renameAll }),
            Nothing: record({}, { strict: true }),
            Flags: dictionary(s.boolean()),
          },
          { style, renameAll },
        );
        assert.deepEqual(Tree.decode(JSON.parse(JSON.stringify(Tree.encode(value)))), value);
      },
    );
  });
}

Deno.test("values are typed as a union that a switch exhausts", () =>
  assertTypeChecks(`
    import { type Codec, lazy, list, optional, type OutputOf, record, tagged } from "@plinth/std/json";
    import type { StandardSchemaV1 } from "@standard-schema/spec";
    import * as v from "valibot";
    import { z } from "zod";
    const Item = record({ itemId: z.string(), note: v.optional(v.string()) }, { omitEmpty: ["note"] });
    same<OutputOf<typeof Item>, { itemId: string; note?: string | undefined }>(true);
    const Action = tagged({ Add: record({ item: Item }), Wipe: record({}), Say: z.string() }, { style: "adjacent" });
    export function size(data: unknown): number {
      const action = Action.decode(data);
      switch (action.kind) {
        case "Add": return action.item.itemId.length;
        case "Say": return action.value.length;
        case "Wipe": return 0;
        default: return action satisfies never;
      }
    }
    const Named = tagged({ A: record({}) }, { discriminant: "is" });
    same<StandardSchemaV1.InferOutput<typeof Named>, { is: "A" }>(true);
    const Nested = record({ first: optional(tagged({ A: record({}) })) });
    Nested.encode({ first: { kind: "A" } });
    type Tree = { kind: "Leaf" } | { kind: "Node"; children: Tree[] };
    const Tree: Codec<Tree> = tagged({ Leaf: record({}), Node: record({ children: list(lazy(() => Tree)) }) });
    // @ts-expect-error: no such variant
    Action.encode({ kind: "Other" });
    // @ts-expect-error: no such field
    record({ a: z.string() }, { rename: { b: "c" } });
  `));

Deno.test("a tag may be a number, a boolean or null in the data", () => {
  const variants = { 0: record({}), 1: record({ id: z.number() }), [-2.5]: record({}) };
  const inside = tagged(variants, { tag: "op" });
  for (const op of [1, "1", 1n]) {
    assert.deepEqual(inside.decode({ op, id: 7 }), { kind: "1", id: 7 });
  }
  assert.deepEqual(inside.decode({ op: -2.5 }), { kind: "-2.5" });
  assert.deepEqual(inside.encode({ kind: "0" }), { op: "0" });
  for (const op of [2, "01", [1], false, null]) {
    assert.throws(() => inside.decode({ op, id: 7 }), /Unknown tag/);
  }
  assert.deepEqual(tagged(variants, { style: "external" }).decode(0), { kind: "0" });
  assert.deepEqual(tagged({ null: record({}) }).decode({ type: null }), { kind: "null" });
});

Deno.test("tagType writes numbers and booleans, and rejects a tag that is neither", () => {
  const value = { kind: "1", id: 7 };
  const written = {
    internal: { type: 1, id: 7 },
    adjacent: { type: 1, value: { id: 7 } },
    external: { 1: { id: 7 } },
  };
  for (const [style, data] of Object.entries(written)) {
    const codec = tagged({ 1: record({ id: z.number() }) }, { style, tagType: "number" });
    assert.deepEqual([codec.encode(value), codec.decode(data)], [data, value]);
  }
  const reply = tagged(
    { Done: record({}), Failed: record({}) },
    { tag: "ok", tagType: "boolean", rename: { Done: "true", Failed: "false" } },
  );
  assert.deepEqual(reply.encode(reply.decode({ ok: false })), { ok: false });
  for (const name of ["Ping", "01", "", "NaN", "Infinity", "9007199254740993"]) {
    assert.throws(() => tagged({ [name]: record({}) }, { tagType: "number" }), /is not a number/);
  }
  assert.throws(() => tagged({ 1: record({}) }, { tagType: "int" }), /tagType is "int"/);
});
