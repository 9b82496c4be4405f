import assert from "node:assert/strict";
import { corpus, testWith } from "../_testing/requirements.ts";
import {
  applyEdit,
  assertMatchesFreshParse,
  getContent,
  isCollection,
  listPaths,
  loadRealFiles,
  loadSuiteCases,
} from "../_testing/yaml.ts";
import { parseAll, parseDocument, stringifyAll, Tagged, YamlError } from "./mod.ts";

const VALUES = [
  7,
  "NO",
  "two\nlines\n",
  { k: [1, { m: "a b" }] },
  null,
  ["x"],
  new Tagged("!T", "v"),
];

testWith([corpus], "the YAML test suite passes", () => {
  const counts = { rejected: 0, equal: 0, parsed: 0 };
  for (const { id, yaml, error, json } of loadSuiteCases()) {
    if (error) assert.throws(() => parseAll(yaml), YamlError, id);
    else {
      const values = parseAll(yaml);
      if (json) assert.deepEqual(JSON.parse(JSON.stringify(values)), json, id);
      values.forEach((value, index) => {
        assert.deepEqual(parseDocument(yaml, { index }).get(), value, id);
      });
      assert.deepEqual(parseAll(stringifyAll(values)), values, id);
    }
    counts[error ? "rejected" : json ? "equal" : "parsed"]++;
  }
  assert.deepEqual(counts, { rejected: 94, equal: 279, parsed: 29 });
});

/** A replacement, a deletion and, in a collection, an addition. */
function generateEdits(doc, path, turn) {
  const value = VALUES[turn % VALUES.length];
  const content = getContent(doc.get(path));
  const edits = [[path, value]];
  if (path.length > 0) edits.push([path, undefined]);
  if (isCollection(content)) {
    edits.push([[...path, Array.isArray(content) ? content.length : "added"], value]);
  }
  return edits;
}

/** Whether the edit was made. Only anchors and merges may stand in its way. */
function tryEdit(doc, path, value, label) {
  const before = doc.toString();
  try {
    if (value === undefined) doc.delete(path);
    else doc.set(path, value);
    return true;
  } catch (error) {
    assert.match(
      error.message,
      /is in use|from a merge|cannot merge|duplicate key/,
      `${label}\n${error.stack}`,
    );
    assert.equal(doc.toString(), before, label);
    return false;
  }
}

testWith([corpus], "every node of the suite's documents can be edited", () => {
  let made = 0;
  for (const { id, yaml } of loadSuiteCases().filter(({ error }) => !error)) {
    const documents = parseAll(yaml);
    for (const [index, container] of documents.entries()) {
      for (const path of listPaths(container)) {
        for (const turn of [made, made + 2, made + 3]) {
          for (const [offset, value] of generateEdits(parseDocument(yaml, { index }), path, turn)) {
            const doc = parseDocument(yaml, { index });
            const label = `${id} ${JSON.stringify([yaml, offset, value])}`;
            if (value instanceof Tagged && yaml.includes("%TAG ! ")) continue;
            if (!tryEdit(doc, offset, value, label)) continue;
            made++;
            assertMatchesFreshParse(doc, { index });
            if (/\*\S/.test(yaml)) continue;
            const expected = documents.with(index, applyEdit(container, offset, value));
            assert.deepEqual(parseAll(doc.toString()), expected, label);
          }
        }
      }
    }
  }
  assert.ok(made > 5000, `${made}`);
});

testWith([corpus], "real files are read, kept and written back", () => {
  const files = loadRealFiles();
  assert.equal(files.length, 65);
  for (const { name, text } of files) {
    const values = parseAll(text);
    const doc = parseDocument(text);
    assert.equal(doc.toString(), text, name);
    assert.deepEqual(doc.get(), values[0] ?? null, name);
    assert.deepEqual(parseAll(stringifyAll(values)), values, name);
    assert.deepEqual(parseAll(text.replaceAll("\n", "\r\n")), values, name);
  }
});

testWith([corpus], "a new number in a real file changes one span of one line", () => {
  let made = 0;
  for (const { name, text } of loadRealFiles()) {
    const doc = parseDocument(text);
    const paths = listPaths(doc.get()).filter((path) => typeof doc.get(path) === "number");
    for (const path of paths.slice(0, 25)) {
      const before = doc.toString();
      const { line, column } = doc.locate(path);
      const lines = before.split("\n");
      const head = lines[line - 1].slice(0, column - 1);
      const tail = lines[line - 1].slice(column - 1);
      if (/[&*]\w/.test(before)) continue;
      const expected = lines.with(line - 1, head + tail.replace(/^[-\w.]+/, "424242")).join("\n");
      assert.equal(doc.set(path, 424242).toString(), expected, `${name} ${path}`);
      made++;
    }
  }
  assert.ok(made > 150, `${made}`);
});

testWith([corpus], "real files take one edit after another, at paths all over them", () => {
  let made = 0;
  for (const { name, text } of loadRealFiles()) {
    const index = Math.max(0, parseAll(text).length - 1);
    const doc = parseDocument(text, { index });
    const hasAliases = /[ []\*\w/.test(text);
    let expected = doc.get();
    // Backwards, so that no edit moves a path that is still to come.
    const paths = listPaths(expected).slice(1).reverse();
    const stride = Math.ceil(paths.length / 60);
    for (const [turn, path] of paths.filter((_, i) => i % stride === 0).entries()) {
      const edits = generateEdits(doc, path, turn);
      const [offset, value] = edits[turn % edits.length];
      if (!tryEdit(doc, offset, value, `${name} ${offset}`)) continue;
      made++;
      if (value !== undefined) assert.deepEqual(doc.get(offset), value, `${name} ${offset}`);
      if (!hasAliases) expected = applyEdit(expected, offset, value);
      if (turn % 20 === 10) assertMatchesFreshParse(doc, { index });
    }
    assertMatchesFreshParse(doc, { index });
    const after = parseAll(doc.toString());
    assert.deepEqual(after.slice(0, index), parseAll(text).slice(0, index), name);
    if (!hasAliases) assert.deepEqual(after[index] ?? null, expected, name);
  }
  assert.ok(made > 2000, `${made}`);
});
