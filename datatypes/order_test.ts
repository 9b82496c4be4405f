import assert from "node:assert/strict";
import { BSTree, MinHeap, PriorityQueue, SortedMap } from "./mod.ts";

// Each ordered collection as: create, add a key, remove one, and list the keys.
const ORDERED = {
  MinHeap: [(o) => new MinHeap([], o), (c, key) => c.push(key), (c) => c.pop(), (c) => [...c]],
  BSTree: [
    (o) => new BSTree([], o),
    (c, key) => c.insert(key),
    (c, key) => c.delete(key),
    (c) => [...c],
  ],
  SortedMap: [
    (o) => new SortedMap([], o),
    (c, key) => c.set(key, 0),
    (c, key) => c.delete(key),
    (c) => [...c.keys()],
  ],
  PriorityQueue: [
    (o) => new PriorityQueue(o),
    (c, key) => c.set(key, key),
    (c, key) => c.delete(key),
    (c) => [...c.values()],
  ],
};

for (const [name, [create, add, remove, list]] of Object.entries(ORDERED)) {
  const filled = (keys, options) => {
    const collection = create(options);
    for (const key of keys) add(collection, key);
    return collection;
  };

  Deno.test(`${name} orders numbers, bigints, strings and dates by default`, () => {
    for (
      const keys of [
        [-Infinity, -1.5, 0, 2, 10, Infinity],
        [-1n, 2.5, 2n ** 64n, 2n ** 64n + 1n, Infinity],
        ["", "10", "2", "Z", "a", "é"],
        [new Date(-1), new Date(9), new Date(10)],
      ]
    ) assert.deepEqual(list(filled(keys.toReversed())), keys);
  });

  Deno.test(`${name} rejects what it cannot order, even as the first key`, () => {
    for (const key of [{}, [1], null, undefined, true, Symbol()]) {
      assert.throws(() => filled([key]), /TypeError.*pass a `compare` function/);
    }
    for (const key of [NaN, new Date(NaN)]) assert.throws(() => filled([key]), TypeError);
    assert.throws(() => filled([NaN], { compare: (a, b) => a - b }), TypeError);
    const collection = filled([2, 1]);
    for (const key of ["3", new Date(3), NaN]) assert.throws(() => add(collection, key), TypeError);
    add(collection, 0);
    assert.deepEqual(list(collection), [0, 1, 2]);
  });

  Deno.test(`${name} rejects an invalid compare`, () => {
    assert.throws(
      () => filled([1, 2], { compare: (a, b) => a > b }),
      /`compare` returned (true|false)/,
    );
    assert.throws(() => filled(["a", "b"], { compare: (a, b) => a - b }), /`compare` returned NaN/);
    assert.throws(() => create((a, b) => b - a), /TypeError.*`options` must be an object/);
    assert.equal(list(filled([Infinity, Infinity], { compare: (a, b) => a - b }))[0], Infinity);
  });

  Deno.test(`${name} stays whole, whichever comparison throws`, () => {
    let allowed = Infinity;
    const compare = (a, b) => {
      if (allowed-- === 0) throw new EvalError("no order");
      return a - b;
    };
    const keys = Array.from({ length: 150 }, (_, i) => i * 37 % 150);
    const collection = create({ compare });
    let failures = 0;
    for (const change of [add, remove]) {
      for (const key of keys) {
        const before = list(collection);
        for (let limit = 0;; limit++) {
          allowed = limit;
          try {
            change(collection, key);
            break;
          } catch (error) {
            assert.ok(error instanceof EvalError);
            failures++;
          } finally {
            allowed = Infinity;
          }
          assert.deepEqual([list(collection), collection.size], [before, before.length]);
        }
      }
      assert.deepEqual(list(collection), change === add ? keys.toSorted((a, b) => a - b) : []);
    }
    assert.ok(failures > keys.length);
  });
}
