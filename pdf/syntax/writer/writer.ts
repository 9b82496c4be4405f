import { type OptionNames, validateOptions } from "../../../_internal/validation.ts";
import { ByteBuffer } from "../objects/_byte_buffer.ts";
import { deflate } from "../filters/_flate.ts";
import { type WriterState, writerStates } from "./_writer_state.ts";
import {
  name,
  type PdfDictionary,
  PdfName,
  PdfRef,
  type PdfValue,
  serialize,
} from "../objects/values.ts";

/** Options of a {@linkcode PdfWriter}. */
export interface PdfWriterOptions {
  /**
   * Whether streams without a `Filter` of their own get Flate, except metadata.
   *
   * @default {true}
   */
  compress?: boolean;
}

/** The entries of the file's trailer. */
export interface PdfTrailer {
  /** The document catalog. */
  root: PdfRef;
  /** The dictionary of metadata. */
  info?: PdfRef;
  /** The file identifier, usually 16 bytes. */
  id?: Uint8Array;
}

const WRITER_OPTIONS: OptionNames<PdfWriterOptions> = { compress: true };
const TRAILER_OPTIONS: OptionNames<PdfTrailer> = { root: true, info: true, id: true };

const UNWRITTEN = -1;
const FLATE = name("FlateDecode");
/** A shorter stream would grow by its filter's name. */
const MIN_COMPRESSED = 100;

/**
 * The low-level writer. It serializes each object at the call, and retains only its offset.
 *
 * ```ts
 * import { PdfName, PdfWriter } from "@plinth/std/pdf";
 * import assert from "node:assert/strict";
 *
 * const writer = new PdfWriter();
 * const pages = writer.reserve();
 * const page = writer.object({
 *   Type: new PdfName("Page"),
 *   Parent: pages,
 *   MediaBox: [0, 0, 200, 200],
 *   Resources: {},
 *   Contents: writer.stream({}, "0 0 m 200 200 l S"),
 * });
 * writer.object({ Type: new PdfName("Pages"), Kids: [page], Count: 1 }, pages);
 * const root = writer.object({ Type: new PdfName("Catalog"), Pages: pages });
 * assert.match(new TextDecoder().decode(writer.finish({ root })), /^%PDF-1.7.*%%EOF\n$/s);
 * ```
 */
export class PdfWriter {
  readonly #output = new ByteBuffer(4096).text("%PDF-1.7\n%\xe2\xe3\xcf\xd3\n");
  readonly #offsets: number[] = [];
  readonly #state: WriterState = { offsets: this.#offsets };
  readonly #compress: boolean;
  #taken = 0;
  #finished = false;

  /** Starts a file. */
  constructor(options: PdfWriterOptions = {}) {
    validateOptions("create PdfWriter", options, WRITER_OPTIONS);
    this.#compress = options.compress ?? true;
    writerStates.set(this, this.#state);
  }

  /** A reference to an object that will be written later. */
  reserve(): PdfRef {
    this.#assertOpen();
    return new PdfRef(this.#offsets.push(UNWRITTEN));
  }

  /** Writes an object, under a reserved reference or a new one. */
  object(value: PdfValue, ref?: PdfRef): PdfRef {
    const { inspect } = this.#state;
    if (inspect && value?.constructor === Object) value = inspect(value as PdfDictionary);
    const body = serialize(value, this.#state.encryption?.encrypt);
    const target = this.#begin(ref);
    this.#output.text(body).text("\nendobj\n");
    return target;
  }

  /** Writes a stream and sets its `Length`. A string is written as UTF-8. */
  stream(dictionary: PdfDictionary, data: Uint8Array | string, ref?: PdfRef): PdfRef {
    let bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
    dictionary = this.#state.inspect?.(dictionary) ?? dictionary;
    let filter = dictionary.Filter;
    // Metadata stays uncompressed, for programs that do not parse PDF.
    const isMetadata = dictionary.Type instanceof PdfName && dictionary.Type.name === "Metadata";
    if (this.#compress && filter === undefined && bytes.length >= MIN_COMPRESSED && !isMetadata) {
      bytes = deflate(bytes);
      filter = FLATE;
    }
    const encrypt = this.#state.encryption?.encrypt;
    if (encrypt) bytes = encrypt(bytes);
    const head = serialize({ ...dictionary, Filter: filter, Length: bytes.length }, encrypt);
    const target = this.#begin(ref);
    this.#output.text(head).text("\nstream\n").bytes(bytes).text("\nendstream\nendobj\n");
    return target;
  }

  /** Returns the bytes written since the last call, and removes them from the buffer. */
  take(): Uint8Array<ArrayBuffer> {
    const bytes = this.#output.view().slice();
    this.#taken += bytes.length;
    this.#output.length = 0;
    return bytes;
  }

  /**
   * Writes the cross-reference table and the trailer.
   *
   * @returns All bytes that `take` has not returned.
   * @throws {TypeError} If a reserved object is not written.
   */
  finish(trailer: PdfTrailer): Uint8Array<ArrayBuffer> {
    validateOptions("finish PDF", trailer, TRAILER_OPTIONS);
    this.#assertOpen();
    const missing = this.#offsets.indexOf(UNWRITTEN);
    if (missing >= 0) {
      throw new TypeError(`Cannot finish PDF: object ${missing + 1} is reserved but not written`);
    }
    if (!(this.#offsets[trailer.root?.id - 1]! >= 0)) {
      throw new TypeError("Cannot finish PDF: `root` must refer to a catalog in this file");
    }
    const size = this.#offsets.length + 1;
    const start = this.#taken + this.#output.length;
    if (start >= 1e10) {
      throw new RangeError("Cannot finish PDF: it exceeds 10 GB; split it");
    }
    const { encryption, table } = this.#state;
    const ID = trailer.id && !encryption ? [trailer.id, trailer.id] : undefined;
    const entries = serialize({ Root: trailer.root, Info: trailer.info, ID }).slice(2, -2) +
      (encryption?.trailer ?? "");
    if (table) this.#output.bytes(table(entries, start));
    else {
      this.#output.text(`xref\n0 ${size}\n0000000000 65535 f \n`);
      for (const offset of this.#offsets) {
        this.#output.text(String(offset).padStart(10, "0")).text(" 00000 n \n");
      }
      this.#output.text(`trailer\n<</Size ${size}${entries}>>\n`);
    }
    this.#output.text(`startxref\n${start}\n%%EOF\n`);
    this.#finished = true;
    return this.take();
  }

  #begin(ref: PdfRef = this.reserve()): PdfRef {
    this.#assertOpen();
    if (this.#offsets[ref.id - 1] !== UNWRITTEN) {
      throw new TypeError(`Cannot write object ${ref.id}: it is already written, or not reserved`);
    }
    this.#offsets[ref.id - 1] = this.#taken + this.#output.length;
    this.#output.text(`${ref.id} 0 obj\n`);
    return ref;
  }

  #assertOpen(): void {
    if (this.#finished) {
      throw new TypeError("Cannot write object: the PDF is finished");
    }
  }
}
