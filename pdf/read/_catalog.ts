// Reads the catalog: metadata, outline, destinations and attachments.
import { decodeXML } from "entities/decode";
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import type { PdfAttachment, PdfInfo, PdfOutlineItem } from "../opened.ts";
import { decodeStream } from "../syntax/filters/_decode.ts";
import {
  createDamageError,
  type Dict,
  type Resolver,
  type Value,
} from "../syntax/objects/_objects.ts";
import { isDamageError, type Store } from "../syntax/reader/_store.ts";
import { decodeName, parseDate } from "../syntax/objects/_text_strings.ts";
import { readText } from "./_fields.ts";
import type { PageNode } from "./_page_tree.ts";
import { readNameTree, walkTree } from "./_trees.ts";

/** Returns a reader of XMP properties. PDF 2.0 files may have no other metadata. */
function createXmpReader(store: Store): (tag: string) => string | undefined {
  let xml = "";
  try {
    const stream = store.stream(store.catalog.get("Metadata"));
    if (stream) xml = new TextDecoder().decode(decodeStream(store, stream));
  } catch (error) {
    if (!isDamageError(error)) throw error;
  }
  return (tag) => {
    const start = xml.search(new RegExp(`[<\\s]${tag}[\\s>=]`));
    const rest = start < 0 ? "" : xml.slice(start + 1 + tag.length, start + 8192);
    const [, , quoted, within] =
      /^\s*=\s*(["'])(.*?)\1|^[^<>]*>(?:\s*<rdf:(?:Alt|Seq|Bag|li)\b[^<>]*>)*([^<]*)/s.exec(rest) ??
        [];
    return decodeXML(quoted ?? within ?? "").trim() || undefined;
  };
}

export function readInfo(store: Store): PdfInfo {
  const xmp = createXmpReader(store);
  const own = (key: string): string | undefined =>
    readText(store, store.getPath(store.trailer, "Info", key)) || undefined;
  const date = (key: string, tag: string): Date | undefined => {
    const date = parseDate(own(key) ?? "") ?? new Date(xmp(tag) ?? NaN);
    return Number.isNaN(date.getTime()) ? undefined : date;
  };
  return {
    title: own("Title") ?? xmp("dc:title"),
    author: own("Author") ?? xmp("dc:creator"),
    subject: own("Subject") ?? xmp("dc:description"),
    keywords: own("Keywords") ?? xmp("pdf:Keywords"),
    creator: own("Creator") ?? xmp("xmp:CreatorTool"),
    producer: own("Producer") ?? xmp("pdf:Producer"),
    language: readText(store, store.catalog.get("Lang")) || undefined,
    created: date("CreationDate", "xmp:CreateDate"),
    modified: date("ModDate", "xmp:ModifyDate"),
  };
}

/** Resolves the destinations of links and bookmarks. */
export class Destinations {
  /** By name, in Latin-1. */
  readonly named: Dict;
  readonly #pages: Map<Dict | undefined, number>;

  constructor(readonly store: Store, readonly pageNodes: readonly PageNode[]) {
    const { catalog } = store;
    this.named = new Map([
      ...store.dict(catalog.get("Dests")) ?? [],
      ...readNameTree(store, catalog, "Dests"),
    ]);
    this.#pages = new Map(pageNodes.map(({ dict }, i) => [dict, i]));
  }

  /** Returns the page index, and the view parameters of the destination. */
  find(destination: Value | undefined): { page: number; view: Value[] } | undefined {
    const { store } = this;
    let found = store.resolve(destination);
    if (found instanceof Uint8Array) found = toLatin1(found);
    if (typeof found === "string") found = store.resolve(this.named.get(found));
    const [target, ...view] = store.array(found instanceof Map ? found.get("D") : found);
    const page = typeof target === "number" ? target : this.#pages.get(store.dict(target));
    return page !== undefined && this.pageNodes[page] ? { page, view } : undefined;
  }

  /** The destination of a link or a bookmark, if it is within the file. */
  getDestination(item: Dict): Value | undefined {
    const { store } = this;
    return item.get("Dest") ??
      (store.name(store.getPath(item, "A", "S")) === "GoTo"
        ? store.getPath(item, "A", "D")
        : undefined);
  }
}

export interface Bookmark {
  readonly dict: Dict;
  readonly children: Bookmark[];
}

/** Bookmarks deeper than `maxDepth` become siblings of their parents. */
export function readBookmarks(store: Store): Bookmark[] {
  const roots: Bookmark[] = [];
  const positions = new Map<
    Dict | undefined,
    { siblings: Bookmark[]; own: Bookmark[]; depth: number }
  >();
  const first = store.getPath(store.catalog, "Outlines", "First") ?? null;
  for (
    const { node, parent } of walkTree(
      store,
      [first],
      (node) => [node.get("First") ?? null, node.get("Next") ?? null],
    )
  ) {
    const from = positions.get(parent);
    const isChild = from && store.dict(parent!.get("First")) === node &&
      from.depth < store.limits.maxDepth;
    const siblings = (isChild ? from.own : from?.siblings) ?? roots;
    const bookmark = { dict: node, children: [] };
    siblings.push(bookmark);
    positions.set(node, {
      siblings,
      own: bookmark.children,
      depth: (from?.depth ?? 0) + Number(!!isChild),
    });
  }
  return roots;
}

export function readOutline(store: Store, pageNodes: readonly PageNode[]): PdfOutlineItem[] {
  const destinations = new Destinations(store, pageNodes);
  const item = ({ dict, children }: Bookmark): PdfOutlineItem => {
    const position = destinations.find(destinations.getDestination(dict));
    return {
      title: readText(store, dict.get("Title")) ?? "",
      page: position && position.page + 1,
      children: children.map(item),
    };
  };
  return readBookmarks(store).map(item);
}

function readAttachment(file: Resolver, specification: Dict, key: string): PdfAttachment {
  const data = file.getPath(specification, "EF", "UF") ?? file.getPath(specification, "EF", "F");
  const type = file.name(file.getPath(data, "Subtype"));
  const name = readText(file, specification.get("UF")) || readText(file, specification.get("F")) ||
    key;
  return {
    // Directories are removed, to prevent path traversal when the file is saved.
    name: name.split(/[\\/]/).at(-1)!.replace(/^\.{0,2}$/, "attachment"),
    type: type && decodeName(type),
    description: readText(file, specification.get("Desc")),
    bytes(): Uint8Array<ArrayBuffer> {
      const stream = file.stream(data);
      if (!stream) throw createDamageError("an attachment's data is missing");
      return decodeStream(file, stream).slice();
    },
  };
}

/** Returns the document's attachments, and then those of file attachment annotations. */
export function readAttachments(store: Store, pageNodes: readonly PageNode[]): PdfAttachment[] {
  const found = new Map<Dict | undefined, string>();
  for (const [key, value] of readNameTree(store, store.catalog, "EmbeddedFiles")) {
    found.set(
      store.dict(value),
      readText(store, Uint8Array.from(key, (char) => char.charCodeAt(0)))!,
    );
  }
  const pinned = pageNodes.flatMap(({ dict }) => store.array(dict.get("Annots"))).map((note) =>
    store.getPath(note, "FS")
  );
  for (const value of [...store.array(store.catalog.get("AF")), ...pinned]) {
    if (!found.has(store.dict(value))) found.set(store.dict(value), "");
  }
  return [...found].flatMap(([dict, key]) =>
    dict?.has("EF") ? [readAttachment(store, dict, key)] : []
  );
}
