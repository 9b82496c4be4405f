// Opens a store: locates the header, derives the key, and finds the catalog.
import { toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { readObjectHeader } from "./_indirect_objects.ts";
import { findText, Lexer } from "../objects/_lexer.ts";
import {
  createDamageError,
  type Dict,
  forEachRef,
  type Limits,
  Ref,
  type Value,
} from "../objects/_objects.ts";
import { isSameValue } from "../objects/_equality.ts";
import { createTruncationError, Store } from "./_store.ts";
import { PdfReadError } from "../read_error.ts";

/** Readers stop at 1 kB, or look through the whole file. Mail and HTTP headers fit in this. */
const HEADER_WITHIN = 1 << 16;

function findHeader(bytes: Uint8Array): number {
  const head = bytes.subarray(0, HEADER_WITHIN);
  const start = findText(head, "%PDF-", 0);
  if (start >= 0) return start;
  const text = toLatin1(head.subarray(0, 1024));
  if (readObjectHeader(new Lexer(head, 0, 1, false))) return 0;
  const description = bytes.length === 0
    ? "it is empty"
    : /<(!doctype html|html)/i.test(text)
    ? "it is a web page"
    : "it does not start with %PDF";
  throw new PdfReadError("foreign", `it is not a PDF: ${description}`);
}

/** Returns the last object that `matches`, for a file with an incomplete trailer. */
function findObject(store: Store, matches: (dict: Dict) => boolean): Ref | undefined {
  const id = [...store.references.entries.keys()].findLast((id) => {
    const value = store.object(id);
    return value instanceof Map && matches(value);
  });
  return id === undefined ? undefined : new Ref(id);
}

/** A truncated file opens only if no reachable object is missing. */
function assertComplete(store: Store): void {
  if (findObject(store, (dict) => dict.has("O") && dict.has("U") && dict.has("P"))) {
    throw createTruncationError();
  }
  const ids = new Set<number>();
  const follow = (value: Value): void => forEachRef(value, ({ id }) => void ids.add(id));
  follow(store.trailer);
  for (const id of ids) {
    if (!store.references.entries.has(id)) throw createTruncationError();
    follow(store.object(id));
  }
}

/** Returns the store with its `Encrypt` dictionary, before any other object is read. */
function openEncrypted(bytes: Uint8Array, limits: Limits): { store: Store; encrypt?: Dict } {
  const store = new Store(limits, bytes, findHeader(bytes));
  const { trailer } = store;
  if (trailer.has("Encrypt") && !store.dict(trailer.get("Encrypt"))) store.repair();
  const encrypt = store.dict(trailer.get("Encrypt"));
  if (!encrypt && store.missingIds.has((trailer.get("Encrypt") as Ref | undefined)?.id ?? -1)) {
    throw createDamageError("it is encrypted, and its keys are missing");
  }
  if (!encrypt && trailer.has("Encrypt") && store.isTruncated) throw createTruncationError();
  return { store, encrypt: encrypt && store.inlineReferences(encrypt) as Dict };
}

/** The first element of `ID`, from which the keys of revisions 2 to 4 are derived. */
function getPermanentId(store: Store): Uint8Array {
  return store.bytes(store.array(store.trailer.get("ID"))[0]) ?? new Uint8Array();
}

export async function openStore(
  bytes: Uint8Array,
  limits: Limits,
  password: string | undefined,
): Promise<Store> {
  const { store, encrypt } = openEncrypted(bytes, limits);
  store.decryptWith(
    encrypt &&
      (await import("../encryption/_security_handler.ts")).authenticate(
        store,
        encrypt,
        getPermanentId(store),
        password,
      ),
  );
  return locateCatalog(store);
}

/** Opens `bytes`, an earlier or later revision of `file`, with the limits and key of `file`. */
export function openRevision(file: Store, bytes: Uint8Array): Store {
  const { store, encrypt } = openEncrypted(bytes, file.limits);
  const getKeyInput = (source: Store, dict: Dict | undefined): Value =>
    dict ? [dict, getPermanentId(source)] : null;
  if (!isSameValue(getKeyInput(store, encrypt), getKeyInput(file, file.security?.dict))) {
    throw createDamageError("its encryption differs between revisions");
  }
  store.decryptWith(file.security);
  return locateCatalog(store);
}

function locateCatalog(store: Store): Store {
  const { trailer } = store;
  const hasCatalog = (): boolean => store.dict(store.catalog.get("Pages")) !== undefined;
  if (!hasCatalog()) store.repair();
  if (!hasCatalog()) {
    const root = findObject(store, (dict) => dict.get("Type") === "Catalog" && dict.has("Pages"));
    if (root) trailer.set("Root", root);
    if (!hasCatalog()) {
      throw store.isTruncated ? createTruncationError() : createDamageError("it has no page tree");
    }
    const info = findObject(store, (dict) => dict.has("Producer") || dict.has("CreationDate"));
    if (info && !trailer.has("Info")) trailer.set("Info", info);
  }
  if (store.isTruncated) assertComplete(store);
  return store;
}
