import { LinkedNodes } from "./_linked_nodes.ts";
import { Collection } from "./collection.ts";

/**
 * A linked list with the method names of an array. A loop over it may add and remove items.
 *
 * | Operation                                          | Time |
 * | -------------------------------------------------- | ---- |
 * | `push`, `prepend`, `pop`, `shift`, `first`, `last` | O(1) |
 * | `at`, `insert`, `clear`                            | O(n) |
 */
export class LinkedList<T> extends Collection<T> {
  readonly #nodes = new LinkedNodes<T>();

  /** Starts with `items`, the first at the front. */
  constructor(items: Iterable<T> = []) {
    super();
    for (const item of items) this.#nodes.pushBack(item);
  }

  /** The number of items. */
  get size(): number {
    return this.#nodes.size;
  }

  /** Adds `item` at the back. */
  push(item: T): void {
    this.#nodes.pushBack(item);
  }

  /** Adds `item` at the front. */
  prepend(item: T): void {
    this.#nodes.pushFront(item);
  }

  /** Removes and returns the item at the back. */
  pop(): T | undefined {
    return this.#nodes.popBack();
  }

  /** Removes and returns the item at the front. */
  shift(): T | undefined {
    return this.#nodes.popFront();
  }

  /** The item at the front. */
  first(): T | undefined {
    return this.#nodes.at(0);
  }

  /** The item at the back. */
  last(): T | undefined {
    return this.#nodes.at(-1);
  }

  /** The item at `index`, which counts from the back if it is negative. */
  at(index: number): T | undefined {
    return this.#nodes.at(index);
  }

  /** Adds `item` at `index`, which is from 0 to `size`; any other is a `RangeError`. */
  insert(index: number, item: T): void {
    this.#nodes.insert(index, item);
  }

  /** Removes every item. */
  clear(): void {
    this.#nodes.clear();
  }

  /** The items from front to back. */
  [Symbol.iterator](): IteratorObject<T, undefined> {
    return this.#nodes.walk("next");
  }
}
