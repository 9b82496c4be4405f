/**
 * Detects the encoding of a stream that has no byte-order mark, by section 5.2 of the YAML
 * specification: the first character is ASCII, so its zero bytes give the width and the byte order.
 */
export function detectEncoding(bytes: Uint8Array): string {
  if (bytes[0] === 0) return bytes[1] === 0 && bytes[2] === 0 ? "utf-32be" : "utf-16be";
  if (bytes[1] === 0) return bytes[2] === 0 && bytes[3] === 0 ? "utf-32le" : "utf-16le";
  return "utf-8";
}
