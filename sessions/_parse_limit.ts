import { validateNumber } from "../_internal/validation.ts";

/** An option in which 0 means no limit. */
export function parseLimit(value: number, option: string): number {
  return validateNumber("configure sessions", option, value, 0) || Infinity;
}
