import type { Matrix } from "../../_matrix.ts";
import type { Gradient, Rgba } from "../../images/_gradient.ts";
import type { Outline } from "../_outline.ts";

/** In the order of HarfBuzz's numbers. Those with a capital are PDF's blend modes. */
export const COMPOSITE_MODES = [
  ...["clear", "source", "backdrop", "sourceOver", "backdropOver", "sourceIn", "backdropIn"],
  ...["sourceOut", "backdropOut", "sourceAtop", "backdropAtop", "xor"],
  // PDF cannot add colors, and this comes nearest.
  "Screen",
  ...["Screen", "Overlay", "Darken", "Lighten", "ColorDodge", "ColorBurn", "HardLight"],
  ...["SoftLight", "Difference", "Exclusion", "Multiply", "Hue", "Saturation", "Color"],
  "Luminosity",
] as const as readonly string[];

/** A part of a color glyph, in thousandths of the font size. Paints fill all that is not clipped. */
export type Layer =
  | { kind: "clip"; outline: Outline; layers: Layer[] }
  | { kind: "group"; mode: string; layers: Layer[] }
  | { kind: "solid"; color: Rgba; foreground: boolean }
  | { kind: "gradient"; gradient: Gradient; matrix: Matrix }
  | { kind: "picture"; png: Uint8Array; matrix: Matrix };

/** Whether the layers paint anything. */
export function hasVisibleLayers(layers: readonly Layer[]): boolean {
  return layers.some((layer) =>
    layer.kind === "clip"
      ? layer.outline.length > 0 && hasVisibleLayers(layer.layers)
      : layer.kind !== "group" || hasVisibleLayers(layer.layers)
  );
}
