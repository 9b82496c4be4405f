// Encodes the data of an xref stream.
import { deflate } from "../filters/_flate.ts";

/** Type 0 is free, 1 has an offset and a generation, and 2 an object stream and an index. */
export type TableRow = readonly [type: number, first: number, second: number];

/** `largest` bounds the rows' `first`. `widths` are the stream's `W`, and `columns` their sum. */
export function encodeRows(
  count: number,
  largest: number,
  getRow: (index: number) => TableRow,
): { data: Uint8Array; widths: number[]; columns: number } {
  const wide = largest >= 2 ** 32 ? 5 : 4;
  const columns = wide + 3;
  // Each row is stored as its difference from the one above, which compresses far better.
  const rows = new Uint8Array(count * (columns + 1));
  const row = new Uint8Array(columns);
  const above = new Uint8Array(columns);
  for (let index = 0, offset = 0; index < count; index++) {
    const [type, first, second] = getRow(index);
    row[0] = type;
    if (wide > 4) row[1] = first / 2 ** 32;
    for (let x = 0; x < 4; x++) row[wide - x] = first >>> 8 * x;
    row[wide + 1] = second >> 8;
    row[wide + 2] = second;
    rows[offset++] = 2;
    for (let x = 0; x < columns; x++) {
      rows[offset++] = row[x]! - above[x]!;
      above[x] = row[x]!;
    }
  }
  return { data: deflate(rows), widths: [1, wide, 2], columns };
}
