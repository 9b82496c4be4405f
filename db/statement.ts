/** A statement or a part of one, with its values kept apart from its text. */
export interface Sql {
  /** The text before, between and after the values. */
  readonly strings: readonly string[];
  /** The values. */
  readonly values: readonly unknown[];
}
