import { formatValue } from "../../_internal/format_value.ts";
import { throwInvalidArgument } from "../../_internal/validation.ts";
import type { PathKeys } from "../read/_error_locations.ts";
import type { Path } from "../path.ts";

// A dot may lead, and a key may be quoted, as in jq. A dot may be escaped, as in Helm.
const STEP =
  /(?:^|\.)(?:(?<json>"(?:[^"\\]|\\.)*")(?=[.[]|$)|'(?<raw>[^']*)'(?=[.[]|$)|(?!")(?<bare>(?:\\\.|[^.[\]])+))|\.?\[(?:(?<index>\d+|"(?:[^"\\]|\\.)*")|'(?<name>[^']*)')\]/y;

export function parsePath(path: Path): PathKeys {
  if (typeof path !== "string") {
    if (Array.isArray(path) && path.every(isKey)) return path;
    const expected = "a string, or an array of strings and indexes";
    throwInvalidArgument("address YAML value", "path", expected, path, TypeError);
  }
  const keys: (string | number)[] = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < path.length && path !== ".";) {
    const step = STEP.exec(path)?.groups;
    const key = !step ? null : step.bare?.replaceAll("\\.", ".") ?? step.raw ?? step.name ??
      parseBracket(step.json ?? step.index!);
    if (key === null) {
      throw new SyntaxError(
        `Cannot read the path ${formatValue(path)}: write it like a[0].b["c.d"]`,
      );
    }
    keys.push(key);
  }
  return keys;
}

function isKey(key: unknown): boolean {
  return typeof key === "string" || (Number.isInteger(key) && Number(key) >= 0);
}

function parseBracket(text: string): string | number | null {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
