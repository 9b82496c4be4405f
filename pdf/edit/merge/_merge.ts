import { formatValue } from "../../../_internal/format_value.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateOptions,
} from "../../../_internal/validation.ts";
import type { MergeSource, OpenedPdf } from "../../opened.ts";
import { isSameBytes } from "../../syntax/objects/_equality.ts";
import { createDict, type Dict, type Limits, type Ref } from "../../syntax/objects/_objects.ts";
import { Store } from "../../syntax/reader/_store.ts";
import { ObjectPool } from "../_object_copier.ts";
import { getDocumentState, OpenedFile } from "../_opened_file.ts";
import type { DocumentState } from "../_opened_page.ts";
import { findClaim, isLegacyProfile } from "../conformance/_conformance.ts";
import { MergedForm } from "./_form.ts";
import { mergeLayers } from "./_layers.ts";
import { intersectClaims, mergeMetadata, mergeOutputIntents } from "./_metadata.ts";
import { type ImportedPage, mergeNames, mergeOutlines, mergePageLabels } from "./_navigation.ts";
import { PageImporter, Source } from "./_page_importer.ts";
import { StructureMerger } from "./_structure_merger.ts";

const ACTION = "merge PDFs";
const SOURCE_OPTIONS: OptionNames<Exclude<MergeSource, OpenedPdf>> = { file: true, pages: true };

/** Returns the file's state, and the indices of the selected pages. */
function resolveSource(source: MergeSource): [DocumentState, number[]] {
  const selection = source as { file?: unknown; pages?: readonly number[] } | undefined;
  const parts = getDocumentState(source) ?? getDocumentState(selection?.file);
  if (!parts) {
    throwInvalidArgument(ACTION, "file", "the awaited result of openPdf", source, TypeError);
  }
  if (!getDocumentState(source)) validateOptions(ACTION, source, SOURCE_OPTIONS);
  const { length } = parts.pageNodes;
  const pages = getDocumentState(source) ? undefined : selection!.pages;
  if (pages !== undefined && !Array.isArray(pages)) {
    throwInvalidArgument(ACTION, "pages", "an array of page numbers", pages, TypeError);
  }
  for (const page of pages ?? []) {
    if (Number.isInteger(page) && page >= 1 && page <= length) continue;
    throw new RangeError(
      `Cannot merge page ${formatValue(page)}: the file has pages 1 to ${length}`,
    );
  }
  return [parts, pages?.map((page) => page - 1) ?? [...parts.pageNodes.keys()]];
}

/** A repeated page gets another importer, with its own annotations and fields. */
function importPages(
  requested: readonly [DocumentState, number[]][],
  pool: ObjectPool,
): ImportedPage[] {
  const sources = new Map<Store, Source>();
  const uses = new Map<object, number>();
  return requested.flatMap(([{ store, pageNodes }, indices]) => {
    if (!sources.has(store)) {
      const identicalSource = sources.values().find((other) =>
        store.fileBytes.length > 0 && isSameBytes(other.store.fileBytes, store.fileBytes)
      );
      sources.set(store, new Source(store, pageNodes, identicalSource?.layers ?? new Map()));
    }
    const source = sources.get(store)!;
    return indices.map((index) => {
      const use = uses.get(pageNodes[index]!) ?? 0;
      uses.set(pageNodes[index]!, use + 1);
      const importer = source.importers[use] ??= new PageImporter(source, pool);
      return { importer, index, ref: importer.addPage(index) };
    });
  });
}

function writePages(store: Store, pages: readonly ImportedPage[]): Ref {
  const Kids = pages.map(({ ref }) => ref);
  const tree = store.add(createDict({ Type: "Pages", Kids, Count: Kids.length }));
  for (const { importer, index, ref } of pages) {
    store.set(ref, importer.copyPage(index).set("Parent", tree));
  }
  return tree;
}

/** Copies the language and the initial view from the first file. */
function copyViewerSettings(first: PageImporter, catalog: Dict): void {
  const { store, store: { catalog: local } } = first;
  for (const key of ["Lang", "ViewerPreferences", "PageLayout", "PageMode", "OpenAction"]) {
    const value = local.get(key);
    const copy = key === "OpenAction" && !store.dict(value)
      ? first.mapDestination(value)
      : first.copy(value);
    if (copy !== null && copy !== undefined) catalog.set(key, copy);
  }
}

