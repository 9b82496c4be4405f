import { AvlIterator, AvlTree, LEFT, NIL, RIGHT } from "./_avl.ts";
import { Order } from "./_comparing.ts";
import { Collection } from "./collection.ts";
import type { OrderOptions } from "./order.ts";

/**
 * A sorted set in a balanced binary search tree. Its shape, which `toLeft`, `toRight`, `preOrder`
 * and `postOrder` show, is unspecified. A loop over it may insert and delete.
 *
 * | Operation                                                    | Time               |
 * | ------------------------------------------------------------ | ------------------ |
 * | `insert`, `delete`                                           | O(log n) amortised |
 * | `has`, `min`, `max`, `floor`, `ceiling`, `toLeft`, `toRight` | O(log n)           |
 * | `inOrder`, `preOrder`, `postOrder`                           | O(n)               |
 */
export class BSTree<T> extends Collection<T> {
  readonly #tree: AvlTree<T>;

  /** Starts with `items`, in any order. Of those that rank the same, the first is kept. */
  constructor(items: Iterable<T> = [], options: OrderOptions<T> = {}) {
    super();
    this.#tree = new AvlTree(new Order(options));
    for (const item of items) this.#tree.insert(item);
  }

  /** The number of items. */
  get size(): number {
    return this.#tree.size;
  }

  /** Adds `item` unless one ranks the same, and returns true if it did. */
  insert(item: T): boolean {
    return this.#tree.insert(item);
  }

  /** Whether an item ranks the same as `item`. */
  has(item: T): boolean {
    return this.#tree.find(item) !== NIL;
  }

  /** Removes the item that ranks the same as `item`, and returns true if it existed. */
  delete(item: T): boolean {
    return this.#tree.delete(item);
  }

  /** The smallest item. */
  min(): T | undefined {
    return this.#tree.getItem(this.#tree.findExtreme(LEFT));
  }

  /** The greatest item. */
  max(): T | undefined {
    return this.#tree.getItem(this.#tree.findExtreme(RIGHT));
  }

  /** The greatest item that is not after `item`. */
  floor(item: T): T | undefined {
    return this.#tree.getItem(this.#tree.findNearest(item, LEFT));
  }

  /** The smallest item that is not before `item`. */
  ceiling(item: T): T | undefined {
    return this.#tree.getItem(this.#tree.findNearest(item, RIGHT));
  }

  /** The item in the left child of `item`'s node, if there are both. */
  toLeft(item: T): T | undefined {
    return this.#getChild(item, LEFT);
  }

  /** The item in the right child of `item`'s node, if there are both. */
  toRight(item: T): T | undefined {
    return this.#getChild(item, RIGHT);
  }

  /** The items in ascending order. */
  inOrder(): IteratorObject<T, undefined> {
    return new AvlIterator(this.#tree);
  }

  /** The items as they are now, each before its left and then its right subtree. */
  preOrder(): IteratorObject<T, undefined> {
    return this.#parentsFirst(LEFT, RIGHT).values();
  }

  /** The items as they are now, each after its left and then its right subtree. */
  postOrder(): IteratorObject<T, undefined> {
    return this.#parentsFirst(RIGHT, LEFT).reverse().values();
  }

  /** Removes every item. */
  clear(): void {
    this.#tree.clear();
  }

  /** The items in ascending order. */
  [Symbol.iterator](): IteratorObject<T, undefined> {
    return this.inOrder();
  }

  #getChild(item: T, side: number): T | undefined {
    const node = this.#tree.find(item);
    return node === NIL ? undefined : this.#tree.getItem(this.#tree.child(node, side));
  }

  #parentsFirst(firstSide: number, secondSide: number): T[] {
    const tree = this.#tree;
    const items: T[] = [];
    const visit = (node: number): void => {
      if (node === NIL) return;
      items.push(tree.getItem(node) as T);
      visit(tree.child(node, firstSide));
      visit(tree.child(node, secondSide));
    };
    visit(tree.root);
    return items;
  }
}
