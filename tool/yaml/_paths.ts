// What a PATH on the command line addresses: a query, wildcards, or one value.
import { UsageError } from "@plinth/std/cli";
import { type Path, Tagged, type YamlDocument } from "@plinth/std/yaml";

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
/** One step, with its leading dot. The library rejects what is not valid. */
const STEP = new RegExp(
  String.raw`\.?(?:(?:${QUOTED})(?=[.[]|$)|\[(?:${QUOTED}|[^\]]*)\]|(?:\\\.|[^.[])+)|[^]`,
  "g",
);
const WILDCARD = /^\.?(?:\*|\[\*?\])$/;
/** An assignment, a glob, a list, a pipeline or a variable that the shell did not expand. */
const OPERATOR = /[=*?|,{}()]|^\$$|^\s|\s$/;

export function isQuery(path: string): boolean {
  return /^\$[.[]/.test(path);
}

function splitSteps(path: string): string[] {
  return path.match(STEP) ?? [];
}

/** The key of a step without quotes or brackets. */
function getBareKey(step: string): string | undefined {
  return /^\.?["'[]|^\.$/.test(step) ? undefined : step.replace(/^\./, "").replaceAll("\\.", ".");
}

function formatStep(key: string | number): string {
  return `[${JSON.stringify(key)}]`;
}

export function hasWildcard(path: string): boolean {
  return !isQuery(path) && /[*[]/.test(path) &&
    splitSteps(path).some((step) => WILDCARD.test(step));
}

function listKeys(doc: YamlDocument, path: string): (string | number)[] {
  const value = doc.get(path);
  const content = value instanceof Tagged ? value.value : value;
  const isScalar = typeof content !== "object" || content instanceof Date ||
    content instanceof Uint8Array;
  return isScalar ? [] : doc.keys(path) ?? [];
}

/** Replaces each wildcard with the keys that exist there. The steps after the last need not exist. */
export function expandWildcards(doc: YamlDocument, path: string): string[] {
  if (!hasWildcard(path)) return [path];
  return splitSteps(path).reduce((prefixes, step) =>
    prefixes.flatMap((prefix) => {
      if (!WILDCARD.test(step)) return prefix + step;
      const keys = listKeys(doc, prefix);
      if (step.endsWith("*") && keys.length > 1 && keys.includes("*")) {
        throw new UsageError(
          `${prefix}${step} is ambiguous: write ${prefix}["*"] for the key *, ` +
            `or ${prefix}[*] for every key`,
        );
      }
      return keys.map((key) => prefix + formatStep(key));
    }), [""]);
}

/** The paths in `doc` that have a value. */
export function findPaths(doc: YamlDocument, path: string): Path[] {
  if (isQuery(path)) return doc.select(path);
  return expandWildcards(doc, path).filter((expanded) => doc.has(expanded));
}

/** Throws if `path` is missing from `doc`, and the keys that it would create look unintended. */
export function assertUnambiguous(doc: YamlDocument, path: string): void {
  if (doc.has(path)) return;
  const steps = splitSteps(path);
  const keys = steps.map(getBareKey);
  const joinSteps = (start: number, end?: number): string => steps.slice(start, end).join("");
  for (const [start, key] of keys.entries()) {
    if (key === undefined) continue;
    const prefix = joinSteps(0, start);
    if (OPERATOR.test(key) && !doc.has(prefix + steps[start])) {
      const alternative = key.includes("=")
        ? "to set a value, give PATH and VALUE as two arguments"
        : "to select values, use * as a whole step, or a query that starts with $.";
      throw new UsageError(
        `${path} is ambiguous: to create the key ${JSON.stringify(key)}, write ` +
          `${prefix}${formatStep(key)}${joinSteps(start + 1)}; ${alternative}`,
      );
    }
    for (let end = start + 2; end <= keys.length && keys[end - 1] !== undefined; end++) {
      const dottedPath = prefix + formatStep(keys.slice(start, end).join("."));
      if (!doc.has(dottedPath)) continue;
      throw new UsageError(
        `${path} is ambiguous: write ${dottedPath}${joinSteps(end)} for the existing key, or ` +
          `${prefix}${formatStep(key)}${joinSteps(start + 1)} to create nested keys`,
      );
    }
  }
}
