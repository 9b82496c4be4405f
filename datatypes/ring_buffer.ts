import { formatValue } from "../_internal/format_value.ts";
import {
  type OptionNames,
  validateInteger,
  validateOptions,
  validateType,
} from "../_internal/validation.ts";
import { ChunkedDeque, ChunkIterator } from "./_chunked_deque.ts";
import { Collection } from "./collection.ts";

const RING_BUFFER_OPTIONS: OptionNames<RingBufferOptions> = { overwrite: true };

/** Options of a {@linkcode RingBuffer}. */
export interface RingBufferOptions {
  /** Whether a full buffer drops its oldest item for a new one, or throws. Default: `false`. */
  overwrite?: boolean;
}

/**
 * A queue of bounded size. It takes memory as it fills, not in advance.
 *
 * | Operation                   | Time                |
 * | --------------------------- | ------------------- |
 * | `push`                      | O(1) amortised      |
 * | `pop`, `peek`, `last`, `at` | O(1)                |
 * | `pushMany`, `popMany`       | O(1) for every item |
 */
export class RingBuffer<T> extends Collection<T> {
  readonly #chunks = new ChunkedDeque<T>();
  readonly #capacity: number;
  readonly #overwrite: boolean;

  /** An empty buffer. A `capacity` that is not a positive integer is a `RangeError`. */
  constructor(capacity: number, options: RingBufferOptions = {}) {
    super();
    const action = "create RingBuffer";
    this.#capacity = validateInteger(action, "capacity", capacity, 1);
    validateOptions(action, options, RING_BUFFER_OPTIONS);
    this.#overwrite = validateType(action, "overwrite", options.overwrite ?? false, "boolean");
  }

  /** The number of items. */
  get size(): number {
    return this.#chunks.size;
  }

  /** The maximum number of items. */
  get capacity(): number {
    return this.#capacity;
  }

  /** How many more items fit. */
  get remaining(): number {
    return this.#capacity - this.size;
  }

  /** Whether no more items fit. */
  isFull(): boolean {
    return this.remaining === 0;
  }

  /** Adds `item`. Without `overwrite`, a full buffer throws a `RangeError`. */
  push(item: T): void {
    const chunks = this.#chunks;
    if (chunks.size === this.#capacity) {
      if (!this.#overwrite) this.#checkCapacity(1);
      chunks.popFront();
    }
    chunks.pushBack(item);
  }

  /** Adds all of `items`, or none: without `overwrite`, too many are a `RangeError`. */
  pushMany(items: Iterable<T>): void {
    const batch: T[] = [];
    // Checking while iterating also rejects an infinite iterable.
    for (const item of items) this.#checkCapacity(batch.push(item));
    for (const item of batch) this.push(item);
  }

  /** Removes and returns the oldest item. */
  pop(): T | undefined {
    return this.#chunks.popFront();
  }

  /** Removes and returns the `count` oldest items, or as many as there are. */
  popMany(count: number): T[] {
    if (!(Number.isInteger(count) || count === Infinity) || count < 0) {
      throw new RangeError(
        `Cannot pop ${formatValue(count)} items: expected a non-negative integer`,
      );
    }
    return Array.from({ length: Math.min(count, this.size) }, () => this.pop() as T);
  }

  /** The oldest item. */
  peek(): T | undefined {
    return this.#chunks.at(0);
  }

  /** The newest item. */
  last(): T | undefined {
    return this.#chunks.at(-1);
  }

  /** The item at `index`: 0 is the oldest, and -1 the newest. */
  at(index: number): T | undefined {
    return this.#chunks.at(index);
  }

  /** Removes every item. */
  clear(): void {
    this.#chunks.clear();
  }

  /** The items from the oldest to the newest. */
  [Symbol.iterator](): IteratorObject<T, undefined> {
    return new ChunkIterator(this.#chunks);
  }

  #checkCapacity(count: number): void {
    if (this.#overwrite || count <= this.remaining) return;
    throw new RangeError(
      `Cannot push past the RingBuffer's capacity of ${this.#capacity}: it can take ` +
        `${this.remaining} more; pop first, or create it with { overwrite: true }`,
    );
  }
}
