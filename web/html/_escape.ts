// Context-aware escaping for HTML, comments, scripts and styles.
import { formatValue } from "../../_internal/format_value.ts";
import { Html, Raw } from "./markup.ts";

const SPECIAL_CHARACTER = /[&<>"']/;
/** By code unit, up to that of `>`. */
const ENTITIES = new Array<string>(63).fill("");
for (const [character, entity] of Object.entries({
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
})) {
  ENTITIES[character.charCodeAt(0)] = entity;
}

export function escapeHtml(text: string): string {
  if (!SPECIAL_CHARACTER.test(text)) return text;
  let escaped = "";
  let start = 0;
  for (let i = 0, end = text.length; i < end; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= ENTITIES.length || ENTITIES[unit] === "") continue;
    escaped += text.slice(start, i) + ENTITIES[unit];
    start = i + 1;
  }
  return escaped + text.slice(start);
}

export function isNullishOrBoolean(value: unknown): value is undefined | null | boolean {
  return value === undefined || value === null || typeof value === "boolean";
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}

/** Converts a value to text. Throws for one without its own `toString`, such as a promise. */
export function stringifyValue(value: unknown): string {
  if (typeof value === "string" || typeof value === "number") return String(value);
  if (isNullishOrBoolean(value)) return "";
  const { toString } = value as { toString?: unknown };
  const hasText = typeof toString === "function" && toString !== Object.prototype.toString;
  if (hasText && typeof value !== "function") return String(value);
  const hint = value instanceof Promise ? "await it first" : "pass text, a number or markup";
  throw new TypeError(`Cannot put ${formatValue(value)} in markup: ${hint}`);
}

export function escapeText(value: unknown): string {
  if (typeof value === "string") return escapeHtml(value);
  if (typeof value === "number") return String(value);
  if (value instanceof Html) return value.toString();
  if (!isIterable(value)) return escapeHtml(stringifyValue(value));
  let text = "";
  for (const item of value) text += escapeText(item);
  return text;
}

export function escapeComment(value: unknown): string {
  return value instanceof Raw
    ? value.toString()
    : escapeHtml(stringifyValue(value)).replace(/-/g, "&#45;");
}

/**
 * A value as JSON. Its strings keep no character that could end the element, and none that could
 * call or assign if the author has put the value inside a string or a comment by mistake.
 */
export function escapeScript(value: unknown): string {
  if (value instanceof Raw) return value.toString();
  if (value instanceof Promise || typeof value === "function") stringifyValue(value);
  return (JSON.stringify(value) ?? "null").replace(
    /\\.|[<>&'`$/()=;\u2028\u2029]/g,
    (found) => found.length === 2 && found !== '\\"' ? found : toUnicodeEscape(found.at(-1)!),
  );
}

function toUnicodeEscape(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function escapeStyle(value: unknown): string {
  if (value instanceof Raw) return value.toString();
  return stringifyValue(value)
    .replace(/[<>&{};"'\\@/*\n\r\f]/g, (char) => `\\${char.charCodeAt(0).toString(16)} `);
}

/** Returns the escape function for the content of `element`. */
export function getContentEscaper(element: string): (value: unknown) => string {
  return element === "script" ? escapeScript : element === "style" ? escapeStyle : escapeText;
}
