import { defineProperty } from "../../_internal/objects.ts";
import { Tagged } from "../tagged.ts";

export type Mapping = Record<string, unknown>;

export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null &&
    Object.getPrototypeOf(value) === Object.prototype;
}

/** The property name for a key of any type. */
export function getKeyName(key: unknown): string {
  if (typeof key !== "object" || key === null) return String(key);
  if (key instanceof Tagged) return getKeyName(key.value);
  if (key instanceof Date) return key.toISOString().replace("T00:00:00.000Z", "");
  // Unlike JSON, this escapes nothing, so keys within keys cannot double in size at each level.
  if (Array.isArray(key) || key instanceof Uint8Array) {
    return `[${Array.from(key as ArrayLike<unknown>, getKeyName).join(", ")}]`;
  }
  return `{${
    Object.entries(key).map(([name, item]) => `${name}: ${getKeyName(item)}`).join(", ")
  }}`;
}

/** The mappings whose list under `<<` is shared with no anchor, and so can grow in place. */
const listOwners = new WeakSet<Mapping>();

/**
 * Adds the keys of `<<: sources` that `mapping` does not have, and records them in `merged`. A
 * tagged source, as in `<<: !include base.yaml`, stays under `<<` for another program to resolve.
 * Returns false if a source is neither a mapping nor tagged.
 */
export function applyMergeKey(mapping: Mapping, sources: unknown, merged: Set<string>): boolean {
  for (const source of Array.isArray(sources) ? sources : [sources]) {
    if (source instanceof Tagged) {
      const earlier = mapping["<<"];
      if (earlier === undefined) mapping["<<"] = source;
      else if (listOwners.has(mapping) && Array.isArray(earlier)) earlier.push(source);
      else {
        mapping["<<"] = [earlier, source].flat();
        listOwners.add(mapping);
      }
      continue;
    }
    if (!isMapping(source)) return false;
    for (const key of Object.keys(source)) {
      if (Object.hasOwn(mapping, key)) continue;
      defineProperty(mapping, key, source[key]);
      merged.add(key);
    }
  }
  return true;
}
