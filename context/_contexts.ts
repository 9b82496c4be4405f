import { formatValue } from "../_internal/format_value.ts";
import { inspect } from "../_internal/runtime/host.ts";
import { Cause, getSignalScope, Scope } from "./_scope.ts";
import type { CancelableContext, Context, ContextKey, Parent } from "./context.ts";
import type { CanceledError, DeadlineExceededError } from "./errors.ts";

export type Values = ReadonlyMap<ContextKey<unknown>, unknown>;

/** The last instant that a `Date` can hold. */
const MAX_DATE = 8.64e15;

export class ReadonlyContext implements Context {
  readonly #scope: Scope;
  readonly #values: Values | undefined;

  constructor(scope: Scope, values: Values | undefined) {
    this.#scope = scope;
    this.#values = values;
  }

  static getScope(parent: Parent): Scope {
    if (parent instanceof ReadonlyContext) return parent.#scope;
    if (parent instanceof AbortSignal) return getSignalScope(parent);
    throw new TypeError(
      `Cannot derive a context from ${formatValue(parent)}: ` +
        "expected a context, such as background(), or an AbortSignal",
    );
  }

  static getValues(parent: Parent): Values | undefined {
    return parent instanceof ReadonlyContext ? parent.#values : undefined;
  }

  get signal(): AbortSignal {
    return this.#scope.signal;
  }

  get deadline(): Date | undefined {
    const { deadline } = this.#scope;
    return deadline > MAX_DATE ? undefined : new Date(Math.max(deadline, -MAX_DATE));
  }

  get error(): CanceledError | DeadlineExceededError | undefined {
    this.#scope.refresh();
    return this.#scope.cause?.error;
  }

  get done(): Promise<void> {
    return this.#scope.done;
  }

  value<T>(key: ContextKey<T>): T | undefined {
    return this.#values?.get(key) as T | undefined;
  }

  /** Names the keys only, since values may be secrets. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const keys = Array.from(this.#values?.keys() ?? [], ({ name }) => name);
    return `Context ${inspect({ deadline: this.deadline, error: this.error?.message, keys })}`;
  }
}

export class OwnedContext extends ReadonlyContext implements CancelableContext {
  /** A context that ends with `parent`, and has its values. */
  static createChild(parent: Parent): OwnedContext {
    const scope = new Scope();
    scope.follow(ReadonlyContext.getScope(parent));
    return new OwnedContext(scope, ReadonlyContext.getValues(parent));
  }

  cancel(reason?: unknown): void {
    ReadonlyContext.getScope(this).end(new Cause(reason));
  }

  [Symbol.dispose](): void {
    this.cancel();
  }
}
