// The tags of a table's rows and cells.
import type { Tag } from "../../graphics/_tags.ts";
import type { PlacedCell } from "./_cells.ts";

function formatCellAttributes(
  scope: string | false,
  colSpan: number,
  rowSpan: number,
): string | undefined {
  if (!scope && colSpan === 1 && rowSpan === 1) return undefined;
  return `/O/Table${scope ? `/Scope/${scope}` : ""}/ColSpan ${colSpan}/RowSpan ${rowSpan}`;
}

/** Returns a tag for each cell. Short rows are padded, since PDF/UA requires a regular table. */
export function tagRows(
  table: Tag,
  rows: readonly (readonly PlacedCell[])[],
  columns: number,
  areHeader: boolean,
): Tag[][] {
  /** By row: the number of occupied columns, including row spans. */
  const taken = rows.map(() => 0);
  return rows.map((cells, index) => {
    const row = table.child("TR");
    const scope = areHeader || cells.every(({ isHeader }) => isHeader) ? "Column" : "Row";
    const tags: Tag[] = [];
    for (const { isHeader, colSpan, rowSpan } of cells) {
      const vertical = Math.min(rowSpan, rows.length - index);
      for (let i = 0; i < vertical; i++) taken[index + i]! += colSpan;
      const tag = row.child(isHeader ? "TH" : "TD");
      tag.attributes = formatCellAttributes(isHeader && scope, colSpan, vertical);
      tags.push(tag);
    }
    for (let column = taken[index]!; column < columns; column++) row.child("TD").release();
    row.release();
    return tags;
  });
}
