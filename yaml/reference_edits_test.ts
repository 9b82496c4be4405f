import assert from "node:assert/strict";
import { fc } from "../_testing/property.ts";
import { runPython } from "../_testing/python.ts";
import { corpus, requirePythonModule, testWith } from "../_testing/requirements.ts";
import {
  assertMatchesFreshParse,
  getContent,
  isCollection,
  loadRealFiles,
} from "../_testing/yaml.ts";
import { parse, parseDocument, parseStream } from "./mod.ts";

const VALIDATOR = `${
  Deno.readTextFileSync(new URL("testdata/reference_parser.py", import.meta.url))
}
result = [validate_edits(one["text"], one["edits"]) for one in given]`;
const EDITS_PER_FILE = Number(Deno.env.get("PLINTH_EDITS") ?? 24);

/** The first four mean the same once they have been through JavaScript. */
const VALUES = [
  "7",
  '"NO"',
  '"two\\nlines\\n"',
  "{k: [1, {m: a b}]}",
  "0644",
  "123e456",
  "yes",
  "1.20",
  "[22:22, 2031-03-09, 'on', 1_000]",
  "{mode: 0755, become: no, deep: {go: 1.20}}",
];
const ACTIONS = ["set", "setText", "delete", "append", "insert", "rename", "merge", "comment"];
const dice = fc.array(fc.noBias(fc.nat()), { minLength: 5, maxLength: 5 });

/** The path and the kind of each value, with keys as raw text. */
function listEditPaths(doc, value = doc.get(), path = [], found = []) {
  const content = getContent(value);
  const kind = !isCollection(content) ? "scalar" : Array.isArray(content) ? "sequence" : "mapping";
  found.push({ path, kind });
  if (kind === "scalar") return found;
  const keys = doc.keys(path).filter((key) => key !== "<<" && Object.hasOwn(content, key));
  for (const key of keys) listEditPaths(doc, content[key], [...path, key], found);
  return found;
}

function isUnderAlias(doc, path) {
  return path.some((_, i) => i > 0 && doc.text(path.slice(0, i)).startsWith("*"));
}

/** Makes an edit, and describes it for the reference parser. */
function edit(doc, action, [position, choice, coin, turn], name) {
  const kind = { append: "sequence", merge: "mapping" }[action];
  let positions = listEditPaths(doc).filter((one) =>
    kind ? one.kind === kind : one.path.length > 0
  );
  if (action === "rename") {
    positions = positions.filter(({ path }) => typeof path.at(-1) === "string");
  }
  // Aliases are few, and most at risk.
  const seeksAlias = coin % 3 === 0 && /: +\*\w/.test(doc.text());
  const shared = seeksAlias ? positions.filter(({ path }) => isUnderAlias(doc, path)) : [];
  if (shared.length > 0) positions = shared;
  if (positions.length === 0) return undefined;
  let { path } = positions[position % positions.length];
  let value = VALUES[choice % VALUES.length];
  const input = VALUES.indexOf(value) < 4 ? parse(value) : parseDocument(value);
  let beside;
  if (action === "set" || action === "append") doc[action](path, input);
  else if (action === "setText") doc.setText(path, value);
  else if (action === "delete") doc.delete(path);
  else if (action === "rename") doc.rename(path, name);
  else if (action === "comment") {
    doc.setComment(path, turn % 2 ? { above: `${name}\nmore` } : { inline: name });
    assert.equal(doc.comment(path)[turn % 2 ? "above" : "inline"].split("\n")[0], name);
  } else if (action === "merge") {
    const keys = doc.keys(path).filter((key) => /^[a-z]{4}[\w-]*$/.test(key));
    const old = keys.length > 0 ? `${keys[turn % keys.length]}: ${value}, ` : "";
    value = `{${old}${name}: ${value}}`;
    doc.merge(parseDocument(value), path);
  } else {
    if (typeof path.at(-1) === "string") {
      beside = { [turn % 2 ? "after" : "before"]: path.at(-1) };
      path = path.with(-1, name);
    }
    doc.insert(path, input, beside);
  }
  return { action, path, value, name, beside };
}

testWith(
  [corpus, requirePythonModule("yaml")],
  "PyYAML agrees with every kind of edit",
  async () => {
    const made = Object.fromEntries(ACTIONS.map((action) => [action, 0]));
    const files = loadRealFiles();
    const rolls = await fc.sample(dice, { numRuns: files.length * EDITS_PER_FILE });
    const trials = files.map(({ name, text }) => {
      const stream = parseStream(text);
      const edits = [];
      for (const [turn, [which, ...roll]] of rolls.splice(0, EDITS_PER_FILE).entries()) {
        const action = ACTIONS[turn % ACTIONS.length];
        const index = which % stream.documents.length;
        const before = stream.toString();
        try {
          const done = edit(stream.documents[index], action, roll, `added${turn}`);
          if (!done) continue;
          edits.push({ ...done, path: [index, ...done.path], text: stream.toString() });
          made[action]++;
        } catch (error) {
          const reasons =
            /is in use|from a merge|cannot merge|at an anchor|outside its merges|shares its/;
          assert.match(error.message, reasons, `${name}: ${error.stack}`);
          assert.equal(stream.toString(), before);
        }
      }
      assertMatchesFreshParse(stream.documents.at(-1), { index: stream.documents.length - 1 });
      return { name, text, edits };
    });
    const errors = (await runPython(VALIDATOR, trials)).flatMap((report, i) => {
      const { name, edits } = trials[i];
      return report ? [{ file: name, ...report, ...edits[report.number], text: "…" }] : [];
    });
    assert.deepEqual(errors, []);
    for (const action of ACTIONS) assert.ok(made[action] > 100, JSON.stringify(made));
  },
);

testWith(
  [requirePythonModule("yaml")],
  "the reference parser detects changed raw text and a changed line",
  async () => {
    const text = "a: 0644  # mode\nb: yes\nc: 1\n";
    const results = [
      "a: 0644  # mode\nb: yes",
      "a: 644  # mode\nb: yes",
      'a: 0644  # mode\nb: "yes"',
    ]
      .concat("a: 0644 # mode\nb: yes").map((remainingKeys) => ({
        text,
        edits: [{ action: "set", path: [0, "c"], value: "2", text: `${remainingKeys}\nc: 2\n` }],
      }));
    const reports = await runPython(VALIDATOR, results);
    assert.deepEqual(reports.map((one) => one?.error.split(" ")[0]), [
      undefined,
      "PyYAML",
      "PyYAML",
      "lines",
    ]);
  },
);
