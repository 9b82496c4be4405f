import assert from "node:assert/strict";
import { assertMatchesModel } from "../_testing/model.ts";
import { DoublyLinkedList, LinkedList } from "./mod.ts";

function listSteps(pushBack, pushFront, popBack, popFront) {
  return {
    pushBack: (real, model, n) => [real[pushBack](n), void model.push(n)],
    pushFront: (real, model, n) => [real[pushFront](n), void model.unshift(n)],
    popBack: (real, model) => [real[popBack](), model.pop()],
    popFront: (real, model) => [real[popFront](), model.shift()],
    ends: (real, model) => [[real.first(), real.last()], [model[0], model.at(-1)]],
    at: (real, model, n) => [real.at(n - 20), model.at(n - 20)],
    insert(real, model, n) {
      const index = n % (model.length + 1);
      return [real.insert(index, n), void model.splice(index, 0, n)];
    },
  };
}

Deno.test("LinkedList matches an array", async () => {
  await assertMatchesModel({
    create: () => [new LinkedList([1, 2]), [1, 2]],
    expected: (model) => model,
    steps: listSteps("push", "prepend", "pop", "shift"),
  });
});

Deno.test("DoublyLinkedList matches an array", async () => {
  await assertMatchesModel({
    create: () => [new DoublyLinkedList([1, 2]), [1, 2]],
    expected: (model) => model,
    steps: {
      ...listSteps("pushBack", "pushFront", "popBack", "popFront"),
      indexOf: (real, model, n) => [real.indexOf(n), model.indexOf(n)],
      reversed: (real, model) => [[...real.reversed()], model.toReversed()],
      deleteAt: (real, model, n) =>
        n < model.length ? [real.deleteAt(n), model.splice(n, 1)[0]] : [0, 0],
    },
  });
});

Deno.test("a bad index is a RangeError in a write, and undefined in a read", () => {
  const single = new LinkedList("ab");
  const double = new DoublyLinkedList("ab");
  for (const index of [-3, 3, 0.5, NaN, Infinity, "1", undefined]) {
    assert.throws(() => single.insert(index, "x"), /RangeError.*from 0 to 2/);
    assert.throws(() => double.insert(index, "x"), /RangeError.*from 0 to 2/);
    assert.throws(() => double.deleteAt(index), /RangeError.*from 0 to 1/);
    assert.equal(single.at(index), undefined);
  }
  assert.throws(() => double.deleteAt(2), RangeError);
  assert.throws(() => new DoublyLinkedList().deleteAt(0), /the list is empty/);
  assert.deepEqual([...single, ...double], [..."abab"]);
});

Deno.test("a backward loop survives the removal of its item and of both neighbours", () => {
  const list = new DoublyLinkedList([1, 2, NaN, 4, 5]);
  const seen = [];
  for (const item of list.reversed()) {
    seen.push(item);
    if (Number.isNaN(item)) [NaN, 4, 2].forEach((gone) => list.deleteAt(list.indexOf(gone)));
  }
  assert.deepEqual(seen, [5, 4, NaN, 1]);
});
