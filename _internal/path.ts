/** A path into nested data as a user would type it: `servers[0].host`, `labels["a.b"]`. */
export function formatPath(path: readonly (string | number)[]): string {
  return path.map((key, position) => {
    if (typeof key === "number") return `[${key}]`;
    if (!/^[\p{L}\p{N}_$-]+$/u.test(key)) return `[${JSON.stringify(key)}]`;
    return position === 0 ? key : `.${key}`;
  }).join("");
}
