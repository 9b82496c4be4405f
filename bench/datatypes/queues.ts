import { Deque, MinHeap, Queue } from "@plinth/std/datatypes";
import Denque from "denque";
import { PriorityQueue } from "js-sdsl";
import { Heap } from "mnemonist";
import { contender, fold, type Item } from "./input.ts";

/** Push all, then pop all. */
export const heaps = {
  plinth: contender(({ items, options }) => {
    const heap = new MinHeap<Item>([], options);
    for (let i = 0; i < items.length; i++) heap.push(items[i]!);
    return heap;
  }, (heap) => {
    let sum = 0;
    while (heap.size > 0) sum = fold(sum, heap.pop());
    return sum;
  }),
  "js-sdsl": contender(({ items, compare }) => {
    const heap = new PriorityQueue<Item>([], compare);
    for (let i = 0; i < items.length; i++) heap.push(items[i]!);
    return heap;
  }, (heap) => {
    let sum = 0;
    while (heap.length > 0) sum = fold(sum, heap.pop());
    return sum;
  }),
  mnemonist: contender(({ items, compare }) => {
    const heap = new Heap<Item>(compare);
    for (let i = 0; i < items.length; i++) heap.push(items[i]!);
    return heap;
  }, (heap) => {
    let sum = 0;
    while (heap.size > 0) sum = fold(sum, heap.pop());
    return sum;
  }),
};

/** Push all, pop and push as many again, then pop all. */
export const queues = {
  plinth: contender(({ items }) => {
    const queue = new Queue<Item>();
    for (let i = 0; i < items.length; i++) queue.push(items[i]!);
    return queue;
  }, (queue, { items }) => {
    let sum = 0;
    for (let i = 0; i < items.length; i++) {
      sum = fold(sum, queue.pop());
      queue.push(items[i]!);
    }
    while (queue.size > 0) sum = fold(sum, queue.pop());
    return sum;
  }),
  denque: contender(({ items }) => {
    const queue = new Denque<Item>();
    for (let i = 0; i < items.length; i++) queue.push(items[i]!);
    return queue;
  }, (queue, { items }) => {
    let sum = 0;
    for (let i = 0; i < items.length; i++) {
      sum = fold(sum, queue.shift());
      queue.push(items[i]!);
    }
    while (queue.length > 0) sum = fold(sum, queue.shift());
    return sum;
  }),
};

/** Push at alternate ends, read each by index, then pop from alternate ends. */
export const deques = {
  plinth: contender(({ items }) => {
    const deque = new Deque<Item>();
    for (let i = 0; i < items.length; i++) {
      if (i & 1) deque.pushBack(items[i]!);
      else deque.pushFront(items[i]!);
    }
    return deque;
  }, (deque, { items }) => {
    let sum = 0;
    for (let i = 0; i < items.length; i++) sum = fold(sum, deque.at(i));
    while (deque.size > 0) {
      sum = fold(fold(sum, deque.popBack()), deque.popFront());
    }
    return sum;
  }),
  denque: contender(({ items }) => {
    const deque = new Denque<Item>();
    for (let i = 0; i < items.length; i++) {
      if (i & 1) deque.push(items[i]!);
      else deque.unshift(items[i]!);
    }
    return deque;
  }, (deque, { items }) => {
    let sum = 0;
    for (let i = 0; i < items.length; i++) sum = fold(sum, deque.peekAt(i));
    while (deque.length > 0) sum = fold(fold(sum, deque.pop()), deque.shift());
    return sum;
  }),
};
