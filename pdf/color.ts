/**
 * `"#rgb"`, `"#rrggbb"`, a CSS color's name, or components from 0 to 1 in one of PDF's three
 * spaces.
 */
export type Color =
  | string
  | { readonly gray: number }
  | { readonly rgb: readonly [red: number, green: number, blue: number] }
  | {
    readonly cmyk: readonly [cyan: number, magenta: number, yellow: number, black: number];
  };

/** A position on the page. */
export type Point = readonly [x: number, y: number];

/** Two or more colors at ascending offsets from 0 to 1. */
export type GradientStops = readonly (readonly [offset: number, color: Color])[];

/** Colors that change along a line. */
export interface LinearGradient {
  /** The kind of gradient. */
  type: "linear";
  /** Where the offset is 0. */
  from: Point;
  /** Where the offset is 1. */
  to: Point;
  /** The colors. */
  stops: GradientStops;
}

/** Colors that change from a center outwards. */
export interface RadialGradient {
  /** The kind of gradient. */
  type: "radial";
  /** Where the offset is 0. */
  center: Point;
  /** The distance at which the offset is 1. */
  radius: number;
  /** The colors. */
  stops: GradientStops;
}

/** What fills or strokes a shape. */
export type Paint = Color | LinearGradient | RadialGradient;
