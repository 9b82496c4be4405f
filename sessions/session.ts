/** How long one session lasts, as a "remember me" box decides. */
export interface LifetimeOptions {
  /** Milliseconds from now to its end, or 0 for ever. Default: the `maxAge` of the `Sessions`. */
  maxAge?: number;
  /**
   * Whether its cookie outlasts the browser.
   *
   * @default {true}
   */
  persistent?: boolean;
}

/** JSON data that is read-only at every depth. */
export type Frozen<T> = T extends string | number | boolean | null | undefined ? T
  : unknown extends T ? T
  : { readonly [Key in keyof T]: Frozen<T[Key]> };

/** One request's view of a session, which may not exist yet. */
export interface Session<Data> {
  /** Its id in the store, or `undefined` without a session. */
  readonly id: string | undefined;
  /** What the cookie holds, and `Sessions.load` takes. Whoever has it has the session. */
  readonly signedId: string | undefined;
  /** The data, frozen. Change it with `update` or `save`. */
  readonly data: Frozen<Data> | undefined;
  /** A token for forms, which lasts as long as the id. */
  readonly csrfToken: string | undefined;
  /**
   * Replaces the data, or starts a session. A change of owner regenerates the id.
   *
   * @throws {SessionEndedError} If the session has expired, or another request has ended it.
   * @throws {TypeError} If JSON cannot represent `data` exactly.
   */
  save(data: Data | Frozen<Data>): Promise<void>;
  /**
   * Updates the latest data atomically.
   *
   * @param change Returns the new data. It is called again after a conflict.
   * @returns The stored data.
   * @throws {SessionEndedError} If the session has ended, or has no data.
   */
  update(change: (data: Data) => Data | Promise<Data>): Promise<Frozen<Data>>;
  /**
   * Moves the session to a new id, and restarts `maxAge`. Call it at login.
   *
   * @param data If omitted, the latest data is kept, and so is the lifetime where `options` do not
   * set it.
   * @throws {SessionEndedError} If another request has ended the session.
   */
  regenerate(data?: Data | Frozen<Data>, options?: LifetimeOptions): Promise<void>;
  /** Removes the session from the store. */
  destroy(): Promise<void>;
  /** Removes the session from the store, and the cookie from the browser. */
  logout(): Promise<void>;
  /** Whether `token` is this session's `csrfToken`. Without a session it never is. */
  verifyCsrf(token: unknown): boolean;
}
