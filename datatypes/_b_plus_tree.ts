import { checkedCompare, type Order } from "./_comparing.ts";
import type { Compare } from "./order.ts";

const MAX_KEYS = 64;
const MIN_KEYS = MAX_KEYS / 4;

/**
 * In a leaf, `slots` holds the values. In a branch it holds the children, and each key is the
 * least key under its child: always one that is still in the map, so a deleted key can be
 * collected, or changed and added again.
 */
export interface Node<K> {
  keys: K[];
  slots: unknown[];
  /** The next node of the same level. */
  next: Node<K> | undefined;
}

/** The index of the last key that is not after `key`, or -1. */
function findNumberFloor(keys: number[], key: number): number {
  let base = 0;
  let count = keys.length;
  while (count > 1) {
    const half = count >> 1;
    // Arithmetic in place of a branch, which the processor would guess wrong half the time.
    base += -(keys[base + half]! <= key) & half;
    count -= half;
  }
  return count === 0 || key < keys[base]! ? -1 : base;
}

/** The index of `key`, or else the complement of the index at which it belongs. */
function search<K>(keys: K[], key: K, compare: Compare<K>): number {
  let low = 0;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const rank = checkedCompare(compare, key, keys[middle]!);
    if (rank > 0) low = middle + 1;
    else if (rank < 0) high = middle;
    else return middle;
  }
  return ~low;
}

function insertAt<K>(node: Node<K>, index: number, key: K, slot: unknown): void {
  const { keys, slots } = node;
  let i = keys.length;
  keys.push(key);
  slots.push(slot);
  for (; i > index; i--) {
    keys[i] = keys[i - 1]!;
    slots[i] = slots[i - 1];
  }
  keys[index] = key;
  slots[index] = slot;
}

function removeAt<K>({ keys, slots }: Node<K>, index: number): void {
  for (let i = index + 1; i < keys.length; i++) {
    keys[i - 1] = keys[i]!;
    slots[i - 1] = slots[i];
  }
  keys.pop();
  slots.pop();
}

/** Moves the keys from `index` on into a new next node, and returns it. */
function split<K>(node: Node<K>, index: number): Node<K> {
  const { keys, slots, next } = node;
  node.keys = keys.slice(0, index);
  node.slots = slots.slice(0, index);
  return node.next = { keys: keys.slice(index), slots: slots.slice(index), next };
}

/** Joins the children at `index` and after it, and shares their keys out if they are too many. */
function join<K>(parent: Node<K>, index: number): void {
  const left = parent.slots[index] as Node<K>;
  const right = parent.slots[index + 1] as Node<K>;
  left.keys = left.keys.concat(right.keys);
  left.slots = left.slots.concat(right.slots);
  left.next = right.next;
  if (left.keys.length <= MAX_KEYS - MIN_KEYS) {
    return removeAt(parent, index + 1);
  }
  const half = split(left, left.keys.length >> 1);
  parent.keys[index + 1] = half.keys[0]!;
  parent.slots[index + 1] = half;
}

/** A B+ tree. Every operation makes all of its comparisons before it changes anything. */
export class BPlusTree<K, V> {
  size = 0;
  /** Incremented when entries move, so that iterators seek again. */
  version = 0;
  /** The leaf in which the latest `locate` ended. */
  leaf: Node<K> = { keys: [], slots: [], next: undefined };
  readonly order: Order<K>;
  #root = this.leaf;
  /** The number of levels of branches. */
  #height = 0;
  /** The child that the latest `locate` took at each level. */
  readonly #pathIndexes: number[] = [];

  constructor(order: Order<K>) {
    this.order = order;
  }

  /** Sets `leaf`. Returns the index of `key` there, or the complement of where it belongs. */
  locate(key: K): number {
    if (this.order.isPlain(key)) return this.#locateNumber(key as number);
    const { compare } = this.order;
    let node = this.#root;
    for (let level = 0; level < this.#height; level++) {
      const found = search(node.keys, key, compare);
      const childIndex = this.#pathIndexes[level] = found >= 0 ? found : Math.max(~found - 1, 0);
      node = node.slots[childIndex] as Node<K>;
    }
    const index = search(node.keys, key, compare);
    this.leaf = node;
    return index;
  }

