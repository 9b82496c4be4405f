import { LinkedNodes } from "./_linked_nodes.ts";
import { sameValueZero } from "./_equality.ts";
import { Collection } from "./collection.ts";

/**
 * A linked list that is walked in both directions. A loop over it may add and remove items.
 *
 * | Operation                                                       | Time                      |
 * | --------------------------------------------------------------- | ------------------------- |
 * | `pushBack`, `pushFront`, `popBack`, `popFront`, `first`, `last` | O(1)                      |
 * | `at`, `insert`, `deleteAt`                                      | O(n), from the nearer end |
 * | `indexOf`, `clear`                                              | O(n)                      |
 */
export class DoublyLinkedList<T> extends Collection<T> {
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
  pushBack(item: T): void {
    this.#nodes.pushBack(item);
  }

  /** Adds `item` at the front. */
  pushFront(item: T): void {
    this.#nodes.pushFront(item);
  }

  /** Removes and returns the item at the back. */
  popBack(): T | undefined {
    return this.#nodes.popBack();
  }

  /** Removes and returns the item at the front. */
  popFront(): T | undefined {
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

  /** Removes and returns the item at `index`, from 0 to `size - 1`; any other is a `RangeError`. */
  deleteAt(index: number): T {
    return this.#nodes.deleteAt(index);
  }

  /** The index of the first item that is `item`, or -1. `NaN` is found like any other. */
  indexOf(item: T): number {
    let index = 0;
    for (const stored of this) {
      if (sameValueZero(stored, item)) return index;
      index++;
    }
    return -1;
  }

  /** The items from back to front. The list keeps its order. */
  reversed(): IteratorObject<T, undefined> {
    return this.#nodes.walk("previous");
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
