// Name trees and number trees: sorted maps that are spread over many objects.
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import type { Dict, Resolver, Value } from "../syntax/objects/_objects.ts";

/** Yields each dictionary under `roots` once, in pre-order, with its parent. */
export function* walkTree(
  file: Resolver,
  roots: readonly Value[],
  listChildren: (node: Dict) => readonly Value[],
): Generator<{ value: Value; node: Dict; parent: Dict | undefined }> {
  const seen = new Set<Dict>();
  const stack = roots.map((value): [Value, Dict?] => [value]).reverse();
  while (stack.length > 0) {
    const [value, parent] = stack.pop()!;
    const node = file.dict(value);
    if (!node || seen.has(node)) continue;
    seen.add(node);
    yield { value, node, parent };
    for (const child of listChildren(node).toReversed()) stack.push([child, node]);
  }
}

function* listTreeEntries(
  file: Resolver,
  root: Value | undefined,
  key: string,
): Generator<Value[]> {
  for (const { node } of walkTree(file, [root ?? null], (node) => file.array(node.get("Kids")))) {
    const items = file.array(node.get(key));
    for (let i = 0; i + 1 < items.length; i += 2) yield [file.resolve(items[i]), items[i + 1]!];
  }
}

/** Reads the catalog's name tree `name`. Its keys are in Latin-1. */
export function readNameTree(file: Resolver, catalog: Dict, name: string): Dict {
  const names: Dict = new Map();
  for (const [key, value] of listTreeEntries(file, file.getPath(catalog, "Names", name), "Names")) {
    if (key instanceof Uint8Array) names.set(toLatin1(key), value!);
  }
  return names;
}

/** Returns the entries in ascending order. */
export function readNumberTree(file: Resolver, root: Value | undefined): [number, Value][] {
  const entries = [...listTreeEntries(file, root, "Nums")].filter(([key]) =>
    typeof key === "number"
  );
  return (entries as [number, Value][]).sort(([a], [b]) => a - b);
}
