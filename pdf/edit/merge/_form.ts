// Merges forms. Fields with the same name would share a value, so later ones are renamed.
import { fromLatin1, toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { HIDDEN } from "../../read/_annotations.ts";
import {
  getFieldType,
  listChoices,
  listFields,
  listSelectedValues,
  readText,
} from "../../read/_fields.ts";
import { formatObject, formatRawName } from "../../syntax/objects/_formatting.ts";
import { createDict, type Dict, type Value } from "../../syntax/objects/_objects.ts";
import { decodeTextString, encodeTextString } from "../../syntax/objects/_text_strings.ts";
import type { DocumentState } from "../_opened_page.ts";
import { getWidgetDescription } from "../_structure_tree.ts";
import { assertNotXfaOnly, FormChanges } from "../form/_fill.ts";
import type { PageImporter } from "./_page_importer.ts";

/** Makes names unique with the suffixes `_2`, `_3` and so on. */
export class UniqueNames {
  readonly #next = new Map<string, number>();

  /** `reserved` are names that will be asked for later. */
  allocate(name: string, reserved?: { has(name: string): boolean }): string {
    let unique = name;
    let number = this.#next.get(name) ?? 2;
    while (this.#next.has(unique) || (unique !== name && reserved?.has(unique))) {
      unique = `${name}_${number++}`;
    }
    this.#next.set(name, number).set(unique, unique === name ? number : 2);
    return unique;
  }
}

/** A signature is invalid in another file, so only its appearance is copied. */
function createSignatureStamp(importer: PageImporter, widget: Dict): Dict {
  const appearance = new Map(widget.entries().filter(([key]) => ["Rect", "AP", "F"].includes(key)));
  // A reader would draw a default stamp for one without an appearance.
  if (!appearance.has("AP")) appearance.set("F", HIDDEN);
  const stamp = importer.entries(appearance).set("Type", "Annot").set("Subtype", "Stamp");
  stamp.set("Contents", getWidgetDescription(importer.store, widget));
  return importer.setStructureKey(widget, stamp);
}

export class MergedForm {
  readonly #roots: Value[] = [];
  readonly #order: Value[] = [];
  readonly #fonts: Dict = new Map();
  readonly #names = new UniqueNames();
  /** The nodes from files with `NeedAppearances`. */
  readonly #stale = new Set<Dict>();
  #hasDrawn = false;
  #style: Value | undefined;

  /**
   * Reserves the fields of the importer's pages, and returns a function that writes them and the
   * annotations.
   */
  add(importer: PageImporter): () => void {
    const { store, annotations, from: { sourceIndex: { fields, terminalFields } } } = importer;
    assertNotXfaOnly(store, fields);
    const kids = new Map<Dict | undefined, Dict[]>();
    const kept = new Set<Dict>();
    /** The topmost named ancestors, which are the nodes to rename. */
    const heads = new Set<Dict>();
    const requested = importer.hasAllPages
      ? [...terminalFields.values()]
      : [...annotations].flatMap((widget) => terminalFields.get(widget) ?? []).sort((a, b) =>
        a.rank - b.rank
      );
    for (const { ancestors } of requested.filter(({ isSigned }) => !isSigned)) {
      for (const [i, node] of ancestors.entries()) {
        if (kept.has(node)) break;
        kept.add(node);
        importer.reserve(node);
        if (!kids.get(ancestors[i + 1])?.push(node)) kids.set(ancestors[i + 1], [node]);
      }
      const head = ancestors.findLast((node) => node.has("T"));
      if (head) heads.add(head);
    }
    const getName = (node: Dict): string => readText(store, node.get("T")) ?? "";
    const local = new Set([...heads].map(getName));
    const names = new Map([...local].map((name) => [name, this.#names.allocate(name, local)]));
    importer.rename = (name) =>
      encodeTextString(decodeTextString(name).replace(/^[^.]*/, (head) => names.get(head) ?? head));
    return () => {
      const form = store.dict(store.catalog.get("AcroForm"));
      const restyle = kept.size > 0 ? this.#addFonts(importer) : undefined;
      for (const node of new Set([...annotations, ...kept])) {
        const copy = terminalFields.get(node)?.isSigned
          ? createSignatureStamp(importer, node)
          : importer.copyItem(node, ["Kids"]);
        importer.pool.store.set(importer.reserve(node), copy);
        if (!kept.has(node)) continue;
        if (heads.has(node) && names.get(getName(node)) !== getName(node)) {
          copy.set("T", encodeTextString(names.get(getName(node))!));
        }
        if (kids.has(node)) this.#setKids(importer, node, copy, kids.get(node)!);
        for (const key of copy.has("Parent") ? [] : ["DA", "Q"]) {
          if (!copy.has(key) && form?.has(key)) copy.set(key, importer.copy(form.get(key)));
        }
        const style = copy.get("DA");
        if (style instanceof Uint8Array) copy.set("DA", restyle!(style));
        this.#style ??= copy.get("DA");
        if (store.resolve(form?.get("NeedAppearances")) === true) this.#stale.add(copy);
        else this.#hasDrawn = true;
      }
      for (const root of kids.get(undefined) ?? []) this.#roots.push(importer.reserve(root));
      for (const field of store.array(form?.get("CO"))) {
        if (kept.has(store.dict(field)!)) this.#order.push(importer.copy(field));
      }
    };
  }

  #setKids(importer: PageImporter, node: Dict, copy: Dict, kids: Dict[]): void {
    const { store } = importer;
    copy.set("Kids", kids.map((kid) => importer.reserve(kid)));
    // The values of buttons are listed in the order of their widgets.
    const all = store.array(node.get("Kids")).map((kid) => store.dict(kid));
    const values = getFieldType(store, node) === "choice" ? [] : listChoices(store, node);
    if (values.length !== all.length) return;
    copy.set("Opt", kids.map((kid) => encodeTextString(values[all.indexOf(kid)]?.value ?? "")));
  }

  /** Returns a function that renames the fonts in a default appearance string. */
  #addFonts(importer: PageImporter): (style: Uint8Array) => Uint8Array {
    const { store } = importer;
    const renamed = new Map<string, string>();
    for (
      const [name, font] of store.dict(store.getPath(store.catalog, "AcroForm", "DR", "Font")) ?? []
    ) {
      const copy = importer.copy(font);
      let unique = name;
      for (let n = 2; formatObject(this.#fonts.get(unique) ?? copy) !== formatObject(copy); n++) {
        unique = `${name}_${n}`;
      }
      this.#fonts.set(unique, copy);
      renamed.set(formatRawName(name), formatRawName(unique));
    }
    return (style) =>
      fromLatin1(toLatin1(style).replace(/\/[^\s/]+/g, (name) => renamed.get(name) ?? name));
  }

  /**
   * With `NeedAppearances`, readers would regenerate the fields of all sources, without their
   * fonts.
   */
  drawStale(merged: DocumentState): void {
    if (this.#stale.size === 0 || !this.#hasDrawn) return;
    const { store, pageNodes } = merged;
    const changes = new FormChanges(merged, {});
    const filled = listFields(store, pageNodes).filter(({ nodes: [node] }) =>
      this.#stale.has(node!) &&
      listSelectedValues(store, node!).some((value) => !/^(Off)?$/.test(value))
    );
    if (filled.every((field) => changes.generateAppearances(field, false))) changes.apply();
  }

  dict(): Dict | undefined {
    return this.#roots.length === 0 ? undefined : createDict({
      Fields: this.#roots,
      CO: this.#order.length > 0 ? this.#order : undefined,
      DR: this.#fonts.size > 0 ? createDict({ Font: this.#fonts }) : undefined,
      DA: this.#style,
      NeedAppearances: this.#stale.size > 0 || undefined,
    });
  }
}
