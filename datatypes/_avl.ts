import { checkedCompare, type Order } from "./_comparing.ts";

export const LEFT = 0;
export const RIGHT = 1;
/** No node. Its right link holds the root, so that the root is a child like any other. */
export const NIL = 0;
const ROOT_LINK = NIL * 2 + RIGHT;
const INITIAL_CAPACITY = 8;
const MIN_COMPACT_CAPACITY = 256;

/**
 * An AVL tree whose nodes are indices into flat arrays: a fraction of the memory of node objects,
 * and nothing for the garbage collector to trace. A link is the index `node * 2 + side`.
 */
export class AvlTree<T> {
  size = 0;
  /** Incremented on each structural change, so that iterators seek again. */
  version = 0;
  items: (T | undefined)[] = [];
  links: Int32Array = new Int32Array(INITIAL_CAPACITY * 2);
  readonly order: Order<T>;
  /** The height of each node's right subtree, less that of its left. */
  #balanceFactors = new Int8Array(INITIAL_CAPACITY);
  /** Free nodes, chained through their left links. */
  #free = NIL;
  /** The links that the latest descent followed. */
  readonly #path: number[] = [ROOT_LINK];

  constructor(order: Order<T>) {
    this.order = order;
  }

  get root(): number {
    return this.links[ROOT_LINK]!;
  }

  child(node: number, side: number): number {
    return this.links[node * 2 + side]!;
  }

  // Node 0 is NIL, and has no slot: a filler there would keep numbers from being stored unboxed.
  getItem(node: number): T | undefined {
    return node === NIL ? undefined : this.items[node - 1];
  }

