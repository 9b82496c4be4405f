import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { encodeText } from "../_internal/text.ts";
import { createTempDirectory } from "../_testing/files.ts";
import { parseDocument, parseFile, Tagged } from "./mod.ts";

Deno.test("paths reach through tags, aliases and odd keys", () => {
  const doc = parseDocument("l: {a.b/c: 1, 200: ok}\ns: &s !T [{h: x}]\nt: *s\nnone:\n");
  const paths = ["s[0].h", ".t.0.h", ["t", 0, "h"], "t[0]['h']"];
  for (const path of paths) assert.equal(doc.get(path), "x");
  assert.equal(doc.get('l["a.b/c"]'), 1);
  assert.equal(doc.get("l[200]"), "ok");
  assert.deepEqual(doc.get("t"), new Tagged("!T", [{ h: "x" }]));
  assert.deepEqual(doc.get("."), doc.get());
  assert.ok(doc.has("none"));
  for (const path of ["s[1]", "s.length", "constructor", "none.x", "s[0].h[0]"]) {
    assert.equal(doc.has(path), false, path);
    assert.equal(doc.get(path), undefined, path);
    assert.equal(doc.locate(path), undefined, path);
  }
  for (const path of ["a..b", "a[", "a[-1]", 'a["\\x"]']) {
    assert.throws(() => doc.get(path), SyntaxError);
  }
  assert.throws(() => doc.get([-1]), TypeError);
  assert.deepEqual(doc.locate("t"), { line: 3, column: 4 });
  assert.deepEqual(doc.locate("t[0].h"), { line: 2, column: 15 });
});

Deno.test("get() returns a copy", () => {
  const doc = parseDocument("a: [1]\n");
  doc.get("a").push(2);
  assert.deepEqual(doc.get("a"), [1]);
});

Deno.test("typed getters return the fallback, or throw with the location", () => {
  const source = "a: {}\ndb:\n  port: many\nl: [1]\nb: false\nid: 9007199254740993\nt: !T x\nz:\n";
  const doc = parseDocument(source, { fileName: "x.yaml" });
  assert.deepEqual(
    [doc.map("a"), doc.array("l"), doc.boolean("b", true), doc.bigint("id"), doc.bigint("l[0]")],
    [{}, [1], false, 9007199254740993n, 1n],
  );
  assert.equal(doc.string("db.host", "local"), "local");
  assert.equal(doc.number("z", 0), 0);
  assert.throws(
    () => doc.number("db.port", 1),
    /x.yaml:3:9: db.port must be a number, but is "many"/,
  );
  assert.throws(() => doc.string("db.host"), { line: 3, path: "db.host", message: /is missing/ });
  assert.throws(() => doc.number("id"), /9007199254740993n/);
  assert.throws(() => doc.string("t"), /tagged !T/);
  assert.throws(() => doc.map("l"), /an array/);
});

Deno.test("JSON keeps every digit and drops tags", () => {
  const doc = parseDocument("id: 9007199254740993\nt: !T [!U x]\n");
  assert.equal(JSON.stringify(doc), '{"id":9007199254740993,"t":["x"]}');
});

Deno.test("an index picks a document", () => {
  const doc = parseDocument("1\n---\n2\n", { index: 1 });
  assert.deepEqual([doc.count, doc.get()], [2, 2]);
  assert.throws(() => parseDocument("1\n---\n2\n", { index: 2 }), /document 2: the source has 2/);
  const empty = parseDocument("");
  assert.deepEqual([empty.count, empty.set("a", 1).count], [0, 1]);
});

Deno.test("an edit preserves the byte-order mark, the encoding and the line endings", async () => {
  const before = "x: é\r\ny: 2\r\n";
  const after = "x: é\r\ny: 2\r\nz: 3\r\n";
  assert.equal(parseDocument(`\uFEFF${before}`).set("z", 3).toString(), `\uFEFF${after}`);
  assert.equal(parseDocument("x: 1\ry: 2\r").set("z", 3).toString(), "x: 1\ry: 2\rz: 3\r");
  for (const [encoding, bom] of [["utf-8", true], ["utf-16le", true], ["windows-1252", false]]) {
    using dir = createTempDirectory({ "a.yaml": encodeText({ text: before, encoding, bom }) });
    const path = dir.join("a.yaml");
    const doc = await parseFile(pathToFileURL(path), { encoding });
    assert.deepEqual(doc.get(), { x: "é", y: 2 });
    assert.throws(() => doc.number("x"), { fileName: path, column: 4 });
    await doc.set("z", 3).save(path);
    assert.deepEqual(await Deno.readFile(path), encodeText({ text: after, encoding, bom }));
  }
});

Deno.test("a large source, whose parts are built on demand, is queried, edited and checked", () => {
  const items = Array.from({ length: 60_000 }, (_, i) => `- id: ${i}\n  l: [010, {k: 1}]\n`);
  const doc = parseDocument(items.join(""));
  doc.insert([0], "first");
  assert.deepEqual(doc.select("$[?@.id == 59999].l[1]"), [[60_000, "l", 1]]);
  assert.equal(doc.stringify([60_000, "l"]), "- 010\n- k: 1\n");
  assert.equal(doc.get().length, 60_001);
  doc.set([60_000, "l", 1, "k"], 2);
  assert.equal(`${doc}`, `- first\n${items.join("").slice(0, -4)}2}]\n`);
  assert.throws(() => parseDocument("a: [{k: 1, k: 2}]"), /a\[0\]\.k: duplicate key/);
});

Deno.test("select gives the same paths in a large collection as in a small one", () => {
  const createSource = (padding) =>
    `base: &base {x: 1, 7: a}\n3.10: b\n2: c\n# ${padding}\nmap:\n  <<: *base\n  # ${padding}\n` +
    `  1.0: d\n  y: [1, 2]\nlist:\n  - *base\n  # ${padding}\n  - {x: 2}\n  - [1, 2]\n`;
  const small = parseDocument(createSource(""));
  const large = parseDocument(createSource("x".repeat(5000)));
  for (
    const query of [
      "$..*",
      "$['3.10', '3.1', '2', 'missing', 'constructor']",
      "$.map['x', '7', '1.0', '1', '<<']",
      "$.list[-1, 0, 9, ::-1]",
      "$.list[?@.x == 2 || @ == $.map.y]",
      "$[?length(@) == 3 || length(@) == 4]",
      "$[?@ == $.list || @ == $.map]",
    ]
  ) {
    assert.notDeepEqual(small.select(query), [], query);
    assert.deepEqual(large.select(query), small.select(query), query);
  }
});
