import assert from "node:assert/strict";
import { assertProperty, fc } from "../../_testing/property.ts";
import { countVectorize, mostFrequentNgrams, ngramKey, ngrams } from "../mod.ts";

const words = (text) => ngrams(text.split(" "), 1);

Deno.test("ngrams gives every run, and none for too few tokens", () => {
  assert.deepEqual(ngrams(["a", "b", "c", "d"], 3), [["a", "b", "c"], ["b", "c", "d"]]);
  assert.deepEqual(ngrams(["a"], 3), []);
  for (const n of [0, -1, 1.5, NaN]) assert.throws(() => ngrams(["a"], n), RangeError);
});

Deno.test("mostFrequentNgrams orders by count, then by first appearance", () => {
  const grams = words("z 2 b 1 b a a");
  assert.deepEqual(mostFrequentNgrams(grams), words("b a z 2 1"));
  assert.deepEqual(mostFrequentNgrams(grams, 0), words("b a z 2 1"));
  assert.deepEqual(mostFrequentNgrams(grams, 3), words("b a z"));
  assert.throws(() => mostFrequentNgrams(grams, -1), RangeError);
});

Deno.test("countVectorize counts the names of Object.prototype like any word", () => {
  const grams = words("constructor __proto__ toString constructor");
  assert.deepEqual(countVectorize(grams, [...mostFrequentNgrams(grams), ["valueOf"]]), [
    2,
    1,
    1,
    0,
  ]);
});

Deno.test("different n-grams never share a key", async () => {
  assert.equal(ngramKey(["shock", "wave"]), "shock wave");
  const token = fc.string({ unit: fc.constantFrom(" ", "\\", "0"), maxLength: 2 });
  const grams = fc.array(fc.array(token, { maxLength: 3 }), { minLength: 100, maxLength: 200 });
  await assertProperty(grams, (all) => {
    assert.equal(new Set(all.map(ngramKey)).size, new Set(all.map((g) => JSON.stringify(g))).size);
  });
  assert.throws(() => ngramKey("owl"), /must be an array of tokens/);
});
