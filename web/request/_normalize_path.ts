// Path normalization. Routes and middleware must match the same form of a path.
import { formatValue } from "../../_internal/format_value.ts";
import { HttpError } from "../../_internal/http_error.ts";

const SLASH = 47;
const DOT = 46;
const QUESTION_MARK = 63;

// What rou3 encodes in a pattern, and the three characters that would change a path's meaning.
const ENCODED = /[\0- "#<>?^`{}\x7F-\uFFFF%/\\]+/g;
const IS_PLAIN = Uint8Array.from(
  { length: 128 },
  (_, code) => Number(String.fromCharCode(code).search(ENCODED) < 0),
);

/** Returns the path of `url` if it is already normalized, as nearly all are. */
export function getPathIfNormalized(url: string): string | undefined {
  // A scheme and a host take at least the 8 characters of "http://h" or "https://".
  const start = url.indexOf("/", 8);
  if (start < 0) return undefined;
  let end = start;
  for (; end < url.length; end++) {
    const code = url.charCodeAt(end);
    if (code === SLASH) {
      const next = url.charCodeAt(end + 1);
      if (next === DOT || next === SLASH) return undefined;
    } else if (code === QUESTION_MARK) break;
    else if (code > 127 || IS_PLAIN[code] === 0) return undefined;
  }
  return url.slice(start, end);
}

/** Returns the normalized path of `url`. `Deno.serve` does not normalize the request target. */
export function normalizePath(url: string): string {
  const path = URL.parse(url)?.pathname;
  if (path === undefined) throw new HttpError(400, "Cannot read the request's URL: it is invalid");
  return path.split("/").map((segment) => encodeSegment(decodeEscapes(segment, "the path")))
    .join("/");
}

export function encodeSegment(text: string): string {
  return text.toWellFormed().replace(ENCODED, encodeURIComponent);
}

export function decodeEscapes(text: string, where: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new HttpError(
      400,
      `Cannot read ${where}: ${formatValue(text)} is not percent-encoded UTF-8; write "%" as "%25"`,
    );
  }
}

/** Resolves the encoded slashes and dot segments that a decoded parameter could contain. */
export function flattenPath(path: string): string {
  const segments: string[] = [];
  for (const segment of path.split(/\/|%2F|%5C/)) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return `/${segments.join("/")}`;
}
