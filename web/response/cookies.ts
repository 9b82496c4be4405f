import {
  COOKIE_ATTRIBUTE_OPTIONS,
  formatSetCookie,
  resolveCookieAttributes,
} from "../../_internal/cookies.ts";
import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { copyResponse } from "../../_internal/runtime/http.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateNumber,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";

/** Browsers drop a cookie whose name and value are longer. */
const MAX_BYTES = 4096;

/** The attributes of a cookie. */
export interface SetCookieOptions {
  /** Milliseconds until it ends; 0 removes it. Default: it ends with the browser. */
  maxAge?: number;
  /** Default: `"/"`. */
  path?: string;
  /** Default: none, which keeps it to the host that set it. */
  domain?: string;
  /**
   * Whether scripts are kept from reading it.
   *
   * @default {true}
   */
  httpOnly?: boolean;
  /** Default: `"lax"`. */
  sameSite?: "lax" | "strict" | "none";
  /**
   * Whether it travels only over https, and in most browsers to localhost.
   *
   * @default {true}
   */
  secure?: boolean;
  /**
   * Whether each site that embeds yours gets a cookie of its own.
   *
   * @default {false}
   */
  partitioned?: boolean;
}

const SET_COOKIE_OPTIONS: OptionNames<SetCookieOptions> = {
  ...COOKIE_ATTRIBUTE_OPTIONS,
  maxAge: true,
};

/**
 * Sets a cookie. The value is percent-encoded.
 *
 * ```ts
 * import { redirect, withCookie } from "@plinth/std/web";
 * import assert from "node:assert/strict";
 *
 * const response = withCookie(redirect("/"), "theme", "dark", { maxAge: 60_000 });
 * assert.equal(
 *   response.headers.get("set-cookie"),
 *   "theme=dark; Max-Age=60; Path=/; HttpOnly; Secure; SameSite=Lax",
 * );
 * ```
 *
 * @returns A copy of `response` with the `Set-Cookie` header.
 * @throws {RangeError} If the name and value exceed 4,096 bytes.
 */
export function withCookie(
  response: Response,
  name: string,
  value: string,
  options: SetCookieOptions = {},
): Response {
  if (!(response instanceof Response)) {
    throwInvalidArgument(
      "set a cookie",
      "response",
      "a Response, as view makes of markup",
      response,
      TypeError,
    );
  }
  validateType("set a cookie", "name", name, "string");
  validateType("set a cookie", "value", value, "string");
  validateOptions("set a cookie", options, SET_COOKIE_OPTIONS);
  const { maxAge, secure = true } = options;
  if (maxAge !== undefined) validateNumber("set a cookie", "maxAge", maxAge);
  const action = `Cannot set the cookie ${formatValue(name)}`;
  let line: string;
  try {
    if (response.status < 200) throw new Error("an upgrade response cannot have one");
    line = formatSetCookie(
      resolveCookieAttributes({ ...options, name, secure }),
      value.toWellFormed(),
      maxAge,
    );
  } catch (cause) {
    throw new TypeError(`${action}: ${getErrorMessage(cause)}`, { cause });
  }
  const size = line.split(";", 1)[0]!.length - 1;
  if (size > MAX_BYTES) {
    throw new RangeError(
      `${action}: it takes ${size} bytes, and browsers keep ${MAX_BYTES}; use a session`,
    );
  }
  const copy = copyResponse(response);
  copy.headers.append("set-cookie", line);
  return copy;
}
