import { validateInteger } from "../_internal/validation.ts";
import type { ElementArray, ElementArrayType } from "./arrays.ts";
import { getClassElementType, throwUnsupportedElements } from "./driver/_elements.ts";

/** Memory that each workgroup gets for itself, with arbitrary contents. */
export interface Scratch {
  /** Always this. */
  readonly type: "scratch";
  /** The type of each element. */
  readonly element: "f32" | "f64" | "i32" | "u32" | "u8";
  /** The number of elements. */
  readonly length: number;
}

/**
 * An argument for an OpenCL `__local` pointer. Structs and other types go by `Uint8Array`.
 *
 * @param type The typed array class of the elements.
 * @param length The element count for each workgroup.
 */
export function scratch(type: ElementArrayType<ElementArray>, length: number): Scratch {
  const action = "make the scratch";
  const element = getClassElementType(type) ?? throwUnsupportedElements(action, type);
  return { type: "scratch", element, length: validateInteger(action, "length", length, 1) };
}
