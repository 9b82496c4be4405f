// The fields of a form: their full names, kinds, values and widgets.
import type { PdfField, PdfFieldType } from "../opened.ts";
import { decodeStream } from "../syntax/filters/_decode.ts";
import { type Dict, type Resolver, Stream, type Value } from "../syntax/objects/_objects.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { decodeName, decodeTextString } from "../syntax/objects/_text_strings.ts";
import {
  getViewport,
  type PageNode,
  readRectangle,
  toPdfBox,
  transformRectangle,
} from "./_page_tree.ts";
import { walkTree } from "./_trees.ts";

/** The bits of `Ff`. */
export const FLAGS = {
  readOnly: 1,
  required: 1 << 1,
  multiline: 1 << 12,
  password: 1 << 13,
  radio: 1 << 15,
  pushButton: 1 << 16,
  combo: 1 << 17,
  editable: 1 << 18,
  multiSelect: 1 << 21,
  comb: 1 << 24,
} as const;
const MAX_ANCESTORS = 64;

export interface Field {
  readonly name: string;
  readonly type: PdfFieldType;
  /** More than one where a writer gave several the same name. */
  readonly nodes: Dict[];
  readonly widgets: Dict[];
}

export interface Option {
  readonly value: string;
  /** What a list shows, or the name of a button's state. */
  readonly label: string;
}

/** Returns a field or widget, followed by its ancestors. */
export function listAncestors(file: Resolver, dict: Dict): Dict[] {
  const ancestors: Dict[] = [];
  for (let node: Dict | undefined = dict; node && ancestors.length < MAX_ANCESTORS;) {
    if (ancestors.includes(node)) break;
    ancestors.push(node);
    node = file.dict(node.get("Parent"));
  }
  return ancestors;
}

export function getInherited(file: Resolver, dict: Dict, key: string): Value {
  return file.resolve(listAncestors(file, dict).find((node) => node.has(key))?.get(key));
}

export function hasFlag(file: Resolver, dict: Dict, flag: keyof typeof FLAGS): boolean {
  return ((file.number(getInherited(file, dict, "Ff")) ?? 0) & FLAGS[flag]) !== 0;
}

export function readText(file: Resolver, value: Value | undefined): string | undefined {
  const found = file.resolve(value);
  if (typeof found === "string") return decodeName(found);
  const bytes = found instanceof Stream ? decodeStream(file, found) : file.bytes(found);
  return bytes && decodeTextString(bytes).replace(/\r\n?/g, "\n");
}

export function getFieldType(file: Resolver, dict: Dict): PdfFieldType | undefined {
  const type = getInherited(file, dict, "FT");
  if (type === "Btn" && hasFlag(file, dict, "pushButton")) return "button";
  if (type === "Btn") return hasFlag(file, dict, "radio") ? "radio" : "checkbox";
  return type === "Tx"
    ? "text"
    : type === "Ch"
    ? "choice"
    : type === "Sig"
    ? "signature"
    : undefined;
}

export function isWidget(file: Resolver, dict: Dict | undefined): dict is Dict {
  return file.name(dict?.get("Subtype")) === "Widget";
}

/** Returns the fields in `AcroForm`, and then those that only a page lists. */
export function listFields(store: Store, pageNodes: readonly PageNode[]): Field[] {
  const roots = store.array(store.getPath(store.catalog, "AcroForm", "Fields"));
  const shown = pageNodes.flatMap(({ dict }) => store.array(dict.get("Annots")))
    .filter((annotation) => isWidget(store, store.dict(annotation)));
  const fields = new Map<string, Field>();
  for (
    const { node, parent } of walkTree(
      store,
      [...roots, ...shown],
      (node) => store.array(node.get("Kids")),
    )
  ) {
    if (store.array(node.get("Kids")).length > 0) continue;
    const ancestors = listAncestors(store, node);
    if (parent && ancestors.length === 1) ancestors.push(...listAncestors(store, parent));
    const named = ancestors.filter((node) => node.has("T"));
    const type = getFieldType(store, node) ?? (parent && getFieldType(store, parent));
    if (!type) continue;
    const name = named.map((node) => readText(store, node.get("T"))).reverse().join(".");
    const key = `${type} ${named.length > 0 ? name : fields.size}`;
    if (!fields.has(key)) fields.set(key, { name, type, nodes: [], widgets: [] });
    const { nodes, widgets } = fields.get(key)!;
    if (nodes.at(-1) !== (named[0] ?? node)) nodes.push(named[0] ?? node);
    if (node.has("Rect")) widgets.push(node);
  }
  return [...fields.values()];
}

