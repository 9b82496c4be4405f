// Indexes a source's structure tree by page, so that extracting some pages costs only their share.
import type { PageNode } from "../../read/_page_tree.ts";
import type { Dict, Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";

export interface ElementNode {
  readonly dict: Dict;
  readonly parent: ElementNode | undefined;
  /** Its index in the parent's `K`. */
  readonly index: number;
  /** The standard structure type, after the role map. */
  readonly role: string | undefined;
  /** By index in `K`: a child element, a content item, or `undefined` for a broken entry. */
  readonly kids: (ElementNode | ContentItem | undefined)[];
}

/** An MCID, a marked-content reference or an object reference (ISO 32000-2, 14.7.5). */
export interface ContentItem {
  readonly item: number | Dict;
  readonly parent: ElementNode;
  readonly index: number;
  readonly pageIndex: number;
}

const MAX_ROLE_MAP_DEPTH = 16;

export class StructureIndex {
  readonly root: ElementNode;
  /** By page index: its content items, and the empty elements that belong to it. */
  readonly nodesByPage: (ElementNode | ContentItem)[][];
  /** The empty elements that name no page. They are copied only with the whole file. */
  readonly unplacedNodes: ElementNode[] = [];
  readonly #pageIndices = new Map<Dict | undefined, number>();
  readonly #annotationPages = new Map<Dict | undefined, number>();

  /** The file must be tagged. */
  constructor(readonly store: Store, pageNodes: readonly PageNode[]) {
    this.nodesByPage = pageNodes.map(() => []);
    for (const [index, { dict }] of pageNodes.entries()) {
      this.#pageIndices.set(dict, index);
      for (const annotation of store.array(dict.get("Annots"))) {
        if (store.dict(annotation)) this.#annotationPages.set(store.dict(annotation), index);
      }
    }
    const dict = store.dict(store.catalog.get("StructTreeRoot"))!;
    this.root = { dict, parent: undefined, index: 0, role: undefined, kids: [] };
    this.#indexTree();
  }

  /** Follows the role map from `type` to the type that has no further mapping. */
  resolveRole(type: string | undefined): string | undefined {
    const { store } = this;
    for (let depth = 0; type !== undefined && depth < MAX_ROLE_MAP_DEPTH; depth++) {
      const mapped = store.name(store.getPath(this.root.dict, "RoleMap", type));
      if (mapped === undefined) break;
      type = mapped;
    }
    return type;
  }

  #getPageIndex(dict: Dict | undefined): number | undefined {
    return this.#pageIndices.get(this.store.dict(dict?.get("Pg")));
  }

  #indexTree(): void {
    const { store } = this;
    const visited = new Set([this.root.dict]);
    const pending: { node: ElementNode; pageIndex?: number }[] = [{ node: this.root }];
    while (pending.length > 0) {
      const { node: parent, pageIndex: inheritedPage } = pending.pop()!;
      const ownPage = this.#getPageIndex(parent.dict) ?? inheritedPage;
      const kids: readonly Value[] = store.toArray(parent.dict.get("K"));
      for (const [index, kid] of kids.entries()) {
        const dict = store.dict(kid);
        if (dict?.has("S") && !visited.has(dict)) {
          visited.add(dict);
          const role = this.resolveRole(store.name(dict.get("S")));
          const node: ElementNode = { dict, parent, index, role, kids: [] };
          parent.kids.push(node);
          pending.push({ node, pageIndex: ownPage });
          continue;
        }
        const item = dict?.has("MCID") || dict?.has("Obj") ? dict : store.number(kid);
        const pageIndex = this.#annotationPages.get(store.dict(dict?.get("Obj"))) ??
          this.#getPageIndex(dict) ?? ownPage;
        const isValid = item !== undefined && pageIndex !== undefined && parent !== this.root;
        const content = isValid ? { item, parent, index, pageIndex } : undefined;
        parent.kids.push(content);
        if (content) this.nodesByPage[content.pageIndex]!.push(content);
      }
      if (kids.length > 0 || parent === this.root) continue;
      (this.nodesByPage[this.#getPageIndex(parent.dict) ?? -1] ?? this.unplacedNodes).push(parent);
    }
  }
}
