// Decodes PNG to 8-bit RGBA. fast-png misreads interlaced files of under 8 bits, and has no limit.
import { MAX_FILTER_TYPE, unfilterRows } from "../../_internal/png/unfilter.ts";
import { crc32 } from "../../_internal/runtime/crc32.ts";
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import { inflate } from "../../_internal/runtime/zlib.ts";
import { concatBytes } from "../../_internal/bytes.ts";
import { type Bytes, createDataView } from "./_bytes.ts";

export interface Bitmap {
  width: number;
  height: number;
  /** RGBA, row by row. */
  data: Uint8Array;
}

export const PNG_MAGIC = "\x89PNG\r\n\x1a\n";
export const MAX_MEGAPIXELS = 64;
/** For each color type, its channels and its depths. */
const LAYOUTS: Record<number, [number, number[]]> = {
  0: [1, [1, 2, 4, 8, 16]],
  2: [3, [8, 16]],
  3: [1, [1, 2, 4, 8]],
  4: [2, [8, 16]],
  6: [4, [8, 16]],
};
type Pass = [left: number, top: number, across: number, down: number];
// deno-fmt-ignore
const ADAM7: Pass[] = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

function readChunks(png: Uint8Array): (type: string) => Bytes {
  const view = createDataView(png);
  const chunks: [string, Uint8Array][] = [];
  for (let at = PNG_MAGIC.length; chunks.at(-1)?.[0] !== "IEND" && at < png.length;) {
    const end = at + 4 > png.length ? Infinity : at + 8 + view.getUint32(at);
    if (end + 4 > png.length) throw new Error("the PNG is cut short");
    const chunk = png.subarray(at + 4, end);
    if (crc32(chunk) !== view.getUint32(end)) throw new Error("the PNG fails its checksum");
    chunks.push([toLatin1(chunk.subarray(0, 4)), chunk.subarray(4)]);
    at = end + 4;
  }
  return (type) => concatBytes(chunks.flatMap(([name, body]) => name === type ? [body] : []));
}

function sample(row: Uint8Array, index: number, depth: number): number {
  if (depth === 8) return row[index]!;
  if (depth === 16) return row[2 * index]! << 8 | row[2 * index + 1]!;
  const bit = index * depth;
  return row[bit >> 3]! >> 8 - depth - (bit & 7) & (1 << depth) - 1;
}

export function decodePng(png: Uint8Array): Bitmap & { exif: Uint8Array } {
  const chunk = readChunks(png);
  const header = chunk("IHDR"), palette = chunk("PLTE"), clear = chunk("tRNS");
  const [depth = 0, type = 0, , , interlaced] = header.subarray(8);
  const [channels = 0, depths] = LAYOUTS[type] ?? [];
  if (header.length !== 13 || !depths?.includes(depth)) throw new Error("the PNG has a bad header");
  const width = createDataView(header).getUint32(0), height = createDataView(header).getUint32(4);
  if (width * height === 0 || width * height > MAX_MEGAPIXELS * 1e6) {
    throw new Error(`it is ${width} by ${height}, and the limit is ${MAX_MEGAPIXELS} megapixels`);
  }
  const step = Math.ceil(channels * depth / 8);
  const rows = inflate(chunk("IDAT"), { maxBytes: (width * step + 8) * (height + 8) });
  const data = new Uint8Array(width * height * 4);
  const scale = 255 / (2 ** depth - 1), hasAlpha = type >= 4, isGrey = channels < 3;
  let at = 0;
  for (const [left, top, across, down] of interlaced ? ADAM7 : [[0, 0, 1, 1] as Pass]) {
    const count = Math.ceil((width - left) / across);
    const rowBytes = Math.ceil(count * channels * depth / 8);
    const rowCount = count > 0 ? Math.max(0, Math.ceil((height - top) / down)) : 0;
    const filtered = rows.subarray(at, at + rowCount * (rowBytes + 1));
    at += rowCount * (rowBytes + 1);
    if (at > rows.length) throw new Error("the PNG is cut short");
    const pass = unfilterRows(filtered, rowBytes, step);
    for (let index = 0; index < rowCount; index++) {
      if (filtered[index * (rowBytes + 1)]! > MAX_FILTER_TYPE) {
        throw new Error("the PNG has an unknown filter");
      }
      const y = top + index * down;
      const row = pass.subarray(index * rowBytes, (index + 1) * rowBytes);
      for (let x = 0, to = (y * width + left) * 4; x < count; x++, to += across * 4) {
        let isKeyed = clear.length > 0;
        for (let c = 0; c < 3; c++) {
          const channel = isGrey ? 0 : c, value = sample(row, x * channels + channel, depth);
          data[to + c] = type === 3 ? palette[value * 3 + c]! : value * scale + 0.5;
          isKeyed &&= value === sample(clear, channel, 16);
        }
        const last = sample(row, (x + 1) * channels - 1, depth);
        if (type === 3) data[to + 3] = clear[last] ?? 255;
        else data[to + 3] = hasAlpha ? last * scale + 0.5 : isKeyed ? 0 : 255;
      }
    }
  }
  return { width, height, data, exif: chunk("eXIf") };
}
