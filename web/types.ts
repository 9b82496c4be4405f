import type { Address, NetAddress } from "../_internal/runtime/http.ts";
import type { OutputOf, Schema } from "../_internal/schema.ts";
import type { Html } from "./html/markup.ts";

/** One request, as its middleware and its handler see it. */
export interface Context<State = unknown, Params = Record<string, string | undefined>> {
  /** The request: the same object in every middleware and in the handler. */
  readonly request: Request;
  /** The normalized path: percent-encoded, without `.` and `..` segments. */
  readonly path: string;
  /** The decoded parameters of the route that matched. Middleware sees its own prefix's over them. */
  readonly params: Readonly<Params>;
  /** The query string. Reading it is a 400 if its escapes are not UTF-8. */
  readonly query: URLSearchParams;
  /** An object that starts empty in each request, for middleware to fill. */
  readonly state: State;
  /** The other end of the connection, if it is a network socket. */
  readonly remoteAddr: NetAddress | undefined;
  /**
   * Validates the query string as an object, with arrays as in a form.
   *
   * @throws {HttpError} 400 with the schema's issues.
   */
  parseQuery<S extends Schema>(schema: S): Promise<OutputOf<S>>;
  /**
   * Validates the route's parameters.
   *
   * @throws {HttpError} 404 if the schema rejects them.
   */
  parseParams<S extends Schema>(schema: S): Promise<OutputOf<S>>;
  /** The decoded value of a cookie that the request came with. */
  cookie(name: string): string | undefined;
  /**
   * Parses the body as JSON. `db` does not accept its objects as filter operators.
   *
   * @throws {HttpError} 400 if it is malformed, 413 if it is too large, and 415 for another media
   * type.
   */
  json(): Promise<unknown>;
  /**
   * Parses the body as JSON, and validates it.
   *
   * @throws {HttpError} 400 if it is malformed or invalid, 413 if it is too large, and 415 for
   * another media type.
   */
  json<S extends Schema>(schema: S): Promise<OutputOf<S>>;
  /**
   * Parses a URL-encoded or multipart form. Each call returns the same object.
   *
   * @throws {HttpError} 400 if it is malformed, 413 if it is too large, and 415 for another media
   * type.
   */
  form(): Promise<FormData>;
  /** The form as an object that passed `schema`. Names that repeat or end in `[]` give arrays. */
  form<S extends Schema>(schema: S): Promise<OutputOf<S>>;
  /**
   * Decodes the body as text.
   *
   * @throws {HttpError} 400 for invalid bytes, 413 if it is too large, and 415 for an unknown
   * charset.
   */
  text(): Promise<string>;
  /**
   * Returns the raw body.
   *
   * @throws {HttpError} 413 if it exceeds `maxBodyBytes`.
   */
  bytes(): Promise<Uint8Array<ArrayBuffer>>;
  /** A text field of the form, if the body is one, or else of the query string. */
  value(name: string): Promise<string | undefined>;
  /** A text field of the form or of the query string, or else `fallback`. */
  value<Fallback>(name: string, fallback: Fallback): Promise<string | Fallback>;
}

/** Answers a request, with a response or with markup. */
export type Handler<State = unknown, Params = Record<string, string | undefined>> = (
  c: Context<State, Params>,
) => Response | Html | Promise<Response | Html>;

/**
 * Runs around a handler. `next` never rejects: an error below has become its response by then, and
 * the response's headers can be changed.
 */
export type Middleware<State = unknown, Params = Record<string, string | undefined>> = (
  c: Context<State, Params>,
  next: () => Promise<Response>,
) => Response | Promise<Response>;

/** What a route runs: any middleware of its own, and then its handler. */
export type RouteSteps<State, Params> = [...Middleware<State, Params>[], Handler<State, Params>];

/** Returns the response for an error, or `undefined` for the default. */
export type ErrorHandler<State = unknown> = (
  error: unknown,
  c: Context<State>,
) => Response | Html | undefined | Promise<Response | Html | undefined>;

/** What a server knows of a connection: the second argument of a `Deno.serve` handler. */
export interface ConnectionInfo {
  /** The other end. */
  readonly remoteAddr?: Address;
}

/** Settings of an app. A mounted app takes those that it leaves out from its parent. */
export interface AppOptions {
  /**
   * Whether a 500 shows the error's message and stack to the client.
   *
   * @default {false}
   */
  debug?: boolean;
  /** The largest body that the context's methods read. Default: 10 MiB. */
  maxBodyBytes?: number;
}

/** The parameters of a route's pattern: `{ id: string }` for `"/notes/:id"`. */
export type ParamsOf<Pattern extends string> = string extends Pattern
  ? Record<string, string | undefined>
  : {
    [
      Entry in ParamEntries<Pattern> | (Pattern extends `${string}/*` ? ["*", string] : never) as (
        Entry[0]
      )
    ]: Entry[1];
  };

/** Each named parameter in a pattern, as its name and its type. A step of {@linkcode ParamsOf}. */
export type ParamEntries<Text extends string, Name extends string = never> = [Name] extends [never]
  ? Text extends `${string}:${infer Rest}` ? ParamEntries<Rest, ""> : never
  : Text extends `(${string})${infer Rest}` ? ParamEntries<Rest, Name>
  : Text extends `${"?" | "*"}${infer Rest}` ? [Name, string | undefined] | ParamEntries<Rest>
  : Text extends `${infer Char}${infer Rest}`
    ? "abcdefghijklmnopqrstuvwxyz0123456789_" extends `${string}${Lowercase<Char>}${string}`
      ? ParamEntries<Rest, `${Name}${Char}`>
    : [Name, string] | ParamEntries<Text>
  : [Name, string];
