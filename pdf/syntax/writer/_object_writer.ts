// Writes indirect objects and their cross-reference section.
import { concatBytes } from "../../../_internal/bytes.ts";
import { fromLatin1 } from "../../../_internal/runtime/encoding.ts";
import { FREE, type XrefEntries } from "../reader/_xref.ts";
import { deflate } from "../filters/_flate.ts";
import { formatObject } from "../objects/_formatting.ts";
import {
  createDict,
  type Dict,
  Ref,
  type Resolver,
  Stream,
  type Value,
} from "../objects/_objects.ts";
import type { SecurityHandler } from "../encryption/_security_handler.ts";
import { encodeRows } from "./_xref_stream.ts";

/** More would compress a little better, and make a reader inflate more for each object. */
const OBJECTS_PER_STREAM = 500;

/** A stream of `data`, compressed if that is worth its cost. */
export function createCompressedStream(dict: Dict, data: Uint8Array): Stream {
  if (data.length < 100) return new Stream(dict, data);
  return new Stream(new Map(dict).set("Filter", "FlateDecode"), deflate(data, 6));
}

export class ObjectWriter {
  readonly entries: XrefEntries = new Map();
  /** An object's generation, or its index in its object stream. */
  readonly secondFields: Map<number, number> = new Map();
  readonly #parts: Uint8Array[] = [];
  #pendingObjects: { id: number; text: string }[] = [];

  /**
   * `offset` is that of the first byte. `ref` formats a reference, and `nextId` allocates a number.
   */
  constructor(
    readonly file: Resolver,
    readonly security: SecurityHandler | undefined,
    public offset: number,
    readonly ref: (ref: Ref) => string,
    readonly nextId: () => number,
  ) {}

  put(part: string | Uint8Array): void {
    this.#parts.push(typeof part === "string" ? fromLatin1(part) : part);
    this.offset += part.length;
  }

  object(ref: Ref, value: Value): void {
    const security = value === this.security?.dict ? undefined : this.security;
    const translation = {
      ref: this.ref,
      string: security && ((bytes: Uint8Array) => security.encrypt(security.strings, ref, bytes)),
    };
    const head = `${ref.id} ${ref.generation} obj\n`;
    this.entries.set(ref.id, this.offset);
    this.secondFields.set(ref.id, ref.generation);
    if (!(value instanceof Stream)) {
      return this.put(`${head}${formatObject(value, translation)}\nendobj\n`);
    }
    const data =
      security?.encrypt(security.getStreamMethod(this.file, value.dict), ref, value.data) ??
        value.data;
    const dict = new Map(value.dict).set("Length", data.length);
    this.put(`${head}${formatObject(dict, translation)}stream\n`);
    this.put(data);
    this.put("\nendstream\nendobj\n");
  }

  /** Like `object`, but to an object stream. */
  pack(id: number, value: Value): void {
    const count = this.#pendingObjects.push({
      id,
      text: `${formatObject(value, { ref: this.ref })}\n`,
    });
    if (count === OBJECTS_PER_STREAM) this.#flush();
  }

  #flush(): void {
    const members = this.#pendingObjects.splice(0);
    if (members.length === 0) return;
    const container = this.nextId();
    let index = "";
    let body = "";
    for (const [n, { id, text }] of members.entries()) {
      index += `${id} ${body.length} `;
      body += text;
      this.entries.set(id, -container);
      this.secondFields.set(id, n);
    }
    const dict = createDict({ Type: "ObjStm", N: members.length, First: index.length });
    this.object(new Ref(container), createCompressedStream(dict, fromLatin1(index + body)));
  }

  /** Returns the object numbers so far, in contiguous ranges. */
  #listIdRanges(): number[][] {
    const runs: number[][] = [];
    for (const id of Float64Array.from(this.entries.keys()).sort()) {
      if (runs.at(-1)?.at(-1) === id - 1) runs.at(-1)!.push(id);
      else runs.push([id]);
    }
    return runs;
  }

  #writeXrefTable(trailer: Dict): void {
    let text = "xref\n";
    for (const run of this.#listIdRanges()) {
      text += `${run[0]} ${run.length}\n`;
      for (const id of run) {
        const location = this.entries.get(id)!;
        const generation = String(this.secondFields.get(id) ?? 0).padStart(5, "0");
        text += `${String(location).padStart(10, "0")} ${generation} ${
          location === FREE ? "f" : "n"
        } \n`;
      }
    }
    this.put(`${text}trailer\n${formatObject(trailer.set("Size", this.nextId()))}\n`);
  }

  #writeXrefStream(trailer: Dict): void {
    const id = this.nextId();
    this.entries.set(id, this.offset);
    const runs = this.#listIdRanges();
    const ids = runs.flat();
    const { data, widths, columns } = encodeRows(ids.length, Math.max(this.offset, id), (index) => {
      const location = this.entries.get(ids[index]!)!;
      const second = this.secondFields.get(ids[index]!) ?? 0;
      return [location === FREE ? 0 : location > 0 ? 1 : 2, Math.abs(location), second];
    });
    const dict = createDict({
      ...Object.fromEntries(trailer),
      Type: "XRef",
      Size: id + 1,
      W: widths,
      Index: runs.flatMap((run) => [run[0]!, run.length]),
      Filter: "FlateDecode",
      DecodeParms: createDict({ Predictor: 12, Columns: columns }),
      Length: data.length,
    });
    this.put(`${id} 0 obj\n${formatObject(dict)}stream\n`);
    this.put(data);
    this.put("\nendstream\nendobj\n");
  }

  /** `trailer` has the numbers of the new file. */
  finish(trailer: Dict, asStream: boolean): Uint8Array<ArrayBuffer> {
    this.#flush();
    const start = this.offset;
    this.entries.set(0, FREE);
    this.secondFields.set(0, 65535);
    if (asStream) this.#writeXrefStream(trailer);
    else this.#writeXrefTable(trailer);
    this.put(`startxref\n${start}\n%%EOF\n`);
    return concatBytes(this.#parts);
  }
}
