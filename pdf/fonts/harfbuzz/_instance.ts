import { getSfntSize, layOutSfnt, type Tables } from "../file/_sfnt.ts";
import type { Exports } from "./_exports.ts";

const PAGE = 65_536;
/** Above this, the least recently used fonts are evicted from the heap. */
const MAX_HEAP_BYTES = 128 * 2 ** 20;
/** HarfBuzz may repair a damaged table in place, and so needs no copy of it. */
const WRITABLE = 2;
const TYPES: Readonly<Record<string, number>> = { i: 0x7f, f: 0x7d };

/** A font file's allocation in the wasm heap. It does not retain the file's bytes. */
export class HeapAllocation {
  face = 0;
  address = 0;
  size = 0;
  lastUse = 0;
  /** HarfBuzz's font for each variation. */
  readonly fonts: Map<string, number> = new Map();
}

/**
 * One HarfBuzz, with its heap. All fonts share it: each instance would reserve gigabytes of
 * address space, and a process would hold about a hundred.
 */
export class HarfBuzz {
  readonly api: Exports;
  readonly #allocations = new Set<HeapAllocation>();
  readonly #languages = new Map<string, number>();
  #view: DataView;
  #scratch = 0;
  #scratchSize = 0;
  #clock = 0;

  static async start(module: WebAssembly.Module): Promise<HarfBuzz> {
    const abort = (): never => {
      throw new Error("HarfBuzz stopped");
    };
    const instance: WebAssembly.Instance = await WebAssembly.instantiate(module, {
      wasi_snapshot_preview1: { proc_exit: abort },
      env: {
        _abort_js: abort,
        _setitimer_js: abort,
        _emscripten_runtime_keepalive_clear: abort,
        emscripten_resize_heap: (size: number): boolean =>
          grow(instance.exports.memory as WebAssembly.Memory, size >>> 0),
      },
    });
    return new HarfBuzz(instance.exports as unknown as Exports);
  }

  private constructor(api: Exports) {
    this.api = api;
    api.__wasm_call_ctors();
    this.#view = new DataView(api.memory.buffer);
  }

  /** The heap, valid until the next call that may allocate. */
  get view(): DataView {
    const { buffer } = this.api.memory;
    return this.#view.buffer === buffer ? this.#view : this.#view = new DataView(buffer);
  }

  /** The address of memory for arguments, valid until the next call of this. */
  scratch(size: number): number {
    if (size <= this.#scratchSize) return this.#scratch;
    const larger = this.#allocate(size * 2);
    this.api.free(this.#scratch);
    this.#scratchSize = size * 2;
    this.#scratch = larger;
    return this.#scratch;
  }

  /** HarfBuzz's handle for a BCP 47 tag. */
  language(tag: string): number {
    let handle = this.#languages.get(tag);
    if (handle === undefined) {
      const offset = this.scratch(tag.length);
      new TextEncoder().encodeInto(tag, new Uint8Array(this.view.buffer, offset, tag.length));
      handle = this.api.hb_language_from_string(offset, tag.length);
      this.#languages.set(tag, handle);
    }
    return handle;
  }

  /** Puts the tables into the heap, unless they are there. */
  loadTables(allocation: HeapAllocation, tables: Tables): void {
    allocation.lastUse = ++this.#clock;
    if (allocation.face !== 0) return;
    const size = getSfntSize(tables);
    let total = size;
    for (const other of [...this.#allocations].sort((a, b) => b.lastUse - a.lastUse)) {
      total += other.size;
      if (total > MAX_HEAP_BYTES) this.#evict(other);
    }
    const address = this.#allocate(size);
    layOutSfnt(tables, new Uint8Array(this.view.buffer as ArrayBuffer, address, size));
    const blob = this.api.hb_blob_create(address, size, WRITABLE, 0, 0);
    Object.assign(allocation, { address, size, face: this.api.hb_face_create(blob, 0) });
    this.api.hb_blob_destroy(blob);
    this.#allocations.add(allocation);
  }

  /**
   * A function pointer. `signature` has a letter for the result and each parameter: `v` for none,
   * `i` or `f`. A table takes only WebAssembly's own functions, so a tiny module passes it through.
   */
  callback(signature: string, fn: (...args: number[]) => number | void): number {
    const vector = (items: number[]): number[] => [items.length, ...items];
    const types = (letters: string): number[] =>
      vector([...letters.replace("v", "")].map((letter) => TYPES[letter]!));
    const name = [1, "f".charCodeAt(0)];
    const module = new WebAssembly.Module(
      new Uint8Array([
        [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
        [1, ...vector([1, 0x60, ...types(signature.slice(1)), ...types(signature[0]!)])],
        [2, ...vector([1, ...name, ...name, 0, 0])],
        [7, ...vector([1, ...name, 0, 0])],
      ].flat()),
    );
    const table = this.api.__indirect_function_table;
    const index = table.grow(1);
    table.set(index, new WebAssembly.Instance(module, { f: { f: fn } }).exports.f as () => void);
    return index;
  }

  #allocate(size: number): number {
    const address = this.api.malloc(size);
    if (address === 0) throw new RangeError(`HarfBuzz cannot allocate ${size} bytes`);
    return address;
  }

  #evict(allocation: HeapAllocation): void {
    for (const font of allocation.fonts.values()) this.api.hb_font_destroy(font);
    allocation.fonts.clear();
    this.api.hb_face_destroy(allocation.face);
    this.api.free(allocation.address);
    allocation.face = 0;
    this.#allocations.delete(allocation);
  }
}

function grow(memory: WebAssembly.Memory, size: number): boolean {
  // Growing by a few extra megabytes avoids many small steps.
  const pages = Math.ceil((size - memory.buffer.byteLength) / PAGE) + 64;
  try {
    memory.grow(pages);
    return true;
  } catch {
    return false;
  }
}
