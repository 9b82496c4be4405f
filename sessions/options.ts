import type { Origins } from "../_internal/origins.ts";
import type { SessionStore } from "./stores/store.ts";

/** The attributes of the session cookie. */
export interface CookieOptions {
  /** Default: `"sid"`. */
  name?: string;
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
  /** Default: if the client used https, also through a proxy, or the name or another attribute demands it. */
  secure?: boolean;
  /**
   * Whether each site that embeds yours gets a cookie of its own.
   *
   * @default {false}
   */
  partitioned?: boolean;
}

/** Options of {@linkcode Sessions}. */
export interface SessionsOptions {
  /** Where the sessions live. */
  store: SessionStore;
  /** Secrets of 32 bytes or more. The first signs, and all verify. */
  secrets: readonly (string | Uint8Array)[];
  /** Milliseconds from a session's start to its end, or 0 for ever. Default: 30 days. */
  maxAge?: number;
  /** Milliseconds without a request after which a session ends. Default: none. */
  idleTimeout?: number;
  /** The cookie's attributes. */
  cookie?: CookieOptions;
  /**
   * Whether every visitor gets a session without data, and so a CSRF token.
   *
   * @default {false}
   */
  saveUninitialized?: boolean;
  /**
   * The most bytes that the data may take as JSON.
   *
   * @default {65_536}
   */
  maxBytes?: number;
  /** Other origins whose pages may post and open WebSockets. Those of any other get a 403. Default: none. */
  trustedOrigins?: Origins;
}

/** The option of {@linkcode Sessions} that depends on the type of its data. */
export interface OwnerOptions<Data> {
  /**
   * Returns a session's owner, as a string or `undefined`. `endAll` selects by it, and a change of
   * owner regenerates the id. It is never called without data.
   */
  owner?: (data: Data) => string extends keyof Data ? unknown : string | undefined;
}
