// The built-in operations as jobs of WebAssembly kernels. How a sum is cut up never depends on the
// number of threads, so neither does any result.
import type { Memory, Operations } from "../driver/_interface.ts";
import { isFloat, type Numeric } from "../driver/_elements.ts";
import { compileRoutines, type WasmRuntime } from "./_wasm_runtime.ts";
import { PADDING } from "./_heap.ts";
import { MATMUL_STRATEGIES } from "./_matmul_jobs.ts";
import { createView, type HostMemory } from "./_memory.ts";
import { getTableBytes, radixSort } from "./_sort.ts";
import { createFormulaKernel, estimateCost, FORMULA_TASK_BYTES } from "./kernels/_formula.ts";
import { createCountKernel, createFinishKernel, createScatterKernel } from "./kernels/_sort.ts";
import { BLOCK, BLOCKS_PER_TASK, createReduceKernel, createScanKernel } from "./kernels/_sums.ts";
import { createPlainFormula, PLAIN_OPERATIONS } from "./plain/_operations.ts";
import type { Routines } from "./wasm/_assembler.ts";

/** Each thread should have about this many nanoseconds of work, or waking it costs more. */
const MIN_THREAD_NANOSECONDS = 150_000;
/** A shared scan reads its input twice, which fewer threads do not make up for. */
const MIN_SCAN_THREADS = 4;
/** Below this, the engine's own sort is as fast. */
const MIN_RADIX_SORT = 1024;

const compiled = new Map<string, WebAssembly.Module>();

function getKernel(key: string, make: () => Routines): WebAssembly.Module {
  if (!compiled.has(key)) compiled.set(key, compileRoutines(make()));
  return compiled.get(key)!;
}

function getAddress(memory: Memory): number {
  return (memory as HostMemory).address;
}

/**
 * Runs `work` with blocks of scratch memory. If the heap has no space for them, or does not hold all
 * the vectors, runs `otherwise`.
 */
function runInHeap<T>(
  memories: Memory[],
  sizes: number[],
  work: (engine: WasmRuntime, ...scratch: number[]) => T,
  fallback: () => T,
): T {
  const { engine } = memories[0] as HostMemory;
  if (!engine || memories.some((memory) => !(memory as HostMemory).engine)) return fallback();
  const scratch = sizes.map((bytes) => engine.heap.allocate(bytes));
  try {
    return scratch.includes(undefined) ? fallback() : work(engine, ...scratch as number[]);
  } finally {
    scratch.forEach((address, index) =>
      address !== undefined && engine.heap.free(address, sizes[index]!)
    );
  }
}

/** Kernels go on to the end of a block, so its padding must not change their result. */
function fillPadding(type: Numeric, memory: Memory, value: number): void {
  const padding = { ...memory, address: getAddress(memory) + memory.bytes };
  createView(type, { ...padding, bytes: -memory.bytes & (PADDING - 1) }).fill(value);
}

