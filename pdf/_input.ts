// Input handling that `openPdf`, `signPdf` and `verifyPdf` share.
import { type OptionNames, validateType } from "../_internal/validation.ts";
import { toBytes } from "./_arguments.ts";
import type { OpenPdfOptions } from "./opened.ts";

const ACTION = "open PDF";

export const DEFAULT_MAX_BYTES = 2 ** 30;

export const OPEN_OPTIONS: OptionNames<OpenPdfOptions> = {
  password: true,
  copy: true,
  maxBytes: true,
  maxInflatedBytes: true,
  maxObjects: true,
  maxDepth: true,
  signal: true,
};

/** Copies `input`, since objects are parsed on demand. A file over `maxBytes` is rejected later. */
export function copyInput(input: Uint8Array | ArrayBuffer, options?: OpenPdfOptions): Uint8Array {
  const bytes = toBytes(ACTION, input);
  const { copy = true, maxBytes = DEFAULT_MAX_BYTES } = options ?? {};
  if (validateType("open PDF", "copy", copy, "boolean") && bytes.length <= maxBytes) {
    return new Uint8Array(bytes);
  }
  // The `slice` method of a `Buffer` does not copy.
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
