import assert from "node:assert/strict";
import { assertMatchesFreshParse } from "../_testing/yaml.ts";
import { parseDocument } from "./mod.ts";

/** Each row is a source, an edit, and the result or the error. All hold with CRLF too. */
function assertEdits(rows) {
  for (const eol of ["\n", "\r\n"]) {
    for (const [source, edit, expected] of rows) {
      const doc = parseDocument(source.replaceAll("\n", eol));
      const isRejected = expected instanceof RegExp;
      if (isRejected) assert.throws(() => edit(doc), expected);
      else edit(doc);
      assert.equal(doc.toString(), (isRejected ? source : expected).replaceAll("\n", eol));
      assertMatchesFreshParse(doc);
    }
  }
}

Deno.test("append and insert add an entry at the requested position", () => {
  const db = "db:\n  host: h # c\n\n  # the port\n  port: 1\n";
  assertEdits([
    ["tags:\n- a # c\nz: 1\n", (d) => d.append("tags", "b"), "tags:\n- a # c\n- b\nz: 1\n"],
    ["tags: [a]\n", (d) => d.append("tags", "b").insert("tags[0]", 0), "tags: [0, a, b]\n"],
    ["a:\n", (d) => d.append("a", 1).append("b", 2), "a:\n  - 1\nb:\n  - 2\n"],
    ["a: &a [010]\nb: *a\n", (d) => d.append("b", 2), "a: &a [010]\nb:\n  - 010\n  - 2\n"],
    ["a: x\n", (d) => d.append("a", 1), /it is "x", not a sequence/],
    ["l:\n  # one\n  - 1\n", (d) => d.insert("l[0]", 0), "l:\n  - 0\n  # one\n  - 1\n"],
    ["l: [1]\n", (d) => d.insert("l[2]", 0), /index from 0 to 1/],
    [db, (d) => d.insert("db.u", 2, { after: "host" }), db.replace("c\n", "c\n  u: 2\n")],
    [db, (d) => d.insert("db.u", 2, { before: "port" }), db.replace("\n\n", "\n\n  u: 2\n")],
    ["- a: 1\n", (d) => d.insert("[0].b", 2, { before: "a" }), "- b: 2\n  a: 1\n"],
    [db, (d) => d.insert("db.port", 2), /already exists/],
    [db, (d) => d.insert("db.u", 2, { after: "none" }), /has no key "none"/],
  ]);
});

Deno.test("rename changes the key alone", () => {
  assertEdits([
    [
      "# c\ndb: &d # e\n  a: 1\nz: *d\n",
      (d) => d.rename("db", "x"),
      "# c\nx: &d # e\n  a: 1\nz: *d\n",
    ],
    ["{'a': 1, b: 2}\n", (d) => d.rename("a", "c").rename("b", "no"), `{'c': 1, "no": 2}\n`],
    ["200: ok\n", (d) => d.rename([200], 201), "201: ok\n"],
    ["a: 1\nb: 2\n", (d) => d.rename("a", "b"), /already exists/],
    ["a: 1\n", (d) => d.rename("x", "b"), /no such key/],
    ["a: &a {k: 1}\nb: {<<: *a}\n", (d) => d.rename("b.k", "j"), /from a merge/],
  ]);
});

Deno.test("merge joins mappings, replaces the rest, and is atomic", () => {
  const source = "a: # c\n  x: 1 # d\n  l: [1, 2]\nb: 'q'\n";
  assertEdits([
    [source, (d) => d.merge({ a: { l: [3], z: 2 } }), source.replace("[1, 2]", "[3]\n  z: 2")],
    [
      source,
      (d) => d.merge(parseDocument("a: {x: 0644}\nb: r\non: 1.20\n")),
      "a: # c\n  x: 0644 # d\n  l: [1, 2]\nb: 'r'\non: 1.20\n",
    ],
    [source, (d) => d.merge(parseDocument("# nothing\n")).merge({}), source],
    [
      "a: &a {k: 1}\nb: *a\n",
      (d) => d.merge({ b: { k: 1 }, a: { k: 2 } }),
      "a: &a {k: 2}\nb:\n  k: 1\n",
    ],
    ["z: 1\na: [&x 1]\nb: *x\n", (d) => d.merge({ z: 2, a: 3 }), /&x is in use/],
  ]);
});

Deno.test("comments are read, set and removed", () => {
  const source = "a: 1\n# one\n# two\nport: 80   # http\nrun: | # sh\n  # code\n";
  const doc = parseDocument(source);
  assert.deepEqual(["a", "port", "run", "none"].map((path) => doc.comment(path)), [
    { above: undefined, inline: undefined },
    { above: "one\ntwo", inline: "http" },
    { above: undefined, inline: "sh" },
    undefined,
  ]);
  assertEdits([
    [source, (d) => d.setComment("port", { inline: "web" }), source.replace("http", "web")],
    [
      source,
      (d) => d.setComment("port", { above: null, inline: null }),
      "a: 1\nport: 80\nrun: | # sh\n  # code\n",
    ],
    [
      "m:\n  k: 1\n",
      (d) => d.setComment("m.k", { above: "x\ny: 2" }),
      "m:\n  # x\n  # y: 2\n  k: 1\n",
    ],
    ["a: 1\n", (d) => d.setComment("a", { inline: "x\nb: 2" }), /several lines/],
    ["# c\n", (d) => d.setComment([], { inline: "x" }), /is empty/],
    [
      "a: 1\nl:\n- - k: 1\n",
      (d) => d.set("a", 1000).setComment("l[0]", { inline: "x" }),
      "a: 1000\nl:\n- - k: 1 # x\n",
    ],
    ["a: [1, 2]\n", (d) => d.setComment("a[0]", { inline: "x" }), /shares its line/],
  ]);
});

Deno.test("select gives paths, through aliases, merges and tags", () => {
  const doc = parseDocument(
    "containers:\n- &db {name: db, image: a}\n- {<<: *db, name: web}\nt: !T {b: 1, 3.10: 2, 1: 3}\n",
  );
  assert.deepEqual(doc.select("$.containers[?@.name == 'web'].image"), [[
    "containers",
    1,
    "image",
  ]]);
  assert.deepEqual(doc.select("$.containers[-1]"), [["containers", 1]]);
  assert.deepEqual(doc.select("$.t.*").map((path) => doc.get(path)), [1, 2, 3]);
  assert.deepEqual([doc.select("$"), doc.select("$.none")], [[[]], []]);
  assert.throws(() => doc.select("$.a["), { name: "SyntaxError", message: /write it like/ });
  assert.deepEqual(["$.t.b == 1", "$.t.b > 1", "$..image"].map((q) => doc.matches(q)), [
    true,
    false,
    true,
  ]);
  assert.throws(() => doc.matches(".kind"), /'kind'; write it like \$\.kind/);
});

Deno.test("editEach moves no match, keeps aliases, and is atomic", () => {
  const remove = (query) => (d) => d.editEach(query, (path) => d.delete(path));
  assertEdits([
    ["l: [1, 2, 3, 4]\n", remove("$.l[0, 2, 0]"), "l: [2, 4]\n"],
    ["a: {a: {a: 1}}\nb: 1\n", remove("$..a"), "b: 1\n"],
    [
      "a: &a {k: 1}\nb: *a\n",
      (d) => d.editEach("$..k", (p) => d.set(p, 2)),
      "a: &a {k: 2}\nb: *a\n",
    ],
    ["a: &x 1\nb: *x\nc: 1\n", remove("$['a', 'c']"), /&x is in use/],
  ]);
});
