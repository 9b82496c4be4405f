// Fills a form in two phases: validation and drawing, and then the mutations.
import { formatValue } from "../../../_internal/format_value.ts";
import { throwInvalidArgument } from "../../../_internal/validation.ts";
import { MissingGlyphError } from "../../fonts/font.ts";
import type { FillOptions, PdfFieldValue } from "../../opened.ts";
import { getAppearance, getVisibility } from "../../read/_annotations.ts";
import {
  type Field,
  getDisplayText,
  getInherited,
  getOnState,
  hasFlag,
  isReadOnly,
  listButtonStates,
  listChoices,
  listFields,
  listSelectedValues,
} from "../../read/_fields.ts";
import { createDict, type Dict, type Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { encodeTextString } from "../../syntax/objects/_text_strings.ts";
import { PdfReadError } from "../../syntax/read_error.ts";
import type { DocumentState } from "../_opened_page.ts";
import { type Content, drawWidget } from "./_appearance.ts";
import { readWidgetStyle } from "./_style.ts";
import {
  assertFillable,
  assertUnchanged,
  findFields,
  resolveButtonState,
  resolveTexts,
} from "./_values.ts";

export function assertNotXfaOnly(store: Store, fields: readonly Field[]): void {
  if (fields.length > 0 || store.getPath(store.catalog, "AcroForm", "XFA") === undefined) return;
  throw new PdfReadError("unsupported", "its form is XFA-only, which only Adobe's programs render");
}

function getWidgetContent(
  store: Store,
  field: Field,
  widget: Dict,
  texts: readonly string[],
): Content {
  const flat = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]/gu, " ");
  if (field.type === "choice" && !hasFlag(store, widget, "combo")) {
    const options = listChoices(store, widget);
    const chosen = options.flatMap(({ value }, i) => texts.includes(value) ? [i] : []);
    return { kind: "list", items: options.map(({ label }) => flat(label)), chosen };
  }
  const text = getDisplayText(store, widget, texts) ?? "";
  if (hasFlag(store, widget, "multiline")) return { kind: "lines", text };
  const cells = hasFlag(store, widget, "comb")
    ? store.number(getInherited(store, widget, "MaxLen")) ?? 0
    : 0;
  return cells >= [...text].length && cells > 0
    ? { kind: "comb", text: flat(text), cells }
    : { kind: "line", text: flat(text) };
}

/** Prepared changes to a form, which `apply` commits. */
export class FormChanges {
  readonly #steps: (() => void)[] = [];

  constructor(readonly parts: DocumentState, readonly options: FillOptions) {}

