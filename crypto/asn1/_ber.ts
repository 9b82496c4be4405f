// Windows, NSS and Bouncy Castle write PKCS#12 and CMS in BER: with open or padded lengths, and with
// strings in pieces.
import { DerReader, OCTET_STRING, throwDerError } from "./_der_reader.ts";
import { encodeElement } from "./_der_writer.ts";

const CONSTRUCTED = 0x20;
const MAX_DEPTH = 48;

/**
 * The first element of `bytes` in a form that `DerReader` takes. What follows it, such as padding,
 * is ignored. Sets keep their order.
 */
export function berToDer(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  let offset = 0;

  function next(limit: number): number {
    return offset < limit ? bytes[offset++]! : throwDerError("ends early");
  }

  /** Where the contents end, or `undefined` for an indefinite length. */
  function readEnd(limit: number): number | undefined {
    const first = next(limit);
    if (first === 0x80) return undefined;
    let length = first < 0x80 ? first : 0;
    for (let left = first - 0x80; left > 0; left--) length = length * 256 + next(limit);
    return offset + length <= limit ? offset + length : throwDerError("ends early");
  }

  function convert(limit: number, depth: number): Uint8Array<ArrayBuffer> {
    if (depth > MAX_DEPTH) throwDerError(`nests deeper than ${MAX_DEPTH}`);
    const tag = next(limit);
    const end = readEnd(limit);
    if (!(tag & CONSTRUCTED)) {
      return encodeElement(tag, [
        bytes.subarray(offset, offset = end ?? throwDerError("has a bad length")),
      ]);
    }
    const members: Uint8Array[] = [];
    while (end === undefined ? bytes[offset] !== 0 : offset < end) {
      members.push(convert(end ?? limit, depth + 1));
    }
    if (end === undefined && next(limit) + next(limit) !== 0) throwDerError("has a bad length");
    const full = tag === (OCTET_STRING | CONSTRUCTED)
      ? encodeElement(OCTET_STRING, members.map((piece) => new DerReader(piece).take(OCTET_STRING)))
      : encodeElement(tag, members);
    // They are copies, and may hold a key.
    for (const member of members) member.fill(0);
    return full;
  }

  return convert(bytes.length, 0);
}

/** The bytes of an `IMPLICIT OCTET STRING`, whose tag hides from `berToDer` that it has pieces. */
export function readImplicitOctets(reader: DerReader, tag: number): Uint8Array {
  const pieces = reader.optional(tag | CONSTRUCTED)?.all((inner) => inner.take(OCTET_STRING));
  return pieces ? new DerReader(encodeElement(tag, pieces)).take() : reader.take(tag);
}