export function createSimdOperations(maxThreads: number): Operations {
  const getThreadCount = (nanoseconds: number): number =>
    Math.max(1, Math.min(maxThreads, Math.floor(nanoseconds / MIN_THREAD_NANOSECONDS)));

  return {
    evaluate(formula) {
      const kernel = compileRoutines(createFormulaKernel(formula));
      const cost = estimateCost(formula);
      let plain: ReturnType<typeof createPlainFormula> | undefined;
      return Promise.resolve((out, length, vectors, numbers) =>
        runInHeap([out, ...vectors], [], ({ threads }) =>
          threads.run({
            kernel,
            tasks: Math.ceil(out.bytes / FORMULA_TASK_BYTES),
            args: [out.bytes, getAddress(out), ...vectors.map(getAddress), ...numbers],
            threads: getThreadCount(length * cost),
          }), () => (plain ??= createPlainFormula(formula))(out, length, vectors, numbers))
      );
    },

    async reduce(kind, type) {
      const kernel = getKernel(`${kind} ${type}`, () => createReduceKernel(kind, type));
      const plain = await PLAIN_OPERATIONS.reduce(kind, type);
      return (inputs, length) => {
        const blocks = Math.ceil(length / BLOCK);
        const x = inputs[0]!;
        const y = inputs.at(-1)!;
        return runInHeap(inputs, [8 * blocks], ({ heap, threads }, partials) => {
          const neutral = kind === "min" || kind === "max" ? createView(type, x)[0]! : 0;
          for (const input of inputs) fillPadding(type, input, neutral);
          threads.run({
            kernel,
            tasks: Math.ceil(blocks / BLOCKS_PER_TASK),
            args: [x.bytes, partials, getAddress(x), getAddress(y)],
            threads: getThreadCount(x.bytes / 16),
          });
          return Promise.resolve(new Float64Array(heap.buffer, partials, blocks).slice());
        }, () => plain(inputs, length));
      };
    },

    async scan(type) {
      const [total, prefix] = [false, true]
        .map((stores) => getKernel(`scan ${type} ${stores}`, () => createScanKernel(type, stores)));
      const plain = await PLAIN_OPERATIONS.scan(type);
      return (out, x, length) => {
        const blocks = Math.ceil(length / BLOCK);
        const requestedThreads = getThreadCount(x.bytes / 8);
        runInHeap([out, x], [8 * (blocks + 1)], ({ heap, threads }, sums) => {
          const job = {
            tasks: Math.ceil(blocks / BLOCKS_PER_TASK),
            args: [x.bytes, sums, getAddress(x), getAddress(out)],
            threads: requestedThreads >= MIN_SCAN_THREADS ? requestedThreads : 1,
          };
          // A single thread goes in order, so each block finds its entry from the one before.
          const table = new Float64Array(heap.buffer, sums, job.threads > 1 ? blocks : 1);
          if (job.threads > 1) threads.run({ ...job, kernel: total! });
          for (let index = 0, before = 0; index < table.length; index++) {
            const after = before + table[index]!;
            table[index] = before;
            before = isFloat(type) ? after : after | 0;
          }
          threads.run({ ...job, kernel: prefix! });
        }, () => plain(out, x, length));
      };
    },

    async sort(type) {
      const kernels = {
        count: getKernel(`count ${type}`, () => createCountKernel(type)),
        scatter: getKernel(`scatter ${type}`, () => createScatterKernel(type)),
        finish: getKernel(`finish ${type}`, () => createFinishKernel(type)),
      };
      const plain = await PLAIN_OPERATIONS.sort(type);
      return (out, x, length) => {
        if (length < MIN_RADIX_SORT) return plain(out, x, length);
        const { bytes } = x;
        const threads = getThreadCount(length);
        const job = { type, kernels, bytes, threads, x: getAddress(x), out: getAddress(out) };
        runInHeap(
          [out, x],
          [bytes, getTableBytes(threads)],
          (engine, spare, table) => radixSort(engine, { ...job, spare, table }),
          () => plain(out, x, length),
        );
      };
    },

    async matmul(type, variant) {
      const { name, createKernel, throughput, createJob } = MATMUL_STRATEGIES[variant];
      const kernel = getKernel(`matmul ${name} ${type}`, () => createKernel(type));
      const plain = await PLAIN_OPERATIONS.matmul(type, variant);
      return (out, a, b, shape) => {
        const { m, k, n } = shape;
        const threadLimit = getThreadCount(m * k * n / throughput);
        const { tasks, scratchBytes, extraArguments = [], prepare } = createJob(
          type,
          shape,
          threadLimit,
        );
        runInHeap([out, a, b], [scratchBytes], (engine, address) => {
          const scratch: HostMemory = { engine, address, bytes: scratchBytes };
          const addresses = [prepare?.(b, scratch) ?? scratch, out, a, b].map(getAddress);
          const args = [...addresses, m, k, n, ...extraArguments];
          engine.threads.run({ kernel, tasks, args, threads: Math.min(threadLimit, tasks) });
        }, () => plain(out, a, b, shape));
      };
    },
  };
}
