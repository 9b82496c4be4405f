// Content stream operators with their resources, which are written once per file.
import { fromLatin1 } from "../../_internal/runtime/encoding.ts";
import { IDENTITY, type Matrix, transformPoint } from "../_matrix.ts";
import { type Bounds, computeBounds } from "../fonts/_outline.ts";
import { name, type PdfDictionary, type PdfRef, type PdfValue } from "../syntax/objects/values.ts";
import type { PdfWriter } from "../syntax/writer/writer.ts";
import { clampMagnitude, type Rect } from "./_values.ts";

export interface Resource {
  readonly kind: "ExtGState" | "Font" | "Pattern" | "XObject";
  readonly name: string;
  write(output: Output): PdfValue;
}

export interface Drawing {
  /** Latin-1 encoded. They leave the graphics state unchanged. */
  readonly operators: string;
  readonly uses: readonly Resource[];
  /** The bounds of the geometry, as for `objectBoundingBox`. */
  readonly box?: Bounds;
  /** The bounds of all that is painted, including strokes and markers. */
  readonly paintBounds?: Bounds;
}

export const EMPTY_DRAWING: Drawing = { operators: "", uses: [] };

/** Writes each resource of one image to one file once. */
export class Output {
  readonly #written = new Map<Resource, PdfValue>();

  constructor(readonly writer: PdfWriter) {}

  writeOnce(resource: Resource): PdfValue {
    return this.#written.getOrInsertComputed(resource, () => resource.write(this));
  }

  stream({ operators, uses }: Drawing, dictionary: PdfDictionary): PdfRef {
    const Resources: Record<string, Record<string, PdfValue>> = {};
    for (const use of uses) (Resources[use.kind] ??= {})[use.name] = this.writeOnce(use);
    return this.writer.stream({ ...dictionary, Resources }, fromLatin1(operators));
  }

  /** Writes a form XObject. With `isGroup`, it is an isolated transparency group. */
  form(drawing: Drawing, isGroup: boolean): PdfRef {
    return this.stream(drawing, {
      Subtype: name("Form"),
      BBox: (drawing.paintBounds ?? [0, 0, 0, 0]).map(clampMagnitude),
      Group: isGroup ? { S: name("Transparency"), I: true, CS: name("DeviceRGB") } : undefined,
    });
  }
}

/** Small values keep more digits, since a later transform may magnify them. */
export function formatOperands(values: readonly number[]): string {
  let text = "";
  for (const value of values) text += formatOperand(value);
  return text;
}

/** Returns the number and a space. */
export function formatOperand(input: number): string {
  const value = clampMagnitude(input);
  const size = Math.abs(value);
  if (size >= 0.01) return `${Math.round(value * 1e5) / 1e5} `;
  return size < 1e-10 ? "0 " : `${value.toFixed(10).replace(/0+$/, "")} `;
}

export function uniteBounds(a: Bounds | undefined, b: Bounds | undefined): Bounds | undefined {
  if (!a || !b) return a ?? b;
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
}

export function expandBounds([left, top, right, bottom]: Bounds, by: number): Bounds {
  return [left - by, top - by, right + by, bottom + by];
}

export function getCorners(bounds: Bounds, matrix: Matrix): [number, number][] {
  return [0, 2].flatMap((x) => [1, 3].map((y) => transformPoint(matrix, bounds[x]!, bounds[y]!)));
}

export function toBounds({ x, y, width, height }: Rect): Bounds {
  return [x, y, x + width, y + height];
}

/** Returns the matrix from the unit square to `bounds`, unless they have no area. */
export function mapUnitSquare(bounds: Bounds | undefined): Matrix | undefined {
  const [left, top, right, bottom] = bounds ?? [0, 0, 0, 0];
  return right > left && bottom > top ? [right - left, 0, 0, bottom - top, left, top] : undefined;
}

export function combineDrawings(parts: readonly Drawing[]): Drawing {
  if (parts.length === 1) return parts[0]!;
  let operators = "";
  let box: Bounds | undefined;
  let paintBounds: Bounds | undefined;
  const uses = new Set<Resource>();
  for (const part of parts) {
    operators += part.operators;
    for (const use of part.uses) uses.add(use);
    box = uniteBounds(box, part.box);
    paintBounds = uniteBounds(paintBounds, part.paintBounds);
  }
  return { operators, uses: [...uses], box, paintBounds };
}

/** Wraps `drawing` in `q` and `Q`, after the operators `setUp`. */
export function withGraphicsState(setUp: string, drawing: Drawing, ...uses: Resource[]): Drawing {
  if (drawing.operators === "") return drawing;
  const all = uses.length > 0 ? [...drawing.uses, ...uses] : drawing.uses;
  return { ...drawing, operators: `q ${setUp}\n${drawing.operators}Q\n`, uses: all };
}

export function transformDrawing(drawing: Drawing, matrix: Matrix): Drawing {
  if (matrix.every((value, i) => value === IDENTITY[i])) return drawing;
  // Some readers reject a page with a singular matrix.
  if (!(Math.abs(matrix[0] * matrix[3] - matrix[1] * matrix[2]) > 1e-18)) return EMPTY_DRAWING;
  const transformShape = (bounds?: Bounds): Bounds | undefined =>
    bounds && computeBounds(getCorners(bounds, matrix).flat());
  const { operators, uses, box, paintBounds } = withGraphicsState(
    `${formatOperands(matrix)}cm`,
    drawing,
  );
  return { operators, uses, box: transformShape(box), paintBounds: transformShape(paintBounds) };
}

export function clipToRect(drawing: Drawing, rect: Rect): Drawing {
  const paintBounds = drawing.paintBounds;
  const bounds = toBounds(rect);
  if (!paintBounds || uniteBounds(paintBounds, bounds)!.every((side, i) => side === bounds[i])) {
    return drawing;
  }
  const path = formatOperands([rect.x, rect.y, rect.width, rect.height]);
  return { ...withGraphicsState(`${path}re W n`, drawing), paintBounds: bounds };
}
