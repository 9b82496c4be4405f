import {
  COOKIE_ATTRIBUTE_OPTIONS,
  type CookieAttributes,
  findCookieValues,
  formatSetCookie,
  resolveCookieAttributes,
} from "../_internal/cookies.ts";
import { getErrorMessage } from "../_internal/format_value.ts";
import { isSecureRequest } from "../_internal/origins.ts";
import { copyResponse } from "../_internal/runtime/http.ts";
import { type OptionNames, validateOptions } from "../_internal/validation.ts";
import { addVary } from "../_internal/vary.ts";
import type { CookieOptions } from "./options.ts";

const COOKIE_OPTIONS: OptionNames<CookieOptions> = { ...COOKIE_ATTRIBUTE_OPTIONS, name: true };

/** Keeps shared caches from giving a response that depends on a session to another visitor. */
export function markPrivate(response: Response): Response {
  function addHeaders({ headers }: Response): void {
    if (!headers.has("cache-control")) headers.set("cache-control", "private");
    addVary(headers, "Cookie");
  }
  try {
    // These headers are the same for every visitor, and a copy would turn the body into a stream.
    addHeaders(response);
    return response;
  } catch {
    // The headers of a redirect or of a fetched response are immutable.
    const copy = copyResponse(response);
    addHeaders(copy);
    return copy;
  }
}

export class SessionCookie {
  readonly #attributes: CookieAttributes;

  constructor(options: CookieOptions) {
    validateOptions("define the session cookie", options, COOKIE_OPTIONS);
    try {
      this.#attributes = resolveCookieAttributes({ ...options, name: options.name ?? "sid" });
      formatSetCookie(this.#attributes, "", 0);
    } catch (cause) {
      throw new TypeError(`Cannot define the session cookie: ${getErrorMessage(cause)}`, { cause });
    }
  }

  getValues(request: Request): string[] {
    return findCookieValues(request.headers.get("cookie"), this.#attributes.name);
  }

  /** A copy, since the original may be immutable, or be sent to other visitors too. */
  addToResponse(
    response: Response,
    request: Request,
    value: string,
    lifetimeMs: number | undefined,
  ): Response {
    const secure = this.#attributes.secure ??
      (isSecureRequest(request) || request.headers.get("origin")?.startsWith("https:"));
    const copy = copyResponse(response);
    copy.headers.append(
      "set-cookie",
      formatSetCookie({ ...this.#attributes, secure }, value, lifetimeMs),
    );
    copy.headers.set("cache-control", "no-store");
    addVary(copy.headers, "Cookie");
    return copy;
  }
}
