// Finds the text of blocks before their layout, so that fonts can be chosen for it.
import type { Span } from "./blocks.ts";

/** Characters that the base fonts may lack. */
const BEYOND_BASE_FONTS = /[^\t-\r -~\xa0-\xff–—‘’“”•…€]/;
/** The fields whose strings are drawn, besides the items of arrays. */
const TEXT_FIELDS = new Set(
  "text title caption label value header footer left center right".split(" "),
);

export interface DocumentText {
  text: string;
  /** The part of `text` that is code. */
  code: string;
}

/** Yields each array and plain object in `root` once, since footnotes may refer to each other. */
export function* walkObjects(root: object): Generator<object> {
  const objects = new Set<object>([root]);
  for (const object of objects) {
    yield object;
    for (const value of Array.isArray(object) ? object : Object.values(object)) {
      if (typeof value !== "object" || value === null) continue;
      if (Array.isArray(value) || !(Symbol.iterator in value)) objects.add(value);
    }
  }
}

export function collectText(root: object): DocumentText {
  let text = "";
  let code = "";
  for (const object of walkObjects(root)) {
    if (Array.isArray(object)) {
      for (const item of object) if (typeof item === "string") text += `${item}\n`;
      continue;
    }
    const span = object as Span & { type?: string };
    if (span.type === "code" || span.code || span.keyboard) code += span.text;
    if (span.inline) continue;
    for (const [key, value] of Object.entries(object)) {
      if (typeof value === "string" && TEXT_FIELDS.has(key)) text += `${value}\n`;
    }
  }
  return { text, code };
}

/** Returns `false` if the base fonts have every character of every string in `value`. */
export function mayNeedSystemFonts(
  value: unknown,
  visited = new Set<unknown>(),
  depth = 0,
): boolean {
  if (typeof value === "string") return BEYOND_BASE_FONTS.test(value);
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return false;
  // Only deep objects are recorded, which ends a cycle and costs a table's rows nothing.
  if (depth > 6 && visited.size === visited.add(value).size) return false;
  if (depth > 1000) return true;
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (mayNeedSystemFonts(item, visited, depth + 1)) return true;
  }
  return false;
}
