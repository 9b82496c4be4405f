// Collects what a page has besides text: paths, images and marked-content identifiers.
import { type Matrix, transformPoint } from "../../_matrix.ts";
import { createLimitError, type Dict, type Stream } from "../../syntax/objects/_objects.ts";
import type { OperatorReader } from "../_content.ts";
import { transformRectangle } from "../_page_tree.ts";
import type { Box } from "./_text_runs.ts";

export const PATH_OPERATORS = [
  "m",
  "l",
  "c",
  "v",
  "y",
  "h",
  "re",
  "S",
  "s",
  "f",
  "F",
  "f*",
  "B",
  "B*",
  "b",
  "b*",
  "n",
] as const;

/** In points: the deviation up to which a segment counts as horizontal or vertical. */
const MAX_SKEW = 1;

export interface PlacedImage extends Box {
  readonly stream: Stream;
  /** The resources in which an inline image names its color space. */
  readonly resources: Dict | undefined;
}

interface Subpath {
  /** Alternating x and y, on the page as it is shown. */
  readonly points: number[];
  /** The index in `points` of each point at which a curve ends. */
  readonly curveEnds: number[];
}

function createBox(x0: number, y0: number, x1: number, y1: number): Box {
  const { min, max } = Math;
  return { left: min(x0, x1), right: max(x0, x1), top: min(y0, y1), bottom: max(y0, y1) };
}

export class PageGraphics {
  /** Stroked segments that are horizontal or vertical. */
  readonly strokes: Box[] = [];
  /** The bounds of filled shapes whose edges are all horizontal or vertical. */
  readonly fills: Box[] = [];
  /** The bounds of curved and diagonal segments, which charts have and tables lack. */
  readonly curves: Box[] = [];
  readonly images: PlacedImage[] = [];
  /** The range of text runs in each marked-content sequence of the page, by its MCID. */
  readonly markedRuns = new Map<number, [start: number, end: number]>();
  #subpaths: Subpath[] = [];
  #itemCount = 0;

  constructor(readonly maxItems: number) {}

  addImage(stream: Stream, resources: Dict | undefined, matrix: Matrix): void {
    this.#countItem();
    const [left, top, right, bottom] = transformRectangle([0, 0, 1, 1], matrix);
    this.images.push({ left, top, right, bottom, stream, resources });
  }

  /** Applies a path operator, and ignores any other. */
  applyOperator(
    operator: string,
    reader: OperatorReader<string>,
    matrix: Matrix,
    isVisible: boolean,
  ): void {
    switch (operator) {
      case "m":
      case "l":
      case "c":
      case "v":
      case "y": {
        if (operator === "m") this.#subpaths.push({ points: [], curveEnds: [] });
        const subpath = this.#subpaths.at(-1);
        if (operator !== "m" && operator !== "l") subpath?.curveEnds.push(subpath.points.length);
        return this.#addPoint(matrix, reader.number(2), reader.number(1));
      }
      case "re": {
        const x = reader.number(4);
        const y = reader.number(3);
        this.#subpaths.push({ points: [], curveEnds: [] });
        this.#addPoint(matrix, x, y);
        this.#addPoint(matrix, x + reader.number(2), y);
        this.#addPoint(matrix, x + reader.number(2), y + reader.number(1));
        this.#addPoint(matrix, x, y + reader.number(1));
        return this.#closeSubpath();
      }
      case "h":
        return this.#closeSubpath();
    }
    if (operator === "s" || operator[0] === "b") this.#closeSubpath();
    for (const subpath of isVisible && operator !== "n" ? this.#subpaths : []) {
      this.#paint(subpath, !/^f/i.test(operator), !/^s/i.test(operator));
    }
    this.#subpaths = [];
  }

  #countItem(): void {
    if (++this.#itemCount <= this.maxItems) return;
    throw createLimitError(`a page has over ${this.maxItems} path points and images`, "maxObjects");
  }

  #addPoint(matrix: Matrix, x: number, y: number): void {
    this.#countItem();
    this.#subpaths.at(-1)?.points.push(...transformPoint(matrix, x, y));
  }

  #closeSubpath(): void {
    const points = this.#subpaths.at(-1)?.points;
    if (points?.length) points.push(points[0]!, points[1]!);
  }

  #paint({ points, curveEnds }: Subpath, isStroked: boolean, isFilled: boolean): void {
    const bounds = createBox(points[0]!, points[1]!, points[0]!, points[1]!);
    let isRectilinear = true;
    let curveIndex = 0;
    for (let i = 2; i < points.length; i += 2) {
      const box = createBox(points[i - 2]!, points[i - 1]!, points[i]!, points[i + 1]!);
      const isCurve = curveEnds[curveIndex] === i;
      if (isCurve) curveIndex++;
      bounds.left = Math.min(bounds.left, box.left);
      bounds.right = Math.max(bounds.right, box.right);
      bounds.top = Math.min(bounds.top, box.top);
      bounds.bottom = Math.max(bounds.bottom, box.bottom);
      if (Math.min(box.right - box.left, box.bottom - box.top) > MAX_SKEW) {
        isRectilinear = false;
        this.curves.push(box);
      } else if (isStroked && !isCurve) this.strokes.push(box);
    }
    if (isFilled && isRectilinear && points.length > 4) this.fills.push(bounds);
  }
}
