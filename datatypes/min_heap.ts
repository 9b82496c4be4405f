import { popItem, popNumber, pushItem, pushNumber } from "./_heap.ts";
import { Order } from "./_comparing.ts";
import { Collection } from "./collection.ts";
import type { OrderOptions } from "./order.ts";

/**
 * Gives up its least item first; items that rank the same leave in no particular order. For the
 * greatest first, reverse `compare`. An iterator works on a copy, made when it is asked for.
 *
 * | Operation           | Time                            |
 * | ------------------- | ------------------------------- |
 * | `peek`              | O(1)                            |
 * | `push`              | O(log n); O(1) for random items |
 * | `pop`               | O(log n)                        |
 * | Iteration, k items  | O(n + k log n)                  |
 */
export class MinHeap<T> extends Collection<T> {
  readonly #order: Order<T>;
  #items: T[] = [];

  /** Starts with `items`, in any order. */
  constructor(items: Iterable<T> = [], options: OrderOptions<T> = {}) {
    super();
    this.#order = new Order(options);
    for (const item of items) this.push(item);
  }

  /** The number of items. */
  get size(): number {
    return this.#items.length;
  }

  /** Adds `item`. */
  push(item: T): void {
    if (this.#order.isPlain(item)) {
      return pushNumber(this.#items as number[], item as number);
    }
    this.#order.admit(item);
    pushItem(this.#items, item, this.#order.compare);
  }

  /** Removes and returns the smallest item. */
  pop(): T | undefined {
    return this.#items.length === 0 ? undefined : this.#popFrom(this.#items);
  }

  /** The smallest item. */
  peek(): T | undefined {
    return this.#items[0];
  }

  /** Pops one item at each step until the heap is empty, those pushed meanwhile included. */
  *drain(): IteratorObject<T, undefined> {
    while (this.size > 0) yield this.pop() as T;
  }

  /** Removes every item. */
  clear(): void {
    this.#items = [];
  }

  /** The items as they are now, in ascending order. */
  [Symbol.iterator](): IteratorObject<T, undefined> {
    return this.#popAll(this.#items.slice());
  }

  *#popAll(items: T[]): IteratorObject<T, undefined> {
    while (items.length > 0) yield this.#popFrom(items);
  }

  #popFrom(items: T[]): T {
    const order = this.#order;
    return order.onlyNumbers ? popNumber(items as number[]) as T : popItem(items, order.compare);
  }
}
