// Reads ASN.1 in DER (X.690). `der_writer.ts` writes it, and `ber.ts` brings BER into this form.

export const BOOLEAN = 0x01;
export const INTEGER = 0x02;
export const BIT_STRING = 0x03;
export const OCTET_STRING = 0x04;
export const NULL = 0x05;
export const OID = 0x06;
export const UTF8_STRING = 0x0c;
export const UTC_TIME = 0x17;
export const GENERALIZED_TIME = 0x18;
export const BMP_STRING = 0x1e;
export const SEQUENCE = 0x30;
export const SET = 0x31;
/** The constructed tags `[0]` to `[3]`. */
export const CONTEXT_0 = 0xa0;
export const CONTEXT_1 = 0xa1;
export const CONTEXT_3 = 0xa3;

const MAX_OID_BYTES = 128;

/** Bytes are not the structure that was expected. The message is a clause: "its DER ends early". */
export class DerError extends SyntaxError {}

export function throwDerError(defect: string): never {
  throw new DerError(`its DER ${defect}`);
}

/**
 * Reads the elements of strict DER in order, as views of the input. It never descends by itself, so
 * its callers' grammar bounds the depth.
 */
export class DerReader {
  #rest: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#rest = bytes;
  }

  /** The reader of the one sequence that `bytes` hold. */
  static enterSequence(bytes: Uint8Array): DerReader {
    return new DerReader(bytes).only((reader) => reader.enter(SEQUENCE));
  }

  /** `undefined` at the end. */
  get nextTag(): number | undefined {
    return this.#rest[0];
  }

  /** The contents of the next element. Without `tag`, any will do. */
  take(tag: number | undefined = this.nextTag): Uint8Array {
    const rest = this.#rest;
    const first = rest[1];
    if (rest[0] !== tag || first === undefined) throwDerError("lacks a required element");
    const start = first < 0x80 ? 2 : 2 + first - 0x80;
    if (start > Math.min(6, rest.length)) throwDerError("has a bad length");
    const length = first < 0x80 ? first : toNumber(rest.subarray(2, start));
    if (first >= 0x80 && (length < 0x80 || rest[2] === 0)) throwDerError("has a bad length");
    if (start + length > rest.length) throwDerError("ends early");
    this.#rest = rest.subarray(start + length);
    return rest.subarray(start, start + length);
  }

  /** The next element with its tag and length, as it gets signed or copied. */
  readElement(tag?: number): Uint8Array {
    const before = this.#rest;
    this.take(tag);
    return before.subarray(0, before.length - this.#rest.length);
  }

  enter(tag: number): DerReader {
    return new DerReader(this.take(tag));
  }

  /** Enters the next element if it has this tag. */
  optional(tag: number): DerReader | undefined {
    return this.nextTag === tag ? this.enter(tag) : undefined;
  }

  /** Reads with `read`, which must leave nothing over. */
  only<T>(read: (reader: DerReader) => T): T {
    const result = read(this);
    if (this.#rest.length > 0) throwDerError("has surplus bytes");
    return result;
  }

  /** Calls `read`, which must take an element or more, until none is left. */
  all<T>(read: (reader: DerReader) => T): T[] {
    const results: T[] = [];
    while (this.#rest.length > 0) results.push(read(this));
    return results;
  }

  /** False if the next element is no boolean, as with `DEFAULT FALSE`. */
  flag(): boolean {
    return this.nextTag === BOOLEAN && this.take().some((byte) => byte !== 0);
  }

  /** An integer from 0 to 2^47. */
  integer(): number {
    const bytes = this.take(INTEGER);
    const isPadded = bytes[0] === 0 && bytes[1]! < 0x80;
    if (!(bytes[0]! < 0x80) || bytes.length > 6 || isPadded) throwDerError("has a bad integer");
    return toNumber(bytes);
  }

  /** An integer of any size, read as unsigned: big-endian, with no zeros in front. */
  magnitude(): Uint8Array {
    const bytes = this.take(INTEGER);
    const first = bytes.findIndex((byte) => byte !== 0);
    return bytes.subarray(first < 0 ? bytes.length : first);
  }

  /** A bit string of whole bytes. */
  bitString(tag: number = BIT_STRING): Uint8Array {
    const bytes = this.take(tag);
    return bytes[0] === 0 ? bytes.subarray(1) : throwDerError("has a bad bit string");
  }

  /** An object identifier in dotted form. */
  oid(): string {
    const bytes = this.take(OID);
    if (!(bytes.at(-1)! < 0x80) || bytes.length > MAX_OID_BYTES) {
      throwDerError("has a bad object identifier");
    }
    // An arc may be a whole UUID.
    const arcs: bigint[] = [];
    let arc = 0n;
    for (const byte of bytes) {
      if (arc === 0n && byte === 0x80) throwDerError("has a bad object identifier");
      arc = arc << 7n | BigInt(byte & 0x7f);
      if (byte < 0x80) arc = (arcs.push(arc), 0n);
    }
    const root = arcs[0]! < 80n ? arcs[0]! / 40n : 2n;
    return [root, arcs[0]! - 40n * root, ...arcs.slice(1)].join(".");
  }

  /** Either kind of time. Old certificates leave out the seconds, or give an offset. */
  time(): Date {
    const isShort = this.nextTag === UTC_TIME;
    let text = String.fromCharCode(
      ...this.take(isShort ? UTC_TIME : GENERALIZED_TIME).subarray(0, 40),
    );
    if (isShort) text = (text < "50" ? "20" : "19") + text;
    const [, year, month, day, hour, minute, second = "00", fraction = "", zone] =
      /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(?:(\d\d)(\.\d+)?)?(Z|[+-]\d{4})$/.exec(text) ?? [];
    const offset = zone?.replace(/\d\d$/, ":$&");
    const date = new Date(
      `${year}-${month}-${day}T${hour}:${minute}:${second}${fraction}${offset}`,
    );
    return zone && !Number.isNaN(date.getTime()) ? date : throwDerError("has a bad date");
  }
}

function toNumber(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum * 256 + byte, 0);
}
