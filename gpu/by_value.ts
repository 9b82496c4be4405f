import { formatValue } from "../_internal/format_value.ts";
import { viewBytes } from "./driver/_elements.ts";

/** An argument that a kernel takes by value, and that is no `Scalar`. */
export interface ByValue {
  /** Always this. */
  readonly type: "bytes";
  /** The class of the array that the bytes came from, such as `"Float32Array"`. */
  readonly source: string;
  /** A copy of them. */
  readonly bytes: Uint8Array;
}

/**
 * An argument of any type, as its bytes: OpenCL's `float2`, `ushort` or a struct, or a WGSL
 * `var<uniform>`. The size must be the declared type's, with the padding between its fields.
 *
 * @param data The value's bytes, in the device's layout.
 */
export function bytesOf(data: ArrayBufferView | ArrayBuffer): ByValue {
  const view = data instanceof ArrayBuffer ? new Uint8Array(data) : data;
  if (!ArrayBuffer.isView(view)) {
    throw new TypeError(
      `Cannot take the bytes of ${
        formatValue(data)
      }: give a typed array, a DataView or an ArrayBuffer`,
    );
  }
  const source = Reflect.get(view, Symbol.toStringTag) as string;
  return { type: "bytes", source, bytes: new Uint8Array(viewBytes(view)) };
}

function createInt64(type: "i64" | "u64", value: bigint | number): ByValue {
  if (typeof value !== "bigint" && !Number.isSafeInteger(value)) {
    throw new (typeof value === "number" ? RangeError : TypeError)(
      `Cannot make ${type}: it takes a bigint or a safe integer, not ${formatValue(value)}`,
    );
  }
  const array = (type === "i64" ? BigInt64Array : BigUint64Array).from([BigInt(value)]);
  if (array[0] === BigInt(value)) return bytesOf(array);
  const range = type === "i64" ? "-(2 ** 63) to 2 ** 63 - 1" : "0 to 2 ** 64 - 1";
  throw new RangeError(`Cannot make ${type}: ${value} is outside ${range}`);
}

/**
 * An argument for OpenCL's `long`.
 *
 * @param value A signed 64-bit integer.
 */
export function i64(value: bigint | number): ByValue {
  return createInt64("i64", value);
}

/**
 * An argument for OpenCL's `ulong`.
 *
 * @param value An unsigned 64-bit integer.
 */
export function u64(value: bigint | number): ByValue {
  return createInt64("u64", value);
}
