import assert from "node:assert/strict";
import * as v from "valibot";
import { z } from "zod";
import { encodeText } from "../_internal/text.ts";
import { createTempDirectory } from "../_testing/files.ts";
import { assertTypeChecks } from "../_testing/process.ts";
import { decode, decodeFile, parse, parseAll, parseDocument, Tagged, YamlError } from "./mod.ts";

/** Both readers must agree. */
function assertParses(source, expected, options) {
  assert.deepEqual(parse(source, options), expected);
  assert.deepEqual(parseDocument(source, options).get(), expected);
}

function assertRejected(source, expected, options) {
  for (const reader of [parse, parseDocument]) {
    assert.throws(() => reader(source, options), { constructor: YamlError, ...expected });
  }
}

Deno.test("scalars follow the core schema, and no integer is rounded", () => {
  assertParses("land: NO\non: push\ndue: 2031-03-09\n", {
    land: "NO",
    on: "push",
    due: "2031-03-09",
  });
  assertParses("[~, Null, TRUE, tRUE, 0o17, 0x1F, 017, -0]", [
    null,
    null,
    true,
    "tRUE",
    15,
    31,
    17,
    0,
  ]);
  assertParses("[1e3, .5, -.INF, .NaN, 1_0, 1.2.3, +, 22:22]", [
    1e3,
    .5,
    -1 / 0,
    NaN,
    "1_0",
    "1.2.3",
    "+",
    "22:22",
  ]);
  assertParses("[9007199254740991, 9007199254740993]", [9007199254740991, 9007199254740993n]);
  assertParses("[-9007199254740993, 0x20000000000001]", [-9007199254740993n, 9007199254740993n]);
  assertParses("[!!str 1, !!int '2', !!float 3, ! 4, !!null '', !!map ]", [
    "1",
    2,
    3,
    "4",
    null,
    {},
  ]);
  assertRejected("a: !!int 1.5", { message: /1:4: a: "1.5" is not a valid !!int/ });
  assertRejected("!!seq {}", { message: /is not a valid !!seq/ });
});

Deno.test("YAML 1.1 is read on request", () => {
  const source = "land: NO\non: push\ndue: 2031-03-09\n";
  const old = { land: false, true: "push", due: new Date("2031-03-09") };
  assertParses(source, old, { version: "1.1" });
  assertParses(`%YAML 1.1\n---\n${source}`, old);
  assertParses("%YAML 1.2\n---\nNO", "NO", { version: "1.1" });
  const rows = {
    "017": 15,
    "089": "089",
    "-0b1_0": -2,
    "1_0.5": 10.5,
    "1e3": "1e3",
    "22:22": 1342,
    "-1:30.5": -90.5,
    "-9_007_199_254_740_993": -9007199254740993n,
    "2031-02-30": "2031-02-30",
    "2031-3-9 1:02:03.45 -5": new Date("2031-03-09T06:02:03.450Z"),
    "!!binary AQI=": Uint8Array.of(1, 2),
    "!!timestamp '2031-03-09'": new Date("2031-03-09"),
  };
  for (const [text, value] of Object.entries(rows)) assertParses(text, value, { version: "1.1" });
  assertRejected("!!binary '*'", { message: /is not a valid/ }, { version: "1.1" });
});

Deno.test("keys become strings, and __proto__ is an ordinary one", () => {
  assertParses("1: a\n~: b\n[c, {d: 1}]: e\n: f\n", {
    1: "a",
    null: "b",
    "[c, {d: 1}]": "e",
    "": "f",
  });
  const source = '{"__proto__": {"x": 1}, "constructor": 2}';
  assertParses(source, JSON.parse(source));
  assertParses(`<<: ${source}`, JSON.parse(source));
});

Deno.test("merges fill in what is not written, the earlier source first", () => {
  const head = "p: &p {k: 1, m: 1}\nq: &q {k: 2, z: 2}\nr:\n";
  const expected = { p: { k: 1, m: 1 }, q: { k: 2, z: 2 }, r: { m: 9, k: 1, z: 2 } };
  for (const body of ["  m: 9\n  <<: [*p, *q]\n", "  <<: *p\n  <<: *q\n  m: 9\n"]) {
    assertParses(head + body, expected);
    assertParses(head + body, expected, { duplicateKeys: "first" });
    assert.equal(parseDocument(head + body).get("r.k"), 1);
  }
  assertParses('"<<": 1', { "<<": 1 });
  assertParses("<<: !include a\nb: 1", { "<<": new Tagged("!include", "a"), b: 1 });
  assertParses("<<: !i a\n<<: [!i b, !i c]", {
    "<<": [..."abc"].map((name) => new Tagged("!i", name)),
  });
  assertRejected("a:\n  <<: 5\n", { line: 2, column: 7, message: /cannot merge 5/ });
});