  find(item: T): number {
    return this.links[this.#path[this.#descend(item)]!]!;
  }

  /** The node furthest to one side. */
  findExtreme(side: number): number {
    let last = NIL;
    for (let node = this.root; node !== NIL; node = this.child(node, side)) {
      last = node;
    }
    return last;
  }

  /** The node of `item`, or else its nearest neighbour on one side. */
  findNearest(item: T, side: number): number {
    let depth = this.#descend(item);
    const found = this.links[this.#path[depth]!]!;
    if (found !== NIL) return found;
    while (depth > 0 && (this.#path[depth]! & 1) === side) depth--;
    return this.#path[depth]! >> 1;
  }

  insert(item: T): boolean {
    this.order.admit(item);
    const path = this.#path;
    let depth = this.#descend(item);
    if (this.links[path[depth]!] !== NIL) return false;
    const added = this.#allocate(item);
    this.links[path[depth]!] = added;
    this.size++;
    this.version++;
    for (; depth > 0; depth--) {
      const link = path[depth]!;
      const balance = this.#balanceFactors[link >> 1]! += (link & 1) * 2 - 1;
      if (balance === 1 || balance === -1) continue;
      if (balance !== 0) this.#rebalance(path[depth - 1]!, link & 1);
      break;
    }
    return true;
  }

  delete(item: T): boolean {
    const { links, items } = this;
    const path = this.#path;
    let depth = this.#descend(item);
    let node = links[path[depth]!]!;
    if (node === NIL) return false;
    if (links[node * 2] !== NIL && links[node * 2 + 1] !== NIL) {
      // The next item moves here, and its node goes instead.
      const kept = node;
      for (
        let link = node * 2 + RIGHT;
        links[link] !== NIL;
        link = node * 2 + LEFT
      ) {
        path[++depth] = link;
        node = links[link]!;
      }
      items[kept - 1] = items[node - 1];
    }
    links[path[depth]!] = links[node * 2]! | links[node * 2 + 1]!;
    if (!this.order.onlyNumbers) items[node - 1] = undefined;
    links[node * 2] = this.#free;
    this.#free = node;
    this.size--;
    this.version++;
    for (; depth > 0; depth--) {
      const link = path[depth]!;
      const balance = this.#balanceFactors[link >> 1]! -= (link & 1) * 2 - 1;
      if (balance === 1 || balance === -1) break;
      if (balance !== 0 && !this.#rebalance(path[depth - 1]!, ~link & 1)) break;
    }
    if (items.length > MIN_COMPACT_CAPACITY && this.size < items.length >> 3) {
      this.#compact();
    }
    return true;
  }

  clear(): void {
    this.links[ROOT_LINK] = NIL;
    this.size = 0;
    this.version++;
    this.#compact();
  }

  /** Records the way to where `item` is or belongs, and returns the depth of its last link. */
  #descend(item: T): number {
    if (this.order.isPlain(item)) return this.#descendToNumber(item as number);
    const { links, items, order: { compare } } = this;
    const path = this.#path;
    let depth = 0;
    for (let node = links[ROOT_LINK]!; node !== NIL;) {
      const rank = checkedCompare(compare, item, items[node - 1] as T);
      if (rank === 0) break;
      const link = rank > 0 ? node * 2 + RIGHT : node * 2 + LEFT;
      path[++depth] = link;
      node = links[link]!;
    }
    return depth;
  }

  #descendToNumber(item: number): number {
    const { links } = this;
    const items = this.items as number[];
    const path = this.#path;
    let depth = 0;
    for (let node = links[ROOT_LINK]!; node !== NIL;) {
      const stored = items[node - 1]!;
      if (item === stored) break;
      // Reading both children first lets their cache miss overlap that of the item.
      const left = links[node * 2 + LEFT]!;
      const right = links[node * 2 + RIGHT]!;
      const side = +(item > stored);
      path[++depth] = node * 2 + side;
      node = left ^ (-side & (left ^ right));
    }
    return depth;
  }

  /** Rotates the subtree at `link`, two levels too tall on `side`. Returns true if it shrank. */
  #rebalance(link: number, side: number): boolean {
    const { links } = this;
    const balanceFactors = this.#balanceFactors;
    const heavySide = side * 2 - 1;
    const top = links[link]!;
    const tall = links[top * 2 + side]!;
    if (balanceFactors[tall] === -heavySide) {
      const inner = this.#rotate(top * 2 + side, side ^ 1);
      this.#rotate(link, side);
      balanceFactors[top] = balanceFactors[inner] === heavySide ? -heavySide : 0;
      balanceFactors[tall] = balanceFactors[inner] === -heavySide ? heavySide : 0;
      balanceFactors[inner] = 0;
      return true;
    }
    this.#rotate(link, side);
    const shorter = balanceFactors[tall] !== 0;
    balanceFactors[top] = shorter ? 0 : heavySide;
    balanceFactors[tall] = shorter ? 0 : -heavySide;
    return shorter;
  }

  /** Lifts the child on `side` above the node at `link`, and returns it. */
  #rotate(link: number, side: number): number {
    const { links } = this;
    const top = links[link]!;
    const lifted = links[top * 2 + side]!;
    links[top * 2 + side] = links[lifted * 2 + (side ^ 1)]!;
    links[lifted * 2 + (side ^ 1)] = top;
    return links[link] = lifted;
  }

  #allocate(item: T): number {
    let node = this.#free;
    if (node === NIL) {
      node = this.items.push(item);
      if (node === this.#balanceFactors.length) this.#grow();
      return node;
    }
    this.#free = this.links[node * 2]!;
    this.items[node - 1] = item;
    this.links[node * 2] = this.links[node * 2 + 1] = NIL;
    this.#balanceFactors[node] = 0;
    return node;
  }

  #grow(): void {
    const links = new Int32Array(this.links.length * 2);
    const balanceFactors = new Int8Array(this.#balanceFactors.length * 2);
    links.set(this.links);
    balanceFactors.set(this.#balanceFactors);
    this.links = links;
    this.#balanceFactors = balanceFactors;
  }

  /** Copies the tree, shape and all, into arrays without the free nodes. */
  #compact(): void {
    const { links, items } = this;
    const balanceFactors = this.#balanceFactors;
    const capacity = Math.max(INITIAL_CAPACITY, this.size + 1);
    this.items = [];
    this.links = new Int32Array(capacity * 2);
    this.#balanceFactors = new Int8Array(capacity);
    this.#free = NIL;
    const copy = (old: number): number => {
      if (old === NIL) return NIL;
      const node = this.items.push(items[old - 1]);
      this.#balanceFactors[node] = balanceFactors[old]!;
      this.links[node * 2] = copy(links[old * 2]!);
      this.links[node * 2 + 1] = copy(links[old * 2 + 1]!);
      return node;
    };
    this.links[ROOT_LINK] = copy(links[ROOT_LINK]!);
  }
}

/** Walks a tree in order. After a change, it goes on from the last item that it gave. */
export class AvlIterator<T> extends Iterator<T, undefined> {
  #tree: AvlTree<T> | undefined;
  #version = -1;
  /** The nodes whose items and right subtrees are still to come, the nearest last. */
  #pending: number[] = [];
  #last: T | undefined;

  constructor(tree: AvlTree<T>) {
    super();
    this.#tree = tree;
  }

  next(): IteratorResult<T, undefined> {
    const tree = this.#tree;
    let node = NIL;
    if (tree !== undefined) {
      if (this.#version !== tree.version) this.#seek(tree);
      node = this.#pending.pop() ?? NIL;
      if (node === NIL) this.#tree = undefined;
      else {
        for (
          let next = tree.child(node, RIGHT);
          next !== NIL;
          next = tree.child(next, LEFT)
        ) {
          this.#pending.push(next);
        }
      }
    }
    this.#last = tree?.getItem(node);
    return { value: this.#last, done: node === NIL } as IteratorResult<
      T,
      undefined
    >;
  }

  #seek(tree: AvlTree<T>): void {
    this.#pending = [];
    for (let node = tree.root; node !== NIL;) {
      const isAhead = this.#version < 0 ||
        checkedCompare(
          tree.order.compare,
          this.#last as T,
          tree.getItem(node) as T,
        ) < 0;
      if (isAhead) this.#pending.push(node);
      node = tree.child(node, isAhead ? LEFT : RIGHT);
    }
    this.#version = tree.version;
  }
}
