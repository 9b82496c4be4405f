import { getCodeUnit } from "./text/_characters.ts";
import { growArray } from "./_arrays.ts";
import { retainInstance } from "./_retain_instance.ts";

const CHUNK_LENGTH = 4096;
/** Reusable argument arrays: `fromCharCode.apply` is fastest with a plain array. */
const codesByLength = new Array<number[] | undefined>(32);

/** Decodes the UTF-16 code units from `start` to `end`. */
export function decodeCodeUnits(units: Uint16Array, start: number, end: number): string {
  if (end - start < codesByLength.length) {
    const codes = codesByLength[end - start] ??= Array.from({ length: end - start }, () => 0);
    for (let i = start; i < end; i++) codes[i - start] = units[i]!;
    return String.fromCharCode.apply(null, codes);
  }
  let text = "";
  for (let i = start; i < end; i += CHUNK_LENGTH) {
    text += Reflect.apply(
      String.fromCharCode,
      null,
      units.subarray(i, Math.min(end, i + CHUNK_LENGTH)),
    );
  }
  return text;
}

const scratch = new Uint16Array(256);

/** The code units of `text`, at the start of an array that the next call overwrites. */
function toCodeUnits(text: string): Uint16Array {
  const { length } = text;
  const units = length > scratch.length ? new Uint16Array(length) : scratch;
  for (let i = 0; i < length; i++) units[i] = getCodeUnit(text, i);
  return units;
}

/** The hash seed. It is random, to prevent hash flooding. */
export const EMPTY_HASH = Math.random() * 2 ** 30 | 0;

export function updateHash(hash: number, unit: number): number {
  const product = Math.imul(hash ^ unit, 0x5bd1e995);
  return product ^ product >>> 15;
}

export function hashCodeUnits(units: Uint16Array, start: number, end: number): number {
  let hash = EMPTY_HASH;
  for (let i = start; i < end; i++) hash = updateHash(hash, units[i]!);
  return hash;
}

/**
 * Interns strings as sequential ids. Unlike a `Map`, it looks up a range of code units without
 * allocating a string, and its two arrays can be serialized directly.
 */
export class StringTable {
  /** The code units of all strings, end to end. */
  units: Uint16Array;
  /** String `id` lies between `offsets[id]` and `offsets[id + 1]`. */
  offsets: Uint32Array;
  size: number;
  /** Open addressing. A bucket holds an id plus one, or 0. */
  #buckets = new Int32Array(0);

  constructor(units: Uint16Array = new Uint16Array(0), offsets: Uint32Array = new Uint32Array(1)) {
    this.units = units;
    this.offsets = offsets;
    this.size = offsets.length - 1;
    this.#rehash();
  }

  static from(strings: Iterable<string>): StringTable {
    const table = new StringTable();
    for (const text of strings) table.addString(text);
    return table;
  }

  /** Returns the id of a range of code units, or -1. */
  find(units: Uint16Array, start: number, end: number): number {
    return this.#buckets[this.#findBucket(units, start, end, hashCodeUnits(units, start, end))]! -
      1;
  }

  /** Returns the id of a range of code units, and inserts it if it is new. */
  add(
    units: Uint16Array,
    start: number,
    end: number,
    hash = hashCodeUnits(units, start, end),
  ): number {
    const bucket = this.#findBucket(units, start, end, hash);
    const id = this.#buckets[bucket]! - 1;
    return id >= 0 ? id : this.#insert(bucket, units, start, end);
  }

  findString(text: string): number {
    return this.find(toCodeUnits(text), 0, text.length);
  }

  addString(text: string): number {
    return this.add(toCodeUnits(text), 0, text.length);
  }

  getString(id: number): string {
    return decodeCodeUnits(this.units, this.offsets[id]!, this.offsets[id + 1]!);
  }

  /** Decodes many ids. Slicing one long string is much faster than decoding each. */
  getStrings(ids: Uint32Array): string[] {
    const { units, offsets } = this;
    const strings: string[] = [];
    const joined = new Uint16Array(CHUNK_LENGTH);
    for (let next = 0; next < ids.length;) {
      const ends: number[] = [];
      let length = 0;
      for (; next < ids.length; next++) {
        const start = offsets[ids[next]!]!;
        const end = offsets[ids[next]! + 1]!;
        if (length + end - start > CHUNK_LENGTH) break;
        for (let i = start; i < end; i++) joined[length++] = units[i]!;
        ends.push(length);
      }
      const text = decodeCodeUnits(joined, 0, length);
      for (let i = 0; i < ends.length; i++) strings.push(text.slice(i && ends[i - 1], ends[i]));
      if (ends.length === 0) strings.push(this.getString(ids[next++]!));
    }
    return strings;
  }

  /** Returns the constructor's arguments, without unused capacity. */
  toArrays(): [units: Uint16Array, offsets: Uint32Array] {
    const offsets = this.offsets.subarray(0, this.size + 1);
    return [this.units.subarray(0, offsets[this.size]), offsets];
  }

  #insert(bucket: number, units: Uint16Array, start: number, end: number): number {
    const id = this.size++;
    let offset = this.offsets[id]!;
    if (offset + end - start > this.units.length) {
      this.units = growArray(this.units, offset + end - start);
    }
    if (id + 2 > this.offsets.length) this.offsets = growArray(this.offsets, id + 2);
    for (let i = start; i < end; i++) this.units[offset++] = units[i]!;
    this.offsets[id + 1] = offset;
    this.#buckets[bucket] = id + 1;
    if (this.size * 2 > this.#buckets.length) this.#rehash();
    return id;
  }

  /** The bucket that holds the string, or the empty one where it belongs. */
  #findBucket(units: Uint16Array, start: number, end: number, hash: number): number {
    const { units: storedUnits, offsets } = this;
    const buckets = this.#buckets;
    const mask = buckets.length - 1;
    for (let bucket = hash & mask;; bucket = (bucket + 1) & mask) {
      const entry = buckets[bucket]!;
      if (entry === 0) return bucket;
      let offset = offsets[entry - 1]!;
      if (offsets[entry]! - offset !== end - start) continue;
      let i = start;
      while (i < end && storedUnits[offset++] === units[i]) i++;
      if (i === end) return bucket;
    }
  }

  #rehash(): void {
    const { units, offsets, size } = this;
    const buckets = new Int32Array(2 ** Math.ceil(Math.log2(size * 2 + 16)));
    const mask = buckets.length - 1;
    for (let id = 0; id < size; id++) {
      let bucket = hashCodeUnits(units, offsets[id]!, offsets[id + 1]!) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = id + 1;
    }
    this.#buckets = buckets;
  }
}

retainInstance(new StringTable());
