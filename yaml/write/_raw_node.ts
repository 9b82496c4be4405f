// Intermediate values that preserve what JavaScript values lose: raw text such as `0644`, `1.20`
// and `yes`, and key order.
import { isMapping } from "../read/_mapping.ts";

/** A node with the text that it is to be written as. */
export class RawNode {
  readonly text: string;
  readonly value: unknown;
  /** Whether `text` must be kept exactly, since other text could parse as another value. */
  readonly isExact: boolean;
  /** The kind of a block collection, whose lines all start at its column. */
  readonly block: "mapping" | "sequence" | undefined;

  constructor(text: string, value: unknown, isExact: boolean, block?: "mapping" | "sequence") {
    this.text = text;
    this.value = value;
    this.isExact = isExact;
    this.block = block;
  }

  /** The text, with its further lines moved right. */
  indent(column: number): string {
    return this.text.replace(/\n(?=[^\n])/g, `\n${" ".repeat(column)}`);
  }
}

export interface Pair {
  /** The property that the key reads as. */
  name: string;
  /** The key, where it is not simply the string `name`. */
  key?: unknown;
  value: unknown;
}

/** A mapping whose keys keep their order and their raw text. */
export class OrderedPairs {
  readonly items: readonly Pair[];

  constructor(items: readonly Pair[]) {
    this.items = items;
  }
}

/** Returns the pairs of a normalized mapping of either kind, or `undefined` for any other value. */
export function getPairs(value: unknown): readonly Pair[] | undefined {
  if (value instanceof OrderedPairs) return value.items;
  if (!isMapping(value)) return undefined;
  return Object.keys(value).map((name) => ({ name, value: value[name] }));
}

/** Returns the values of a normalized collection, or none for a scalar. */
export function getItems(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : getPairs(value)?.map((pair) => pair.value) ?? [];
}
