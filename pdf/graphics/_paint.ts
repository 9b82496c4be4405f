import colorNames from "color-name";
import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateNumber,
  validateOptions,
} from "../../_internal/validation.ts";
import { validateCoordinates, validatePositiveLength } from "../_arguments.ts";
import type { Color, LinearGradient, RadialGradient } from "../color.ts";
import { name, type PdfDictionary } from "../syntax/objects/values.ts";

const ACTION = "use color";

/** The operators that select a paint. */
export interface ResolvedPaint {
  readonly fill: string;
  readonly stroke: string;
}

const COLOR_OPTIONS: OptionNames<Exclude<Color, string>> = { gray: true, rgb: true, cmyk: true };
const LINEAR_GRADIENT_OPTIONS: OptionNames<LinearGradient> = {
  type: true,
  from: true,
  to: true,
  stops: true,
};
const RADIAL_GRADIENT_OPTIONS: OptionNames<RadialGradient> = {
  type: true,
  center: true,
  radius: true,
  stops: true,
};

const MAX_CACHED = 1000;
const cached = new Map<string, ResolvedPaint>();

function getComponents(color: Color): readonly number[] {
  if (typeof color === "string") {
    if (/^#([\da-f]{3}){1,2}$/i.test(color)) {
      const hex = color.length === 4 ? color.slice(1).replace(/./g, "$&$&") : color.slice(1);
      return Array.from(Uint8Array.fromHex(hex), (byte) => byte / 255);
    }
    const known = colorNames as Record<string, readonly number[]>;
    const key = color.toLowerCase();
    if (Object.hasOwn(known, key)) return known[key]!.map((byte) => byte / 255);
  } else if (typeof color === "object" && color !== null) {
    const components = "gray" in color
      ? [color.gray]
      : "rgb" in color
      ? validateCoordinates(ACTION, "rgb", color.rgb, 3)
      : "cmyk" in color && validateCoordinates(ACTION, "cmyk", color.cmyk, 4);
    if (components) {
      validateOptions(ACTION, color, COLOR_OPTIONS);
      return components.map((value) => validateNumber(ACTION, "color", value, 0, 1));
    }
  }
  throwInvalidArgument(
    ACTION,
    "color",
    '"#rrggbb", a CSS name, { gray }, { rgb } or { cmyk }',
    color,
    TypeError,
  );
}

export function resolveColor(color: Color): ResolvedPaint {
  let paint = cached.get(color as string);
  if (paint !== undefined) return paint;
  const components = getComponents(color);
  const operands = components.map((value) => Math.round(value * 1e4) / 1e4)
    .join(" ");
  const fill = `${operands} ${
    components.length === 1 ? "g" : components.length === 3 ? "rg" : "k"
  }\n`;
  paint = { fill, stroke: fill.toUpperCase() };
  if (cached.size >= MAX_CACHED) cached.clear();
  if (typeof color === "string") cached.set(color, paint);
  return paint;
}

/** The initial paint of a page. */
export const BLACK: ResolvedPaint = resolveColor({ gray: 0 });

/** A gradient's shading, in the coordinates that the gradient is given in. */
export function createShading(gradient: LinearGradient | RadialGradient): PdfDictionary {
  validateChoice(ACTION, "type", gradient.type, ["linear", "radial"]);
  validateOptions(
    ACTION,
    gradient,
    gradient.type === "linear" ? LINEAR_GRADIENT_OPTIONS : RADIAL_GRADIENT_OPTIONS,
  );
  if (!(gradient.stops?.length >= 2)) {
    throwInvalidArgument(
      ACTION,
      "stops",
      "an array of at least two stops",
      gradient.stops,
      TypeError,
    );
  }
  let min = 0;
  const stops = gradient.stops.map(([offset, color]) => {
    min = validateNumber(ACTION, "stops", offset, min, 1);
    return { offset, color: getComponents(color) };
  });
  const count = Math.max(...stops.map(({ color }) => color.length));
  for (const stop of stops) stop.color = convertGray(stop.color, count);
  const all = [{ ...stops[0]!, offset: 0 }, ...stops, { ...stops.at(-1)!, offset: 1 }];
  const steps = all.slice(1).map((to, i) => ({ from: all[i]!, to }))
    .filter(({ from, to }) => to.offset > from.offset);
  const Coords = gradient.type === "linear"
    ? [
      ...validateCoordinates(ACTION, "from", gradient.from, 2),
      ...validateCoordinates(ACTION, "to", gradient.to, 2),
    ]
    : [...validateCoordinates(ACTION, "center", gradient.center, 2), 0, ...gradient.center].concat(
      validatePositiveLength(ACTION, "radius", gradient.radius),
    );
  return {
    ShadingType: gradient.type === "linear" ? 2 : 3,
    ColorSpace: name(count === 1 ? "DeviceGray" : count === 3 ? "DeviceRGB" : "DeviceCMYK"),
    Coords,
    Extend: [true, true],
    Function: {
      FunctionType: 3,
      Domain: [0, 1],
      Bounds: steps.slice(1).map(({ from }) => from.offset),
      Encode: steps.flatMap(() => [0, 1]),
      Functions: steps.map(({ from, to }) => {
        return { FunctionType: 2, Domain: [0, 1], C0: from.color, C1: to.color, N: 1 };
      }),
    },
  };
}

/** Gray converts to either other space. RGB and CMYK have no unique conversion. */
function convertGray(color: readonly number[], count: number): readonly number[] {
  if (color.length === count) return color;
  if (color.length === 3) {
    throw new TypeError("Cannot mix RGB and CMYK in a gradient: use one color space");
  }
  const gray = color[0]!;
  return count === 3 ? [gray, gray, gray] : [0, 0, 0, 1 - gray];
}
