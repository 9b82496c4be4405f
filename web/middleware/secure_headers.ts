import { formatValue } from "../../_internal/format_value.ts";
import { copyResponse } from "../../_internal/runtime/http.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import type { Middleware } from "../types.ts";

/** The values of the headers that {@linkcode secureHeaders} sets. `false` leaves one out. */
export interface SecureHeadersOptions {
  /** A policy such as `"default-src 'self'"`. Default: none, since only you know your pages. */
  contentSecurityPolicy?: string | false;
  /** Default: `"max-age=31536000"`. Browsers heed it only over https. */
  strictTransportSecurity?: string | false;
  /**
   * `X-Frame-Options`.
   *
   * @default {"SAMEORIGIN"}
   */
  frameOptions?: string | false;
  /** Default: `"strict-origin-when-cross-origin"`. */
  referrerPolicy?: string | false;
  /** Default: `"same-origin"`. A sign-in popup needs `"same-origin-allow-popups"`. */
  crossOriginOpenerPolicy?: string | false;
}

const SECURE_HEADERS_OPTIONS: OptionNames<SecureHeadersOptions> = {
  contentSecurityPolicy: true,
  strictTransportSecurity: true,
  frameOptions: true,
  referrerPolicy: true,
  crossOriginOpenerPolicy: true,
};

/** Middleware that adds the headers which turn on browsers' defences, where a response lacks them. */
export function secureHeaders(options: SecureHeadersOptions = {}): Middleware {
  validateOptions("set security headers", options, SECURE_HEADERS_OPTIONS);
  const defaultHeaders = Object.entries({
    "content-security-policy": options.contentSecurityPolicy ?? false,
    "strict-transport-security": options.strictTransportSecurity ?? "max-age=31536000",
    "x-frame-options": options.frameOptions ?? "SAMEORIGIN",
    // Under "no-referrer" a form posts `Origin: null`, which `sameOrigin` rejects over plain http.
    "referrer-policy": options.referrerPolicy ?? "strict-origin-when-cross-origin",
    "cross-origin-opener-policy": options.crossOriginOpenerPolicy ?? "same-origin",
    "x-content-type-options": "nosniff",
  }).filter(([, value]) => value !== false).map(([name, value]) => {
    // A policy is often written over several lines.
    if (typeof value === "string" && /^[\t\n\r -~]*$/.test(value)) {
      return [name, value.trim().replace(/\s+/g, " ")] as const;
    }
    throw new TypeError(
      `Cannot send ${formatValue(value)} as ${name}: expected ASCII text or false`,
    );
  });

  return async (_c, next) => {
    const response = copyResponse(await next());
    if (response.status < 200) return response;
    for (const [name, value] of defaultHeaders) {
      if (!response.headers.has(name)) response.headers.set(name, value);
    }
    return response;
  };
}
