import assert from "node:assert/strict";
import { inverseDocumentFrequencies, ngrams, termFrequencies, termIdf, tfIdf } from "../mod.ts";

const corpus = ["owl owl moth", "moth fern", "fern reed"].map((text) => ngrams(text.split(" "), 1));

Deno.test("tfIdf is the term frequency times log2(N / df)", () => {
  assert.equal(tfIdf(["owl"], corpus[0], corpus).toFixed(6), "1.056642");
  assert.equal(tfIdf(["moth"], corpus[0], corpus).toFixed(6), "0.194988");
  assert.deepEqual([...termFrequencies(corpus[0])], [["owl", 2 / 3], ["moth", 1 / 3]]);
  assert.deepEqual(
    [...inverseDocumentFrequencies(corpus)],
    [
      ["owl", Math.log2(3)],
      ["moth", Math.log2(1.5)],
      ["fern", Math.log2(1.5)],
      ["reed", Math.log2(3)],
    ],
  );
});

Deno.test("an unseen term weighs 0", () => {
  assert.equal(termIdf(["__proto__"], corpus), 0);
  assert.equal(tfIdf(["elk"], [["elk"]], corpus), 0);
  assert.equal(tfIdf(["owl"], [], corpus), 0);
  assert.equal(tfIdf(["owl"], corpus[0], []), 0);
});
