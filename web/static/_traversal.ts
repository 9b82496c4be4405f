// `file` without a root cannot know which part of a path a client chose, so it looks for the signs.
const SEPARATOR = /[/\\]/;

/** The texts of a URL that a handler may have built a path from. */
function listRequestValues(requestUrl: string): string[] {
  const url = URL.parse(requestUrl);
  if (!url) return [];
  let path = url.pathname;
  try {
    path = decodeURIComponent(path);
  } catch {
    // No route has parameters for such a path.
  }
  // A parameter that starts with a slash follows the slash of its route.
  const absolutePaths = Array.from(
    path.matchAll(/\/(?=[/\\]|[a-z]:)/gi),
    ({ index }) => path.slice(index + 1),
  );
  return [path.slice(1), ...absolutePaths, ...url.searchParams.values()];
}

/**
 * Returns true if `path` has a `..` segment, or if the request's URL has chosen it as a parent
 * directory, an absolute path or a hidden name. `join` and `new URL` remove `..` from `path` itself.
 */
export function isTraversal(path: string, requestUrl: string): boolean {
  const names = path.split(SEPARATOR);
  if (names.includes("..")) return true;
  return listRequestValues(requestUrl).some((value) => {
    // `new URL` reads an escaped dot as a dot.
    const segments = value.replace(/%2e/gi, ".").split(SEPARATOR).filter((segment) =>
      segment !== ""
    );
    if (segments.includes("..")) return true;
    const isAbsolute = /^(?:[/\\]|[a-z]:|file:)/i.test(value) && segments.length > 1;
    const chosen = segments.filter((segment) => segment !== "." && segment !== "file:").join("/");
    if (isAbsolute && names.filter((name) => name !== "" && name !== ".").join("/") === chosen) {
      return true;
    }
    return segments.some((segment) =>
      /^\.[^.]/.test(segment) && segment !== ".well-known" && names.includes(segment)
    );
  });
}
