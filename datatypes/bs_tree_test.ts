import assert from "node:assert/strict";
import { assertMatchesModel } from "../_testing/model.ts";
import { BSTree } from "./mod.ts";

const sorted = (set) => [...set].sort((a, b) => a - b);

/** Walks the shape by `toLeft` and `toRight`, checks its balance, and returns the traversals. */
function walk(tree) {
  const orders = { pre: [], in: [], post: [] };
  const getHeight = (item) => {
    if (item === undefined) return 0;
    orders.pre.push(item);
    const left = getHeight(tree.toLeft(item));
    orders.in.push(item);
    const right = getHeight(tree.toRight(item));
    orders.post.push(item);
    assert.ok(Math.abs(left - right) <= 1, `unbalanced at ${item}`);
    return 1 + Math.max(left, right);
  };
  getHeight(tree.preOrder().next().value);
  return orders;
}

const traversals = (tree) => ({
  pre: [...tree.preOrder()],
  in: [...tree.inOrder()],
  post: [...tree.postOrder()],
});

for (const [order, compare] of [["the default order"], ["compare", (a, b) => a - b]]) {
  Deno.test(`BSTree with ${order} matches a Set, and stays balanced`, async () => {
    const change = (step) => (real, model, n) => {
      const result = step(real, model, n);
      if (n % 16 === 0) assert.deepEqual(walk(real), traversals(real));
      return result;
    };
    await assertMatchesModel({
      range: 100,
      burst: 40,
      runs: 25,
      create: () => [new BSTree([], { compare }), new Set()],
      expected: sorted,
      steps: {
        insert: change((real, model, n) => [real.insert(n), model.size < model.add(n).size]),
        delete: change((real, model, n) => [real.delete(n), model.delete(n)]),
        read(real, model, n) {
          const all = sorted(model);
          const near = [all.findLast((item) => item <= n), all.find((item) => item >= n)];
          return [
            [real.has(n), real.min(), real.max(), real.floor(n), real.ceiling(n)],
            [model.has(n), all[0], all.at(-1), ...near],
          ];
        },
      },
    });
  });
}

Deno.test("1 to 100,000 in order give a balanced tree, which stays so as it shrinks", () => {
  const items = Array.from({ length: 100_000 }, (_, i) => i + 1);
  let comparisons = 0;
  const tree = new BSTree(items, { compare: (a, b) => (comparisons++, a - b) });
  assert.ok(comparisons < 100_000 * 18);
  comparisons = 0;
  const orders = traversals(tree);
  assert.equal(comparisons, 0);
  assert.deepEqual(orders.in, items);
  assert.deepEqual(walk(tree), orders);

  for (const item of tree) if (item % 1000 !== 0) tree.delete(item);
  for (let item = -100; item < 0; item++) tree.insert(item);
  assert.deepEqual(walk(tree).in.slice(100), items.filter((item) => item % 1000 === 0));
  assert.equal(tree.toLeft(1), undefined);
});

Deno.test("of items that rank the same, the first is kept", () => {
  const tree = new BSTree(["ab", "c", "de"], { compare: (a, b) => a.length - b.length });
  assert.deepEqual([...tree], ["c", "ab"]);
});
