/** A node of a radix tree. Only the root has an empty label, or neither a key nor two children. */
export class RadixNode<V> {
  /** The text between the parent and this node. */
  label: string;
  /** The whole key, if one ends here. */
  key: string | undefined;
  value: V | undefined;
  /** In the order of their labels, which all start differently. */
  children: RadixNode<V>[] = [];

  constructor(label: string) {
    this.label = label;
  }

  /** The index of the first child whose label starts with `code` or a later code unit. */
  findChildIndex(code: number): number {
    let low = 0;
    let high = this.children.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.children[middle]!.label.charCodeAt(0) < code) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The child whose full label occurs in `text` at `offset`. */
  follow(text: string, offset: number): RadixNode<V> | undefined {
    if (offset === text.length) return undefined;
    const child = this.children[this.findChildIndex(text.charCodeAt(offset))];
    return child !== undefined && text.startsWith(child.label, offset) ? child : undefined;
  }

  /** The child to follow for `key` from `offset`, made by adding or splitting one if need be. */
  findOrCreateBranch(key: string, offset: number): RadixNode<V> {
    const index = this.findChildIndex(key.charCodeAt(offset));
    const child = this.children[index];
    const label = child?.label ?? "";
    let shared = 0;
    while (shared < label.length && label[shared] === key[offset + shared]) {
      shared++;
    }
    if (child === undefined || shared === 0) {
      const leaf = new RadixNode<V>(key.slice(offset));
      this.children.splice(index, 0, leaf);
      return leaf;
    }
    if (shared === label.length) return child;
    const fork = new RadixNode<V>(label.slice(0, shared));
    child.label = label.slice(shared);
    fork.children = [child];
    return this.children[index] = fork;
  }

  /** Becomes one with its only child, if it has no key of its own. */
  collapse(): void {
    if (this.key !== undefined || this.children.length !== 1) return;
    const child = this.children[0]!;
    this.label += child.label;
    this.key = child.key;
    this.value = child.value;
    this.children = child.children;
  }
}

/** Siblings that a walk has yet to visit, from `index` on. */
export interface Pending<V> {
  nodes: RadixNode<V>[];
  index: number;
}

/** The stack of a walk over the keys that are not before `from`. */
export function seek<V>(root: RadixNode<V>, from: string): Pending<V>[] {
  const stack: Pending<V>[] = [];
  let node = root;
  for (let offset = 0; offset < from.length; offset += node.label.length) {
    const nodes = node.children;
    const index = node.findChildIndex(from.charCodeAt(offset));
    const child = nodes[index];
    if (child === undefined) return stack;
    const part = from.slice(offset, offset + child.label.length);
    stack.push({ nodes, index: child.label > part ? index : index + 1 });
    if (child.label !== part) return stack;
    node = child;
  }
  stack.push({ nodes: [node], index: 0 });
  return stack;
}
