import type { Middleware } from "../types.ts";

/** The route-level middleware that also runs for preflight requests. */
export const preflightHandlers: WeakSet<Middleware> = new WeakSet();
