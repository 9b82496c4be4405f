// Copies objects from one file into another, and stores equal ones once.
import { isSameBytes } from "../syntax/objects/_equality.ts";
import { formatObject } from "../syntax/objects/_formatting.ts";
import { type Dict, Ref, type Resolver, Stream, type Value } from "../syntax/objects/_objects.ts";
import type { Store } from "../syntax/reader/_store.ts";

/** Deeper objects are copied iteratively, so that a long chain cannot overflow the stack. */
const MAX_DEPTH = 200;
const SAMPLES = 64;

function hashSamples(data: Uint8Array): number {
  let hash = data.length;
  const step = Math.ceil(data.length / SAMPLES);
  // Deflated data ends in a checksum of all of it.
  for (let offset = data.length - 1; offset >= 0; offset -= offset > data.length - 8 ? 1 : step) {
    hash = Math.imul(hash, 31) + data[offset]! | 0;
  }
  return hash;
}

/** Deduplicates the objects that are copied into a file. */
export class ObjectPool {
  readonly #refs = new Map<string, Ref[]>();

  constructor(readonly store: Store) {}

  add(value: Value): Ref {
    const data = value instanceof Stream ? value.data : undefined;
    const key = data ? formatObject(value) + hashSamples(data) : formatObject(value);
    const refs = this.#refs.get(key);
    const equal = refs?.find((ref) => !data || isSameBytes(data, this.store.stream(ref)!.data));
    if (equal) return equal;
    const ref = this.store.add(value);
    if (refs) refs.push(ref);
    else this.#refs.set(key, [ref]);
    return ref;
  }
}

export class ObjectCopier {
  /** By source object: its copy, or `undefined` while it is being copied. */
  protected readonly copies: Map<object, Ref | null | undefined> = new Map();
  readonly #deferredCopies: (() => void)[] = [];
  #depth = 0;

  constructor(readonly source: Resolver, readonly pool: ObjectPool) {}

  /** Allocates an object number that is not shared with an equal object. */
  reserve(object: object): Ref {
    const ref = this.copies.get(object) ?? this.pool.store.add(null);
    this.copies.set(object, ref);
    return ref;
  }

  copy(value: Value | undefined): Value {
    const copy = this.#copy(value);
    while (this.#depth === 0 && this.#deferredCopies.length > 0) this.#deferredCopies.pop()!();
    return copy;
  }

  /** Copies the entries of a dictionary, even one that is reserved. */
  entries(dict: Dict): Dict {
    const copy: Dict = new Map();
    for (const [key, item] of dict) {
      const value = this.copy(item);
      if (value !== null) copy.set(key, value);
    }
    return copy;
  }

  /** Returns what to copy for `dict`: itself, another, a finished copy's reference, or `null`. */
  protected substitute(dict: Dict, _stream: Stream | undefined): Dict | Ref | null {
    return dict;
  }

  #copy(value: Value | undefined): Value {
    const found = this.source.resolve(value);
    if (typeof found !== "object" || found === null || found instanceof Uint8Array) return found;
    if (this.copies.has(found)) return this.copies.get(found) === null ? null : this.reserve(found);
    if (!(value instanceof Ref || found instanceof Stream)) return this.#copyContents(found);
    if (this.#depth >= MAX_DEPTH) {
      const ref = this.reserve(found);
      this.#deferredCopies.push(() => this.pool.store.set(ref, this.#copyContents(found)));
      return ref;
    }
    this.copies.set(found, undefined);
    const copy = this.#copyContents(found);
    // A number was reserved by now if the object refers to itself.
    const local = this.copies.get(found);
    if (local) this.pool.store.set(local, copy);
    const ref = local ?? (copy === null || copy instanceof Ref ? copy : this.pool.add(copy));
    this.copies.set(found, ref);
    return ref;
  }

  #copyContents(found: Value): Value {
    this.#depth++;
    try {
      if (Array.isArray(found)) return found.map((item) => this.#copy(item));
      const stream = found instanceof Stream ? found : undefined;
      const dict = this.substitute(stream?.dict ?? found as Dict, stream);
      if (!(dict instanceof Map)) return dict;
      const copy = this.entries(dict);
      if (!stream) return copy;
      copy.delete("Length");
      return new Stream(copy, stream.data);
    } finally {
      this.#depth--;
    }
  }
}
