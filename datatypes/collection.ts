import { formatOneLine } from "../_internal/runtime/format_one_line.ts";
import { inspectAs } from "./_inspect.ts";

/** What every iterable collection offers. Each call for an iterator gives an independent one. */
export abstract class Collection<T> implements Iterable<T> {
  static {
    inspectAs(this.prototype, Array);
  }

  /** The number of items. */
  abstract get size(): number;

  /** Removes every item. */
  abstract clear(): void;

  /** The items, which stay in the collection. */
  abstract [Symbol.iterator](): IteratorObject<T, undefined>;

  /** Whether there are no items. */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /** The items in a new array, in the order of iteration. */
  toArray(): T[] {
    return [...this];
  }

  /** The items as an array, for `JSON.stringify`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** The name, the size and every item, for people to read. */
  toString(): string {
    const items = this.toArray().map(formatOneLine);
    return `${this.constructor.name}(${this.size}) [${items.join(", ")}]`;
  }
}
