import assert from "node:assert/strict";
import { assertMatchesModel } from "../_testing/model.ts";
import { assertProperty, fc } from "../_testing/property.ts";
import { HashSet } from "./mod.ts";

const key = (item) => item.id;
const withIds = (ids) => [...ids].map((id) => ({ id }));

for (
  const [kind, itemOf, options] of [
    ["numbers", (n) => n],
    ["keyed objects", (id) => ({ id }), {
      key,
    }],
  ]
) {
  Deno.test(`HashSet of ${kind} matches a Map`, async () => {
    const oldest = (model) => model.values().next().value;
    await assertMatchesModel({
      create: () => [new HashSet([], options), new Map()],
      expected: (model) => [...model.values()],
      steps: {
        add: (real, model, n) => [real.add(itemOf(n)).size, model.set(n, itemOf(n)).size],
        has: (real, model, n) => [real.has(itemOf(n)), model.has(n)],
        delete: (real, model, n) => [real.delete(itemOf(n)), model.delete(n)],
        pick: (real, model) => [real.pick(), oldest(model)],
        rest: (real, model) => [[...real.rest()], [...model.values()].slice(1)],
        pop(real, model) {
          const item = oldest(model);
          model.delete(model.keys().next().value);
          return [real.pop(), item];
        },
      },
    });
  });
}

Deno.test("the algebra agrees with Set's, whatever the other side is", async () => {
  const ids = fc.array(fc.nat(5), { maxLength: 6 });
  await assertProperty(ids, ids, (a, b) => {
    const own = new HashSet(withIds(a), { key });
    const left = new Set(a);
    const right = new Set(b);
    const items = withIds(b);
    for (const other of [items, new Set(items), new HashSet(items), new HashSet(items, { key })]) {
      for (const name of ["union", "intersection", "difference", "symmetricDifference"]) {
        const result = own[name](other);
        assert.deepEqual([...result].map(key).sort(), [...left[name](right)].sort());
        assert.ok(withIds(left[name](right)).every((item) => result.has(item)));
      }
      for (const name of ["isSubsetOf", "isSupersetOf", "isDisjointFrom"]) {
        assert.equal(own[name](other), left[name](right));
      }
      assert.equal(own.equals(other), left.symmetricDifference(right).size === 0);
    }
    assert.deepEqual([...own], withIds(left));
  });
});

Deno.test("HashSet has the methods of Set, and Set's operations take one", () => {
  const set = new HashSet([1, NaN]).addAll([NaN, 1]);
  const visits = [];
  set.forEach((...args) => visits.push(args));
  assert.deepEqual(visits, [[1, 1, set], [NaN, NaN, set]]);
  assert.deepEqual([...set.entries(), ...set.values()], [[1, 1], [NaN, NaN], 1, NaN]);
  assert.deepEqual(new Set([2]).union(set), new Set([2, 1, NaN]));
  assert.deepEqual([set.copy().add(3).size, set.size], [3, 2]);
  assert.throws(
    () => new HashSet([], { key: "id" }),
    /TypeError.*`key` must be a function, received "id"/,
  );
});
