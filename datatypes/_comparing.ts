import { formatValue } from "../_internal/format_value.ts";
import { type OptionNames, validateOptions, validateType } from "../_internal/validation.ts";
import type { Compare, OrderOptions } from "./order.ts";

const ORDER_OPTIONS: OptionNames<OrderOptions<never>> = { compare: true };

function getKind(key: unknown): "number" | "string" | "date" {
  if (typeof key === "string") return "string";
  if (
    typeof key === "bigint" || typeof key === "number" && !Number.isNaN(key)
  ) return "number";
  if (key instanceof Date && !Number.isNaN(key.getTime())) return "date";
  if (typeof key === "number" || key instanceof Date) {
    throw new TypeError(`Cannot order ${key}: it is neither before nor after any other key`);
  }
  throw new TypeError(
    `Cannot order ${formatValue(key)}: the default order is for numbers, bigints, strings and ` +
      "dates; pass a `compare` function",
  );
}

function defaultOrder(a: unknown, b: unknown): number {
  if (typeof a === "string" && typeof b === "string") {
    return a === b ? 0 : a < b ? -1 : 1;
  }
  if (typeof a === "number" && typeof b === "number") {
    if (a < b) return -1;
    if (a > b) return 1;
  }
  const kind = getKind(a);
  if (kind !== getKind(b)) {
    throw new TypeError(
      `Cannot order ${formatValue(a)} against ${formatValue(b)}: they are of different kinds; ` +
        "convert one, or pass a `compare` function",
    );
  }
  if (kind === "date") return (a as Date).getTime() - (b as Date).getTime();
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

function resolveTie(result: unknown, a: unknown, b: unknown): 0 {
  // Subtracting Infinity from itself gives NaN, though the keys are plainly the same.
  if (Number.isNaN(result) && a === b) return 0;
  throw new TypeError(
    `Cannot order ${formatValue(a)} against ${formatValue(b)}: \`compare\` returned ` +
      `${formatValue(result)}; it must return a negative number, 0 or a positive number`,
  );
}

/** Calls `compare`, and throws for a NaN or a boolean, which would silently give a wrong order. */
export function checkedCompare<T>(compare: Compare<T>, a: T, b: T): number {
  const result = compare(a, b);
  return typeof result === "number" && result === result ? result : resolveTie(result, a, b);
}

/** The order of one collection. */
export class Order<T> {
  readonly compare: Compare<T>;
  /** Whether the order is the default one, and every key admitted so far a number. */
  onlyNumbers: boolean;

  constructor(options: OrderOptions<T>) {
    const action = "create ordered collection";
    validateOptions(action, options, ORDER_OPTIONS);
    const { compare } = options;
    if (compare !== undefined) validateType(action, "compare", compare, "function");
    this.compare = compare ?? defaultOrder;
    this.onlyNumbers = compare === undefined;
  }

  /** Whether `<` alone orders `key` among all the keys admitted so far. */
  isPlain(key: T): boolean {
    return this.onlyNumbers && typeof key === "number" && key === key;
  }

  /** Checks a key that is about to be stored, since the first one meets no comparison. */
  admit(key: T): void {
    if (this.isPlain(key)) return;
    if (this.compare === defaultOrder || key !== key) getKind(key);
    this.onlyNumbers = false;
  }
}
