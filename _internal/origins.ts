// Where a browser's request comes from, for `web` and `sessions`.
import { formatValue } from "./format_value.ts";
import { HttpError } from "./http_error.ts";
import { throwInvalidArgument } from "./validation.ts";

/** An origin such as `"https://example.com"`, a list of them, or a test. */
export type Origins = string | readonly string[] | ((origin: string) => boolean);

export type OriginTest = (origin: string) => boolean;

export class CrossOriginError extends HttpError {}

/** Validates the option `origins`, which has the name `option`. */
export function createOriginTest(action: string, option: string, origins: Origins): OriginTest {
  if (typeof origins === "function") return origins;
  const listed = new Set<string>(Array.isArray(origins) ? origins : [origins]);
  for (const origin of listed) {
    // Anything else could never equal what a browser sends.
    const url = URL.parse(origin);
    if (url && origin === `${url.protocol}//${url.host}` && !origin.includes("*")) continue;
    const expected = 'origins such as "https://example.com", without a path, or a function';
    throwInvalidArgument(action, option, expected, origin, TypeError);
  }
  return (origin) => listed.has(origin);
}

/** Returns true if the client used https, to this server or to a proxy in front of it. */
export function isSecureRequest({ url, headers }: Request): boolean {
  return url.startsWith("https:") ||
    /^\s*(?:https|wss)\b/i.test(headers.get("x-forwarded-proto") ?? "") ||
    /^[^,]*\bproto="?https\b/i.test(headers.get("forwarded") ?? "") ||
    headers.get("x-forwarded-ssl") === "on";
}

function isSameOrigin(request: Request, origin: string | null): boolean {
  const { headers } = request;
  const site = headers.get("sec-fetch-site");
  if (site !== null) return site === "same-origin" || site === "none";
  // With neither header it is no browser, and so has no cookies of a victim.
  if (origin === null) return true;
  const source = URL.parse(origin);
  if (!source || source.protocol === "http:" && isSecureRequest(request)) return false;
  // A proxy that ends TLS changes the scheme, and may move the host to another header.
  return source.host === URL.parse(request.url)?.host ||
    source.host === headers.get("x-forwarded-host")?.split(",")[0]!.trim();
}

/**
 * Throws a 403 for a request that can change state, or for a WebSocket upgrade, if a browser sent it
 * from a page of another origin that `isTrusted` rejects. `option` is the one that lists origins.
 */
export function assertSameOrigin(
  request: Request,
  isTrusted: OriginTest,
  option: string,
  checksWebSockets = true,
): void {
  const { method, headers } = request;
  const isSafeMethod = method === "GET" || method === "HEAD" || method === "OPTIONS";
  if (isSafeMethod && !(checksWebSockets && /\bwebsocket\b/i.test(headers.get("upgrade") ?? ""))) {
    return;
  }
  const origin = headers.get("origin");
  if (isSameOrigin(request, origin) || origin !== null && isTrusted(origin)) return;
  const source = origin === null ? "another site" : formatValue(origin);
  throw new CrossOriginError(
    403,
    `Cannot accept a ${
      isSafeMethod ? "WebSocket" : method
    } from ${source}: it is cross-origin, and not in \`${option}\``,
  );
}
