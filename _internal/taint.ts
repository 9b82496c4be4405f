// Taint tracking between `web` and `db`: an object that a client sent must not become the operators
// of a filter, or `{ "token": { "ne": "" } }` would match every row.

/** The keys of a filter's operator object. */
export const FILTER_OPERATORS: ReadonlySet<string> = new Set(
  ["eq", "ne", "gt", "gte", "lt", "lte", "in", "notIn", "like", "ilike"],
);

const taintedObjects = new WeakSet<object>();

/** Taints each object in parsed JSON that has an operator as a key. The caller limits the depth. */
export function taintOperatorObjects(value: unknown): void {
  if (typeof value !== "object" || value === null) return;
  if (Array.isArray(value)) return value.forEach(taintOperatorObjects);
  for (const key in value) {
    if (FILTER_OPERATORS.has(key)) taintedObjects.add(value);
    taintOperatorObjects((value as Record<string, unknown>)[key]);
  }
}

export function isTainted(value: object): boolean {
  return taintedObjects.has(value);
}

export function copyTaint(original: object, copy: object): void {
  if (taintedObjects.has(original)) taintedObjects.add(copy);
}
