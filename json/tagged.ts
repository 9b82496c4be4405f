import { formatValue } from "../_internal/format_value.ts";
import { getProperty } from "../_internal/objects.ts";
import type { OutputOf } from "../_internal/schema.ts";
import { type OptionNames, validateOptions } from "../_internal/validation.ts";
import { type Fields, formatExpectation, quoteAll } from "./_objects.ts";
import { createCodec, getShape } from "./_shape.ts";
import { STYLES } from "./_styles.ts";
import { type Tag, Variant } from "./_variant.ts";
import type { Encoding } from "./_walk.ts";
import type { Codec } from "./codec.ts";
import { mapWireNames, type Naming } from "./naming.ts";
import type { Merged, Schemas } from "./record.ts";

const TAGGED_OPTIONS: OptionNames<TaggedOptions> = {
  renameAll: true,
  rename: true,
  style: true,
  tag: true,
  tagType: true,
  content: true,
  discriminant: true,
};

/** Options of {@linkcode tagged}. `renameAll` and `rename` apply to the tags only. */
export interface TaggedOptions<
  Name extends PropertyKey = string,
  Discriminant extends string = string,
> extends Naming<Name> {
  /** Where the tag goes. Default: `"internal"`. */
  style?: "internal" | "adjacent" | "external" | "untagged";
  /** The tag's key in the internal and adjacent styles. Default: `"type"`. */
  tag?: string;
  /** How tags are written: `"1"` or `1`, `"true"` or `true`. Both are read. Default: `"string"`. */
  tagType?: "string" | "number" | "boolean";
  /** The content's key in the adjacent style. Default: `"value"`. */
  content?: string;
  /** The property of a value that holds its variant's name. Default: `"kind"`. */
  discriminant?: Discriminant;
}

/** The union of the variants `V`, told apart by the property `Discriminant`. */
export type TaggedValue<V extends Schemas, Discriminant extends string = "kind"> = {
  [Name in keyof V & (string | number)]: Merged<
    & { [Key in Discriminant]: `${Name}` }
    & (V[Name] extends { fields: Schemas; encode: unknown } ? OutputOf<V[Name]>
      : { value: OutputOf<V[Name]> })
  >;
}[keyof V & (string | number)];

function throwDefinitionError(reason: string): never {
  throw new TypeError(`Cannot define the codec: ${reason}`);
}

function parseTag(wireName: string, type: TaggedOptions["tagType"] = "string"): Tag {
  if (type === "string") return wireName;
  if (type !== "number" && type !== "boolean") {
    throwDefinitionError(`tagType is ${formatValue(type)}; use "string", "number" or "boolean"`);
  }
  const tag = type === "number" ? Number(wireName) : wireName === "true";
  if (String(tag) === wireName && Number.isFinite(Number(tag))) return tag;
  throwDefinitionError(
    `the tag ${formatValue(wireName)} is not a ${type} as JSON writes it; set one in \`rename\``,
  );
}

/**
 * The codec of a sum type. A record variant's value is its fields and `kind`, and any other's is
 * `{ kind, value }`.
 *
 * ```ts
 * import { record, tagged } from "@plinth/std/json";
 * import { z } from "zod";
 * import assert from "node:assert/strict";
 *
 * const Shape = tagged({ Circle: record({ radius: z.number() }) }, { renameAll: "lowercase" });
 * assert.deepEqual(Shape.encode({ kind: "Circle", radius: 2 }), { type: "circle", radius: 2 });
 * ```
 *
 * @param variants The schema of each variant, by its name.
 * @param options How the tag is written in JSON.
 */
export function tagged<V extends Schemas, const Discriminant extends string = "kind">(
  variants: V,
  options: TaggedOptions<NoInfer<keyof V>, Discriminant> = {},
): Codec<TaggedValue<V, NoInfer<Discriminant>>> {
  validateOptions("define codec", options, TAGGED_OPTIONS);
  const { style: styleName = "internal", tag = "type", content = "value", discriminant = "kind" } =
    options;
  const style = STYLES.get(styleName) ??
    throwDefinitionError(
      `style is ${formatValue(styleName)}; use one of ${quoteAll(STYLES.keys())}`,
    );
  if (styleName === "adjacent" && tag === content) {
    throwDefinitionError(`tag and content are both ${formatValue(tag)}; change one`);
  }
  const union = { variants: new Map<string, Variant>(), tag, content };
  const byName = new Map<unknown, Variant>();
  for (const [wireName, name] of mapWireNames(Object.keys(variants), options as Naming)) {
    const shape = getShape(variants[name]!, `the variant ${formatValue(name)}`);
    const variant = new Variant(name, parseTag(wireName, options.tagType), shape, discriminant);
    if (styleName === "internal") variant.checkBesideTag(tag);
    union.variants.set(wireName, variant);
    byName.set(name, variant);
  }
  if (byName.size === 0) throwDefinitionError("it has no variants; define at least one");

  function write(value: unknown, encoding: Encoding): unknown {
    if (typeof value !== "object" || value === null) {
      encoding.fail(formatExpectation("an object", value));
    }
    const name = getProperty(value, discriminant);
    const variant = byName.get(name) ?? encoding.fail(
      `${discriminant} is ${formatValue(name)}; use one of ${quoteAll(Object.keys(variants))}`,
    );
    return style.write(union, variant, value as Fields, encoding);
  }
  return createCodec({ read: (data, decoding) => style.read(union, data, decoding), write });
}
