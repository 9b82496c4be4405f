import type { OutputOf, Schema } from "../_internal/schema.ts";
import {
  type OptionNames,
  validateNumber,
  validateOptions,
  validateType,
} from "../_internal/validation.ts";
import { type Fields, formatExpectation, isObject, setField } from "./_objects.ts";
import { createCodec, getShape } from "./_shape.ts";
import { type Encoding, type Key, type Shape, TooDeep } from "./_walk.ts";
import type { Codec } from "./codec.ts";

const LAZY_OPTIONS: OptionNames<LazyOptions> = { maxDepth: true };
const CODEC_OPTIONS: OptionNames<CodecOptions<never>> = { encode: true };

function convertItems<State extends { readonly path: Key[] }>(
  items: readonly unknown[],
  state: State,
  convert: (item: unknown, state: State) => unknown,
): unknown[] {
  const result = new Array<unknown>(items.length);
  const depth = state.path.push(0) - 1;
  for (let index = 0; index < result.length; index++) {
    state.path[depth] = index;
    result[index] = convert(items[index], state);
  }
  state.path.pop();
  return result;
}

/**
 * The codec of an array. An item that is `undefined` is written as `null`, to keep its index.
 *
 * @param item The schema of each item.
 */
export function list<S extends Schema>(item: S): Codec<OutputOf<S>[]> {
  const shape = getShape(item, "a list's item");
  const readItem = shape.read.bind(shape);
  const writeItem = (value: unknown, encoding: Encoding): unknown =>
    shape.write(value, encoding) ?? null;
  return createCodec({
    read(data, decoding): unknown {
      if (!Array.isArray(data)) return decoding.fail(formatExpectation("an array", data));
      return convertItems(data, decoding, readItem);
    },
    write(value, encoding: Encoding): unknown {
      if (!Array.isArray(value)) encoding.fail(formatExpectation("an array", value));
      return convertItems(value, encoding, writeItem);
    },
  });
}

/**
 * The codec of an object with any keys, which are never renamed.
 *
 * @param entry The schema of each value.
 */
export function dictionary<S extends Schema>(entry: S): Codec<Record<string, OutputOf<S>>> {
  const shape = getShape(entry, "a dictionary's entry");
  function convert(from: Fields, walk: Pick<Encoding, "at">): Fields {
    return Object.keys(from).reduce(
      (to, key) => setField(to, key, walk.at(key, shape, from[key])),
      {},
    );
  }
  return createCodec({
    read: (data, decoding) =>
      isObject(data)
        ? convert(data, decoding)
        : decoding.fail(formatExpectation("an object", data)),
    write: (value, encoding) =>
      isObject(value)
        ? convert(value, encoding)
        : encoding.fail(formatExpectation("an object", value)),
  });
}

/**
 * Allows absence. `null` counts as absent too, unless `inner` accepts it.
 *
 * @param inner The schema of a value that is present.
 */
export function optional<S extends Schema>(inner: S): Codec<OutputOf<S> | undefined> {
  const shape = getShape(inner, "an optional value");
  return createCodec({
    read(data, decoding): unknown {
      if (data !== null) return data === undefined ? undefined : shape.read(data, decoding);
      const { value, issues } = decoding.attempt(shape, null);
      return issues.length === 0 ? value : undefined;
    },
    write: (value, encoding) => value === undefined ? undefined : shape.write(value, encoding),
  });
}

/**
 * Allows `null`.
 *
 * @param inner The schema of every other value.
 */
export function nullable<S extends Schema>(inner: S): Codec<OutputOf<S> | null> {
  const shape = getShape(inner, "a nullable value");
  return createCodec({
    read: (data, decoding) => data === null ? null : shape.read(data, decoding),
    write: (value, encoding) => value === null ? null : shape.write(value, encoding),
  });
}

/** Options of {@linkcode lazy}. */
export interface LazyOptions {
  /** The maximum nesting depth of the value, in objects and arrays. Default: 500. */
  maxDepth?: number;
}

/**
 * A codec that is looked up at its first use, so that a type can contain itself.
 *
 * @param get Returns the schema.
 */
export function lazy<T>(get: () => Schema<T>, options: LazyOptions = {}): Codec<T> {
  validateOptions("define codec", options, LAZY_OPTIONS);
  const maxDepth = validateNumber("define codec", "maxDepth", options.maxDepth ?? 500, 0);
  let shape: Shape | undefined;
  const resolve = (): Shape => shape ??= getShape(get(), "a lazy codec");
  const tooDeep = `deeper than ${maxDepth} levels; raise lazy's maxDepth`;
  return createCodec({
    read(data, decoding): unknown {
      if (decoding.path.length > maxDepth) throw new TooDeep(`The data is ${tooDeep}`);
      return resolve().read(data, decoding);
    },
    write(value, encoding): unknown {
      if (encoding.path.length <= maxDepth) return resolve().write(value, encoding);
      throw new RangeError(`Cannot encode the value: it contains itself, or is ${tooDeep}`);
    },
  });
}

/** Options of {@linkcode codec}. */
export interface CodecOptions<T> {
  /** Turns a value back into the data that the schema reads. It is not called for `undefined`. */
  encode: (value: Exclude<T, undefined>) => unknown;
}

/**
 * The codec of a schema that transforms what it reads.
 *
 * ```ts
 * import { codec } from "@plinth/std/json";
 * import { z } from "zod";
 * import assert from "node:assert/strict";
 *
 * const Instant = codec(z.number().transform((s) => new Date(s * 1000)), {
 *   encode: (date) => date.getTime() / 1000,
 * });
 * assert.equal(Instant.encode(Instant.decode(86_400)), 86_400);
 * ```
 *
 * @param schema Decodes a JSON value.
 * @param options The inverse function, which encodes it.
 */
export function codec<S extends Schema>(
  schema: S,
  options: CodecOptions<OutputOf<S>>,
): Codec<OutputOf<S>> {
  const shape = getShape(schema, "a codec's schema");
  validateOptions("define codec", options, CODEC_OPTIONS);
  const encode = options?.encode as (value: unknown) => unknown;
  validateType("define codec", "encode", encode, "function");
  return createCodec({
    read: (data, decoding) => shape.read(data, decoding),
    write: (value) => value === undefined ? undefined : encode(value),
  });
}
