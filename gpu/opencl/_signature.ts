// The signatures of a user's kernels, as the driver's compiler reports them.
import type { DriverKernel, Parameter } from "../driver/_interface.ts";
import { getElementSize } from "../driver/_elements.ts";
import { FLOAT_SAMPLED_FORMATS, PIXEL_FORMATS } from "../driver/_pixels.ts";
import { type ImageAccess, ImageAccessAnalyzer } from "./_image_access_analysis.ts";
import { Properties } from "./_library.ts";
import type { ClKernel, Context } from "./_program.ts";
import { type BuiltInType, parseBuiltInType, resolveTypeAliases } from "./_types.ts";

const ARGUMENT_COUNT = 0x1191;
const ARGUMENT = { space: 0x1196, access: 0x1197, type: 0x1198, qualifiers: 0x1199, name: 0x119a };
const SPACE = { local: 0x119c, constant: 0x119d, private: 0x119e };
const READ_ONLY = 0x11a0;
const CONST = 1;
/** The types whose value is a handle, for which bytes must never stand. */
const OPAQUE = /\b(?:image\w+|sampler|queue|event)_t$/;

interface Declaration {
  name: string;
  declared: string;
  /** Without the star. */
  base: string;
  aliasedTypes: string[];
  space: number;
  writes: boolean;
}

function readDeclaration(argument: Properties, source: string): Declaration {
  const declared = argument.text(ARGUMENT.type);
  const space = argument.number(ARGUMENT.space);
  const base = declared.replace(/\s*\*$/, "");
  const aliasedTypes = resolveTypeAliases(base, source);
  const writes = declared.endsWith("*")
    ? space !== SPACE.constant && !(argument.number(ARGUMENT.qualifiers) & CONST)
    : /\bimage2d_t$/.test(declared) && argument.number(ARGUMENT.access) !== READ_ONLY;
  return { name: argument.text(ARGUMENT.name), declared, base, aliasedTypes, space, writes };
}

/** Whether only the compiler knows the size: of a struct by value, or of a type under `#if`. */
function needsSize({ aliasedTypes, space }: Declaration): boolean {
  if (aliasedTypes.some((name) => OPAQUE.test(name))) return false;
  return aliasedTypes.length > 1 ||
    (space === SPACE.private && !parseBuiltInType(aliasedTypes[0] ?? ""));
}

function resolveType(
  { aliasedTypes }: Declaration,
  size: number | undefined,
): BuiltInType | undefined {
  const types = aliasedTypes.map(parseBuiltInType);
  if (types.includes(undefined)) return undefined;
  const fitting = types.filter((type) => type!.size === (size ?? type!.size));
  return fitting.length === 1 ? fitting[0] : undefined;
}

function describeImageParameter(
  { name, declared, writes }: Declaration,
  { pixels }: ImageAccess,
): Parameter {
  const formats = pixels.size === 0 ? PIXEL_FORMATS : [
    ...pixels.has("f") || pixels.has("h") ? FLOAT_SAMPLED_FORMATS : [],
    ...pixels.has("ui") ? ["rgba8uint" as const] : [],
  ];
  const calls = [...pixels].map((suffix) => `${writes ? "write" : "read"}_image${suffix}`);
  const common = { name, writes, declared: [declared, ...calls.slice(0, 1)].join(" for ") };
  if (formats.length > 0) return { ...common, kind: "image", formats };
  const hint = 'no format holds signed integers: use the functions that end in ui, and "rgba8uint"';
  return { ...common, kind: "unsupported", hint };
}

function describeParameter(
  declaration: Declaration,
  size: number | undefined,
  use: () => ImageAccess,
): Parameter {
  const { name, declared, aliasedTypes, space, writes } = declaration;
  const common = { name, declared, writes };
  const type = resolveType(declaration, size);
  const element = type?.element;
  if (space === SPACE.local) {
    return { ...common, declared: `__local ${declared}`, kind: "scratch", element };
  }
  if (/\bimage2d_t$/.test(declared)) return describeImageParameter(declaration, use());
  if (declared.endsWith("*")) {
    // Any vector may hold what no typed array matches, such as structs.
    const elements = element === "u32" ? ["u32", "u8"] as const : element && [element];
    return { ...common, kind: "vector", elements, minBytes: element ? getElementSize(element) : 1 };
  }
  if (aliasedTypes.join() === "sampler_t") {
    const { pixels, wholePixels } = use();
    return {
      ...common,
      kind: "sampler",
      wholePixels: wholePixels.has(true) && !wholePixels.has(false),
      integers: pixels.has("ui") && !pixels.has("f"),
    };
  }
  if (type?.lanes === 1 && element && element !== "u8") {
    return { ...common, kind: "scalar", type: element, byValue: type };
  }
  const byValue = type ?? (size ? { size, minSize: size } : undefined);
  if (byValue && space === SPACE.private) return { ...common, kind: "value", byValue };
  const hint = "a kernel takes pointers, numbers, structs, image2d_t and sampler_t";
  return { ...common, kind: "unsupported", hint };
}

/** `measure` gives the bytes of types in the source. It is called only if some need it. */
export async function readSignatures(
  { cl }: Context,
  kernels: ClKernel[],
  { source, options }: { source: string; options: string },
  measure: (types: string[]) => Promise<ArrayLike<number>>,
): Promise<Omit<DriverKernel, "launch">[]> {
  const action = "read the kernel's signature";
  const heads = kernels.map(({ handle, name }) => {
    const kernel = new Properties(action, (...rest) => cl.clGetKernelInfo(handle, ...rest));
    const argument = (index: number): Properties =>
      new Properties(action, (...rest) => cl.clGetKernelArgInfo(handle, index, ...rest));
    const declarations = Array.from(
      { length: kernel.number(ARGUMENT_COUNT) },
      (_, index) => readDeclaration(argument(index), source),
    );
    return { name, declarations };
  });
  const unsized = heads.flatMap(({ declarations }) => declarations.filter(needsSize));
  const sizes = unsized.length > 0 ? await measure(unsized.map(({ base }) => base)) : [];
  let uses: ImageAccessAnalyzer | undefined;
  return heads.map(({ name, declarations }, index) => {
    const parameters = declarations.map((declaration, index) =>
      describeParameter(
        declaration,
        sizes[unsized.indexOf(declaration)],
        () => (uses ??= new ImageAccessAnalyzer(source, options)).analyze(name, index),
      )
    );
    const { fixedLocal, maxLocal, localBytes } = kernels[index]!;
    return { name, parameters, required: parameters.length, fixedLocal, maxLocal, localBytes };
  });
}