Deno.test("a repeated key is an error, unless an option or its kind allows it", () => {
  const source = "db:\n  port: 1\n  port: 2\n";
  const message =
    'x.yaml:3:3: db.port: duplicate key "port"; remove one, or set `duplicateKeys`\n' +
    "  port: 2\n  ^";
  assertRejected(source, { line: 3, column: 3, path: "db.port", message }, { fileName: "x.yaml" });
  assertRejected("<<: {a: 1}\na: 2\na: 3\n", { line: 3 });
  assertParses(source, { db: { port: 1 } }, { duplicateKeys: "first" });
  assertParses(source, { db: { port: 2 } }, { duplicateKeys: "last" });
  assertParses(": 1\n: 2\n[a]: 3\n[a]: 4\n", { "": 2, "[a]": 4 });
});

Deno.test("a stream needs parseAll", () => {
  const source = "a: 1\n---\n# none\n---\nb: 2\n...\n";
  assert.deepEqual(parseAll(source), [{ a: 1 }, null, { b: 2 }]);
  assert.throws(() => parse(source), { line: 2, message: /3 documents.*parseAll/ });
  assert.deepEqual(parseAll("# none\n"), []);
  assertParses("", null);
  assert.throws(() => parseAll("&a 1\n---\n*a"), /no anchor/);
});

Deno.test("custom tags are kept, unless the option says otherwise", () => {
  const source = "name: !Sub '${Env}-q'\npick: !If [Big, !Ref 010]\n";
  const name = new Tagged("!Sub", "${Env}-q");
  assertParses(source, { name, pick: new Tagged("!If", ["Big", new Tagged("!Ref", "010")]) });
  assertParses(source, { name: "${Env}-q", pick: ["Big", "010"] }, { tags: "ignore" });
  assertRejected(source, { message: /1:7: name: the tag !Sub/ }, { tags: "error" });
  const tags = { "!If": ([test]) => ({ test }) };
  assertParses(source, { name, pick: { test: "Big" } }, { tags });
  assert.equal(parseDocument(source, { tags }).get("pick.test"), "Big");
  assertRejected(
    "- !x 1",
    { message: /1:3: .*cannot read !x: / },
    { tags: { "!x": (s) => s.no() } },
  );
  assertParses("!!js/function 'f()'", new Tagged("!!js/function", "f()"));
  assertParses("%TAG !e! tag:e.org,1:\n--- !e!p 1", new Tagged("tag:e.org,1:p", "1"));
  for (const tag of ["", "!a b", "!!str"]) assert.throws(() => new Tagged(tag, 1), TypeError);
});

Deno.test("a flow collection may close under its key, as people write it", () => {
  assertParses("a: [\n  1\n]\nb:\n  c: {\n    d: 2\n  }\n", { a: [1], b: { c: { d: 2 } } });
  assertParses("a: [\n]\nb: |\n  }\n  x\n  ]\n", { a: [], b: "}\nx\n]\n" });
  assertRejected("a: [\n]\nb: c\n]\n", { line: 4 });
  assertRejected("a: [\n]\nb: [\nc]\n", { line: 4, column: 1 });
});

