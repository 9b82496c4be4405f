/**
 * Collections that feel like `Map` and `Set`, and `Option` and `Result`.
 *
 * ```ts
 * import { MinHeap, SortedMap } from "@plinth/std/datatypes";
 * import assert from "node:assert/strict";
 *
 * assert.deepEqual([...new MinHeap([3, 1, 2])], [1, 2, 3]);
 * assert.deepEqual(new SortedMap([[10, "ten"], [20, "twenty"]]).floor(15), [10, "ten"]);
 * ```
 *
 * @module
 */
export { attempt, type Attempted } from "./attempt.ts";
export { BloomFilter, type BloomFilterOptions, type BloomKey } from "./bloom_filter.ts";
export { BSTree } from "./bs_tree.ts";
export type { Collection } from "./collection.ts";
export { Deque } from "./deque.ts";
export { DoublyLinkedList } from "./doubly_linked_list.ts";
export { HashSet, type HashSetOptions, type SetOperand } from "./hash_set.ts";
export type { KeyedCollection } from "./keyed_collection.ts";
export { LinkedList } from "./linked_list.ts";
export { LruCache, type LruCacheOptions } from "./lru_cache.ts";
export { MinHeap } from "./min_heap.ts";
export {
  type None,
  none,
  Option,
  type OptionFunctions,
  type OptionMethods,
  type Some,
  some,
} from "./option_result.ts";
export type { Compare, OrderOptions } from "./order.ts";
export { PriorityQueue } from "./priority_queue.ts";
export { Queue } from "./queue.ts";
export {
  type Err,
  err,
  type Ok,
  ok,
  Result,
  type ResultFunctions,
  type ResultMethods,
} from "./option_result.ts";
export { RingBuffer, type RingBufferOptions } from "./ring_buffer.ts";
export { SortedMap } from "./sorted_map.ts";
export { Stack } from "./stack.ts";
export { Trie } from "./trie.ts";
