// Request dispatch. It stays synchronous until a middleware or a handler returns a promise.
import { formatValue } from "../../_internal/format_value.ts";
import { HttpError } from "../../_internal/http_error.ts";
import { getHostHeader } from "../../_internal/runtime/http.ts";
import { decodeIfValid, RequestContext } from "../request/_context.ts";
import { createErrorResponse, logError, NotFoundError } from "../_errors.ts";
import { preflightHandlers } from "../middleware/_preflight.ts";
import { flattenPath, getPathIfNormalized, normalizePath } from "../request/_normalize_path.ts";
import { toHeadResponse, withMutableHeaders } from "../response/_response_body.ts";
import type { Route, RouteTable, Scope } from "./_route_table.ts";
import { Html } from "../html/markup.ts";
import { view } from "../response/responses.ts";
import type { ConnectionInfo, Context, Handler } from "../types.ts";

type MaybeAsyncResponse = Response | Promise<Response>;
type Target = Pick<Route, "handler" | "scope" | "layers">;

export function dispatch(
  table: RouteTable,
  request: Request,
  info?: ConnectionInfo,
): MaybeAsyncResponse {
  const { method, url } = request;
  let path = getPathIfNormalized(url);
  const isNormalized = path !== undefined;
  let target: Target | undefined;
  let params: Record<string, string> | undefined;
  try {
    if (info !== undefined) assertValidHost(request);
    path ??= normalizePath(url);
    const match = table.find(method, path);
    if (match === undefined) target = createFallbackTarget(table, request, path);
    else {
      params = match.params;
      if (!isNormalized && params) decodeParams(params);
      if (match.data.wildcard) {
        const { 0: rest = "", ...named } = params ?? {};
        params = { ...named, "*": rest };
      }
      target = match.data;
    }
  } catch (error) {
    // Even an unreadable path passes through the middleware, to be logged.
    path ??= URL.parse(url)?.pathname ?? "/";
    params = {};
    const scope = table.scopes[0]!;
    target = { scope, layers: scope.layers, handler: () => Promise.reject(error) };
  }
  const c = new RequestContext(request, path, params ?? {}, info, target.scope.maxBodyBytes);
  const result = target.layers.length === 0
    ? runHandler(target.handler, c, target.scope)
    : runLayers(target, 0, c, isNormalized ? undefined : flattenPath(path));
  return method === "HEAD" ? toHeadResponse(result, info !== undefined) : result;
}

