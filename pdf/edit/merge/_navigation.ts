// The outline, names and page labels of a merged file.
import { fromLatin1 } from "../../../_internal/runtime/encoding.ts";
import type { Bookmark } from "../../read/_catalog.ts";
import { readNameTree } from "../../read/_trees.ts";
import { formatObject } from "../../syntax/objects/_formatting.ts";
import { createDict, type Dict, type Ref, type Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { UniqueNames } from "./_form.ts";
import type { PageImporter, Source } from "./_page_importer.ts";

const LINKS = ["Parent", "Prev", "Next", "First", "Last", "Count", "SE"];

/** A page of the merged file. */
export interface ImportedPage {
  readonly importer: PageImporter;
  readonly index: number;
  readonly ref: Ref;
}

interface Item {
  readonly dict: Dict;
  readonly isOpen: boolean;
  readonly children: Item[];
}

/** The children of a bookmark whose page is omitted replace it. */
function copyBookmarks(
  importer: PageImporter,
  bookmarks: readonly Bookmark[],
  requested?: Set<Bookmark>,
): Item[] {
  const { store, from: { sourceIndex: { destinations } } } = importer;
  return bookmarks.filter((bookmark) => requested?.has(bookmark) ?? true).flatMap((bookmark) => {
    const children = copyBookmarks(importer, bookmark.children, requested);
    const position = destinations.find(destinations.getDestination(bookmark.dict));
    if (position && !importer.pages.has(position.page)) return children;
    const isOpen = (store.number(bookmark.dict.get("Count")) ?? 0) > 0;
    return [{ dict: importer.copyItem(bookmark.dict, LINKS), isOpen, children }];
  });
}

/** Links the children of an item. Returns its count of visible descendants when open. */
function link(store: Store, ref: Ref, { dict, isOpen, children }: Item): number {
  const refs = children.map(({ dict }) => store.add(dict));
  let count = children.length;
  for (const [i, child] of children.entries()) {
    for (const [key, value] of createDict({ Parent: ref, Prev: refs[i - 1], Next: refs[i + 1] })) {
      child.dict.set(key, value);
    }
    const below = link(store, refs[i]!, child);
    if (child.isOpen) count += below;
  }
  if (count > 0) {
    dict.set("First", refs[0]!).set("Last", refs.at(-1)!).set("Count", isOpen ? count : -count);
  }
  return count;
}

export function mergeOutlines(store: Store, importers: readonly PageImporter[]): Ref | undefined {
  const children = importers.flatMap((importer) => {
    const { bookmarks, targetsByPage: leadingTo } = importer.from.sourceIndex;
    const requested = importer.pages.keys().flatMap((page) => leadingTo[page]!.bookmarks);
    return copyBookmarks(
      importer,
      bookmarks,
      importer.hasAllPages ? undefined : new Set(requested),
    );
  });
  if (children.length === 0) return undefined;
  const dict = createDict({ Type: "Outlines" });
  const ref = store.add(dict);
  link(store, ref, { dict, isOpen: true, children });
  return ref;
}

/** A name that two files use for different values is renamed in the later file. */
function createNameTree(store: Store, lists: readonly Dict[]): Ref | undefined {
  const names = new UniqueNames();
  const entries: Dict = new Map();
  const seen = new Set<string>();
  for (const list of lists) {
    for (const [name, value] of list) {
      const key = name + formatObject(value);
      if (value === null || seen.has(key)) continue;
      seen.add(key);
      const isWide = name.startsWith("\xfe\xff");
      const suffix = names.allocate(name, list).slice(name.length);
      entries.set(name + (isWide ? suffix.replace(/./g, "\0$&") : suffix), value);
    }
  }
  const Names = [...entries.keys()].sort().flatMap((
    name,
  ) => [fromLatin1(name), entries.get(name)!]);
  return entries.size === 0 ? undefined : store.add(createDict({ Names }));
}

export function mergeNames(store: Store, sources: readonly Source[]): Dict | undefined {
  const copied = (tree: string): Ref | undefined =>
    createNameTree(
      store,
      sources.map(({ store, importers: [first] }) =>
        first!.entries(readNameTree(store, store.catalog, tree))
      ),
    );
  // Links use explicit destinations, so the names serve only external references.
  const distinct = new Map(sources.toReversed().map((source) => [source.layers, source]));
  const destinations = sources.filter((source) =>
    distinct.get(source.layers) === source ||
    !distinct.get(source.layers)!.importers[0]!.hasAllPages
  )
    .map(
      (
        { sourceIndex: { destinations: { named }, targetsByPage: leadingTo }, importers: [first] },
      ) => {
        const names = first!.pages.keys().flatMap((page) => leadingTo[page]!.names);
        return new Map(names.map((name) => [name, first!.mapDestination(named.get(name)) ?? null]));
      },
    );
  const names = createDict({
    Dests: createNameTree(store, destinations),
    EmbeddedFiles: copied("EmbeddedFiles"),
    JavaScript: copied("JavaScript"),
  });
  return names.size > 0 ? names : undefined;
}

/** The last of the sorted ranges that starts at `index` or before. */
function findLabelRange(
  ranges: readonly [number, Value][],
  index: number,
): [number, Value] | undefined {
  let low = 0;
  for (let high = ranges.length; low < high;) {
    const middle = low + high >> 1;
    if (ranges[middle]![0] <= index) low = middle + 1;
    else high = middle;
  }
  return ranges[low - 1];
}

/** Each page keeps its label. One from a file without labels has its new number. */
export function mergePageLabels(pages: readonly ImportedPage[]): Dict | undefined {
  if (pages.every(({ importer }) => importer.from.sourceIndex.labels.length === 0)) {
    return undefined;
  }
  const Nums: Value[] = [];
  let expected = "";
  for (const [offset, { importer, importer: { store }, index }] of pages.entries()) {
    const [start, range] = findLabelRange(importer.from.sourceIndex.labels, index) ?? [];
    const first = store.number(store.getPath(range, "St")) ?? 1;
    const part = (key: string): Value | undefined =>
      importer.copy(store.getPath(range, key)) ?? undefined;
    const style = start === undefined ? { S: "D" } : { S: part("S"), P: part("P") };
    const St = start === undefined ? offset + 1 : first + index - start;
    if (formatObject(createDict({ ...style, St })) !== expected) {
      Nums.push(offset, createDict({ ...style, St }));
    }
    expected = formatObject(createDict({ ...style, St: St + 1 }));
  }
  return createDict({ Nums });
}
