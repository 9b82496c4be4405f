// The internal hooks of a `PdfWriter`, kept out of its public interface.
import type { Encryption } from "../encryption/_encryption.ts";
import type { PdfDictionary } from "../objects/values.ts";

export interface WriterState {
  /** Where each object starts, from number 1. */
  readonly offsets: number[];
  encryption?: Encryption;
  /** Rejects or adapts each dictionary, for conformance. */
  inspect?(dictionary: PdfDictionary): PdfDictionary;
  /** Returns an xref stream at `offset`, in place of the xref table and trailer. */
  table?(trailer: string, offset: number): Uint8Array;
}

export const writerStates: WeakMap<object, WriterState> = new WeakMap();
