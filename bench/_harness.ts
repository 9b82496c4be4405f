import assert from "node:assert/strict";
import process from "node:process";

/** The name under which a comparison lists our own contender. */
export const OURS = "plinth";

export interface Comparison<T> {
  name: string;
  /** The same work by each library. One of them is called `plinth`. */
  contenders: Record<string, () => T | Promise<T>>;
  /** Throws unless a contender's result agrees with ours. Not timed. Default: deep equality. */
  agree?: (theirs: T, ours: T, name: string) => unknown;
  /** Timed runs of each contender, after one that warms up and is checked. Default: 7. */
  runs?: number;
  /** Operations in one run. With it, times are shown per operation. */
  operations?: number;
}

/** Whether the filter on the command line, if there is one, selects the row `name`. */
export function isSelected(name: string): boolean {
  return name.includes(process.argv[2] ?? "");
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function collectGarbage(): void {
  (globalThis as { gc?: () => void }).gc?.();
}

/** Bytes in use on the heap and in array buffers, after a collection. */
export function measureMemory(): number {
  collectGarbage();
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

export function formatMs(ms: number): string {
  const [scale, unit] = ms >= 1e3
    ? [1e-3, "s"]
    : ms >= 1
    ? [1, "ms"]
    : ms >= 1e-3
    ? [1e3, "µs"]
    : [1e6, "ns"];
  return `${Number((ms * scale).toPrecision(3))} ${unit}`;
}

/** Prints each contender's time and how many times faster ours is. */
export function report(name: string, milliseconds: Record<string, number>): void {
  console.log(`\n${name}`);
  for (const [contender, ms] of Object.entries(milliseconds)) {
    const ratio = contender === OURS ? "" : `  ${(ms / milliseconds[OURS]!).toFixed(2)}×`;
    console.log(`  ${contender.padEnd(28)}${formatMs(ms).padStart(10)}${ratio}`);
  }
}

/**
 * Checks that the contenders agree, times them and prints the medians, which it also returns in
 * milliseconds. They take turns, so that a slow spell of the machine falls on all of them.
 */
export async function compare<T>(
  { name, contenders, agree, runs = 7, operations = 1 }: Comparison<T>,
): Promise<Record<string, number> | undefined> {
  if (!isSelected(name)) return undefined;
  const entries = Object.entries(contenders);
  const ours = await contenders[OURS]!();
  for (const [peer, work] of entries.filter(([peer]) => peer !== OURS)) {
    if (agree) await agree(await work(), ours, peer);
    else assert.deepEqual(await work(), ours, `${name}: ${peer} gives another result`);
  }
  const times = entries.map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [i, [, work]] of entries.entries()) {
      collectGarbage();
      const start = performance.now();
      await work();
      times[i]!.push((performance.now() - start) / operations);
    }
  }
  const medians = Object.fromEntries(entries.map(([peer], i) => [peer, median(times[i]!)]));
  report(name, medians);
  return medians;
}

/** A seeded source of numbers from 0 up to 1, so that every run gets the same input. */
export function createSeededRandom(seed = 1): () => number {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}
