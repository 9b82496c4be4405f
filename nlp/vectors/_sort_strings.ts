import type { StringTable } from "../_string_table.ts";

/** The unit at `depth`, with surrogates above all others, or -1 past the string's end. */
function getSortKey({ units, offsets }: StringTable, id: number, depth: number): number {
  const offset = offsets[id]! + depth;
  if (offset >= offsets[id + 1]!) return -1;
  const unit = units[offset]!;
  return unit >= 0xd800 && unit < 0xe000 ? unit + 0x10000 : unit;
}

/** Partitions the last pending range in three, by the code unit at its depth. */
function partition(table: StringTable, ids: Uint32Array, pending: number[]): void {
  const depth = pending.pop()!;
  const high = pending.pop()!;
  const low = pending.pop()!;
  // A random pivot keeps any order of input from taking quadratic time.
  const pivot = getSortKey(table, ids[low + Math.random() * (high - low) | 0]!, depth);
  let below = low;
  let above = high;
  for (let i = low; i < above;) {
    const id = ids[i]!;
    const key = getSortKey(table, id, depth);
    if (key === pivot) i++;
    else if (key > pivot) {
      ids[i] = ids[--above]!;
      ids[above] = id;
    } else {
      ids[i++] = ids[below]!;
      ids[below++] = id;
    }
  }
  if (below - low > 1) pending.push(low, below, depth);
  if (high - above > 1) pending.push(above, high, depth);
  if (above - below > 1 && pivot >= 0) pending.push(below, above, depth + 1);
}

/**
 * Sorts ids in place by their strings, in Python's order: JavaScript's own puts emoji and other
 * surrogate pairs before U+E000. This is Bentley and Sedgewick's quicksort by one unit at a time.
 */
export function sortByCodePoint(table: StringTable, ids: Uint32Array): Uint32Array {
  const pending = [0, ids.length, 0];
  while (pending.length > 0) partition(table, ids, pending);
  return ids;
}
