const PAGE = 65536;
/** One short of 4 GiB, so that the address after any block fits 32 bits. */
const MAX_PAGES = 65535;
/** Blocks start and end on this, and so much after the last is readable too. */
export const PADDING = 64;
/** Free blocks of a size's own class that are tried before a larger one is split. */
const MAX_PROBES = 16;

function getPaddedSize(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / PADDING)) * PADDING;
}

function getSizeClass(size: number): number {
  return 31 - Math.clz32(size);
}

/** Shared memory takes its whole address range at once, which a phone may deny. */
function createLargestMemory(shared: boolean): [WebAssembly.Memory, number] {
  for (let maximum = MAX_PAGES;; maximum >>= 1) {
    try {
      return [new WebAssembly.Memory({ initial: 1, maximum, shared }), maximum * PAGE];
    } catch (error) {
      if (maximum < 4096) throw error;
    }
  }
}

/** A WebAssembly memory, and the blocks in it. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly capacity: number;
  /** Blocks in use. */
  count = 0;
  /** All from here on is free. */
  #top = 0;
  /** The free blocks below it: ends by start, starts by end, and starts by class of size. */
  readonly #ends = new Map<number, number>();
  readonly #starts = new Map<number, number>();
  readonly #classes = Array.from({ length: 32 }, () => new Set<number>());

  constructor(shared: boolean) {
    [this.memory, this.capacity] = createLargestMemory(shared);
  }

  /** Growth replaces it, so a view lasts only until the next allocation. */
  get buffer(): ArrayBuffer {
    return this.memory.buffer as ArrayBuffer;
  }

  /** The address of a block, or `undefined` if no space is free below `limit`. */
  allocate(bytes: number, limit: number = this.capacity): number | undefined {
    const size = getPaddedSize(bytes);
    if (size > limit) return undefined;
    const start = this.#reuse(size) ?? this.#extend(size, limit);
    if (start !== undefined) this.count++;
    return start;
  }

  free(address: number, bytes: number): void {
    this.count--;
    let start = address;
    let end = address + getPaddedSize(bytes);
    const before = this.#starts.get(start);
    if (before !== undefined) {
      this.#removeFreeBlock(before);
      start = before;
    }
    if (this.#ends.has(end)) end = this.#removeFreeBlock(end);
    if (end === this.#top) this.#top = start;
    else this.#addFreeBlock(start, end);
  }

  #reuse(size: number): number | undefined {
    for (let address = getSizeClass(size); address < this.#classes.length; address++) {
      let tries = 0;
      for (const start of this.#classes[address]!) {
        if (tries++ === MAX_PROBES) break;
        if (this.#ends.get(start)! - start < size) continue;
        const end = this.#removeFreeBlock(start);
        if (start + size < end) this.#addFreeBlock(start + size, end);
        return start;
      }
    }
    return undefined;
  }

  #extend(size: number, limit: number): number | undefined {
    const start = this.#top;
    const needed = start + size + PADDING;
    const { byteLength } = this.buffer;
    if (needed > limit) return undefined;
    if (needed > byteLength) {
      // Growing is slow, and pages that are never touched cost nothing.
      const requested = Math.min(Math.max(needed, byteLength * 1.25), this.capacity);
      try {
        this.memory.grow(Math.ceil((requested - byteLength) / PAGE));
      } catch {
        return undefined;
      }
    }
    this.#top += size;
    return start;
  }

  #addFreeBlock(start: number, end: number): void {
    this.#ends.set(start, end);
    this.#starts.set(end, start);
    this.#classes[getSizeClass(end - start)]!.add(start);
  }

  /** Gives the block's end. */
  #removeFreeBlock(start: number): number {
    const end = this.#ends.get(start)!;
    this.#ends.delete(start);
    this.#starts.delete(end);
    this.#classes[getSizeClass(end - start)]!.delete(start);
    return end;
  }
}
