import { formatValue } from "../_internal/format_value.ts";
import {
  type OptionNames,
  validateInteger,
  validateOptions,
  validateType,
} from "../_internal/validation.ts";
import { KeyedCollection } from "./keyed_collection.ts";

const LRU_CACHE_OPTIONS: OptionNames<LruCacheOptions<never, never>> = {
  onEvict: true,
  sizeOf: true,
};

const OLDER = 0;
const NEWER = 1;
/** The slot that closes the circle: newer than the newest entry, and older than the oldest. */
const END = 0;
const INITIAL_SLOTS = 8;

/** Options of {@linkcode LruCache}. */
export interface LruCacheOptions<K, V> {
  /**
   * Called with each evicted entry, after `set` has stored its own. Not called for one
   * that is replaced, deleted, popped or cleared.
   */
  onEvict?: (value: V, key: K) => void;
  /** An entry's size, from 0 up, taken when it is set. The capacity bounds their sum. Default: 1. */
  sizeOf?: (value: V, key: K) => number;
}

/**
 * A map of bounded size that evicts its least recently used entry when full. `get` and `set`
 * count as use. It takes memory as it fills, not in advance. An iterator works on a copy, made
 * when it is asked for.
 *
 * | Operation                      | Time           |
 * | ------------------------------ | -------------- |
 * | `set`                          | O(1) amortised |
 * | `get`, `peek`, `has`, `delete` | O(1)           |
 * | `oldest`, `pop`                | O(1)           |
 * | Iteration                      | O(n)           |
 */
export class LruCache<K, V> extends KeyedCollection<K, V> {
  readonly #capacity: number;
  readonly #slots = new Map<K, number>();
  /** Each slot's key, then its value. */
  #entries: unknown[] = [undefined, undefined];
  /** Each slot's older neighbour, then its newer one. */
  #links = new Int32Array(2);
  /** Slots that deletions have freed, chained through their older links. */
  #free = END;
  // Typed as methods, so that a cache of narrow values still passes for one of wider ones.
  readonly #hooks:
    | { onEvict?(value: V, key: K): void; sizeOf?(value: V, key: K): number }
    | undefined;
  /** Each slot's size, if there is a `sizeOf`. */
  #sizes: number[] | undefined;
  #sum = 0;

  /** An empty cache. A `capacity` that is not a positive integer is a `RangeError`. */
  constructor(capacity: number, options: LruCacheOptions<K, V> = {}) {
    super();
    const action = "create LruCache";
    this.#capacity = validateInteger(action, "capacity", capacity, 1);
    validateOptions(action, options, LRU_CACHE_OPTIONS);
    const { onEvict, sizeOf } = options;
    if (onEvict !== undefined) validateType(action, "onEvict", onEvict, "function");
    if (sizeOf !== undefined) validateType(action, "sizeOf", sizeOf, "function");
    if (onEvict || sizeOf) this.#hooks = { onEvict, sizeOf };
    if (sizeOf) this.#sizes = [0];
  }

  /** The number of entries. */
  get size(): number {
    return this.#slots.size;
  }

  /** The sum of the entries' sizes. Without `sizeOf`, their number. */
  get totalSize(): number {
    return this.#sizes ? this.#sum : this.#slots.size;
  }

  /** The maximum of `totalSize`. */
  get capacity(): number {
    return this.#capacity;
  }

  /** The value of `key`, which becomes the most recently used. */
  get(key: K): V | undefined {
    const slot = this.#slots.get(key);
    if (slot === undefined) return undefined;
    this.#unlink(slot);
    this.#linkAsNewest(slot);
    return this.#entries[slot * 2 + 1] as V;
  }

  /** The value of `key`, without counting as use. */
  peek(key: K): V | undefined {
    const slot = this.#slots.get(key);
    return slot === undefined ? undefined : this.#entries[slot * 2 + 1] as V;
  }

  /** Whether `key` is present, without counting as use. */
  has(key: K): boolean {
    return this.#slots.has(key);
  }

