import assert from "node:assert/strict";
import { encodeText } from "../_internal/text.ts";
import { createTempDirectory } from "../_testing/files.ts";
import { corpus, testWith } from "../_testing/requirements.ts";
import { loadRealFiles, loadSuiteCases } from "../_testing/yaml.ts";
import { parseAll, parseDocument, parseStream } from "./mod.ts";

const SOURCE = "# licence\n---\na: 1 # one\n---\n# second\nb: 0644\n";

Deno.test("each document of a stream is edited in place", () => {
  const stream = parseStream(SOURCE, { fileName: "s.yaml" });
  for (const doc of stream.documents) doc.set("k", [1]);
  assert.equal(`${stream}`, SOURCE.replace(/(one|0644)\n/g, "$&k:\n  - 1\n"));
  assert.deepEqual(stream.documents[1].locate("b"), { line: 8, column: 4 });
  assert.throws(() => stream.documents[1].string("b"), /^YamlError: s.yaml:8:4/);
});

Deno.test("documents are added and removed", () => {
  const stream = parseStream(SOURCE);
  const [first] = stream.documents;
  stream.add({ c: "no" }).set("d", 1);
  stream.remove(0);
  first.set("a", 2);
  assert.equal(`${stream}`, '# licence\n---\n# second\nb: 0644\n---\nc: "no"\nd: 1\n');
  assert.throws(() => stream.remove(2), /has 2/);
  assert.throws(() => stream.add({ f() {} }), TypeError);
  assert.equal(stream.documents.length, 2);

  const empty = parseStream("");
  assert.deepEqual(empty.documents, []);
  for (const value of [null, "a", [1]]) empty.add(value);
  assert.deepEqual(parseAll(`${empty}`), [null, "a", [1]]);
});

Deno.test("an added document keeps its text, unless that would change its meaning", () => {
  const stream = parseStream("z: 1\r\n");
  stream.add(parseDocument("# top\n---\na: &a [0644]  # c\nb: *a"));
  stream.add(parseDocument("mode: 010 # c\n", { version: "1.1" }));
  assert.equal(
    `${stream}`,
    "z: 1\r\n---\r\n# top\r\na: &a [0644]  # c\r\nb: *a\r\n---\r\nmode: 8\r\n",
  );
});

Deno.test("limits hold for the whole stream", () => {
  for (const limit of [{ maxSize: 30 }, { maxNodes: 8 }]) {
    const stream = parseStream("a: 1\n---\nb: 2\n", limit);
    const long = "[1, 2, 3, 4, 5, 6, 7]";
    assert.throws(() => stream.documents[1].setText("b", long), /raise `max/);
    assert.throws(() => stream.add(parseDocument(long)), /raise `max/);
    assert.equal(`${stream}`, "a: 1\n---\nb: 2\n");
  }
});

Deno.test("a stream is saved in its encoding", async () => {
  const bytes = (text) => encodeText({ text, encoding: "utf-16le", bom: true });
  using dir = createTempDirectory({});
  const stream = parseStream(bytes("é: 1\r\n"));
  stream.add({ b: 2 });
  await stream.save(dir.join("s.yaml"));
  assert.deepEqual(await Deno.readFile(dir.join("s.yaml")), bytes("é: 1\r\n---\r\nb: 2\r\n"));
});

testWith([corpus], "any document can leave its stream, or join another", () => {
  const texts = [
    ...loadSuiteCases().filter((one) => !one.error).map((one) => one.yaml),
    ...loadRealFiles().map((one) => one.text).filter((text) => text.length < 20_000),
  ];
  for (const text of texts) {
    const values = parseAll(text);
    assert.equal(`${parseStream(text)}`, text);
    for (const index of values.keys()) {
      const stream = parseStream(text);
      const doc = stream.documents[index];
      stream.remove(index);
      const remainingKeys = values.toSpliced(index, 1);
      assert.deepEqual(parseAll(`${stream}`), remainingKeys, text);
      stream.add(doc);
      assert.deepEqual(parseAll(`${stream}`), [...remainingKeys, values[index]], text);
    }
  }
});
