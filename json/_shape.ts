import { formatValue } from "../_internal/format_value.ts";
import type { Schema, SchemaResult } from "../_internal/schema.ts";
import { Answers, Decoding, Encoding, type Shape } from "./_walk.ts";
import { type Codec, DecodeError } from "./codec.ts";

const shapes = new WeakMap<Schema, Shape>();

/** The shape of a codec, or of a plain schema, which encodes a value as itself. */
export function getShape(schema: Schema, role: string): Shape {
  const known = shapes.get(schema);
  if (known) return known;
  if (typeof schema?.["~standard"]?.validate !== "function") {
    throw new TypeError(
      `Cannot define ${role} as ${formatValue(schema)}: expected a codec or a Standard Schema`,
    );
  }
  // Some libraries compute this property in a getter.
  const cached = { "~standard": schema["~standard"] };
  return { read: (data, decoding) => decoding.validate(cached, data), write: (value) => value };
}

/** Stays synchronous unless a schema is not; then it reads again once that has answered. */
function validate<T>(
  shape: Shape,
  data: unknown,
  answers: Answers,
): SchemaResult<T> | Promise<SchemaResult<T>> {
  const decoding = new Decoding(answers);
  const value = decoding.readAll(shape, data) as T;
  if (answers.pending.length > 0) {
    return Promise.all(answers.pending.splice(0)).then(() => validate<T>(shape, data, answers));
  }
  return decoding.issues.length > 0 ? { issues: decoding.issues } : { value };
}

export function createCodec<T>(shape: Shape): Codec<T> {
  const codec: Codec<T> = {
    encode: (value) => shape.write(value, new Encoding()),
    decode(data) {
      const decoding = new Decoding();
      const value = decoding.readAll(shape, data);
      if (decoding.issues.length > 0) throw new DecodeError(decoding.issues);
      return value as T;
    },
    "~standard": {
      version: 1,
      vendor: "plinth",
      validate: (data) => validate<T>(shape, data, new Answers()),
    },
  };
  shapes.set(codec, shape);
  return codec;
}
