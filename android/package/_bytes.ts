// Little-endian encoding, as in Android's formats and zip.

export type Bytes = Uint8Array<ArrayBuffer>;

export function getTotalLength(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

export function u16(...values: number[]): Bytes {
  return Uint8Array.from(values.flatMap((value) => [value, value >>> 8]));
}

export function u32(...values: number[]): Bytes {
  return u16(...values.flatMap((value) => [value, value >>> 16]));
}

export function encodeUtf8(text: string): Bytes {
  return new TextEncoder().encode(text);
}

export function createDataView(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
