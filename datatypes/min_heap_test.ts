import assert from "node:assert/strict";
import { assertMatchesModel } from "../_testing/model.ts";
import { MinHeap, PriorityQueue } from "./mod.ts";

const ascending = (a, b) => a < b ? -1 : a > b ? 1 : 0;

const KINDS = {
  numbers: [(n) => n / 2 - 5],
  strings: [String],
  objects: [(n) => ({ n }), (a, b) => b.n - a.n],
};

for (const [kind, [itemOf, compare]] of Object.entries(KINDS)) {
  Deno.test(`MinHeap of ${kind} matches a sorted array`, async () => {
    const push = (real, model, n) => {
      model.push(itemOf(n));
      return [real.push(itemOf(n)), void model.sort(compare ?? ascending)];
    };
    await assertMatchesModel({
      runs: 40,
      create: () => [new MinHeap([], { compare }), []],
      expected: (model) => model,
      steps: {
        push,
        pushMore: push,
        pop: (real, model) => [real.pop(), model.shift()],
        peek: (real, model) => [real.peek(), model[0]],
      },
    });
  });

  Deno.test(`PriorityQueue with ${kind} as priorities matches a Map`, async () => {
    const expected = (model) => [...model].sort((a, b) => (compare ?? ascending)(a[1], b[1]));
    const set = (real, model, n) => {
      const key = n % 31;
      const priority = itemOf(n % 6);
      return [real.set(key, priority).size, model.set(key, priority).size];
    };
    await assertMatchesModel({
      runs: 40,
      range: 186,
      create: () => [new PriorityQueue({ compare }), new Map()],
      expected,
      steps: {
        set,
        setMore: set,
        get: (real, model, n) => [[real.get(n), real.has(n)], [model.get(n), model.has(n)]],
        delete: (real, model, n) => [real.delete(n % 31), model.delete(n % 31)],
        pop(real, model) {
          const [next] = expected(model);
          model.delete(next?.[0]);
          return [[real.peek(), real.pop()], [next, next]];
        },
      },
    });
  });
}

Deno.test("a heap of 500,000 items spreads the same twice", () => {
  const heap = new MinHeap(Array.from({ length: 500_000 }, (_, i) => i * 7919 % 500_000));
  for (const items of [[...heap], [...heap]]) {
    assert.equal(items.length, 500_000);
    assert.ok(items.every((item, i) => item === i));
  }
});

Deno.test("drain empties, takes in what is added meanwhile, and can stop early", () => {
  const heap = new MinHeap([5, 1, 9]);
  const seen = [];
  for (const item of heap.drain()) {
    seen.push(item);
    if (item === 1) heap.push(2);
    if (item === 5) break;
  }
  assert.deepEqual([seen, [...heap]], [[1, 2, 5], [9]]);

  const queue = new PriorityQueue().set("b", 1).set("a", 1).set("c", 0);
  assert.deepEqual([...queue.drain()], [["c", 0], ["b", 1], ["a", 1]]);
  assert.equal(queue.size, 0);
});

Deno.test("a large heap of objects pops in order", () => {
  const items = Array.from({ length: 20_000 }, (_, i) => ({ n: i * 7919 % 5000 }));
  const compare = (a, b) => a.n - b.n;
  assert.deepEqual([...new MinHeap(items, { compare }).drain()], items.toSorted(compare));
});
