// The sizes and alignments of WGSL's types, by "Memory Layout" in its specification.
import type { Declarations, TypeName } from "./_declarations.ts";

export interface Layout {
  /** An array without a fixed length counts as having one element. */
  size: number;
  align: number;
  /** The size without the padding at its end. */
  extent: number;
  /** The scalar types that it is made of. */
  scalars: string[];
}

/** The value of a constant expression. */
export type ConstantEvaluator = (expression: string) => number;

const SUFFIXES: Record<string, string> = { f: "f32", i: "i32", u: "u32", h: "f16" };

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

export function formatType({ name, args, count }: TypeName): string {
  const parts = [...args.map(formatType), ...count ? [count] : []];
  return parts.length > 0 ? `${name}<${parts.join(", ")}>` : name;
}

export function resolveAlias(module: Declarations, type: TypeName): TypeName {
  const alias = module.aliases.get(type.name);
  return alias ? resolveAlias(module, alias) : type;
}

function createArrayLayout(element: Layout, count: number): Layout {
  const stride = roundUp(element.size, element.align);
  return { ...element, size: count * stride, extent: (count - 1) * stride + element.extent };
}

export function computeLayout(
  module: Declarations,
  input: TypeName,
  evaluateConstant: ConstantEvaluator,
): Layout {
  const { name, args: [first], count } = resolveAlias(module, input);
  const inner = (type: TypeName): Layout => computeLayout(module, type, evaluateConstant);
  const members = module.structs.get(name);
  if (members) {
    const structLayout: Layout = { size: 0, align: 1, extent: 0, scalars: [] };
    for (const { attributes, type } of members) {
      const member = inner(type);
      const [align, size] = (["align", "size"] as const).map((key) =>
        attributes.has(key) ? evaluateConstant(attributes.get(key)![0]!) : member[key]
      );
      const offset = roundUp(structLayout.size, align!);
      structLayout.size = offset + size!;
      structLayout.extent = offset + member.extent;
      structLayout.align = Math.max(structLayout.align, align!);
      structLayout.scalars = [...new Set([...structLayout.scalars, ...member.scalars])];
    }
    return { ...structLayout, size: roundUp(structLayout.size, structLayout.align) };
  }
  if (name === "atomic") return inner(first!);
  if (name === "array") {
    return createArrayLayout(inner(first!), count ? evaluateConstant(count) : 1);
  }
  const [, columns, rows, suffix] = /^(?:vec|mat(\d)x)(\d)([fiuh]?)$/.exec(name) ?? [];
  if (!rows) {
    const size = name === "f16" ? 2 : 4;
    return { size, align: size, extent: size, scalars: [name] };
  }
  const { size: bytes, scalars } = inner(first ?? { name: SUFFIXES[suffix!]!, args: [] });
  const size = Number(rows) * bytes;
  const vector = { size, extent: size, align: (rows === "2" ? 2 : 4) * bytes, scalars };
  return columns ? createArrayLayout(vector, Number(columns)) : vector;
}
