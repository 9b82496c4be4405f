import { Collection } from "./collection.ts";

/**
 * Last in, first out. It iterates from the top down; a loop may pop as it goes.
 *
 * | Operation     | Time           |
 * | ------------- | -------------- |
 * | `push`, `pop` | O(1) amortised |
 * | `peek`        | O(1)           |
 */
export class Stack<T> extends Collection<T> {
  readonly #items: T[];

  /** Pushes `items` in order, so that the last is on top. */
  constructor(items: Iterable<T> = []) {
    super();
    this.#items = [...items];
  }

  /** The number of items. */
  get size(): number {
    return this.#items.length;
  }

  /** Puts `item` on top. */
  push(item: T): void {
    this.#items.push(item);
  }

  /** Removes and returns the top item. */
  pop(): T | undefined {
    return this.#items.pop();
  }

  /** The top item. */
  peek(): T | undefined {
    return this.#items.at(-1);
  }

  /** Removes every item. */
  clear(): void {
    this.#items.length = 0;
  }

  /** The items from the top down. */
  *[Symbol.iterator](): IteratorObject<T, undefined> {
    const items = this.#items;
    for (let i = items.length - 1; i >= 0; i = Math.min(i, items.length) - 1) {
      yield items[i]!;
    }
  }
}
