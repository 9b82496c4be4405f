import { formatValue } from "../_internal/format_value.ts";
import {
  assertSameOrigin,
  createOriginTest,
  CrossOriginError,
  type OriginTest,
} from "../_internal/origins.ts";
import type { ServeInfo } from "../_internal/runtime/http.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateOptions,
  validateType,
} from "../_internal/validation.ts";
import { markPrivate, SessionCookie } from "./_cookie.ts";
import { parseLimit } from "./_parse_limit.ts";
import { RequestSession, type RequestState, type Settings } from "./_request_session.ts";
import { OwnerGenerations } from "./_owner_generations.ts";
import { encodeData } from "./_record_codec.ts";
import { SessionRepository } from "./_session_repository.ts";
import { IdSigner } from "./_signing.ts";
import { isOwnTransaction, SessionEndedError, SessionStoreError } from "./errors.ts";
import type { OwnerOptions, SessionsOptions } from "./options.ts";
import type { Frozen, Session } from "./session.ts";

const THIRTY_DAYS = 30 * 86_400_000;
const STORE_METHODS = ["get", "create", "swap", "touch", "delete"] as const;
const SESSIONS_OPTIONS: OptionNames<SessionsOptions & OwnerOptions<never>> = {
  store: true,
  secrets: true,
  maxAge: true,
  idleTimeout: true,
  cookie: true,
  saveUninitialized: true,
  maxBytes: true,
  trustedOrigins: true,
  owner: true,
};

/**
 * Sessions whose data is of type `Data`, behind a signed cookie.
 *
 * ```ts
 * import { MemoryStore, Sessions } from "@plinth/std/sessions";
 * import assert from "node:assert/strict";
 *
 * const secrets = [crypto.getRandomValues(new Uint8Array(32))];
 * const sessions = new Sessions<{ name: string }>({ store: new MemoryStore(), secrets });
 * const session = await sessions.load(await sessions.create({ name: "ada" }));
 * assert.equal(session?.data?.name, "ada");
 * ```
 */
export class Sessions<Data = Record<string, unknown>> {
  readonly #settings: Settings;
  readonly #signers: IdSigner[];
  readonly #cookie: SessionCookie;
  readonly #saveUninitialized: boolean;
  readonly #isTrustedOrigin: OriginTest;
  readonly #byRequest = new WeakMap<Request, { session: Session<Data>; state: RequestState }>();

