import { formatValue } from "../_internal/format_value.ts";
import { getProperty } from "../_internal/objects.ts";
import { formatPath } from "../_internal/path.ts";
import { findSuggestion } from "../_internal/suggest.ts";
import { type Fields, formatExpectation, isObject, quoteAll, setField } from "./_objects.ts";
import type { Decoding, Encoding, Key } from "./_walk.ts";
import type { Variant } from "./_variant.ts";

/** The variants by tag, and the keys of the tag and the content. */
export interface Union {
  variants: Map<string, Variant>;
  tag: string;
  content: string;
}

/** One way to put a variant and its tag into data. */
export interface Style {
  read(union: Union, data: unknown, decoding: Decoding): unknown;
  write(union: Union, variant: Variant, value: Fields, encoding: Encoding): unknown;
}

const MAX_SUGGESTED_LENGTH = 100;
const SCALAR_TYPES = new Set(["string", "number", "bigint", "boolean"]);

function isScalar(value: unknown): boolean {
  return value === null || SCALAR_TYPES.has(typeof value);
}

function findVariant(
  { variants }: Union,
  tag: unknown,
  decoding: Decoding,
  below: Key[],
): Variant | undefined {
  // A variant's name can only be a string, so `1` and `true` are looked up by their text.
  const variant = isScalar(tag) ? variants.get(String(tag)) : undefined;
  if (variant) return variant;
  const suggestion = typeof tag === "string" && tag.length < MAX_SUGGESTED_LENGTH &&
    findSuggestion(tag, variants.keys());
  const problem = tag === undefined ? "Missing tag" : `Unknown tag ${formatValue(tag)}`;
  const hint = suggestion ? ` (did you mean ${formatValue(suggestion)}?)` : "";
  return decoding.fail(`${problem}${hint}; known tags: ${quoteAll(variants.keys())}`, below);
}

const internal: Style = {
  read(union, data, decoding) {
    if (!isObject(data)) return decoding.fail(formatExpectation("an object", data));
    const variant = findVariant(union, getProperty(data, union.tag), decoding, [union.tag]);
    return variant?.readBesideTag(data, union.tag, decoding);
  },
  write: ({ tag }, variant, value, encoding) => variant.writeBesideTag(value, tag, encoding),
};

const adjacent: Style = {
  read(union, data, decoding) {
    if (!isObject(data)) return decoding.fail(formatExpectation("an object", data));
    const variant = findVariant(union, getProperty(data, union.tag), decoding, [union.tag]);
    return variant &&
      decoding.at(union.content, variant, variant.orEmpty(getProperty(data, union.content)));
  },
  write({ tag, content }, variant, value, encoding) {
    const data = setField({}, tag, variant.tag);
    return variant.isEmpty ? data : setField(data, content, variant.write(value, encoding));
  },
};

const external: Style = {
  read(union, data, decoding) {
    // serde writes a variant without content as its bare tag.
    if (typeof data === "string" || (isScalar(data) && union.variants.has(String(data)))) {
      const variant = findVariant(union, data, decoding, []);
      return variant?.read(variant.orEmpty(undefined), decoding);
    }
    if (!isObject(data)) return decoding.fail(formatExpectation("an object", data));
    const [tag, ...others] = Object.keys(data);
    if (tag === undefined || others.length > 0) {
      return decoding.fail(
        `Expected one key, found ${tag === undefined ? 0 : others.length + 1}; ` +
          `known tags: ${quoteAll(union.variants.keys())}`,
      );
    }
    const variant = findVariant(union, tag, decoding, [tag]);
    return variant && decoding.at(tag, variant, variant.orEmpty(data[tag]));
  },
  write(_union, variant, value, encoding) {
    const content = variant.write(value, encoding);
    return content === undefined ? variant.tag : setField({}, String(variant.tag), content);
  },
};

const NO_MATCH = "No variant fits";

const untagged: Style = {
  read({ variants }, data, decoding) {
    const reasons: string[] = [];
    for (const variant of variants.values()) {
      const { value, issues: [issue] } = decoding.attempt(variant, data);
      if (!issue) return value;
      const location = issue.path.length === 0 ? "" : ` at ${formatPath(issue.path)}`;
      reasons.push(`${variant.name}${location}: ${issue.message}`);
    }
    // Nested reasons are left out, since they would double with each level.
    return decoding.fail(
      decoding.attemptDepth > 0 ? NO_MATCH : `${NO_MATCH} (${reasons.join("; ")})`,
    );
  },
  write: (_union, variant, value, encoding) => variant.write(value, encoding),
};

export const STYLES: ReadonlyMap<string, Style> = new Map(
  Object.entries({ internal, adjacent, external, untagged }),
);
