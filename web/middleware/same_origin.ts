import { assertSameOrigin, createOriginTest, type Origins } from "../../_internal/origins.ts";
import { type OptionNames, validateOptions, validateType } from "../../_internal/validation.ts";
import type { Middleware } from "../types.ts";

/** Exceptions to {@linkcode sameOrigin}. */
export interface SameOriginOptions {
  /** Other origins whose pages may post. Default: none. */
  allow?: Origins;
  /**
   * Whether to reject cross-origin WebSocket upgrades, which carry cookies and bypass CORS.
   *
   * @default {true}
   */
  webSockets?: boolean;
}

const SAME_ORIGIN_OPTIONS: OptionNames<SameOriginOptions> = { allow: true, webSockets: true };

/**
 * Middleware against cross-site request forgery: a 403 for a WebSocket upgrade, or any request but
 * GET, HEAD and OPTIONS, that a browser sends from a page of another origin.
 */
export function sameOrigin(options: SameOriginOptions = {}): Middleware {
  const action = "check origins";
  validateOptions(action, options, SAME_ORIGIN_OPTIONS);
  const { allow = [], webSockets = true } = options;
  validateType(action, "webSockets", webSockets, "boolean");
  const isAllowed = createOriginTest(action, "allow", allow);
  return ({ request }, next) => {
    assertSameOrigin(request, isAllowed, "allow", webSockets);
    return next();
  };
}
