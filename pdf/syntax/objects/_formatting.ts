// Serializes parsed objects as PDF syntax, in Latin-1.
import { toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { type Dict, Ref, Stream, type Value } from "./_objects.ts";
import { escapeByte } from "./values.ts";

/** Transforms references and strings during serialization. */
export interface Translation {
  ref?(ref: Ref): string;
  string?(bytes: Uint8Array): Uint8Array;
}

export function formatRawName(name: string): string {
  if (/^[\w+.-]*$/.test(name)) return `/${name}`;
  const escape = (char: string): string => `#${char.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `/${name.replace(/[^!-~]|[#%()/<>[\]{}]/g, escape)}`;
}

function formatExactly(value: number): string {
  const text = String(value);
  if (!text.includes("e")) return text;
  return Math.abs(value) < 1 ? value.toFixed(15) : String(BigInt(Math.round(value)));
}

/** A signature's value is never encrypted, since it is inserted last. */
export function isSignatureValue(dict: Dict, key: string): boolean {
  return key === "Contents" && dict.has("ByteRange");
}

/** For a stream, only the dictionary is formatted. */
export function formatObject(value: Value, translation: Translation = {}): string {
  if (typeof value === "number") return formatExactly(value);
  if (typeof value === "string") return formatRawName(value);
  if (value instanceof Ref) return translation.ref?.(value) ?? `${value.id} ${value.generation} R`;
  if (value === null || typeof value === "boolean") return String(value);
  if (value instanceof Uint8Array) {
    const text = toLatin1(translation.string?.(value) ?? value);
    return `(${text.replace(/[()\\\r]/g, (char) => escapeByte(char.charCodeAt(0)))})`;
  }
  if (Array.isArray(value)) {
    return `[${value.map((item) => formatObject(item, translation)).join(" ")}]`;
  }
  const dict = value instanceof Stream ? value.dict : value;
  let text = "<<";
  for (const [key, item] of dict) {
    const part = isSignatureValue(dict, key) && item instanceof Uint8Array
      ? `<${item.toHex()}>`
      : formatObject(item, translation);
    const delimited = typeof item === "string" ||
      (typeof item === "object" && item !== null && !(item instanceof Ref));
    text += formatRawName(key) + (delimited ? "" : " ") + part;
  }
  return `${text}>>`;
}
