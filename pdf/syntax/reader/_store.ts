// The objects of one file. Each is parsed when it is first needed, and may then be changed in place.
import { toLatin1 } from "../../../_internal/runtime/encoding.ts";
import {
  type CrossReferences,
  FREE,
  readCrossReferences,
  validateObjectCount,
  type XrefEntries,
} from "./_xref.ts";
import { decodeStream } from "../filters/_decode.ts";
import { isSignatureValue } from "../objects/_formatting.ts";
import { findStreamEnd, findStreamStart, readObjectHeader } from "./_indirect_objects.ts";
import { Lexer } from "../objects/_lexer.ts";
import {
  createDamageError,
  createDict,
  type Dict,
  type Limits,
  Ref,
  Resolver,
  Stream,
  type Value,
} from "../objects/_objects.ts";
import { scanObjects } from "./_repair.ts";
import type { SecurityHandler } from "../encryption/_security_handler.ts";
import { PdfReadError } from "../read_error.ts";

/** An object stream's data, and where each of its objects starts. */
interface ObjectStream {
  readonly bytes: Uint8Array;
  readonly starts: Map<number, number>;
}

const MAX_NESTED_CONTAINERS = 8;

export function isDamageError(error: unknown): boolean {
  return error instanceof PdfReadError && error.reason === "damaged";
}

export function createTruncationError(): PdfReadError {
  return createDamageError("its end is missing, as after an interrupted download");
}

/** Finds a signature dictionary that is `value`, or a direct object in a field or the catalog. */
function findSignature(value: Value | undefined): Dict | undefined {
  if (!(value instanceof Map)) return undefined;
  if (isSignatureValue(value, "Contents")) return value;
  return findSignature(value.get("V") ?? value.get("Perms") ?? value.get("UR3"));
}

export class Store extends Resolver {
  /** The file from its header on, which is where offsets count from. */
  readonly body: Uint8Array;
  version: string;
  references: CrossReferences = { entries: new Map(), trailer: new Map(), isStream: true };
  /** Whether the file stops before its last trailer. */
  isTruncated = false;
  /** The first object number that the file did not use. */
  firstNewId = 1;
  /** Objects that the file lists and does not hold. */
  readonly missingIds: Set<number> = new Set();
  /** All objects that were read or added. */
  readonly objects: Map<number, Value> = new Map();
  #security: SecurityHandler | undefined;
  #nextId = 1;
  #repaired = false;
  /** The object streams that a repair found, until the key to read them is known. */
  #unlisted: number[] = [];
  #isReady = false;
  readonly #objectStreams = new Map<number, ObjectStream>();
  readonly #opening = new Set<number>();
  readonly #deferred = new Map<number, () => void>();

  /** Without `fileBytes`, the store is empty. `start` is the offset of the header. */
  constructor(
    readonly limits: Limits,
    readonly fileBytes: Uint8Array = new Uint8Array(),
    start = 0,
  ) {
    super();
    this.body = fileBytes.subarray(start);
    this.version = /^%PDF-(\d\.\d)/.exec(toLatin1(this.body.subarray(0, 8)))?.[1] ?? "1.7";
    if (fileBytes.length === 0) return;
    try {
      this.#use(readCrossReferences(this.body, this));
    } catch (error) {
      if (!isDamageError(error)) throw error;
      this.repair();
    }
  }

  get trailer(): Dict {
    return this.references.trailer;
  }

  get catalog(): Dict {
    return this.dict(this.trailer.get("Root")) ?? new Map();
  }

  get security(): SecurityHandler | undefined {
    return this.#security;
  }

  /** One more than the highest number of an object. */
  get size(): number {
    return this.#nextId;
  }

  /** Must be called once before objects other than the `Encrypt` dictionary are read. */
  decryptWith(security: SecurityHandler | undefined): void {
    this.#security = security;
    this.#isReady = true;
    this.objects.clear();
    this.#objectStreams.clear();
    this.#indexObjectStreams();
  }

