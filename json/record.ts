import type { OutputOf, Schema } from "../_internal/schema.ts";
import { type OptionNames, validateOptions } from "../_internal/validation.ts";
import { createFieldCopier, type FieldCopier, type FieldMapping } from "./_field_copier.ts";
import { type Fields, formatExpectation, isObject, quoteAll } from "./_objects.ts";
import { createCodec, getShape } from "./_shape.ts";
import type { Decoding, Encoding, Shape } from "./_walk.ts";
import type { Codec } from "./codec.ts";
import { checkListed, mapWireNames, type Naming } from "./naming.ts";

const RECORD_OPTIONS: OptionNames<RecordOptions> = {
  renameAll: true,
  rename: true,
  omitEmpty: true,
  strict: true,
};

/** Codecs or schemas by name. */
export type Schemas = Readonly<Record<string, Schema>>;

/** An object type with its intersections merged, so that editors show it plainly. */
export type Merged<T> = { [Key in keyof T]: T[Key] } & NonNullable<unknown>;

/** The value of a record with the fields `F`. A field that may be `undefined` is optional. */
export type RecordValue<F extends Schemas> = Merged<
  & { -readonly [K in keyof F as undefined extends OutputOf<F[K]> ? never : K]: OutputOf<F[K]> }
  & { -readonly [K in keyof F as undefined extends OutputOf<F[K]> ? K : never]?: OutputOf<F[K]> }
>;

/** The codec of an object with named fields. */
export interface RecordCodec<F extends Schemas> extends Codec<RecordValue<F>> {
  /** The fields as they were defined, to spread into another record. */
  readonly fields: F;
}

/** Options of {@linkcode record}. */
export interface RecordOptions<Name extends PropertyKey = string> extends Naming<Name> {
  /** Fields whose `null`, `""`, `0`, `false` or `[]` is not written. Their schemas need defaults. */
  omitEmpty?: readonly Name[];
  /** Whether a key that names no field is an error. Default: it is ignored. */
  strict?: boolean;
}

interface Member {
  name: string;
  wireName: string;
  shape: Shape;
  omitEmpty: boolean;
}

function isEmpty(data: unknown): boolean {
  return data === null || data === "" || data === 0 || data === false ||
    (Array.isArray(data) && data.length === 0);
}

function toReadMapping({ name, wireName, shape }: Member): FieldMapping<Decoding> {
  return { from: wireName, to: name, convert: shape.read.bind(shape) };
}

function toWriteMapping({ name, wireName, shape, omitEmpty }: Member): FieldMapping<Encoding> {
  function writeUnlessEmpty(value: unknown, encoding: Encoding): unknown {
    const data = shape.write(value, encoding);
    return isEmpty(data) ? undefined : data;
  }
  return {
    from: name,
    to: wireName,
    convert: omitEmpty ? writeUnlessEmpty : shape.write.bind(shape),
  };
}

export class RecordShape implements Shape {
  readonly members: Member[];
  readonly #allowed: Set<string> | undefined;
  #readFields: FieldCopier<Decoding> | undefined;
  #writeFields: FieldCopier<Encoding> | undefined;

  constructor(fields: Schemas, options: RecordOptions) {
    const { omitEmpty = [], strict } = options;
    const names = mapWireNames(Object.keys(fields), options);
    checkListed(omitEmpty, Object.keys(fields), "omitEmpty");
    this.members = Array.from(names, ([wireName, name]) => ({
      name,
      wireName,
      shape: getShape(fields[name]!, `the field ${JSON.stringify(name)}`),
      omitEmpty: omitEmpty.includes(name),
    }));
    this.#allowed = strict ? new Set(names.keys()) : undefined;
  }

  /** `tagKey` is a key of the data that is not the record's. */
  read(data: unknown, decoding: Decoding, value: Fields = {}, tagKey?: string): unknown {
    if (!isObject(data)) return decoding.fail(formatExpectation("an object", data));
    this.#readFields ??= createFieldCopier(this.members.map(toReadMapping));
    this.#readFields(data, value, decoding);
    if (!this.#allowed) return value;
    for (const key of Object.keys(data)) {
      if (key === tagKey || this.#allowed.has(key)) continue;
      decoding.fail(`Unknown key; known keys: ${quoteAll(this.#allowed) || "none"}`, [key]);
    }
    return value;
  }

  write(value: unknown, encoding: Encoding, data: Fields = {}): Fields {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      encoding.fail(formatExpectation("an object", value));
    }
    this.#writeFields ??= createFieldCopier(this.members.map(toWriteMapping));
    this.#writeFields(value, data, encoding);
    return data;
  }
}

/**
 * The codec of an object with named fields. A field that is `undefined` is never written.
 *
 * ```ts
 * import { record } from "@plinth/std/json";
 * import { z } from "zod";
 * import assert from "node:assert/strict";
 *
 * const Item = record({ itemId: z.string() }, { renameAll: "snake_case" });
 * assert.deepEqual(Item.decode({ item_id: "1" }), { itemId: "1" });
 * ```
 *
 * @param fields The schema of each field, by its name in the program.
 * @param options How the fields are named in JSON.
 */
export function record<F extends Schemas>(
  fields: F,
  options: RecordOptions<NoInfer<keyof F>> = {},
): RecordCodec<F> {
  validateOptions("define codec", options, RECORD_OPTIONS);
  const shape = new RecordShape(fields, options as RecordOptions);
  return Object.assign(createCodec<RecordValue<F>>(shape), {
    fields: Object.freeze({ ...fields }),
  });
}
