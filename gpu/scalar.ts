import { formatValue } from "../_internal/format_value.ts";
import { findRangeError } from "./driver/_elements.ts";

/** A number with the type that a kernel declares for it. */
export interface Scalar {
  /** Its type on the device. */
  readonly type: "f32" | "f64" | "i32" | "u32";
  /** The number. */
  readonly value: number;
}

function scalar(type: Scalar["type"], value: number): Scalar {
  if (typeof value !== "number") {
    throw new TypeError(`Cannot make ${type}: it takes a number, not ${formatValue(value)}`);
  }
  const reason = findRangeError(value, type);
  if (reason) throw new RangeError(`Cannot make ${type}: ${reason}`);
  return { type, value };
}

/**
 * An argument for WGSL's `f32` or OpenCL's `float`.
 *
 * @param value A number, which is rounded to 32 bits.
 */
export function f32(value: number): Scalar {
  return scalar("f32", value);
}

/**
 * An argument for OpenCL's `double`.
 *
 * @param value Any number.
 */
export function f64(value: number): Scalar {
  return scalar("f64", value);
}

/**
 * An argument for WGSL's `i32` or OpenCL's `int`.
 *
 * @param value A signed 32-bit integer.
 */
export function i32(value: number): Scalar {
  return scalar("i32", value);
}

/**
 * An argument for WGSL's `u32` or OpenCL's `uint`.
 *
 * @param value An unsigned 32-bit integer.
 */
export function u32(value: number): Scalar {
  return scalar("u32", value);
}