Deno.test("syntax errors name common causes, with a short excerpt that has no control characters", () => {
  assertRejected("a:\n\tb: 1\n", { line: 2, message: /spaces, not tabs/ });
  assertRejected("a: 1\nb:\u00A02\nc: 3\n", { message: /no-break/ });
  assertRejected("```yaml\na: 1\n```\n", { message: /Markdown fence/ });
  assertRejected("a: b: c\n", { message: /quote a value/ });
  assertRejected("a: 1\n<<<<<<< HEAD\nb: 1\n=======\n", { message: /merge conflict/ });
  assertRejected("a: &base 1\nb: *bsae\n", { line: 2, column: 4, message: /did you mean \*base/ });
  assertRejected("a: &a [*a]", { message: /inside its own anchor/ });
  assertRejected("a: 😀😀 \x1b[2J", { column: 7, message: /\uFFFD\[2J\n {6}\^$/ });
  assertRejected(`[${"1, ".repeat(500)}*x, ${"1, ".repeat(500)}]`, {
    message: /^.*\n….{160}…\n {81}\^$/,
  });
  assert.throws(() => parse(5), TypeError);
  assert.throws(
    () => parse("", { version: 1.1 }),
    /`version` must be one of "1.2", "1.1", received 1.1/,
  );
  assert.throws(() => parse("", { maxDepth: NaN }), RangeError);
});

Deno.test("bytes are Unicode in any form, or name their encoding", () => {
  for (const encoding of ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"]) {
    for (const bom of [true, false]) {
      assertParses(encodeText({ text: "a: é\n", encoding, bom }), { a: "é" });
    }
  }
  const legacy = encodeText({ text: "a: 1\nb: é\n", encoding: "windows-1252", bom: false });
  assertRejected(legacy, { line: 2, column: 4, message: /`encoding` option/ });
  assertParses(legacy, { a: 1, b: "é" }, { encoding: "windows-1252" });
});

Deno.test("limits apply to the expanded size, the depth and the length", () => {
  const services = Array.from({ length: 500 }, (_, i) => `s${i}: *d\n`).join("");
  assert.deepEqual(parse(`d: &d {a: [1, 2]}\n${services}`).s499, { a: [1, 2] });
  const levels = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");
  const tenfold = (i) => `l${i + 1}: &l${i + 1} [${Array(10).fill(`*l${i}`)}]\n`;
  assertRejected(`l0: &l0 x\n${levels(10, tenfold)}`, { message: /maxNodes/ });
  assertRejected(`l0: &l0 ${"x".repeat(1e6)}\n${levels(4, tenfold)}`, { message: /maxNodes/ });
  assertParses("[1, 2]", [1, 2], { maxNodes: 3 });
  assertRejected("[1, 2]", { message: /maxNodes/ }, { maxNodes: 2 });

  assertParses("a:\n  - [1]", { a: [[1]] }, { maxDepth: 3 });
  assertRejected("a:\n  - [1]", { message: /maxDepth/ }, { maxDepth: 2 });
  assertRejected("[".repeat(1e5), { message: /maxDepth/ });
  assertRejected("[".repeat(1e5), { message: /call stack/ }, { maxDepth: Infinity });
  const chain = (wrap) => `- &l0 {}\n${levels(300, (i) => `- &l${i + 1} ${wrap(`*l${i}`)}\n`)}`;
  assertRejected(chain((alias) => `[${alias}]`), { message: /maxDepth/ });
  assert.equal(parse(chain((alias) => `{<<: ${alias}}`)).length, 301);
  assertRejected("a: 12", { message: /maxSize/ }, { maxSize: 4 });
});

Deno.test("a schema's issues each get a file, line, column and path", () => {
  const source = "db:\n  port: many\nhosts: [a, 5]\n";
  const schemas = [z, v].map((s) =>
    s.object({ db: s.object({ port: s.number(), user: s.string() }), hosts: s.array(s.string()) })
  );
  const options = { fileName: "x.yaml" };
  for (const schema of schemas) {
    const attempts = [
      () => decode(source, schema, options),
      () => parseDocument(source, options).decode(schema),
    ];
    for (const attempt of attempts) {
      assert.throws(attempt, (error) => {
        assert.deepEqual(
          error.issues.map(({ path, line, column }) => `${path} ${line}:${column}`),
          ["db.port 2:9", "db.user 2:3", "hosts[1] 3:12"],
        );
        assert.match(error.message, /^x.yaml:2:9: db.port: .*\n {2}port: many\n {8}\^\nx.yaml:2:3/);
        return error.fileName === "x.yaml";
      });
    }
  }
  assert.deepEqual(decode("a: 1", z.object({ b: z.number().default(2) })), { b: 2 });
  assert.throws(() => decode(`[${Array(150).fill(1)}]`, z.array(z.string())), /and 50 more$/);
});

Deno.test("decodeFile awaits a schema, which decode cannot", async () => {
  using dir = createTempDirectory({ "a.yaml": "a: 1\n" });
  const path = dir.join("a.yaml");
  const schema = z.object({ a: z.number().refine((a) => Promise.resolve(a > 1)) });
  assert.deepEqual(await decodeFile(path), { a: 1 });
  await assert.rejects(decodeFile(path, schema), { fileName: path, line: 1, column: 4 });
  await assert.rejects(decodeFile(path, undefined, { maxSize: 2 }), /maxSize/);
  assert.throws(() => decode("a: 2", schema), TypeError);
});

Deno.test("decoding takes its type from the schema", () =>
  assertTypeChecks(`
    import { decode, decodeFile } from "@plinth/std/yaml";
    import { z } from "zod";
    const one = decode("1", z.number());
    const file = await decodeFile("a", z.string());
    const bare = await decodeFile("a");
    same<[typeof one, typeof file, typeof bare], [number, string, unknown]>(true);`));
