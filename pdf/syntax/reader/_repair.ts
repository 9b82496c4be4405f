// Rebuilds wrong cross-references by scanning the whole file.
import { validateObjectCount, type XrefEntries } from "./_xref.ts";
import { findStreamEnd, findStreamStart, readObjectHeader } from "./_indirect_objects.ts";
import { findText, isSpace, Lexer } from "../objects/_lexer.ts";
import type { Dict, Resolver } from "../objects/_objects.ts";

export interface Scan {
  readonly entries: XrefEntries;
  /** The object streams, in file order. */
  readonly containers: number[];
  /** All trailers merged, with later entries overriding earlier ones. */
  readonly trailer: Dict;
  /** Whether the file stops before its last trailer. */
  readonly isTruncated: boolean;
  /** Whether a complete earlier revision precedes the truncation. */
  readonly wasUpdated: boolean;
}

/** Returns the offset of the next `12 0 obj`, or the length. */
function findNextObjectHeader(bytes: Uint8Array, from: number): number {
  for (
    let word = findText(bytes, "obj", from);
    word >= 0;
    word = findText(bytes, "obj", word + 3)
  ) {
    let offset = word;
    const number = (): boolean => {
      while (offset > from && isSpace(bytes[offset - 1])) offset--;
      const end = offset;
      while (offset > from && bytes[offset - 1]! >= 48 && bytes[offset - 1]! <= 57) offset--;
      return offset < end;
    };
    if (number() && number()) return offset;
  }
  return bytes.length;
}

export function scanObjects(bytes: Uint8Array, file: Resolver): Scan {
  const entries: XrefEntries = new Map();
  const containers: number[] = [];
  const trailer: Dict = new Map();
  let isTruncated = true;
  let versions = 0;
  let streamsEnd = true;
  let count = 0;
  const addTrailer = (dict: unknown): void => {
    if (!(dict instanceof Map)) return;
    for (const key of ["Root", "Info", "ID", "Encrypt"]) {
      if (dict.has(key)) trailer.set(key, dict.get(key));
    }
    isTruncated = false;
  };
  for (let offset = findNextObjectHeader(bytes, 0), next; offset < bytes.length; offset = next) {
    const head = new Lexer(bytes, offset, 1, false);
    const { id } = readObjectHeader(head)!;
    next = findNextObjectHeader(bytes, head.offset);
    // An unterminated string must not consume the following objects.
    const lexer = new Lexer(bytes.subarray(0, next), head.offset, file.limits.maxDepth, true);
    const value = lexer.read();
    const dict = value instanceof Map ? value : undefined;
    const start = dict ? findStreamStart(lexer) : -1;
    let rest = head.offset;
    if (start >= 0 && streamsEnd) {
      const length = dict!.get("Length");
      const end = findStreamEnd(bytes, start, typeof length === "number" ? length : undefined);
      streamsEnd = end >= 0;
      // An embedded file has objects of its own. A stream without `endstream` has none.
      const isOpen = end !== start + Number(length) &&
        findText(bytes.subarray(Math.max(start, next - 12), next), "endobj", 0) >= 0 &&
        findText(bytes.subarray(start, next), "%PDF-", 0) < 0;
      if (end > next && !isOpen) next = findNextObjectHeader(bytes, end);
      rest = Math.min(Math.max(end, start), next);
    }
    validateObjectCount(Math.max(entries.size, ++count / 4), file);
    const tail = bytes.subarray(rest, next);
    const isWhole = next < bytes.length || findText(tail, "endobj", 0) >= 0;
    if (isWhole) entries.set(id, offset);
    isTruncated = true;
    if (dict?.has("Linearized")) versions--;
    if (isWhole && dict?.get("Type") === "ObjStm") containers.push(id);
    if (isWhole && dict?.get("Type") === "XRef") addTrailer(dict);
    for (let word = findText(tail, "trailer", 0); word >= 0;) {
      const reader = new Lexer(tail, word + 7, file.limits.maxDepth, true);
      addTrailer(reader.read());
      word = findText(tail, "trailer", reader.offset);
    }
    if (!isTruncated) versions++;
  }
  return { entries, containers, trailer, isTruncated, wasUpdated: versions > 0 };
}
