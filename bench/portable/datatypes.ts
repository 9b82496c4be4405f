import assert from "node:assert/strict";
import { CircularBuffer, LinkedList as PeerList } from "mnemonist";
import * as neverthrow from "neverthrow";
import { err, HashSet, LinkedList, ok, RingBuffer } from "@plinth/std/datatypes";
import { compare, createSeededRandom, OURS } from "../_harness.ts";

const COUNT = 100_000;
const settings = { operations: COUNT, runs: 21 };
const random = createSeededRandom();
const createItems = (): number[] =>
  Array.from({ length: COUNT }, () => Math.floor(random() * 2 * COUNT));
const left = createItems();
const right = createItems();
const [a, b] = [left, right].map((items) => new HashSet(items)) as [
  HashSet<number>,
  HashSet<number>,
];
const [setA, setB] = [left, right].map((items) => new Set(items)) as [Set<number>, Set<number>];

for (const method of ["union", "intersection", "difference", "symmetricDifference"] as const) {
  await compare<Iterable<number>>({
    name: `HashSet ${method}`,
    ...settings,
    contenders: { [OURS]: () => a[method](b), Set: () => setA[method](setB) },
    agree: (theirs, ours) => assert.deepEqual(new Set(ours), theirs),
  });
}

await compare({
  name: "LinkedList push, iterate and shift",
  ...settings,
  contenders: {
    [OURS](): number {
      const list = new LinkedList<number>();
      let total = 0;
      for (const item of left) list.push(item);
      for (const item of list) total += item;
      while (list.size > 0) total += list.shift()!;
      return total;
    },
    mnemonist(): number {
      const list = new PeerList<number>();
      let total = 0;
      for (const item of left) list.push(item);
      for (const item of list) total += item;
      while (list.size > 0) total += list.shift()!;
      return total;
    },
  },
});

await compare({
  name: "RingBuffer push with overwrite",
  ...settings,
  contenders: {
    [OURS](): number[] {
      const buffer = new RingBuffer<number>(1000, { overwrite: true });
      for (let i = 0; i < COUNT; i++) buffer.push(left[i]!);
      return [...buffer];
    },
    mnemonist(): number[] {
      const buffer = new CircularBuffer<number>(Array, 1000);
      for (let i = 0; i < COUNT; i++) buffer.push(left[i]!);
      return [...buffer];
    },
  },
});

await compare({
  name: "Result map, andThen and unwrapOr",
  ...settings,
  contenders: {
    [OURS](): number {
      let total = 0;
      for (const item of left) {
        const result = item % 10 === 0 ? err("zero") : ok(item);
        total += result.map((n) => n + 1).andThen((n) => n % 7 === 0 ? err("seven") : ok(n))
          .unwrapOr(0);
      }
      return total;
    },
    neverthrow(): number {
      const { err, ok } = neverthrow;
      let total = 0;
      for (const item of left) {
        const result = item % 10 === 0 ? err("zero") : ok(item);
        total += result.map((n) => n + 1).andThen((n) => n % 7 === 0 ? err("seven") : ok(n))
          .unwrapOr(0);
      }
      return total;
    },
  },
});
