// The page tree: pages in order, their inherited attributes, and their viewports.
import { type Matrix, multiplyMatrices } from "../_matrix.ts";
import type { PdfBox } from "../opened.ts";
import {
  createDamageError,
  type Dict,
  Ref,
  type Resolver,
  type Value,
} from "../syntax/objects/_objects.ts";
import { isDamageError, type Store } from "../syntax/reader/_store.ts";

export const INHERITED = ["Resources", "MediaBox", "CropBox", "Rotate"] as const;
const LETTER: Rectangle = [0, 0, 612, 792];

/** Left, bottom, right, top. */
export type Rectangle = [number, number, number, number];

export interface PageNode {
  readonly ref: Ref;
  readonly dict: Dict;
  readonly inherited: Dict;
}

export function getPageAttribute({ dict, inherited }: PageNode, key: string): Value | undefined {
  return dict.get(key) ?? inherited.get(key);
}

function collectPages(store: Store): PageNode[] {
  const pageNodes: PageNode[] = [];
  const seen = new Set<Dict>();
  const root = store.catalog.get("Pages")!;
  const stack: { kids: Value[]; next: number; inherited: Dict }[] = [
    { kids: [root], next: 0, inherited: new Map() },
  ];
  let missing = false;
  for (let top; (top = stack.at(-1));) {
    if (top.next === top.kids.length) {
      stack.pop();
      continue;
    }
    const kid = top.kids[top.next++]!;
    let dict = store.dict(kid);
    const type = store.name(dict?.get("Type"));
    if (dict && type !== "Page" && (dict.has("Kids") || type === "Pages")) {
      if (seen.has(dict)) throw createDamageError("its page tree has a cycle");
      seen.add(dict);
      const inherited = new Map(top.inherited);
      for (const key of INHERITED) if (dict.has(key)) inherited.set(key, dict.get(key)!);
      stack.push({ kids: store.array(dict.get("Kids")), next: 0, inherited });
    } else if (dict && (type === "Page" || dict.has("Contents") || dict.has("MediaBox"))) {
      // A page that is listed twice is two pages, and each can be changed by itself.
      const isOwn = kid instanceof Ref && !seen.has(dict);
      seen.add(dict);
      const ref = isOwn ? kid : top.kids[top.next - 1] = store.add(dict = new Map(dict));
      pageNodes.push({ ref, dict, inherited: top.inherited });
      if (pageNodes.length > store.limits.maxObjects) {
        throw createDamageError("it lists more pages than it has");
      }
    } else missing = true;
  }
  const count = store.number(store.getPath(root, "Count")) ?? Infinity;
  if (pageNodes.length === 0) throw createDamageError("it has no page");
  if (missing && pageNodes.length < count) throw createDamageError("one of its pages is missing");
  return pageNodes;
}

export function listPages(store: Store): PageNode[] {
  try {
    return collectPages(store);
  } catch (error) {
    if (isDamageError(error) && store.repair()) return collectPages(store);
    throw error;
  }
}

export function readRectangle(file: Resolver, value: Value | undefined): Rectangle | undefined {
  const sides = file.numbers(value, 4) as Rectangle | undefined;
  if (!sides) return undefined;
  const [x0, y0, x1, y1] = sides;
  return [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)];
}

export function readMatrix(file: Resolver, value: Value | undefined): Matrix {
  return file.numbers(value, 6) as Matrix | undefined ?? [1, 0, 0, 1, 0, 0];
}

/** Returns the axis-aligned bounds of a transformed rectangle. */
export function transformRectangle(
  [left, bottom, right, top]: Rectangle,
  [a, b, c, d, e, f]: Matrix,
): Rectangle {
  const side = (pick: typeof Math.min, horizontal: number, up: number, shift: number): number =>
    pick(horizontal * left, horizontal * right) + pick(up * bottom, up * top) + shift;
  const { min, max } = Math;
  return [side(min, a, c, e), side(min, b, d, f), side(max, a, c, e), side(max, b, d, f)];
}

/** Returns `rectangle`, which is on the displayed page, rounded to hundredths of a point. */
export function toPdfBox([left, top, right, bottom]: Rectangle): PdfBox {
  const round = (length: number): number => Math.round(length * 100) / 100 + 0;
  return { x: round(left), y: round(top), width: round(right - left), height: round(bottom - top) };
}

export function normalizeRotation(degrees: number | undefined): number {
  return degrees === undefined || degrees % 90 !== 0 ? 0 : (degrees % 360 + 360) % 360;
}

/** Returns a counterclockwise rotation by a result of `normalizeRotation`. */
export function createRotationMatrix(degrees: number): Matrix {
  const [cos, sin] = [[1, 0], [0, 1], [-1, 0], [0, -1]][degrees / 90]!;
  return [cos!, sin!, 0 - sin!, cos!, 0, 0];
}

/** The displayed size and orientation of a page. */
export interface Viewport {
  readonly width: number;
  readonly height: number;
  readonly rotation: number;
  /** From the page's own space to points from the top left. */
  readonly matrix: Matrix;
}

export function getViewport(file: Resolver, pageNode: PageNode): Viewport {
  const usable = (box: Rectangle | undefined): Rectangle | undefined =>
    box && box[2] > box[0] && box[3] > box[1] ? box : undefined;
  const media = usable(readRectangle(file, getPageAttribute(pageNode, "MediaBox"))) ?? LETTER;
  const crop = readRectangle(file, getPageAttribute(pageNode, "CropBox"))
    ?.map((side, i) => (i < 2 ? Math.max : Math.min)(side, media[i]!)) as Rectangle | undefined;
  const box = usable(crop) ?? media;
  const rotation = normalizeRotation(file.number(getPageAttribute(pageNode, "Rotate")));
  const input = file.number(pageNode.dict.get("UserUnit")) ?? 1;
  const unit = input > 0 ? input : 1;
  const [cos, sin] = createRotationMatrix(rotation).map((term) => term * unit);
  const turn: Matrix = [cos!, sin!, sin!, -cos!, 0, 0];
  const [left, top, right, bottom] = transformRectangle(box, turn);
  const exact = (length: number): number => Math.round(length * 1e6) / 1e6;
  const matrix = multiplyMatrices(turn, [1, 0, 0, 1, -left, -top]);
  return { width: exact(right - left), height: exact(bottom - top), rotation, matrix };
}
