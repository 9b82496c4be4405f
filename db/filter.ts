import type { Row } from "./table.ts";
import type { Table } from "./schema.ts";

/** Operators on one column, which must all match. */
export interface Conditions<V> {
  /** Equal to the value, which may be `null`. */
  eq?: V;
  /** Not equal, as in JavaScript: a null differs from any value. */
  ne?: V;
  /** Greater than the value. */
  gt?: NonNullable<V>;
  /** Greater than the value, or equal. */
  gte?: NonNullable<V>;
  /** Less than the value. */
  lt?: NonNullable<V>;
  /** Less than the value, or equal. */
  lte?: NonNullable<V>;
  /** Equal to one of the values. */
  in?: readonly V[];
  /** Equal to none of the values. */
  notIn?: readonly V[];
  /** A case-sensitive pattern: `%` matches any text, `_` one character, and `\` escapes. */
  like?: string;
  /** Like `like`, but case-insensitive in every script. */
  ilike?: string;
}

/** Selects rows of `T`. Every entry must match, and an `undefined` value is an error. */
export type Filter<T extends Table> =
  & { [K in keyof Row<T>]?: Row<T>[K] | Conditions<Row<T>[K]> }
  & { and?: readonly Filter<T>[]; or?: readonly Filter<T>[] };

/** Which rows to find, and in what order. */
export interface FindOptions<T extends Table> {
  /** Default: every row. */
  where?: Filter<T>;
  /** Sort columns, by priority. Nulls come last, and the primary key breaks ties. */
  orderBy?: { [K in keyof Row<T>]?: "asc" | "desc" };
  /** The maximum number of rows. */
  limit?: number;
  /** How many rows to skip. */
  offset?: number;
}
