import { type OptionNames, validateOptions, validateType } from "../_internal/validation.ts";
import { sameValueZero } from "./_equality.ts";
import { Collection } from "./collection.ts";

const HASH_SET_OPTIONS: OptionNames<HashSetOptions<never>> = { key: true };

/** Options of a {@linkcode HashSet}. */
export interface HashSetOptions<T> {
  /**
   * Returns the string, number or other key that identifies an item. Items with the same one are
   * equal, and the first is kept. Default: the item itself, as in `Set`.
   */
  key?: (item: T) => unknown;
}

/** The other side in a set operation: any iterable, or what `Set`'s own operations take. */
export type SetOperand<T> = ReadonlySetLike<T> | Iterable<T>;

type Storage<T> = (Set<T> | Map<unknown, T>) & Pick<Set<unknown>, "has" | "delete">;

const UNKNOWN = Symbol("unknown");

function iterateItems<T>(operand: SetOperand<T>): Iterable<T> {
  const setLike = operand as ReadonlySetLike<T>;
  return typeof setLike.has === "function" && typeof setLike.keys === "function"
    ? { [Symbol.iterator]: () => setLike.keys() }
    : operand as Iterable<T>;
}

/**
 * A `Set` that can compare its items by value. It iterates in the order of insertion, and a loop
 * over it may add and delete. Operations on two sets use the `key` of this one.
 *
 * | Operation                             | Time           |
 * | ------------------------------------- | -------------- |
 * | `add`, `has`, `delete`, `pick`, `pop` | O(1) amortised |
 * | `copy`, `rest`                        | O(n)           |
 * | Operations with m other items         | O(n + m)       |
 */
export class HashSet<T> extends Collection<T> {
  readonly #key: ((item: T) => unknown) | undefined;
  /** The items, or with a `key` the items by their keys. */
  #items: Storage<T>;
  // A new iterator must pass every deleted entry, which would make repeated pops quadratic.
  #cursor: Iterator<unknown> | undefined;
  #cursorAge = 0;
  #oldestKey: unknown = UNKNOWN;

  /** Starts with `items`. */
  constructor(items: Iterable<T> = [], options: HashSetOptions<T> = {}) {
    super();
    validateOptions("create HashSet", options, HASH_SET_OPTIONS);
    if (options.key !== undefined) validateType("create HashSet", "key", options.key, "function");
    this.#key = options.key;
    this.#items = this.#key ? new Map() : new Set<T>();
    this.addAll(items);
  }

  /** The number of items. */
  get size(): number {
    return this.#items.size;
  }

