import assert from "node:assert/strict";
import { assertMatchesModel } from "../_testing/model.ts";
import { Deque, Queue, RingBuffer, Stack } from "./mod.ts";

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const index = (real, model, n) => [real.at(n * 7 - 140), model.at(n * 7 - 140)];
const last = (real, model) => [real.last(), model.at(-1)];
const clear = (real, model, n) => n === 0 ? [real.clear(), void model.splice(0)] : [0, 0];

Deno.test("Stack matches an array", async () => {
  await assertMatchesModel({
    create: () => [new Stack([1, 2]), [1, 2]],
    expected: (model) => model.toReversed(),
    steps: {
      push: (real, model, n) => [real.push(n), void model.push(n)],
      pop: (real, model) => [real.pop(), model.pop()],
      peek: (real, model) => [real.peek(), model.at(-1)],
      clear,
    },
  });
});

for (const [scale, sizes] of [["small", { burst: 20 }], ["large", { burst: 3000, runs: 4 }]]) {
  Deno.test(`a ${scale} Queue matches an array`, async () => {
    await assertMatchesModel({
      ...sizes,
      create: () => [new Queue([1, 2]), [1, 2]],
      expected: (model) => model,
      steps: {
        push: (real, model, n) => [real.push(n), void model.push(n)],
        pop: (real, model) => [real.pop(), model.shift()],
        peek: (real, model) => [real.peek(), model[0]],
        last,
        at: index,
      },
    });
  });

  Deno.test(`a ${scale} Deque matches an array`, async () => {
    await assertMatchesModel({
      ...sizes,
      create: () => [new Deque([1, 2]), [1, 2]],
      expected: (model) => model,
      steps: {
        pushBack: (real, model, n) => [real.pushBack(n), void model.push(n)],
        pushFront: (real, model, n) => [real.pushFront(n), void model.unshift(n)],
        popBack: (real, model) => [real.popBack(), model.pop()],
        popFront: (real, model) => [real.popFront(), model.shift()],
        ends: (real, model) => [[real.first(), real.last()], [model[0], model.at(-1)]],
        at: index,
        ...scale === "small" && { clear },
      },
    });
  });
}

Deno.test("a Deque keeps its order as it grows at both ends", () => {
  const deque = new Deque();
  for (let i = 0; i < 50_000; i++) {
    deque.pushBack(50_000 + i);
    deque.pushFront(49_999 - i);
  }
  assert.deepEqual(deque.toArray(), upTo(100_000));
  assert.deepEqual([deque.at(-100_000), deque.at(99_999)], [0, 99_999]);
  for (const index of [100_000, -100_001, 0.5, NaN, Infinity, 2 ** 32, -(2 ** 31), 2 ** 31 - 1]) {
    assert.equal(deque.at(index), undefined);
  }
});

Deno.test("a loop over a Queue goes on to the items pushed meanwhile", () => {
  const queue = new Queue([0]);
  const seen = [];
  for (const item of queue) {
    seen.push(item);
    queue.pop();
    for (const child of [item * 2 + 1, item * 2 + 2]) if (child < 9000) queue.push(child);
  }
  assert.deepEqual(seen, upTo(9000));
});

for (const overwrite of [false, true]) {
  Deno.test(`RingBuffer matches an array, with overwrite ${overwrite}`, async () => {
    const push = (model, items, action) => {
      if (!overwrite && model.length + items.length > 20) assert.throws(action, RangeError);
      else {
        action();
        model.push(...items);
        model.splice(0, model.length - 20);
      }
      return [0, 0];
    };
    await assertMatchesModel({
      create: () => [new RingBuffer(20, { overwrite }), []],
      expected: (model) => model,
      steps: {
        push: (real, model, n) => push(model, [n], () => real.push(n)),
        pushMany: (real, model, n) => push(model, upTo(n), () => real.pushMany(upTo(n))),
        pop: (real, model) => [real.pop(), model.shift()],
        popMany: (real, model, n) => [real.popMany(n % 5), model.splice(0, n % 5)],
        peek: (real, model) => [real.peek(), model[0]],
        room: (real, { length }) => [
          [real.capacity, real.remaining, real.isFull()],
          [20, 20 - length, length === 20],
        ],
        last,
        at: index,
        clear,
      },
    });
  });
}

Deno.test("pushMany past the capacity throws and stores nothing", () => {
  const ring = new RingBuffer(3);
  ring.push("kept");
  assert.throws(() => ring.pushMany([1, 2, 3]), /RangeError.*capacity of 3.*can take 2 more/);
  const endless = Iterator.from({ next: () => ({ value: 1, done: false }) });
  assert.throws(() => ring.pushMany(endless), RangeError);
  assert.throws(() => ring.popMany(-1), RangeError);
  assert.throws(() => ring.popMany(0.5), RangeError);
  assert.deepEqual(ring.popMany(Infinity), ["kept"]);
});
