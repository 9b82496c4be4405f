import { ChunkedDeque, ChunkIterator } from "./_chunked_deque.ts";
import { Collection } from "./collection.ts";

/**
 * First in, first out. A loop over it may pop, and goes on to the items pushed meanwhile.
 *
 * | Operation                   | Time           |
 * | --------------------------- | -------------- |
 * | `push`                      | O(1) amortised |
 * | `pop`, `peek`, `last`, `at` | O(1)           |
 */
export class Queue<T> extends Collection<T> {
  readonly #chunks = new ChunkedDeque<T>();

  /** Starts with `items`, the first at the front. */
  constructor(items: Iterable<T> = []) {
    super();
    for (const item of items) this.#chunks.pushBack(item);
  }

  /** The number of items. */
  get size(): number {
    return this.#chunks.size;
  }

  /** Adds `item` at the back. */
  push(item: T): void {
    this.#chunks.pushBack(item);
  }

  /** Removes and returns the item at the front. */
  pop(): T | undefined {
    return this.#chunks.popFront();
  }

  /** The item at the front. */
  peek(): T | undefined {
    return this.#chunks.at(0);
  }

  /** The item at the back. */
  last(): T | undefined {
    return this.#chunks.at(-1);
  }

  /** The item at `index`, which counts from the back if it is negative. */
  at(index: number): T | undefined {
    return this.#chunks.at(index);
  }

  /** Removes every item. */
  clear(): void {
    this.#chunks.clear();
  }

  /** The items from front to back. */
  [Symbol.iterator](): IteratorObject<T, undefined> {
    return new ChunkIterator(this.#chunks);
  }
}
