import type { CanceledError, DeadlineExceededError } from "./errors.ts";

/** Names a value of type `T` that contexts carry. Two keys are never equal, whatever their names. */
export class ContextKey<T> {
  /** What the key is called when it is printed. */
  readonly name: string;
  /** Never set: it makes the type checker tell keys of different types apart. */
  declare readonly valueType?: T;

  /** Creates a key. */
  constructor(name: string) {
    this.name = name;
  }
}

/** The lifetime of some work, and the values that go with it. */
export interface Context {
  /** Aborted when the context ends, with `error` as its reason. */
  readonly signal: AbortSignal;
  /** When it will end at the latest, if that is known. */
  readonly deadline: Date | undefined;
  /** Why it ended, or `undefined` while it lasts. */
  readonly error: CanceledError | DeadlineExceededError | undefined;
  /** Resolves when it ends. It never rejects. */
  readonly done: Promise<void>;
  /** The nearest value under a key. */
  value<T>(key: ContextKey<T>): T | undefined;
}

/** A context that its creator can end. Disposing cancels it. */
export interface CancelableContext extends Context, Disposable {
  /** Ends it and all contexts below it, unless it has ended already. */
  cancel(reason?: unknown): void;
}

/** What a context can derive from. A signal brings no deadline and no values. */
export type Parent = Context | AbortSignal;
