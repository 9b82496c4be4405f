import { formatValue } from "../_internal/format_value.ts";
import type { Bytes } from "./options.ts";

const encoder = new TextEncoder();

/** Names only the type of a value, since it may be a secret in the wrong form. */
export function describeType(value: unknown): string {
  return typeof value === "object" || value === undefined
    ? formatValue(value)
    : `a ${typeof value}`;
}

/** The error for a value of the wrong type. `role` has its article. */
export function createTypeError(value: unknown, role: string, hint: string): TypeError {
  if (value === undefined || value === null) hint += ", and check that its variable is set";
  else if (value instanceof Promise) hint = "await it first";
  return new TypeError(`Cannot use ${describeType(value)} as ${role}: ${hint}`);
}

/** A view of the bytes, if that is what `value` is. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (value instanceof DataView) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  // Unlike `instanceof`, the tag also knows the buffers of another realm.
  const isBuffer = /ArrayBuffer\]$/.test(Object.prototype.toString.call(value));
  return isBuffer ? new Uint8Array(value as ArrayBuffer) : undefined;
}

export function validateBytes(value: Bytes, role: string): Uint8Array {
  const bytes = asBytes(value);
  if (!bytes) throw createTypeError(value, role, "pass a Uint8Array or an ArrayBuffer");
  return bytes;
}

/** A string is encoded as UTF-8. */
export function encodeTextOrBytes(value: Bytes | string, role: string): Uint8Array {
  const bytes = typeof value === "string" ? encoder.encode(value) : asBytes(value);
  if (!bytes) throw createTypeError(value, role, "pass a string or bytes");
  return bytes;
}

/** The bytes that get signed. */
export function getMessageBytes(message: Bytes | string): Uint8Array {
  return encodeTextOrBytes(message, "a message");
}

export function getSignatureBytes(signature: Bytes): Uint8Array {
  return validateBytes(signature, "a signature");
}

/** A copy of big-endian bytes, with zeros in front up to `size`. */
export function padBytes(bytes: Uint8Array, size: number): Uint8Array<ArrayBuffer> {
  const full = new Uint8Array(size);
  full.set(bytes, size - bytes.length);
  return full;
}

/** Gives `secret` to `use`, and wipes it afterwards. */
export function useAndWipe<T>(secret: Uint8Array, use: (secret: Uint8Array) => T): T {
  try {
    return use(secret);
  } finally {
    secret.fill(0);
  }
}
