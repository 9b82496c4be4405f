// The two argument types that only this module has.
import { throwInvalidArgument, validateInteger, validateType } from "../_internal/validation.ts";

/** Throws unless `value` is `Infinity` or an integer of at least `min`. */
export function validateLimit(action: string, option: string, value: number, min = 0): void {
  if (value !== Infinity) validateInteger(action, option, value, min);
}

/** Returns the strings of an iterable. A string is rejected: it would iterate over its letters. */
export function toStringArray(values: Iterable<string>, action: string, option: string): string[] {
  if (typeof values === "string" || typeof values?.[Symbol.iterator] !== "function") {
    throwInvalidArgument(action, option, "a list of strings", values, TypeError);
  }
  const strings = [...values];
  const index = strings.findIndex((value) => typeof value !== "string");
  if (index >= 0) validateType(action, `${option}[${index}]`, strings[index], "string");
  return strings;
}
