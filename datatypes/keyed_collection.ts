import { inspectAs } from "./_inspect.ts";
import { Collection } from "./collection.ts";

/** A collection of `[key, value]` entries with the methods of `Map`. */
export abstract class KeyedCollection<K, V> extends Collection<[K, V]> {
  static {
    inspectAs(this.prototype, Map);
  }

  /** The value of `key`, if there is one. */
  abstract get(key: K): V | undefined;

  /** Adds `key`, or replaces its value. */
  abstract set(key: K, value: V): this;

  /** Whether `key` is present. */
  abstract has(key: K): boolean;

  /** Removes `key`, and returns true if it was present. */
  abstract delete(key: K): boolean;

  /** The value of `key`, which is first set to `value` if it is absent. */
  getOrInsert(key: K, value: V): V {
    return this.getOrInsertComputed(key, () => value);
  }

  /** The value of `key`, which is first set to what `compute` returns if it is absent. */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    const found = this.get(key);
    if (found !== undefined || this.has(key)) return found as V;
    const value = compute(key);
    this.set(key, value);
    return value;
  }

  /** The entries, in the order of iteration. */
  entries(): IteratorObject<[K, V], undefined> {
    return this[Symbol.iterator]();
  }

  /** The keys, in the order of iteration. */
  keys(): IteratorObject<K, undefined> {
    return this.entries().map((entry) => entry[0]);
  }

  /** The values, in the order of iteration. */
  values(): IteratorObject<V, undefined> {
    return this.entries().map((entry) => entry[1]);
  }

  /** Calls `visit` for each entry, in the order of iteration. */
  forEach(visit: (value: V, key: K, collection: this) => void, thisArg?: unknown): void {
    for (const [key, value] of this) visit.call(thisArg, value, key, this);
  }
}
