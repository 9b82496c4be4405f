// A radix sort from the top digit down, until each bucket fits a core's cache. One task then sorts
// it from the bottom digit up.
import { getElementSize, type Numeric } from "../driver/_elements.ts";
import type { WasmRuntime } from "./_wasm_runtime.ts";
import { DIGITS, ROW_BYTES, THREAD_BYTES } from "./kernels/_sort.ts";

const MAX_BUCKET_BYTES = 2 ** 19;
const RUNS_PER_THREAD = 4;

export interface SortJob {
  type: Numeric;
  kernels: Record<"count" | "scatter" | "finish", WebAssembly.Module>;
  bytes: number;
  threads: number;
  /** Addresses: three of `bytes` each, and one of `tableBytes`. */
  x: number;
  out: number;
  spare: number;
  table: number;
}

/** The buckets of one split, and after them a histogram row for each run or each digit. */
export function getTableBytes(threads: number): number {
  return 2 * ROW_BYTES + threads * THREAD_BYTES;
}

export function radixSort({ heap, threads: threadPool }: WasmRuntime, job: SortJob): void {
  const { type, kernels, threads, out, spare, table } = job;
  const size = getElementSize(type);
  const rows = table + 2 * ROW_BYTES;
  const runs = threads === 1 ? 1 : RUNS_PER_THREAD * threads;

  /** Converts the runs' histograms to addresses for their keys, and returns each digit's bytes. */
  function computeDigitOffsets(to: number): number[] {
    const histogram = new Uint32Array(heap.buffer, rows, runs * DIGITS);
    return Array.from({ length: DIGITS }, (_, digit) => {
      const start = to;
      for (let index = digit; index < histogram.length; index += DIGITS) {
        const count = histogram[index]!;
        histogram[index] = to;
        to += count * size;
      }
      return to - start;
    });
  }

  /** `buckets` has the offset and bytes of each. */
  function finish(from: number, buckets: number[], digits: number): void {
    new Uint32Array(heap.buffer, table, buckets.length).set(buckets);
    const args = [table, rows, from, out, spare, digits];
    threadPool.run({ kernel: kernels.finish, tasks: buckets.length / 2, args, threads });
  }

  /** Sorts a range of `from`, whose keys differ only in their lowest `digits`, into `out`. */
  function sort(from: number, offset: number, bytes: number, digits: number): void {
    if (bytes <= MAX_BUCKET_BYTES || digits === 0) return finish(from, [offset, bytes], digits);
    const to = from === out ? spare : out;
    const args = [
      bytes,
      Math.ceil(bytes / size / runs) * size,
      from + offset,
      rows,
      8 * (digits - 1),
    ];
    new Uint32Array(heap.buffer, rows, runs * DIGITS).fill(0);
    threadPool.run({ kernel: kernels.count, tasks: runs, args, threads });
    const lengths = computeDigitOffsets(to + offset);
    if (lengths.includes(bytes)) return sort(from, offset, bytes, digits - 1);
    threadPool.run({ kernel: kernels.scatter, tasks: runs, args, threads });
    const small: number[] = [];
    for (const length of lengths) {
      if (length > MAX_BUCKET_BYTES) sort(to, offset, length, digits - 1);
      else if (length > 0) small.push(offset, length);
      offset += length;
    }
    finish(to, small, digits - 1);
  }

  sort(job.x, 0, job.bytes, size);
}
