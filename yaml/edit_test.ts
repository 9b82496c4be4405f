import assert from "node:assert/strict";
import { assertMatchesFreshParse } from "../_testing/yaml.ts";
import { parse, parseAll, parseDocument, Tagged, YamlError } from "./mod.ts";

const DELETE = Symbol("delete");

function applyEdit(doc, path, value) {
  if (value === DELETE) doc.delete(path);
  else doc.set(path, value);
}

/** Each row is a source, a path, a value and the exact result. It must also hold with CRLF. */
function assertEdits(name, rows, options) {
  Deno.test(name, () => {
    for (const [source, path, value, expected] of rows) {
      for (const eol of source.includes("\n") ? ["\n", "\r\n"] : ["\n"]) {
        const doc = parseDocument(source.replaceAll("\n", eol), options);
        applyEdit(doc, path, value);
        assert.equal(doc.toString(), expected.replaceAll("\n", eol));
        assertMatchesFreshParse(doc, options);
      }
    }
  });
}

const SHOP = "# shop\nport:   80  # http\n\ntags:\n- 'a'\nrate: 1.50\n";
assertEdits("an edit copies the style around it", [
  [SHOP, "port", 81, SHOP.replace("80", "81")],
  [SHOP, "rate", 1.5, SHOP],
  [SHOP, "tags[0]", "it's", SHOP.replace("'a'", "'it''s'")],
  [SHOP, "tags[1]", "b", SHOP.replace("'a'", "'a'\n- b")],
  [SHOP, "more", [1], `${SHOP}more:\n- 1\n`],
  ['a: "x"\n', "a", "y", 'a: "y"\n'],
  ['a: "x"\n', "a", 1, "a: 1\n"],
  ["a: x\n", "a", "NO", 'a: "NO"\n'],
  ["a: 1\n", "on", ["22:22", "0089"], 'a: 1\n"on":\n  - "22:22"\n  - "0089"\n'],
  ["a:\n    b: 1\n", "a.c.d", 2, "a:\n    b: 1\n    c:\n        d: 2\n"],
  ["a:\n  b: 1\n  # c: 2\n\n# end\n", "d", 2, "a:\n  b: 1\n  # c: 2\nd: 2\n\n# end\n"],
  ["a: 1", "b", 2, "a: 1\nb: 2"],
  ["id: 1\n", "id", 9007199254740993n, "id: 9007199254740993\n"],
  ["a: 1\n", "__proto__.x", 1, "a: 1\n__proto__:\n  x: 1\n"],
  ["a: 1\n", "a", new Date(0), "a: 1970-01-01T00:00:00.000Z\n"],
  ["a: 1\n", "a", Uint8Array.of(1, 2), "a: !!binary AQI=\n"],
]);

assertEdits("a value may change its kind, and comments stay", [
  ["a: 1  # c\nb: 2\n", "a", { x: 1 }, "a:  # c\n  x: 1\nb: 2\n"],
  ["a:  # c\n  x: 1\nb: 2\n", "a", 1, "a: 1  # c\nb: 2\n"],
  ["a:\n   # c\n   - 1\n", "a", [2, 3], "a:\n   # c\n   - 2\n   - 3\n"],
  ["- 1\n- 2\n", "[0]", { x: 1, z: 2 }, "- x: 1\n  z: 2\n- 2\n"],
  ["- x: 1\n  z: 2\n- 2\n", "[0]", 1, "- 1\n- 2\n"],
  ["a:\n  text\n", "a", "other", "a:\n  other\n"],
  ["a:   # c\n", "a", 1, "a: 1   # c\n"],
  ["? a\n? b\n", "a", 1, "? a\n: 1\n? b\n"],
  ["# c\na: 1\n", "", [1], "# c\n- 1\n"],
  ["--- 1\n", "", { a: 1 }, "---\na: 1\n"],
]);

assertEdits("block scalars keep their style and swallow nothing", [
  ["a: |  # c\n    x\n\nb: 1\n", "a", "y\nz\n", "a: |  # c\n    y\n    z\n\nb: 1\n"],
  ["a: >-\n  x\n", "a", "y\nz", "a: >-\n  y\n\n  z\n"],
  ["a: |\n  x\nb: 1\n", "a", 5, "a: 5\nb: 1\n"],
  ["a: 1\n  # c\nb: 1\n", "a", "y\nz", 'a: "y\\nz"\n  # c\nb: 1\n'],
  ["a: 1\n\nb: 1\n", "a", "y\n\n", 'a: "y\\n\\n"\n\nb: 1\n'],
  ["a: |+\n  x\n\n", "b", 1, "a: |+\n  x\n\nb: 1\n"],
  ["a: |+\n  x\nb: 1\n\nc: 2\n", "b", DELETE, "a: |+\n  x\nc: 2\n"],
  ["a: |\n  x\nb:\n  - 1\n  # - 2\nc: 2\n", "b", DELETE, "a: |\n  x\nc: 2\n"],
]);

