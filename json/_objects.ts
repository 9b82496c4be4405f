import { formatValue } from "../_internal/format_value.ts";
import { defineProperty } from "../_internal/objects.ts";

export type Fields = Record<string, unknown>;

export function isObject(value: unknown): value is Fields {
  if (typeof value !== "object" || value === null) return false;
  return value.constructor === Object ||
    Object.prototype.toString.call(value) === "[object Object]";
}

/** Adds a property, even one called `__proto__`, unless its value is `undefined`. */
export function setField(object: Fields, key: string, value: unknown): Fields {
  if (value !== undefined) defineProperty(object, key, value);
  return object;
}

export function formatExpectation(what: string, found: unknown): string {
  return `Expected ${what}, found ${found === undefined ? "nothing" : formatValue(found)}`;
}

export function quoteAll(names: Iterable<string>): string {
  return Array.from(names, (name) => JSON.stringify(name)).join(", ");
}
