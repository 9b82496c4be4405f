// The axes of a variable font, and the names of its instances.
import { formatValue } from "../../../_internal/format_value.ts";
import { throwInvalidArgument, validateNumber } from "../../../_internal/validation.ts";
import type { FontkitAxis, FontMetrics } from "./_fontkit.ts";

const ACTION = "load font";

/** A value for each axis. A static font has none. */
export type Coordinates = Readonly<Record<string, number>>;

const REGULAR = 400;
/** As in CSS. */
const OBLIQUE = -14;

export function getAxes(font: FontMetrics): readonly FontkitAxis[] {
  return font.fvar?.axis ?? [];
}

function clampToAxis({ minValue, maxValue }: FontkitAxis, value: number): number {
  return Math.min(maxValue, Math.max(minValue, value));
}

function getDefaultValue(axis: FontkitAxis): number {
  // Apple's oldest variable fonts count weight from 1, and their default is the regular.
  const isWeight = axis.axisTag === "wght" && axis.maxValue >= 100;
  return isWeight ? clampToAxis(axis, REGULAR) : axis.defaultValue;
}

/** Returns the `requested` coordinates over the font's defaults, with a regular weight. */
export function resolveCoordinates(font: FontMetrics, requested: Coordinates = {}): Coordinates {
  if (typeof requested !== "object" || requested === null) {
    throwInvalidArgument(
      ACTION,
      "variations",
      "an object such as { wght: 700 }",
      requested,
      TypeError,
    );
  }
  const axes = getAxes(font);
  const coordinates: Record<string, number> = {};
  for (const axis of axes) coordinates[axis.axisTag] = getDefaultValue(axis);
  for (const [tag, value] of Object.entries(requested)) {
    if (value === undefined) continue;
    const axis = axes.find(({ axisTag }) => axisTag.trim() === tag.trim());
    if (axis === undefined) {
      const known = axes.map((a) => `${a.axisTag} (${a.minValue} to ${a.maxValue})`).join(", ");
      throw new RangeError(
        `Cannot vary ${formatValue(tag)} of ${font.postscriptName}: ` +
          (known ? `its axes are ${known}` : "it is no variable font"),
      );
    }
    coordinates[axis.axisTag] = validateNumber(
      ACTION,
      `variations.${tag}`,
      value,
      axis.minValue,
      axis.maxValue,
    );
  }
  return coordinates;
}

/** Returns the coordinates for bold or italic, within the ranges of the axes. */
export function applyStyleAxes(
  font: FontMetrics,
  from: Coordinates,
  bold: boolean,
  italic: boolean,
): Coordinates {
  const to = { ...from };
  for (const axis of getAxes(font)) {
    const tag = axis.axisTag;
    if (bold && tag === "wght") to[tag] = clampToAxis(axis, from[tag]! < 600 ? 700 : 900);
    if (italic && tag === "ital") to[tag] = clampToAxis(axis, 1);
    if (italic && tag === "slnt" && !("ital" in from)) to[tag] = clampToAxis(axis, OBLIQUE);
  }
  return to;
}

export function isDefault(font: FontMetrics, coordinates: Coordinates): boolean {
  return getAxes(font).every(({ axisTag, defaultValue }) => coordinates[axisTag] === defaultValue);
}

/** The PostScript name of an instance: `Outfit-Bold` if the font names it, or `Outfit-650wght`. */
export function getInstanceName(font: FontMetrics, coordinates: Coordinates): string {
  const local = font.postscriptName ?? font.fullName ?? "Unnamed";
  if (isDefault(font, coordinates)) return local;
  const axes = getAxes(font);
  const instance = font.fvar!.instance
    .find(({ coord }) => axes.every(({ axisTag }, i) => coord[i] === coordinates[axisTag]));
  const regular = axes.every((axis) => coordinates[axis.axisTag] === getDefaultValue(axis));
  const style = instance?.name?.en ?? (regular ? "Regular" : undefined) ??
    axes.filter(({ axisTag, defaultValue }) => coordinates[axisTag] !== defaultValue)
      .map(({ axisTag }) => coordinates[axisTag] + axisTag).join("_");
  const slant = /Italic/.test(local) && !/Italic/.test(style) ? "Italic" : "";
  return `${local.split("-")[0]}-${style}${slant}`.replaceAll(" ", "");
}
