import assert from "node:assert/strict";
import { assertMatchesModel, mapSteps } from "../_testing/model.ts";
import { SortedMap } from "./mod.ts";

const expected = (model) => [...model].sort((a, b) => a[0] - b[0]);

for (const [order, compare] of [["the default order"], ["compare", (a, b) => a - b]]) {
  Deno.test(`SortedMap with ${order} matches a Map`, async () => {
    await assertMatchesModel({
      range: 400,
      burst: 120,
      runs: 12,
      create: () => [new SortedMap([], { compare }), new Map()],
      expected,
      steps: {
        ...mapSteps(),
        search(real, model, n) {
          if (n % 4 !== 0) return [0, 0];
          const all = expected(model);
          return [[
            real.first(),
            real.last(),
            real.floor(n),
            real.ceiling(n),
            ...real.range(n, n + 9),
          ], [
            all[0],
            all.at(-1),
            all.findLast(([key]) => key <= n),
            all.find(([key]) => key >= n),
            ...all.filter(([key]) => key >= n && key < n + 9),
          ]];
        },
      },
    });
  });

  Deno.test(`a deep SortedMap with ${order} grows and shrinks in any order`, () => {
    const size = 20_000;
    for (const [fill, empty] of [[1, 1], [size - 1, 7919], [7919, size - 1]]) {
      const map = new SortedMap([], { compare });
      const left = new Set(Array(size).keys());
      for (let i = 0; i < size; i++) map.set(i * fill % size, `${i * fill % size}`);
      for (let i = 0; i < size; i++) {
        const key = i * empty % size;
        if (i % 4000 === 0) {
          assert.deepEqual([...map.keys()], [...left]);
          let below;
          for (const stored of left) {
            assert.equal(map.floor(stored - 0.5)?.[0], below);
            assert.equal(map.ceiling((below ?? -1) + 0.5)[0], below = stored);
          }
        }
        assert.equal(map.get(key), `${key}`);
        assert.ok(map.delete(key) && left.delete(key));
      }
      assert.deepEqual([map.size, map.first(), map.last()], [0, undefined, undefined]);
    }
  });
}

Deno.test("range leaves out `to`, and either end may be open", () => {
  const map = new SortedMap([..."dbca"].map((key) => [key, 0]));
  const keys = (from, to) => map.range(from, to).map(([key]) => key).toArray().join("");
  assert.deepEqual(
    [keys("b", "d"), keys("bb"), keys(undefined, "c"), keys("d", "a")],
    ["bc", "cd", "ab", ""],
  );
});
