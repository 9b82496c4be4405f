// Integers of seven bits a byte, low bits first; a set top bit says that more follow.

export const MAX_VARINT_BYTES = 5;

/** Writes `value` at `at`, and returns the position after it. */
export function writeVarint(bytes: Uint8Array, offset: number, value: number): number {
  for (; value > 127; value >>>= 7) bytes[offset++] = value | 128;
  bytes[offset] = value;
  return offset + 1;
}

/** Decodes the bytes from `at` to `end` into `values`, and returns their number. */
export function readVarints(
  bytes: Uint8Array,
  offset: number,
  end: number,
  values: Int32Array,
): number {
  let count = 0;
  while (offset < end) {
    let byte = bytes[offset++]!;
    let value = byte & 127;
    for (let shift = 7; byte > 127; shift += 7) value |= ((byte = bytes[offset++]!) & 127) << shift;
    values[count++] = value;
  }
  return count;
}
