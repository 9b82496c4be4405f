// Merges optional content. Each layer keeps its initial visibility.
import { fromLatin1 } from "../../../_internal/runtime/encoding.ts";
import { Layers } from "../../read/_layers.ts";
import {
  createDict,
  type Dict,
  forEachRef,
  type Ref,
  type Value,
} from "../../syntax/objects/_objects.ts";
import type { Source } from "./_page_importer.ts";

export function mergeLayers(sources: readonly Source[], hasClaims: boolean): Dict | undefined {
  const lists: Record<string, Value[]> = {
    OCGs: [],
    OFF: [],
    Order: [],
    RBGroups: [],
    Locked: [],
    AS: [],
  };
  const done = new Set<object>();
  for (const { store, layers, importers: [first] } of sources) {
    const properties = store.catalog.get("OCProperties");
    if (properties === undefined || done.has(layers)) continue;
    done.add(layers);
    const importer = first!;
    importer.takesLayers = importer.hasAllPages;
    const shown = new Layers(store, store.catalog);
    for (const group of store.array(store.getPath(properties, "OCGs"))) {
      const copy = store.dict(group) ? importer.copy(group) : null;
      if (copy !== null) lists.OCGs!.push(copy);
      if (copy !== null && !shown.isVisible(group)) lists.OFF!.push(copy);
    }
    const seen = new Set<Value>();
    const kept = (value: Value | undefined, depth: number): Value[] => {
      const found = store.resolve(value);
      if (!Array.isArray(found)) {
        const usage = found instanceof Map && found.has("Event") && depth < 2;
        const copy = usage
          ? importer.entries(found).set("OCGs", kept(found.get("OCGs"), depth + 1)[0] ?? [])
          : importer.copy(value);
        return copy === null ? [] : [copy];
      }
      if (seen.has(found) || depth > store.limits.maxDepth) return [];
      seen.add(found);
      const items = found.flatMap((item) => kept(item, depth + 1));
      seen.delete(depth < 3 ? found : null);
      return items.some((item) => !(item instanceof Uint8Array)) ? [items] : [];
    };
    for (const key of ["Order", "RBGroups", "Locked", "AS"]) {
      const [items] = kept(store.getPath(properties, "D", key), 0);
      if (Array.isArray(items)) lists[key] = lists[key]!.concat(items);
    }
  }
  // PDF/A requires an `Order` to list every group, and PDF/A and PDF/UA require a `Name`.
  const orderedIds = new Set<number>();
  forEachRef(lists.Order!, ({ id }) => void orderedIds.add(id));
  if (hasClaims && orderedIds.size > 0) {
    lists.Order = lists.Order!.concat(
      lists.OCGs!.filter((group) => !orderedIds.has((group as Ref).id)),
    );
  }
  const { OCGs, ...initial } = lists;
  const D: Dict = new Map(Object.entries(initial).filter(([, list]) => list.length > 0));
  D.set("Name", fromLatin1("Default"));
  return OCGs!.length === 0 ? undefined : createDict({ OCGs, D });
}
