import assert from "node:assert/strict";
import { createTempDirectory } from "../_testing/files.ts";
import { runForOutput } from "../_testing/process.ts";
import { fc } from "../_testing/property.ts";
import { PYTHON, requirePythonModule, testWith } from "../_testing/requirements.ts";
import { awkwardString, data } from "../_testing/yaml.ts";
import { encodeFile, parse, parseDocument, stringify, stringifyAll, Tagged } from "./mod.ts";

const AMBIGUOUS = ["NO", "y", "off", "22:22", "1_000", "~", "0089", "2031-03-09", "=", "<<", "1e3"];

Deno.test("values are written in block style", () => {
  const value = { a: [{ b: 1, c: [] }, [true, null]], d: { e: "x\ny\n", f: {} }, v: "1.2.3" };
  assert.equal(
    stringify(value),
    "a:\n  - b: 1\n    c: []\n  - - true\n    - null\nd:\n  e: |\n    x\n    y\n  f: {}\nv: 1.2.3\n",
  );
  assert.equal(stringifyAll([1, { a: 2 }]), "1\n---\na: 2\n");
  assert.equal(stringifyAll([]), "");
});

Deno.test("what any version could misread is quoted", () => {
  assert.equal(stringify(AMBIGUOUS), AMBIGUOUS.map((text) => `- "${text}"\n`).join(""));
});

Deno.test("options set the indentation, the width and the order", () => {
  assert.equal(
    stringify({ b: { c: 1 }, a: 1 }, { indent: 4, sortKeys: true }),
    "a: 1\nb:\n    c: 1\n",
  );
  assert.equal(
    stringify({ a: 1, b: 2 }, { sortKeys: (p, q) => q.localeCompare(p) }),
    "b: 2\na: 1\n",
  );
  assert.equal(stringify({ a: "one two three" }, { lineWidth: 10 }), "a: >-\n  one two\n  three\n");
  assert.throws(() => stringify(1, { indent: 0 }), RangeError);
  assert.throws(() => stringify(1, { lineWidth: -1 }), RangeError);
});

Deno.test("JavaScript's other types have their nearest form", () => {
  const rows = [
    [{ a: undefined, m: new Map([["k", 5n]]) }, "m:\n  k: 5"],
    [[undefined, new Set([1])], "- null\n- - 1"],
    [[-0, 1e21, 1e-7, 2 ** 53], "- -0.0\n- 1.0e+21\n- 1.0e-7\n- 9.007199254740992e+15"],
    [new Date(0), "1970-01-01T00:00:00.000Z"],
    [Uint8Array.of(0, 1, 2).subarray(1), "!!binary AQI="],
    [new URL("file:///a"), "file:///a"],
    [
      new (class {
        x = 1;
      })(),
      "x: 1",
    ],
    [parseDocument("id: 9007199254740993"), "id: 9007199254740993"],
    [new Tagged("tag:e.org,1:p", { a: 1 }), "!<tag:e.org,1:p>\na: 1"],
  ];
  for (const [value, text] of rows) assert.equal(stringify(value), `${text}\n`);
});

Deno.test("tags are written back", () => {
  const text = "name: !Sub ${Env}-q\npick: !If\n  - Big\n  - !Ref A\n<<: !include x\n";
  assert.equal(stringify(parse(text)), text);
});

Deno.test("an unsupported value is an error with its path", () => {
  const loop = { a: [] };
  loop.a.push(loop);
  const rows = [
    [{ jobs: [{ run() {} }] }, /jobs\[0\]\.run as YAML: it is a function/],
    [loop, /a\[0\] as YAML: it is circular/],
    [{ a: /x/ }, /a RegExp/],
    [{ a: new Date(NaN) }, /date is invalid/],
    [new Map([[1, 1], ["1", 2]]), /two of its keys/],
    [new Tagged("!a", new Tagged("!b", 1)), /two tags/],
    [undefined, /undefined/],
  ];
  for (const [value, message] of rows) {
    assert.throws(() => stringify(value), { name: "TypeError", message });
  }
  assert.throws(() => stringify(Array(5000).fill().reduce((inner) => [inner], 1)), /levels deep/);
});

const options = fc.record({
  indent: fc.integer({ min: 1, max: 9 }),
  lineWidth: fc.constantFrom(undefined, 8),
});

Deno.test("any data reads back the same in both versions", async () => {
  const property = fc.property(data, options, (value, chosen) => {
    const text = stringify(value, chosen);
    for (const version of ["1.1", "1.2"]) assert.deepEqual(parse(text, { version }), value);
  });
  await fc.assert(property, { numRuns: 2000 });
});

testWith([requirePythonModule("yaml")], "PyYAML reads what stringify and set write", async () => {
  const strings = [
    ...AMBIGUOUS,
    "k".repeat(1100),
    "\ud800",
    ...await fc.sample(awkwardString, 1200),
  ];
  const cases = [1e21, 1e-7, 0.5, ...strings].flatMap((item) => {
    const key = String(item);
    const doc = parseDocument("flow: {a: 1}\nsingle: 'x'\nfolded: >\n  x\n");
    doc.set(["flow", key], [item]).set("single", item).set("folded", item).set("last", item);
    return [
      [stringify({ [key]: [item] }, { lineWidth: 8 }), { [key]: [item] }],
      [doc.toString(), { flow: { a: 1, [key]: [item] }, single: item, folded: item, last: item }],
    ];
  });
  const script = "import json, sys, yaml\n" +
    "print(json.dumps([yaml.safe_load(text) for text in json.load(sys.stdin.buffer)]))";
  const stdin = JSON.stringify(cases.map(([text]) => text));
  const read = JSON.parse(await runForOutput(PYTHON, ["-c", script], { stdin }));
  cases.forEach(([text, value], i) => assert.deepEqual(read[i], value, text));
});

Deno.test("encodeFile leaves the old file when the value is rejected", async () => {
  using dir = createTempDirectory();
  await encodeFile(dir.join("a.yaml"), { a: 1 });
  await assert.rejects(encodeFile(dir.join("a.yaml"), { a: Symbol() }), TypeError);
  assert.equal(await Deno.readTextFile(dir.join("a.yaml")), "a: 1\n");
});
