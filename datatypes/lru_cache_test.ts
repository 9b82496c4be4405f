import assert from "node:assert/strict";
import { assertMatchesModel } from "../_testing/model.ts";
import { LruCache } from "./mod.ts";

for (const capacity of [1, 5, 35, Number.MAX_SAFE_INTEGER]) {
  Deno.test(`LruCache of ${capacity} matches a Map`, async () => {
    let serial = 0;
    await assertMatchesModel({
      range: 50,
      burst: 30,
      runs: 30,
      create: () => [new LruCache(capacity), new Map()],
      expected: (model) => [...model],
      steps: {
        set(real, model, n) {
          model.delete(n);
          model.set(n, ++serial);
          if (model.size > capacity) model.delete(model.keys().next().value);
          return [real.set(n, serial).capacity, capacity];
        },
        get(real, model, n) {
          const value = model.get(n);
          if (model.delete(n)) model.set(n, value);
          return [real.get(n), value];
        },
        peek: (real, model, n) => [[real.peek(n), real.has(n)], [model.get(n), model.has(n)]],
        delete: (real, model, n) => [real.delete(n), model.delete(n)],
        clear: (real, model, n) => n === 0 ? [real.clear(), model.clear()] : [0, 0],
      },
    });
  });
}

const SIZES = { "no sizeOf": undefined, "sizes from 0 to past the capacity": (n) => n % 45 / 4 };

for (const [name, sizeOf] of Object.entries(SIZES)) {
  Deno.test(`LruCache with ${name} evicts what a Map would`, async () => {
    let serial = 0;
    const told = [];
    const total = (model) => model.values().reduce((sum, value) => sum + (sizeOf?.(value) ?? 1), 0);
    const onEvict = (value, key) => told.push([key, value]);
    await assertMatchesModel({
      range: 50,
      burst: 30,
      runs: 30,
      create: () => [new LruCache(10, { sizeOf, onEvict }), new Map()],
      expected: (model) => [...model],
      steps: {
        set(real, model, n) {
          const value = n % 2 ? ++serial : n % 3;
          model.delete(n);
          const evicted = sizeOf?.(value) > 10 ? [[n, value]] : [];
          if (evicted.length === 0) model.set(n, value);
          for (const entry of model) {
            if (total(model) > 10 && model.delete(entry[0])) evicted.push(entry);
          }
          return [[real.set(n, value).totalSize, told.splice(0)], [total(model), evicted]];
        },
        get(real, model, n) {
          const value = model.get(n);
          if (model.delete(n)) model.set(n, value);
          return [real.get(n), value];
        },
        pop(real, model) {
          const [entry] = model;
          model.delete(entry?.[0]);
          return [[real.oldest(), real.pop()], [entry, entry]];
        },
        delete: (real, model, n) => [real.delete(n), model.delete(n)],
        clear: (real, model, n) => n === 0 ? [real.clear(), model.clear()] : [0, 0],
      },
    });
  });
}

Deno.test("LruCache stays whole when its callbacks throw, or use it", () => {
  const told = [];
  const cache = new LruCache(3, {
    sizeOf: (value) => value,
    onEvict(_value, key) {
      told.push([key, cache.has(key), cache.has("c")]);
      cache.set(`was ${key}`, 0);
      throw new Error(`cannot close ${key}`);
    },
  }).set("a", 1).set("b", 2);
  for (const size of [-1, NaN, "1", undefined]) {
    assert.throws(() => cache.set("a", size), /^RangeError.*sizeOf returned/);
  }
  assert.throws(() => cache.set("c", 3), /cannot close a/);
  assert.deepEqual(told, [["a", false, true], ["b", false, true]]);
  assert.deepEqual([...cache.keys()], ["c", "was a", "was b"]);
  assert.throws(() => new LruCache(1, () => {}), /`options` must be an object/);
  assert.throws(() => new LruCache(1, { onEvicted() {} }), /did you mean "onEvict"/);
});
