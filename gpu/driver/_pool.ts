import type { Allocator, Driver, ImageShape, Memory } from "./_interface.ts";

const MAX_BUFFERS = 32;
/** The limit in main memory. A GPU keeps more, in proportion to its largest allocation. */
const HOST_MAX_BYTES = 256 * 2 ** 20;

/**
 * Keeps the latest freed buffers for reuse, since touching fresh memory costs more than most
 * kernels do. A device works in order, so a buffer may be handed out while old work still uses it.
 * A driver that runs out of memory may evict these buffers: see `Driver.markReusable`.
 */
export class Pool implements Allocator {
  readonly #source: Driver;
  readonly #free: Memory[] = [];
  readonly #maxBytes: number;
  #bytes = 0;

  constructor(source: Driver) {
    this.#source = source;
    const { type, limits } = source.info;
    this.#maxBytes = Math.max(HOST_MAX_BYTES, type === "cpu" ? 0 : limits.maxBytes / 2);
  }

  allocate(bytes: number, shape?: ImageShape): Memory {
    const index = shape ? -1 : this.#free.findLastIndex((memory) => memory.bytes === bytes);
    return index < 0 ? this.#source.allocate(bytes, shape) : this.#source.reuse!(this.#take(index));
  }

  release(memory: Memory): void {
    const source = this.#source;
    if (!source.markReusable || memory.shape || memory.bytes > this.#maxBytes) {
      return source.release(memory);
    }
    source.markReusable(memory);
    this.#free.push(memory);
    this.#bytes += memory.bytes;
    while (this.#free.length > MAX_BUFFERS || this.#bytes > this.#maxBytes) {
      source.release(this.#take(0));
    }
  }

  /** Drops the buffers of a device that has closed. */
  forget(): void {
    this.#free.length = 0;
    this.#bytes = 0;
  }

  #take(index: number): Memory {
    const memory = this.#free.splice(index, 1)[0]!;
    this.#bytes -= memory.bytes;
    return memory;
  }
}
