import { findBuiltin } from "./host.ts";

/** Below this size, the loop here ends sooner than Deno loads `node:zlib`. */
const NATIVE_THRESHOLD_BYTES = 1 << 20;

let table: Int32Array | undefined;
let processedBytes = 0;

function computeTableEntry(_: unknown, byte: number): number {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = value >>> 1 ^ (value & 1 ? 0xedb88320 : 0);
  return value;
}

/** The checksum of zlib, PNG and zip. `previous` continues one. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  const zlib = (processedBytes += bytes.length) >= NATIVE_THRESHOLD_BYTES
    ? findBuiltin("zlib")
    : undefined;
  if (zlib && bytes.length > 0) return zlib.crc32(bytes, previous);
  const entries = table ??= Int32Array.from({ length: 256 }, computeTableEntry);
  let sum = ~previous;
  for (let i = 0; i < bytes.length; i++) sum = sum >>> 8 ^ entries[(sum ^ bytes[i]!) & 255]!;
  return ~sum >>> 0;
}
