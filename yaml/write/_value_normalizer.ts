import { formatValue } from "../../_internal/format_value.ts";
import { defineProperty } from "../../_internal/objects.ts";
import { formatPath } from "../../_internal/path.ts";
import { getKeyName, isMapping, type Mapping } from "../read/_mapping.ts";
import type { PathKeys } from "../read/_error_locations.ts";
import { OrderedPairs, RawNode } from "./_raw_node.ts";
import { Tagged } from "../tagged.ts";

/** TypeScript's library does not have these yet. */
const RAW = JSON as unknown as {
  rawJSON(text: string): unknown;
  isRawJSON(value: unknown): value is { rawJSON: string };
};

const MAX_DEPTH = 1000;

/**
 * Tracks the path in a caller's value, and normalizes each part to a type that YAML can represent.
 */
export class ValueNormalizer {
  readonly keys: (string | number)[];
  readonly #ancestors: unknown[] = [];
  readonly #convertKnown: ((value: object) => unknown) | undefined;

  /** `convertKnown` returns the normalized copy of an object that it recognizes, or `undefined`. */
  constructor(keys: PathKeys = [], convertKnown?: (value: object) => unknown) {
    this.keys = [...keys];
    this.#convertKnown = convertKnown;
  }

  /** One level of `value` as a scalar, a date, an array, a plain object or a `Tagged` of those. */
  normalizeShallow(value: unknown): unknown {
    if (typeof value === "function" || typeof value === "symbol") this.#throwUnsupported(value);
    if (typeof value !== "object" || value === null) return value ?? null;
    if (Array.isArray(value)) return value;
    const toJSON: unknown = (value as Mapping).toJSON;
    if (typeof toJSON !== "function" && isMapping(value)) return value;
    if (value instanceof Tagged) return this.#normalizeTagged(value);
    if (value instanceof RawNode || value instanceof OrderedPairs) return value;
    if (value instanceof Date) {
      const year = value.getUTCFullYear();
      return year >= 0 && year <= 9999
        ? value
        : this.throwInvalidValue("the date is invalid or out of range");
    }
    if (value instanceof Uint8Array) return new Tagged("!!binary", value.toBase64());
    if (value instanceof Set) return [...value];
    if (value instanceof Map) return this.#normalizeMap(value);
    if (RAW.isRawJSON(value)) {
      return /^-?\d+$/.test(value.rawJSON) ? BigInt(value.rawJSON) : JSON.parse(value.rawJSON);
    }
    if (typeof toJSON === "function") {
      this.enter(value);
      const result = this.normalizeShallow(toJSON.call(value));
      this.leave();
      return result;
    }
    if (Object.prototype.toString.call(value) !== "[object Object]") this.#throwUnsupported(value);
    return { ...value };
  }

  /** Returns a deep, normalized copy of `value`. */
  normalizeDeep(value: unknown): unknown {
    const converted = typeof value === "object" && value !== null
      ? this.#convertKnown?.(value)
      : undefined;
    if (converted !== undefined) return converted;
    const simple = this.normalizeShallow(value);
    const content = simple instanceof Tagged ? simple.value : simple;
    if (!Array.isArray(content) && !isMapping(content)) return simple;
    const normalizeChild = (item: unknown, key: string | number): unknown => {
      this.keys.push(key);
      const result = this.normalizeDeep(item);
      this.keys.pop();
      return result;
    };
    this.enter(value);
    const result = Array.isArray(content)
      ? Array.from(content, normalizeChild)
      : Object.fromEntries(
        Object.entries(content).filter(([, item]) => item !== undefined)
          .map(([key, item]) => [key, normalizeChild(item, key)]),
      );
    this.leave();
    return simple instanceof Tagged ? new Tagged(simple.tag, result) : result;
  }

  enter(collection: unknown): void {
    if (this.#ancestors.includes(collection)) {
      this.throwInvalidValue("it is circular; remove the reference");
    }
    if (this.#ancestors.push(collection) > MAX_DEPTH) {
      throw new RangeError(`Cannot write the value as YAML: it is over ${MAX_DEPTH} levels deep`);
    }
  }

  leave(): void {
    this.#ancestors.pop();
  }

  throwInvalidValue(reason: string): never {
    throw new TypeError(`Cannot write ${formatPath(this.keys) || "the value"} as YAML: ${reason}`);
  }

  #throwUnsupported(value: unknown): never {
    this.throwInvalidValue(`it is ${formatValue(value)}; convert or omit it`);
  }

  #normalizeTagged({ tag, value }: Tagged): Tagged {
    if (value instanceof Tagged || value instanceof Uint8Array) {
      this.throwInvalidValue("it has two tags");
    }
    return new Tagged(tag, this.normalizeShallow(value));
  }

  #normalizeMap(map: Map<unknown, unknown>): Mapping {
    const mapping: Mapping = {};
    for (const [key, item] of map) {
      const name = getKeyName(this.normalizeDeep(key));
      if (Object.hasOwn(mapping, name)) {
        this.throwInvalidValue(`two of its keys are ${formatValue(name)} as text`);
      }
      defineProperty(mapping, name, item);
    }
    return mapping;
  }
}

/** A value that was read, in a form that `JSON.stringify` writes with every digit. */
export function toJsonValue(value: unknown): unknown {
  if (typeof value === "bigint") return RAW.rawJSON(String(value));
  if (value instanceof Tagged) return toJsonValue(value.value);
  if (value instanceof Uint8Array) return value.toBase64();
  if (Array.isArray(value)) return value.map(toJsonValue);
  if (!isMapping(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toJsonValue(item)]));
}
