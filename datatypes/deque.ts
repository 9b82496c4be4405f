import { ChunkedDeque, ChunkIterator } from "./_chunked_deque.ts";
import { Collection } from "./collection.ts";

/**
 * A queue with two ends. A loop over it may pop and push at either; like a loop over an array, it
 * does not go back for an item pushed into a position that it has passed.
 *
 * | Operation                                    | Time           |
 * | -------------------------------------------- | -------------- |
 * | `pushBack`, `pushFront`                      | O(1) amortised |
 * | `popBack`, `popFront`, `first`, `last`, `at` | O(1)           |
 */
export class Deque<T> extends Collection<T> {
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
  pushBack(item: T): void {
    this.#chunks.pushBack(item);
  }

  /** Adds `item` at the front. */
  pushFront(item: T): void {
    this.#chunks.pushFront(item);
  }

  /** Removes and returns the item at the back. */
  popBack(): T | undefined {
    return this.#chunks.popBack();
  }

  /** Removes and returns the item at the front. */
  popFront(): T | undefined {
    return this.#chunks.popFront();
  }

  /** The item at the front. */
  first(): T | undefined {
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
