// Converts a `table` element to a block.
import { CellPlacer } from "../layout/table/_cells.ts";
import type { Cell, CellOptions, TableBlock } from "../layout/blocks.ts";
import { parsePercentage } from "./_images.ts";
import type { Element } from "./_tree.ts";

const MAX_SPAN = 200;

type CellBuilder = (cell: Element, row: Element) => CellOptions;

export function findChildren({ children }: Element, names: RegExp): Element[] {
  return children.filter((node): node is Element =>
    typeof node !== "string" && names.test(node.name)
  );
}

export function buildTable(
  table: Element,
  buildCell: CellBuilder,
): TableBlock | undefined {
  // The head comes first and the foot last, wherever they are written.
  const sections = [
    table,
    ...["thead", "tbody", "tfoot"].flatMap((name) => findChildren(table, new RegExp(`^${name}$`))),
  ];
  const rows = sections.flatMap((section) =>
    findChildren(section, /^tr$/).map((row, i, all) => ({ row, rowsLeft: all.length - i }))
  );
  let covered = 0;
  const cells = rows.flatMap(({ row, rowsLeft }) => {
    const isCovered = covered-- > 0;
    const local = findChildren(row, /^t[dh]$/).map((node): CellOptions => {
      const { colspan = "", rowspan = "" } = node.attributes;
      const cell = buildCell(node, row);
      const columnCount = parseInt(colspan);
      const rowCount = parseInt(rowspan);
      const rowSpan = rowCount === 0 ? rowsLeft : Math.min(rowCount, rowsLeft, 65_534);
      if (columnCount > 1) cell.colSpan = Math.min(columnCount, MAX_SPAN);
      if (rowSpan > 1) {
        cell.rowSpan = rowSpan;
        covered = Math.max(covered, cell.rowSpan - 1);
      }
      if (node.name === "th") cell.header = true;
      return cell;
    });
    return local.length > 0 || isCovered ? [local] : [];
  });
  if (cells.length === 0) return undefined;
  trimSpans(cells);

  const isHeading = (row?: CellOptions[]): boolean =>
    row !== undefined && row.every(({ header, rowSpan }) => header && !rowSpan);
  const header = isHeading(cells[0]) && !isHeading(cells[1]) ? cells.shift()! : undefined;
  for (const cell of header ?? []) delete cell.header;
  const widths = rows.map(({ row }) => findChildren(row, /^t[dh]$/))
    .find((row) => row.length > 0 && row.every(({ attributes }) => !attributes.colspan))
    ?.map(({ attributes }) => parsePercentage(attributes.width) ?? "auto" as const);
  return {
    type: "table",
    // A Markdown table requires a header, so an empty one is omitted.
    ...header?.some(({ text, blocks }) => text || blocks) && { header: header.map(simplifyCell) },
    rows: cells.map((row) => row.map(simplifyCell)),
    ...widths?.some((width) => width !== "auto") && { columns: widths },
  };
}

/** A column in which no cell starts has no width, as when `colspan="100"` means a whole row. */
function trimSpans(rows: readonly CellOptions[][]): void {
  if (!rows.some((row) => row.some(({ colSpan }) => colSpan))) return;
  const placer = new CellPlacer();
  const placed = rows.flatMap((row, i) => placer.placeRow(row, i + 1));
  const starts = [...new Set(placed.map(({ column }) => column))];
  for (const { column, colSpan, options } of placed.filter(({ colSpan }) => colSpan > 1)) {
    options!.colSpan = starts.filter((start) => start >= column && start < column + colSpan).length;
  }
}

function simplifyCell(cell: CellOptions): Cell {
  return Object.keys(cell).length === 1 && "text" in cell ? cell.text : cell;
}