  #locateNumber(key: number): number {
    let node = this.#root as Node<number>;
    for (let level = 0; level < this.#height; level++) {
      const childIndex = this.#pathIndexes[level] = Math.max(findNumberFloor(node.keys, key), 0);
      node = node.slots[childIndex] as Node<number>;
    }
    this.leaf = node as Node<K>;
    const index = findNumberFloor(node.keys, key);
    return index >= 0 && node.keys[index] === key ? index : ~(index + 1);
  }

  /** The first leaf for 0, and the last for -1. */
  findEdgeLeaf(end: 0 | -1): Node<K> {
    let node = this.#root;
    for (let level = 0; level < this.#height; level++) {
      node = node.slots.at(end) as Node<K>;
    }
    return node;
  }

  set(key: K, value: V): void {
    this.order.admit(key);
    const index = this.locate(key);
    const { leaf } = this;
    if (index >= 0) {
      leaf.slots[index] = value;
      return;
    }
    insertAt(leaf, ~index, key, value);
    this.size++;
    this.version++;
    if (~index === 0 || leaf.keys.length > MAX_KEYS) this.#repair();
  }

  delete(key: K): boolean {
    const index = this.locate(key);
    if (index < 0) return false;
    removeAt(this.leaf, index);
    this.size--;
    this.version++;
    if (index === 0 || this.leaf.keys.length < MIN_KEYS) this.#repair();
    return true;
  }

  clear(): void {
    this.#root = this.leaf = { keys: [], slots: [], next: undefined };
    this.size = 0;
    this.#height = 0;
    this.version++;
  }

  /** Restores least keys and node sizes on the way to the leaf that has just changed. */
  #repair(): void {
    const root = this.#root;
    this.#repairBelow(root, 0);
    if (root.keys.length > MAX_KEYS) {
      const right = split(root, MAX_KEYS >> 1);
      this.#root = { keys: [root.keys[0]!, right.keys[0]!], slots: [root, right], next: undefined };
      this.#height++;
    } else if (this.#height > 0 && root.keys.length === 1) {
      this.#root = root.slots[0] as Node<K>;
      this.#height--;
    }
    // The leaf may have been joined to another, and would keep its old entries alive.
    this.leaf = this.#root;
  }

  #repairBelow(node: Node<K>, level: number): void {
    if (level === this.#height) return;
    const childIndex = this.#pathIndexes[level]!;
    const child = node.slots[childIndex] as Node<K>;
    this.#repairBelow(child, level + 1);
    node.keys[childIndex] = child.keys[0]!;
    if (child.keys.length > MAX_KEYS) {
      const right = split(child, MAX_KEYS >> 1);
      insertAt(node, childIndex + 1, right.keys[0]!, right);
    } else if (child.keys.length < MIN_KEYS) join(node, Math.max(childIndex - 1, 0));
  }
}

/** Walks the entries in order. After a change, it goes on from the last key that it gave. */
export class LeafIterator<K, V> extends Iterator<[K, V], undefined> {
  readonly #tree: BPlusTree<K, V>;
  readonly #from: K | undefined;
  readonly #to: K | undefined;
  #version = -1;
  #leaf: Node<K> | undefined;
  #index = 0;
  #last: K | undefined;

  constructor(tree: BPlusTree<K, V>, from?: K, to?: K) {
    super();
    this.#tree = tree;
    this.#leaf = tree.leaf;
    this.#from = from;
    this.#to = to;
  }

  next(): IteratorResult<[K, V], undefined> {
    if (this.#version !== this.#tree.version && this.#leaf !== undefined) {
      this.#seek();
    }
    let leaf = this.#leaf;
    if (leaf !== undefined && this.#index === leaf.keys.length) {
      leaf = this.#leaf = leaf.next;
      this.#index = 0;
    }
    if (leaf === undefined) return { value: undefined, done: true };
    const key = leaf.keys[this.#index]!;
    if (
      this.#to !== undefined &&
      checkedCompare(this.#tree.order.compare, key, this.#to) >= 0
    ) {
      this.#leaf = undefined;
      return { value: undefined, done: true };
    }
    this.#last = key;
    return { value: [key, leaf.slots[this.#index++] as V], done: false };
  }

  #seek(): void {
    const tree = this.#tree;
    const started = this.#version >= 0;
    if (started || this.#from !== undefined) {
      const index = tree.locate((started ? this.#last : this.#from) as K);
      this.#leaf = tree.leaf;
      this.#index = index < 0 ? ~index : started ? index + 1 : index;
    } else this.#leaf = tree.findEdgeLeaf(0);
    this.#version = tree.version;
  }
}
