// Locates indirect objects and their stream data.
import { findText, isSpace, type Lexer, matchesText } from "../objects/_lexer.ts";
import { Ref } from "../objects/_objects.ts";

/** Consumes a header such as `12 0 obj`, if one comes next. */
export function readObjectHeader(lexer: Lexer): Ref | undefined {
  const id = lexer.integer();
  const generation = lexer.integer();
  return id >= 0 && generation >= 0 && lexer.take("obj") ? new Ref(id, generation) : undefined;
}

/** Returns the offset of the data if `stream` comes next, or else -1. */
export function findStreamStart(lexer: Lexer): number {
  if (!lexer.take("stream")) return -1;
  const { bytes } = lexer;
  let end = lexer.offset;
  while (bytes[end] === 32 || bytes[end] === 9) end++;
  if (bytes[end] === 13) return end + (bytes[end + 1] === 10 ? 2 : 1);
  return bytes[end] === 10 ? end + 1 : lexer.offset;
}

/** Returns the end offset of the data, or -1 if it is truncated. A wrong `length` is ignored. */
export function findStreamEnd(
  bytes: Uint8Array,
  start: number,
  length: number | undefined,
): number {
  if (Number.isInteger(length) && length! >= 0) {
    let offset = start + length!;
    for (let spaces = 0; spaces < 8 && isSpace(bytes[offset]); spaces++) offset++;
    if (matchesText(bytes, "endstream", offset) || matchesText(bytes, "endobj", offset)) {
      return start + length!;
    }
  }
  let end = findText(bytes, "endstream", start);
  if (end < 0) end = findText(bytes, "endobj", start);
  if (end > start && bytes[end - 1] === 10) end--;
  if (end > start && bytes[end - 1] === 13) end--;
  return end;
}
