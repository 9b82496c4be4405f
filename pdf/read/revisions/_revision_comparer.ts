// Indexes the objects that a revision may change, and compares values between two revisions.
import { isSameValue } from "../../syntax/objects/_equality.ts";
import { type Dict, forEachRef, Ref, type Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { isWidget } from "../_fields.ts";
import { walkTree } from "../_trees.ts";
import { ObjectDiff } from "./_object_diff.ts";

/** Entries that determine what is drawn. A field or annotation is no boundary below them. */
const RENDERED_KEYS = new Set(["Resources", "Contents", "Group", "AP", "OCProperties", "OC"]);

export interface IndexedNode {
  readonly dict: Dict;
  readonly parent: Dict | undefined;
}

/** Each map is keyed by object number. A direct object is compared as a part of its container. */
export class RevisionIndex {
  readonly pageNodes: Map<number, IndexedNode> = new Map();
  /** The nodes of the field tree, and the widgets that only a page lists. */
  readonly fieldNodes: Map<number, IndexedNode> = new Map();
  /** The widgets that only a page lists. */
  readonly orphanWidgetIds: Set<number> = new Set();
  readonly annotations: Map<number, IndexedNode> = new Map();

  constructor(readonly store: Store) {
    this.#addTree(this.pageNodes, [store.catalog.get("Pages") ?? null]);
    this.#addTree(this.fieldNodes, store.array(store.getPath(store.catalog, "AcroForm", "Fields")));
    for (const { dict: page } of this.pageNodes.values()) {
      for (const value of store.array(page.get("Annots"))) {
        const dict = store.resolve(value);
        if (!(value instanceof Ref && dict instanceof Map) || this.fieldNodes.has(value.id)) {
          continue;
        }
        const isOrphanWidget: boolean = isWidget(store, dict);
        const nodes = isOrphanWidget ? this.fieldNodes : this.annotations;
        nodes.set(value.id, { dict, parent: undefined });
        if (isOrphanWidget) this.orphanWidgetIds.add(value.id);
      }
    }
  }

  #addTree(nodes: Map<number, IndexedNode>, roots: readonly Value[]): void {
    const { store } = this;
    for (
      const { value, node, parent } of walkTree(
        store,
        roots,
        (dict) => store.array(dict.get("Kids")),
      )
    ) {
      if (value instanceof Ref && !store.stream(value)) nodes.set(value.id, { dict: node, parent });
    }
  }
}

export class RevisionComparer {
  readonly diff: ObjectDiff;
  readonly oldIndex: RevisionIndex;
  readonly newIndex: RevisionIndex;
  readonly #affectedIds: ReadonlySet<number>;
  readonly #affectedRenderedIds: ReadonlySet<number>;

  constructor(readonly before: Store, readonly after: Store) {
    this.diff = new ObjectDiff(before, after);
    this.oldIndex = new RevisionIndex(before);
    this.newIndex = new RevisionIndex(after);
    const { pageNodes, fieldNodes, annotations } = this.oldIndex;
    const boundaryIds = new Set([...pageNodes.keys(), ...fieldNodes.keys(), ...annotations.keys()]);
    const root = before.trailer.get("Root");
    if (root instanceof Ref) boundaryIds.add(root.id);
    this.#affectedIds = this.diff.findAffectedIds(boundaryIds);
    this.#affectedRenderedIds = this.diff.findAffectedIds(new Set(pageNodes.keys()));
  }

  /** Whether two values are equal, with all that they refer to, up to the indexed objects. */
  isUnchanged(oldValue: Value | undefined, newValue: Value | undefined, key = ""): boolean {
    // A writer may move a direct value into an object of its own, or the reverse.
    if (oldValue instanceof Ref !== newValue instanceof Ref) {
      oldValue = this.before.resolve(oldValue);
      newValue = this.after.resolve(newValue);
    }
    if (!isSameValue(oldValue, newValue)) return false;
    const affectedIds = RENDERED_KEYS.has(key) ? this.#affectedRenderedIds : this.#affectedIds;
    let isAffected = false;
    forEachRef(oldValue ?? null, ({ id }) => void (isAffected ||= affectedIds.has(id)));
    return !isAffected;
  }

  listChangedKeys(oldDict: Dict | undefined, newDict: Dict | undefined): string[] {
    return [...new Set([...oldDict?.keys() ?? [], ...newDict?.keys() ?? []])]
      .filter((key) => !this.isUnchanged(oldDict?.get(key), newDict?.get(key), key));
  }

  isSameList(oldItems: readonly Value[], newItems: readonly Value[]): boolean {
    return oldItems.length === newItems.length &&
      oldItems.every((item, index) => this.isUnchanged(item, newItems[index]));
  }

  /** Returns the items of a list of the new revision, without the field nodes that it added. */
  omitNewFields(list: Value | undefined): Value[] {
    return this.after.array(list).filter((item) =>
      !(item instanceof Ref && this.newIndex.fieldNodes.has(item.id) &&
        !this.oldIndex.fieldNodes.has(item.id))
    );
  }
}
