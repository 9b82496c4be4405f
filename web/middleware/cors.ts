import { createOriginTest, type Origins } from "../../_internal/origins.ts";
import { copyResponse } from "../../_internal/runtime/http.ts";
import { type OptionNames, validateNumber, validateOptions } from "../../_internal/validation.ts";
import { addVary } from "../../_internal/vary.ts";
import { preflightHandlers } from "./_preflight.ts";
import type { Middleware } from "../types.ts";

/** What pages of other origins may do. */
export interface CorsOptions {
  /** Who may read responses. Default: `"*"`, everyone. */
  origin?: Origins;
  /** The methods that they may use. Default: GET, HEAD, POST, PUT, PATCH and DELETE. */
  methods?: readonly string[];
  /** The request headers that they may send. Default: those that they ask for. */
  headers?: readonly string[];
  /** The response headers that they may read, besides the basic ones. Default: none. */
  exposeHeaders?: readonly string[];
  /**
   * Whether they may send cookies. It needs an `origin` other than `"*"`.
   *
   * @default {false}
   */
  credentials?: boolean;
  /** For how many milliseconds a browser may cache a preflight response. Default: its own choice. */
  maxAge?: number;
}

const CORS_OPTIONS: OptionNames<CorsOptions> = {
  origin: true,
  methods: true,
  headers: true,
  exposeHeaders: true,
  credentials: true,
  maxAge: true,
};

/** Middleware that handles preflights, and lets pages of other origins read responses. */
export function cors(options: CorsOptions = {}): Middleware {
  const action = "configure CORS";
  validateOptions(action, options, CORS_OPTIONS);
  const { origin = "*", credentials, exposeHeaders, maxAge } = options;
  const { methods = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"] } = options;
  if (credentials && origin === "*") {
    throw new TypeError("Cannot allow credentials from every origin: name them in `origin`");
  }
  if (maxAge !== undefined) validateNumber(action, "maxAge", maxAge, 0);
  const isAllowed = origin === "*" ? undefined : createOriginTest(action, "origin", origin);

  const middleware: Middleware = async ({ request }, next) => {
    const requestOrigin = request.headers.get("origin");
    const allowed = !isAllowed
      ? "*"
      : requestOrigin !== null && isAllowed(requestOrigin)
      ? requestOrigin
      : undefined;
    const isPreflight = request.method === "OPTIONS" && requestOrigin !== null &&
      request.headers.has("access-control-request-method");
    const requestedHeaders = request.headers.get("access-control-request-headers");
    // A handler may give one response to many requests, and a grant is for one.
    const response = isPreflight ? new Response(null, { status: 204 }) : copyResponse(await next());
    // CORS does not apply to a WebSocket, whose response cannot be changed.
    if (response.status === 101) return response;

    const { headers } = response;
    const setCorsHeader = (name: string, value: string | null | undefined) => {
      if (allowed && value) headers.set(`access-control-${name}`, value);
    };
    if (isAllowed) addVary(headers, "Origin");
    setCorsHeader("allow-origin", allowed);
    if (credentials) setCorsHeader("allow-credentials", "true");
    if (isPreflight) {
      if (!options.headers) addVary(headers, "Access-Control-Request-Headers");
      setCorsHeader("allow-methods", methods.join(", ").toUpperCase());
      setCorsHeader("allow-headers", options.headers?.join(", ") ?? requestedHeaders);
      if (maxAge !== undefined) setCorsHeader("max-age", String(Math.floor(maxAge / 1000)));
    } else setCorsHeader("expose-headers", exposeHeaders?.join(", "));
    return response;
  };
  preflightHandlers.add(middleware);
  return middleware;
}
