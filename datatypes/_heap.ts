// A heap in an array, with four children to a node: half the levels of a binary heap, and
// siblings that share a cache line. Plain numbers have functions of their own, so that the
// compiler never sees anything else in them.
import { checkedCompare } from "./_comparing.ts";
import type { Compare } from "./order.ts";

// Below this index, items are likely to be in the cache, and arithmetic beats a branch that the
// processor guesses wrong half the time. Beyond it a guess pays, as it starts the next fetch early.
const CACHED = 2048;

export function pushNumber(heap: number[], item: number): void {
  heap.push(item);
  siftUpNumber(heap, heap.length - 1, item);
}

function siftUpNumber(heap: number[], hole: number, item: number): void {
  while (hole > 0) {
    const parent = (hole - 1) >> 2;
    const above = heap[parent]!;
    if (above <= item) break;
    heap[hole] = above;
    hole = parent;
  }
  heap[hole] = item;
}

/** Removes the smallest item of a heap that has one. */
export function popNumber(heap: number[]): number {
  const top = heap[0]!;
  const last = heap.pop()!;
  const size = heap.length;
  if (size === 0) return top;
  let hole = 0;
  let child = 1;
  // The last item nearly always belongs near the bottom, so the hole sinks all the way first.
  for (; child + 3 < size; child = (hole << 2) + 1) {
    // This never holds. The reads bring the next level into the cache before it is needed.
    const next = (child << 2) + 1;
    if (
      next + 15 < size && (heap[next]! < top || heap[next + 8]! < top || heap[next + 15]! < top)
    ) break;
    // Arithmetic in place of branches.
    const left = child + +(heap[child + 1]! < heap[child]!);
    const right = child + 2 + +(heap[child + 3]! < heap[child + 2]!);
    const smallest = left + ((0 - +(heap[right]! < heap[left]!)) & (right - left));
    heap[hole] = heap[smallest]!;
    hole = smallest;
  }
  if (child < size) {
    let smallest = child;
    while (++child < size) if (heap[child]! < heap[smallest]!) smallest = child;
    heap[hole] = heap[smallest]!;
    hole = smallest;
  }
  siftUpNumber(heap, hole, last);
  return top;
}

/** Moves each item on the path from `target` down to `hole` one step down, and fills `target`. */
function siftDown<T>(heap: T[], hole: number, target: number, item: T): void {
  while (hole > target) {
    const parent = (hole - 1) >> 2;
    heap[hole] = heap[parent]!;
    hole = parent;
  }
  heap[target] = item;
}

/** Compares before it moves anything, so that a throw changes nothing. */
export function pushItem<T>(heap: T[], item: T, compare: Compare<T>): void {
  let target = heap.length;
  while (
    target > 0 && checkedCompare(compare, item, heap[(target - 1) >> 2]!) < 0
  ) {
    target = (target - 1) >> 2;
  }
  heap.push(item);
  siftDown(heap, heap.length - 1, target, item);
}

/** Removes the smallest item of a heap that has one. A throw changes nothing. */
export function popItem<T>(heap: T[], compare: Compare<T>): T {
  const top = heap[0]!;
  const size = heap.length - 1;
  const last = heap[size]!;
  let hole = 0;
  try {
    let child = 1;
    for (; child + 3 < size; child = (hole << 2) + 1) {
      let left = child;
      let right = child + 2;
      if (child < CACHED) {
        left += +(compare(heap[left + 1]!, heap[left]!) < 0);
        right += +(compare(heap[right + 1]!, heap[right]!) < 0);
      } else {
        if (compare(heap[left + 1]!, heap[left]!) < 0) left++;
        if (compare(heap[right + 1]!, heap[right]!) < 0) right++;
      }
      if (compare(heap[right]!, heap[left]!) < 0) left = right;
      heap[hole] = heap[left]!;
      hole = left;
    }
    if (child < size) {
      let smallest = child;
      while (++child < size) if (compare(heap[child]!, heap[smallest]!) < 0) smallest = child;
      heap[hole] = heap[smallest]!;
      hole = smallest;
    }
    for (; hole > 0 && compare(last, heap[(hole - 1) >> 2]!) < 0; hole = (hole - 1) >> 2) {
      heap[hole] = heap[(hole - 1) >> 2]!;
    }
  } catch (error) {
    // All that has happened is that the items on the way to the hole moved one step up.
    siftDown(heap, hole, 0, top);
    throw error;
  }
  heap[hole] = last;
  heap.pop();
  return top;
}
