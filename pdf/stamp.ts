import type { Color } from "./color.ts";
import type { PdfFont } from "./fonts/font.ts";
import type { PdfImage, Skipped } from "./images/image.ts";

/** Where on a page a stamp goes. */
export type StampPosition =
  | "center"
  | "top-left"
  | "top"
  | "top-right"
  | "bottom-left"
  | "bottom"
  | "bottom-right";

/** Options of {@linkcode OpenedPdf.stamp}. It needs `text`, `image` or `rotate`. */
export interface StampOptions {
  /** The text, in which `{page}` and `{pages}` become the page's number and the total. */
  text?: string;
  /** An image in place of text, or the bytes of a PNG, JPEG, GIF or SVG. */
  image?: PdfImage | Uint8Array;
  /** Degrees, a multiple of 90, by which the pages are first turned clockwise. */
  rotate?: number;
  /** The numbers of the pages, from 1. Default: all. */
  pages?: readonly number[];
  /**
   * Where the stamp goes.
   *
   * @default {"center"}
   */
  position?: StampPosition;
  /** The size of the text or the width of the image, in points. Default: large in the center. */
  size?: number;
  /** Degrees by which the stamp is tilted clockwise. Default: 0. */
  angle?: number;
  /** The color of the text. Default: black. */
  color?: Color;
  /** From 0 to 1. Default: 0.25 in the center, and 1 elsewhere. */
  opacity?: number;
  /** Whether to draw beneath the page's content. Default: `false`. */
  under?: boolean;
  /** The font, with any fallbacks. Default: Helvetica, or the system's where that will not do. */
  font?: PdfFont | readonly PdfFont[];
  /** Uses transparency even where a standard forbids it, for `save({ dropConformance: true })`. */
  dropConformance?: boolean;
  /** Called for each feature of an SVG in `image` that is not drawn. */
  onSkipped?: (skipped: Skipped) => void;
}
