// The visibility and appearance of annotations.
import type { Matrix } from "../_matrix.ts";
import type { Dict, Resolver, Value } from "../syntax/objects/_objects.ts";
import { readMatrix, readRectangle, transformRectangle } from "./_page_tree.ts";

export const HIDDEN = 2;
const PRINT = 4;
const NO_VIEW = 32;

export function getVisibility(
  file: Resolver,
  annotation: Dict,
): { onScreen: boolean; inPrint: boolean } {
  const flags = file.number(annotation.get("F")) ?? 0;
  return { onScreen: !isHidden(file, annotation), inPrint: (flags & (HIDDEN | PRINT)) === PRINT };
}

export function isHidden(file: Resolver, annotation: Dict): boolean {
  return ((file.number(annotation.get("F")) ?? 0) & (HIDDEN | NO_VIEW)) !== 0;
}

export interface Appearance {
  readonly form: Value;
  /** Fits the form, after its own matrix, to the annotation's rectangle (ISO 32000-2, 12.5.5). */
  readonly matrix: Matrix;
}

export function getAppearance(file: Resolver, annotation: Dict): Appearance | undefined {
  const normal = file.getPath(annotation, "AP", "N");
  const form = file.stream(normal)
    ? normal
    : file.getPath(normal, file.name(annotation.get("AS")) ?? "Off");
  const dict = file.stream(form)?.dict;
  const box = readRectangle(file, dict?.get("BBox"));
  const position = readRectangle(file, annotation.get("Rect"));
  if (!dict || !box || !position) return undefined;
  const [left, bottom, right, top] = transformRectangle(box, readMatrix(file, dict.get("Matrix")));
  const x = (position[2] - position[0]) / (right - left);
  const y = (position[3] - position[1]) / (top - bottom);
  if (!(x > 0 && y > 0 && x * y < Infinity)) return undefined;
  return { form: form!, matrix: [x, 0, 0, y, position[0] - left * x, position[1] - bottom * y] };
}
