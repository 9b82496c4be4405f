// Edits of the structure tree of a tagged file (ISO 32000-2, 14.7).
import { getInherited, readText } from "../read/_fields.ts";
import type { PageNode } from "../read/_page_tree.ts";
import { readNumberTree, walkTree } from "../read/_trees.ts";
import { createDict, type Dict, Ref, type Value } from "../syntax/objects/_objects.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { encodeTextString } from "../syntax/objects/_text_strings.ts";

/** Appends to the array at `key`. An indirect array stays one, which other validators expect. */
export function appendItems(store: Store, dict: Dict, key: string, ...items: Value[]): void {
  const list = store.resolve(dict.get(key));
  if (Array.isArray(list)) list.push(...items);
  else dict.set(key, [...store.toArray(dict.get(key)), ...items]);
}

/** Returns the text that describes a widget to a screen reader, for an annotation's `Contents`. */
export function getWidgetDescription(store: Store, widget: Dict): Uint8Array {
  const [description = "Form field"] = ["TU", "T"]
    .flatMap((key) => readText(store, getInherited(store, widget, key)) || []);
  return encodeTextString(description);
}

export class StructureTree {
  readonly #root: Dict;
  readonly #rootRef: Ref;
  readonly #parentTree: Map<number, Value>;
  #nextKey: number;

  /** The file must be tagged. */
  constructor(readonly store: Store) {
    const root = store.catalog.get("StructTreeRoot")!;
    this.#root = store.dict(root)!;
    this.#rootRef = root instanceof Ref ? root : store.add(root);
    store.catalog.set("StructTreeRoot", this.#rootRef);
    const entries = readNumberTree(store, this.#root.get("ParentTree"));
    this.#parentTree = new Map(entries);
    this.#nextKey = Math.max(
      store.number(this.#root.get("ParentTreeNextKey")) ?? 0,
      (entries.at(-1)?.[0] ?? -1) + 1,
    );
  }

  /** Appends an element of the type `role` for `annotation` to the end of the document. */
  tagAnnotation(role: "Form" | "Link", pageNode: PageNode, annotation: Ref): void {
    const { store } = this;
    const [first, ...others] = store.toArray(this.#root.get("K"));
    const parent = others.length === 0 && first instanceof Ref && store.dict(first)
      ? first
      : this.#rootRef;
    const element = store.add(createDict({
      Type: "StructElem",
      S: role,
      P: parent,
      Pg: pageNode.ref,
      K: createDict({ Type: "OBJR", Obj: annotation }),
    }));
    appendItems(store, store.dict(parent)!, "K", element);
    store.dict(annotation)!.set("StructParent", this.#addParentEntry(element));
    if (!pageNode.dict.has("Tabs")) pageNode.dict.set("Tabs", "S");
  }

  /** Returns a new marked-content identifier on the page, which belongs to `element`. */
  allocateMcid({ dict: page }: PageNode, element: Ref): number {
    const { store } = this;
    const owners = store.resolve(
      this.#parentTree.get(store.number(page.get("StructParents")) ?? -1),
    );
    if (Array.isArray(owners)) return owners.push(element) - 1;
    page.set("StructParents", this.#addParentEntry(store.add([element])));
    return 0;
  }

  /** Maps each object that an element refers to by `OBJR` to that element. */
  indexObjectOwners(): Map<Dict, { element: Dict; ref: Value }> {
    const { store } = this;
    const owners = new Map<Dict, { element: Dict; ref: Value }>();
    const listKids = (node: Dict): Value[] => store.toArray(node.get("K"));
    for (const { value, node } of walkTree(store, [this.#root], listKids)) {
      for (const kid of listKids(node)) {
        const target = store.dict(store.getPath(kid, "Obj"));
        if (target) owners.set(target, { element: node, ref: value });
      }
    }
    return owners;
  }

  /** Removes the entries with `keys` from the parent tree. */
  removeParentEntries(keys: ReadonlySet<number | undefined>): void {
    const { store } = this;
    const root = this.#root.get("ParentTree") ?? null;
    for (const { node } of walkTree(store, [root], (node) => store.array(node.get("Kids")))) {
      const items = store.array(node.get("Nums"));
      const remaining = items.filter((_, index) => !keys.has(store.number(items[index & ~1])));
      if (remaining.length < items.length) node.set("Nums", remaining);
    }
  }

  #addParentEntry(value: Ref): number {
    const { store } = this;
    const key = this.#nextKey++;
    if (!store.dict(this.#root.get("ParentTree"))) {
      this.#root.set("ParentTree", store.add(new Map()));
    }
    const tree = store.dict(this.#root.get("ParentTree"))!;
    if (tree.has("Kids")) {
      appendItems(
        store,
        tree,
        "Kids",
        store.add(createDict({ Limits: [key, key], Nums: [key, value] })),
      );
    } else appendItems(store, tree, "Nums", key, value);
    this.#root.set("ParentTreeNextKey", this.#nextKey);
    this.#parentTree.set(key, value);
    return key;
  }
}
