import { concatBytes } from "../bytes.ts";
import { crc32 } from "../runtime/crc32.ts";
import { fromLatin1 } from "../runtime/encoding.ts";
import { deflate } from "../runtime/zlib.ts";

/** PNG's color type for each channel count. */
const COLOR_TYPES = [0, 4, 2, 6];
const FILTER_UP = 2;

function encodeUint32(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function createChunk(type: string, ...parts: Uint8Array[]): Uint8Array {
  const body = concatBytes([fromLatin1(type), ...parts]);
  return concatBytes([encodeUint32(body.length - 4), body, encodeUint32(crc32(body))]);
}

/** `data` has 1 to 4 bytes for each pixel: gray or RGB, with or without alpha. */
export function encodePng(
  { width, height, data }: { width: number; height: number; data: ArrayLike<number> },
): Uint8Array<ArrayBuffer> {
  const stride = data.length / height;
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0, from = 0, to = 0; y < height; y++) {
    rows[to++] = FILTER_UP;
    for (let x = 0; x < stride; x++, from++) rows[to++] = data[from]! - (y && data[from - stride]!);
  }
  const format = Uint8Array.of(8, COLOR_TYPES[stride / width - 1]!, 0, 0, 0);
  return concatBytes([
    fromLatin1("\x89PNG\r\n\x1a\n"),
    createChunk("IHDR", encodeUint32(width), encodeUint32(height), format),
    createChunk("IDAT", deflate(rows)),
    createChunk("IEND"),
  ]);
}
