// The boxes that table detection works on. Text runs to the right, and `y` increases downward.
import { expandBox } from "../text/_lines.ts";
import type { Box } from "../text/_text_runs.ts";

/** A word, or several on one line with no more than a space between them. */
export interface TextBox extends Box {
  readonly text: string;
  /** The font size. */
  readonly size: number;
}

export interface TableWord extends TextBox {
  /** Whether it is in a paragraph of running text. */
  readonly isProse: boolean;
  /** Whether its direction differs from the table's, as in a rotated heading. */
  readonly isRotated: boolean;
  /** Its position among the words of its direction, line by line. */
  readonly order: number;
}

/** A cell whose text is not yet joined. */
export interface GridCell {
  row: number;
  column: number;
  rowSpan: number;
  colSpan: number;
  readonly words: TableWord[];
}

export interface Grid extends Box {
  readonly cells: GridCell[];
}

export function getCenterX({ left, right }: Pick<Box, "left" | "right">): number {
  return (left + right) / 2;
}

export function getCenterY({ top, bottom }: Box): number {
  return (top + bottom) / 2;
}

/** It is negative where the boxes are apart. */
export function getOverlapX(
  a: Pick<Box, "left" | "right">,
  b: Pick<Box, "left" | "right">,
): number {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left);
}

export function getBounds(boxes: readonly Box[]): Box {
  const bounds = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const box of boxes) expandBox(bounds, box);
  return bounds;
}

export function getMedian(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

export function countMatches<T>(items: readonly T[], predicate: (item: T) => unknown): number {
  return items.reduce((count, item) => predicate(item) ? count + 1 : count, 0);
}

/** Returns how many of `values`, which ascend by `getKey`, are less than `limit`. */
export function countBelow<T>(
  values: readonly T[],
  limit: number,
  getKey: (value: T) => number = Number,
): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (getKey(values[middle]!) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Finds boxes by their centers. */
export class BoxIndex<T extends Box> {
  readonly #boxes: T[];
  readonly #centers: number[];

  constructor(boxes: readonly T[]) {
    this.#boxes = boxes.toSorted((a, b) => getCenterY(a) - getCenterY(b));
    this.#centers = this.#boxes.map(getCenterY);
  }

  /** Returns the boxes whose centers are from `top` to `bottom`, from the top. */
  findBetween(top: number, bottom: number): T[] {
    return this.#boxes.slice(countBelow(this.#centers, top), countBelow(this.#centers, bottom));
  }

  findInside({ left, right, top, bottom }: Box): T[] {
    return this.findBetween(top, bottom)
      .filter((box) => getCenterX(box) >= left && getCenterX(box) <= right);
  }
}

/** A union-find structure over the integers below `size`. */
export class DisjointSets {
  readonly #parents: Int32Array;

  constructor(size: number) {
    this.#parents = new Int32Array(size).map((_, index) => index);
  }

  findRoot(index: number): number {
    const parents = this.#parents;
    while (parents[index] !== index) {
      parents[index] = parents[parents[index]!]!;
      index = parents[index]!;
    }
    return index;
  }

  mergeSets(a: number, b: number): void {
    this.#parents[this.findRoot(a)] = this.findRoot(b);
  }
}