export function listChoices(file: Resolver, dict: Dict): Option[] {
  return file.array(getInherited(file, dict, "Opt")).map((option) => {
    const [value = "", label = value] = file.toArray(option).map((part) => readText(file, part));
    return { value, label };
  });
}

/** The name of the state in which a check box or radio button is on. */
export function getOnState(file: Resolver, widget: Dict): string | undefined {
  const states = ["N", "D"].map((key) => file.resolve(file.getPath(widget, "AP", key)));
  return states.flatMap((dict) => dict instanceof Map ? [...dict.keys()] : []).find((state) =>
    state !== "Off"
  );
}

/** One for each widget. */
export function listButtonStates(file: Resolver, { nodes, widgets }: Field): Option[] {
  const exported = listChoices(file, nodes[0]!);
  return widgets.map((widget, i) => {
    const state = getInherited(file, widget, "V");
    const label = getOnState(file, widget) ??
      (widgets.length === 1 && typeof state === "string" && state !== "Off" ? state : "Yes");
    return {
      value: exported.length === widgets.length ? exported[i]!.value : decodeName(label),
      label,
    };
  });
}

export function listSelectedValues(file: Resolver, dict: Dict): string[] {
  return file.toArray(getInherited(file, dict, "V")).flatMap((value) =>
    readText(file, value) ?? []
  );
}

/** What a text field or a drop-down list shows. */
export function getDisplayText(
  file: Resolver,
  widget: Dict,
  values: readonly string[] = listSelectedValues(file, widget),
): string | undefined {
  const type = getFieldType(file, widget);
  if (type !== "text" && type !== "choice") return undefined;
  const choices = type === "choice" ? listChoices(file, widget) : [];
  const text = values
    .map((value) => choices.find((choice) => choice.value === value)?.label ?? value).join("\n");
  return type === "text" && hasFlag(file, widget, "password") ? text.replace(/./gsu, "*") : text;
}

export function isSigned(file: Resolver, { type, nodes }: Field): boolean {
  return type === "signature" &&
    nodes.some((node) => file.getPath(getInherited(file, node, "V"), "ByteRange") !== undefined);
}

export function isReadOnly(file: Resolver, { nodes, widgets }: Field): boolean {
  return [...nodes, ...widgets].some((node) => hasFlag(file, node, "readOnly"));
}

export function getFieldState(file: Resolver, field: Field): Pick<PdfField, "value" | "options"> {
  const { type, nodes: [node], widgets } = field;
  if (type === "button") return { value: undefined };
  if (type === "signature") return { value: isSigned(file, field) };
  const selected = listSelectedValues(file, node!);
  if (type === "text") return { value: selected[0] ?? "" };
  const options = type === "choice" ? listChoices(file, node!) : listButtonStates(file, field);
  const values = [...new Set(options.map(({ value }) => value))];
  if (type === "choice") {
    return {
      value: hasFlag(file, node!, "multiSelect")
        ? selected.filter(Boolean)
        : selected[0] || undefined,
      options: values,
    };
  }
  const isOn = selected.length > 0 && selected[0] !== "Off" && selected[0] !== "";
  const shown = options.find(({ label }, i) => file.name(widgets[i]!.get("AS")) === label);
  const stored = options.find(({ label }) => decodeName(label) === selected[0]);
  const value = selected.length === 0
    ? shown?.value
    : isOn
    ? (stored ?? shown)?.value ?? selected[0]
    : undefined;
  return type === "checkbox" && values.length <= 1
    ? { value: value !== undefined }
    : { value, options: values };
}

export function describeFields(store: Store, pageNodes: readonly PageNode[]): PdfField[] {
  const pages = new Map<Dict | undefined, number>();
  for (const [i, { dict }] of [...pageNodes.entries()].reverse()) {
    for (const annotation of store.array(dict.get("Annots"))) {
      pages.set(store.dict(annotation), i + 1);
    }
  }
  return listFields(store, pageNodes).map((field) => {
    const node = field.nodes[0]!;
    const widget = field.widgets.find((widget) => pages.has(widget));
    const page = widget && pages.get(widget);
    const rectangle = readRectangle(store, widget?.get("Rect"));
    return {
      name: field.name,
      type: field.type,
      ...getFieldState(store, field),
      readOnly: isReadOnly(store, field),
      required: hasFlag(store, node, "required"),
      label: readText(store, node.get("TU") ?? widget?.get("TU")) || undefined,
      maxLength: store.number(getInherited(store, widget ?? node, "MaxLen")) || undefined,
      page,
      box: rectangle &&
        toPdfBox(transformRectangle(rectangle, getViewport(store, pageNodes[page! - 1]!).matrix)),
    };
  });
}
