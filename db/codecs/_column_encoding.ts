import type { Parameter, ValueCodec } from "./_value_codecs.ts";

/** An inclusive range of stored values. An `undefined` end is open. */
export type StoredRange = [low: Parameter | undefined, high: Parameter | undefined];

/**
 * How one column of a real table stores, compares and sorts the values of its definition. The SQL
 * expressions agree with JavaScript's operators on the decoded values.
 */
export interface ColumnEncoding {
  /** Converts values to and from their stored form. */
  codec: ValueCodec;
  /** Converts a filter's operand to the form that `compared` and `equated` have. */
  operandCodec: ValueCodec;
  /** The SQL type to cast an operand to, where the engine would infer too narrow a one. */
  operandType?: string;
  /** The expression for `<`, `>` and patterns. */
  compared: string;
  /** The expression for `=` and `in`. */
  equated: string;
  /** The expression for `order by`. */
  sorted: string;
  /** For a timestamp with microseconds: the expression that has them. */
  precise?: string;
  /** Every stored value that can equal `value`. It lets an index serve `equated`. */
  getLookupKeys?(value: unknown): Parameter[];
  /** Whether the lookup keys are bytes. */
  hasBinaryLookupKeys?: boolean;
  /** Ranges that contain every stored value between two operands. They let an index serve `compared`. */
  getRanges?(low: number, high: number): StoredRange[];
  /** Wraps the SQL expression of an update, to round it as the column requires. */
  wrapExpression?(expression: string): string;
  /** Whether an insert must omit the column for it to get the database's default. */
  hasDatabaseDefault?: boolean;
  isGenerated?: boolean;
}

/** The encoding of a column that is compared and sorted by `expression`. */
export function compareBy(expression: string): Partial<ColumnEncoding> {
  return { compared: expression, equated: expression, sorted: expression };
}
