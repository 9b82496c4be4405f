import { formatValue } from "../../_internal/format_value.ts";
import { isPlainObject } from "../../_internal/objects.ts";
import { renderAttributes } from "./_attributes.ts";
import { getContentEscaper } from "./_escape.ts";
import { compileTemplate, type TemplatePart } from "./_template_compiler.ts";
import { Escaped, type Html } from "./markup.ts";

/** Attributes by name. `true` writes the name alone; `false`, `null` and `undefined` nothing. */
export type Attributes = Readonly<Record<string, unknown>>;

const VOID_ELEMENT = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const templates = new WeakMap<TemplateStringsArray, TemplatePart[]>();

/**
 * A template tag that escapes each value for its HTML context.
 *
 * ```ts
 * import { html } from "@plinth/std/web";
 * import assert from "node:assert/strict";
 *
 * const items = ["a < b", "c"].map((text) => html`<li>${text}</li>`);
 * assert.equal(String(html`<ul>${items}</ul>`), "<ul><li>a &lt; b</li><li>c</li></ul>");
 * ```
 *
 * @throws {SyntaxError} If a tag is not closed, or a value is a tag's or an attribute's name.
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  let pieces = templates.get(strings);
  if (pieces === undefined) {
    if (!Array.isArray(strings?.raw)) {
      throw new TypeError("Cannot call html as a function: write html`…`, or use raw");
    }
    // A string with an invalid escape, such as CSS's "\2014", has only its raw form.
    pieces = compileTemplate(strings.raw.map((text, i) => strings[i] ?? text));
    templates.set(strings, pieces);
  }
  let text = "";
  for (const piece of pieces) text += typeof piece === "string" ? piece : piece(values);
  return new Escaped(text);
}

/** One element, whose attributes and children are escaped as {@linkcode html} would. */
export function tag(name: string, attrs?: Attributes | null, ...children: unknown[]): Html {
  if (typeof name !== "string" || !/^[a-z][\w.:-]*$/i.test(name)) {
    throw new TypeError(`Cannot write the tag ${formatValue(name)}: the name is invalid`);
  }
  attrs ??= {};
  if (!isPlainObject(attrs)) {
    throw new TypeError(
      `Cannot use ${
        formatValue(attrs)
      } as the attributes of <${name}>: pass {} before the children`,
    );
  }
  const element = name.toLowerCase();
  const opening = `<${name}${renderAttributes(attrs)}>`;
  const content = children.map(getContentEscaper(element)).join("");
  if (!VOID_ELEMENT.test(element)) return new Escaped(`${opening}${content}</${name}>`);
  if (content !== "") throw new TypeError(`Cannot put children in <${name}>: it has no content`);
  return new Escaped(opening);
}
