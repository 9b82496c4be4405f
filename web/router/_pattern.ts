// Patterns are the part of rou3's syntax that `ParamsOf` can give a type.
import { addRoute, createRouter } from "rou3";
import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { encodeSegment } from "../request/_normalize_path.ts";

const PARAMETER = /(:[A-Za-z_]\w*(?:\([^()]+\))?[?+*]?)/;

/** Validates a route's pattern, and returns it normalized, without a trailing slash. */
export function normalizePattern(pattern: string): string {
  const createError = (reason: string) =>
    new TypeError(`Cannot use the pattern ${formatValue(pattern)}: ${reason}`);
  if (typeof pattern !== "string" || !pattern.startsWith("/")) {
    throw createError('start it with "/"');
  }
  const wildcard = pattern.endsWith("/*") ? "/*" : "";
  const parts = pattern.replace(/\/\*?$/, "").split(PARAMETER).map((part, index) => {
    if (index % 2 === 1) return part;
    const special = /[:*?(){}\\]|\/\/|\/\.\.?(?=\/|$)/.exec(part);
    if (special) {
      throw createError(
        `${
          formatValue(special[0])
        } is not valid at that position; use :name, :name?, :name+, :name*, ` +
          ":name(regex) or a final /*, and percent-encode what is meant as text",
      );
    }
    return part.replace(/[^/]+/g, (text) => {
      const decoded = text.replace(/(?:%[\dA-F]{2})+/gi, (run) => decodeURIComponent(run));
      return encodeSegment(decoded).replace(/[:*+()]/g, "\\$&");
    });
  });
  const normalized = parts.join("") + wildcard;
  try {
    addRoute(createRouter(), "GET", normalized || "/");
  } catch (error) {
    throw createError(getErrorMessage(error));
  }
  return normalized;
}

/** Like {@linkcode normalizePattern}, for a prefix: only text and whole `:name` segments. */
export function normalizePrefix(prefix: string): string {
  const normalized = normalizePattern(prefix);
  if (prefix.split("/").some((segment) => !/^(?::\w+|[^:*]*)$/.test(segment))) {
    throw new TypeError(
      `Cannot use the prefix ${formatValue(prefix)}: a prefix covers all that is below it, ` +
        "so write only text and :name segments",
    );
  }
  return normalized;
}

/** The names of the parameters of a prefix, in the order of its matcher's groups. */
export function listPrefixParameters(prefix: string): string[] {
  return prefix.split("/").flatMap((segment) => segment.startsWith(":") ? segment.slice(1) : []);
}

/** Returns false if no path of a route can be at or below a prefix. */
export function mayOverlap(pattern: string, prefix: string): boolean {
  const segments = pattern.split("/");
  for (const [index, expected] of prefix.split("/").entries()) {
    const segment = segments[index];
    if (segment === undefined) return false;
    if (/[:*]/.test(segment)) return true;
    if (segment !== expected && !expected.startsWith(":")) return false;
  }
  return true;
}

/** Matches the normalized paths at and below a prefix. */
export function compilePrefix(prefix: string): RegExp {
  const segments = prefix.split("/").map((segment) =>
    segment.startsWith(":") ? "([^/]+)" : segment.replace(/[.$|[\]]/g, "\\$&")
  );
  return new RegExp(`^${segments.join("/")}(?:/|$)`);
}