  /** The least recently used entry, without counting as use. */
  oldest(): [K, V] | undefined {
    const slot = this.#links[END * 2 + NEWER]!;
    if (slot === END) return undefined;
    return [this.#entries[slot * 2] as K, this.#entries[slot * 2 + 1] as V];
  }

  /** Removes and returns the least recently used entry. */
  pop(): [K, V] | undefined {
    const entry = this.oldest();
    if (entry) this.#remove(entry[0]);
    return entry;
  }

  /**
   * Adds `key` or replaces its value, as the most recently used. An entry larger than the whole
   * capacity is evicted at once: its key is then absent, and the other entries stay.
   */
  set(key: K, value: V): this {
    if (this.#hooks) this.#storeWithHooks(key, value);
    else this.#store(key, value);
    return this;
  }

  #storeWithHooks(key: K, value: V): void {
    const { onEvict, sizeOf } = this.#hooks!;
    const size = sizeOf ? sizeOf(value, key) : 1;
    if (typeof size !== "number" || !(size >= 0)) {
      throw new RangeError(
        `Cannot set an entry of an LruCache: sizeOf returned ${
          formatValue(size)
        }; return a number from 0 up`,
      );
    }
    this.#remove(key);
    const evicted: [K, V][] = [];
    if (size > this.#capacity) evicted.push([key, value]);
    else {
      while (this.totalSize + size > this.#capacity) {
        evicted.push(this.oldest()!);
        this.#remove(evicted.at(-1)![0]);
      }
      const slot = this.#store(key, value);
      if (this.#sizes) this.#sum += this.#sizes[slot] = size;
    }
    // The cache is whole by now, so the callback may use it. One that throws hides no other entry.
    const failures: unknown[] = [];
    for (const [key, value] of evicted) {
      try {
        onEvict?.(value, key);
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }

  #store(key: K, value: V): number {
    let slot = this.#slots.get(key);
    if (slot === undefined) {
      slot = this.#takeSlot();
      this.#slots.set(key, slot);
      this.#entries[slot * 2] = key;
    } else this.#unlink(slot);
    this.#entries[slot * 2 + 1] = value;
    this.#linkAsNewest(slot);
    return slot;
  }

  /** Removes `key`, and returns true if it was present. */
  delete(key: K): boolean {
    return this.#remove(key);
  }

  #remove(key: K): boolean {
    const slot = this.#slots.get(key);
    if (slot === undefined) return false;
    this.#unlink(slot);
    this.#entries[slot * 2] = this.#entries[slot * 2 + 1] = undefined;
    this.#links[slot * 2 + OLDER] = this.#free;
    this.#free = slot;
    // Fractions leave rounding errors, which an empty cache sheds.
    if (this.#sizes) this.#sum = this.#slots.size === 1 ? 0 : this.#sum - this.#sizes[slot]!;
    return this.#slots.delete(key);
  }

  /** Removes every entry. */
  clear(): void {
    this.#slots.clear();
    this.#entries = [undefined, undefined];
    this.#links = new Int32Array(2);
    this.#free = END;
    this.#sizes &&= [0];
    this.#sum = 0;
  }

  /** The entries as they are now, from the least to the most recently used. */
  [Symbol.iterator](): IteratorObject<[K, V], undefined> {
    const links = this.#links;
    const copy: [K, V][] = [];
    for (
      let slot = links[END * 2 + NEWER]!;
      slot !== END;
      slot = links[slot * 2 + NEWER]!
    ) {
      copy.push([this.#entries[slot * 2] as K, this.#entries[slot * 2 + 1] as V]);
    }
    return copy.values();
  }

  #takeSlot(): number {
    const size = this.#slots.size;
    if (size === this.#capacity && !this.#sizes) {
      const oldest = this.#links[END * 2 + NEWER]!;
      this.#slots.delete(this.#entries[oldest * 2] as K);
      this.#unlink(oldest);
      return oldest;
    }
    const freed = this.#free;
    if (freed !== END) {
      this.#free = this.#links[freed * 2 + OLDER]!;
      return freed;
    }
    if ((size + 1) * 2 === this.#links.length) this.#grow(size);
    return size + 1;
  }

  #grow(size: number): void {
    // Sizes below 1 let in more entries than the capacity.
    const max = this.#sizes ? Infinity : this.#capacity;
    const slots = 1 + Math.min(max, Math.max(INITIAL_SLOTS, size * 4));
    const links = new Int32Array(slots * 2);
    links.set(this.#links);
    this.#links = links;
    this.#entries = this.#entries.concat(new Array(links.length - this.#entries.length));
  }

  #unlink(slot: number): void {
    const links = this.#links;
    const older = links[slot * 2 + OLDER]!;
    const newer = links[slot * 2 + NEWER]!;
    links[older * 2 + NEWER] = newer;
    links[newer * 2 + OLDER] = older;
  }

  #linkAsNewest(slot: number): void {
    const links = this.#links;
    const newest = links[END * 2 + OLDER]!;
    links[slot * 2 + OLDER] = newest;
    links[slot * 2 + NEWER] = END;
    links[newest * 2 + NEWER] = links[END * 2 + OLDER] = slot;
  }
}
