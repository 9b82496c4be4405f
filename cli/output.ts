/** A weight, a decoration or a colour of text. */
export type StyleName =
  | "bold"
  | "dim"
  | "italic"
  | "underline"
  | "inverse"
  | "strikethrough"
  | "black"
  | "red"
  | "green"
  | "yellow"
  | "blue"
  | "magenta"
  | "cyan"
  | "white"
  | "gray";

/** What a table shows. `null` and `undefined` are empty, and a date is in ISO form. */
export type TableCell = string | number | bigint | boolean | Date | null | undefined;

/** How a table is laid out. */
export interface TableOptions {
  /** The titles of the columns. Default: none. */
  header?: readonly string[];
  /** Each column's side. Default: right for a column of numbers, and left for any other. */
  align?: readonly ("left" | "right" | undefined)[];
}
