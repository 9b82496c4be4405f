import { formatValue } from "../../_internal/format_value.ts";
import { isPlainObject } from "../../_internal/objects.ts";
import {
  escapeHtml,
  escapeScript,
  escapeText,
  isIterable,
  isNullishOrBoolean,
  stringifyValue,
} from "./_escape.ts";
import { advanceUrlPart, encodeUrlPart, type UrlPart } from "./_url_parts.ts";
import { Raw } from "./markup.ts";

const NAME = /^[^\s"'<>/=&\p{Cc}]+$/u;
const URL_ATTRIBUTE =
  /^(?:(?:xlink:)?href|src|(?:form)?action|data|poster|cite|background|ping|to|from|values)$/;
const ANIMATION_ATTRIBUTE = /^(?:to|from|values)$/;
// These take the words "true" and "false", where the others are present or absent.
const ENUMERATED_ATTRIBUTE = /^(?:aria-.*|data-.*|value|draggable|spellcheck|contenteditable)$/;
const EXECUTABLE_SCHEME =
  /^(?:javascript:|vbscript:|data:(?!image\/(?!svg)|audio\/|video\/|font\/))/i;

/**
 * One attribute with a space before it, or nothing. `texts` are the author's own markup, and
 * `values` go between them.
 */
function renderAttribute(name: string, texts: readonly string[], values: unknown[]): string {
  const key = name.toLowerCase();
  if (values.length === 1 && texts[0] === "" && texts[1] === "" && isNullishOrBoolean(values[0])) {
    const [value] = values;
    if (typeof value === "boolean" && ENUMERATED_ATTRIBUTE.test(key)) return ` ${name}="${value}"`;
    return value ? ` ${name}` : "";
  }
  const isUrl = URL_ATTRIBUTE.test(key) && !ANIMATION_ATTRIBUTE.test(key);
  let text = texts[0]!;
  let part: UrlPart = "start";
  for (const [index, value] of values.entries()) {
    const before = texts[index]!;
    if (isUrl) part = advanceUrlPart(part, before, text.includes("/"));
    const isEncoded = value instanceof Raw || value instanceof URLSearchParams;
    let rendered: string;
    if (!isEncoded && part !== "start") {
      rendered = escapeHtml(encodeUrlPart(joinWords(value), part));
    } else if (!isEncoded && key === "style" && /:[^;]*$/.test(before)) {
      // The value of one declaration must not start another.
      rendered = escapeHtml(joinWords(value).replace(/[;\\]/g, "\\$&"));
    } else rendered = escapeAttributeValue(key, value);
    if (isUrl && part === "start") part = advanceUrlPart(part, rendered, false);
    text += rendered + texts[index + 1];
  }
  // The whole value is tested, since a scheme can be split among its parts.
  if (URL_ATTRIBUTE.test(key) && !values.every((value) => value instanceof Raw)) {
    const urls = key === "values" ? text.split(";") : [text];
    // Browsers skip control characters and spaces when they look for the scheme.
    if (urls.some((url) => EXECUTABLE_SCHEME.test(url.replace(/^[\0- ]+|[\t\n\r]/g, "")))) {
      text = "about:invalid";
    }
  }
  return ` ${name}="${text}"`;
}

/**
 * Returns a function that is equivalent to {@linkcode renderAttribute} for the values from index
 * `first` on. The context of a single string or number is determined here, once.
 */
export function compileAttribute(
  name: string,
  texts: readonly string[],
  first: number,
): (values: unknown[]) => string {
  const render = (values: unknown[]): string =>
    renderAttribute(name, texts, values.slice(first, first + texts.length - 1));
  const key = name.toLowerCase();
  const [before = "", after] = texts;
  if (texts.length !== 2 || /^(?:on|style$|srcdoc$)/.test(key)) return render;
  let part: UrlPart = "start";
  if (URL_ATTRIBUTE.test(key)) {
    // After one of these characters, no value can supply a scheme.
    if (ANIMATION_ATTRIBUTE.test(key) || !/^[/?#.]/.test(before)) return render;
    part = advanceUrlPart(part, before, before.includes("/"));
  }
  const prefix = ` ${name}="${before}`;
  const suffix = `${after}"`;
  return (values) => {
    const value = values[first];
    if (typeof value !== "string" && typeof value !== "number") return render(values);
    return prefix + escapeHtml(encodeUrlPart(String(value), part)) + suffix;
  };
}

function escapeAttributeValue(key: string, value: unknown): string {
  if (value instanceof Raw) return value.toString().replaceAll('"', "&quot;");
  if (key.startsWith("on")) return escapeHtml(escapeScript(value));
  if (key === "srcdoc") return escapeHtml(escapeText(value));
  return escapeHtml(joinWords(value));
}

function joinWords(value: unknown): string {
  if (!isIterable(value) || value instanceof URLSearchParams) return stringifyValue(value);
  return Array.from(value, stringifyValue).filter((word) => word !== "").join(" ");
}

export function renderAttributes(record: object): string {
  let text = "";
  for (const [name, value] of Object.entries(record)) {
    if (!NAME.test(name)) {
      throw new TypeError(`Cannot write the attribute ${formatValue(name)}: the name is invalid`);
    }
    text += renderAttribute(name, ["", ""], [value]);
  }
  return text;
}

/** A value between attributes: an object of them, or bare names such as `"checked"`. */
export function renderInTag(value: unknown): string {
  if (isPlainObject(value)) return renderAttributes(value);
  const text = stringifyValue(value).trim();
  if (value instanceof Raw || /^[a-z][a-z\s-]*$/i.test(text)) return ` ${text}`;
  if (text === "") return "";
  throw new TypeError(
    `Cannot put ${formatValue(text)} inside a tag: pass an object of attributes, or use tag()`,
  );
}
