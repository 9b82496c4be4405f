const MIN_CHUNK_BITS = 4;
const MAX_CHUNK_BITS = 10;
const INITIAL_DIRECTORY_SIZE = 4;

type Chunk<T> = (T | undefined)[];

// Copies of this all have one layout in V8, where a `new Array` changes its own with its contents.
const BLANK: undefined[] = [];
for (let i = 0; i < 1 << MAX_CHUNK_BITS; i++) BLANK.push(undefined);

/**
 * A sequence that grows at both ends, in pages that a circular directory lists. Unlike one
 * circular array, it never copies a long sequence, and frees memory as it drains.
 *
 * An item keeps one position for its whole stay, which is what lets iterators outlive changes.
 * Positions wrap as 32-bit integers. The pages from `head` to `tail`, both included, exist.
 */
export class ChunkedDeque<T> {
  /** The position of the first item. */
  head = 0;
  /** The position after the last item. */
  tail = 0;
  #bits = MIN_CHUNK_BITS;
  #mask = (1 << MIN_CHUNK_BITS) - 1;
  #front: Chunk<T> = BLANK.slice(0, 1 << MIN_CHUNK_BITS);
  #back: Chunk<T> = this.#front;
  #directory: (Chunk<T> | undefined)[] = [this.#front, undefined];
  #slotMask = 1;
  // Keeps a sequence of steady length from allocating.
  #spare: Chunk<T> | undefined;

  get size(): number {
    return (this.tail - this.head) | 0;
  }

  /** The item at a position that is in use. */
  read(position: number): T {
    return this.#directory[this.#slot(position)]![position & this.#mask] as T;
  }

  at(index: number): T | undefined {
    if ((index | 0) !== index) return undefined;
    const { head, tail } = this;
    const size = (tail - head) | 0;
    if (index < 0) index = (index + size) | 0;
    return index >>> 0 < size >>> 0 ? this.read((head + index) | 0) : undefined;
  }

  pushBack(item: T): void {
    const index = this.tail & this.#mask;
    this.#back[index] = item;
    this.tail = (this.tail + 1) | 0;
    if (index === this.#mask) this.#back = this.#open(this.tail);
  }

  pushFront(item: T): void {
    const head = (this.head - 1) | 0;
    if ((~head & this.#mask) === 0) this.#front = this.#open(head);
    this.head = head;
    this.#front[head & this.#mask] = item;
  }

  popFront(): T | undefined {
    const head = this.head;
    if (head === this.tail) return undefined;
    const chunk = this.#front;
    const index = head & this.#mask;
    const item = chunk[index];
    this.head = (head + 1) | 0;
    if (index === this.#mask) this.#front = this.#leave(head, head + 1);
    chunk[index] = undefined;
    return item;
  }

  popBack(): T | undefined {
    if (this.tail === this.head) return undefined;
    const tail = this.tail = (this.tail - 1) | 0;
    const index = tail & this.#mask;
    if (index === this.#mask) this.#back = this.#leave(tail + 1, tail);
    const chunk = this.#back;
    const item = chunk[index];
    chunk[index] = undefined;
    return item;
  }

  clear(): void {
    this.head = this.tail;
    this.#rebuildDirectory(MIN_CHUNK_BITS, []);
  }

  #slot(position: number): number {
    return (position >> this.#bits) & this.#slotMask;
  }

  /** Frees the page of position `from`, and returns that of `to`. */
  #leave(from: number, to: number): Chunk<T> {
    const slot = this.#slot(from);
    this.#spare = this.#directory[slot];
    this.#directory[slot] = undefined;
    return this.#directory[this.#slot(to)]!;
  }

  /** The page for a position just beyond the pages in use. */
  #open(position: number): Chunk<T> {
    if (this.#directory[this.#slot(position)] !== undefined) this.#grow();
    return this.#findChunk(position);
  }

  #findChunk(position: number): Chunk<T> {
    const slot = this.#slot(position);
    if (this.#directory[slot] === undefined) {
      this.#directory[slot] = this.#spare ?? BLANK.slice(0, this.#mask + 1);
      this.#spare = undefined;
    }
    return this.#directory[slot]!;
  }

  #grow(): void {
    if (this.#bits < MAX_CHUNK_BITS) {
      const items: T[] = [];
      for (let i = 0; i < this.size; i++) items.push(this.read(this.head + i));
      return this.#rebuildDirectory(this.#bits + 2, items);
    }
    const old = this.#directory;
    const first = this.head >> this.#bits;
    this.#directory = old.concat(old).fill(undefined);
    this.#slotMask = old.length * 2 - 1;
    for (let chunk = first; chunk < first + old.length; chunk++) {
      this.#directory[chunk & this.#slotMask] = old[chunk & (old.length - 1)];
    }
  }

  /** Starts afresh with pages of another size, so that short sequences stay small. */
  #rebuildDirectory(bits: number, items: T[]): void {
    this.#bits = bits;
    this.#mask = (1 << bits) - 1;
    this.#directory = BLANK.slice(0, INITIAL_DIRECTORY_SIZE);
    this.#slotMask = INITIAL_DIRECTORY_SIZE - 1;
    this.#spare = undefined;
    for (let i = 0; i < items.length; i++) {
      this.#findChunk(this.head + i)[(this.head + i) & this.#mask] = items[i];
    }
    this.#front = this.#findChunk(this.head);
    this.#back = this.#findChunk(this.tail);
  }
}

/** Walks the positions from front to back, passing over those that have been popped. */
export class ChunkIterator<T> extends Iterator<T, undefined> {
  #chunks: ChunkedDeque<T> | undefined;
  #position: number | undefined;

  constructor(chunks: ChunkedDeque<T>) {
    super();
    this.#chunks = chunks;
  }

  next(): IteratorResult<T, undefined> {
    const chunks = this.#chunks;
    let value: T | undefined;
    let done = true;
    if (chunks !== undefined) {
      let position = this.#position ?? chunks.head;
      if (((position - chunks.head) | 0) < 0) position = chunks.head;
      if (((chunks.tail - position) | 0) > 0) {
        value = chunks.read(position);
        done = false;
        this.#position = (position + 1) | 0;
      } else this.#chunks = undefined;
    }
    // With a single result literal, the compiler can do without allocating it.
    return { value, done } as IteratorResult<T, undefined>;
  }
}
