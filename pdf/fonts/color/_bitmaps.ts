// Finds a glyph's PNG in Google's tables (CBDT) or Apple's (sbix), in the largest size that has it.
import type { Matrix } from "../../_matrix.ts";
import { createDataView, readAscii } from "../../images/_image_xobject.ts";
import type { Tables } from "../file/_sfnt.ts";
import type { Layer } from "./_layers.ts";

type BitmapLayer = Extract<Layer, { kind: "picture" }>;

/** The length of the metrics before the PNG, for each of CBDT's formats that has them. */
const METRICS_SIZES: Readonly<Record<number, number>> = { 17: 5, 18: 8 };

/** `box` is in pixels: width, height, left and bottom. */
function createBitmapLayer(
  png: Uint8Array,
  box: readonly number[],
  pixelsPerEm: number,
): BitmapLayer {
  const [width = 0, height = 0, left = 0, bottom = 0] = box.map((n) => n * 1000 / pixelsPerEm);
  return { kind: "picture", png, matrix: [width, 0, 0, height, left, bottom] };
}

function readCbdtBitmap(
  locations: Uint8Array,
  data: Uint8Array,
  id: number,
): BitmapLayer | undefined {
  const view = createDataView(locations);
  const sizes = Array.from({ length: view.getUint32(4) & 0xff }, (_, i) => 8 + i * 48)
    .sort((a, b) => view.getUint8(b + 45) - view.getUint8(a + 45));
  for (const size of sizes) {
    const list = view.getUint32(size);
    for (let range = list; range < list + view.getUint32(size + 8) * 8; range += 8) {
      const index = id - view.getUint16(range);
      if (index < 0 || id > view.getUint16(range + 2)) continue;
      const table = list + view.getUint32(range + 4);
      const kind = view.getUint16(table);
      const metrics = METRICS_SIZES[view.getUint16(table + 2)];
      if (metrics === undefined || (kind !== 1 && kind !== 3)) continue;
      const [start = 0, end = 0] = [index, index + 1].map((i) =>
        kind === 1 ? view.getUint32(table + 8 + i * 4) : view.getUint16(table + 8 + i * 2)
      );
      if (end <= start) continue;
      const glyph = data.subarray(view.getUint32(table + 4) + start).subarray(0, end - start);
      const [height = 0, width = 0] = glyph;
      const box = [
        width,
        height,
        createDataView(glyph).getInt8(2),
        createDataView(glyph).getInt8(3) - height,
      ];
      return createBitmapLayer(glyph.subarray(metrics + 4), box, view.getUint8(size + 45));
    }
  }
  return undefined;
}

function readSbixBitmap(table: Uint8Array, id: number, mayRefer = true): BitmapLayer | undefined {
  const view = createDataView(table);
  const strikes = Array.from(
    { length: view.getUint32(4) & 0xff },
    (_, i) => view.getUint32(8 + i * 4),
  )
    .sort((a, b) => view.getUint16(b) - view.getUint16(a));
  for (const strike of strikes) {
    const [start = 0, end = 0] = [id, id + 1].map((i) =>
      strike + view.getUint32(strike + 4 + i * 4)
    );
    const type = end - start > 8 ? readAscii(table, start + 4, 4) : undefined;
    if (type === "png ") {
      const size = [view.getUint32(start + 24), view.getUint32(start + 28)];
      const box = [...size, view.getInt16(start), view.getInt16(start + 2)];
      return createBitmapLayer(table.subarray(start + 8, end), box, view.getUint16(strike));
    }
    const other = mayRefer && (type === "dupe" || type === "flip") &&
      readSbixBitmap(table, view.getUint16(start + 8), false);
    if (!other) continue;
    const [width, , , height, left, bottom] = other.matrix;
    const flipped: Matrix = [-width, 0, 0, height, left + width, bottom];
    return type === "flip" ? { ...other, matrix: flipped } : other;
  }
  return undefined;
}

export function findBitmap(tables: Tables, id: number): BitmapLayer | undefined {
  const [locations, data, sbix] = ["CBLC", "CBDT", "sbix"].map((tag) => tables.get(tag));
  return locations && data ? readCbdtBitmap(locations, data, id) : sbix && readSbixBitmap(sbix, id);
}
