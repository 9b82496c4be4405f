import { BPlusTree, LeafIterator, type Node } from "./_b_plus_tree.ts";
import { Order } from "./_comparing.ts";
import { KeyedCollection } from "./keyed_collection.ts";
import type { OrderOptions } from "./order.ts";

function getEntry<K, V>(leaf: Node<K> | undefined, index: number): [K, V] | undefined {
  if (leaf === undefined || index < 0 || index >= leaf.keys.length) {
    return undefined;
  }
  return [leaf.keys[index]!, leaf.slots[index] as V];
}

/**
 * A map that keeps its keys in order, in a B+ tree. A loop over it may set and delete.
 *
 * | Operation                           | Time         |
 * | ----------------------------------- | ------------ |
 * | `get`, `set`, `has`, `delete`       | O(log n)     |
 * | `first`, `last`, `floor`, `ceiling` | O(log n)     |
 * | `range` or iteration, k entries     | O(log n + k) |
 */
export class SortedMap<K, V> extends KeyedCollection<K, V> {
  readonly #tree: BPlusTree<K, V>;

  /** Starts with `entries`, in any order. `compare` orders the keys. */
  constructor(entries: Iterable<readonly [K, V]> = [], options: OrderOptions<K> = {}) {
    super();
    this.#tree = new BPlusTree(new Order(options));
    for (const [key, value] of entries) this.#tree.set(key, value);
  }

  /** The number of entries. */
  get size(): number {
    return this.#tree.size;
  }

  /** The value of `key`, if there is one. */
  get(key: K): V | undefined {
    const index = this.#tree.locate(key);
    return index < 0 ? undefined : this.#tree.leaf.slots[index] as V;
  }

  /** Adds `key`, or replaces the value of the key that ranks the same. */
  set(key: K, value: V): this {
    this.#tree.set(key, value);
    return this;
  }

  /** Whether `key` is present. */
  has(key: K): boolean {
    return this.#tree.locate(key) >= 0;
  }

  /** Removes `key`, and returns true if it was present. */
  delete(key: K): boolean {
    return this.#tree.delete(key);
  }

  /** The entry with the smallest key. */
  first(): [K, V] | undefined {
    return getEntry(this.#tree.findEdgeLeaf(0), 0);
  }

  /** The entry with the greatest key. */
  last(): [K, V] | undefined {
    const leaf = this.#tree.findEdgeLeaf(-1);
    return getEntry(leaf, leaf.keys.length - 1);
  }

  /** The entry with the greatest key that is not after `key`. */
  floor(key: K): [K, V] | undefined {
    const index = this.#tree.locate(key);
    return getEntry(this.#tree.leaf, index < 0 ? ~index - 1 : index);
  }

  /** The entry with the smallest key that is not before `key`. */
  ceiling(key: K): [K, V] | undefined {
    const index = this.#tree.locate(key);
    const { leaf } = this.#tree;
    return getEntry<K, V>(leaf, index < 0 ? ~index : index) ??
      getEntry(leaf.next, 0);
  }

  /** The entries from `from` up to, but without, `to`. An `undefined` leaves that end open. */
  range(from?: K, to?: K): IteratorObject<[K, V], undefined> {
    return new LeafIterator(this.#tree, from, to);
  }

  /** Removes every entry. */
  clear(): void {
    this.#tree.clear();
  }

  /** The entries in ascending key order. */
  [Symbol.iterator](): IteratorObject<[K, V], undefined> {
    return this.range();
  }
}