assertEdits("flow collections stay in flow style", [
  ["a: [1, 2]  # c\n", "a", [3, { b: "x,y" }], 'a: [3, {b: "x,y"}]  # c\n'],
  ["a: { b: 1 }\n", "a.c", "l\nm", 'a: { b: 1, c: "l\\nm" }\n'],
  ["a: []\n", "a[0]", 1, "a: [1]\n"],
  ["{a, b}", "a", 1, "{a: 1, b}"],
  ["[a: 1]", "[0].b", 2, "[{a: 1, b: 2}]"],
  ["a: [\n  1  # c\n]\n", "a[1]", 2, "a: [\n  1,  # c\n  2\n]\n"],
  ["a: [\n  1,\n]\n", "a[1]", 2, "a: [\n  1,\n  2,\n]\n"],
  ["a: [1, 2, 3]\n", "a[2]", DELETE, "a: [1, 2]\n"],
  ["a: [1, 2, 3]\n", "a[0]", DELETE, "a: [2, 3]\n"],
  ["a: [1]\n", "a[0]", DELETE, "a: []\n"],
  ["a: [\n  1,  # c\n  2  # d\n]\n", "a[1]", DELETE, "a: [\n  1  # c\n]\n"],
  ['{\n  "a": 1\n}\n', "b", { c: "d" }, '{\n  "a": 1,\n  "b": {"c": "d"}\n}\n'],
  ['{"a": ["x"], "b": 1}', "a[1]", "z", '{"a": ["x", "z"], "b": 1}'],
  ['{"a": 1}', "a", "z", '{"a": "z"}'],
]);

assertEdits("missing parents are made", [
  ["", "srv.ports", [80], "srv:\n  ports:\n    - 80\n"],
  ["# todo\n", "srv.ports", [80], "# todo\nsrv:\n  ports:\n    - 80\n"],
  ["# todo", "a", 1, "# todo\na: 1\n"],
  ["srv:\n", "srv.ports", [80], "srv:\n  ports:\n    - 80\n"],
  ["srv: ~\n", "srv.ports[0]", 80, "srv:\n  ports:\n    - 80\n"],
]);

assertEdits("delete takes an entry's own lines", [
  ["# a\na: 1  # c\n# b\nb: 2\n", "a", DELETE, "# a\n# b\nb: 2\n"],
  ["a: 1\nb: 2", "b", DELETE, "a: 1"],
  ["a:\n  b: 1\nc: 2\n", "a.b", DELETE, "a: {}\nc: 2\n"],
  ["a: 1\n", "a", DELETE, "{}\n"],
  ["a: &x !T\n- 1\n", "a[0]", DELETE, "a: &x !T []\n"],
  ["- a: 1\n  b: 2\n", "[0].a", DELETE, "- b: 2\n"],
  ["- a: 1\n  # b\n  b: 2\n", "[0].a", DELETE, "-\n  # b\n  b: 2\n"],
  ["a: [&x 1, *x]\nb: 2\n", "a", DELETE, "b: 2\n"],
  ["a: 1\n", "b.c", DELETE, "a: 1\n"],
]);

const MERGED = "p: &p {k: 1, m: {x: 1, z: 2}}\nr:\n  <<: *p\n";
assertEdits("an anchor changes its aliases, and an alias never changes its anchor", [
  ["a: &x 1\nb: *x\n", "a", 2, "a: &x 2\nb: *x\n"],
  ["a: &x 1\nb: *x\n", "a", { c: 1 }, "a: &x\n  c: 1\nb: *x\n"],
  ["a: &x 1\nb: *x\n", "b", 2, "a: &x 1\nb: 2\n"],
  ["a: &x {c: 1}\nb: *x\n", "b.d", 2, "a: &x {c: 1}\nb:\n  c: 1\n  d: 2\n"],
  ["a: &x [1, 2]\nb: *x\n", "b[0]", DELETE, "a: &x [1, 2]\nb:\n  - 2\n"],
  [MERGED, "r.k", 5, `${MERGED}  k: 5\n`],
  [MERGED, "r.m.x", 5, `${MERGED}  m:\n    x: 5\n    z: 2\n`],
  [MERGED, "r.m.x", DELETE, `${MERGED}  m:\n    z: 2\n`],
  [`${MERGED}  k: 5\n`, "r.k", DELETE, MERGED],
]);

assertEdits("a tag belongs to its value", [
  ["a: !Ref x\n", "a", new Tagged("!Ref", "z"), "a: !Ref z\n"],
  ["a: !Sub 'x'\n", "a", new Tagged("!Ref", "z"), "a: !Ref 'z'\n"],
  ["a: !Ref x\n", "a", "z", "a: z\n"],
  ["a: !If [x, z]\n", "a[1]", new Tagged("!Ref", "B"), "a: !If [x, !Ref B]\n"],
  ["a: 1\n", "a", new Tagged("!T", { b: 1 }), "a: !T\n  b: 1\n"],
  ["a: !!str 5\n", "a", "z", "a: !!str z\n"],
  ["a: !!str 5\n", "a", 6, "a: 6\n"],
  ["a: !!float 5\n", "a", 6.5, "a: !!float 6.5\n"],
]);

