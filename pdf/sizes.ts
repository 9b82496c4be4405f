/** A unit of length. A point is 1/72 of an inch. */
export type Unit = "pt" | "mm" | "cm" | "in";

/** A paper size by name, or `[width, height]` in the document's unit. */
export type PageSize =
  | `${"A" | "B"}${0 | 1 | 2 | 3 | 4 | 5 | 6}`
  | "A7"
  | "A8"
  | "Letter"
  | "Legal"
  | "Tabloid"
  | "Executive"
  | readonly [width: number, height: number];
