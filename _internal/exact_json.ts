import { formatValue } from "./format_value.ts";
import { isPlainObject } from "./objects.ts";
import { formatPath } from "./path.ts";

/**
 * Describes what `JSON.parse(JSON.stringify(value))` would change, or returns `undefined`. A
 * property that is `undefined` counts as absent, and -0 as 0.
 */
export function findJsonLoss(
  value: unknown,
  path: (string | number)[] = [],
  maxDepth = 200,
): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (Number.isFinite(value)) return undefined;
  if (path.length > maxDepth) return `it contains itself, or is deeper than ${maxDepth} levels`;
  const isArray = Array.isArray(value);
  if (!isArray && !isPlainObject(value)) {
    const memberPath = path.length === 0 ? "it" : formatPath(path);
    return `${memberPath} is ${formatValue(value)}, which JSON cannot hold`;
  }
  for (const key of isArray ? value.keys() : Object.keys(value as object)) {
    const member = (value as Record<string, unknown>)[key];
    if (member === undefined && !isArray) continue;
    path.push(key);
    const loss = findJsonLoss(member, path, maxDepth);
    if (loss) return loss;
    path.pop();
  }
}
