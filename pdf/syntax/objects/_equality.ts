import { Ref, Stream, type Value } from "./_objects.ts";

export function isSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  if (a.buffer === b.buffer && a.byteOffset === b.byteOffset) return true;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Compares two values without following references. The order of keys does not matter. */
export function isSameValue(a: Value | undefined, b: Value | undefined): boolean {
  if ((a ?? null) === (b ?? null)) return true;
  if (a instanceof Ref) return b instanceof Ref && a.id === b.id && a.generation === b.generation;
  if (a instanceof Uint8Array) return b instanceof Uint8Array && isSameBytes(a, b);
  if (a instanceof Stream) {
    return b instanceof Stream && isSameValue(a.dict, b.dict) && isSameBytes(a.data, b.data);
  }
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length &&
      a.every((item, index) => isSameValue(item, b[index]));
  }
  return a instanceof Map && b instanceof Map &&
    a.entries().every(([key, item]) => isSameValue(item, b.get(key))) &&
    b.entries().every(([key, item]) => item === null || a.has(key));
}
