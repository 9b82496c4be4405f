import { formatValue } from "../_internal/format_value.ts";
import { type Fields, isObject, setField } from "./_objects.ts";
import type { Decoding, Encoding, Shape } from "./_walk.ts";
import { RecordShape } from "./record.ts";

/** A variant's tag as it is written. */
export type Tag = string | number | boolean;

/** One case of a union. It reads content into a value with the discriminant, and writes it back. */
export class Variant implements Shape {
  readonly name: string;
  readonly tag: Tag;
  readonly #content: Shape;
  readonly #record: RecordShape | undefined;
  readonly #discriminant: string;

  constructor(name: string, tag: Tag, content: Shape, discriminant: string) {
    this.name = name;
    this.tag = tag;
    this.#content = content;
    this.#record = content instanceof RecordShape ? content : undefined;
    this.#discriminant = discriminant;
    const names = this.#record?.members.map(({ name }) => name) ?? ["value"];
    if (names.includes(discriminant)) this.#throwFieldError(discriminant, "discriminant");
  }

  get isEmpty(): boolean {
    return this.#record?.members.length === 0;
  }

  checkBesideTag(tagKey: string): void {
    if (this.#record?.members.some(({ wireName }) => wireName === tagKey)) {
      this.#throwFieldError(tagKey, "tag");
    }
  }

  /** Content that is left out decodes as a record without keys. */
  orEmpty(data: unknown): unknown {
    return this.#record ? data ?? {} : data;
  }

  read(data: unknown, decoding: Decoding, tagKey?: string): unknown {
    const value = setField({}, this.#discriminant, this.name);
    if (this.#record) return this.#record.read(data, decoding, value, tagKey);
    return setField(value, "value", this.#content.read(data, decoding));
  }

  readBesideTag(data: Fields, tagKey: string, decoding: Decoding): unknown {
    if (this.#record) return this.read(data, decoding, tagKey);
    const { [tagKey]: _tag, ...content } = data;
    return this.read(content, decoding);
  }

  write(value: Fields, encoding: Encoding): unknown {
    return this.#record?.write(value, encoding) ?? encoding.at("value", this.#content, value.value);
  }

  writeBesideTag(value: Fields, tagKey: string, encoding: Encoding): unknown {
    const data = setField({}, tagKey, this.tag);
    if (this.#record) return this.#record.write(value, encoding, data);
    const content = this.write(value, encoding);
    if (isObject(content) && !Object.hasOwn(content, tagKey)) return { ...data, ...content };
    const found = isObject(content)
      ? `has a key ${formatValue(tagKey)}`
      : `is ${formatValue(content)}`;
    encoding.fail(
      `the content of ${this.name} ${found}, so the tag cannot go inside it; use the style "adjacent"`,
    );
  }

  #throwFieldError(name: string, option: string): never {
    throw new TypeError(
      `Cannot define the codec: ${
        formatValue(name)
      } is both the ${option} and a field of ${this.name}; ` +
        `rename the field, or set \`${option}\``,
    );
  }
}
