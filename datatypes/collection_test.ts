import assert from "node:assert/strict";
import { assertTypeChecks, runScript } from "../_testing/process.ts";
import { assertProperty, fc } from "../_testing/property.ts";
import * as datatypes from "./mod.ts";

const { BloomFilter, LruCache, PriorityQueue, RingBuffer, SortedMap } = datatypes;

const fromItems = (name) => (items) => new datatypes[name](items);
const fromEntries = (create) => (keys) => keys.reduce((map, key) => map.set(key, key), create());
const byKey = (collection, item) => collection.delete(Array.isArray(item) ? item[0] : item);

// For each collection: how to make one that lists sorted `items`, and to remove its first item.
const COLLECTIONS = {
  Stack: [(items) => new datatypes.Stack(items.toReversed()), (c) => c.pop()],
  Queue: [fromItems("Queue"), (c) => c.pop()],
  Deque: [fromItems("Deque"), (c) => c.popFront()],
  RingBuffer: [(items) => {
    const ring = new RingBuffer(500);
    ring.pushMany(items);
    return ring;
  }, (c) => c.pop()],
  LinkedList: [fromItems("LinkedList"), (c) => c.shift()],
  DoublyLinkedList: [fromItems("DoublyLinkedList"), (c) => c.deleteAt(0)],
  MinHeap: [fromItems("MinHeap"), (c) => c.pop()],
  BSTree: [fromItems("BSTree"), byKey],
  HashSet: [fromItems("HashSet"), byKey],
  PriorityQueue: [fromEntries(() => new PriorityQueue()), byKey],
  SortedMap: [fromEntries(() => new SortedMap()), byKey],
  Trie: [fromEntries(() => new datatypes.Trie()), byKey],
  LruCache: [fromEntries(() => new LruCache(500)), byKey],
};
const WORDS = Array.from({ length: 300 }, (_, i) => `${i}`).sort();
const getKey = (item) => Array.isArray(item) ? item[0] : item;

for (const [name, [create, removeFirst]] of Object.entries(COLLECTIONS)) {
  Deno.test(`${name} prints, serialises and iterates like a built-in`, () => {
    const collection = create(["a", "b"]);
    const isMap = "get" in collection;
    const items = isMap ? [["a", "a"], ["b", "b"]] : ["a", "b"];
    assert.deepEqual(collection.toArray(), items);
    assert.equal(JSON.stringify(collection), JSON.stringify(items));
    assert.equal(
      Deno.inspect(collection),
      `${name}(2) ${isMap ? '{ "a" => "a", "b" => "b" }' : '[ "a", "b" ]'}`,
    );
    assert.equal(
      `${collection}`,
      `${name}(2) ${isMap ? '[[ "a", "a" ], [ "b", "b" ]]' : '["a", "b"]'}`,
    );

    const one = collection[Symbol.iterator]();
    const other = collection[Symbol.iterator]();
    assert.deepEqual(one.next().value, items[0]);
    assert.deepEqual(other.map(getKey).toArray(), ["a", "b"]);
    assert.deepEqual([[...one], [...one], collection.size], [[items[1]], [], 2]);
  });

  Deno.test(`${name} skips nothing when a loop removes its current item`, () => {
    const collection = create(WORDS);
    const seen = [];
    for (const item of collection) {
      seen.push(getKey(item));
      removeFirst(collection, item);
    }
    assert.deepEqual([seen, collection.size], [WORDS, 0]);
  });

  Deno.test(`${name} has the documented loop after clear`, () => {
    const collection = create(WORDS);
    const iterator = collection[Symbol.iterator]();
    iterator.next();
    collection.clear();
    const isCopy = ["MinHeap", "PriorityQueue", "LruCache"].includes(name);
    assert.deepEqual([...iterator].map(getKey), isCopy ? WORDS.slice(1) : []);
  });
}

for (const name of ["BSTree", "SortedMap", "Trie"]) {
  Deno.test(`a loop over a changing ${name} always goes on to the next key`, async () => {
    const changes = fc.array(fc.tuple(fc.boolean(), fc.nat(400).map(String)), { size: "+1" });
    await assertProperty(changes, (changes) => {
      const collection = COLLECTIONS[name][0](WORDS.filter((_, i) => i % 3 === 0));
      const iterator = collection[Symbol.iterator]();
      let last = getKey(iterator.next().value);
      for (const [adds, key] of changes) {
        if (adds) (collection.insert ?? collection.set).call(collection, key);
        else collection.delete(key);
        const next = collection.toArray().map(getKey).find((stored) => stored > last);
        assert.equal(last = getKey(iterator.next().value), next);
      }
    });
  });
}

Deno.test("undefined, NaN and 0 are held like any other item", () => {
  const items = [undefined, NaN, 0, null, ""];
  for (
    const name of [
      "Stack",
      "Queue",
      "Deque",
      "RingBuffer",
      "LinkedList",
      "DoublyLinkedList",
      "HashSet",
      "LruCache",
    ]
  ) {
    const [create, removeFirst] = COLLECTIONS[name];
    const collection = create(items);
    for (const [i, item] of items.entries()) {
      assert.deepEqual([...collection].map(getKey), items.slice(i));
      removeFirst(collection, item);
    }
    assert.ok(collection.isEmpty());
  }
});

