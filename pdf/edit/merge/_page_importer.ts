// Imports pages of one file into another, each at most once, with the objects that they reference.
import { readPageContent } from "../../read/_content.ts";
import { getPageAttribute, INHERITED, type PageNode } from "../../read/_page_tree.ts";
import { decodeStream } from "../../syntax/filters/_decode.ts";
import type { Dict, Ref, Stream, Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { ObjectCopier, type ObjectPool } from "../_object_copier.ts";
import { SourceIndex } from "./_source_index.ts";
import { findUsedResources, listContentStreams } from "./_used_resources.ts";

/** Entries that refer to the source's structure tree, articles or application data. */
const DROPPED = ["StructParent", "StructParents", "PieceInfo", "SD", "DPart", "SeparationInfo"];
const OUTSIDE = new Set<Value | undefined>([
  "Catalog",
  "Pages",
  "Page",
  "StructTreeRoot",
  "StructElem",
  "Thread",
  "Bead",
  "Sig",
  "Outlines",
]);

function omitKeys(dict: Dict, keys: readonly string[]): Dict {
  if (!keys.some((key) => dict.has(key))) return dict;
  return new Map(dict.entries().filter(([key]) => !keys.includes(key)));
}

/** The state that all importers of one file share. */
export class Source {
  readonly sourceIndex: SourceIndex;
  readonly importers: PageImporter[] = [];

  /** `layers` has the copy of each optional content group, by its index in the file's list. */
  constructor(
    readonly store: Store,
    readonly pageNodes: readonly PageNode[],
    readonly layers: Map<number, Ref>,
  ) {
    this.sourceIndex = SourceIndex.of(store, pageNodes);
  }
}

export class PageImporter extends ObjectCopier {
  /** By index in the file. */
  readonly pages: Map<number, Ref> = new Map();
  /** The annotations of its pages. */
  readonly annotations: Set<Dict> = new Set();
  /** Changes a field's full name, where an action names it. */
  rename: (name: Uint8Array) => Uint8Array = (name) => name;
  /** Whether layers that are unused so far are still copied. */
  takesLayers = true;
  /** By the source's page, annotation or XObject: its entry in the merged file's parent tree. */
  readonly structureKeys: Map<Dict, { name: "StructParent" | "StructParents"; key: number }> =
    new Map();
  /** Set on each page if the sources have different output intents. */
  outputIntents: Value | undefined;
  /** Added to all resources, where it replaces the source's output intent. A value of the source. */
  defaultColorSpace: { name: string; value: Value } | undefined;
  readonly store: Store;
  readonly #layerIds = new Map<Dict | undefined, number>();

  constructor(readonly from: Source, pool: ObjectPool) {
    super(from.store, pool);
    this.store = from.store;
    const store = this.store;
    for (
      const [i, group] of store.array(store.getPath(store.catalog, "OCProperties", "OCGs"))
        .entries()
    ) {
      this.#layerIds.set(store.dict(group), i);
    }
  }

  get hasAllPages(): boolean {
    return this.pages.size === this.from.pageNodes.length;
  }

  addPage(index: number): Ref {
    const ref = this.reserve(this.from.pageNodes[index]!.dict);
    this.pages.set(index, ref);
    return ref;
  }

  /** Returns the destination in the new file, unless its page is omitted. */
  mapDestination(value: Value | undefined): Value[] | undefined {
    const position = this.from.sourceIndex.destinations.find(value);
    const page = position &&
      (this.pages.get(position.page) ?? this.from.importers[0]!.pages.get(position.page));
    return page && [page, ...position.view.map((part) => this.store.inlineReferences(part, 0))];
  }

  /** Must be called after all importers have added their pages. */
  reserveAnnotations(): void {
    const { store, from: { pageNodes, sourceIndex: { destinations } } } = this;
    for (const index of this.pages.keys()) {
      for (const value of store.array(pageNodes[index]!.dict.get("Annots"))) {
        const annotation = store.dict(value);
        const target = annotation?.get("Subtype") === "Link"
          ? destinations.getDestination(annotation)
          : undefined;
        if (!annotation || (destinations.find(target) && !this.mapDestination(target))) continue;
        this.annotations.add(annotation);
        this.reserve(annotation);
      }
    }
  }

  /** Copies a page's annotation, a field or a bookmark, with its own destination. */
  copyItem(dict: Dict, dropped: readonly string[] = []): Dict {
    const copy = this.entries(omitKeys(dict, [...DROPPED, ...dropped, "Dest"]));
    this.setStructureKey(dict, copy);
    const destination = dict.has("Dest") && this.mapDestination(dict.get("Dest"));
    return destination ? copy.set("Dest", destination) : copy;
  }

  /** Links `copy` to the merged structure tree, if `original` has an entry there. */
  setStructureKey(original: Dict, copy: Dict): Dict {
    const entry = this.structureKeys.get(original);
    return entry ? copy.set(entry.name, entry.key) : copy;
  }

  /** Returns `resources` of the source, with `defaultColorSpace` if there is one. */
  #addDefaultColorSpace(resources: Value | undefined): Dict {
    const local = this.store.dict(resources) ?? new Map();
    if (!this.defaultColorSpace) return local;
    const colorSpaces = this.store.dict(local.get("ColorSpace")) ?? [];
    const { name, value } = this.defaultColorSpace;
    return new Map(local).set("ColorSpace", new Map([[name, value], ...colorSpaces]));
  }

  copyPage(index: number): Dict {
    const { store, hasAllPages: isWhole } = this;
    const pageNode = this.from.pageNodes[index]!;
    const dict = new Map(
      omitKeys(pageNode.dict, [...DROPPED, "Parent", "B", "Annots", ...INHERITED]),
    );
    for (const key of INHERITED) {
      if (key !== "Resources") dict.set(key, getPageAttribute(pageNode, key) ?? null);
    }
    const copy = this.entries(dict).set("Type", "Page");
    this.setStructureKey(pageNode.dict, copy);
    if (this.outputIntents) copy.set("OutputIntents", this.outputIntents);
    if (!copy.has("MediaBox")) copy.set("MediaBox", [0, 0, 612, 792]);
    const all = store.dict(getPageAttribute(pageNode, "Resources")) ?? new Map();
    const resources = isWhole
      ? all
      : findUsedResources(store, all, [readPageContent(store, pageNode.dict)]);
    if (!this.copies.get(resources)) {
      this.copies.set(
        resources,
        this.pool.add(this.entries(this.#addDefaultColorSpace(resources))),
      );
    }
    copy.set("Resources", this.copies.get(resources)!);
    const annotations = store.array(pageNode.dict.get("Annots")).map((value) => store.dict(value)!)
      .filter((annotation) => this.annotations.has(annotation)).map((annotation) =>
        this.reserve(annotation)
      );
    return annotations.length > 0 ? copy.set("Annots", annotations) : copy;
  }

  protected override substitute(dict: Dict, stream: Stream | undefined): Dict | Ref | null {
    const { store } = this;
    const type = dict.get("Type");
    // The imported pages, fields and annotations are reserved, so they do not reach this method.
    if (this.from.sourceIndex.structure.has(dict)) return null;
    if (!stream && (OUTSIDE.has(type) || (dict.has("Rect") && dict.has("Subtype")))) return null;
    if (this.#layerIds.has(dict)) return this.#copyLayer(dict);
    if (dict.has("S")) return this.#copyAction(dict);
    const hasKey = this.structureKeys.has(dict);
    const pruned = hasKey
      ? this.setStructureKey(dict, new Map(omitKeys(dict, DROPPED)))
      : omitKeys(dict, DROPPED);
    if (!dict.has("Resources") || (this.hasAllPages && !this.defaultColorSpace)) return pruned;
    const contents = listContentStreams(store, dict, stream);
    if (contents.length === 0) return pruned;
    const resources = this.hasAllPages ? dict.get("Resources") : findUsedResources(
      store,
      dict.get("Resources"),
      contents.map((part) => decodeStream(store, part)),
    );
    return new Map(pruned).set("Resources", this.#addDefaultColorSpace(resources));
  }

  /** Two layers may have equal dictionaries, so they are not deduplicated. */
  #copyLayer(group: Dict): Ref | null {
    const { layers } = this.from;
    const id = this.#layerIds.get(group)!;
    if (layers.has(id) || !this.takesLayers) return layers.get(id) ?? null;
    layers.set(id, this.pool.store.add(null));
    this.pool.store.set(layers.get(id)!, this.entries(group));
    return layers.get(id)!;
  }

  #copyAction(dict: Dict): Dict | Ref | null {
    const kind = this.store.name(dict.get("S"));
    if (kind === "GoTo") {
      const destination = this.mapDestination(dict.get("D"));
      return destination
        ? this.pool.add(this.entries(omitKeys(dict, ["D", "SD"])).set("D", destination))
        : null;
    }
    const key = kind === "Hide" ? "T" : "Fields";
    if (!dict.has(key)) return dict;
    const fields = this.store.toArray(dict.get(key));
    return new Map(dict).set(
      key,
      fields.map((field) => {
        const name = this.store.bytes(field);
        return name ? this.rename(name) : field;
      }),
    );
  }
}
