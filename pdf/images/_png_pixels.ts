// fast-png misreads interlaced images of under 8 bits, and inflates without a bound.
import { MAX_FILTER_TYPE, unfilterRows } from "../../_internal/png/unfilter.ts";
import { InvalidImageError } from "./_image_xobject.ts";

export interface PngHeader {
  width: number;
  height: number;
  depth: number;
  channels: number;
  interlaced: boolean;
}

/** The first column and row of each pass, and its steps. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
] as const;

function listPasses({ width, height, depth, channels, interlaced }: PngHeader): {
  x: number;
  y: number;
  dx: number;
  dy: number;
  columns: number;
  rows: number;
  rowBytes: number;
}[] {
  return (interlaced ? ADAM7 : [[0, 0, 1, 1] as const]).map(
    ([x, y, dx, dy]) => {
      const columns = Math.ceil((width - x) / dx);
      const rows = columns > 0 ? Math.max(0, Math.ceil((height - y) / dy)) : 0;
      return { x, y, dx, dy, columns, rows, rowBytes: Math.ceil(columns * channels * depth / 8) };
    },
  );
}

/** How many bytes the image data inflates to. */
export function getFilteredSize(header: PngHeader): number {
  return listPasses(header).reduce((sum, { rows, rowBytes }) => sum + rows * (rowBytes + 1), 0);
}

export function validateFilters(filtered: Uint8Array, header: PngHeader): void {
  let offset = 0;
  for (const { rows, rowBytes } of listPasses(header)) {
    for (let row = 0; row < rows; row++, offset += rowBytes + 1) {
      if (filtered[offset]! > MAX_FILTER_TYPE) {
        throw new InvalidImageError("the PNG is damaged: a row has an unknown filter");
      }
    }
  }
}

/** Returns the samples in row-major order, each in one byte or, at 16 bits, two. */
export function decodeSamples(filtered: Uint8Array, header: PngHeader): Uint8Array {
  const { width, height, depth, channels } = header;
  const step = Math.ceil(depth / 8) * channels;
  if (depth >= 8 && !header.interlaced) {
    return unfilterRows(filtered.subarray(0, getFilteredSize(header)), width * step, step);
  }
  const samples = new Uint8Array(width * height * step);
  let offset = 0;
  for (const { x, y, dx, dy, columns, rows, rowBytes } of listPasses(header)) {
    if (rows === 0) continue;
    const end = offset + rows * (rowBytes + 1);
    const pass = unfilterRows(filtered.subarray(offset, end), rowBytes, step);
    offset = end;
    for (let line = 0; line < rows; line++) {
      const row = pass.subarray(line * rowBytes, (line + 1) * rowBytes);
      let to = ((y + line * dy) * width + x) * step;
      if (depth >= 8 && dx === 1) {
        samples.set(row, to);
        continue;
      }
      for (let column = 0; column < columns; column++, to += dx * step) {
        const bit = column * depth;
        if (depth < 8) {
          samples[to] = row[bit >> 3]! >> (8 - depth - (bit & 7)) &
            (1 << depth) - 1;
        } else {
          for (let i = 0; i < step; i++) samples[to + i] = row[column * step + i]!;
        }
      }
    }
  }
  return samples;
}