Deno.test("keyed collections have the rest of Map's methods", () => {
  const map = new SortedMap([["b", undefined]]);
  assert.equal(map.getOrInsert("b", 1), undefined);
  assert.equal(map.getOrInsertComputed("a", (key) => `${key}!`), "a!");
  assert.equal(map.getOrInsert("a", "?"), "a!");
  const visits = [];
  map.forEach(function (...args) {
    this.push(args);
  }, visits);
  assert.deepEqual(visits, [["a!", "a", map], [undefined, "b", map]]);
});

Deno.test("a bad capacity is a RangeError, or a TypeError if it is no number", () => {
  assert.throws(() => new LruCache("3"), { name: "TypeError", option: "capacity" });
  for (const capacity of [0, -1, 1.5, NaN, Infinity]) {
    assert.throws(() => new RingBuffer(capacity), /RangeError.*RingBuffer: `capacity`/);
    assert.throws(() => new LruCache(capacity), /RangeError.*LruCache: `capacity`/);
    assert.throws(() => new BloomFilter({ capacity }), /RangeError.*BloomFilter: `capacity`/);
  }
});

Deno.test("what holds itself still prints", () => {
  const queue = new datatypes.Queue();
  const node = { queue };
  node.next = datatypes.some(datatypes.ok(node));
  queue.push(node);
  for (const text of [Deno.inspect(node), `${queue}`, `${node.next}`]) {
    assert.ok(text.length < 2000);
  }
});

Deno.test("a removed object can be collected, with no permission", async () => {
  const { stdout, stderr } = await runScript(
    `import * as d from "@plinth/std/datatypes";
    const compare = (a, b) => a.id - b.id;
    const cases = [
      [new d.Stack(), "push", "pop"], [new d.Queue(), "push", "pop"],
      [new d.Deque(), "pushFront", "popBack"], [new d.RingBuffer(500), "push", "pop"],
      [new d.LinkedList(), "push", "shift"], [new d.MinHeap([], { compare }), "push", "pop"],
      [new d.PriorityQueue({ compare }), "set", "pop"], [new d.HashSet(), "add", "pop"],
      [new d.BSTree([], { compare }), "insert", "delete"], [new d.LruCache(500), "set", "delete"],
      [new d.SortedMap([], { compare }), "set", "delete"],
    ];
    const references = cases.map(([collection, add, remove]) => {
      const items = Array.from({ length: 300 }, (_, id) => ({ id }));
      for (const item of items) collection[add](item, item);
      for (const item of items.slice(100)) collection[remove](item);
      return items.map((item) => new WeakRef(item));
    });
    await new Promise((resolve) => setTimeout(resolve));
    gc();
    const alive = references.map((list) => list.filter((one) => one.deref()).length);
    console.log(JSON.stringify([alive, cases.map(([collection]) => collection.size)]));`,
    { flags: ["--v8-flags=--expose-gc"] },
  );
  assert.equal(stderr, "");
  assert.deepEqual(JSON.parse(stdout), [Array(11).fill(100), Array(11).fill(100)]);
});

Deno.test("types are inferred, and narrowed", () =>
  assertTypeChecks(`
    import * as d from "@plinth/std/datatypes";
    const top = new d.MinHeap([{ id: 1 }], { compare: (a, b) => a.id - b.id }).pop();
    same<typeof top, { id: number } | undefined>(true);
    const entries = new d.SortedMap([[1, "a"]]).range(0, 2).take(1).toArray();
    same<typeof entries, [number, string][]>(true);
    const united = new Set(["a"]).union(new d.HashSet(["b"]));
    same<typeof united, Set<string>>(true);
    // @ts-expect-error: a queue of numbers
    new d.Queue([1]).push("a");

    const option = d.Option.from("a" as string | null);
    // @ts-expect-error: not narrowed
    option.value;
    if (option.isSome()) same<typeof option.value, string>(true);
    else same<typeof option.kind, "none">(true);
    const parse = (text: string): d.Result<number, string> => text ? d.ok(+text) : d.err("empty");
    const result = parse("1");
    if (result.isOk()) same<typeof result.value, number>(true);
    else same<typeof result.error, string>(true);
    const inferred = (n: number) => n > 0 ? d.ok(n) : d.err("negative");
    const doubled = inferred(1).map((n) => n * 2).andThen(inferred).unwrapOr(0);
    same<typeof doubled, number>(true);
    const maybe = (n: number) => n > 0 ? d.some(n) : d.none;
    const text = maybe(1).filter((n) => n > 1).andThen(maybe).map((n) => n.toFixed()).unwrap();
    same<typeof text, string>(true);

    const pair = d.Option.all([d.some(1), option]).unwrap();
    same<typeof pair, [number, string]>(true);
    const both = d.Result.all([result, d.ok(1 > 0)]);
    same<typeof both, d.Result<[number, boolean], string>>(true);
    const now = d.attempt(() => 1 + 1), later = d.attempt(async () => "a" + "b");
    same<[typeof now, typeof later], [d.Result<number>, Promise<d.Result<string>>]>(true);
    d.attempt(() => JSON.parse("1")).isOk();
  `));
