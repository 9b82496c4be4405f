import { type OptionNames, validateOptions, validateType } from "../_internal/validation.ts";
import { parseLimit } from "./_parse_limit.ts";
import { DEFAULT_LIFETIME, encodeData, type Lifetime } from "./_record_codec.ts";
import type { SessionRepository, Snapshot } from "./_session_repository.ts";
import { type IdSigner, timingSafeEqual } from "./_signing.ts";
import { WriteQueue } from "./_write_queue.ts";
import { SessionEndedError } from "./errors.ts";
import type { Frozen, LifetimeOptions, Session } from "./session.ts";

/** The dependencies that all sessions of one `Sessions` share. */
export interface Settings {
  records: SessionRepository;
  signer: IdSigner;
  maxBytes: number;
}

/** The session state of one request, from which the response's headers are derived. */
export interface RequestState {
  current: Snapshot | undefined;
  /** Authentic ids in the request that have no session. `regenerate` may just have replaced them. */
  staleIds?: string[];
  cookie?: "set" | "clear";
  writes?: WriteQueue;
  /** Whether the handler has looked at the session, so that the response may depend on it. */
  wasRead?: boolean;
  /** The state of the response, or "none" for a session from `load`. */
  response: "pending" | "sent" | "none";
}

const LIFETIME_OPTIONS: OptionNames<LifetimeOptions> = { maxAge: true, persistent: true };

function freezeDeeply<T>(value: T): Frozen<T> {
  if (typeof value === "object" && value !== null) {
    Object.values(Object.freeze(value)).forEach(freezeDeeply);
  }
  return value as Frozen<T>;
}

function resolveLifetime(options: LifetimeOptions, fallback: Lifetime): Lifetime {
  validateOptions("regenerate a session", options, LIFETIME_OPTIONS);
  const { maxAge, persistent } = options;
  if (persistent !== undefined) {
    validateType("regenerate a session", "persistent", persistent, "boolean");
  }
  return {
    maxAge: maxAge === undefined ? fallback.maxAge : parseLimit(maxAge, "maxAge"),
    persistent: persistent ?? fallback.persistent,
  };
}

export class RequestSession<Data> implements Session<Data> {
  readonly #settings: Settings;
  readonly #state: RequestState;
  #parsed: { from: Snapshot; data: Frozen<Data> } | undefined;

  constructor(settings: Settings, state: RequestState) {
    this.#settings = settings;
    this.#state = state;
  }

  get id(): string | undefined {
    return this.#read()?.id;
  }

  get signedId(): string | undefined {
    return this.id && this.#settings.signer.sign(this.id);
  }

  get csrfToken(): string | undefined {
    return this.#read()?.csrfToken;
  }

  get data(): Frozen<Data> | undefined {
    const current = this.#read();
    if (!current?.json) return undefined;
    if (this.#parsed?.from !== current) {
      this.#parsed = { from: current, data: freezeDeeply<Data>(JSON.parse(current.json)) };
    }
    return this.#parsed.data;
  }

  verifyCsrf(token: unknown): boolean {
    return typeof token === "string" && this.csrfToken !== undefined &&
      timingSafeEqual(token, this.csrfToken);
  }

  save(data: Data | Frozen<Data>): Promise<void> {
    const json = this.#encodeEagerly(data);
    return this.#write(async (records, current) => {
      if (!current) return await this.#renew(() => records.create(json()));
      await this.#change(records, current, json);
    });
  }

  update(change: (data: Data) => Data | Promise<Data>): Promise<Frozen<Data>> {
    return this.#write(async (records, current) => {
      if (!current) throw new SessionEndedError();
      await this.#change(records, current, async (json) => {
        if (json === "") throw new SessionEndedError();
        return encodeData(await change(JSON.parse(json)), this.#settings.maxBytes);
      });
      return this.data!;
    });
  }

  regenerate(data?: Data | Frozen<Data>, options: LifetimeOptions = {}): Promise<void> {
    const json = data === undefined ? undefined : this.#encodeEagerly(data);
    return this.#write((records, current) =>
      this.#renew(() => {
        const lifetime = resolveLifetime(options, !json && current?.lifetime || DEFAULT_LIFETIME);
        return current
          ? records.replace(current, json?.(), lifetime)
          : records.create(json?.() ?? "", lifetime);
      })
    );
  }

  destroy(): Promise<void> {
    return this.#end(false);
  }

  logout(): Promise<void> {
    return this.#end(true);
  }

  #end(clearsCookie: boolean): Promise<void> {
    return this.#write(async (records, current) => {
      if (current) await records.end(current.id);
      for (const id of this.#state.staleIds ?? []) await records.end(id);
      this.#state.current = undefined;
      if (clearsCookie) this.#state.cookie = "clear";
    });
  }

  #read(): Snapshot | undefined {
    this.#state.wasRead = true;
    return this.#state.current;
  }

  async #change(
    records: SessionRepository,
    current: Snapshot,
    next: (json: string) => string | Promise<string>,
  ): Promise<void> {
    const changed = await records.change(current, next, () => this.#assertCanSetCookie());
    this.#state.current = changed;
    if (changed.id !== current.id) this.#state.cookie = "set";
  }

  #assertCanSetCookie(): void {
    if (this.#state.response !== "sent") return;
    throw new TypeError(
      "Cannot regenerate the session id: the response has been sent, so no cookie can be set",
    );
  }

  async #renew(create: () => Promise<Snapshot>): Promise<void> {
    this.#assertCanSetCookie();
    this.#state.current = await create();
    this.#state.cookie = "set";
  }

  /**
   * Encodes `data` at the call. The returned function returns the JSON, or throws the encoding
   * error.
   */
  #encodeEagerly(data: unknown): () => string {
    try {
      const json = encodeData(data, this.#settings.maxBytes);
      return () => json;
    } catch (error) {
      return () => {
        throw error;
      };
    }
  }

  #write<T>(
    callback: (records: SessionRepository, current: Snapshot | undefined) => Promise<T>,
  ): Promise<T> {
    const state = this.#state;
    state.wasRead = true;
    state.writes ??= new WriteQueue();
    const write = state.writes.add(() => callback(this.#settings.records, state.current));
    // Without a pending response, an ignored failure must become an unhandled rejection.
    return state.response === "pending" ? write : write.then();
  }
}
