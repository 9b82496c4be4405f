import type { StringTable } from "../../_string_table.ts";

/**
 * The table of edit distances between a word and a candidate that grows by one code unit a row. An
 * edit adds, drops or replaces a unit, or swaps two neighbours.
 */
class EditDistanceMatrix {
  readonly #word: string;
  readonly #rows: Uint8Array[];
  readonly #candidate: number[] = [];

  constructor(word: string) {
    this.#word = word;
    this.#rows = [Uint8Array.from({ length: word.length + 1 }, (_, i) => i)];
  }

  /** Sets the candidate's unit at `depth`, and returns the minimum distance of any extension. */
  extend(depth: number, unit: number): number {
    const word = this.#word;
    const above = this.#rows[depth]!;
    const row = this.#rows[depth + 1] ??= new Uint8Array(word.length + 1);
    const before = depth > 0 ? this.#candidate[depth - 1] : -1;
    this.#candidate[depth] = unit;
    let minEdits = row[0] = depth + 1;
    for (let i = 1; i <= word.length; i++) {
      const wordUnit = word.charCodeAt(i - 1);
      let edits = Math.min(
        above[i]! + 1,
        row[i - 1]! + 1,
        above[i - 1]! + (wordUnit === unit ? 0 : 1),
      );
      if (wordUnit === before && i > 1 && word.charCodeAt(i - 2) === unit) {
        edits = Math.min(edits, this.#rows[depth - 1]![i - 2]! + 1);
      }
      minEdits = Math.min(minEdits, row[i] = edits);
    }
    return minEdits;
  }

  /** The distance to the candidate's first `length` units. */
  getDistance(length: number): number {
    return this.#rows[length]![this.#word.length]!;
  }
}

/** The ids of a table in the order of their strings, which serves as a trie that needs no nodes. */
export class TermDictionary {
  readonly #table: StringTable;
  #order = new Uint32Array(0);

  constructor(table: StringTable) {
    this.#table = table;
  }

  /** The ids of the words that begin with `prefix`. */
  findByPrefix(prefix: string): Uint32Array {
    this.#mergeNewWords();
    let low = 0;
    let high = this.#order.length;
    for (let depth = 0; depth < prefix.length && low < high; depth++) {
      low = this.#findUpperBound(prefix.charCodeAt(depth) - 1, depth, low, high);
      high = this.#findUpperBound(prefix.charCodeAt(depth), depth, low, high);
    }
    return this.#order.subarray(low, high);
  }

  /**
   * Calls `callback` with each word within `maxEdits` of `word`, pruning subtrees that exceed it.
   * With `asPrefix`, it suffices that a prefix of the word is within `maxEdits`.
   */
  forEachFuzzyMatch(
    word: string,
    maxEdits: number,
    asPrefix: boolean,
    callback: (id: number, edits: number) => void,
  ): void {
    this.#mergeNewWords();
    const order = this.#order;
    const rows = new EditDistanceMatrix(word);
    const visit = (depth: number, low: number, high: number): void => {
      if (asPrefix && rows.getDistance(depth) <= maxEdits) {
        return order.subarray(low, high).forEach((id) => callback(id, maxEdits));
      }
      while (low < high) {
        const unit = this.#getCodeUnit(order[low]!, depth);
        const end = this.#findUpperBound(unit, depth, low + 1, high);
        if (unit >= 0) {
          if (rows.extend(depth, unit) <= maxEdits) visit(depth + 1, low, end);
        } else if (rows.getDistance(depth) <= maxEdits) {
          callback(order[low]!, rows.getDistance(depth));
        }
        low = end;
      }
    };
    visit(0, 0, order.length);
  }

  /** -1 past the word's end, so that a word sorts before its continuations. */
  #getCodeUnit(id: number, depth: number): number {
    const { units, offsets } = this.#table;
    const offset = offsets[id]! + depth;
    return offset < offsets[id + 1]! ? units[offset]! : -1;
  }

  #findUpperBound(unit: number, depth: number, low: number, high: number): number {
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#getCodeUnit(this.#order[middle]!, depth) > unit) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  #compare(a: number, b: number): number {
    for (let depth = 0;; depth++) {
      const unit = this.#getCodeUnit(a, depth);
      const difference = unit - this.#getCodeUnit(b, depth);
      if (difference !== 0 || unit < 0) return difference;
    }
  }

  /** Sorts only the words that are new, and merges them in. */
  #mergeNewWords(): void {
    const old = this.#order;
    const { size } = this.#table;
    if (old.length === size) return;
    const added = Array.from({ length: size - old.length }, (_, i) => old.length + i)
      .sort((a, b) => this.#compare(a, b));
    const merged = new Uint32Array(size);
    let copiedCount = 0;
    added.forEach((id, i) => {
      let low = copiedCount;
      let high = old.length;
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (this.#compare(old[middle]!, id) > 0) high = middle;
        else low = middle + 1;
      }
      if (low > copiedCount) merged.set(old.subarray(copiedCount, low), copiedCount + i);
      merged[low + i] = id;
      copiedCount = low;
    });
    merged.set(old.subarray(copiedCount), copiedCount + added.length);
    this.#order = merged;
  }
}
