import {
  type OptionNames,
  throwInvalidArgument,
  validateNumber,
  validateOptions,
  validateType,
} from "../_internal/validation.ts";
import { dispatch } from "./router/_dispatch.ts";
import { normalizePattern, normalizePrefix } from "./router/_pattern.ts";
import { createStaticRoute } from "./static/_static_route.ts";
import {
  ANY_METHOD,
  type AppDefinition,
  buildRouteTable,
  type RouteDefinition,
  type RouteTable,
} from "./router/_route_table.ts";
import type { StaticOptions } from "./static/file.ts";
import { listen, type ServeOptions, type Server } from "./server.ts";
import type {
  AppOptions,
  ConnectionInfo,
  ErrorHandler,
  Handler,
  Middleware,
  ParamsOf,
  RouteSteps,
} from "./types.ts";

const APP_OPTIONS: OptionNames<AppOptions> = { debug: true, maxBodyBytes: true };

type RouteAddress = Pick<RouteDefinition, "method" | "pattern">;

/** Routes and middleware that make one fetch handler. `State` is the type of `c.state`. */
export class App<State = Record<string, unknown>> {
  readonly #definition: AppDefinition;
  readonly #parents: { app: App<never>; prefix: string }[] = [];
  /** The method and pattern of each route, those of mounted apps included, by their key. */
  readonly #routes = new Map<string, RouteAddress>();
  #table: RouteTable | undefined;

  /** An app without routes. */
  constructor(options: AppOptions = {}) {
    validateOptions("create an App", options, APP_OPTIONS);
    const { debug, maxBodyBytes } = options;
    if (debug !== undefined) validateType("create an App", "debug", debug, "boolean");
    if (maxBodyBytes !== undefined) {
      validateNumber("create an App", "maxBodyBytes", maxBodyBytes, 0);
    }
    this.#definition = { options: { debug, maxBodyBytes }, routes: [], middleware: [], mounts: [] };
  }