  #set(dict: Dict, key: string, value: Value | undefined): void {
    this.#steps.push(() => value === undefined ? dict.delete(key) : dict.set(key, value));
  }

  /** `contents` has one for a text, or one for each state of a button. */
  #draw(field: Field, widget: Dict, contents: Content | ReadonlyMap<string, Content>): void {
    const { store, drawings } = this.parts;
    const style = readWidgetStyle(store, widget);
    if (!style) return;
    try {
      const states = "kind" in contents ? [["", contents] as const] : [...contents];
      const drawn = states.map(([, content]) =>
        drawWidget(drawings, style, content, this.options.font)
      );
      this.#steps.push(() => {
        const forms = new Map(
          states.map(([state], i) => [state, drawings.commit(drawn[i]!, style.matrix)]),
        );
        widget.set("AP", createDict({ N: "kind" in contents ? forms.get("") : forms }));
      });
    } catch (error) {
      if (!(error instanceof MissingGlyphError)) throw error;
      const hint = `pass a font that has it, for the field ${formatValue(field.name)}`;
      throw new MissingGlyphError(error.character, error.fonts, hint);
    }
  }

  #setTexts(field: Field, texts: readonly string[]): void {
    const { store } = this.parts;
    const strings = texts.map((text) => encodeTextString(text.replaceAll("\n", "\r")));
    const indices = listChoices(store, field.nodes[0]!).flatMap(({ value }, i) =>
      texts.includes(value) ? [i] : []
    );
    for (const widget of field.widgets) {
      this.#draw(field, widget, getWidgetContent(store, field, widget, texts));
      this.#set(widget, "V", undefined);
    }
    for (const node of field.nodes) {
      this.#set(node, "V", strings.length > 1 ? strings : strings[0] ?? new Uint8Array());
      // `V` takes precedence over `I` (ISO 32000-2, 12.7.5.4), which some validators forbid to change.
      if (this.parts.guarantees.signatures.length === 0) {
        const hasIndices = indices.length > 0 && hasFlag(store, node, "multiSelect");
        this.#set(node, "I", hasIndices ? indices : undefined);
      }
      this.#set(node, "RV", undefined);
    }
  }

  #showState(field: Field, state: string): void {
    const { store } = this.parts;
    const kind = field.type as "checkbox" | "radio";
    for (const [i, { label }] of listButtonStates(store, field).entries()) {
      const widget = field.widgets[i]!;
      this.#set(widget, "AS", label === state ? state : "Off");
      if (
        getOnState(store, widget) !== undefined &&
        store.stream(store.getPath(widget, "AP", "N", label))
      ) continue;
      this.#draw(
        field,
        widget,
        new Map([[label, { kind, isOn: true }], ["Off", { kind, isOn: false }]]),
      );
    }
  }

  setValue(field: Field, value: PdfFieldValue): void {
    const { store } = this.parts;
    assertFillable(field, value);
    if (isReadOnly(store, field)) return assertUnchanged(store, field, value);
    if (field.type === "text" || field.type === "choice") {
      return this.#setTexts(field, resolveTexts(store, field, value));
    }
    const state = resolveButtonState(store, field, value);
    this.#showState(field, state);
    for (const widget of field.widgets) this.#set(widget, "V", undefined);
    for (const node of field.nodes) this.#set(node, "V", state);
  }

  /**
   * Generates missing appearances. For a missing glyph it throws if `mustShow`, and otherwise
   * returns false.
   */
  generateAppearances(field: Field, mustShow: boolean): boolean {
    const { store } = this.parts;
    const isStale =
      store.resolve(store.getPath(store.catalog, "AcroForm", "NeedAppearances")) === true;
    if (field.type === "checkbox" || field.type === "radio") {
      const state = store.name(getInherited(store, field.nodes[0]!, "V"));
      if (state !== undefined && (isStale || field.widgets.some((widget) => !widget.has("AP")))) {
        this.#showState(field, state);
      }
    }
    for (const widget of field.type === "text" || field.type === "choice" ? field.widgets : []) {
      const { onScreen, inPrint } = getVisibility(store, widget);
      if (mustShow && !onScreen && !inPrint) continue;
      // Another writer's appearance may hold a password in clear text.
      const hasOwn = getAppearance(store, widget) !== undefined &&
        !hasFlag(store, widget, "password");
      if ((hasOwn || !mustShow) && !isStale) continue;
      try {
        this.#draw(
          field,
          widget,
          getWidgetContent(store, field, widget, listSelectedValues(store, widget)),
        );
      } catch (error) {
        if (!(error instanceof MissingGlyphError) || mustShow) {
          throw error;
        }
        return false;
      }
    }
    return true;
  }

  /** `NeedAppearances` stays unless `drewAllFields`, since readers must still draw the others. */
  apply(drewAllFields = true): void {
    const { store, store: { catalog } } = this.parts;
    for (const step of this.#steps) step();
    // With XFA or `NeedAppearances`, readers would ignore the generated appearances.
    const form = store.dict(catalog.get("AcroForm"));
    form?.delete("XFA");
    if (drewAllFields) form?.delete("NeedAppearances");
    catalog.delete("NeedsRendering");
  }
}

/** Indexes the fields once, so that the time of each `fill` depends only on its own values. */
export class FormFiller {
  readonly #fields: readonly Field[];
  readonly #fieldsByName: ReadonlyMap<string, Field[]>;
  /** Whether the appearances that the file lacks were drawn, or must be left as they are. */
  #isCompleted: boolean;

  constructor(readonly parts: DocumentState) {
    this.#fields = listFields(parts.store, parts.pageNodes);
    assertNotXfaOnly(parts.store, this.#fields);
    this.#fieldsByName = Map.groupBy(this.#fields, ({ name }) => name);
    // Redrawing other fields would be a change to them, which a signature may forbid.
    this.#isCompleted = parts.guarantees.signatures.length > 0;
  }

  fill(values: Readonly<Record<string, PdfFieldValue>>, options: FillOptions): void {
    if (typeof values !== "object" || values === null || Symbol.iterator in values) {
      throwInvalidArgument(
        "fill form",
        "values",
        "an object of values by field name",
        values,
        TypeError,
      );
    }
    const changes = new FormChanges(this.parts, options);
    const filledFields = new Set<Field>();
    for (const [name, value] of Object.entries(values)) {
      for (const field of value === undefined ? [] : findFields(this.#fieldsByName, name)) {
        changes.setValue(field, value);
        filledFields.add(field);
      }
    }
    const drewAllFields = !this.#isCompleted && this.#fields
      .map((field) => filledFields.has(field) || changes.generateAppearances(field, false)).every(
        Boolean,
      );
    changes.apply(drewAllFields);
    this.#isCompleted = true;
  }
}
