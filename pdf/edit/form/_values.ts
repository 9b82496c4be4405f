// Finds fields by name, and validates their values.
import { formatValue } from "../../../_internal/format_value.ts";
import { findNearest } from "../../../_internal/suggest.ts";
import type { PdfFieldValue } from "../../opened.ts";
import {
  type Field,
  getFieldState,
  getInherited,
  hasFlag,
  listButtonStates,
  listChoices,
  type Option,
} from "../../read/_fields.ts";
import type { Resolver } from "../../syntax/objects/_objects.ts";
import { assertEncodable } from "../../syntax/objects/_text_strings.ts";

const MAX_LISTED = 8;

function formatNearest(typed: string, names: readonly string[]): string {
  const near = findNearest(typed, names, MAX_LISTED).map((name) => JSON.stringify(name)).join(
    ", ",
  );
  return names.length > MAX_LISTED
    ? `the nearest of ${names.length} are ${near}`
    : `it has ${near || "none"}`;
}

export function findFields(fields: ReadonlyMap<string, Field[]>, name: string): Field[] {
  const found = fields.get(name) ?? fields.get(name.normalize());
  if (found) return found;
  throw new RangeError(
    `Cannot fill ${formatValue(name)}: the form has no such field; ${
      formatNearest(name, [...fields.keys()])
    }`,
  );
}

function throwInvalidValue(
  { name }: Field,
  value: PdfFieldValue,
  reason: string,
  kind = TypeError,
): never {
  throw new kind(`Cannot fill ${formatValue(name)} with ${formatValue(value)}: ${reason}`);
}

function toFieldText(field: Field, value: PdfFieldValue): string {
  if (typeof value === "string" || Number.isFinite(value) || value === null) {
    const text = String(value ?? "");
    assertEncodable(`fill ${formatValue(field.name)}`, "value", text);
    return text;
  }
  return throwInvalidValue(field, value, `a ${field.type} field requires text`);
}

function findOption(field: Field, options: readonly Option[], text: string): Option {
  const option = options.find(({ value }) => value === text) ??
    options.find(({ label }) => label === text);
  const values = [...new Set(options.map(({ value }) => value))];
  return option ??
    throwInvalidValue(
      field,
      text,
      `it has no such option; ${formatNearest(text, values)}`,
      RangeError,
    );
}

/** The texts that a text field or a choice is to hold. */
export function resolveTexts(file: Resolver, field: Field, value: PdfFieldValue): string[] {
  const node = field.nodes[0]!;
  if (field.type === "text") {
    const text = toFieldText(field, value).replace(/\r\n?/g, "\n");
    const length = [...text].length;
    const max = file.number(getInherited(file, node, "MaxLen")) || Infinity;
    if (length <= max) return text === "" ? [] : [text];
    // The value may be a secret.
    throw new RangeError(
      `Cannot fill ${formatValue(field.name)}: expected at most ${max} characters, ` +
        `received ${length}`,
    );
  }
  const texts = (Array.isArray(value) ? value : [value]).map((item) => toFieldText(field, item));
  if (texts.length > 1 && !hasFlag(file, node, "multiSelect")) {
    throwInvalidValue(field, value, "it accepts only one option");
  }
  const options = listChoices(file, node);
  const isKnown = (text: string): boolean =>
    options.some(({ value, label }) => text === value || text === label);
  const isFree = hasFlag(file, node, "editable");
  return texts.filter((text) => text !== "")
    .map((text) => isFree && !isKnown(text) ? text : findOption(field, options, text).value);
}

/** The state that a check box or a group of radio buttons is to be in. */
export function resolveButtonState(file: Resolver, field: Field, value: PdfFieldValue): string {
  const options = listButtonStates(file, field);
  const isSingle = new Set(options.map(({ value }) => value)).size <= 1;
  if (value === false || value === null) return "Off";
  if (value === true && isSingle) return options[0]?.label ?? "Yes";
  const isNamed = options.some((option) => option.value === value || option.label === value);
  if (value === "Off" && !isNamed) return "Off";
  if (isSingle && field.type === "checkbox" && !isNamed) {
    throwInvalidValue(field, value, "a check box requires true or false");
  }
  return findOption(field, options, value === true ? "true" : toFieldText(field, value)).label;
}

export function assertFillable(field: Field, value: PdfFieldValue): void {
  if (field.type === "button") throwInvalidValue(field, value, "a button has no value");
  if (field.type === "signature") throwInvalidValue(field, value, "it is a signature field");
}

/** A read-only field accepts only its present value, so that a form's values can be written back. */
export function assertUnchanged(file: Resolver, field: Field, value: PdfFieldValue): void {
  const normalize = (item: PdfFieldValue): string =>
    JSON.stringify([item ?? ""].flat().map(String));
  if (normalize(value) === normalize(getFieldState(file, field).value)) return;
  throw Object.assign(
    new TypeError(`Cannot fill ${formatValue(field.name)}: the field is read-only`),
    { code: "ERR_READ_ONLY_FIELD", field: field.name },
  );
}
