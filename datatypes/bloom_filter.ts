import {
  type OptionNames,
  throwInvalidArgument,
  validateInteger,
  validateOptions,
} from "../_internal/validation.ts";
import { type BloomState, decode, encode, MAX_BYTES } from "./_bloom_format.ts";
import { avalanche, hashKey } from "./_bloom_hash.ts";
import { defineInspect } from "./_inspect.ts";

const BLOOM_FILTER_OPTIONS: OptionNames<BloomFilterOptions> = { capacity: true, errorRate: true };

/** What a {@linkcode BloomFilter} holds. `1` and `1n` are one key; `"1"` is another. */
export type BloomKey = string | number | bigint | Uint8Array;

/** Options of a {@linkcode BloomFilter}. */
export interface BloomFilterOptions {
  /** How many distinct keys it is made for. More can be added, at a rising error rate. */
  capacity: number;
  /** The share of absent keys that `has` reports at that capacity, in (0, 1). Default: 0.01. */
  errorRate?: number;
}

function planFilter(options: BloomFilterOptions): BloomState {
  const action = "create BloomFilter";
  validateOptions(action, options, BLOOM_FILTER_OPTIONS);
  const capacity = validateInteger(action, "capacity", options?.capacity, 1);
  const { errorRate = 0.01 } = options;
  if (typeof errorRate !== "number" || !(errorRate > 0 && errorRate < 1)) {
    throwInvalidArgument(
      action,
      "errorRate",
      "a number above 0 and below 1",
      errorRate,
      RangeError,
    );
  }
  const hashes = Math.max(1, Math.round(-Math.log2(errorRate)));
  // The bits for the integer count of hashes in use, not for the ideal fractional one.
  const length = Math.ceil(-hashes * capacity / Math.log1p(-(errorRate ** (1 / hashes))) / 8);
  if (length > MAX_BYTES) {
    throw new RangeError(
      `Cannot create a BloomFilter of ${length} bytes: the limit is ${MAX_BYTES}; ` +
        "lower `capacity` or raise `errorRate`",
    );
  }
  return { capacity, errorRate, hashes, bits: new Uint8Array(length) };
}

/** The bit that a key's hashes choose in one round, out of `count`. */
function getBitIndex(start: number, step: number, round: number, count: number): number {
  return Math.floor(avalanche(start + Math.imul(round, step | 1)) / 2 ** 32 * count);
}

/**
 * Remembers keys in a few bits each. `has` is true for every key that was added, and for about
 * `errorRate` of the others. Keys cannot be listed or removed.
 *
 * | Operation                               | Time                               |
 * | --------------------------------------- | ---------------------------------- |
 * | `add`, `has`                            | O(key length + log(1 / errorRate)) |
 * | `size`, `union`, `toBytes`, `fromBytes` | O(capacity × log(1 / errorRate))   |
 */
export class BloomFilter {
  static {
    defineInspect(this.prototype, String);
  }

  #state: BloomState;

  /** An empty filter. Options out of range, or that call for over 256 MiB, are a `RangeError`. */
  constructor(options: BloomFilterOptions) {
    this.#state = planFilter(options);
  }

  /** Loads what `toBytes` gave. Cut, damaged, foreign or newer bytes are a `SyntaxError`. */
  static fromBytes(bytes: Uint8Array): BloomFilter {
    return BloomFilter.#fromState(decode(bytes));
  }

  static #fromState(state: BloomState): BloomFilter {
    const filter = new BloomFilter({ capacity: 1 });
    filter.#state = state;
    return filter;
  }

  /** How many distinct keys it is made for. */
  get capacity(): number {
    return this.#state.capacity;
  }

  /** The share of false positives that it is made for. */
  get errorRate(): number {
    return this.#state.errorRate;
  }

  /** An estimate of the number of distinct keys added, from the share of bits that are set. */
  get size(): number {
    const { bits, hashes } = this.#state;
    let set = 0;
    for (let i = 0; i < bits.length; i++) {
      for (let rest = bits[i]!; rest; rest &= rest - 1) {
        set++;
      }
    }
    if (set === 0) return 0;
    const count = bits.length * 8;
    // With every bit set the estimate would be infinite.
    return Math.max(1, Math.round(-count / hashes * Math.log1p(-Math.min(set, count - 1) / count)));
  }

  /** Whether no key has been added. */
  isEmpty(): boolean {
    return this.#state.bits.every((byte) => byte === 0);
  }

  /** Adds `key`. */
  add(key: BloomKey): this {
    const { bits, hashes } = this.#state;
    const [start, step] = hashKey(key);
    for (let round = 0; round < hashes; round++) {
      const bit = getBitIndex(start, step, round, bits.length * 8);
      bits[bit >>> 3]! |= 1 << (bit & 7);
    }
    return this;
  }

  /** False if `key` was never added; true if it probably was. */
  has(key: BloomKey): boolean {
    const { bits, hashes } = this.#state;
    const [start, step] = hashKey(key);
    for (let round = 0; round < hashes; round++) {
      const bit = getBitIndex(start, step, round, bits.length * 8);
      if ((bits[bit >>> 3]! & 1 << (bit & 7)) === 0) return false;
    }
    return true;
  }

  /** A new filter with the keys of both. Filters made with other options are a `RangeError`. */
  union(other: BloomFilter): BloomFilter {
    const own = this.#state;
    const otherBits = other.#state;
    if (
      own.hashes !== otherBits.hashes || own.bits.length !== otherBits.bits.length
    ) {
      throw new RangeError(
        `Cannot unite ${this} with ${other}: create both with the same capacity and errorRate`,
      );
    }
    return BloomFilter.#fromState({
      ...own,
      bits: own.bits.map((byte, i) => byte | otherBits.bits[i]!),
    });
  }

  /** Forgets every key. */
  clear(): void {
    this.#state.bits.fill(0);
  }

  /** The filter in a versioned format, the same on every platform. */
  toBytes(): Uint8Array<ArrayBuffer> {
    return encode(this.#state);
  }

  /** The bytes in Base64, for `JSON.stringify`. */
  toJSON(): string {
    return this.toBytes().toBase64();
  }

  /** The estimated size and the options, for people to read. */
  toString(): string {
    return `BloomFilter(~${this.size}) { capacity: ${this.capacity}, errorRate: ${this.errorRate} }`;
  }
}
