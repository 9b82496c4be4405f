// The `Cookie` and `Set-Cookie` headers (RFC 6265).
import { type SetCookie, stringifySetCookie } from "cookie";

/** Browsers keep no cookie for longer. */
const MAX_AGE_SECONDS = 400 * 86_400;
/** Other paths and parent domains can each add a cookie of the same name. */
const MAX_CANDIDATES = 16;

export type CookieAttributes = Omit<SetCookie, "value" | "maxAge">;

/** The options that both `withCookie` and the session cookie have. */
export const COOKIE_ATTRIBUTE_OPTIONS = {
  path: true,
  domain: true,
  httpOnly: true,
  sameSite: true,
  secure: true,
  partitioned: true,
} as const;

/** Every value under a name, as it was sent. `parseCookie` would give only the first. */
export function findCookieValues(header: string | null, name: string): string[] {
  const values: string[] = [];
  for (const pair of header?.split(";") ?? []) {
    const offset = pair.indexOf("=");
    if (offset < 0 || pair.slice(0, offset).trim() !== name) continue;
    if (values.push(pair.slice(offset + 1).trim()) === MAX_CANDIDATES) break;
  }
  return values;
}

/** Applies the safe defaults, and throws for attributes that a browser would silently reject. */
export function resolveCookieAttributes(options: CookieAttributes): CookieAttributes {
  const { name, path = "/", domain, httpOnly = true, sameSite = "lax", secure, partitioned } =
    options;
  const needsSecure = /^__(host|secure)-/i.test(name) || /^none$/i.test(String(sameSite)) ||
    partitioned === true;
  if (needsSecure && secure === false) {
    throw new Error("its name, sameSite or partitioned needs secure");
  }
  if (/^__host-/i.test(name) && (domain || path !== "/")) {
    throw new Error('its name needs the path "/" and no domain');
  }
  const mustBeSecure = secure ?? (needsSecure || undefined);
  return { name, path, domain, httpOnly, sameSite, partitioned, secure: mustBeSecure };
}

/** A `Set-Cookie` line, its value percent-encoded. Without a lifetime it ends with the browser. */
export function formatSetCookie(
  attributes: CookieAttributes,
  value: string,
  lifetimeMs: number | undefined,
): string {
  const maxAge = lifetimeMs === undefined
    ? undefined
    : Math.max(0, Math.min(MAX_AGE_SECONDS, Math.ceil(lifetimeMs / 1000)));
  return stringifySetCookie({ ...attributes, value, maxAge }, { encode: encodeURIComponent });
}
