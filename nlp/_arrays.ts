type Growable = Uint8Array | Uint16Array | Uint32Array | Int32Array | Float64Array;

/** Returns a copy of `array` with a capacity of at least `length`. Growth is amortized linear. */
export function growArray<T extends Growable>(array: T, length: number): T {
  const Type = array.constructor as new (length: number) => T;
  const copy = new Type(Math.max(length, Math.ceil(array.length * 1.5), 16));
  copy.set(array);
  return copy;
}

/** Returns the first `count` documents by `compare`, without a full sort. */
export function selectTopK(
  documents: Int32Array,
  count: number,
  compare: (a: number, b: number) => number,
): number[] {
  const selected: number[] = [];
  if (count === 0) return selected;
  let last: number | undefined;
  for (const document of documents) {
    if (last !== undefined && compare(document, last) > 0) continue;
    if (selected.push(document) < 2 * count + 16) continue;
    selected.sort(compare).length = count;
    last = selected[count - 1];
  }
  return selected.sort(compare).slice(0, count);
}
