import type { Driver, ImageShape, Memory, Operations } from "../driver/_interface.ts";
import type { DeviceInfo } from "../device_info.ts";
import { getWasmRuntime, HAS_SIMD, releaseUnusedMemory } from "./_wasm_runtime.ts";
import { createView, type HostMemory } from "./_memory.ts";
import { createSimdOperations } from "./_operations.ts";
import { PLAIN_OPERATIONS } from "./plain/_operations.ts";

/** Vectors leave this share of the heap free, for what operations need while they run. */
const SCRATCH_FRACTION = 1 / 16;

/** Work is done when its call returns. Without SIMD, and for what the heap cannot hold, by loops. */
export class CpuDriver implements Driver {
  readonly info: DeviceInfo;
  readonly #threads: number;
  readonly #blocks = new Set<HostMemory>();

  constructor(info: DeviceInfo, threads: number) {
    this.info = info;
    this.#threads = threads;
  }

  allocate(bytes: number, shape?: ImageShape): HostMemory {
    const runtime = HAS_SIMD && !shape ? getWasmRuntime() : undefined;
    const address = runtime?.heap.allocate(bytes, runtime.heap.capacity * (1 - SCRATCH_FRACTION));
    if (address === undefined) return { bytes, shape, address: 0, buffer: new ArrayBuffer(bytes) };
    const block = { bytes, address, engine: runtime };
    this.#blocks.add(block);
    return block;
  }

  release(memory: Memory): void {
    const block = memory as HostMemory;
    if (!this.#blocks.delete(block)) return;
    block.engine!.heap.free(block.address, block.bytes);
    releaseUnusedMemory();
  }

  clear(memory: Memory): void {
    // A buffer of its own is new.
    if ((memory as HostMemory).engine) createView("u8", memory).fill(0);
  }

  write(memory: Memory, data: Uint8Array, offset: number): void {
    createView("u8", memory).set(data, offset);
  }

  read(memory: Memory, offset: number, bytes: number): Promise<ArrayBuffer> {
    return Promise.resolve(createView("u8", memory).slice(offset, offset + bytes).buffer);
  }

  readInto(memory: Memory, offset: number, target: Uint8Array): Promise<void> {
    target.set(createView("u8", memory).subarray(offset, offset + target.length));
    return Promise.resolve();
  }

  createOperations(): Operations {
    return HAS_SIMD ? createSimdOperations(this.#threads) : PLAIN_OPERATIONS;
  }

  finish(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    for (const block of this.#blocks) this.release(block);
    return Promise.resolve();
  }
}
