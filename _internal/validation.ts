// Argument validation for every public function.
//
// `action` is the verb phrase that follows "Cannot" in the message, such as "open PDF". It should be
// a constant: a message is built only on failure.
import { formatValue } from "./format_value.ts";
import { findSuggestion } from "./suggest.ts";

/** The fields that every validation error has, so that callers need not parse its message. */
export interface ValidationFields {
  readonly code: "ERR_INVALID_ARGUMENT" | "ERR_UNKNOWN_OPTION";
  /** The name of the option or parameter. */
  readonly option: string;
}

/** Every option name of `T`. The compiler rejects a missing name and an extra one. */
export type OptionNames<T> = { readonly [Name in T extends unknown ? keyof T : never]: true };

/**
 * Throws for an argument that is not as `expected`, a noun phrase such as "a positive integer".
 * The default class is `RangeError` for a number, and `TypeError` for any other value.
 */
export function throwInvalidArgument(
  action: string,
  option: string,
  expected: string,
  value: unknown,
  errorClass: TypeErrorConstructor = typeof value === "number" ? RangeError : TypeError,
): never {
  const message = `Cannot ${action}: \`${option}\` must be ${expected}, received ${
    formatValue(value)
  }`;
  const fields: ValidationFields = { code: "ERR_INVALID_ARGUMENT", option };
  throw Object.assign(new errorClass(message), fields);
}

function formatSuggestion(input: unknown, candidates: readonly unknown[]): string | undefined {
  if (typeof input !== "string") return undefined;
  const nearest = findSuggestion(
    input,
    candidates.filter((candidate) => typeof candidate === "string"),
  );
  return nearest === undefined ? undefined : `did you mean "${nearest}"?`;
}

function throwUnknownOption(action: string, option: string, names: string[]): never {
  const hint = formatSuggestion(option, names) ?? `the options are ${names.join(", ")}`;
  const fields: ValidationFields = { code: "ERR_UNKNOWN_OPTION", option };
  throw Object.assign(
    new TypeError(`Cannot ${action}: unknown option ${formatValue(option)}; ${hint}`),
    fields,
  );
}

/** Throws a `TypeError` unless `options` is `undefined` or an object with only keys in `names`. */
export function validateOptions(
  action: string,
  options: unknown,
  names: Readonly<Record<string, true>>,
): void {
  if (options === undefined) return;
  if (
    typeof options !== "object" || options === null || Array.isArray(options) ||
    ArrayBuffer.isView(options) || options instanceof ArrayBuffer
  ) {
    // A string in place of the options may be a secret, such as a passphrase.
    const actual = typeof options === "string" ? "a string" : formatValue(options);
    const message = `Cannot ${action}: \`options\` must be an object, received ${actual}`;
    const fields: ValidationFields = { code: "ERR_INVALID_ARGUMENT", option: "options" };
    throw Object.assign(new TypeError(message), fields);
  }
  for (const name in options) {
    if (names[name] !== true) throwUnknownOption(action, name, Object.keys(names));
  }
}

function formatRange(min: number, max: number): string {
  if (max !== Infinity) return ` from ${min} to ${max}`;
  return min === -Infinity ? "" : ` of at least ${min}`;
}

/** Returns `value` if it is a safe integer from `min` to `max`, inclusive. */
export function validateInteger(
  action: string,
  option: string,
  value: unknown,
  min = 0,
  max = Infinity,
): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= min && value <= max) {
    return value;
  }
  return throwInvalidArgument(action, option, `an integer${formatRange(min, max)}`, value);
}

/** Returns `value` if it is a number from `min` to `max`, inclusive. `NaN` is always rejected. */
export function validateNumber(
  action: string,
  option: string,
  value: unknown,
  min = -Infinity,
  max = Infinity,
): number {
  if (typeof value === "number" && value >= min && value <= max) return value;
  return throwInvalidArgument(action, option, `a number${formatRange(min, max)}`, value);
}

/** Returns `value` if `typeof value` is `type`. */
export function validateType<T>(
  action: string,
  option: string,
  value: T,
  type: "string" | "boolean" | "function",
): T {
  const actualType: string = typeof value;
  if (actualType === type) return value;
  return throwInvalidArgument(action, option, `a ${type}`, value, TypeError);
}

/** Returns `value` if it is one of `choices`. The error names the nearest choice. */
export function validateChoice<T>(
  action: string,
  option: string,
  value: T,
  choices: readonly T[],
  errorClass: TypeErrorConstructor = TypeError,
): T {
  if (choices.includes(value)) return value;
  const suggestion = formatSuggestion(value, choices);
  const expected = `one of ${choices.map(formatValue).join(", ")}`;
  const detail = suggestion === undefined ? "" : ` (${suggestion})`;
  return throwInvalidArgument(action, option, expected + detail, value, errorClass);
}
