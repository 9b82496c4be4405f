import { formatValue } from "../../../_internal/format_value.ts";
import { fromLatin1 } from "../../../_internal/runtime/encoding.ts";

/** A PDF name, such as `/Page`. */
export class PdfName {
  /** The name without its slash. */
  readonly name: string;

  /** Takes any text but NUL, and escapes what the syntax reserves. */
  constructor(name: string) {
    this.name = name;
  }
}

/** A reference to an object of a file, as {@linkcode PdfWriter} hands them out. */
export class PdfRef {
  /** The object's number. */
  readonly id: number;

  /** Refers to the object with this number. */
  constructor(id: number) {
    this.id = id;
  }
}

/** A PDF dictionary. Entries that are `undefined` are left out. */
export interface PdfDictionary {
  /** An entry, under its name without the slash. */
  readonly [key: string]: PdfValue | undefined;
}

/** A direct object. A `string` is Unicode text, and a `Uint8Array` a string of bytes. */
export type PdfValue =
  | null
  | boolean
  | number
  | string
  | Date
  | Uint8Array
  | PdfName
  | PdfRef
  | readonly PdfValue[]
  | PdfDictionary;

const MAX_DEPTH = 100;

export function name(text: string): PdfName {
  return new PdfName(text);
}

/** PDF has no exponents, so very small numbers become 0 and very large ones are rejected. */
export function formatNumber(value: number): string {
  if (!(Math.abs(value) < 1e15)) {
    throw new RangeError(
      `Cannot serialize PDF number: expected a finite value below 1e15, received ${value}`,
    );
  }
  return String(Number.isInteger(value) ? value : Math.round(value * 1e6) / 1e6);
}

/** Escapes a byte of a literal string. Readers convert a bare CR to LF. */
export function escapeByte(byte: number): string {
  if (byte === 0x0d) return "\\r";
  const char = String.fromCharCode(byte);
  return byte === 0x28 || byte === 0x29 || byte === 0x5c ? `\\${char}` : char;
}

export function toUtf16Hex(text: string): string {
  let hex = "";
  for (let i = 0; i < text.length; i++) {
    hex += text.charCodeAt(i).toString(16).padStart(4, "0");
  }
  return hex;
}

function formatName(text: string): string {
  if (/^[\w+.-]*$/.test(text)) return `/${text}`;
  if (text.includes("\0")) {
    throw new RangeError(
      `Cannot serialize the PDF name ${formatValue(text)}: it must not contain NUL`,
    );
  }
  const escape = (char: string): string =>
    new TextEncoder().encode(char).toHex().replace(/../g, "#$&");
  return `/${text.replace(/[^\w+.-]/gu, escape)}`;
}

type Encrypt = (bytes: Uint8Array) => Uint8Array;

function formatText(text: string, encrypt: Encrypt | undefined): string {
  if (encrypt) {
    const plain = /^[ -~]*$/.test(text);
    const bytes = plain
      ? fromLatin1(text)
      : Uint8Array.fromHex(`feff${toUtf16Hex(text.toWellFormed())}`);
    return `<${encrypt(bytes).toHex()}>`;
  }
  return /^[ -~]*$/.test(text)
    ? `(${text.replace(/[()\\]/g, "\\$&")})`
    : `<feff${toUtf16Hex(text.toWellFormed())}>`;
}

export function formatDate(date: Date): string {
  const year = date.getUTCFullYear();
  if (!(year >= 0 && year <= 9999)) {
    throw new RangeError(`Cannot serialize the date ${date}: its year must be from 0 to 9999`);
  }
  return `D:${date.toISOString().slice(0, 19).replace(/\D/g, "")}Z`;
}

/** A value in PDF's syntax, as ASCII. */
export function serialize(value: PdfValue, encrypt?: Encrypt, depth = 0): string {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "string") return formatText(value, encrypt);
  if (typeof value === "boolean" || value === null) return String(value);
  if (value instanceof PdfName) return formatName(value.name);
  if (value instanceof PdfRef) return `${value.id} 0 R`;
  if (value instanceof Uint8Array) return `<${(encrypt?.(value) ?? value).toHex()}>`;
  if (value instanceof Date) return formatText(formatDate(value), encrypt);
  if (depth > MAX_DEPTH) {
    throw new RangeError(
      `Cannot serialize PDF object: it is nested over ${MAX_DEPTH} deep; use a PdfRef`,
    );
  }
  if (Array.isArray(value)) {
    return `[${Array.from(value, (item) => serialize(item, encrypt, depth + 1)).join(" ")}]`;
  }
  if (typeof value !== "object" || Symbol.iterator in value) {
    throw new TypeError(
      `Cannot serialize PDF object: expected a PdfValue, received ${formatValue(value)}`,
    );
  }
  let text = "<<";
  for (const key of Object.keys(value)) {
    const entry = value[key];
    if (entry !== undefined) {
      text += `${formatName(key)} ${serialize(entry, encrypt, depth + 1)}`;
    }
  }
  return `${text}>>`;
}
