import { CanceledError, DeadlineExceededError } from "./errors.ts";

type EndError = CanceledError | DeadlineExceededError;

/** Why a scope and those below it ended. Most are never asked, and a stack trace is costly. */
export class Cause {
  readonly #reason: unknown;
  #error: EndError | undefined;

  constructor(reason: unknown) {
    this.#reason = reason;
  }

  get error(): EndError {
    const reason = this.#reason;
    if (reason instanceof CanceledError || reason instanceof DeadlineExceededError) return reason;
    return this.#error ??= reason instanceof DOMException && reason.name === "TimeoutError"
      ? new DeadlineExceededError({ cause: reason })
      : new CanceledError(reason);
  }
}

/** A node of the cancellation graph. Its signal and promise are made only when asked for. */
export class Scope {
  cause: Cause | undefined;
  /** Epoch milliseconds. */
  deadline = Infinity;
  stopTimer: (() => void) | undefined;
  #parents: Scope[] = [];
  #children: Set<Scope> | undefined;
  #controller: AbortController | undefined;
  #done: PromiseWithResolvers<void> | undefined;

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      if (this.cause) this.#controller.abort(this.cause.error);
    }
    return this.#controller.signal;
  }

  get done(): Promise<void> {
    this.#done ??= Promise.withResolvers();
    if (this.cause) this.#done.resolve();
    return this.#done.promise;
  }

  /** Makes this scope end when `parent` does. */
  follow(parent: Scope): void {
    this.deadline = Math.min(this.deadline, parent.deadline);
    if (this.cause || parent === NEVER_ENDING) return;
    parent.refresh();
    if (parent.cause) return this.end(parent.cause);
    const children = parent.#children ??= new Set();
    if (children.size === 0) parent.onFirstChild();
    children.add(this);
    this.#parents.push(parent);
  }

  /** Ends this scope and all below it, in a loop, since a chain may be deeper than the stack. */
  end(cause: Cause): void {
    if (this.cause) return;
    this.cause = cause;
    const ended: Scope[] = [this];
    for (const scope of ended) {
      scope.#release();
      if (!scope.#children) continue;
      for (const child of scope.#children) {
        if (child.cause) continue;
        child.cause = cause;
        ended.push(child);
      }
    }
    // Listeners run last, so that each of them finds every context ended.
    for (const scope of ended) {
      scope.#done?.resolve();
      scope.#controller?.abort(cause.error);
    }
  }

  /** Synchronizes the scope with its source. */
  refresh(): void {}
  protected onFirstChild(): void {}
  protected onLastChildRemoved(): void {}

  #release(): void {
    this.stopTimer?.();
    this.stopTimer = undefined;
    for (let parent = this.#parents.pop(); parent; parent = this.#parents.pop()) {
      const siblings = parent.#children!;
      if (siblings.delete(this) && siblings.size === 0) parent.onLastChildRemoved();
    }
  }
}

/** The scope of `background()`, which need not know its children. */
export const NEVER_ENDING: Scope = new Scope();

/** Wraps an `AbortSignal`, with one listener for as long as anything waits for it. */
class SignalScope extends Scope {
  readonly #source: AbortSignal;
  #watcher: Scope | undefined;

  constructor(source: AbortSignal) {
    super();
    this.#source = source;
  }

  override get signal(): AbortSignal {
    return this.#watch().signal;
  }

  override get done(): Promise<void> {
    return this.#watch().done;
  }

  override refresh(): void {
    if (this.#source.aborted) this.end(new Cause(this.#source.reason));
  }

  handleEvent(): void {
    this.refresh();
  }

  #watch(): Scope {
    if (!this.#watcher) {
      this.#watcher = new Scope();
      this.#watcher.follow(this);
    }
    return this.#watcher;
  }

  protected override onFirstChild(): void {
    this.#source.addEventListener("abort", this);
  }

  protected override onLastChildRemoved(): void {
    this.#source.removeEventListener("abort", this);
  }
}

const signalScopes = new WeakMap<AbortSignal, SignalScope>();

export function getSignalScope(signal: AbortSignal): Scope {
  return signalScopes.getOrInsertComputed(signal, () => new SignalScope(signal));
}
