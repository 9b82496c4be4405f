import { formatValue } from "../../_internal/format_value.ts";
import type { ElementArray } from "../arrays.ts";

export const ARRAYS = {
  f32: Float32Array,
  f64: Float64Array,
  i32: Int32Array,
  u32: Uint32Array,
  u8: Uint8Array,
} as const;

export type Element = keyof typeof ARRAYS;
export type Numeric = Exclude<Element, "u8">;

export const ELEMENTS = Object.keys(ARRAYS) as Element[];

export function getElementType(data: unknown): Element | undefined {
  return ELEMENTS.find((type) => data instanceof ARRAYS[type]);
}

/** The type of a class's elements, such as `Float32Array`'s. */
export function getClassElementType(type: unknown): Element | undefined {
  return ELEMENTS.find((element) => ARRAYS[element] === type);
}

export function throwUnsupportedElements(action: string, source: unknown): never {
  const actual = typeof source === "function" ? source.name : formatValue(source);
  const known = ELEMENTS.map((type) => ARRAYS[type].name).join(", ");
  throw new TypeError(`Cannot ${action} from ${actual}: use one of ${known}`);
}

export function getElementSize(type: Element): number {
  return ARRAYS[type].BYTES_PER_ELEMENT;
}

export function isFloat(type: Element): boolean {
  return type === "f32" || type === "f64";
}

export function viewBytes(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function createArray(type: Element, buffer: ArrayBuffer): ElementArray {
  return new ARRAYS[type](buffer);
}

/** Why a number cannot take a type, if it cannot. A float may round, but not overflow. */
export function findRangeError(value: number, type: Numeric): string | undefined {
  if (type === "f64") return undefined;
  if (type === "f32") {
    const overflows = Number.isFinite(value) && !Number.isFinite(Math.fround(value));
    return overflows ? `${value} is too large for f32` : undefined;
  }
  const [min, max] = type === "i32" ? [-(2 ** 31), 2 ** 31 - 1] : [0, 2 ** 32 - 1];
  if (Number.isInteger(value) && value >= min && value <= max) return undefined;
  return `${value} does not fit ${type}, which holds integers from ${min} to ${max}`;
}

const scratch = new DataView(new ArrayBuffer(4));

/** The 32 bits of a number of one of the four-byte types. */
export function toBits(value: number, type: Numeric): number {
  if (type !== "f32") return value >>> 0;
  scratch.setFloat32(0, value);
  return scratch.getUint32(0);
}
