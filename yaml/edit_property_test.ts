import assert from "node:assert/strict";
import { dump } from "js-yaml";
import { fc } from "../_testing/property.ts";
import {
  applyEdit,
  assertMatchesFreshParse,
  awkwardString,
  data,
  getContent,
  isCollection,
  listPaths,
} from "../_testing/yaml.ts";
import { parse, parseDocument, stringify } from "./mod.ts";

const edits = fc.array(
  fc.record({
    position: fc.nat(),
    action: fc.constantFrom("set", "add", "add", "delete"),
    key: awkwardString,
    value: data,
  }),
  { minLength: 1, maxLength: 8 },
);

/** The path and the value of an edit to `whole`; `undefined` deletes. */
function selectPath(container, { position, action, key, value }) {
  const paths = listPaths(container);
  const path = paths[(position + 1) % paths.length];
  const content = getContent(path.reduce((node, step) => getContent(node)[step], container));
  if (action === "delete" && path.length > 0) return [path, undefined];
  if (action !== "add" || !isCollection(content)) return [path, value];
  return [[...path, Array.isArray(content) ? content.length : key], value];
}

const COMMENTED = `# top
name:   'shop'  # aligned
empty:
note: >-  # folded
    top
      deeper

  # trailing
keep: |+
  kept

list:
- a: 1  # first
  # between
  b: [1, {c: 2, d}, e: 3]
-   - x
    - y

    # - z
-
  late: "q"
- # why
  k: v
lines: [
  1,  # one
  2
]
trailing: {
  a: 1,
  b: 2,  # two
}
? explicit
: !!str 5
? lonely
tagged: !T
  in: !U [1]
last:
  plain text
  that goes on`;

const source = fc.oneof(
  fc.constantFrom(COMMENTED, `---\n${COMMENTED}\n...\n`, "", "# none", "--- # here\n"),
  fc.constant(COMMENTED),
  fc.tuple(data, fc.integer({ min: 1, max: 5 })).map(([v, indent]) => stringify(v, { indent })),
  fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.stringify(value, null, 2)),
  fc.tuple(fc.jsonValue({ maxDepth: 3 }), fc.integer({ min: -1, max: 2 }))
    .map(([value, flowLevel]) => dump(value, { flowLevel, seqNoIndent: true, lineWidth: 20 })),
);
const numRuns = 1000;

Deno.test("any edits of any layout give what they give on plain data", async () => {
  const property = fc.property(source, fc.constantFrom("\n", "\r\n"), edits, (text, eol, steps) => {
    const doc = parseDocument(text.replaceAll("\n", eol));
    let expected = doc.get();
    for (const step of steps) {
      const [path, value] = selectPath(expected, step);
      if (value === undefined) assert.ok(doc.delete(path));
      else doc.set(path, value);
      expected = applyEdit(expected, path, value);
      assert.deepEqual(parse(doc.toString()), expected);
    }
    assertMatchesFreshParse(doc);
    if (eol === "\r\n" && text.includes("\n") && text.trim().split("\n").length > 20) {
      assert.doesNotMatch(doc.toString(), /(?<!\r)\n[^]*\r\n|\r\n[^]*(?<!\r)\n/);
    }
  });
  await fc.assert(property, { numRuns });
});

const ANCHORED = `base: &base
  port: &port 80
  tags: &tags [a, &b b]
more: &more {<<: *base, own: *b}
one:
  <<: [*more, *base]
  port: 81
two: *base
list:
  - *tags
  - &port 90
  - *port
`;

Deno.test("among anchors, an edit is rejected atomically or equals a fresh parse", async () => {
  const property = fc.property(edits, (steps) => {
    const doc = parseDocument(ANCHORED);
    for (const step of steps) {
      const before = doc.toString();
      const [path, value] = selectPath(doc.get(), step);
      try {
        if (value === undefined) doc.delete(path);
        else doc.set(path, value);
      } catch (error) {
        assert.match(error.message, /is in use|from a merge|cannot merge/);
        assert.equal(doc.toString(), before);
        continue;
      }
      if (value !== undefined) assert.deepEqual(doc.get(path), value);
      assertMatchesFreshParse(doc);
    }
  });
  await fc.assert(property, { numRuns: numRuns / 4 });
});
