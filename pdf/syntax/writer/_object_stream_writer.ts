// Writes the small objects of a new file to object streams.
import { concatBytes } from "../../../_internal/bytes.ts";
import { fromLatin1 } from "../../../_internal/runtime/encoding.ts";
import { ByteBuffer } from "../objects/_byte_buffer.ts";
import { deflate } from "../filters/_flate.ts";
import { encodeRows } from "./_xref_stream.ts";
import { writerStates } from "./_writer_state.ts";
import { name, serialize } from "../objects/values.ts";
import type { PdfWriter } from "./writer.ts";

const OBJECTS_PER_STREAM = 1024;

export class ObjectStreamWriter {
  readonly #writer: PdfWriter;
  readonly #offsets: number[];
  readonly #compress: boolean;
  #ids: number[] = [];
  readonly #index = new ByteBuffer();
  readonly #body = new ByteBuffer();

  constructor(writer: PdfWriter, compress: boolean) {
    const state = writerStates.get(writer)!;
    this.#writer = writer;
    this.#offsets = state.offsets;
    this.#compress = compress;
    state.table = (trailer, offset) => this.#createXrefStream(trailer, offset);
  }

  /**
   * Starts the reserved object `id`, whose syntax the caller appends. Its strings are not
   * encrypted.
   */
  begin(id: number): ByteBuffer {
    if (this.#ids.length === OBJECTS_PER_STREAM) this.flush();
    this.#ids.push(id);
    this.#index.number(id).number(this.#body.text("\n").length);
    return this.#body;
  }

  flush(): void {
    const ids = this.#ids;
    const index = this.#index;
    const body = this.#body;
    if (ids.length === 0) return;
    const dictionary = { Type: name("ObjStm"), N: ids.length, First: index.length };
    const data = index.bytes(body.view()).view();
    // Such repetitive data gains little from a higher level.
    const { id } = this.#compress
      ? this.#writer.stream({ ...dictionary, Filter: name("FlateDecode") }, deflate(data, 1))
      : this.#writer.stream(dictionary, data);
    // A negative offset encodes the object stream and the index in it.
    for (let n = 0; n < ids.length; n++) this.#offsets[ids[n]! - 1] = -id * OBJECTS_PER_STREAM - n;
    this.#ids = [];
    body.length = 0;
    index.length = 0;
  }

  #createXrefStream(trailer: string, start: number): Uint8Array {
    const id = this.#offsets.push(start);
    const { data, widths, columns } = encodeRows(id + 1, start, (index) => {
      if (index === 0) return [0, 0, 65535];
      const offset = this.#offsets[index - 1]!;
      if (offset >= 0) return [1, offset, 0];
      return [2, Math.floor(-offset / OBJECTS_PER_STREAM), -offset % OBJECTS_PER_STREAM];
    });
    const entries = serialize({
      Type: name("XRef"),
      Size: id + 1,
      W: widths,
      Filter: name("FlateDecode"),
      DecodeParms: { Predictor: 12, Columns: columns },
      Length: data.length,
    }).slice(0, -2);
    const head = fromLatin1(`${id} 0 obj\n${entries}${trailer}>>\nstream\n`);
    return concatBytes([head, data, fromLatin1("\nendstream\nendobj\n")]);
  }
}
