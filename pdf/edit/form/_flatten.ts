// Moves what a form's widgets show into the content of their pages.
import type { FillOptions } from "../../opened.ts";
import { getAppearance, getVisibility } from "../../read/_annotations.ts";
import { getFieldType, hasFlag, isWidget, listAncestors, listFields } from "../../read/_fields.ts";
import type { PageNode } from "../../read/_page_tree.ts";
import { formatObject } from "../../syntax/objects/_formatting.ts";
import { createDict, type Dict, Ref, type Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import type { DocumentState } from "../_opened_page.ts";
import { addContent, addResource, prepareContent } from "../_page_content.ts";
import { getWidgetDescription, StructureTree } from "../_structure_tree.ts";
import { assertNotXfaOnly, FormChanges } from "./_fill.ts";

/** The annotation flags ReadOnly and Locked. */
const IMMUTABLE_FLAGS = 64 | 128;
const STAMP_KEYS = new Set(["Rect", "P", "OC", "StructParent"]);
/** The `Role` attribute of a non-interactive form field (ISO 32000-2, 14.8.5.6). */
const PRINT_FIELD_ROLES: Readonly<Record<string, string>> = {
  checkbox: "cb",
  radio: "rb",
  button: "pb",
};

/** Returns the operators that draw the appearance of `widget`, which must have one. */
function drawAppearance(store: Store, pageNode: PageNode, widget: Dict): string {
  const { form, matrix } = getAppearance(store, widget)!;
  const name = addResource(store, pageNode, "XObject", form);
  const operators = `q ${matrix.map((term) => formatObject(term)).join(" ")} cm ${name} Do Q\n`;
  if (!widget.has("OC")) return operators;
  return `/OC ${
    addResource(store, pageNode, "Properties", widget.get("OC")!)
  } BDC ${operators}EMC\n`;
}

/** Page content always both shows and prints, so a widget that does only one stays an annotation. */
function createStamp(store: Store, widget: Dict): Dict {
  return new Map([
    ...widget.entries().filter(([key]) => STAMP_KEYS.has(key)),
    ...createDict({
      Type: "Annot",
      Subtype: "Stamp",
      F: (store.number(widget.get("F")) ?? 0) | IMMUTABLE_FLAGS,
      AP: createDict({ N: getAppearance(store, widget)!.form }),
      Contents: getWidgetDescription(store, widget),
    }),
  ]);
}

class Flattener {
  /** The new entries of the widgets that become stamp annotations. */
  readonly stamps: Map<Dict, Dict> = new Map();
  readonly tree: StructureTree | undefined;
  readonly #store: Store;
  readonly #owners: ReturnType<StructureTree["indexObjectOwners"]> | undefined;

  constructor(parts: DocumentState) {
    const { store } = parts;
    this.#store = store;
    if (parts.guarantees.isTagged) parts.structureTree ??= new StructureTree(store);
    this.tree = parts.structureTree;
    this.#owners = this.tree?.indexObjectOwners();
  }

  /** Returns the operators that replace `widget`, which are empty if it is hidden or a stamp. */
  flattenWidget(pageNode: PageNode, widget: Dict): string {
    const store = this.#store;
    const { onScreen, inPrint } = getVisibility(store, widget);
    const form = onScreen || inPrint ? store.dict(getAppearance(store, widget)?.form) : undefined;
    if (!form) {
      this.detachTag(widget);
      return "";
    }
    // An appearance may omit entries that a form XObject in page content must have.
    form.set("Subtype", "Form");
    const resources = store.getPath(store.catalog, "AcroForm", "DR");
    if (!form.has("Resources") && resources) form.set("Resources", resources);
    const owner = this.#owners?.get(widget);
    if (onScreen !== inPrint) {
      this.stamps.set(widget, createStamp(store, widget));
      owner?.element.set("S", "Annot").delete("ActualText");
      return "";
    }
    const operators = drawAppearance(store, pageNode, widget);
    if (!this.tree) return operators;
    if (!(owner?.ref instanceof Ref)) {
      this.detachTag(widget);
      return `/Artifact BMC\n${operators}EMC\n`;
    }
    const mcid = this.tree.allocateMcid(pageNode, owner.ref);
    this.detachTag(widget, createDict({ Type: "MCR", Pg: pageNode.ref, MCID: mcid }));
    return `/Form<</MCID ${mcid}>>BDC\n${operators}EMC\n`;
  }

  /** Replaces the structure tree's reference to `widget` with `content`, or removes it. */
  detachTag(widget: Dict, content?: Dict): void {
    const store = this.#store;
    const element = this.#owners?.get(widget)?.element;
    if (!element) return;
    this.#owners!.delete(widget);
    const kids = store.toArray(element.get("K")).flatMap((kid): Value[] => {
      if (store.dict(store.getPath(kid, "Obj")) !== widget) return [kid];
      return content ? [content] : [];
    });
    element.set("K", kids);
    // These may repeat a value that the page does not show.
    const isMasked = !content || hasFlag(store, widget, "password");
    if (isMasked && kids.length <= (content ? 1 : 0)) {
      for (const key of ["Alt", "ActualText", "E"]) element.delete(key);
    }
    const role = PRINT_FIELD_ROLES[getFieldType(store, widget) ?? ""] ?? "tv";
    const attributes = createDict({ O: "PrintField", Role: role });
    element.set("A", [...store.toArray(element.get("A")), attributes]);
  }
}

/** Removes all but `keptNodes` from the field tree, and the form itself if none is left. */
function pruneFieldTree(store: Store, keptNodes: ReadonlySet<Dict>): void {
  const form = store.dict(store.catalog.get("AcroForm"));
  if (!form || keptNodes.size === 0) return void store.catalog.delete("AcroForm");
  form.delete("CO");
  for (const node of [form, ...keptNodes]) {
    const key = node === form ? "Fields" : "Kids";
    if (!node.has(key)) continue;
    node.set(key, store.array(node.get(key)).filter((kid) => keptNodes.has(store.dict(kid)!)));
  }
}

export function flatten(parts: DocumentState, options: FillOptions): void {
  const { store, pageNodes } = parts;
  const fields = listFields(store, pageNodes);
  assertNotXfaOnly(store, fields);
  const listNodes = (selected: typeof fields): Dict[] =>
    selected.flatMap(({ nodes, widgets }) => [...nodes, ...widgets])
      .flatMap((node) => listAncestors(store, node));
  const keptNodes = new Set(listNodes(fields.filter(({ type }) => type === "signature")));
  const pages = pageNodes.map((pageNode) => ({
    pageNode,
    widgets: store.array(pageNode.dict.get("Annots")).map((value) => store.dict(value))
      .filter((dict): dict is Dict => isWidget(store, dict) && !keptNodes.has(dict)),
  })).filter(({ widgets }) => widgets.length > 0);
  const removedNodes = new Set([...listNodes(fields), ...pages.flatMap(({ widgets }) => widgets)])
    .difference(keptNodes);
  if (removedNodes.size === 0 && keptNodes.size > 0) return;

  const changes = new FormChanges(parts, options);
  for (const field of fields) changes.generateAppearances(field, true);
  for (const { pageNode } of pages) prepareContent(store, pageNode);
  changes.apply();
  const flattener = new Flattener(parts);
  for (const { pageNode, widgets } of pages) {
    const operators = widgets.map((widget) => flattener.flattenWidget(pageNode, widget)).join("");
    addContent(store, pageNode, operators, false);
    const remaining = store.array(pageNode.dict.get("Annots")).filter((value) =>
      !removedNodes.has(store.dict(value)!) || flattener.stamps.has(store.dict(value)!)
    );
    if (remaining.length > 0) pageNode.dict.set("Annots", remaining);
    else pageNode.dict.delete("Annots");
  }
  pruneFieldTree(store, keptNodes);

  const untaggedNodes = [...removedNodes].filter((node) => !flattener.stamps.has(node));
  for (const node of untaggedNodes) flattener.detachTag(node);
  flattener.tree?.removeParentEntries(
    new Set(untaggedNodes.map((node) => store.number(node.get("StructParent")))),
  );
  // Actions and other objects may still refer to a field, so its entries are erased.
  for (const node of removedNodes) {
    node.clear();
    for (const [key, value] of flattener.stamps.get(node) ?? []) node.set(key, value);
  }
}
