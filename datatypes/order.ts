/** Negative if `a` comes before `b`, positive if after, and 0 if they rank the same. */
export type Compare<T> = (a: T, b: T) => number;

/** Options of the collections that keep an order. */
export interface OrderOptions<T> {
  /**
   * The order. Default: ascending, for numbers and bigints, for strings (by UTF-16 code unit) or
   * for dates. Any other key, or a mix of those three kinds, is then a `TypeError`.
   */
  compare?: Compare<T>;
}
