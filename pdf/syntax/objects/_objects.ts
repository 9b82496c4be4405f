// The object model of a parsed file. Unlike `PdfValue`, it preserves every byte.
import { PdfReadError } from "../read_error.ts";

export class Ref {
  constructor(readonly id: number, readonly generation: number = 0) {}
}

export class Stream {
  #data: Uint8Array | (() => Uint8Array);

  /** A function gives the data when it is first needed. A parsed stream has a `dataOffset`. */
  constructor(
    readonly dict: Dict,
    data: Uint8Array | (() => Uint8Array),
    readonly dataOffset?: number,
  ) {
    this.#data = data;
  }

  /** Decrypted, but not decoded. */
  get data(): Uint8Array {
    return typeof this.#data === "function" ? this.#data = this.#data() : this.#data;
  }
}

export type Dict = Map<string, Value>;

/** A `string` is a name in Latin-1. A `Uint8Array` is a string. */
export type Value = null | boolean | number | string | Uint8Array | Ref | Value[] | Dict | Stream;

/** Entries that are `undefined` are left out. */
export function createDict(entries: Readonly<Record<string, Value | undefined>>): Dict {
  return new Map(Object.entries(entries).filter((entry) => entry[1] !== undefined)) as Dict;
}

/** Calls `visit` for each reference within a value. */
export function forEachRef(value: Value, visit: (ref: Ref) => void): void {
  if (value instanceof Ref) visit(value);
  else if (value instanceof Stream) forEachRef(value.dict, visit);
  else if (value instanceof Map || Array.isArray(value)) {
    for (const item of value.values()) forEachRef(item, visit);
  }
}

export interface Limits {
  readonly maxDepth: number;
  readonly maxObjects: number;
  readonly maxInflatedBytes: number;
}

export function createDamageError(detail: string, cause?: unknown): PdfReadError {
  return new PdfReadError("damaged", `it is damaged: ${detail}`, { cause });
}

export function createLimitError(detail: string, option: string): PdfReadError {
  return new PdfReadError("limit", `${detail}; raise \`${option}\` if you trust the file`, {
    option,
  });
}

/** Reads values through references. A value of another type counts as absent. */
export abstract class Resolver {
  abstract readonly limits: Limits;

  /** The object of that number, or `null`. */
  abstract object(id: number): Value;

  resolve(value: Value | undefined): Value {
    for (let hops = 0; value instanceof Ref; hops++) {
      value = hops < 8 ? this.object(value.id) : null;
    }
    return value ?? null;
  }

  /** For a stream, its dictionary. */
  dict(value: Value | undefined): Dict | undefined {
    const found = this.resolve(value);
    return found instanceof Map ? found : found instanceof Stream ? found.dict : undefined;
  }

  stream(value: Value | undefined): Stream | undefined {
    const found = this.resolve(value);
    return found instanceof Stream ? found : undefined;
  }

  array(value: Value | undefined): Value[] {
    const found = this.resolve(value);
    return Array.isArray(found) ? found : [];
  }

  /** The items of an array, or a single value as the only item. */
  toArray(value: Value | undefined): Value[] {
    const found = this.resolve(value);
    return Array.isArray(found) ? found : found === null ? [] : [value!];
  }

  number(value: Value | undefined): number | undefined {
    const found = this.resolve(value);
    return typeof found === "number" ? found : undefined;
  }

  /** The first `length` items, if they are all numbers. */
  numbers(value: Value | undefined, length: number): number[] | undefined {
    const items = this.array(value).slice(0, length).map((item) => this.number(item));
    return items.length === length && !items.includes(undefined) ? items as number[] : undefined;
  }

  name(value: Value | undefined): string | undefined {
    const found = this.resolve(value);
    return typeof found === "string" ? found : undefined;
  }

  bytes(value: Value | undefined): Uint8Array | undefined {
    const found = this.resolve(value);
    return found instanceof Uint8Array ? found : undefined;
  }

  /** Returns a copy of a small value with its references resolved. */
  inlineReferences(value: Value, depth = 4): Value {
    const found = this.resolve(value);
    if (!(found instanceof Map || Array.isArray(found))) {
      return found instanceof Stream ? null : found;
    }
    if (depth === 0 || (found instanceof Map ? found.size : found.length) > 32) return null;
    return found instanceof Map
      ? new Map(found.entries().map(([key, item]) => [key, this.inlineReferences(item, depth - 1)]))
      : found.map((item) => this.inlineReferences(item, depth - 1));
  }

  /** Follows keys from one dictionary to the next. The last value is not resolved. */
  getPath(value: Value | undefined, ...keys: string[]): Value | undefined {
    for (const key of keys) value = this.dict(value)?.get(key);
    return value;
  }
}
