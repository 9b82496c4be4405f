import { growArray } from "../../_arrays.ts";
import {
  type Bounds,
  compareValues,
  type Condition,
  getDistinctValues,
  selectMostFrequent,
} from "../schema/_stored_value.ts";
import type { FacetCount, StoredValue } from "../options.ts";

const UNKNOWN = 0;
const REJECTED = 1;
const ACCEPTED = 2;

function isWithin(value: StoredValue, { gt, gte, lt, lte }: Bounds): boolean {
  return typeof value === typeof (gt ?? gte ?? lt ?? lte) &&
    (gt === undefined || compareValues(value, gt) > 0) &&
    (gte === undefined || compareValues(value, gte) >= 0) &&
    (lt === undefined || compareValues(value, lt) < 0) &&
    (lte === undefined || compareValues(value, lte) <= 0);
}

/**
 * The doc values of one stored property: a dictionary-encoded column for filters, facets and
 * sorting.
 */
export class DocValues {
  /** The number of documents in the column. */
  size = 0;
  readonly #values: StoredValue[] = [];
  readonly #codesByValue = new Map<StoredValue, number>();
  /** The codes of document `d` lie between `offsets[d]` and `offsets[d + 1]`. */
  #offsets = new Int32Array(1);
  #codes = new Int32Array(0);

  /** Appends the property of the next document. */
  push(property: unknown): void {
    const values = getDistinctValues(property);
    let offset = this.#offsets[this.size++]!;
    if (this.size === this.#offsets.length) this.#offsets = growArray(this.#offsets, this.size + 1);
    if (offset + values.length > this.#codes.length) {
      this.#codes = growArray(this.#codes, offset + values.length);
    }
    for (const value of values) {
      let code = this.#codesByValue.get(value);
      if (code === undefined) {
        code = this.#values.push(value) - 1;
        this.#codesByValue.set(value, code);
      }
      this.#codes[offset++] = code;
    }
    this.#offsets[this.size] = offset;
  }

  /** Filters `documents` in place by a condition, and returns the matching prefix. */
  filterDocuments(documents: Int32Array, { values, bounds, negated }: Condition): Int32Array {
    const offsets = this.#offsets;
    const codes = this.#codes;
    // Each distinct value is evaluated once, on first use.
    const matchStates = new Uint8Array(this.#values.length);
    if (!bounds) matchStates.fill(REJECTED);
    for (const value of values) {
      const code = value === null ? undefined : this.#codesByValue.get(value);
      if (code !== undefined) matchStates[code] = ACCEPTED;
    }
    const matchesNull = values.includes(null);
    let keptCount = 0;
    for (let i = 0; i < documents.length; i++) {
      const document = documents[i]!;
      const start = offsets[document]!;
      const end = offsets[document + 1]!;
      let matchState = start === end && matchesNull ? ACCEPTED : 0;
      for (let offset = start; offset < end; offset++) {
        const code = codes[offset]!;
        if (matchStates[code] === UNKNOWN) {
          matchStates[code] = isWithin(this.#values[code]!, bounds!) ? ACCEPTED : REJECTED;
        }
        matchState |= matchStates[code]!;
      }
      documents[keptCount] = document;
      keptCount += matchState >> 1 ^ +negated;
    }
    return documents.subarray(0, keptCount);
  }

  countFacets(documents: Int32Array, limit: number): FacetCount[] {
    const offsets = this.#offsets;
    const codes = this.#codes;
    const counts = new Int32Array(this.#values.length);
    const foundCodes: number[] = [];
    for (let i = 0; i < documents.length; i++) {
      for (
        let offset = offsets[documents[i]!]!, end = offsets[documents[i]! + 1]!;
        offset < end;
        offset++
      ) {
        if (counts[codes[offset]!]!++ === 0) foundCodes.push(codes[offset]!);
      }
    }
    return selectMostFrequent(
      foundCodes.map((code) => ({ value: this.#values[code]!, count: counts[code]! })),
      limit,
    );
  }

  /**
   * Returns a comparator. A list sorts by its first value in that order, and missing values last.
   */
  createComparator(descending: boolean): (a: number, b: number) => number {
    const offsets = this.#offsets;
    const codes = this.#codes;
    const values = this.#values;
    const sign = descending ? -1 : 1;
    function getSortValue(document: number): StoredValue | undefined {
      let best: StoredValue | undefined;
      for (let offset = offsets[document]!; offset < offsets[document + 1]!; offset++) {
        const value = values[codes[offset]!]!;
        if (best === undefined || sign * compareValues(value, best) < 0) best = value;
      }
      return best;
    }
    return (a, b) => {
      const x = getSortValue(a);
      const y = getSortValue(b);
      if (x === undefined || y === undefined) {
        return Number(x === undefined) - Number(y === undefined);
      }
      return sign * compareValues(x, y);
    };
  }
}
