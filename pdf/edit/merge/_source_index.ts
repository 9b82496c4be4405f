// A cached index of a merge source, so that splitting it into many files takes linear time.
import { type Bookmark, Destinations, readBookmarks } from "../../read/_catalog.ts";
import { type Field, isSigned, listAncestors, listFields } from "../../read/_fields.ts";
import type { PageNode } from "../../read/_page_tree.ts";
import { readNumberTree } from "../../read/_trees.ts";
import type { Dict, Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { StructureIndex } from "./_structure_index.ts";

const sourceIndexes = new WeakMap<Store, SourceIndex>();

export class SourceIndex {
  readonly destinations: Destinations;
  readonly bookmarks: readonly Bookmark[];
  readonly labels: readonly [number, Value][];
  readonly fields: readonly Field[];
  /** For each widget, or field without one: its order in the form, and its ancestors. */
  readonly terminalFields: Map<Dict, { rank: number; ancestors: Dict[]; isSigned: boolean }> =
    new Map();
  /** The pages and field nodes, which are copied only if they are selected. */
  readonly structure: Set<Dict>;
  /** By page: the names of its destinations, and the bookmarks that lead to it or hold one that does. */
  readonly targetsByPage: { names: string[]; bookmarks: Set<Bookmark> }[];
  #structureIndex: StructureIndex | undefined;

  static of(store: Store, pageNodes: readonly PageNode[]): SourceIndex {
    return sourceIndexes.getOrInsertComputed(store, () => new SourceIndex(store, pageNodes));
  }

  /** To be called when fields were removed or tags were added. */
  static invalidate(store: Store): void {
    sourceIndexes.delete(store);
  }

  private constructor(readonly store: Store, readonly pageNodes: readonly PageNode[]) {
    this.destinations = new Destinations(store, pageNodes);
    const destinations = this.destinations;
    this.bookmarks = readBookmarks(store);
    this.labels = readNumberTree(store, store.catalog.get("PageLabels"));
    this.fields = listFields(store, pageNodes);
    this.structure = new Set(pageNodes.map(({ dict }) => dict));
    for (const field of this.fields) {
      const signed = isSigned(store, field);
      for (const end of field.widgets.length > 0 ? field.widgets : field.nodes) {
        const ancestors = listAncestors(store, end);
        this.terminalFields.set(end, {
          rank: this.terminalFields.size,
          ancestors,
          isSigned: signed,
        });
        for (const node of ancestors) this.structure.add(node);
      }
    }
    this.targetsByPage = pageNodes.map(() => ({ names: [], bookmarks: new Set() }));
    for (const [name, position] of destinations.named) {
      this.targetsByPage[destinations.find(position)?.page ?? -1]?.names.push(name);
    }
    this.#indexBookmarks(this.bookmarks, []);
  }

  /** The file must be tagged. */
  get structureIndex(): StructureIndex {
    return this.#structureIndex ??= new StructureIndex(this.store, this.pageNodes);
  }

  #indexBookmarks(bookmarks: readonly Bookmark[], above: readonly Bookmark[]): void {
    for (const bookmark of bookmarks) {
      const position = this.destinations.find(this.destinations.getDestination(bookmark.dict));
      const path = [...above, bookmark];
      for (const item of position ? path : []) {
        this.targetsByPage[position!.page]!.bookmarks.add(item);
      }
      this.#indexBookmarks(bookmark.children, path);
    }
  }
}
