// Reads the tables of a tagged file from its structure tree (ISO 32000-2, 14.8.4.8.3).
import type { Dict, Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import type { PageNode } from "../_page_tree.ts";
import { readNumberTree } from "../_trees.ts";

const MAX_ANCESTORS = 64;
const MAX_SPAN = 1000;

export interface TaggedCell {
  readonly row: number;
  readonly column: number;
  readonly rowSpan: number;
  readonly colSpan: number;
  /** The marked content of the page that is in it. */
  readonly mcids: number[];
}

const parentTrees = new WeakMap<Dict, Map<number, Value>>();

function getRole(store: Store, element: Dict): string | undefined {
  const roleMap = store.getPath(store.catalog, "StructTreeRoot", "RoleMap");
  let role = store.name(element.get("S"));
  for (let depth = 0; role && depth < 8 && !/^(?:Table|T[RHD])$/.test(role); depth++) {
    role = store.name(store.getPath(roleMap, role));
  }
  return role;
}

/** Returns the nearest of `element` and its ancestors that has one of `roles`. */
function findAncestor(
  store: Store,
  element: Dict | undefined,
  ...roles: string[]
): Dict | undefined {
  for (let depth = 0; element && depth < MAX_ANCESTORS; depth++) {
    if (roles.includes(getRole(store, element) ?? "")) return element;
    element = store.dict(element.get("P"));
  }
  return undefined;
}

function getSpan(store: Store, cell: Dict, key: "RowSpan" | "ColSpan"): number {
  const classMap = store.getPath(store.catalog, "StructTreeRoot", "ClassMap");
  const classes = store.toArray(cell.get("C"))
    .flatMap((name) => store.toArray(store.getPath(classMap, store.name(name) ?? "")));
  const span = [...store.toArray(cell.get("A")), ...classes]
    .map((attributes) => store.number(store.getPath(attributes, key))).find(Boolean);
  return Math.max(1, Math.min(MAX_SPAN, Math.floor(span ?? 1)));
}

function placeCells(store: Store, rows: Set<Dict>, mcidsByCell: Map<Dict, number[]>): TaggedCell[] {
  const cells: TaggedCell[] = [];
  // For each column, the first row that no earlier cell covers.
  const nextFreeRows: number[] = [];
  for (const [row, rowElement] of [...rows].entries()) {
    let column = 0;
    for (const kid of store.toArray(rowElement.get("K"))) {
      const cell = store.dict(kid);
      if (!cell || !/^T[HD]$/.test(getRole(store, cell) ?? "")) continue;
      while ((nextFreeRows[column] ?? 0) > row) column++;
      if (column >= MAX_SPAN) break;
      const rowSpan = Math.min(rows.size - row, getSpan(store, cell, "RowSpan"));
      const maxColSpan = getSpan(store, cell, "ColSpan");
      let colSpan = 0;
      while (colSpan < maxColSpan && (nextFreeRows[column + colSpan] ?? 0) <= row) {
        nextFreeRows[column + colSpan++] = row + rowSpan;
      }
      cells.push({ row, column, rowSpan, colSpan, mcids: mcidsByCell.get(cell) ?? [] });
      column += colSpan;
    }
  }
  return cells;
}

/** Returns the cells of each table, in the rows that have content on the page. */
export function readTaggedTables(store: Store, { dict: page }: PageNode): TaggedCell[][] {
  const parentTree = store.dict(store.getPath(store.catalog, "StructTreeRoot", "ParentTree"));
  const key = store.number(page.get("StructParents"));
  if (!parentTree || key === undefined) return [];
  const entries = parentTrees.getOrInsertComputed(
    parentTree,
    () => new Map(readNumberTree(store, parentTree)),
  );
  const mcidsByCell = new Map<Dict, number[]>();
  const rowsByTable = new Map<Dict, Set<Dict>>();
  for (const [mcid, owner] of store.array(entries.get(key)).entries()) {
    const cell = findAncestor(store, store.dict(owner), "TD", "TH");
    const row = findAncestor(store, cell, "TR");
    const table = findAncestor(store, row, "Table");
    if (!cell || !row || !table) continue;
    mcidsByCell.getOrInsert(cell, []).push(mcid);
    rowsByTable.getOrInsert(table, new Set()).add(row);
  }
  // A table of one row or one column only positions its content.
  return [...rowsByTable]
    .filter(([table, rows]) => rows.size > 1 || store.toArray(table.get("K")).length > 1)
    .map(([, rows]) => placeCells(store, rows, mcidsByCell))
    .filter((cells) => cells.some(({ column }) => column > 0));
}
