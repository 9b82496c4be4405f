// Serializes a store, as a new file or as an incremental update.
import { digest } from "../../../_internal/runtime/hashes.ts";
import { FREE } from "../reader/_xref.ts";
import { formatObject } from "../objects/_formatting.ts";
import { createDict, type Dict, Ref, Stream, type Value } from "../objects/_objects.ts";
import { createCompressedStream, ObjectWriter } from "./_object_writer.ts";
import type { SecurityHandler } from "../encryption/_security_handler.ts";
import { Store } from "../reader/_store.ts";

/** The first element is permanent, and the second identifies this revision. */
function createFileId(store: Store, encrypted: boolean, sample: string): Value {
  const fresh = digest("md5", new TextEncoder().encode(sample));
  const first = store.bytes(store.array(store.trailer.get("ID"))[0]);
  // A legacy encryption key is derived from the first element, even if that was missing.
  return [first ?? (encrypted ? new Uint8Array() : fresh), fresh];
}

/** Returns `stream` with the filters that it has in the new file. */
function prepareStream(store: Store, stream: Stream, keepsKey: boolean): Stream {
  const dict = new Map(stream.dict);
  const filters = store.toArray(dict.get("Filter"));
  if (!keepsKey && store.name(filters[0]) === "Crypt") {
    dict.set("Filter", filters.slice(1));
    dict.set("DecodeParms", store.toArray(dict.get("DecodeParms")).slice(1));
  }
  // Metadata stays uncompressed, for programs that do not parse PDF.
  if (filters.length > 0 || dict.get("Type") === "Metadata" || dict.has("F")) {
    return new Stream(dict, stream.data);
  }
  dict.delete("DecodeParms");
  return createCompressedStream(dict, stream.data);
}

/**
 * Writes all that the trailer leads to, and nothing else. A changed file gets version 1.7 or later,
 * unless `keepsVersion`.
 */
export function rewriteFile(
  store: Store,
  security: SecurityHandler | undefined,
  keepsVersion = false,
): Uint8Array<ArrayBuffer> {
  store.flushDeferred();
  const numbers = new Map<number, number>();
  let count = 0;
  const renumber = (ref: Ref): Ref => {
    if (!numbers.has(ref.id)) numbers.set(ref.id, ++count);
    return new Ref(numbers.get(ref.id)!);
  };
  const output = new ObjectWriter(
    store,
    security,
    0,
    (ref) => `${renumber(ref).id} 0 R`,
    () => ++count,
  );
  const keepsKey = security === store.security;
  const isUnmodified = store.size === store.firstNewId && (keepsKey || !security);
  // The crypt filters that a merged file's streams name are those of their sources.
  const keepsFilters = keepsKey && store.fileBytes.length > 0;
  const packs = store.references.isStream;
  const min = isUnmodified || keepsVersion ? packs ? "1.5" : "1.0" : "1.7";
  output.put(`%PDF-${store.version > min ? store.version : min}\n%\xe2\xe3\xcf\xd3\n`);
  const trailer: Dict = new Map();
  for (const key of ["Root", "Info"]) {
    const value = store.trailer.get(key);
    if (store.dict(value)) {
      trailer.set(key, renumber(value instanceof Ref ? value : store.add(value!)));
    }
  }
  for (const [old, id] of numbers) {
    const value = store.resolve(new Ref(old));
    if (value instanceof Stream) {
      output.object(new Ref(id), prepareStream(store, value, keepsFilters));
    } else if (packs && value instanceof Map && value.get("Type") !== "Catalog") {
      output.pack(id, value);
    } else if (packs && Array.isArray(value)) output.pack(id, value);
    else output.object(new Ref(id), value);
  }
  trailer.set(
    "ID",
    createFileId(store, keepsKey && !!security, [...output.entries.values()].join()),
  );
  if (security) {
    trailer.set("Encrypt", new Ref(++count));
    output.object(new Ref(count), security.dict);
  }
  return output.finish(trailer, packs);
}

/**
 * Appends the changed objects as an incremental update, which keeps signatures intact. `written` is
 * called with the offset of each in the result.
 */
export function appendRevision(
  store: Store,
  written?: (id: number, offset: number) => void,
): Uint8Array<ArrayBuffer> {
  store.flushDeferred();
  const changed = new Set<number>();
  for (const [id, value] of [...store.objects]) {
    if (id < store.firstNewId && formatObject(value) !== formatObject(store.parseOriginal(id))) {
      changed.add(id);
    }
  }
  const info = store.trailer.get("Info");
  if (info instanceof Ref && info.id >= store.firstNewId) changed.add(info.id);
  if (changed.size === 0) return store.fileBytes.slice();
  const formatRef = ({ id }: Ref): string => {
    if (id >= store.firstNewId) changed.add(id);
    return `${id} ${store.getGeneration(id)} R`;
  };
  let count = store.size;
  const start = store.body.length - store.fileBytes.length;
  const output = new ObjectWriter(store, store.security, start, formatRef, () => count++);
  const { entries, newest, isStream } = store.references;
  // The tables of a repaired file are wrong, so the new one lists every object.
  for (const [id, location] of newest === undefined ? entries : []) {
    if (location !== FREE) output.entries.set(id, location);
    output.secondFields.set(id, location > 0 ? store.getGeneration(id) : store.indexOf(id));
  }
  output.put(store.fileBytes);
  output.put("\n");
  for (const id of changed) {
    written?.(id, output.offset - start);
    output.object(new Ref(id, store.getGeneration(id)), store.object(id));
  }
  const trailer = createDict({
    Root: store.trailer.get("Root"),
    Info: info,
    Encrypt: store.trailer.get("Encrypt"),
    ID: createFileId(store, !!store.security, [...output.entries.values()].join()),
    Prev: newest,
  });
  return output.finish(trailer, isStream);
}

/** Returns an unencrypted copy of the present state of `store`, which later edits do not affect. */
export function cloneStore(store: Store): Store {
  const limits = { ...store.limits, maxDepth: store.limits.maxDepth + 10, maxObjects: Infinity };
  const clone = new Store(limits, rewriteFile(store, undefined));
  clone.decryptWith(undefined);
  return clone;
}
