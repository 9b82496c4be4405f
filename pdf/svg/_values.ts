// The small grammars of SVG's attributes: numbers, lengths, colors, transforms and view boxes.
import colorNames from "color-name";
import { IDENTITY, type Matrix, multiplyMatrices } from "../_matrix.ts";
import type { Rgba } from "../images/_gradient.ts";

const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/gi;
const LENGTH = new RegExp(`^\\s*(${NUMBER.source})([a-z%]*)\\s*$`, "i");
const PIXELS: Readonly<Record<string, number>> = {
  "": 1,
  px: 1,
  pt: 96 / 72,
  pc: 16,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
  q: 96 / 101.6,
  rem: 16,
};
const RADIANS: Readonly<Record<string, number>> = {
  rad: 1,
  turn: 2 * Math.PI,
  grad: Math.PI / 200,
};
/** Larger numbers overflow in readers. */
const MAX_MAGNITUDE = 1e9;

export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export function clamp(value: number, min = 0, max = 1): number {
  return value > min ? Math.min(value, max) : min;
}

export function clampMagnitude(value: number): number {
  return clamp(value || 0, -MAX_MAGNITUDE, MAX_MAGNITUDE);
}

export function parseNumbers(text = ""): number[] {
  return text.match(NUMBER)?.map((token) => clampMagnitude(Number(token))) ?? [];
}

/** Returns pixels. `percentageBase` is the length of 100%. */
export function parseLength(
  text: string | undefined,
  percentageBase: number,
  em = 16,
): number | undefined {
  const [, amount, input] = LENGTH.exec(text ?? "") ?? [];
  const unit = input?.toLowerCase();
  if (unit === undefined) return undefined;
  const scale = unit === "%"
    ? percentageBase / 100
    : unit === "em"
    ? em
    : unit === "ex"
    ? em / 2
    : PIXELS[unit];
  return Number.isFinite(scale) ? clampMagnitude(Number(amount) * scale!) : undefined;
}

export function parseLengths(
  text: string | undefined,
  percentageBase: number,
  em: number,
): number[] {
  return text?.trim().split(/[\s,]+/).flatMap((part) =>
    parseLength(part, percentageBase, em) ?? []
  ) ?? [];
}

/** An opacity or an offset. */
export function parseRatio(text: string | undefined, fallback = 1): number {
  return clamp(parseLength(text, 1) ?? fallback);
}

export function parseAngle(text: string): number {
  const unit = /(g?rad|turn)\s*$/.exec(text)?.[1] ?? "";
  return (parseNumbers(text)[0] ?? 0) * (RADIANS[unit] ?? Math.PI / 180);
}

/** Parses names, hexadecimal, and `rgb()` and `hsl()` of plain numbers. */
export function parseColor(input: string | undefined): Rgba | undefined {
  const text = input?.trim().toLowerCase() ?? "";
  const hex = /^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})(?:\s|$)/.exec(text)?.[1];
  if (hex !== undefined) {
    const [red, green, blue, alpha = 1] = (hex.length > 4 ? hex : hex.replace(/./g, "$&$&"))
      .match(/../g)!.map((pair) => parseInt(pair, 16) / 255);
    return [red!, green!, blue!, alpha];
  }
  const [, space, inside] =
    /^(rgb|hsl)a?\(((?:[-+\d.,/%\s]|e[-+\d]|deg|g?rad|turn|none)+)\)$/.exec(text) ?? [];
  if (inside !== undefined) {
    const [first = "", second, third, alpha] = inside.trim().split(/[\s,/]+/);
    const [a, b, c] = [first, second, third].map((part) => {
      const percentageBase = space === "rgb" ? 255 : 100;
      return clamp((parseLength(part, percentageBase) ?? 0) / percentageBase);
    }) as [number, number, number];
    if (space === "rgb") return [a, b, c, parseRatio(alpha)];
    const channel = (offset: number): number => {
      const sector = ((offset + parseAngle(first) * 6 / Math.PI) % 12 + 12) % 12;
      return c - b * Math.min(c, 1 - c) * clamp(Math.min(sector - 3, 9 - sector), -1);
    };
    return [channel(0), channel(8), channel(4), parseRatio(alpha)];
  }
  if (text === "transparent") return [0, 0, 0, 0];
  if (!Object.hasOwn(colorNames, text)) return undefined;
  const [red, green, blue] = (colorNames as Record<string, readonly number[]>)[text]!;
  return [red! / 255, green! / 255, blue! / 255, 1];
}

export function createTranslation(x: number, y: number): Matrix {
  return [1, 0, 0, 1, x, y];
}

export function createRotation(angle: number): Matrix {
  return [Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle), 0, 0];
}

/** `matrix`, with its origin at a point. */
export function applyOrigin(matrix: Matrix, x: number, y: number): Matrix {
  return multiplyMatrices(createTranslation(-x, -y), matrix, createTranslation(x, y));
}

function parseTransformFunction(name: string, inside: string): Matrix | undefined {
  const values = /[a-df-z]/i.test(inside) && name.startsWith("translate")
    ? parseLengths(inside, 0, 16)
    : parseNumbers(inside);
  const [first, second, third] = values;
  if (first === undefined) return undefined;
  const angle = parseAngle(inside.trim().split(/[\s,]/)[0]!);
  switch (name) {
    case "matrix":
      return values.length === 6 ? values as unknown as Matrix : undefined;
    case "translate":
    case "translatex":
      return createTranslation(first, second ?? 0);
    case "translatey":
      return createTranslation(0, first);
    case "scale":
      return [first, 0, 0, second ?? first, 0, 0];
    case "scalex":
      return [first, 0, 0, 1, 0, 0];
    case "scaley":
      return [1, 0, 0, first, 0, 0];
    case "rotate":
      return applyOrigin(createRotation(angle), second ?? 0, third ?? 0);
    case "skewx":
      return [1, 0, Math.tan(angle), 1, 0, 0];
    case "skewy":
      return [1, Math.tan(angle), 0, 1, 0, 0];
  }
}

/** One invalid function invalidates the list, as in browsers. */
export function parseTransform(text: string | undefined): Matrix {
  if (text === undefined) return IDENTITY;
  const steps = Array.from(
    text.matchAll(/(\w{1,20})\s*\(([^()]*)\)/g),
    ([, name, inside]) => parseTransformFunction(name!.toLowerCase(), inside!),
  );
  return steps.includes(undefined)
    ? IDENTITY
    : (steps as Matrix[]).reduce((all, step) => multiplyMatrices(step, all), IDENTITY);
}

export function parseViewBox(text: string | undefined): Rect | undefined {
  const [x = 0, y = 0, width = 0, height = 0] = parseNumbers(text);
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** Maps `box` into `viewport` according to `preserveAspectRatio`. */
export function fitViewBox(box: Rect, viewport: Rect, aspect = ""): Matrix {
  let horizontal = viewport.width / box.width;
  let vertical = viewport.height / box.height;
  if (!aspect.includes("none")) {
    vertical = aspect.includes("slice")
      ? Math.max(horizontal, vertical)
      : Math.min(horizontal, vertical);
    horizontal = vertical;
  }
  const share = (axis: string): number =>
    aspect.includes(`${axis}Min`) ? 0 : aspect.includes(`${axis}Max`) ? 1 : 0.5;
  const x = viewport.x - box.x * horizontal +
    (viewport.width - box.width * horizontal) * share("x");
  const y = viewport.y - box.y * vertical + (viewport.height - box.height * vertical) * share("Y");
  return [horizontal, 0, 0, vertical, x, y];
}
