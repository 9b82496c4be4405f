/**
 * A small, strict web layer on `Request` and `Response`: routes, middleware, checked bodies,
 * escaped HTML and static files.
 *
 * ```ts
 * import { App, html } from "@plinth/std/web";
 * import assert from "node:assert/strict";
 *
 * const app = new App();
 * app.get("/hello/:name", (c) => html`<h1>Hello, ${c.params.name}</h1>`);
 *
 * const response = await app.fetch(new Request("http://localhost/hello/Ada"));
 * assert.equal(await response.text(), "<h1>Hello, Ada</h1>");
 * ```
 *
 * @module
 */
export type { OutputOf, Schema, SchemaResult } from "../_internal/schema.ts";
export type { Origins } from "../_internal/origins.ts";
export { App } from "./app.ts";
export type { Address, NetAddress } from "../_internal/runtime/http.ts";
export { compress, type CompressOptions } from "./middleware/compress.ts";
export { type SetCookieOptions, withCookie } from "./response/cookies.ts";
export { cors, type CorsOptions } from "./middleware/cors.ts";
export { events, type EventsOptions, type ServerEvent } from "./response/events.ts";
export { file, type FileOptions, type StaticOptions } from "./static/file.ts";
export { type Attributes, html, tag } from "./html/html.ts";
export { HttpError, type HttpErrorOptions, type HttpIssue } from "../_internal/http_error.ts";
export { type LogEntry, logger, type LoggerOptions } from "./middleware/logger.ts";
export { type Html, raw } from "./html/markup.ts";
export { redirect, view } from "./response/responses.ts";
export { sameOrigin, type SameOriginOptions } from "./middleware/same_origin.ts";
export { secureHeaders, type SecureHeadersOptions } from "./middleware/secure_headers.ts";
export type { CloseOptions, ServeOptions, Server } from "./server.ts";
export type {
  AppOptions,
  ConnectionInfo,
  Context,
  ErrorHandler,
  Handler,
  Middleware,
  ParamEntries,
  ParamsOf,
  RouteSteps,
} from "./types.ts";
