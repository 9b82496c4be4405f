// Writes ASN.1 in DER. Each function gives one whole element, and leaves its arguments as they are.
import {
  BIT_STRING,
  GENERALIZED_TIME,
  INTEGER,
  NULL,
  OCTET_STRING,
  OID,
  SEQUENCE,
  SET,
  UTC_TIME,
} from "./_der_reader.ts";

type Element = Uint8Array<ArrayBuffer>;

function encodeBigEndian(value: number): number[] {
  return value < 256 ? [value] : [...encodeBigEndian(Math.floor(value / 256)), value % 256];
}

/** An element whose contents are `parts`, one after the other. */
export function encodeElement(tag: number, parts: readonly Uint8Array[]): Element {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const digits = encodeBigEndian(length);
  const head = length < 0x80 ? [tag, length] : [tag, 0x80 + digits.length, ...digits];
  const full = new Uint8Array(head.length + length);
  full.set(head);
  let offset = head.length;
  for (const part of parts) {
    full.set(part, offset);
    offset += part.length;
  }
  return full;
}

export function element(tag: number, ...parts: Uint8Array[]): Element {
  return encodeElement(tag, parts);
}

export function sequence(...members: Uint8Array[]): Element {
  return encodeElement(SEQUENCE, members);
}

/** DER orders a set's members by their bytes. */
export function createSetOf(...members: Uint8Array[]): Element {
  return encodeElement(
    SET,
    members.sort((a, b) => {
      const offset = a.findIndex((byte, i) => byte !== b[i]);
      return offset < 0 ? 0 : a[offset]! - b[offset]!;
    }),
  );
}

/** A number from 0 up, or the big-endian bytes of one. */
export function integer(value: number | Uint8Array): Element {
  const bytes = typeof value === "number" ? Uint8Array.from(encodeBigEndian(value)) : value;
  const first = bytes.findIndex((byte) => byte !== 0);
  const digits = bytes.subarray(first < 0 ? bytes.length : first);
  return element(INTEGER, new Uint8Array(digits[0]! < 0x80 ? 0 : 1), digits);
}

export function octetString(bytes: Uint8Array): Element {
  return element(OCTET_STRING, bytes);
}

export function bitString(bytes: Uint8Array, unusedBits = 0): Element {
  return element(BIT_STRING, Uint8Array.of(unusedBits), bytes);
}

export function nullElement(): Element {
  return element(NULL);
}

export function oid(dotted: string): Element {
  const [root, second, ...others] = dotted.split(".").map(BigInt);
  const octets = [root! * 40n + second!, ...others].flatMap((arc) => {
    const digits = [Number(arc & 0x7fn)];
    while ((arc >>= 7n) > 0n) digits.unshift(Number(arc & 0x7fn) | 0x80);
    return digits;
  });
  return element(OID, Uint8Array.from(octets));
}

/** In whole seconds, and with a year of two digits from 1950 to 2049 (RFC 5280, 4.1.2.5). */
export function time(date: Date): Element {
  const digits = date.toISOString().replace(/[-:T]|\.\d+/g, "");
  const isShort = digits >= "1950" && digits < "2050";
  const text = new TextEncoder().encode(digits.slice(isShort ? 2 : 0));
  return element(isShort ? UTC_TIME : GENERALIZED_TIME, text);
}
