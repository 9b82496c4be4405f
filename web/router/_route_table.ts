// An app and the apps mounted in it become one table, so that a request is routed once.
import { addRoute, createRouter, findRoute } from "rou3";
import { compileRouter } from "rou3/compiler";
import { compilePrefix, listPrefixParameters, mayOverlap } from "./_pattern.ts";
import type { AppOptions, ErrorHandler, Handler, Middleware } from "../types.ts";

const DEFAULT_MAX_BODY_BYTES = 10 * 2 ** 20;

/** The method of a route that takes every method, as rou3 writes it. */
export const ANY_METHOD = "";

/** What was declared on one app. */
export interface AppDefinition {
  options: AppOptions;
  routes: RouteDefinition[];
  middleware: { prefix: string; run: Middleware }[];
  mounts: { prefix: string; definition: AppDefinition }[];
  onError?: ErrorHandler;
  notFound?: Handler;
}

export interface RouteDefinition {
  method: string;
  pattern: string;
  middleware?: Middleware[];
  handler: Handler;
  /** For a static directory, whose pattern also matches missing files. */
  exists?: (encodedRest: string) => Promise<boolean>;
}

/** One app at its mount point, with its inherited settings. */
export interface Scope {
  prefix: RegExp;
  segments: number;
  debug: boolean;
  maxBodyBytes: number;
  layers: Layer[];
  /** Innermost first. */
  errorHandlers: ErrorHandler[];
  notFound: Handler | undefined;
}

export interface Layer {
  /** Absent if the middleware runs for every request that reaches this layer, and has no parameters. */
  prefix: RegExp | undefined;
  /** The names of the groups of `prefix`. */
  parameterNames: string[];
  run: Middleware;
  scope: Scope;
}

export interface Route extends RouteDefinition {
  scope: Scope;
  /** Those of the apps that cover it, and then its own. */
  layers: Layer[];
  ownLayers: Layer[];
  wildcard: boolean;
}

export interface RouteTable {
  find(method: string, path: string): { data: Route; params?: Record<string, string> } | undefined;
  methods: string[];
  /** The outermost app first. */
  scopes: Scope[];
}

/** One call of `use`, at its app's mount point. */
interface Registration {
  scope: Scope;
  run: Middleware;
  /** The prefixes of the mounts and of `use`. */
  fullPrefix: string;
  hasOwnPrefix: boolean;
  /** Whether it also runs for other apps' routes below `fullPrefix`. */
  coversPrefix: boolean;
}

export function buildRouteTable(root: AppDefinition): RouteTable {
  const routes: Route[] = [];
  const registrations: Registration[] = [];
  /** Each scope, with itself and the scopes that it is mounted in. */
  const ancestry = new Map<Scope, Scope[]>();

  function add(
    definition: AppDefinition,
    base: string,
    hasMountPrefix: boolean,
    parent?: Scope,
  ): void {
    const { options, onError, notFound } = definition;
    const scope: Scope = {
      prefix: compilePrefix(base),
      segments: base.split("/").length,
      debug: options.debug ?? parent?.debug ?? false,
      maxBodyBytes: options.maxBodyBytes ?? parent?.maxBodyBytes ?? DEFAULT_MAX_BODY_BYTES,
      layers: [],
      errorHandlers: [...onError ? [onError] : [], ...parent?.errorHandlers ?? []],
      notFound: notFound ?? parent?.notFound,
    };
    ancestry.set(scope, [scope, ...parent ? ancestry.get(parent)! : []]);
    for (const { prefix, run } of definition.middleware) {
      const hasOwnPrefix = prefix !== "";
      const coversPrefix = hasOwnPrefix || hasMountPrefix;
      registrations.push({ scope, run, fullPrefix: base + prefix, hasOwnPrefix, coversPrefix });
    }
    for (const { method, pattern, middleware = [], handler, exists } of definition.routes) {
      const wildcard = pattern.endsWith("/*");
      const ownLayers = middleware.map((run) => ({
        prefix: undefined,
        parameterNames: [],
        run,
        scope,
      }));
      const full = base + pattern || "/";
      routes.push({
        method,
        pattern: full,
        handler,
        exists,
        scope,
        layers: [],
        ownLayers,
        wildcard,
      });
    }
    for (const { definition: child, prefix } of definition.mounts) {
      add(child, base + prefix, prefix !== "", scope);
    }
  }
  add(root, "", false);

  // The middleware of a shorter mount prefix runs first.
  registrations.sort((a, b) => a.scope.segments - b.scope.segments);
  const matchers = registrations.map(({ fullPrefix }) => compilePrefix(fullPrefix));
  function listLayers(target: Scope, pattern?: string): Layer[] {
    return registrations.flatMap(
      ({ scope, run, fullPrefix, hasOwnPrefix, coversPrefix }, index) => {
        const isInherited = ancestry.get(target)!.includes(scope);
        if (
          !isInherited &&
          !(coversPrefix && (pattern === undefined || mayOverlap(pattern, fullPrefix)))
        ) return [];
        const parameterNames = listPrefixParameters(fullPrefix);
        const needsMatch = !isInherited || hasOwnPrefix || parameterNames.length > 0;
        return { prefix: needsMatch ? matchers[index] : undefined, parameterNames, run, scope };
      },
    );
  }
  const scopes = [...ancestry.keys()];
  for (const scope of scopes) scope.layers = listLayers(scope);
  for (const route of routes) {
    route.layers = [...listLayers(route.scope, route.pattern), ...route.ownLayers];
  }

  const router = createRouter<Route>();
  for (const route of routes) addRoute(router, route.method, route.pattern, route);
  const match = compileRouter(router);
  // HEAD is rare, and its copies of the GET routes would double the compiled code. They come last,
  // so that they lose a tie to a route that was declared for HEAD.
  for (const route of routes) {
    if (route.method === "GET") addRoute(router, "HEAD", route.pattern, route);
  }
  const find: RouteTable["find"] = (method, path) =>
    method === "HEAD" ? findRoute(router, method, path) : match(method, path);
  const methods = new Set(["GET", "HEAD", ...routes.map(({ method }) => method).sort()]);
  methods.delete(ANY_METHOD);
  return { find, methods: [...methods], scopes };
}