  /** Validates the options, so that a missing secret fails at startup. */
  constructor(options: SessionsOptions & OwnerOptions<Data>) {
    const action = "configure sessions";
    validateOptions(action, options, SESSIONS_OPTIONS);
    const { store, secrets, maxAge = THIRTY_DAYS, idleTimeout = 0, maxBytes = 65_536 } = options;
    if (!STORE_METHODS.every((method) => typeof store?.[method] === "function")) {
      throwInvalidArgument(action, "store", "a store, such as new MemoryStore()", store, TypeError);
    }
    if (!Array.isArray(secrets) || secrets.length === 0) {
      throw new TypeError("Cannot sign sessions: `secrets` must be a non-empty array");
    }
    this.#signers = Array.from(secrets, (secret) => new IdSigner(secret));
    this.#cookie = new SessionCookie(options.cookie ?? {});
    this.#saveUninitialized = validateType(
      action,
      "saveUninitialized",
      options.saveUninitialized ?? false,
      "boolean",
    );
    this.#isTrustedOrigin = createOriginTest(
      action,
      "trustedOrigins",
      options.trustedOrigins ?? [],
    );
    const owners = options.owner === undefined
      ? undefined
      : new OwnerGenerations(store, options.owner);
    this.#settings = {
      records: new SessionRepository(
        store,
        parseLimit(maxAge, "maxAge"),
        parseLimit(idleTimeout, "idleTimeout"),
        owners,
      ),
      signer: this.#signers[0]!,
      maxBytes: parseLimit(maxBytes, "maxBytes"),
    };
  }

  /** Middleware for an `App` of `@plinth/std/web`. Handlers then call {@linkcode Sessions.current}. */
  readonly middleware = (
    context: { request: Request },
    next: () => Response | Promise<Response>,
  ): Promise<Response> => this.#serve(context.request, () => next());

  /**
   * Wraps a fetch handler, and passes it the request's session.
   *
   * @returns A fetch handler. It responds with 403 to a cross-origin write, 409 if the session has
   * ended, and 503 if the store fails.
   */
  wrap<Info = ServeInfo>(
    handler: (request: Request, session: Session<Data>, info: Info) => Response | Promise<Response>,
  ): (request: Request, info?: Info) => Promise<Response> {
    return (request, info) =>
      this.#serve(request, (session) => handler(request, session, info!)).catch(toErrorResponse);
  }

  /**
   * Returns the session of a request.
   *
   * @throws {TypeError} If `request` has not passed through `wrap` or `middleware`.
   */
  current(request: Request): Session<Data> {
    const session = this.#byRequest.get(request)?.session;
    if (session) return session;
    throw new TypeError(
      `Cannot find the session of ${
        formatValue(request)
      }: expected the Request that was passed to wrap or middleware`,
    );
  }

  /**
   * Starts a session without a cookie.
   *
   * @returns The signed id, for {@linkcode Sessions.load}.
   */
  async create(data: Data | Frozen<Data>): Promise<string> {
    const { records, signer, maxBytes } = this.#settings;
    return signer.sign((await records.create(encodeData(data, maxBytes))).id);
  }

  /**
   * Returns the session of a signed id, or `undefined` if the signature is invalid or the session
   * has ended.
   */
  async load(signedId: string): Promise<Session<Data> | undefined> {
    const state: RequestState = { current: undefined, response: "none" };
    await this.#find([signedId], state);
    return state.current && new RequestSession(this.#settings, state);
  }

  /**
   * Ends every session of `owner`, including those of requests in flight.
   *
   * @throws {TypeError} If the option `owner` is not set.
   */
  async endAll(owner: string): Promise<void> {
    const { owners } = this.#settings.records;
    if (owners && typeof owner === "string") return await owners.endSessions(owner);
    throw new TypeError(
      `Cannot end the sessions of ${formatValue(owner)}: ` +
        (owners ? "expected a string" : "set the option owner, such as (data) => data.userId"),
    );
  }

  /** Loads the first live session, and tells whether an older secret signed it. */
  async #find(candidates: string[], state: RequestState): Promise<boolean> {
    const { records } = this.#settings;
    for (const signed of candidates) {
      for (const signer of this.#signers) {
        const id = signer.verify(signed);
        if (id === undefined) continue;
        state.current = await records.read(id);
        if (!state.current) {
          state.staleIds = [...state.staleIds ?? [], id];
          continue;
        }
        await records.touch(state.current);
        return signer !== this.#settings.signer;
      }
    }
    return false;
  }

  async #serve(
    request: Request,
    respond: (session: Session<Data>) => Response | Promise<Response>,
  ): Promise<Response> {
    // An app and one that it mounts may both use the middleware.
    const outer = this.#byRequest.get(request);
    if (outer?.state.response === "pending") return await respond(outer.session);
    assertSameOrigin(request, this.#isTrustedOrigin, "trustedOrigins");
    const { records, signer } = this.#settings;
    const state: RequestState = { current: undefined, response: "pending" };
    const hasOldSignature = await this.#find(
      this.#cookie.getValues(request),
      state,
    );
    const session = new RequestSession<Data>(this.#settings, state);
    if (!state.current && this.#saveUninitialized) await session.regenerate();
    this.#byRequest.set(request, { session, state });
    let response: Response;
    try {
      response = await respond(session);
    } finally {
      if (state.writes) await state.writes.finish().finally(() => state.response = "sent");
      else state.response = "sent";
    }
    // The headers of an upgrade response are immutable.
    if (response.status < 200) return response;
    const { current, cookie } = state;
    const withoutCookie = (): Response => state.wasRead ? markPrivate(response) : response;
    if (!current) {
      return cookie === "clear"
        ? this.#cookie.addToResponse(response, request, "", 0)
        : withoutCookie();
    }
    // Signing again must not bring back a cookie that a faster request has cleared or replaced.
    if (cookie !== "set" && !(hasOldSignature && await records.read(current.id))) {
      return withoutCookie();
    }
    const lifetime = current.lifetime.persistent
      ? records.getAbsoluteExpiry(current) - Date.now()
      : undefined;
    return this.#cookie.addToResponse(response, request, signer.sign(current.id), lifetime);
  }
}

function toErrorResponse(error: unknown): Response {
  if (error instanceof SessionEndedError) return error.getResponse();
  if (error instanceof CrossOriginError) {
    return Response.json(
      { status: error.status, message: error.message },
      { status: error.status },
    );
  }
  if (!(error instanceof SessionStoreError)) throw error;
  console.error(error);
  const result = isOwnTransaction(error.cause)
    ? { status: 500, message: error.message }
    : { status: 503, message: "The session store is unavailable" };
  return Response.json(result, { status: result.status });
}
