// The values of stored properties: their types, order and filter conditions.
import type { FacetCount, StoredValue } from "../options.ts";

export type Bounds = Partial<Record<"gt" | "gte" | "lt" | "lte", string | number>>;

/** A property has one of `values`, where `null` is having none; or it has a value within `bounds`. */
export interface Condition {
  name: string;
  values: (StoredValue | null)[];
  bounds?: Bounds;
  negated: boolean;
}

export function isStoredValue(value: unknown): value is StoredValue {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

/** Numbers, then strings by code point, then false and true. */
export function compareValues(a: StoredValue, b: StoredValue): number {
  if (typeof a !== typeof b) return typeof a === "number" || typeof b === "boolean" ? -1 : 1;
  if (typeof a !== "string") return Number(a) - Number(b);
  const other = b as string;
  let i = 0;
  while (i < a.length && a.charCodeAt(i) === other.charCodeAt(i)) i++;
  return (a.codePointAt(i) ?? -1) - (other.codePointAt(i) ?? -1);
}

export function selectMostFrequent(counts: FacetCount[], limit: number): FacetCount[] {
  return counts.sort((a, b) => b.count - a.count || compareValues(a.value, b.value)).slice(
    0,
    limit,
  );
}

/** Returns the distinct scalars of a stored property, which may be a list. Objects are ignored. */
export function getDistinctValues(property: unknown): StoredValue[] {
  if (!Array.isArray(property)) return isStoredValue(property) ? [property] : [];
  return [...new Set(property.flat(Infinity).filter(isStoredValue))];
}
