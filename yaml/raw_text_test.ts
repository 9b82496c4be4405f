import assert from "node:assert/strict";
import { parse, parseDocument } from "./mod.ts";

const BASE = "base: &b\n  mode: 0644\n  become: yes\n  tries: 1\n";
const after = (source, edit) => {
  const doc = parseDocument(source);
  edit(doc);
  return doc.toString();
};

Deno.test("a copy of an alias or a merged value keeps the raw text of every scalar", () => {
  assert.equal(
    after(`${BASE}app: *b\n`, (doc) => doc.set("app.tries", 2)),
    `${BASE}app:\n  mode: 0644\n  become: yes\n  tries: 2\n`,
  );
  const words = ["0o17", "1.20", "123e456", "1_000", "22:22", "2031-03-09", "~", "'on'", "True"];
  for (const word of [...words, "!!float 1", "+1", ".5", "0x1F", '"0644"']) {
    const anchor = `a: &a\n  in:\n    ${word}: ${word}\n    z: 1\n`;
    assert.equal(
      after(`${anchor}b:\n  <<: *a\n`, (doc) => doc.delete("b.in.z")),
      `${anchor}b:\n  <<: *a\n  in:\n    ${word}: ${word}\n`,
    );
  }
});

Deno.test("text gives a node as it is written, and setText writes one so", () => {
  const doc = parseDocument("go: &v 1.20 # c\nq: 'a'\nr: *v\nm:\n  k: !Ref x\n  l:\n  - 010\n");
  assert.deepEqual(
    ["go", "q", "r", "m.k", "m", "none"].map((path) => doc.text(path)),
    ["1.20", "'a'", "*v", "!Ref x", "k: !Ref x\nl:\n- 010", undefined],
  );
  doc.setText("go", "1.30").setText("q", "0644").setText("m.k", "*v").setText("p.o", "a: no\nb: 1");
  const edited = "go: &v 1.30 # c\nq: 0644\nr: *v\nm:\n  k: *v\n  l:\n  - 010\n" +
    "p:\n  o:\n    a: no\n    b: 1\n";
  assert.equal(doc.toString(), edited);
  for (const text of ["[1", "1 # c", "*none", "a\n---\nb", "&v 1"]) {
    assert.throws(() => doc.setText("q", text), { name: "YamlError" }, text);
  }
  assert.equal(doc.toString(), edited);
  assert.throws(() => parseDocument("[1]").setText([0], "|\n  a"), /in a flow collection/);
});

Deno.test("stringify resolves aliases and merges, and keeps raw text", () => {
  const doc = parseDocument(`${BASE}app: {<<: *b, go: 1.20}\n`);
  assert.equal(doc.stringify("app"), "mode: 0644\nbecome: yes\ntries: 1\ngo: 1.20\n");
  assert.equal(doc.stringify("none"), undefined);
});

Deno.test("a key is found by its raw text, and a numeric path segment adds a numeric key", () => {
  const source = "py:\n  3.9: a\n  3.10: b\n";
  assert.deepEqual(parseDocument(source).keys("py"), ["3.9", "3.10"]);
  assert.equal(
    after(source, (doc) => doc.set('py["3.10"]', "c").set(["py", 4], "d").set("py.5", "e")),
    'py:\n  3.9: a\n  3.10: c\n  4: d\n  "5": e\n',
  );
  assert.equal(after("a:\n", (doc) => doc.set('.a."b.c/d"', 1)), "a:\n  b.c/d: 1\n");
  assert.throws(() => parseDocument("a:\n").set('.a."b', 1), /Cannot read the path/);
});

Deno.test("JSON stays JSON, and an empty mapping in a block expands to block style", () => {
  assert.equal(after("{}\n", (doc) => doc.set("a", "x")), '{"a": "x"}\n');
  assert.equal(after("[]", (doc) => doc.append([], { a: "x" })), '[{"a": "x"}]');
  assert.equal(
    after("{}", (doc) => doc.merge(parseDocument("a: 0644\nb: 123e456\nc: 1.20\n1: yes"))),
    '{"a": "0644", "b": "123e456", "c": 1.20, "1": "yes"}',
  );
  assert.equal(
    after("resources: {}\n", (doc) => doc.set("resources.limits.cpu", 1)),
    "resources:\n  limits:\n    cpu: 1\n",
  );
  assert.equal(after("a: {b: {}}\n", (doc) => doc.set("a.b.c", 1)), "a: {b: {c: 1}}\n");
});

Deno.test("a syntax error names the quote, bracket or character, with a hint", () => {
  const rows = [
    ['a: "open\nb: 1\n', /double quote \("\) of line 1 is not closed; close it/],
    ["x:\n  - 'open\n  - b\n", /single quote \('\) of line 2 is not closed/],
    ["a: [1, 2\nb: 1\n", /bracket \[ of line 1 is not closed/],
    ["dest: {{ dir }}/app", /bracket \{\{ .*quote the whole value/],
    ['a: "say "hi" now"', /closing quote \("\); write \\" inside/],
    ["a: 'it's'", /closing quote \('\); write '' inside/],
    ["a: @x", /character @; quote it/],
    ["- `x`", /character `; quote it/],
  ];
  for (const [source, message] of rows) assert.throws(() => parse(source), message);
});

Deno.test("a template does not make an edit read the whole source", () => {
  let reads = 0;
  const tags = { "!far": () => ++reads };
  const doc = parseDocument("far: !far x\nname: {{ x }}\nin:\n  port: 1\n", { tags });
  reads = 0;
  doc.set("in.port", 2).set("in.host", "a");
  assert.equal(reads, 0);
  doc.set([], { other: 1, ...doc.get() });
  assert.ok(reads > 0);
});
