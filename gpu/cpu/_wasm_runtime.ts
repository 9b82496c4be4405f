// The memory and the workers that all CPU devices of a thread share. They outlast the devices, since
// a program may open one for each piece of work, and a worker takes 30 ms to start.
import { Heap } from "./_heap.ts";
import { ThreadPool } from "./_threads.ts";
import { assemble, type Routines } from "./wasm/_assembler.ts";

/** A page has shared memory only if it is isolated across origins. */
export const SHARED: boolean = typeof SharedArrayBuffer === "function" &&
  Reflect.get(globalThis, "crossOriginIsolated") !== false;

/** A memory cannot shrink, so one that has grown past this is dropped once it is empty. */
const MAX_RETAINED_BYTES = 256 * 2 ** 20;

export interface WasmRuntime {
  readonly heap: Heap;
  readonly threads: ThreadPool;
}

function canCompile(body: string): boolean {
  try {
    const routines = { run: { parameters: "", result: "v128", body } } as const;
    return Boolean(new WebAssembly.Module(assemble(routines, { shared: SHARED, fuses: true })));
  } catch {
    return false;
  }
}

/** An engine may not support it, and a page's content security policy may block WebAssembly. */
export const HAS_SIMD: boolean = canCompile("0.0");
const HAS_FMA = HAS_SIMD && canCompile("(f64x2.madd 0.0 0.0 0.0)");

export function compileRoutines(routines: Routines): WebAssembly.Module {
  return new WebAssembly.Module(assemble(routines, { shared: SHARED, fuses: HAS_FMA }));
}

let current: WasmRuntime | undefined;

/** `undefined` if the system gives no memory for it. */
export function getWasmRuntime(): WasmRuntime | undefined {
  try {
    if (current) return current;
    const heap = new Heap(SHARED);
    current = { heap, threads: new ThreadPool(heap.memory) };
    return current;
  } catch {
    return undefined;
  }
}

/** Gives a large memory back to the system, if it is empty. */
export function releaseUnusedMemory(): void {
  if (!current) return;
  const { heap, threads } = current;
  if (heap.count > 0 || heap.buffer.byteLength <= MAX_RETAINED_BYTES) return;
  threads.stop();
  current = undefined;
}
