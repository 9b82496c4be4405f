// The encoding of words, values and ids on the server. Stored indexes depend on every detail.
import { crc32 } from "../../../_internal/runtime/crc32.ts";
import type { Analyzer } from "../analysis/_analyzer.ts";
import type { DocumentId, StoredValue } from "../options.ts";

/** The type prefix of a token: a term, a folded term, or a word's key. */
export const TERM = "t";
export const FOLDED_TERM = "r";
export const KEY = "k";
/** The first letter of an entry of the vocabulary: a written word, or a part or joined one. */
export const WRITTEN = "w";
export const DERIVED = "d";
/** Separates tokens that have the same position. */
export const SYNONYM_SEPARATOR = "|";

// Lucene rejects a prefix of over 1,000 bytes, a term of over 32 kB, and an id of over 512 bytes.
const MAX_WORD = 200;
const MAX_VALUE = 2000;
const MAX_ID_BYTES = 512;
const encodeUtf8 = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);

/** A longer text keeps its beginning, and a checksum of the whole. */
function truncateWithChecksum(length: number, text: string): string {
  if (text.length <= length) return text;
  return text.slice(0, length).toWellFormed() +
    crc32(encodeUtf8(text)).toString(16).padStart(8, "0");
}

/**
 * A word with no ASCII but letters, digits and `%`. So it holds nothing that the server's analyser
 * or its regular expressions would read as a sign.
 */
export function escapeWord(word: string): string {
  const escape = (unit: string): string => `%${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return truncateWithChecksum(
    MAX_WORD,
    word.replace(/[^a-zA-Z\d\x80-\ud7ff\ue000-\u{10ffff}]/gu, escape),
  );
}

export function unescapeWord(text: string): string {
  return text.replace(/%([\da-f]{4})/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
}

/** Returns the word that an entry of the `words` or `spellings` field ends in. */
export const decodeEntry = (entry: string): string =>
  unescapeWord(entry.slice(entry.indexOf(" ") + 1));

/** Returns the token that all forms of a word share. */
export function encodeFoldedTerm(analyzer: Analyzer, word: string): string {
  return FOLDED_TERM + escapeWord(analyzer.foldTerm(analyzer.getTerm(word)));
}

/** The first letter of a value. They are in the order that `sort` gives the types. */
export const NUMBER = "n";
export const STRING = "s";
export const BOOLEAN = "t";
const SIGN = 1n << 63n;
const floatView = new DataView(new ArrayBuffer(8));

/** A keyword that sorts as the value does, so that one column serves for values of any type. */
export function encodeKeyword(value: StoredValue): string {
  if (typeof value === "string") {
    return STRING + truncateWithChecksum(MAX_VALUE, value.toWellFormed());
  }
  if (typeof value === "boolean") return BOOLEAN + Number(value);
  floatView.setFloat64(0, value + 0);
  const raw = floatView.getBigUint64(0);
  const ordered = BigInt.asUintN(64, raw & SIGN ? ~raw : raw | SIGN);
  return NUMBER + ordered.toString(16).padStart(16, "0");
}

export function decodeKeyword(keyword: string): StoredValue {
  const rest = keyword.slice(1);
  if (keyword[0] === BOOLEAN) return rest === "1";
  if (keyword[0] === NUMBER) {
    const ordered = BigInt(`0x${rest}`);
    floatView.setBigUint64(0, BigInt.asUintN(64, ordered & SIGN ? ordered ^ SIGN : ~ordered));
    return floatView.getFloat64(0);
  }
  if (rest.length <= MAX_VALUE) return rest;
  throw new RangeError(
    `Cannot search: a facet has a value of over ${MAX_VALUE} characters, which the server holds ` +
      `only in part; count a shorter property`,
  );
}

/** The server's id for a document. As JSON, `1` and `"1"` stay apart. */
export async function encodeDocumentId(id: DocumentId): Promise<string> {
  const json = JSON.stringify(id);
  const bytes = encodeUtf8(json);
  if (bytes.length <= MAX_ID_BYTES) return json;
  return `#${new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex()}`;
}
