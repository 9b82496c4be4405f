// Turns strokes and thin fills into rules, and groups the rules that touch.
import type { Box } from "../text/_text_runs.ts";
import { DisjointSets, getBounds, getCenterX, getCenterY } from "./_geometry.ts";

/** In points. Rules that are closer than this are one, which covers double and dotted rules. */
export const RULE_TOLERANCE = 3;
const MIN_RULE_LENGTH = 6;
/** The raster on which rules meet has at most this many pixels a side. */
const MAX_RASTER_SIDE = 1024;

/** Each has zero thickness. */
export interface Rules {
  readonly horizontal: Box[];
  readonly vertical: Box[];
}

function transposeBox({ left, right, top, bottom }: Box): Box {
  return { left: top, right: bottom, top: left, bottom: right };
}

function mergeHorizontalSegments(boxes: readonly Box[]): Box[] {
  const segments = boxes
    .filter(({ left, right, top, bottom }) =>
      bottom - top <= RULE_TOLERANCE && 2 * (right - left) >= bottom - top
    )
    .sort((a, b) => getCenterY(a) - getCenterY(b));
  const rules: Box[] = [];
  for (let start = 0, end = 0; start < segments.length; start = end) {
    const firstY = getCenterY(segments[start]!);
    while (end < segments.length && getCenterY(segments[end]!) - firstY <= RULE_TOLERANCE) end++;
    let rule: Box | undefined;
    for (const segment of segments.slice(start, end).sort((a, b) => a.left - b.left)) {
      if (rule && segment.left - rule.right <= RULE_TOLERANCE) {
        rule.right = Math.max(rule.right, segment.right);
      } else {
        const y = getCenterY(segment);
        rule = { left: segment.left, right: segment.right, top: y, bottom: y };
        rules.push(rule);
      }
    }
  }
  return rules.filter(({ left, right }) => right - left >= MIN_RULE_LENGTH);
}

export function findRules(boxes: readonly Box[]): Rules {
  return {
    horizontal: mergeHorizontalSegments(boxes),
    vertical: mergeHorizontalSegments(boxes.map(transposeBox)).map(transposeBox),
  };
}

/** Returns the connected components. A raster finds them without comparing each pair of rules. */
export function groupConnectedRules({ horizontal, vertical }: Rules): Rules[] {
  if (horizontal.length === 0 || vertical.length === 0) return [];
  const rules = [...horizontal, ...vertical];
  const { left, right, top, bottom } = getBounds(rules);
  const step = Math.max(RULE_TOLERANCE, Math.max(right - left, bottom - top) / MAX_RASTER_SIDE);
  const getColumn = (x: number): number => Math.floor((x - left) / step) + 1;
  const getRow = (y: number): number => Math.floor((y - top) / step) + 1;
  const width = getColumn(right) + 2;
  const owners = new Int32Array(width * (getRow(bottom) + 2)).fill(-1);
  const sets = new DisjointSets(rules.length);
  for (const [index, rule] of rules.entries()) {
    const isHorizontal = index < horizontal.length;
    const stride = isHorizontal ? 1 : width;
    const first = getRow(rule.top) * width + getColumn(rule.left) - stride;
    const last = getRow(rule.bottom) * width + getColumn(rule.right) + stride;
    for (let pixel = first; pixel <= last; pixel += stride) {
      if (isHorizontal) owners[pixel] = index;
      else if (owners[pixel]! >= 0) sets.mergeSets(index, owners[pixel]!);
    }
  }
  const components = new Map<number, Rules>();
  for (const [index, rule] of rules.entries()) {
    const component = components.getOrInsert(sets.findRoot(index), {
      horizontal: [],
      vertical: [],
    });
    component[index < horizontal.length ? "horizontal" : "vertical"].push(rule);
  }
  return [...components.values()].filter((rules) => rules.horizontal[0] && rules.vertical[0]);
}

/** Returns whether one of the `vertical` rules passes between two boxes of one line. */
export function hasRuleBetween(vertical: readonly Box[], before: Box, after: Box): boolean {
  const y = getCenterY(after);
  return vertical.some((rule) =>
    rule.top < y && y < rule.bottom && rule.left > Math.max(getCenterX(before), before.right - 2) &&
    rule.left < Math.min(getCenterX(after), after.left + 2)
  );
}
