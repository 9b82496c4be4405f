import { formatValue } from "../_internal/format_value.ts";

const REMOVED = Symbol("removed");

interface ListNode<T> {
  item: T | typeof REMOVED;
  previous: ListNode<T>;
  next: ListNode<T>;
}

/** A circle of links, closed by one that holds no item. */
export class LinkedNodes<T> {
  size = 0;
  readonly #end: ListNode<T>;

  constructor() {
    const end = { item: undefined, previous: undefined, next: undefined } as unknown as ListNode<T>;
    end.previous = end;
    end.next = end;
    this.#end = end;
  }

  pushBack(item: T): void {
    this.#addBefore(this.#end, item);
  }

  pushFront(item: T): void {
    this.#addBefore(this.#end.next, item);
  }

  popBack(): T | undefined {
    return this.size === 0 ? undefined : this.#remove(this.#end.previous);
  }

  popFront(): T | undefined {
    return this.size === 0 ? undefined : this.#remove(this.#end.next);
  }

  at(index: number): T | undefined {
    if (!Number.isInteger(index) || index < -this.size || index >= this.size) return undefined;
    return this.#findNode(index < 0 ? index + this.size : index).item as T;
  }

  insert(index: number, item: T): void {
    this.#checkIndex("insert", index, this.size);
    this.#addBefore(this.#findNode(index), item);
  }

  deleteAt(index: number): T {
    this.#checkIndex("delete", index, this.size - 1);
    return this.#remove(this.#findNode(index));
  }

  clear(): void {
    // Link by link, so that open iterators learn of it.
    while (this.size > 0) this.popFront();
  }

  *walk(ahead: "next" | "previous"): IteratorObject<T, undefined> {
    const behind = ahead === "next" ? "previous" : "next";
    for (let link = this.#end[ahead]; link !== this.#end; link = link[ahead]) {
      yield link.item as T;
      // A removed link still points at its old neighbours, which lead back into the chain.
      while (link.item === REMOVED) link = link[behind];
    }
  }

  #checkIndex(action: string, index: number, highest: number): void {
    if (Number.isInteger(index) && index >= 0 && index <= highest) return;
    const reason = highest < 0 ? "the list is empty" : `expected an integer from 0 to ${highest}`;
    throw new RangeError(`Cannot ${action} at index ${formatValue(index)}: ${reason}`);
  }

  #findNode(index: number): ListNode<T> {
    let link = this.#end;
    if (index < this.size / 2) {
      for (let i = 0; i <= index; i++) link = link.next;
    } else {
      for (let i = this.size; i > index; i--) link = link.previous;
    }
    return link;
  }

  #addBefore(next: ListNode<T>, item: T): void {
    const { previous } = next;
    previous.next = next.previous = { item, previous, next };
    this.size++;
  }

  #remove(link: ListNode<T>): T {
    const { item, previous, next } = link;
    previous.next = next;
    next.previous = previous;
    link.item = REMOVED;
    this.size--;
    return item as T;
  }
}
