import assert from "node:assert/strict";
import { assertMatchesModel, mapSteps } from "../_testing/model.ts";
import { Trie } from "./mod.ts";

const createWord = (n) => (n + 1).toString(2).slice(1).replaceAll("0", "ab").replaceAll("1", "a😀");
const expected = (model) => [...model].sort((a, b) => a[0] < b[0] ? -1 : 1);

Deno.test("Trie matches a Map", async () => {
  await assertMatchesModel({
    range: 63,
    create: () => [new Trie(), new Map()],
    expected,
    steps: {
      ...mapSteps(createWord),
      search(real, model, n) {
        const text = createWord(n).slice(0, n % 11);
        const all = expected(model);
        return [
          [real.longestPrefixOf(text), ...real.withPrefix(text)],
          [
            all.findLast(([key]) => text.startsWith(key)),
            ...all.filter(([key]) => key.startsWith(text)),
          ],
        ];
      },
    },
  });
});

Deno.test("any string is a key, and nothing else", () => {
  const entries = ["", "\0", "__proto__", "constructor", "x".repeat(1e6)].map((key, i) => [key, i]);
  const trie = new Trie(entries);
  assert.deepEqual([...trie], entries);
  for (const method of ["get", "set", "has", "delete", "withPrefix", "longestPrefixOf"]) {
    assert.throws(() => trie[method](1), /TypeError.*keys are strings/);
  }
});

Deno.test("keys may nest thousands deep", () => {
  const trie = new Trie(Array.from({ length: 3000 }, (_, i) => ["a".repeat(3000 - i), i]));
  assert.equal(trie.values().reduce((count) => count + 1, 0), 3000);
});
