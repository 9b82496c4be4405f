import * as types from "@plinth/std/datatypes";
import { type Cases, equal, fails, match, ok, SERVERS } from "../kit.ts";

export default {
  "every collection holds, walks and prints its items"() {
    const { BSTree, Deque, DoublyLinkedList, HashSet, LinkedList, MinHeap, Queue } = types;
    for (const Kind of [BSTree, Deque, DoublyLinkedList, HashSet, LinkedList, MinHeap, Queue]) {
      const collection = new Kind(["a", "b"]);
      equal(collection.toArray(), ["a", "b"]);
      equal(JSON.stringify(collection), '["a","b"]');
      match(String(collection), /"a", "b"/);
    }
    equal([...new types.Stack([1, 2])], [2, 1]);
    const ring = new types.RingBuffer(2, { overwrite: true });
    ring.pushMany([1, 2, 3]);
    equal([...ring], [2, 3]);
  },

  "keyed collections, with iterator helpers and set operations"() {
    const rates = new types.SortedMap([[0, "free"], [100, "basic"], [1000, "pro"]]);
    equal(rates.range(0, 1000).map(([, name]) => name).toArray(), ["free", "basic"]);
    const cache = new types.LruCache(2).set("a", 1).set("b", 2);
    cache.getOrInsertComputed("abc", (key) => key.length);
    equal([...cache.keys()], ["b", "abc"]);
    equal(new types.Trie([["/", 1], ["/api", 2]]).longestPrefixOf("/api/x"), ["/api", 2]);
    equal(new types.PriorityQueue().set("a", 2).set("b", 1).keys().toArray(), ["b", "a"]);
    equal([...new types.HashSet([1, 2]).intersection([2, 3])], [2]);
  },

  async "Option and Result read the same everywhere"() {
    const value = { name: "tea", sizes: [1n, null], of: new Map([["a", new types.Queue([1])]]) };
    equal(
      String(types.some(value)),
      'some({ name: "tea", sizes: [ 1n, null ], of: Map(1) { "a" => Queue(1) [ 1 ] } })',
    );
    equal(String(types.err(new RangeError("cold"))), "err(RangeError: cold)");
    await fails(() => new types.BSTree([{}]), /^TypeError/);
  },

  async "a Bloom filter of the first release opens, and is stored the same"({ fixture }) {
    const bytes = await fixture("datatypes/testdata/bloom_v1.bin");
    const filter = types.BloomFilter.fromBytes(bytes);
    for (const key of ["żółw 🐢", -0.5, 2n ** 70n, Uint8Array.of(0, 1, 255)]) ok(filter.has(key));
    equal(filter.has("absent"), false);
    equal(filter.toBytes(), bytes);
    equal(filter.toJSON(), btoa(String.fromCharCode(...bytes)));
  },

  "the console shows a collection's items, and no value of a context": {
    on: SERVERS,
    async run({ program }) {
      const { stdout } = await program(`
        import { Queue } from "@plinth/std/datatypes";
        import { background, ContextKey, withValue } from "@plinth/std/context";
        console.log(new Queue([41, 42]), withValue(background(), new ContextKey("pin"), "secret"));`);
      match(stdout, /41, 42 \] Context [^]*pin/);
      ok(!stdout.includes("secret"));
    },
  },
} satisfies Cases;
