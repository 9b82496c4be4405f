import type { Paint, Point } from "./color.ts";
import type { PdfImage } from "./images/image.ts";
import type { TextBoxOptions, TextBoxResult, TextOptions, TextStyle } from "./text.ts";

/** How a line is drawn. */
export interface StrokeStyle {
  /** Default: black for a shape without `fill`, else none. */
  stroke?: Paint;
  /** Default: one point. */
  lineWidth?: number;
  /** The lengths of dashes and gaps, in turn. Default: a solid line. */
  dash?: readonly number[];
  /**
   * How far into the dashes the line starts.
   *
   * @default {0}
   */
  dashOffset?: number;
  /**
   * The shape of line ends.
   *
   * @default {"butt"}
   */
  lineCap?: "butt" | "round" | "square";
  /**
   * The shape of corners.
   *
   * @default {"miter"}
   */
  lineJoin?: "miter" | "round" | "bevel";
}

/** How a shape is drawn. */
export interface ShapeStyle extends StrokeStyle {
  /** Default: none. */
  fill?: Paint;
  /**
   * What counts as inside a path that crosses itself, as in SVG.
   *
   * @default {"nonzero"}
   */
  fillRule?: "nonzero" | "evenodd";
}

/** An axis-aligned rectangle. */
export interface Box {
  /** The left edge. */
  x: number;
  /** The top edge. */
  y: number;
  /** The width. */
  width: number;
  /** The height. */
  height: number;
}

/** A rectangle to draw. */
export interface RectOptions extends Box, ShapeStyle {
  /**
   * The corner radius.
   *
   * @default {0}
   */
  radius?: number;
}

/** A circle to draw. */
export interface CircleOptions extends ShapeStyle {
  /** The center's distance from the left. */
  x: number;
  /** The center's distance from the top. */
  y: number;
  /** Its radius, or an ellipse's two. */
  radius: number | readonly [x: number, y: number];
}

/** A straight line to draw. */
export interface LineOptions extends StrokeStyle {
  /** Where it starts. */
  from: Point;
  /** Where it ends. */
  to: Point;
}

/** A box, a circle, or SVG path data, to clip to. */
export type ClipShape =
  | Box & { radius?: number }
  | Pick<CircleOptions, "x" | "y" | "radius">
  | { path: string; fillRule?: "nonzero" | "evenodd" };

/** Where an image goes. Without a size, a pixel is 1/96 of an inch. */
export interface ImageOptions {
  /** The left edge. */
  x: number;
  /** The top edge. */
  y: number;
  /** Default: in proportion to `height`. */
  width?: number;
  /** Default: in proportion to `width`. */
  height?: number;
  /**
   * How it is scaled to a box of another aspect ratio, as in CSS's `object-fit`.
   *
   * @default {"fill"}
   */
  fit?: "fill" | "contain" | "cover";
}

/** A change of coordinates. What is drawn gets `matrix`, `scale`, `rotate`, then `translate`. */
export interface TransformOptions {
  /** How far to move right and down. */
  translate?: Point;
  /** Degrees clockwise. */
  rotate?: number;
  /** One factor, or one for each axis. */
  scale?: number | readonly [x: number, y: number];
  /** As in SVG. */
  matrix?: readonly [a: number, b: number, c: number, d: number, e: number, f: number];
  /** The fixed point of scaling and rotation. Default: the page's top left. */
  origin?: Point;
}

/** An area that opens a URL, or leads to a page by its number from 1 and a distance down it. */
export type LinkOptions =
  & Box
  & ({ url: string } | { page: number; top?: number });

/**
 * A page to draw on. Positions count from its top left, in the document's unit. A call that throws
 * has drawn nothing.
 */
export interface PdfPage {
  /** Its page number, from 1. */
  readonly number: number;
  /** The page's width. */
  readonly width: number;
  /** The page's height. */
  readonly height: number;
  /** Draws text, and starts a new line only where the text does. */
  text(text: string, options: TextOptions): void;
  /**
   * Draws as many whole lines of wrapped text as fit in a box.
   *
   * @returns The text that did not fit, and the bottom of the last line.
   */
  textBox(text: string, options: TextBoxOptions): TextBoxResult;
  /** The width of the widest line that {@linkcode PdfPage.text} would draw. */
  measureText(text: string, style?: TextStyle): number;
  /** Draws an image. The file holds it once, however often it is drawn. */
  image(image: PdfImage, options: ImageOptions): void;
  /** Draws a straight line. */
  line(options: LineOptions): void;
  /** Draws a rectangle. */
  rect(options: RectOptions): void;
  /** Draws a circle or an ellipse. */
  circle(options: CircleOptions): void;
  /** Draws SVG path data: lines, curves and arcs. */
  path(data: string, style?: ShapeStyle): void;
  /** Shows only what lies inside `shape` of all that `draw` draws. `draw` must be synchronous. */
  clip(shape: ClipShape, draw: () => void): void;
  /** Translates, rotates or scales all that `draw` draws. */
  transform(transform: TransformOptions, draw: () => void): void;
  /** Gives each thing that `draw` draws an opacity from 0 to 1. Nested opacities multiply. */
  opacity(opacity: number, draw: () => void): void;
  /** Makes an area a link. */
  link(options: LinkOptions): void;
  /** Adds operators unchecked, between `q` and `Q`, in PDF's space: points from the bottom left. */
  raw(operators: string | Uint8Array): void;
}
