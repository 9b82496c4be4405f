// What a WGSL variable takes as an argument, and its entry in a bind group's layout.
import { ARRAYS, type Element } from "../../driver/_elements.ts";
import type { Parameter } from "../../driver/_interface.ts";
import { FLOAT_SAMPLED_FORMATS, PIXEL_FORMATS } from "../../driver/_pixels.ts";
import { type LayoutEntry, MAX_VALUE_BYTES, TEXTURE_FORMATS } from "../_protocol.ts";
import type { Declarations, Variable } from "./_declarations.ts";
import {
  computeLayout,
  type ConstantEvaluator,
  formatType,
  resolveAlias,
  roundUp,
} from "./_layout.ts";

export interface BindingContext {
  module: Declarations;
  evaluateConstant: ConstantEvaluator;
  maxUniformBytes: number;
  /** Whether the kernel has a sampler, and whether the device can filter 32-bit floats. */
  samples: boolean;
  filtersFloats: boolean;
}

/** The entry is absent where the parameter is unsupported. */
type Bound = [Parameter, LayoutEntry?];

const IMAGES = "an image is read as texture_2d<f32> or texture_2d<u32>, and written as " +
  "texture_storage_2d of rgba8unorm, rgba8uint, r32float, rgba16float or rgba32float";

function describeHandle({ name, type: input }: Variable, context: BindingContext): Bound {
  const type = resolveAlias(context.module, input);
  const [first, second] = type.args.map((arg) => resolveAlias(context.module, arg).name);
  const common = { name, declared: formatType(type), writes: second?.includes("write") ?? false };
  if (type.name === "sampler") return [{ ...common, kind: "sampler" }, { sampler: {} }];
  if (type.name === "texture_2d" && first === "u32") {
    const texture = { sampleType: "uint" } as const;
    return [{ ...common, kind: "image", formats: ["rgba8uint"] }, { texture }];
  }
  if (type.name === "texture_2d" && first === "f32") {
    const any = !context.samples || context.filtersFloats;
    const formats = FLOAT_SAMPLED_FORMATS.filter((format) => any || !format.endsWith("32float"));
    const texture = { sampleType: context.samples ? "float" : "unfilterable-float" } as const;
    return [{ ...common, kind: "image", formats }, { texture }];
  }
  const format = PIXEL_FORMATS.find((format) => TEXTURE_FORMATS[format] === first);
  if (type.name !== "texture_storage_2d" || !format || format === "r8") {
    return [{ ...common, kind: "unsupported", hint: IMAGES }];
  }
  const access = second === "read_write"
    ? "read-write"
    : `${common.writes ? "write" : "read"}-only`;
  const storageTexture = { format: first, access } as GPUStorageTextureBindingLayout;
  return [{ ...common, kind: "image", formats: [format] }, { storageTexture }];
}

export function describeBinding(variable: Variable, context: BindingContext): Bound {
  const { name, type, space, access } = variable;
  if (!space) return describeHandle(variable, context);
  const { module, evaluateConstant, maxUniformBytes } = context;
  const { size, extent, scalars: [scalar, other] } = computeLayout(module, type, evaluateConstant);
  // Any vector may hold what no typed array matches, such as a struct of mixed fields.
  const element = other || scalar === "f16" ? undefined : scalar as Element;
  const elements = element === "u32" ? ["u32", "u8"] as const : element && [element];
  const common = { name, declared: formatType(type), writes: access === "read_write" };
  const vector = { ...common, kind: "vector", elements, minBytes: size } as const;
  if (space === "storage") {
    return [vector, { buffer: { type: common.writes ? "storage" : "read-only-storage" } }];
  }
  const entry = { buffer: { type: "uniform" } } as const;
  const byValue = {
    size: roundUp(size, 4),
    minSize: extent,
    array: element && ARRAYS[element].name,
  };
  const plain = resolveAlias(module, type).name;
  if (plain === "f32" || plain === "i32" || plain === "u32") {
    return [{ ...common, kind: "scalar", type: plain, byValue }, entry];
  }
  const small = size <= MAX_VALUE_BYTES;
  return [{ ...vector, maxBytes: maxUniformBytes, byValue: small ? byValue : undefined }, entry];
}