assertEdits("an edit sees the content of a tag that has a function", [
  ["a: !n [1, 2]\n", "a[0]", DELETE, "a: !n [2]\n"],
], { tags: { "!n": (items) => items.length } });

const STREAM = "a: 1\n---\n# none\n---\nb: 2\n...\n";
assertEdits("an empty document of a stream", [
  [STREAM, "c", 3, "a: 1\n---\n# none\nc: 3\n---\nb: 2\n...\n"],
], { index: 1 });
assertEdits("the last document of a stream", [
  [STREAM, "c", 3, "a: 1\n---\n# none\n---\nb: 2\nc: 3\n...\n"],
], { index: 2 });
assertEdits("repeated keys, where they are allowed", [
  ["a: 1\nb: 2\na: 3\n", "a", 4, "a: 1\nb: 2\na: 4\n"],
  ["a: 1\nb: 2\na: 3\n", "a", DELETE, "b: 2\n"],
], { duplicateKeys: "last" });

Deno.test("a folded scalar survives edits beside it", () => {
  const note = "note: >-\n  top\n    deeper\n  end\n";
  const doc = parseDocument(`n: 1\n${note}`).set("n", 2).set("n", 3).set("n", 4);
  assert.equal(doc.toString(), `n: 4\n${note}`);
  assert.equal(doc.get("note"), "top\n  deeper\nend");
});

Deno.test("a rejected edit names its cause and changes nothing", () => {
  const rows = [
    ["srv: 5\n", "srv.ports", [80], /1:6: Cannot set srv.ports: srv is 5, not a collection/, "srv"],
    ["a: [1]\n", "a[2]", 1, /a is a sequence of 1; use an index from 0 to 1/, "a"],
    ["a: [1]\n", "a.b", 1, /a is a sequence/, "a"],
    ["a: &x 1\nb: *x\n", "a", DELETE, /anchor &x is in use/, "a"],
    ["z: &x 0\na: [&x 1]\nb: *x\n", "a", 1, /anchor &x is in use/, "a"],
    [MERGED, "r.k", DELETE, /comes from a merge/, "r.k"],
    [MERGED, "p", 1, /would not be valid: cannot merge 1/, "p"],
    ["a: 1\n", "", DELETE, /path is empty/, ""],
    ["%TAG ! tag:x/\n---\na: 1\n", "a", new Tagged("!T", "v"), /would parse differently/, "a"],
    ["a: &x 1\nb: *x\na: 2\n", "a", DELETE, /in use/, "a", { duplicateKeys: "last" }],
    ["a: 1\n", "a", [[[1]]], /maxDepth/, "a", { maxDepth: 3 }],
    ["a: 1\n", "b", [1, 2, 3], /maxNodes/, "b", { maxNodes: 6 }],
    ["a: 1\n", "a", "longer", /maxSize/, "a", { maxSize: 8 }],
    ["a: 1\n", "a", new Tagged("!T", "v"), /not allowed/, "a", { tags: "error" }],
  ];
  for (const [source, path, value, message, offset, options] of rows) {
    const doc = parseDocument(source, options);
    assert.throws(() => applyEdit(doc, path, value), {
      constructor: YamlError,
      message,
      path: offset,
    });
    assert.equal(doc.toString(), source);
    assert.deepEqual(doc.get(), parse(source, options));
  }
  const doc = parseDocument("a: 1\n");
  assert.throws(() => doc.set("a", undefined), /Cannot write a as YAML: it is undefined/);
  assert.throws(() => doc.set("a", [{ f() {} }]), /a\[0\]\.f as YAML: it is a function/);
  assert.equal(doc.toString(), "a: 1\n");
});

Deno.test("many edits of a large document never reparse it", () => {
  // The tag's function runs at every reading of the whole source, so it counts them.
  let parseResults = 0;
  const tags = { "!count": () => ++parseResults };
  const services = Array.from({ length: 600 }, (_, i) => `s${i}:\n  <<: *d\n  k: [${i}]\n  x: 0\n`);
  const doc = parseDocument(`c: !count\nd: &d\n  port: &p 1\n${services.join("")}`, { tags });
  for (let i = 0; i < 600; i++) {
    doc.set(`s${i}.k[1]`, "v").set(`s${i}.more`, { text: "a\nb\n" }).set(`t${i}`, i);
    doc.delete(`s${i}.x`);
  }
  doc.set("d.port", 2);
  assert.equal(parseResults, 1);
  const [container] = parseAll(doc.toString());
  assert.deepEqual(container.s599, { port: 2, k: [599, "v"], more: { text: "a\nb\n" } });
  assert.deepEqual(doc.get("s599"), container.s599);
  assert.deepEqual(doc.locate("t599"), parseDocument(doc.toString()).locate("t599"));
});
