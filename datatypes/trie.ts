import { formatValue } from "../_internal/format_value.ts";
import { RadixNode, seek } from "./_radix_node.ts";
import { KeyedCollection } from "./keyed_collection.ts";

function checkText(text: string): void {
  if (typeof text !== "string") {
    throw new TypeError(`Cannot use ${formatValue(text)} in a Trie: its keys are strings`);
  }
}

/**
 * A map from strings that finds keys by prefix. Keys are compared and ordered by UTF-16 code unit,
 * as `startsWith` and `<` do. A loop over it may set and delete.
 *
 * | Operation, on text of length m                   | Time     |
 * | ------------------------------------------------ | -------- |
 * | `get`, `set`, `has`, `delete`, `longestPrefixOf` | O(m)     |
 * | `withPrefix`, k entries                          | O(m + k) |
 */
export class Trie<V> extends KeyedCollection<string, V> {
  #root = new RadixNode<V>("");
  #size = 0;
  #version = 0;

  /** Starts with `entries`. */
  constructor(entries: Iterable<readonly [string, V]> = []) {
    super();
    for (const [key, value] of entries) this.set(key, value);
  }

  /** The number of entries. */
  get size(): number {
    return this.#size;
  }

  /** The value of `key`, if there is one. */
  get(key: string): V | undefined {
    const node = this.#longestMatch(key);
    return node?.key?.length === key.length ? node.value : undefined;
  }

  /** Whether `key` is present. */
  has(key: string): boolean {
    return this.#longestMatch(key)?.key?.length === key.length;
  }

  /** Adds `key`, or replaces its value. */
  set(key: string, value: V): this {
    checkText(key);
    let node = this.#root;
    for (let offset = 0; offset < key.length; offset += node.label.length) {
      node = node.findOrCreateBranch(key, offset);
    }
    node.value = value;
    if (node.key === undefined) {
      node.key = key;
      this.#size++;
      this.#version++;
    }
    return this;
  }

  /** Removes `key`, and returns true if it was present. */
  delete(key: string): boolean {
    if (!this.has(key)) return false;
    let parent = this.#root;
    let node = parent;
    for (let offset = 0; offset < key.length; offset += node.label.length) {
      parent = node;
      node = node.follow(key, offset)!;
    }
    node.key = undefined;
    node.value = undefined;
    if (node !== this.#root && node.children.length === 0) {
      parent.children.splice(parent.findChildIndex(node.label.charCodeAt(0)), 1);
      node = parent;
    }
    if (node !== this.#root) node.collapse();
    this.#size--;
    this.#version++;
    return true;
  }

  /** The entries whose keys start with `prefix`, in order. */
  withPrefix(prefix: string): IteratorObject<[string, V], undefined> {
    checkText(prefix);
    return this.#walk(prefix);
  }

  /** The entry with the longest key that `text` starts with. */
  longestPrefixOf(text: string): [string, V] | undefined {
    const node = this.#longestMatch(text);
    return node && [node.key!, node.value as V];
  }

  /** Removes every entry. */
  clear(): void {
    this.#root = new RadixNode("");
    this.#size = 0;
    this.#version++;
  }

  /** The entries in the order of their keys. */
  [Symbol.iterator](): IteratorObject<[string, V], undefined> {
    return this.#walk("");
  }

  #longestMatch(text: string): RadixNode<V> | undefined {
    checkText(text);
    let match: RadixNode<V> | undefined;
    let node: RadixNode<V> | undefined = this.#root;
    for (let offset = 0; node !== undefined; node = node.follow(text, offset)) {
      offset += node.label.length;
      if (node.key !== undefined) match = node;
    }
    return match;
  }

  *#walk(prefix: string): IteratorObject<[string, V], undefined> {
    let stack = seek(this.#root, prefix);
    while (stack.length > 0) {
      const pending = stack.at(-1)!;
      const node = pending.nodes[pending.index++];
      if (node === undefined) {
        stack.pop();
        continue;
      }
      if (node.children.length > 0) {
        stack.push({ nodes: node.children, index: 0 });
      }
      const { key } = node;
      if (key === undefined) continue;
      if (!key.startsWith(prefix)) return;
      const version = this.#version;
      yield [key, node.value as V];
      // No string lies between a key and that key with a NUL added.
      if (version !== this.#version) stack = seek(this.#root, `${key}\0`);
    }
  }
}
