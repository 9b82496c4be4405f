import { formatValue } from "../../../_internal/format_value.ts";
import { findJsonLoss } from "../../../_internal/exact_json.ts";
import { getProperty } from "../../../_internal/objects.ts";
import type { IndexSettings } from "./_index_settings.ts";
import type { DocumentId } from "../options.ts";

const MAX_DEPTH = 100;

export function isThenable(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

export const isId = (id: unknown): boolean => typeof id === "string" || Number.isFinite(id);

/** The property of that name, or else what its dots lead to. A list on the way gives a list. */
function getValueAtPath(container: unknown, path: string, depth = 0): unknown {
  if (typeof container !== "object" || container === null) return undefined;
  // The caller rejects it with a specific message.
  if (isThenable(container) || depth > MAX_DEPTH) return container;
  if (Array.isArray(container)) {
    return container.flatMap((item) => getValueAtPath(item, path, depth + 1) ?? []);
  }
  let value = getProperty(container, path);
  for (
    let dot = path.lastIndexOf(".");
    value === undefined && dot > 0;
    dot = path.lastIndexOf(".", dot - 1)
  ) {
    value = getValueAtPath(getProperty(container, path.slice(0, dot)), path.slice(dot + 1), depth);
  }
  return value;
}

/** Validates a document, and extracts the texts of each field and the stored properties as JSON. */
export function readDocument(
  id: DocumentId,
  document: object,
  { fields, store }: IndexSettings,
): { texts: string[][]; stored: string | undefined } {
  const createError = (reason: string): TypeError =>
    new TypeError(`Cannot set the document ${formatValue(id)}: ${reason}`);
  if (!isId(id)) {
    throw createError("`id` must be a string or a finite number");
  }
  if (typeof document !== "object" || document === null || Array.isArray(document)) {
    throw createError(`expected an object, received ${formatValue(document)}`);
  }
  if (isThenable(document)) throw createError("it is a promise; await it");
  const texts = fields.map((field) => {
    const value = getValueAtPath(document, field);
    if (typeof value === "string") return [value];
    return [value].flat().filter((item) => item !== undefined && item !== null).map((item) => {
      if (["string", "number", "bigint", "boolean"].includes(typeof item)) return String(item);
      throw createError(
        `the field ${formatValue(field)} must be text, a number or a list of those, received ${
          formatValue(item)
        }`,
      );
    });
  });
  if (store.length === 0) return { texts, stored: undefined };
  const entries = store.map((name) => {
    const value = getValueAtPath(document, name);
    const loss = value === undefined ? undefined : findJsonLoss(value, [name], MAX_DEPTH);
    if (!loss) return [name, value];
    throw createError(`the stored property ${formatValue(name)} is not a JSON value: ${loss}`);
  });
  return { texts, stored: JSON.stringify(Object.fromEntries(entries)) };
}
