import { deflate as zlibDeflate } from "../../../_internal/runtime/zlib.ts";

export function deflate(bytes: Uint8Array, level = 3): Uint8Array {
  // For a small stream, clearing full-size tables takes longer than compressing.
  const windowBits = Math.min(15, Math.max(10, 32 - Math.clz32(bytes.length + 262)));
  const chunkSize = Math.min(1 << 20, 128 + (bytes.length >> 1));
  return zlibDeflate(bytes, { level, windowBits, memLevel: windowBits - 7, chunkSize });
}