  #use(references: CrossReferences): void {
    this.references = references;
    const size = references.trailer.get("Size");
    let next = typeof size === "number" && size < 2 ** 23 ? Math.ceil(size) : 1;
    for (const id of references.entries.keys()) if (id >= next && id < 2 ** 31) next = id + 1;
    if (this.#nextId === this.firstNewId) {
      this.firstNewId = Math.max(next, this.firstNewId);
      this.#nextId = this.firstNewId;
    }
  }

  /** Rebuilds the cross-references. Returns `false` if that was already done. */
  repair(): boolean {
    if (this.#repaired || this.body.length === 0) return false;
    this.#repaired = true;
    const { entries, containers, trailer, isTruncated, wasUpdated } = scanObjects(this.body, this);
    // The remainder would look like the complete file before the update.
    if (isTruncated && wasUpdated) throw createTruncationError();
    const old = this.references;
    for (const [id, location] of old.entries) if (location !== FREE) this.missingIds.add(id);
    for (const id of entries.keys()) this.missingIds.delete(id);
    for (const [id, value] of this.objects) if (value === null) this.objects.delete(id);
    for (const [key, value] of trailer) if (!old.trailer.has(key)) old.trailer.set(key, value);
    this.isTruncated = isTruncated;
    this.#use({
      entries,
      trailer: old.trailer,
      isStream: containers.length > 0,
      sectionOffsets: old.sectionOffsets,
    });
    this.#objectStreams.clear();
    this.#unlisted = containers;
    if (this.#isReady) this.#indexObjectStreams();
    return true;
  }

  #indexObjectStreams(): void {
    if (this.#unlisted.length === 0) return;
    const { entries } = this.references;
    const offsets: XrefEntries = new Map(entries);
    for (const container of this.#unlisted.splice(0)) {
      try {
        for (const id of this.#getObjectStream(container).starts.keys()) {
          if ((offsets.get(id) ?? 0) < offsets.get(container)!) entries.set(id, -container);
          this.missingIds.delete(id);
        }
      } catch (error) {
        if (!isDamageError(error)) throw error;
      }
      validateObjectCount(entries.size, this);
    }
    this.#use(this.references);
  }

  override object(id: number): Value {
    if (this.#deferred.size > 0) this.#runDeferred(id);
    return this.objects.getOrInsertComputed(id, () => this.parseOriginal(id));
  }

  /** Parses the object again from the file's bytes. */
  parseOriginal(id: number): Value {
    const location = this.references.entries.get(id) ?? FREE;
    if (location === FREE) return null;
    const value = location > 0
      ? this.#parseAtOffset(id, location)
      : this.#parseFromObjectStream(id, -location);
    if (value !== undefined) return value;
    if (this.repair()) return this.parseOriginal(id);
    this.missingIds.add(id);
    return null;
  }

  getGeneration(id: number): number {
    const location = this.references.entries.get(id) ?? FREE;
    return location > 0
      ? readObjectHeader(new Lexer(this.body, location, 1, false))?.generation ?? 0
      : 0;
  }

  /** Returns an object's index in its object stream. */
  indexOf(id: number): number {
    return [...this.#getObjectStream(-this.references.entries.get(id)!).starts.keys()].indexOf(id);
  }

  add(value: Value): Ref {
    this.objects.set(this.#nextId, value);
    return new Ref(this.#nextId++);
  }

  set({ id }: Ref, value: Value): void {
    this.objects.set(id, value);
  }

  /** Defers `write` until the object is next read, so that changes can be batched. */
  defer({ id }: Ref, write: () => void): void {
    this.#deferred.set(id, write);
  }

  /** Runs all that was deferred. */
  flushDeferred(): void {
    for (const id of this.#deferred.keys()) this.#runDeferred(id);
  }

  #runDeferred(id: number): void {
    const write = this.#deferred.get(id);
    this.#deferred.delete(id);
    write?.();
  }

  #parseAtOffset(id: number, offset: number): Value | undefined {
    const lexer = new Lexer(this.body, offset, this.limits.maxDepth, true);
    const ref = readObjectHeader(lexer);
    if (ref?.id !== id) return undefined;
    const security = this.#security;
    const from = lexer.offset;
    if (security) lexer.onString = (bytes) => security.decrypt(security.strings, ref, bytes);
    const value = lexer.read() ?? null;
    if (!(value instanceof Map)) return value;
    if (security) this.#restoreSignatures(value, from);
    const start = findStreamStart(lexer);
    if (start < 0) return value;
    return new Stream(value, () => {
      const end = findStreamEnd(this.body, start, this.number(value.get("Length")));
      if (end < 0) throw createTruncationError();
      const data = this.body.subarray(start, end);
      return security?.decrypt(security.getStreamMethod(this, value), ref, data) ?? data;
    }, start);
  }

  /** Restores the `Contents` of signatures within `dict`, which are stored unencrypted. */
  #restoreSignatures(dict: Dict, from: number): void {
    const signature = findSignature(dict);
    if (!signature) return;
    const stored = new Lexer(this.body, from, this.limits.maxDepth, true).read() as Dict;
    signature.set("Contents", findSignature(stored)!.get("Contents") ?? null);
  }

  #parseFromObjectStream(id: number, container: number): Value | undefined {
    const { bytes, starts } = this.#getObjectStream(container);
    const start = starts.get(id);
    if (start === undefined) return undefined;
    return new Lexer(bytes, start, this.limits.maxDepth, true).read() ?? null;
  }

  #getObjectStream(id: number): ObjectStream {
    let container = this.#objectStreams.get(id);
    if (container) return container;
    if (this.#opening.has(id) || this.#opening.size > MAX_NESTED_CONTAINERS) {
      throw createDamageError("an object stream contains itself");
    }
    this.#opening.add(id);
    try {
      const location = this.references.entries.get(id) ?? FREE;
      const stream = location > 0 ? this.#parseAtOffset(id, location) : undefined;
      const isStream = stream instanceof Stream;
      const dict = isStream ? stream.dict : createDict({});
      container = {
        bytes: isStream ? decodeStream(this, stream) : new Uint8Array(),
        starts: new Map(),
      };
      const [count = 0, first = 0] = [this.number(dict.get("N")), this.number(dict.get("First"))];
      validateObjectCount(count, this);
      const lexer = new Lexer(container.bytes, 0, 1, false);
      for (let n = 0; n < count; n++) {
        const member = lexer.integer();
        const offset = lexer.integer();
        if (offset < 0) break;
        container.starts.set(member, first + offset);
      }
    } finally {
      this.#opening.delete(id);
    }
    this.#objectStreams.set(id, container);
    return container;
  }
}
