/** The sizes of a matrix product. */
export interface MatmulShape {
  /** The rows of `a`, and of the result. */
  m: number;
  /** The columns of `a`, and the rows of `b`. */
  k: number;
  /** The columns of `b`, and of the result. */
  n: number;
}