/** Servers build the URL from `Host` unchecked, which could give a path that a proxy has not seen. */
function assertValidHost(request: Request): void {
  const host = getHostHeader(request);
  if (host === null || !/[/?#\\]/.test(host)) return;
  throw new HttpError(
    400,
    `Cannot read the request's URL: ${formatValue(host)} is not a valid Host`,
  );
}

function decodeParams(params: Record<string, string>): void {
  for (const [name, value] of Object.entries(params)) {
    try {
      params[name] = decodeURIComponent(value);
    } catch {
      // The path is valid, so a regular expression has cut an escape in two.
      throw new HttpError(
        400,
        `Cannot read the path: ${formatValue(value)} is not a valid "${name}"`,
      );
    }
  }
}

/** Returns the target of an unmatched request: a 405 if other methods match, or else a 404. */
function createFallbackTarget(table: RouteTable, request: Request, path: string): Target {
  const matches = table.methods.flatMap((method) => {
    const match = table.find(method, path);
    return match ? [{ method, route: match.data, rest: match.params?.[0] ?? "" }] : [];
  });
  // A preflight must run the CORS middleware of the route that it names.
  const requestedMethod = request.headers.get("access-control-request-method");
  const routed = matches.find(({ method }) => method === requestedMethod) ??
    matches.find(({ route }) => !route.exists);
  const scope = routed?.route.scope ??
    table.scopes.reduce((best, scope) =>
      scope.segments > best.segments && scope.prefix.test(path) ? scope : best
    );
  const handler: Handler = async () => {
    const allowed: string[] = [];
    for (const { method, route, rest } of matches) {
      if (await route.exists?.(rest) ?? true) allowed.push(method);
    }
    if (allowed.length === 0) throw new NotFoundError(path);
    const allow = allowed.join(", ");
    throw new HttpError(405, `Cannot ${request.method} ${formatValue(path)}: use ${allow}`, {
      headers: { allow },
    });
  };
  const corsLayers = request.method === "OPTIONS" && routed?.method === requestedMethod
    ? routed.route.ownLayers.filter(({ run }) => preflightHandlers.has(run))
    : [];
  return { scope, layers: [...scope.layers, ...corsLayers], handler };
}

function readPrefixParams(names: string[], match: RegExpExecArray): Record<string, string> {
  return Object.fromEntries(names.map((name, index) => [name, decodeIfValid(match[index + 1]!)]));
}

function runLayers(
  target: Target,
  from: number,
  c: RequestContext,
  flatPath: string | undefined,
): MaybeAsyncResponse {
  const { layers } = target;
  for (let index = from; index < layers.length; index++) {
    const { prefix, parameterNames, run, scope } = layers[index]!;
    const match = prefix &&
      (prefix.exec(c.path) ?? (flatPath === undefined ? null : prefix.exec(flatPath)));
    if (match === null) continue;
    const context = parameterNames.length === 0
      ? c
      : c.withParams(readPrefixParams(parameterNames, match!));
    let called = false;
    const next = async () => {
      if (called) throw new TypeError("Cannot call next() again: keep its first response");
      called = true;
      return withMutableHeaders(await runLayers(target, index + 1, c, flatPath));
    };
    return runHandler(() => run(context, next), c, scope);
  }
  return runHandler(target.handler, c, target.scope);
}

function runHandler(handler: Handler, c: Context, scope: Scope): MaybeAsyncResponse {
  try {
    const result = handler(c);
    if (result instanceof Response) return result;
    if (result instanceof Html) return view(result);
    return Promise.resolve(result).then(
      (value) => value instanceof Response ? value : convertResult(value, c, scope),
      (error) => handleError(error, c, scope),
    );
  } catch (error) {
    return handleError(error, c, scope);
  }
}

function convertResult(value: unknown, c: Context, scope: Scope): MaybeAsyncResponse {
  return value instanceof Html ? view(value) : handleError(createResultError(value), c, scope);
}

function createResultError(value: unknown): TypeError {
  return new TypeError(
    `Cannot respond: a handler or middleware returned ${formatValue(value)}; ` +
      "return a Response or markup",
  );
}

async function handleError(error: unknown, c: Context, scope: Scope): Promise<Response> {
  const { notFound } = scope;
  if (notFound && error instanceof NotFoundError) {
    const handler = async () => toResponse(await notFound(c), 404);
    return runHandler(handler, c, { ...scope, notFound: undefined });
  }
  let response: Response | undefined;
  for (const onError of scope.errorHandlers) {
    try {
      const result = await onError(error, c);
      if (result === undefined) continue;
      response = toResponse(result, error instanceof HttpError ? error.status : 500);
      // A page of the user's own still needs the `Allow` of a 405, and the like.
      if (error instanceof HttpError && error.status === response.status) {
        response = withMutableHeaders(response);
        const { headers } = response;
        for (const [name, value] of [...error.headers].filter(([name]) => !headers.has(name))) {
          headers.append(name, value);
        }
      }
      break;
    } catch (thrown) {
      // A thrown HttpError replaces the error. Any other is a second failure, which would hide the
      // first.
      if (thrown !== error && !(thrown instanceof HttpError && thrown.status < 500)) {
        logError(error, c);
      }
      error = thrown;
    }
  }
  response ??= createErrorResponse(error, scope.debug);
  if (response.status >= 500) logError(error, c);
  return response;
}

function toResponse(value: unknown, status: number): Response {
  if (value instanceof Response) return value;
  if (value instanceof Html) return view(value, status);
  throw createResultError(value);
}