  /** Adds `item`, unless an equal one is present. */
  add(item: T): this {
    if (this.#key === undefined) (this.#items as Set<T>).add(item);
    else (this.#items as Map<unknown, T>).getOrInsert(this.#getKey(item), item);
    return this;
  }

  /** Adds each of `items`. */
  addAll(items: Iterable<T>): this {
    for (const item of items) this.add(item);
    return this;
  }

  /** Whether an item equals `item`. */
  has(item: T): boolean {
    return this.#items.has(this.#getKey(item));
  }

  /** Removes the item that equals `item`, and returns true if it existed. */
  delete(item: T): boolean {
    return this.#deleteKey(this.#getKey(item));
  }

  /** The oldest item. */
  pick(): T | undefined {
    if (this.size === 0) return undefined;
    if (this.#oldestKey === UNKNOWN) {
      this.#oldestKey = (this.#cursor ??= this.#items.keys()).next().value;
    }
    return this.#items instanceof Map ? this.#items.get(this.#oldestKey) : this.#oldestKey as T;
  }

  /** Removes and returns the item that `pick` gives. */
  pop(): T | undefined {
    const item = this.pick();
    this.#deleteKey(this.#oldestKey);
    return item;
  }

  /** A new set of all the items but the one that `pick` gives. */
  rest(): HashSet<T> {
    const rest = this.copy();
    rest.pop();
    return rest;
  }

  /** A new set with the same items and `key`. */
  copy(): HashSet<T> {
    return this.#derive(this.#items instanceof Map ? new Map(this.#items) : new Set(this.#items));
  }

  /** A new set of the items that are in this one, in `other`, or in both. */
  union(other: SetOperand<T>): HashSet<T> {
    if (this.#items instanceof Map) return this.copy().addAll(iterateItems(other));
    return this.#derive(this.#items.union(this.#index(other) as Set<T>));
  }

  /** A new set of this one's items that are also in `other`. */
  intersection(other: SetOperand<T>): HashSet<T> {
    const otherItems = this.#index(other);
    // The built-in method takes the order of the smaller set.
    if (this.#items instanceof Set && this.size <= otherItems.size) {
      return this.#derive(this.#items.intersection(otherItems) as Set<T>);
    }
    return this.#filterKeys((key) => otherItems.has(key));
  }

  /** A new set of this one's items that are not in `other`. */
  difference(other: SetOperand<T>): HashSet<T> {
    const otherItems = this.#index(other);
    if (this.#items instanceof Set) return this.#derive(this.#items.difference(otherItems));
    return this.#filterKeys((key) => !otherItems.has(key));
  }

  /** A new set of the items that are in this one or in `other`, but not in both. */
  symmetricDifference(other: SetOperand<T>): HashSet<T> {
    const otherItems = this.#index(other);
    if (this.#items instanceof Set) {
      return this.#derive(this.#items.symmetricDifference(otherItems as Set<T>));
    }
    const result = new Map(this.#items);
    for (const [key, item] of otherItems.entries()) {
      if (!result.delete(key)) result.set(key, item);
    }
    return this.#derive(result);
  }

  /** Whether every item is in `other`. */
  isSubsetOf(other: SetOperand<T>): boolean {
    const otherItems = this.#index(other);
    return this.#items.keys().every((key) => otherItems.has(key));
  }

  /** Whether every item of `other` is in this set. */
  isSupersetOf(other: SetOperand<T>): boolean {
    return this.#index(other).keys().every((key) => this.#items.has(key));
  }

  /** Whether no item is in `other`. */
  isDisjointFrom(other: SetOperand<T>): boolean {
    return !this.#index(other).keys().some((key) => this.#items.has(key));
  }

  /** Whether `other` has the same items, in any order. */
  equals(other: SetOperand<T>): boolean {
    const otherItems = this.#index(other);
    return otherItems.size === this.size &&
      otherItems.keys().every((key) => this.#items.has(key));
  }

  /** Removes every item. */
  clear(): void {
    this.#items.clear();
    this.#cursor = undefined;
    this.#oldestKey = UNKNOWN;
  }

  /** Calls `visit` for each item, with the arguments that `Set` gives. */
  forEach(visit: (item: T, sameItem: T, set: this) => void, thisArg?: unknown): void {
    for (const item of this) visit.call(thisArg, item, item, this);
  }

  /** The items, as in `Set`, whose own operations therefore take a `HashSet`. */
  keys(): IteratorObject<T, undefined> {
    return this.#items.values();
  }

  /** The items. */
  values(): IteratorObject<T, undefined> {
    return this.#items.values();
  }

  /** Each item twice, as in `Set`. */
  entries(): IteratorObject<[T, T], undefined> {
    return this.#items.values().map((item): [T, T] => [item, item]);
  }

  /** The items, from the oldest to the newest. */
  [Symbol.iterator](): IteratorObject<T, undefined> {
    return this.#items.values();
  }

  #getKey(item: T): unknown {
    const key = this.#key;
    return key === undefined ? item : key(item);
  }

  #deleteKey(key: unknown): boolean {
    if (!this.#items.delete(key)) return false;
    if (this.#cursor === undefined) return true;
    if (sameValueZero(key, this.#oldestKey)) this.#oldestKey = UNKNOWN;
    // An idle iterator keeps alive every table that the map has outgrown since.
    if (++this.#cursorAge > this.size) {
      this.#cursor = undefined;
      this.#cursorAge = 0;
      this.#oldestKey = UNKNOWN;
    }
    return true;
  }

  #filterKeys(predicate: (key: unknown) => boolean): HashSet<T> {
    const items = this.#items;
    if (items instanceof Map) {
      return this.#derive(new Map(items.entries().filter(([key]) => predicate(key))));
    }
    const result = new Set<T>();
    for (const item of items) if (predicate(item)) result.add(item);
    return this.#derive(result);
  }

  #derive(items: Storage<T>): HashSet<T> {
    const set = new HashSet<T>([], { key: this.#key });
    set.#items = items;
    return set;
  }

  /** The items of `other` under this set's keys. */
  #index(other: SetOperand<T>): Storage<T> {
    if (other instanceof HashSet && other.#key === this.#key) {
      return other.#items;
    }
    if (other instanceof Set && this.#key === undefined) return other;
    return new HashSet(iterateItems(other), { key: this.#key }).#items;
  }
}