/** Encrypts `store` as the first source that needs a password is, or else as the first encrypted one. */
function inheritEncryption(store: Store, sources: readonly DocumentState[]): void {
  const encrypted = sources.filter(({ guarantees }) => guarantees.encryption);
  const source = encrypted.length > 1 &&
      encrypted.find(({ guarantees }) => guarantees.encryption!.requiresPassword()) || encrypted[0];
  if (!source) return;
  store.decryptWith(source.guarantees.encryption);
  // The keys of revisions 2 to 4 are derived from the ID.
  store.trailer.set("ID", source.store.inlineReferences(source.store.trailer.get("ID") ?? null));
}

export function merge(list: readonly MergeSource[]): OpenedPdf {
  if (!Array.isArray(list)) {
    throwInvalidArgument(ACTION, "sources", "an array", list, TypeError);
  }
  const requested = list.map(resolveSource);
  const getMaxLimit = (key: keyof Limits): number =>
    requested.reduce((max, [{ store }]) => Math.max(max, store.limits[key]), 0);
  const store = new Store({
    maxDepth: getMaxLimit("maxDepth"),
    maxObjects: getMaxLimit("maxObjects"),
    maxInflatedBytes: getMaxLimit("maxInflatedBytes"),
  });
  const usedParts = [
    ...new Set(requested.filter(([, indices]) => indices.length > 0).map(([parts]) => parts)),
  ];
  inheritEncryption(store, usedParts);
  for (const parts of usedParts) parts.store.flushDeferred();
  const pages = importPages(requested, new ObjectPool(store));
  if (pages.length === 0) {
    throw new RangeError("Cannot merge PDFs: expected at least one page, received no pages");
  }
  const importers = [...new Set(pages.map(({ importer }) => importer))];
  const sources = [...new Set(importers.map(({ from }) => from))];
  const catalog = createDict({ Type: "Catalog" });
  let claims = intersectClaims(usedParts);
  if (!mergeOutputIntents(importers, catalog, findClaim(claims, "PDF/A") !== undefined)) {
    claims = claims.filter(({ standard }) => standard !== "PDF/X");
  }
  const form = new MergedForm();
  for (const importer of importers) importer.reserveAnnotations();
  const annotationWriters = importers.map((importer) => form.add(importer));
  if (usedParts.every(({ guarantees }) => guarantees.isTagged)) {
    const merger = new StructureMerger(store, findClaim(claims, "PDF/UA") !== undefined);
    catalog.set("StructTreeRoot", merger.merge(pages));
    const isMarked = sources.every((source) =>
      source.store.resolve(source.store.getPath(source.store.catalog, "MarkInfo", "Marked")) ===
      true
    );
    if (isMarked) catalog.set("MarkInfo", createDict({ Marked: true }));
  }
  for (const write of annotationWriters) write();
  const attached = sources.flatMap(({ store, importers: [first] }) =>
    store.array(store.catalog.get("AF")).map((file) => first!.copy(file))
  );
  const parts = createDict({
    Pages: writePages(store, pages),
    AcroForm: form.dict(),
    Outlines: mergeOutlines(store, importers),
    Names: mergeNames(store, sources),
    AF: attached.length > 0 ? [...new Set(attached)] : undefined,
    PageLabels: mergePageLabels(pages),
    OCProperties: mergeLayers(sources, claims.length > 0),
  });
  for (const [key, value] of parts) {
    catalog.set(key, value instanceof Map ? store.add(value) : value);
  }
  copyViewerSettings(importers[0]!, catalog);
  const isOneDocument = sources.every(({ layers }) => layers === sources[0]!.layers);
  mergeMetadata(store, importers[0]!, catalog, claims, isOneDocument);
  store.trailer.set("Root", store.add(catalog));
  if (claims.some(isLegacyProfile)) {
    store.version = sources[0]!.store.version;
    store.references = { ...store.references, isStream: false };
  }
  for (const source of sources) {
    if (source.store.version > store.version) store.version = source.store.version;
  }
  const file = new OpenedFile(store);
  const merged = getDocumentState(file)!;
  // A drawing that violates a claim still does so in the merged file.
  for (const { guarantees } of usedParts) merged.guarantees.inheritViolations(guarantees);
  if (claims.length === 0) form.drawStale(merged);
  return file;
}
