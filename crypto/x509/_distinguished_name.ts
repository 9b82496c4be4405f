// X.500 names as text (RFC 4514).
import { BMP_STRING, DerReader, SEQUENCE, SET, UTF8_STRING } from "../asn1/_der_reader.ts";
import { decodeText } from "../../_internal/text.ts";

export const COMMON_NAME = "2.5.4.3";

/** OpenSSL's short names. */
const ATTRIBUTES = new Map([
  [COMMON_NAME, "CN"],
  ["2.5.4.4", "SN"],
  ["2.5.4.5", "serialNumber"],
  ["2.5.4.6", "C"],
  ["2.5.4.7", "L"],
  ["2.5.4.8", "ST"],
  ["2.5.4.9", "street"],
  ["2.5.4.10", "O"],
  ["2.5.4.11", "OU"],
  ["2.5.4.12", "title"],
  ["2.5.4.13", "description"],
  ["2.5.4.15", "businessCategory"],
  ["2.5.4.17", "postalCode"],
  ["2.5.4.42", "GN"],
  ["2.5.4.43", "initials"],
  ["2.5.4.44", "generationQualifier"],
  ["2.5.4.45", "x500UniqueIdentifier"],
  ["2.5.4.46", "dnQualifier"],
  ["2.5.4.65", "pseudonym"],
  ["2.5.4.97", "organizationIdentifier"],
  ["0.9.2342.19200300.100.1.1", "UID"],
  ["0.9.2342.19200300.100.1.25", "DC"],
  ["1.2.840.113549.1.9.1", "emailAddress"],
  ["1.3.6.1.4.1.311.60.2.1.1", "jurisdictionL"],
  ["1.3.6.1.4.1.311.60.2.1.2", "jurisdictionST"],
  ["1.3.6.1.4.1.311.60.2.1.3", "jurisdictionC"],
]);

/** The string types by tag. Teletex holds UTF-8 or Latin-1 in practice. */
const ENCODINGS = new Map([
  ...[UTF8_STRING, 0x12, 0x13, 0x14, 0x16, 0x1a].map((tag) => [tag, "utf-8"] as const),
  [0x1c, "utf-32be"],
  [BMP_STRING, "utf-16be"],
]);

function decodeNameString(value: Uint8Array): string | undefined {
  const encoding = ENCODINGS.get(value[0]!);
  if (!encoding) return undefined;
  const bytes = new DerReader(value).take();
  try {
    return decodeText(bytes, { encoding }).text;
  } catch {
    return encoding === "utf-8" ? new TextDecoder("latin1").decode(bytes) : undefined;
  }
}

/** So that no value passes for further attributes, or moves a terminal's cursor. */
function escape(text: string): string {
  return text.replace(/["+,;<>\\]|^[ #]| $/g, "\\$&").replace(
    /\p{Cc}/gu,
    (char) => new TextEncoder().encode(char).toHex().toUpperCase().replace(/../g, "\\$&"),
  );
}

/** The whole name with its most specific part first, and the first common name in that order. */
export function readName(der: Uint8Array): { text: string; commonName: string | undefined } {
  let commonName: string | undefined;
  function readAttribute(reader: DerReader): string {
    const id = reader.oid();
    const value = reader.readElement();
    const text = decodeNameString(value);
    if (id === COMMON_NAME) commonName = text;
    const shown = text === undefined ? `#${value.toHex().toUpperCase()}` : escape(text);
    return `${ATTRIBUTES.get(id) ?? id}=${shown}`;
  }
  const parts = DerReader.enterSequence(der).all((name) =>
    name.enter(SET).all((part) => part.enter(SEQUENCE).only(readAttribute)).reverse().join("+")
  );
  return { text: parts.reverse().join(","), commonName };
}

/** RFC 5280, 7.1: neither case nor runs of spaces count. */
export function isSameName(a: string, b: string): boolean {
  const fold = (name: string): string => name.toLowerCase().replace(/ +/g, " ");
  return fold(a) === fold(b);
}
