// The outlines of SVG's shapes.
import { type Matrix, transformPoint } from "../_matrix.ts";
import { type Bounds, computeBounds } from "../fonts/_outline.ts";
import { type PathStep, readPath } from "../graphics/_path_data.ts";
import { createRoundedPath } from "../graphics/_paths.ts";
import type { Element } from "./_document.ts";
import { formatOperand } from "./_drawing.ts";
import { type Axis, type Context, resolveLength } from "./_scene.ts";
import { parseNumbers } from "./_values.ts";

export interface Shape {
  readonly steps: readonly PathStep[];
  readonly operators: string;
  readonly box: Bounds;
}

export const SHAPES = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

/** A chart draws one path thousands of times. */
const paths = new WeakMap<Element, Shape | undefined>();

function getPathSteps({ name, attributes }: Element, context: Context): PathStep[] {
  const getLength = (key: string, axis: Axis): number | undefined =>
    resolveLength(attributes[key] ?? context.style.values[key], context, axis);
  const getPoint = (
    x: string,
    y: string,
  ): [number, number] => [getLength(x, "x") ?? 0, getLength(y, "y") ?? 0];
  if (name === "line") return [["m", ...getPoint("x1", "y1")], ["l", ...getPoint("x2", "y2")]];
  if (name === "polyline" || name === "polygon") {
    const values = parseNumbers(attributes.points);
    const steps = Array.from(
      { length: values.length >> 1 },
      (_, i): PathStep => [i === 0 ? "m" : "l", values[2 * i]!, values[2 * i + 1]!],
    );
    return name === "polygon" && steps.length > 0 ? [...steps, ["h"]] : steps;
  }
  const radius = name === "circle" ? getLength("r", "diagonal") ?? 0 : undefined;
  const rx = radius ?? getLength("rx", "x") ?? getLength("ry", "y") ?? 0;
  const ry = radius ?? getLength("ry", "y") ?? rx;
  if (name !== "rect") {
    const [x, y] = getPoint("cx", "cy");
    if (!(rx > 0 && ry > 0)) return [];
    // Dashes start at three o'clock.
    const [top, right, bottom, left] = createRoundedPath(x - rx, y - ry, x + rx, y + ry, rx, ry)
      .filter(([operator]) => operator === "c");
    return [["m", x + rx, y], right!, bottom!, left!, top!, ["h"]];
  }
  const [x, y] = getPoint("x", "y");
  const [width, height] = getPoint("width", "height");
  if (!(width > 0 && height > 0)) return [];
  const right = x + width;
  const bottom = y + height;
  return rx > 0 && ry > 0
    ? createRoundedPath(x, y, right, bottom, Math.min(rx, width / 2), Math.min(ry, height / 2))
    : [["m", x, y], ["l", right, y], ["l", right, bottom], ["l", x, bottom], ["h"]];
}

/** Returns the parameters in (0, 1) at which a cubic Bézier coordinate has an extremum. */
function findExtrema(p0: number, p1: number, p2: number, p3: number): number[] {
  const a = p3 - 3 * p2 + 3 * p1 - p0;
  const b = 2 * (p2 - 2 * p1 + p0);
  const c = p1 - p0;
  const root = Math.sqrt(b * b - 4 * a * c);
  const extrema = Math.abs(a) < 1e-9 ? [-c / b] : [(-b + root) / (2 * a), (-b - root) / (2 * a)];
  return extrema.filter((t) => t > 0 && t < 1);
}

export function evaluateCubic(t: number, p0: number, p1: number, p2: number, p3: number): number {
  const s = 1 - t;
  return s * s * (s * p0 + 3 * t * p1) + t * t * (3 * s * p2 + t * p3);
}

export type CubicCoordinates = [number, number, number, number, number, number];

function computePathBounds(steps: readonly PathStep[]): Bounds {
  const points: number[] = [];
  let x = 0;
  let y = 0;
  let startX = 0;
  let startY = 0;
  let previous = "h";
  for (const step of steps) {
    const operator = step[0];
    if (previous === "m" && operator !== "m") points.push(x, y);
    if (operator === "c") {
      const { 1: x1, 2: y1, 3: x2, 4: y2, 5: x3, 6: y3 } = step as ["c", ...CubicCoordinates];
      for (const t of findExtrema(x, x1, x2, x3).concat(findExtrema(y, y1, y2, y3))) {
        points.push(evaluateCubic(t, x, x1, x2, x3), evaluateCubic(t, y, y1, y2, y3));
      }
    }
    x = operator === "h" ? startX : step[step.length - 2] as number;
    y = operator === "h" ? startY : step[step.length - 1] as number;
    if (operator === "m") {
      startX = x;
      startY = y;
    } else points.push(x, y);
    previous = operator;
  }
  return computeBounds(points);
}

function formatPath(steps: readonly PathStep[]): string {
  const parts: string[] = [];
  let subpathStart: PathStep = ["m", 0, 0];
  let previous = "h";
  for (const step of steps) {
    const operator = step[0];
    if (operator === "m") subpathStart = step;
    // Readers disagree on the current point after `h`.
    else if (previous === "h") parts.push(formatStep(subpathStart));
    parts.push(formatStep(step));
    previous = operator;
  }
  return `${parts.join(" ")} `;
}

function formatStep(step: PathStep): string {
  let text = "";
  for (let i = 1; i < step.length; i++) text += formatOperand(step[i] as number);
  return text + step[0];
}

function createShape(steps: readonly PathStep[]): Shape | undefined {
  if (steps.length < 2) return undefined;
  return { steps, operators: formatPath(steps), box: computePathBounds(steps) };
}

export function getShape(element: Element, context: Context): Shape | undefined {
  if (element.name !== "path") return createShape(getPathSteps(element, context));
  if (!paths.has(element)) {
    const steps: PathStep[] = [];
    const data = element.attributes.d ?? "";
    try {
      if (data !== "none") readPath(data, steps);
    } catch {
      // The standard draws a path up to its first error.
      context.scene.parts.skip("svg", "the end of a damaged path");
    }
    paths.set(element, createShape(steps));
  }
  return paths.get(element);
}

export function transformShape({ steps }: Shape, matrix: Matrix): Shape {
  return createShape(steps.map(([operator, ...values]): PathStep => [
    operator,
    ...values.flatMap((x, i) => i % 2 === 0 ? transformPoint(matrix, x, values[i + 1]!) : []),
  ]))!;
}

/** Approximates the path by a polyline, with the arc length at each point. */
export function flattenPath({ steps }: Shape): { x: number; y: number; distance: number }[] {
  const points: { x: number; y: number; distance: number }[] = [];
  let x = 0;
  let y = 0;
  let startX = 0;
  let startY = 0;
  let distance = 0;
  const addPoint = (toX: number, toY: number, drawn = true): void => {
    if (drawn) distance += Math.hypot(toX - x, toY - y);
    points.push({ x: x = toX, y: y = toY, distance });
  };
  for (const [operator, ...values] of steps) {
    const [x1, y1, x2, y2, x3, y3] = values as CubicCoordinates;
    if (operator === "m") {
      startX = x1;
      startY = y1;
      addPoint(startX, startY, false);
    } else if (operator !== "c") addPoint(x1 ?? startX, y1 ?? startY);
    else {
      const x0 = x;
      const y0 = y;
      for (let t = 1 / 32; t <= 1; t += 1 / 32) {
        addPoint(evaluateCubic(t, x0, x1, x2, x3), evaluateCubic(t, y0, y1, y2, y3));
      }
    }
  }
  return points;
}
