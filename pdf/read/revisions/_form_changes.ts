// Classifies the changes that a revision makes to the form.
import { formatValue } from "../../../_internal/format_value.ts";
import { decodeStream } from "../../syntax/filters/_decode.ts";
import { type Dict, Stream, type Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { createOperatorMap, OperatorReader } from "../_content.ts";
import {
  FLAGS,
  getFieldType,
  getInherited,
  isWidget,
  listAncestors,
  readText,
} from "../_fields.ts";
import { readRectangle } from "../_page_tree.ts";
import type { Change } from "./_change.ts";
import type { IndexedNode, RevisionComparer } from "./_revision_comparer.ts";
import { isDocumentTimestamp, readByteRange } from "./_signature_fields.ts";

/** The entries of a field or widget that filling or signing it may change. */
const VALUE_KEYS = new Set(["V", "I", "TI", "RV", "AP", "AS", "F", "Ff", "DA", "Q", "M"]);
const PAINTING_OPERATORS = createOperatorMap(
  ...`Do Tj TJ ' " f F f* B B* b b* S s sh ID`.split(" "),
);

function getFieldName(store: Store, node: Dict): string {
  return listAncestors(store, node).flatMap((dict) => readText(store, dict.get("T")) ?? [])
    .reverse()
    .join(".");
}

function getSignature(store: Store, node: Dict): Dict | undefined {
  const signature = store.dict(getInherited(store, node, "V"));
  return signature?.size ? signature : undefined;
}

function isVisible(store: Store, node: Dict): boolean {
  if (!node.has("Rect")) return false;
  const rect = readRectangle(store, node.get("Rect"));
  return !rect || (rect[2] > rect[0] && rect[3] > rect[1]);
}

/** Whether a widget draws over the page: in any appearance state, or by its `MK` colors. */
function paintsContent(store: Store, widget: Dict): boolean {
  const listAppearances = (value: Value): Value[] => {
    const appearance = store.resolve(value);
    return appearance instanceof Map ? [...appearance.values()] : [appearance];
  };
  const paints = (value: Value): boolean => {
    const stream = store.resolve(value);
    return stream instanceof Stream &&
      new OperatorReader(decodeStream(store, stream), store.limits.maxDepth, PAINTING_OPERATORS)
        .next() !==
        undefined;
  };
  return store.array(store.getPath(widget, "MK", "BG")).length > 0 ||
    [...store.dict(widget.get("AP"))?.values() ?? []].flatMap(listAppearances).some(paints);
}

function createUnknownChange(fieldName: string): Change {
  return { kind: "other", description: `a change to the field ${formatValue(fieldName)}` };
}

/** `node` is a signature field or its widget, and either is new or has just gained its value. */
function classifySigning(
  { before, after }: RevisionComparer,
  node: Dict,
  fieldName: string,
  isNewField: boolean,
): Change {
  const signature = getSignature(after, node);
  const name = formatValue(fieldName);
  // Otherwise a widget could show anything under the name of an earlier signature.
  if (signature && (readByteRange(after, signature)?.gapStart ?? 0) < before.fileBytes.length) {
    return { kind: "other", description: `a malformed signature in the field ${name}` };
  }
  const visible = isVisible(after, node);
  const addsVisibleField = isNewField && visible;
  const description = `a ${addsVisibleField ? "new visible " : ""}signature field ${name}`;
  if (signature && !isDocumentTimestamp(after, signature)) {
    const action = addsVisibleField ? description : `a signature in the field ${name}`;
    return { kind: "signature", description: action, fieldName, addsVisibleField };
  }
  // A time stamp's field may be added in a revision of its own, and so be empty.
  if (!visible) return { kind: "timestamp", description };
  if (!paintsContent(after, node)) {
    return { kind: "signature", description, fieldName, addsVisibleField };
  }
  return { kind: "other", description: `content in the unsigned field ${name}` };
}

function classifyNewNode(
  comparer: RevisionComparer,
  id: number,
  { dict, parent }: IndexedNode,
  oldNames: ReadonlySet<string>,
): Change | undefined {
  const { after, diff, newIndex } = comparer;
  const fieldName = getFieldName(after, dict);
  const isWellFormed = !diff.existedBefore(id) && !newIndex.orphanWidgetIds.has(id) &&
    after.dict(dict.get("Parent")) === parent && !oldNames.has(fieldName);
  const hasKids = after.array(dict.get("Kids")).length > 0;
  if (isWellFormed && hasKids && !dict.has("Rect") && !isWidget(after, dict)) return undefined;
  if (isWellFormed && !hasKids && getFieldType(after, dict) === "signature") {
    return classifySigning(comparer, dict, fieldName, true);
  }
  return { kind: "other", description: `a new field or widget ${formatValue(fieldName)}` };
}

function classifyExistingNode(
  comparer: RevisionComparer,
  oldDict: Dict,
  newDict: Dict | undefined,
): Change | undefined {
  const { before, after } = comparer;
  if (!newDict) {
    const name = formatValue(getFieldName(before, oldDict));
    return { kind: "other", description: `the removal of the field ${name}` };
  }
  const keys = comparer.listChangedKeys(oldDict, newDict).filter((key) => {
    if (key === "Type") return oldDict.has(key) || after.name(newDict.get(key)) !== "Annot";
    // A terminal field that gains a child field is no longer listed with its value.
    return key !== "Kids" || !hasNamedKids(before, oldDict) ||
      !comparer.isSameList(
        before.array(oldDict.get(key)),
        comparer.omitNewFields(newDict.get(key)),
      );
  });
  if (keys.length === 0) return undefined;
  const fieldName = getFieldName(before, oldDict);
  const description = `a change to the field ${formatValue(fieldName)}`;
  const oldFlags = before.number(getInherited(before, oldDict, "Ff")) ?? 0;
  const isLockExempt = keys.length === 1 && keys[0] === "Ff" &&
    after.number(newDict.get("Ff")) === (oldFlags | FLAGS.readOnly);
  const type = getFieldType(before, oldDict);
  if (type !== "signature") {
    const isFill = keys.every((key) => VALUE_KEYS.has(key));
    // The descendants of a group inherit its entries, so no single name describes the change.
    const name = type === undefined || hasNamedKids(before, oldDict) ? undefined : fieldName;
    return isFill
      ? { kind: "form-fill", description, fieldName: name, isLockExempt }
      : createUnknownChange(fieldName);
  }
  if (isLockExempt) return { kind: "metadata", description };
  const isSigning = !getSignature(before, oldDict) && getSignature(after, newDict) &&
    keys.every((key) => VALUE_KEYS.has(key) || key === "MK");
  return isSigning
    ? classifySigning(comparer, newDict, fieldName, false)
    : createUnknownChange(fieldName);
}

function hasNamedKids(store: Store, node: Dict): boolean {
  return store.array(node.get("Kids")).some((kid) => store.getPath(kid, "T") !== undefined);
}

/** Whether the default resources only gained entries, which no existing appearance can use. */
function onlyAddsResources(comparer: RevisionComparer, oldForm?: Dict, newForm?: Dict): boolean {
  const { before, after } = comparer;
  return [...before.dict(oldForm?.get("DR")) ?? []].every(([category, entries]) =>
    [...before.dict(entries) ?? []].every(([name, value]) =>
      comparer.isUnchanged(value, after.getPath(newForm, "DR", category, name))
    )
  );
}

function classifyFormEntry(comparer: RevisionComparer, key: string): Change | undefined {
  const { before, after } = comparer;
  const oldForm = before.dict(before.catalog.get("AcroForm"));
  const newForm = after.dict(after.catalog.get("AcroForm"));
  const description = `a change to the form's /${key} entry`;
  if (key === "Fields") {
    const oldFields = before.array(oldForm?.get(key));
    if (comparer.isSameList(oldFields, comparer.omitNewFields(newForm?.get(key)))) return undefined;
  }
  const isInert = key === "SigFlags" || (key === "DA" && !oldForm?.has(key)) ||
    (key === "DR" && onlyAddsResources(comparer, oldForm, newForm)) ||
    (key === "NeedAppearances" &&
      (before.resolve(oldForm?.get(key)) === true) === (after.resolve(newForm?.get(key)) === true));
  if (isInert) return { kind: "metadata", description };
  const isDefault = ["DA", "DR", "Q", "NeedAppearances"].includes(key);
  return { kind: isDefault ? "form-fill" : "other", description };
}

export function classifyFormChanges(comparer: RevisionComparer): Change[] {
  const { before, after, oldIndex, newIndex } = comparer;
  const changes = comparer.listChangedKeys(
    before.dict(before.catalog.get("AcroForm")),
    after.dict(after.catalog.get("AcroForm")),
  ).map((key) => classifyFormEntry(comparer, key));
  const oldNames = new Set<string>();
  for (const [id, { dict }] of oldIndex.fieldNodes) {
    changes.push(classifyExistingNode(comparer, dict, newIndex.fieldNodes.get(id)?.dict));
    oldNames.add(getFieldName(before, dict));
  }
  for (const [id, node] of newIndex.fieldNodes) {
    if (!oldIndex.fieldNodes.has(id)) changes.push(classifyNewNode(comparer, id, node, oldNames));
  }
  return changes.filter((change) => change !== undefined);
}
