import { formatValue } from "../../_internal/format_value.ts";

/** A vector that lists only its entries other than zero. */
export interface SparseVector {
  /** The number of dimensions, zeros included. */
  readonly length: number;
  /** The position of each entry, ascending. */
  readonly indices: Uint32Array;
  /** The value of each entry. */
  readonly data: Float64Array;
}

/** A matrix in compressed sparse row form, laid out like SciPy's `csr_matrix`. */
export interface SparseMatrix {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** Row `i` has the entries from `indptr[i]` up to `indptr[i + 1]`. */
  readonly indptr: Uint32Array;
  /** The column of each entry, ascending within a row. */
  readonly indices: Uint32Array;
  /** The value of each entry. */
  readonly data: Float64Array;
  /** A view of one row. Throws a `RangeError` if there is no such row. */
  row(index: number): SparseVector;
  /** The rows as plain arrays, zeros included. */
  toArray(): number[][];
}

export class CsrMatrix implements SparseMatrix {
  readonly rows: number;

  constructor(
    readonly columns: number,
    readonly indptr: Uint32Array,
    readonly indices: Uint32Array,
    readonly data: Float64Array,
  ) {
    this.rows = indptr.length - 1;
  }

  row(index: number): SparseVector {
    if (!Number.isInteger(index) || index < 0 || index >= this.rows) {
      throw new RangeError(
        `Cannot get row ${formatValue(index)}: the matrix has ${this.rows} rows`,
      );
    }
    const start = this.indptr[index];
    const end = this.indptr[index + 1];
    return {
      length: this.columns,
      indices: this.indices.subarray(start, end),
      data: this.data.subarray(start, end),
    };
  }

  toArray(): number[][] {
    return Array.from({ length: this.rows }, (_, index) => {
      const { indices, data } = this.row(index);
      const dense = new Array<number>(this.columns).fill(0);
      indices.forEach((column, i) => dense[column] = data[i]!);
      return dense;
    });
  }
}

/** The Euclidean length of a vector. */
export function computeNorm(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i]! * values[i]!;
  return Math.sqrt(sum);
}

function toSparse(vector: SparseVector | ArrayLike<number>): SparseVector {
  if ("indices" in vector) return vector;
  const data = Float64Array.from(vector);
  return { length: data.length, indices: Uint32Array.from(data.keys()), data };
}

/**
 * The cosine of the angle between two vectors, sparse or plain. It is 0 if either is all zeros.
 *
 * @throws {RangeError} If the vectors differ in length.
 */
export function cosineSimilarity(
  a: SparseVector | ArrayLike<number>,
  b: SparseVector | ArrayLike<number>,
): number {
  if (a.length !== b.length) {
    throw new RangeError(
      `Cannot compare vectors of ${a.length} and ${b.length} dimensions; ` +
        `make both with the same vocabulary`,
    );
  }
  const left = toSparse(a);
  const right = toSparse(b);
  let dot = 0;
  for (let i = 0, j = 0; i < left.indices.length && j < right.indices.length;) {
    const gap = left.indices[i]! - right.indices[j]!;
    if (gap === 0) dot += left.data[i++]! * right.data[j++]!;
    else if (gap < 0) i++;
    else j++;
  }
  // Rounding can carry the quotient just past 1, where Math.acos has no answer.
  return dot === 0
    ? 0
    : Math.max(-1, Math.min(1, dot / computeNorm(left.data) / computeNorm(right.data)));
}
