// Validators for the argument types that are particular to PDF.
import { throwInvalidArgument, validateNumber, validateOptions } from "../_internal/validation.ts";

/** Far larger than any page, and within the numeric range of PDF readers. */
const MAX_MAGNITUDE = 1e7;

export function validateCoordinate(action: string, option: string, value: number): number {
  if (typeof value === "number" && Math.abs(value) <= MAX_MAGNITUDE) return value;
  return validateNumber(action, option, value, -MAX_MAGNITUDE, MAX_MAGNITUDE);
}

export function validateLength(action: string, option: string, value: number): number {
  if (typeof value === "number" && value >= 0 && value <= MAX_MAGNITUDE) return value;
  return validateNumber(action, option, value, 0, MAX_MAGNITUDE);
}

export function validatePositiveLength(action: string, option: string, value: number): number {
  if (typeof value === "number" && value > 0 && value <= MAX_MAGNITUDE) return value;
  return throwInvalidArgument(action, option, `a positive number up to ${MAX_MAGNITUDE}`, value);
}

/** Returns `value` if it is an array of exactly `count` coordinates. */
export function validateCoordinates<T extends readonly number[]>(
  action: string,
  option: string,
  value: T,
  count: number,
): T {
  if (!Array.isArray(value) || value.length !== count) {
    throwInvalidArgument(action, option, `an array of ${count} numbers`, value);
  }
  for (const item of value) validateCoordinate(action, option, item);
  return value;
}

/**
 * Returns `validateOptions` for a hot call. It caches the keys of the last valid argument, since
 * comparing with those is several times faster than looking each one up in `names`.
 */
export function createOptionValidator(
  action: string,
  names: Readonly<Record<string, true>>,
): (options: unknown) => void {
  let validKeys: string[] = [];
  return (options) => {
    let index = 0;
    if (typeof options === "object") {
      for (const key in options) {
        if (key !== validKeys[index++]) {
          index = 0;
          break;
        }
      }
    }
    if (index > 0) return;
    validateOptions(action, options, names);
    validKeys = Object.keys(options ?? {});
  };
}

export function validateDate(action: string, option: string, value: Date): Date {
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value;
  return throwInvalidArgument(action, option, "a valid Date", value, TypeError);
}

/** Returns a view of the `bytes` argument, without copying it. */
export function toBytes(action: string, bytes: Uint8Array | ArrayBuffer): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes);
  const expected = "the file's contents as a Uint8Array or ArrayBuffer";
  return throwInvalidArgument(action, "bytes", expected, bytes, TypeError);
}
