import type { Element } from "../driver/_elements.ts";
import { ARRAYS, getElementSize } from "../driver/_elements.ts";
import type { Memory } from "../driver/_interface.ts";
import type { ElementArray } from "../arrays.ts";
import type { WasmRuntime } from "./_wasm_runtime.ts";

/** A block of an engine's heap, or else a buffer of its own. */
export interface HostMemory extends Memory {
  readonly engine?: WasmRuntime;
  readonly address: number;
  readonly buffer?: ArrayBuffer;
}

/** It lasts only until the next allocation. */
export function createView(type: Element, memory: Memory): ElementArray {
  const { engine, address, buffer, bytes } = memory as HostMemory;
  return new ARRAYS[type](engine?.heap.buffer ?? buffer!, address, bytes / getElementSize(type));
}
