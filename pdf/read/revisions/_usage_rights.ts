// Adobe's usage rights signature (ISO 32000-2, 12.8.2.3), which enables features of Acrobat Reader.
import type { Store } from "../../syntax/reader/_store.ts";
import type { Change } from "./_change.ts";
import { readByteRange } from "./_signature_fields.ts";

/** The granted rights, each as a category and a name, such as `Form/FillIn`. */
export type UsageRights = ReadonlySet<string>;

/** Returns `undefined` if the file has no usage rights, or if a rewrite already invalidated them. */
export function readUsageRights(store: Store): UsageRights | undefined {
  const signature = store.dict(store.getPath(store.catalog, "Perms", "UR3"));
  if (!signature || !readByteRange(store, signature)) return undefined;
  const rights = new Set<string>();
  for (const reference of store.array(signature.get("Reference"))) {
    for (const [category, names] of store.dict(store.getPath(reference, "TransformParams")) ?? []) {
      for (const name of store.array(names)) rights.add(`${category}/${store.name(name)}`);
    }
  }
  return rights;
}

export function isGranted(change: Change, rights: UsageRights): boolean {
  switch (change.kind) {
    case "metadata":
    case "validation-data":
      return true;
    case "form-fill":
      return rights.has("Form/FillIn");
    case "signature":
    case "timestamp":
      return rights.has("Signature/Modify") && (!change.addsVisibleField || rights.has("Form/Add"));
    case "annotation":
      return ["Create", "Delete", "Modify"].every((name) => rights.has(`Annots/${name}`));
    case "other":
      return false;
  }
}
