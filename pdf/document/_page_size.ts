import { validateChoice, validateNumber } from "../../_internal/validation.ts";
import { validateCoordinates } from "../_arguments.ts";
import type { PageSize, Unit } from "../sizes.ts";

const ACTION = "create page";

const MM = 72 / 25.4;
const POINTS: Readonly<Record<Unit, number>> = { pt: 1, mm: MM, cm: MM * 10, in: 72 };
/** PDF's limits on a page's side, in points. */
const MIN_SIDE = 3;
const MAX_SIDE = 14_400;

const SIZES = new Map<string, readonly [number, number]>();
for (
  const [series, last, short, long] of [["A", 8, 841, 1189], ["B", 6, 1000, 1414]] as const
) {
  let sides: [number, number] = [short, long];
  for (let n = 0; n <= last; n++, sides = [sides[1] >> 1, sides[0]]) {
    SIZES.set(series + n, [sides[0] * MM, sides[1] * MM]);
  }
}
SIZES.set("Letter", [612, 792]).set("Legal", [612, 1008]).set("Tabloid", [792, 1224])
  .set("Executive", [522, 756]);

export function getPointsPerUnit(unit: Unit = "pt"): number {
  return POINTS[validateChoice(ACTION, "unit", unit, ["pt", "mm", "cm", "in"] as const)];
}

/** A page's width and height in points. */
export function resolvePageSize(
  size: PageSize,
  landscape: boolean,
  scale: number,
): [number, number] {
  const [width, height] = typeof size === "string"
    ? SIZES.get(size) ??
      SIZES.get(validateChoice(ACTION, "size", size, [...SIZES.keys()]))!
    : validateCoordinates(ACTION, "size", size, 2)
      .map((side) => validateNumber(ACTION, "size", side * scale, MIN_SIDE, MAX_SIDE));
  return landscape && height! > width! ? [height!, width!] : [width!, height!];
}
