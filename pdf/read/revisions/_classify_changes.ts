// Classifies what one revision changes. A change that no rule recognizes has the kind "other".
import { formatValue } from "../../../_internal/format_value.ts";
import { type Dict, Ref, type Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { isWidget } from "../_fields.ts";
import type { Change } from "./_change.ts";
import { classifyFormChanges } from "./_form_changes.ts";
import { RevisionComparer } from "./_revision_comparer.ts";

const METADATA_KEYS = new Set(["Metadata", "Extensions", "Version", "MarkInfo"]);
const DSS_KEYS = new Set(["Type", "Certs", "CRLs", "OCSPs", "VRI"]);

function classifyTrailerChanges(comparer: RevisionComparer): Change[] {
  const { before, after } = comparer;
  const changes: Change[] = [];
  if (!comparer.isUnchanged(before.trailer.get("Info"), after.trailer.get("Info"))) {
    changes.push({ kind: "metadata", description: "a change to the document information" });
  }
  // Readers repair a file in different ways, so they may not all see these objects.
  if (after.references.newest === undefined && before.references.newest !== undefined) {
    changes.push({ kind: "other", description: "an update with damaged cross-references" });
  }
  return changes;
}

function classifyCatalogChanges(comparer: RevisionComparer): Change[] {
  const { before, after } = comparer;
  const keys = comparer.listChangedKeys(before.catalog, after.catalog);
  return keys.filter((key) => key !== "AcroForm").map((key) => {
    const description = `a change to the catalog's ${formatValue(key)} entry`;
    if (METADATA_KEYS.has(key)) return { kind: "metadata", description };
    if (key === "StructTreeRoot") return { kind: "other", description: "a change to the tags" };
    const isValidationData = key === "DSS" &&
      after.dict(after.catalog.get(key))?.keys().every((entry) => DSS_KEYS.has(entry));
    return { kind: isValidationData ? "validation-data" : "other", description };
  });
}

function classifyAnnotationList(
  comparer: RevisionComparer,
  oldPage: Dict,
  newPage: Dict,
  pageName: string,
): Change | undefined {
  const { before, after } = comparer;
  const oldItems = before.array(oldPage.get("Annots"));
  const newItems = comparer.omitNewFields(newPage.get("Annots"));
  if (comparer.isSameList(oldItems, newItems)) return undefined;
  const filterWidgets = (store: Store, items: Value[]): Value[] =>
    items.filter((item) => isWidget(store, store.dict(item)));
  return comparer.isSameList(filterWidgets(before, oldItems), filterWidgets(after, newItems))
    ? { kind: "annotation", description: `a change to the annotations of ${pageName}` }
    : { kind: "other", description: `a change to the widgets of ${pageName}` };
}

function classifyPageChanges(comparer: RevisionComparer): Change[] {
  const { after, oldIndex } = comparer;
  const changes: Change[] = [];
  let pageNumber = 0;
  for (const [id, { dict: oldPage }] of oldIndex.pageNodes) {
    const pageName = oldPage.has("Kids") ? "the page tree" : `page ${++pageNumber}`;
    const newPage = after.dict(new Ref(id));
    const keys = comparer.listChangedKeys(oldPage, newPage);
    if (!newPage || keys.some((key) => key !== "Annots")) {
      changes.push({ kind: "other", description: `a change to ${pageName}` });
    } else if (keys.length > 0) {
      const change = classifyAnnotationList(comparer, oldPage, newPage, pageName);
      if (change) changes.push(change);
    }
  }
  return changes;
}

function classifyAnnotationChanges(comparer: RevisionComparer): Change[] {
  const isChanged = comparer.oldIndex.annotations.entries().some(([id, { dict }]) =>
    comparer.listChangedKeys(dict, comparer.after.dict(new Ref(id))).length > 0
  );
  return isChanged ? [{ kind: "annotation", description: "a change to an annotation" }] : [];
}

/** `after` must extend the bytes of `before`, and neither may have been edited in memory. */
export function classifyChanges(before: Store, after: Store): Change[] {
  const comparer = new RevisionComparer(before, after);
  return [
    ...classifyPageChanges(comparer),
    ...classifyCatalogChanges(comparer),
    ...classifyFormChanges(comparer),
    ...classifyAnnotationChanges(comparer),
    // Last, since reading any object can trigger a repair.
    ...classifyTrailerChanges(comparer),
  ];
}
