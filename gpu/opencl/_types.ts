// What OpenCL C's types are to JavaScript.
import type { Element } from "../driver/_elements.ts";
import type { ValueLayout } from "../driver/_interface.ts";

const SCALARS = new Map<string, [array: string, bytes: number, element?: Element]>([
  ["char", ["Int8Array", 1, "u8"]],
  ["uchar", ["Uint8Array", 1, "u8"]],
  ["short", ["Int16Array", 2]],
  ["ushort", ["Uint16Array", 2]],
  ["int", ["Int32Array", 4, "i32"]],
  ["uint", ["Uint32Array", 4, "u32"]],
  ["long", ["BigInt64Array", 8]],
  ["ulong", ["BigUint64Array", 8]],
  ["half", ["Float16Array", 2]],
  ["float", ["Float32Array", 4, "f32"]],
  ["double", ["Float64Array", 8, "f64"]],
]);

/** A scalar or vector type of the language. */
export interface BuiltInType extends ValueLayout {
  lanes: number;
  /** The type of vector that holds it, if one does. */
  element?: Element;
}

export function parseBuiltInType(name: string): BuiltInType | undefined {
  const short = name.replace(/^unsigned$/, "uint").replace(/^unsigned /, "u");
  const [, scalar = "", count = "1"] = /^([a-z]+)(2|3|4|8|16)?$/.exec(short) ?? [];
  const [array, bytes = 0, element] = SCALARS.get(scalar) ?? [];
  const lanes = Number(count);
  if (!array) return undefined;
  return { array, element, lanes, minSize: lanes * bytes, size: (lanes === 3 ? 4 : lanes) * bytes };
}

/**
 * The types that a name may alias, since drivers report a type by its `typedef` name. There are several
 * answers where the source defines it under `#if`.
 */
export function resolveTypeAliases(type: string, source: string): string[] {
  const typedefs = [...source.matchAll(/\btypedef\s+(\w+(?: \w+)?)\s+(\w+)\s*;/g)];
  const names = new Set([type]);
  const aliasedTypes: string[] = [];
  for (const name of names) {
    const definitions = typedefs.filter((match) => match[2] === name);
    if (definitions.length === 0) aliasedTypes.push(name);
    for (const [, aliasedType] of definitions) names.add(aliasedType!);
  }
  return aliasedTypes;
}
