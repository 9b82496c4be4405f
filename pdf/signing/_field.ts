// Adds a signature field to the form, a page and the structure tree.
import type { DocumentState } from "../edit/_opened_page.ts";
import { appendItems, StructureTree } from "../edit/_structure_tree.ts";
import { findClaim } from "../edit/conformance/_conformance.ts";
import { FormChanges } from "../edit/form/_fill.ts";
import { type Field, listFields } from "../read/_fields.ts";
import {
  getPageAttribute,
  type PageNode,
  readRectangle,
  type Rectangle,
} from "../read/_page_tree.ts";
import { createDict, type Dict, Ref, Stream } from "../syntax/objects/_objects.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { encodeTextString } from "../syntax/objects/_text_strings.ts";
import type { DrawnBox } from "./_appearance.ts";

/** The annotation flags Print and Locked. */
const WIDGET_FLAGS = 4 | 128;
/** The flags SignaturesExist and AppendOnly. */
const SIGNATURE_FLAGS = 1 | 2;

/** With `NeedAppearances`, a reader would modify the signed file when it regenerates the fields. */
function generateAppearances(parts: DocumentState, form: Dict, fields: readonly Field[]): void {
  const { store } = parts;
  if (store.resolve(form.get("NeedAppearances")) !== true || form.has("XFA")) return;
  const changes = new FormChanges(parts, {});
  if (fields.every((field) => changes.generateAppearances(field, false))) changes.apply();
}

function createBlankForm(): Stream {
  const dict = createDict({
    Type: "XObject",
    Subtype: "Form",
    BBox: [0, 0, 0, 0],
    Resources: new Map(),
  });
  return new Stream(dict, new Uint8Array());
}

/** An empty rectangle in the corner, for which PDF/UA requires no tag. */
function createEmptyRectangle(store: Store, pageNode: PageNode): Rectangle {
  const [left = 0, bottom = 0] = readRectangle(store, getPageAttribute(pageNode, "CropBox")) ??
    readRectangle(store, getPageAttribute(pageNode, "MediaBox")) ?? [];
  const x = Math.min(0, left);
  const y = Math.min(0, bottom);
  return [x, y, x, y];
}

/** Returns the form, which it creates if needed, marked as signed. */
export function prepareForm(parts: DocumentState): Dict {
  const { store, store: { catalog }, guarantees, pageNodes } = parts;
  if (!store.dict(catalog.get("AcroForm"))) catalog.set("AcroForm", store.add(new Map()));
  const form = store.dict(catalog.get("AcroForm"))!;
  // Appearances are drawn in base fonts, which no conforming file may use.
  if (guarantees.signatures.length === 0 && guarantees.claims.length === 0) {
    generateAppearances(parts, form, listFields(store, pageNodes));
  }
  return form.set("SigFlags", SIGNATURE_FLAGS);
}

export function addField(
  parts: DocumentState,
  signature: Ref,
  description: string,
  box: DrawnBox | undefined,
): void {
  const { store, guarantees, pageNodes } = parts;
  const form = prepareForm(parts);
  const fields = listFields(store, pageNodes);
  const isFirst = guarantees.signatures.length === 0;
  const taken = new Set(fields.map(({ name }) => name.split(".")[0]));
  let number = 1;
  while (taken.has(`Signature${number}`)) number++;
  const pageNode = box?.pageNode ?? pageNodes[0]!;
  const widget = store.add(createDict({
    Type: "Annot",
    Subtype: "Widget",
    FT: "Sig",
    T: encodeTextString(`Signature${number}`),
    TU: encodeTextString(description),
    V: signature,
    F: WIDGET_FLAGS,
    P: pageNode.ref,
    Rect: box?.rect ?? createEmptyRectangle(store, pageNode),
    // PDF/A-1 requires an appearance even for an invisible widget.
    AP: createDict({ N: box?.form ?? store.add(createBlankForm()) }),
  }));
  appendItems(store, form, "Fields", widget);
  // Pages may share one list.
  const annotations = pageNode.dict.get("Annots");
  const isShared = annotations instanceof Ref &&
    pageNodes.some((other) =>
      other !== pageNode && (other.dict.get("Annots") as Ref)?.id === annotations.id
    );
  if (isShared) pageNode.dict.set("Annots", [...store.array(annotations)]);
  appendItems(store, pageNode.dict, "Annots", widget);
  // Other validators can compare only a list of references.
  const listed = store.array(pageNode.dict.get("Annots"));
  for (const [i, item] of isFirst ? listed.entries() : []) {
    if (item instanceof Map) listed[i] = store.add(item);
  }
  // A change of the tags invalidates earlier signatures, so it is made only where PDF/UA needs it.
  if (!guarantees.isTagged || (!isFirst && !findClaim(guarantees.claims, "PDF/UA"))) return;
  if (!pageNode.dict.has("Tabs")) pageNode.dict.set("Tabs", "S");
  if (box) new StructureTree(store).tagAnnotation("Form", pageNode, widget);
}
