import { checkedCompare, Order } from "./_comparing.ts";
import { KeyedCollection } from "./keyed_collection.ts";
import type { OrderOptions } from "./order.ts";

interface HeapEntry<K, P> {
  readonly key: K;
  readonly priority: P;
  readonly arrival: number;
  /** Its index in the heap. */
  index: number;
}

/**
 * Keys, each with a priority that can change. The lowest priority leaves first, and ties leave in
 * the order in which their keys arrived. An iterator works on a copy, made when it is asked for.
 *
 * | Operation              | Time       |
 * | ---------------------- | ---------- |
 * | `peek`, `get`, `has`   | O(1)       |
 * | `set`, `pop`, `delete` | O(log n)   |
 * | Iteration              | O(n log n) |
 */
export class PriorityQueue<K, P = number> extends KeyedCollection<K, P> {
  readonly #order: Order<P>;
  readonly #entries = new Map<K, HeapEntry<K, P>>();
  #heap: HeapEntry<K, P>[] = [];
  #arrivals = 0;

  /** An empty queue. `compare` orders the priorities. */
  constructor(options: OrderOptions<P> = {}) {
    super();
    this.#order = new Order(options);
  }

  /** The number of keys. */
  get size(): number {
    return this.#heap.length;
  }

  /** Adds `key`, or changes its priority; among ties it then still counts from its arrival. */
  set(key: K, priority: P): this {
    this.#order.admit(priority);
    const old = this.#entries.get(key);
    const index = old?.index ?? this.size;
    const heapEntry = { key, priority, arrival: old?.arrival ?? this.#arrivals++, index };
    const target = this.#findPosition(heapEntry, index, this.size);
    this.#entries.set(key, heapEntry);
    this.#move(heapEntry, index, target);
    return this;
  }

  /** The priority of `key`, if it is queued. */
  get(key: K): P | undefined {
    return this.#entries.get(key)?.priority;
  }

  /** Whether `key` is queued. */
  has(key: K): boolean {
    return this.#entries.has(key);
  }

  /** Removes `key`, and returns true if it was queued. */
  delete(key: K): boolean {
    const heapEntry = this.#entries.get(key);
    if (heapEntry === undefined) return false;
    const last = this.#heap.at(-1)!;
    if (last !== heapEntry) {
      this.#move(last, heapEntry.index, this.#findPosition(last, heapEntry.index, this.size - 1));
    }
    this.#heap.pop();
    return this.#entries.delete(key);
  }

  /** The key that is next to leave, with its priority. */
  peek(): [key: K, priority: P] | undefined {
    const heapEntry = this.#heap[0];
    return heapEntry && [heapEntry.key, heapEntry.priority];
  }

  /** Removes and returns the key that is next to leave, with its priority. */
  pop(): [key: K, priority: P] | undefined {
    const entry = this.peek();
    if (entry !== undefined) this.delete(entry[0]);
    return entry;
  }

  /** Pops one entry at each step until the queue is empty, those set meanwhile included. */
  *drain(): IteratorObject<[key: K, priority: P], undefined> {
    while (this.size > 0) yield this.pop()!;
  }

  /** Removes every key. */
  clear(): void {
    this.#entries.clear();
    this.#heap = [];
  }

  /** The entries as they are now, in the order in which they would pop. */
  [Symbol.iterator](): IteratorObject<[key: K, priority: P], undefined> {
    return this.#heap.toSorted((a, b) => this.#rank(a, b)).values()
      .map(({ key, priority }): [K, P] => [key, priority]);
  }

  #rank(a: HeapEntry<K, P>, b: HeapEntry<K, P>): number {
    if (a.priority === b.priority) return a.arrival - b.arrival;
    if (this.#order.onlyNumbers) return a.priority < b.priority ? -1 : 1;
    return checkedCompare(this.#order.compare, a.priority, b.priority) ||
      a.arrival - b.arrival;
  }

  /** Where `ticket` belongs, starting from `hole`. It moves nothing, as `compare` may throw. */
  #findPosition(heapEntry: HeapEntry<K, P>, hole: number, size: number): number {
    const heap = this.#heap;
    let position = hole;
    while (position > 0 && this.#rank(heapEntry, heap[(position - 1) >> 1]!) < 0) {
      position = (position - 1) >> 1;
    }
    if (position < hole) return position;
    for (let child = position * 2 + 1; child < size; child = position * 2 + 1) {
      if (child + 1 < size && this.#rank(heap[child + 1]!, heap[child]!) < 0) {
        child++;
      }
      if (this.#rank(heapEntry, heap[child]!) < 0) break;
      position = child;
    }
    return position;
  }

  /** Puts `ticket` at `target`, and shifts the tickets between there and `hole` to fill it. */
  #move(heapEntry: HeapEntry<K, P>, hole: number, target: number): void {
    for (; hole > target; hole = (hole - 1) >> 1) {
      this.#put(this.#heap[(hole - 1) >> 1]!, hole);
    }
    for (; target > hole; target = (target - 1) >> 1) {
      const displaced = this.#heap[target]!;
      this.#put(heapEntry, target);
      heapEntry = displaced;
    }
    this.#put(heapEntry, hole);
  }

  #put(heapEntry: HeapEntry<K, P>, index: number): void {
    this.#heap[index] = heapEntry;
    heapEntry.index = index;
  }
}
