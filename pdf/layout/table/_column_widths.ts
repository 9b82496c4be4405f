import { throwInvalidArgument } from "../../../_internal/validation.ts";
import { validatePositiveLength } from "../../_arguments.ts";
import type { ColumnWidth } from "../blocks.ts";

const ACTION = "lay out table";

/** Text up to this fraction of `longWord`, such as a date or a price, does not wrap. */
const SHORT_TEXT = 0.7;

/** The width constraints of a column in points, including its padding. */
export interface ColumnConstraint {
  /** The specified width. */
  readonly fixed?: number;
  /** Its `fr` weight in the remaining width. */
  readonly fraction?: number;
  /** The min-content width. `max` is the max-content width. */
  readonly min: number;
  readonly max: number;
}

export function parseWidth(
  width: ColumnWidth,
  total: number,
  scale: number,
): Pick<ColumnConstraint, "fixed" | "fraction"> {
  if (width === "auto") return {};
  if (typeof width === "number") {
    return { fixed: validatePositiveLength(ACTION, "width", width) * scale };
  }
  const [, amount, unit] = /^(\d*\.?\d+)(%|fr)$/.exec(width) ?? [];
  if (unit === undefined) {
    throwInvalidArgument(ACTION, "width", 'a number, "25%", "2fr" or "auto"', width, TypeError);
  }
  const value = validatePositiveLength(ACTION, "width", Number(amount));
  return unit === "%" ? { fixed: total * value / 100 } : { fraction: value };
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Caps the largest values at a common ceiling, so that the sum is at most `total`. */
function capValues(values: readonly number[], total: number): number[] {
  let left = total;
  for (const [i, value] of values.toSorted((a, b) => a - b).entries()) {
    const ceiling = left / (values.length - i);
    if (value > ceiling) return values.map((each) => Math.min(each, ceiling));
    left -= value;
  }
  return [...values];
}

/** Distributes `total`. The min-content width is capped at `longWord` in the first round. */
export function computeColumnWidths(
  columnConstraints: readonly ColumnConstraint[],
  total: number,
  longWord: number,
): number[] {
  const flexible = columnConstraints.filter(({ fixed }) => fixed === undefined);
  const fixedSum = sum(columnConstraints.map(({ fixed = 0 }) => fixed));
  const reserved = Math.min(
    sum(flexible.map(({ min }) => Math.min(min, longWord / 4))),
    total * flexible.length / columnConstraints.length,
  );
  const shrinkFactor = Math.min(1, (total - reserved) / (fixedSum || 1));
  const free = total - fixedSum * shrinkFactor;

  // Each round grows the columns toward a larger target, while width is available.
  const rounds = [
    ({ min }: ColumnConstraint): number => Math.min(min, longWord),
    ({ min, max, fraction }: ColumnConstraint): number =>
      fraction ? 0 : Math.min(max <= longWord * SHORT_TEXT ? max : min, total / 2),
  ];
  let widths = flexible.map(() => 0);
  for (const getTargetWidth of rounds) {
    const more = flexible.map((constraint, i) =>
      Math.max(0, getTargetWidth(constraint) - widths[i]!)
    );
    widths = capValues(more, Math.max(0, free - sum(widths))).map((extra, i) => widths[i]! + extra);
  }
  const fractionSum = sum(flexible.map(({ fraction = 0 }) => fraction));
  // The square root gives long text a smaller part, which evens out the row heights.
  const weights = flexible.map(({ max }, i) => Math.sqrt(Math.max(0, max - widths[i]!)));
  for (let round = 0; round < flexible.length; round++) {
    const availableWidth = free - sum(widths);
    const weight = sum(weights);
    if (availableWidth < 0.01 || weight === 0) break;
    for (const [i, { max }] of flexible.entries()) {
      if (weights[i] === 0) continue;
      widths[i] = Math.min(max, widths[i]! + availableWidth * weights[i]! / weight);
      if (widths[i] === max) weights[i] = 0;
    }
  }
  const automatic = sum(widths.filter((_, i) => !flexible[i]!.fraction));
  let next = 0;
  return columnConstraints.map(({ fixed, fraction }) => {
    if (fixed !== undefined) return fixed * shrinkFactor;
    const width = widths[next++]!;
    if (fraction) return (free - automatic) * fraction / fractionSum;
    return fractionSum > 0 ? width : width + (free - automatic) / flexible.length;
  });
}
