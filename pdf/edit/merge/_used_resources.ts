// Finds the resources that a content stream uses, since pages often share one resource dictionary.
import { createOperatorMap, OperatorReader } from "../../read/_content.ts";
import { decodeStream } from "../../syntax/filters/_decode.ts";
import type { Dict, Resolver, Stream, Value } from "../../syntax/objects/_objects.ts";

/** By operator: the resource category, and the operand's position from the end. */
const USES = {
  Do: ["XObject", 1],
  Tf: ["Font", 2],
  gs: ["ExtGState", 1],
  sh: ["Shading", 1],
  scn: ["Pattern", 1],
  SCN: ["Pattern", 1],
  cs: ["ColorSpace", 1],
  CS: ["ColorSpace", 1],
  ID: ["ColorSpace", 0],
  BDC: ["Properties", 1],
  DP: ["Properties", 1],
} as const;
const OPERATORS = createOperatorMap(...Object.keys(USES) as (keyof typeof USES)[]);

/** The content of a form, a tiling pattern or a Type 3 font. */
export function listContentStreams(
  file: Resolver,
  dict: Dict,
  stream: Stream | undefined,
): Stream[] {
  if (stream) return dict.has("BBox") && !dict.has("ShadingType") ? [stream] : [];
  return [...file.dict(dict.get("CharProcs"))?.values() ?? []].flatMap((glyph) =>
    file.stream(glyph) ?? []
  );
}

export function findUsedResources(
  file: Resolver,
  resources: Value | undefined,
  contents: Uint8Array[],
): Dict {
  const used = new Map<string, Dict>();
  const use = (kind: string, name: Value | undefined): void => {
    const value = typeof name === "string" ? file.getPath(resources, kind, name) : undefined;
    if (value === undefined || used.get(kind)?.has(name as string)) return;
    used.set(kind, (used.get(kind) ?? new Map()).set(name, value));
    // Content without resources of its own takes those of its caller.
    const inner = kind === "ExtGState" ? file.getPath(value, "SMask", "G") : value;
    const dict = file.dict(inner);
    if (!dict || dict.has("Resources")) return;
    for (const stream of listContentStreams(file, dict, file.stream(inner))) {
      contents.push(decodeStream(file, stream));
    }
  };
  for (const name of ["DefaultGray", "DefaultRGB", "DefaultCMYK"]) use("ColorSpace", name);
  for (let content; (content = contents.pop());) {
    const operations = new OperatorReader(content, file.limits.maxDepth, OPERATORS);
    for (let operator; (operator = operations.next());) {
      const [kind, back] = USES[operator];
      const name = back > 0 ? operations.operand(back) : operations.imageEntry("CS", "ColorSpace");
      for (const part of [name].flat()) use(kind, part);
    }
  }
  return used;
}
