// Builds the structure tree of a merged file, with its parent tree, ID tree, role map and class map.
import { fromLatin1, toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { isSameValue } from "../../syntax/objects/_equality.ts";
import { createDict, type Dict, Ref, type Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { UniqueNames } from "./_form.ts";
import type { ImportedPage } from "./_navigation.ts";
import type { PageImporter } from "./_page_importer.ts";
import type { ContentItem, ElementNode } from "./_structure_index.ts";
import { isElement, StructureSubset } from "./_structure_subset.ts";

/** Entries that are rebuilt, since they refer to other parts of the tree. */
const REBUILT_KEYS = new Set(["P", "K", "Pg", "ID", "Ref", "A", "C"]);
/** Entries that may quote content which was left out. */
const SUMMARY_KEYS = new Set(["ActualText", "Alt", "E", "T"]);
/** Below PDF/A-1's limit of 8,191 items in an array. */
const ENTRIES_PER_TREE_NODE = 2048;
/** Bounds the array that a parent tree entry is. */
const MAX_MCID = 2 ** 20;

/** Pages of one selection that follow each other in the result, in their source's order. */
interface Run {
  readonly importer: PageImporter;
  readonly pageIndices: number[];
}

/** The state of copying one run. */
interface RunContext {
  readonly importer: PageImporter;
  readonly subset: StructureSubset;
  readonly refs: Map<Dict | undefined, Ref>;
  readonly ids: Map<string, string>;
  readonly roleNames: ReadonlyMap<string, string>;
  readonly classNames: ReadonlyMap<string, string>;
}

function splitIntoRuns(pages: readonly ImportedPage[]): Run[] {
  const runs: Run[] = [];
  for (const { importer, index } of pages) {
    const last = runs.at(-1);
    if (last?.importer === importer && last.pageIndices.at(-1)! < index) {
      last.pageIndices.push(index);
    } else runs.push({ importer, pageIndices: [index] });
  }
  return runs;
}

/** Adds `entries` to `target`, and returns their new names: one that conflicts gains a suffix. */
function mergeEntries(
  target: Dict,
  entries: Iterable<readonly [string, Value]>,
): Map<string, string> {
  const names = new Map<string, string>();
  for (const [name, value] of entries) {
    let newName = name;
    for (let suffix = 2; !isSameValue(target.get(newName) ?? value, value); suffix++) {
      newName = `${name}_${suffix}`;
    }
    target.set(newName, value);
    names.set(name, newName);
  }
  return names;
}

/** Writes a name tree or a number tree of sorted `entries`. */
function writeTree(store: Store, key: "Names" | "Nums", entries: readonly [Value, Value][]): Ref {
  if (entries.length <= ENTRIES_PER_TREE_NODE) {
    return store.add(createDict({ [key]: entries.flat() }));
  }
  const Kids: Ref[] = [];
  for (let start = 0; start < entries.length; start += ENTRIES_PER_TREE_NODE) {
    const chunk = entries.slice(start, start + ENTRIES_PER_TREE_NODE);
    Kids.push(
      store.add(createDict({ Limits: [chunk[0]![0], chunk.at(-1)![0]], [key]: chunk.flat() })),
    );
  }
  return store.add(createDict({ Kids }));
}

export class StructureMerger {
  readonly #rootRef: Ref;
  /** By key: the element of an object, or the elements of a content stream by MCID. */
  readonly #parentTree: (Ref | Value[])[] = [];
  readonly #elementsById = new Map<string, Ref>();
  readonly #uniqueIds = new UniqueNames();
  readonly #roleMap: Dict = new Map();
  readonly #classMap: Dict = new Map();
  readonly #namespaces = new Map<number, Ref>();
  #headingLevel = 0;

  /** With `renumbersHeadings`, no heading skips a level, as PDF/UA requires. */
  constructor(readonly store: Store, readonly renumbersHeadings: boolean) {
    this.#rootRef = store.add(null);
  }

  /**
   * Returns the structure tree root. Every source must be tagged. It assigns the `StructParent`
   * keys, so it must run after annotations are reserved, and before they and the pages are copied.
   */
  merge(pages: readonly ImportedPage[]): Ref {
    const { store } = this;
    const runs = splitIntoRuns(pages);
    const parent = runs.length > 1 ? store.add(null) : this.#rootRef;
    const language = runs[0]!.importer.store.resolve(runs[0]!.importer.store.catalog.get("Lang"));
    const topElements = runs.flatMap((run) => this.#copyRun(run, parent, language));
    if (parent !== this.#rootRef) {
      store.set(parent, createDict({ S: "Document", P: this.#rootRef, K: topElements }));
    }
    const parentEntries = this.#parentTree.map((entry, key): [Value, Value] => [
      key,
      Array.isArray(entry) ? store.add(Array.from(entry, (owner) => owner ?? null)) : entry,
    ]);
    const idEntries = [...this.#elementsById.keys()].sort()
      .map((id): [Value, Value] => [fromLatin1(id), this.#elementsById.get(id)!]);
    // A standard type must not be remapped.
    const roleMap = new Map(this.#roleMap.entries().filter(([type, role]) => type !== role));
    store.set(
      this.#rootRef,
      createDict({
        Type: "StructTreeRoot",
        K: parent === this.#rootRef ? topElements : parent,
        ParentTree: writeTree(store, "Nums", parentEntries),
        ParentTreeNextKey: parentEntries.length,
        IDTree: idEntries.length > 0 ? writeTree(store, "Names", idEntries) : undefined,
        RoleMap: roleMap.size > 0 ? roleMap : undefined,
        ClassMap: this.#classMap.size > 0 ? this.#classMap : undefined,
        Namespaces: this.#namespaces.size > 0 ? [...this.#namespaces.values()] : undefined,
      }),
    );
    return this.#rootRef;
  }

  /** Returns the run's top-level elements. `language` is that of the merged file. */
  #copyRun(run: Run, parent: Ref, language: Value): Ref[] {
    const { store } = this;
    const context = this.#createContext(run);
    const { subset, refs, importer } = context;
    const topNodes = subset.listKids(subset.index.root).filter(isElement);
    // Pre-order, which is the order of the headings.
    const pending = topNodes.toReversed();
    while (pending.length > 0) {
      const node = pending.pop()!;
      const copy = this.#copyElement(context, node);
      store.set(refs.get(node.dict)!, copy.set("P", refs.get(node.parent!.dict) ?? parent));
      for (const kid of subset.listKids(node).toReversed()) if (isElement(kid)) pending.push(kid);
    }
    const ownLanguage = importer.store.bytes(importer.store.catalog.get("Lang"));
    return topNodes.map(({ dict, role }) => {
      const copy = store.dict(refs.get(dict))!;
      if (parent !== this.#rootRef && role === "Document") copy.set("S", "Part");
      if (ownLanguage && !isSameValue(ownLanguage, language) && !copy.has("Lang")) {
        copy.set("Lang", ownLanguage);
      }
      return refs.get(dict)!;
    });
  }

  #createContext({ importer, pageIndices }: Run): RunContext {
    const source = importer.store;
    const index = importer.from.sourceIndex.structureIndex;
    const subset = new StructureSubset(index, pageIndices);
    const refs = new Map<Dict | undefined, Ref>();
    const ids = new Map<string, string>();
    const roles = new Map<string, string>();
    for (const { dict, role } of subset.listElements()) {
      const ref = this.store.add(null);
      refs.set(dict, ref);
      if (role !== undefined) roles.set(source.name(dict.get("S"))!, role);
      const id = source.bytes(dict.get("ID"));
      if (!id) continue;
      const uniqueId = this.#uniqueIds.allocate(toLatin1(id));
      ids.set(toLatin1(id), uniqueId);
      this.#elementsById.set(uniqueId, ref);
    }
    for (const namespace of source.array(index.root.dict.get("Namespaces"))) {
      const copy = importer.copy(namespace);
      if (copy instanceof Ref) this.#namespaces.set(copy.id, copy);
    }
    const classes = importer.entries(source.dict(index.root.dict.get("ClassMap")) ?? new Map());
    const roleNames = mergeEntries(this.#roleMap, roles);
    return {
      importer,
      subset,
      refs,
      ids,
      roleNames,
      classNames: mergeEntries(this.#classMap, classes),
    };
  }

  #copyElement(context: RunContext, node: ElementNode): Dict {
    const { importer, importer: { store: source }, subset, refs, ids } = context;
    const { dict, role } = node;
    const isQuoting = (key: string): boolean =>
      SUMMARY_KEYS.has(key) && subset.isPartial(node) &&
      !(key === "Alt" && (role === "Figure" || role === "Formula"));
    const copy = importer.entries(
      new Map(dict.entries().filter(([key]) => !REBUILT_KEYS.has(key) && !isQuoting(key))),
    );
    copy.set("S", this.#getType(context, node));
    const kids: Value[] = [];
    for (const kid of subset.listKids(node)) {
      const item = isElement(kid) ? refs.get(kid.dict) : this.#copyContent(context, kid, copy);
      if (item !== undefined) kids.push(item);
    }
    const id = source.bytes(dict.get("ID"));
    const targets = source.array(dict.get("Ref")).flatMap((item) =>
      refs.get(source.dict(item)) ?? []
    );
    const classes = source.toArray(dict.get("C"))
      .flatMap((item) => context.classNames.get(source.name(item) ?? "") ?? []);
    const attributes = source.toArray(dict.get("A")).map((item) =>
      this.#copyAttributes(context, item)
    );
    const setList = (key: string, list: Value[]): unknown => list.length > 0 && copy.set(key, list);
    setList("K", kids);
    setList("Ref", targets);
    setList("C", classes);
    setList("A", attributes);
    return id ? copy.set("ID", fromLatin1(ids.get(toLatin1(id))!)) : copy;
  }

  #getType({ importer, roleNames }: RunContext, { dict, role }: ElementNode): string {
    const type = roleNames.get(importer.store.name(dict.get("S")) ?? "") ?? "NonStruct";
    if (!this.renumbersHeadings || !/^H[1-9]\d*$/.test(role ?? "")) return type;
    this.#headingLevel = Math.min(Number(role!.slice(1)), this.#headingLevel + 1);
    return role === `H${this.#headingLevel}` ? type : `H${this.#headingLevel}`;
  }

  /** A table cell names its header cells by their IDs. */
  #copyAttributes({ importer, ids }: RunContext, attributes: Value): Value {
    const source = importer.store;
    const dict = source.dict(attributes);
    if (!dict?.has("Headers")) return importer.copy(attributes);
    const headers = source.array(dict.get("Headers"))
      .flatMap((id) => ids.get(toLatin1(source.bytes(id) ?? new Uint8Array())) ?? []);
    const copy = importer.entries(dict).set("Headers", headers.map(fromLatin1));
    if (headers.length === 0) copy.delete("Headers");
    return copy;
  }

  /** `element` is the copy of the item's parent. Returns `undefined` if its object is left out. */
  #copyContent(
    { importer, refs }: RunContext,
    { item, parent, pageIndex }: ContentItem,
    element: Dict,
  ): Value | undefined {
    const { store: source, from: { pageNodes, sourceIndex } } = importer;
    const owner = refs.get(parent.dict)!;
    const page = importer.pages.get(pageIndex)!;
    const reference = typeof item === "number" ? undefined : item;
    if (reference?.has("Obj")) {
      const object = source.dict(reference.get("Obj"));
      if (!object || !(importer.annotations.has(object) || source.stream(reference.get("Obj")))) {
        return;
      }
      importer.structureKeys.set(object, {
        name: "StructParent",
        key: this.#parentTree.push(owner) - 1,
      });
      // A signature's widget becomes a stamp annotation.
      if (sourceIndex.terminalFields.get(object)?.isSigned) element.set("S", "Annot");
      return createDict({ Type: "OBJR", Pg: page, Obj: importer.copy(reference.get("Obj")) });
    }
    const mcid = source.number(reference ? reference.get("MCID") : item) ?? -1;
    if (!Number.isInteger(mcid) || mcid < 0 || mcid > MAX_MCID) return undefined;
    const stream = source.stream(reference?.get("Stm"));
    const { key } = importer.structureKeys.getOrInsertComputed(
      stream?.dict ?? pageNodes[pageIndex]!.dict,
      () => ({ name: "StructParents", key: this.#parentTree.push([]) - 1 }),
    );
    const owners = this.#parentTree[key];
    if (Array.isArray(owners)) owners[mcid] = owner;
    if (!stream && element.getOrInsert("Pg", page) === page) return mcid;
    return createDict({
      Type: "MCR",
      Pg: page,
      MCID: mcid,
      Stm: stream && importer.copy(reference!.get("Stm")),
      StmOwn: importer.copy(reference?.get("StmOwn")) ?? undefined,
    });
  }
}
