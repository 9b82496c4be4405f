// Converts the gradients of fonts and SVG to PDF shadings, which have no alpha, repeat or sweep.
import { name, type PdfDictionary, type PdfRef } from "../syntax/objects/values.ts";
import type { PdfWriter } from "../syntax/writer/writer.ts";

/** Each from 0 to 1. */
export type Rgba = readonly [number, number, number, number];

export interface ColorStop {
  readonly offset: number;
  readonly color: Rgba;
}

/** The spread methods beyond the stops. */
export const EXTENSIONS = ["pad", "repeat", "reflect"] as const;

/** From offset 0 to offset 1: two points, or two circles with the radius after the center. */
interface Span {
  readonly kind: "linear" | "radial";
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** Angles are in radians, counterclockwise. */
interface Sweep {
  readonly kind: "sweep";
  readonly x: number;
  readonly y: number;
  readonly start: number;
  readonly end: number;
}

export interface Gradient {
  readonly shape: Span | Sweep;
  /** One or more, in order. */
  readonly stops: readonly ColorStop[];
  readonly extension: typeof EXTENSIONS[number];
}

type Point = readonly [number, number];

/** In each direction. More than these look like one color. */
const MAX_REPEATS = 200;
const WEDGES = 180;
const EPSILON = 1e-5;

export function isOpaque({ stops }: Gradient): boolean {
  return stops.every(({ color }) => color[3] === 1);
}

/**
 * Writes the shading of a gradient's colors, or of its alpha as gray. It covers at least the area
 * between `corners`.
 */
export function writeShading(
  writer: PdfWriter,
  gradient: Gradient,
  corners: readonly Point[],
  channels: "color" | "alpha",
): PdfRef {
  const pick = (color: Rgba): number[] => channels === "color" ? color.slice(0, 3) : [color[3]];
  const ColorSpace = name(channels === "color" ? "DeviceRGB" : "DeviceGray");
  const { shape } = gradient;
  if (shape.kind === "sweep") {
    const { dictionary, data } = createSweepMesh(gradient, shape, corners, pick);
    return writer.stream({ ...dictionary, ColorSpace }, data);
  }
  const stops = expandStops(gradient, ...getOffsetRange(gradient, shape, corners));
  const first = stops[0]!.offset;
  const last = stops.at(-1)!.offset;
  const interpolate = (t: number): number[] =>
    shape.from.map((start, i) => start + (shape.to[i]! - start) * t)
      .map((value, i) => i === 2 ? Math.max(0, value) : value);
  const steps = stops.slice(1).map((to, i) => ({ from: stops[i]!, to }))
    .filter(({ from, to }) => to.offset - from.offset > EPSILON / 2);
  return writer.object({
    ShadingType: shape.kind === "linear" ? 2 : 3,
    ColorSpace,
    Coords: [...interpolate(first), ...interpolate(last)],
    Domain: [first, last],
    Extend: [true, true],
    Function: {
      FunctionType: 3,
      Domain: [first, last],
      Bounds: steps.slice(1).map(({ from }) => from.offset),
      Encode: steps.flatMap(() => [0, 1]),
      Functions: steps.map(({ from, to }) => {
        return { FunctionType: 2, Domain: [0, 1], C0: pick(from.color), C1: pick(to.color), N: 1 };
      }),
    },
  });
}

/** Returns the range of offsets that the shading must cover. */
function getOffsetRange(
  gradient: Gradient,
  span: Span,
  corners: readonly Point[],
): [number, number] {
  const [x = 0, y = 0, radius = 0] = span.from;
  const [dx = 0, dy = 0, growth = 0] = span.to.map((value, i) => value - span.from[i]!);
  const first = gradient.stops[0]!.offset;
  const last = gradient.stops.at(-1)!.offset;
  // The margin keeps the outer color of two stops at one end.
  let low = first - 0.001;
  let high = last + 0.001;
  if (gradient.extension !== "pad") {
    const reach = Math.max(...corners.map((c) => Math.hypot(c[0] - x, c[1] - y))) + radius;
    const speed = Math.abs(Math.abs(growth) - Math.hypot(dx, dy));
    const far = Math.min(reach / speed || 0, MAX_REPEATS * (last - first));
    low = Math.min(low, -far);
    high = Math.max(high, far);
  }
  // No circle has a negative radius.
  if (growth > 0) low = Math.max(low, -radius / growth);
  if (growth < 0) high = Math.min(high, -radius / growth);
  return high - low > EPSILON ? [low, high] : growth > 0 ? [low, low + 1] : [high - 1, high];
}

/** The stops from `low` to `high`, with their repeats, and one at each end. */
function expandStops(gradient: Gradient, low: number, high: number): ColorStop[] {
  const { stops, extension } = gradient;
  const first = stops[0]!.offset;
  const last = stops.at(-1)!.offset;
  const period = last - first;
  let all = stops;
  if (extension !== "pad" && period > EPSILON) {
    const from = Math.floor((low - first) / period);
    const length = Math.min(Math.ceil((high - first) / period) - from, 4 * MAX_REPEATS);
    const mirrored = stops.map(({ offset, color }) => ({ offset: first + last - offset, color }))
      .reverse();
    all = Array.from({ length }, (_, i) => from + i).flatMap((turn) =>
      (extension === "reflect" && turn % 2 !== 0 ? mirrored : stops)
        .map(({ offset, color }) => ({ offset: offset + turn * period, color }))
    );
  }
  return [
    { offset: low, color: interpolateColor(gradient, low + EPSILON / 4) },
    ...all.filter(({ offset }) => offset > low && offset < high),
    { offset: high, color: interpolateColor(gradient, high - EPSILON / 4) },
  ];
}

function interpolateColor({ stops, extension }: Gradient, offset: number): Rgba {
  const first = stops[0]!.offset;
  const period = stops.at(-1)!.offset - first;
  if (extension !== "pad" && period > EPSILON && Number.isFinite(offset)) {
    const turn = Math.floor((offset - first) / period);
    const within = offset - first - turn * period;
    offset = first + (extension === "reflect" && turn % 2 !== 0 ? period - within : within);
  }
  const index = stops.findIndex((stop) => stop.offset > offset);
  if (index <= 0) return stops.at(index)!.color;
  const from = stops[index - 1]!;
  const to = stops[index]!;
  const ratio = (offset - from.offset) / (to.offset - from.offset);
  return from.color.map((value, i) => value + (to.color[i]! - value) * ratio) as unknown as Rgba;
}

/** A sweep as a fan of narrow triangles. */
function createSweepMesh(
  gradient: Gradient,
  { x, y, start, end }: Sweep,
  corners: readonly Point[],
  pick: (color: Rgba) => number[],
): { dictionary: PdfDictionary; data: Uint8Array } {
  const radius = Math.max(1, ...corners.map((c) => Math.hypot(c[0] - x, c[1] - y))) * 1.01;
  const step = 2 * Math.PI / WEDGES;
  const bytes: number[] = [];
  const vertex = (reach: number, angle: number, colorAngle: number): void => {
    bytes.push(0);
    for (const ratio of [reach * Math.cos(angle), reach * Math.sin(angle)]) {
      const value = Math.round((ratio + 1) / 2 * 0xffff);
      bytes.push(value >> 8, value & 0xff);
    }
    const color = interpolateColor(gradient, (colorAngle - start) / (end - start));
    bytes.push(...pick(color).map((value) => Math.round(value * 255)));
  };
  for (let i = 0; i < WEDGES; i++) {
    vertex(0, 0, (i + 0.5) * step);
    vertex(1, i * step, (i + 0.001) * step);
    vertex(1, (i + 1) % WEDGES * step, (i + 0.999) * step);
  }
  const ranges = pick([0, 0, 0, 0]).flatMap(() => [0, 1]);
  return {
    dictionary: {
      ShadingType: 4,
      BitsPerCoordinate: 16,
      BitsPerComponent: 8,
      BitsPerFlag: 8,
      Decode: [x - radius, x + radius, y - radius, y + radius, ...ranges],
    },
    data: new Uint8Array(bytes),
  };
}