  /** Handles a request, synchronously if the middleware and the handler are. It needs no `this`. */
  readonly fetch = (request: Request, info?: ConnectionInfo): Response | Promise<Response> =>
    dispatch(this.#table ??= buildRouteTable(this.#definition), request, info);

  /**
   * Adds a route for GET, which also handles HEAD.
   *
   * @param pattern A path with optional parameters, such as `/notes/:id`.
   * @param steps The route's middleware, followed by its handler.
   * @throws {TypeError} If the pattern is invalid, or the route exists.
   */
  get<Pattern extends string>(
    pattern: Pattern,
    ...steps: RouteSteps<State, ParamsOf<Pattern>>
  ): this {
    return this.#addHandler("GET", pattern, steps);
  }

  /** Adds a route for POST. */
  post<Pattern extends string>(
    pattern: Pattern,
    ...steps: RouteSteps<State, ParamsOf<Pattern>>
  ): this {
    return this.#addHandler("POST", pattern, steps);
  }

  /** Adds a route for PUT. */
  put<Pattern extends string>(
    pattern: Pattern,
    ...steps: RouteSteps<State, ParamsOf<Pattern>>
  ): this {
    return this.#addHandler("PUT", pattern, steps);
  }

  /** Adds a route for PATCH. */
  patch<Pattern extends string>(
    pattern: Pattern,
    ...steps: RouteSteps<State, ParamsOf<Pattern>>
  ): this {
    return this.#addHandler("PATCH", pattern, steps);
  }

  /** Adds a route for DELETE. */
  delete<Pattern extends string>(
    pattern: Pattern,
    ...steps: RouteSteps<State, ParamsOf<Pattern>>
  ): this {
    return this.#addHandler("DELETE", pattern, steps);
  }

  /** Adds a route for HEAD, in place of the one for GET. */
  head<Pattern extends string>(
    pattern: Pattern,
    ...steps: RouteSteps<State, ParamsOf<Pattern>>
  ): this {
    return this.#addHandler("HEAD", pattern, steps);
  }

  /** Adds a route for OPTIONS. */
  options<Pattern extends string>(
    pattern: Pattern,
    ...steps: RouteSteps<State, ParamsOf<Pattern>>
  ): this {
    return this.#addHandler("OPTIONS", pattern, steps);
  }

  /** Adds a route for every method that has none of its own there. */
  all<Pattern extends string>(
    pattern: Pattern,
    ...steps: RouteSteps<State, ParamsOf<Pattern>>
  ): this {
    return this.#addHandler(ANY_METHOD, pattern, steps);
  }

  /** Adds middleware for every request, also around routes that were added before it. */
  use(middleware: Middleware<State>): this;
  /** Adds middleware for a path and all paths below it, in any encoding. */
  use(prefix: string, middleware: Middleware<State>): this;
  use(...args: [Middleware<State>] | [string, Middleware<State>]): this {
    const [prefix, run] = args.length === 1 ? ["/", args[0]] : args;
    if (typeof prefix !== "string" || args.length > 2) {
      throw new TypeError("Cannot add several middleware at once: call use for each");
    }
    this.#definition.middleware.push({
      prefix: normalizePrefix(prefix),
      run: validateType("add middleware", "middleware", run, "function") as Middleware,
    });
    return this.#invalidate();
  }

  /**
   * Adds another app's routes below a prefix. Its middleware covers the prefix, inside this app's.
   *
   * @throws {TypeError} If a route exists in both apps.
   */
  mount<OtherState>(prefix: string, app: App<OtherState>): this {
    if (!(app instanceof App)) {
      throwInvalidArgument("mount an app", "app", "an App", app, TypeError);
    }
    if (this.#isWithin(app.#definition)) throw new TypeError("Cannot mount an app inside itself");
    const normalizedPrefix = normalizePrefix(prefix);
    this.#registerRoutes(addPrefix([...app.#routes.values()], normalizedPrefix));
    this.#definition.mounts.push({ prefix: normalizedPrefix, definition: app.#definition });
    app.#parents.push({ app: this as unknown as App<never>, prefix: normalizedPrefix });
    return this.#invalidate();
  }

  /**
   * Serves the files of the directory `root` below `prefix`. Other routes take precedence.
   *
   * @throws {TypeError} If `root` is not a directory.
   */
  static(prefix: string, root: string | URL, options: StaticOptions = {}): this {
    return this.#addRoute(createStaticRoute(`${normalizePrefix(prefix)}/*`, root, options));
  }

  /** Sets the error handler. Markup gets the error's status. */
  onError(handler: ErrorHandler<State>): this {
    this.#definition.onError = validateType(
      "set the error handler",
      "handler",
      handler,
      "function",
    ) as ErrorHandler;
    return this.#invalidate();
  }

  /** Sets the handler for requests that match no route and no file. Markup gets the status 404. */
  notFound(handler: Handler<State>): this {
    this.#definition.notFound = validateType(
      "set the notFound handler",
      "handler",
      handler,
      "function",
    ) as Handler;
    return this.#invalidate();
  }

  /**
   * Starts a server, on Deno, Node or Bun.
   *
   * @throws If the address cannot be bound.
   */
  serve(options: ServeOptions = {}): Server {
    this.#table ??= buildRouteTable(this.#definition);
    return listen(this.fetch, options);
  }

  #addHandler(method: string, pattern: string, steps: unknown[]): this {
    return this.#addRoute({
      method,
      pattern: normalizePattern(pattern),
      middleware: steps.slice(0, -1).map((run) =>
        validateType("add middleware", "middleware", run, "function") as Middleware
      ),
      handler: validateType("add a route", "handler", steps.at(-1), "function") as Handler,
    });
  }

  #addRoute(route: RouteDefinition): this {
    this.#registerRoutes([route]);
    this.#definition.routes.push(route);
    return this.#invalidate();
  }

  /** Records routes here and in every app that mounts this one, or throws and records none. */
  #registerRoutes(routes: RouteAddress[]): void {
    const additions = new Map<Map<string, RouteAddress>, Map<string, RouteAddress>>();
    const visit = (app: App<never>, addresses: RouteAddress[]): void => {
      const added = additions.getOrInsertComputed(app.#routes, () => new Map());
      for (const { method, pattern } of addresses) {
        const key = `${method} ${pattern.replace(/(?<!\\):\w+/g, ":")}`;
        if (app.#routes.has(key) || added.has(key)) {
          throw new TypeError(
            `Cannot add ${method || "all"} ${pattern || "/"}: the app has that route`,
          );
        }
        added.set(key, { method, pattern });
      }
      for (const parent of app.#parents) visit(parent.app, addPrefix(addresses, parent.prefix));
    };
    visit(this as unknown as App<never>, routes);
    for (const [existing, added] of additions) {
      added.forEach((address, key) => existing.set(key, address));
    }
  }

  #isWithin(definition: AppDefinition): boolean {
    return this.#definition === definition ||
      this.#parents.some(({ app }) => app.#isWithin(definition));
  }

  #invalidate(): this {
    this.#table = undefined;
    for (const { app } of this.#parents) app.#invalidate();
    return this;
  }
}

function addPrefix(routes: RouteAddress[], prefix: string): RouteAddress[] {
  return routes.map(({ method, pattern }) => ({ method, pattern: prefix + pattern }));
}
