// Selects the part of a source's structure tree that belongs to some of its pages.
import type { Store } from "../../syntax/reader/_store.ts";
import type { ContentItem, ElementNode, StructureIndex } from "./_structure_index.ts";

export type StructureNode = ElementNode | ContentItem;

export function isElement(node: StructureNode | undefined): node is ElementNode {
  return node !== undefined && "kids" in node;
}

function hasRowSpan(store: Store, { dict }: ElementNode): boolean {
  return store.toArray(dict.get("A")).some((item) =>
    (store.number(store.getPath(item, "RowSpan")) ?? 1) > 1
  );
}

const rowSpanTables = new WeakMap<ElementNode, ElementNode[]>();

/** Returns all rows of `table` if a cell spans rows, and otherwise none. */
function listInterdependentRows(store: Store, table: ElementNode): ElementNode[] {
  return rowSpanTables.getOrInsertComputed(table, () => {
    const rows = table.kids.filter(isElement)
      .flatMap((kid) => kid.role === "TR" ? [kid] : kid.kids.filter(isElement))
      .filter(({ role }) => role === "TR");
    const hasSpan = rows.some(({ kids }) =>
      kids.some((cell) => isElement(cell) && hasRowSpan(store, cell))
    );
    return hasSpan ? rows : [];
  });
}

export class StructureSubset {
  /** Each selected element with its selected kids, in no particular order. */
  readonly #kids = new Map<ElementNode, StructureNode[]>();
  /** The elements that lose some of their content. */
  readonly #partialElements = new Set<ElementNode>();

  constructor(readonly index: StructureIndex, pageIndices: readonly number[]) {
    this.#kids.set(index.root, []);
    for (const pageIndex of pageIndices) {
      for (const node of index.nodesByPage[pageIndex]!) this.#select(node);
    }
    if (pageIndices.length === index.nodesByPage.length) {
      for (const node of index.unplacedNodes) this.#select(node);
      return;
    }
    // A table stays regular: a row keeps all its cells, even if they are empty on these pages.
    for (const element of this.#kids.keys()) {
      const required = element.role === "TR"
        ? element.kids.filter(isElement)
        : element.role === "Table"
        ? listInterdependentRows(index.store, element)
        : [];
      for (const node of required) this.#select(node);
    }
    for (const [element, kids] of this.#kids) {
      if (kids.length === element.kids.length) continue;
      let node: ElementNode | undefined = element;
      for (; node && !this.#partialElements.has(node); node = node.parent) {
        this.#partialElements.add(node);
      }
    }
  }

  /** Returns the selected kids of `element`, in document order. */
  listKids(element: ElementNode): StructureNode[] {
    return this.#kids.get(element)!.sort((a, b) => a.index - b.index);
  }

  listElements(): Iterable<ElementNode> {
    return this.#kids.keys().drop(1);
  }

  isPartial(element: ElementNode): boolean {
    return this.#partialElements.has(element);
  }

  #select(start: StructureNode): void {
    if (isElement(start)) {
      if (this.#kids.has(start)) return;
      this.#kids.set(start, []);
    }
    for (let node = start; node.parent; node = node.parent) {
      const siblings = this.#kids.get(node.parent);
      if (siblings) return void siblings.push(node);
      this.#kids.set(node.parent, [node]);
    }
  }
}
