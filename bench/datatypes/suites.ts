import type { Contender } from "./input.ts";
import { caches, sortedMaps, sortedSets } from "./lookups.ts";
import { deques, heaps, queues } from "./queues.ts";

export const KINDS = ["numbers", "objects"] as const;
export type Kind = typeof KINDS[number];
export const SIZES = [100_000, 1_000_000];

/** `runs` has the number of timed runs for each size. */
export const SUITES: Record<string, { contenders: Record<string, Contender>; runs: number[] }> = {
  MinHeap: { contenders: heaps, runs: [11, 3] },
  Queue: { contenders: queues, runs: [21, 5] },
  Deque: { contenders: deques, runs: [21, 5] },
  SortedMap: { contenders: sortedMaps, runs: [5, 1] },
  BSTree: { contenders: sortedSets, runs: [5, 1] },
  LruCache: { contenders: caches, runs: [5, 3] },
};

export function rowName(suite: string, kind: Kind, size: number): string {
  return `${suite}, ${size.toLocaleString("en")} ${kind}`;
}
