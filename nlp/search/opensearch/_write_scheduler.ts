// Applies the writes of one connection in the order of the calls.
import type { AsyncLocalStorage } from "node:async_hooks";
import { findBuiltin } from "../../../_internal/runtime/host.ts";
import { RemoteIndexError } from "../remote_index.ts";

/** Starts a write. An exclusive one calls `release` once later writes may start. */
type Write<T> = (release: () => void) => Promise<T>;

interface WaitingCall {
  start(): void;
  reject(error: Error): void;
}

export class WriteScheduler {
  readonly #timeout: number;
  readonly #pending = new Set<Promise<unknown>>();
  #waiting: WaitingCall[] = [];
  #isBlocked = false;
  /** Has a store inside the iterator of a `setMany`, whose own calls cannot wait for it. */
  #iteratorContext: AsyncLocalStorage<{ isActive: boolean }> | undefined;

  constructor(timeout: number) {
    this.#timeout = timeout;
  }

  /** Starts `write` once the exclusive writes before it have released. */
  schedule<T>(write: Write<T>, isExclusive = false): Promise<T> {
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    const isNested = this.#iteratorContext?.getStore()?.isActive === true;
    const start = (): void => {
      let isBlocking = isExclusive && !isNested;
      this.#isBlocked ||= isBlocking;
      const release = (): void => {
        if (!isBlocking) return;
        isBlocking = false;
        this.#isBlocked = false;
        this.#startWaiting();
      };
      write(release).then(resolve, reject).finally(release);
    };
    if (this.#isBlocked && !isNested) this.#waiting.push({ start, reject });
    else start();
    this.#pending.add(promise);
    return promise.finally(() => this.#pending.delete(promise));
  }

  /** Resolves once every scheduled write has settled. */
  async waitUntilIdle(): Promise<void> {
    await Promise.allSettled(this.#pending);
  }

  /** Iterates over `source`. While it yields nothing for the timeout, waiting calls are rejected. */
  async *monitor<T>(source: AsyncIterable<T>): AsyncGenerator<T> {
    const Storage = findBuiltin("async_hooks")?.AsyncLocalStorage;
    this.#iteratorContext ??= Storage && new Storage();
    const context = this.#iteratorContext;
    const store = { isActive: true };
    const iterator = source[Symbol.asyncIterator]();
    const next = (): Promise<IteratorResult<T>> => iterator.next();
    let waitingSince = Infinity;
    const timer = setInterval(() => {
      if (performance.now() - waitingSince >= this.#timeout) this.#rejectWaiting();
    }, this.#timeout);
    try {
      while (true) {
        waitingSince = performance.now();
        const { done, value } = await (context ? context.run(store, next) : next());
        waitingSince = Infinity;
        if (done) return;
        yield value;
      }
    } finally {
      clearInterval(timer);
      await iterator.return?.();
      store.isActive = false;
    }
  }

  #startWaiting(): void {
    const waiting = this.#waiting;
    let startedCount = 0;
    while (!this.#isBlocked && startedCount < waiting.length) waiting[startedCount++]!.start();
    this.#waiting = waiting.slice(startedCount);
  }

  #rejectWaiting(): void {
    const message = "Cannot write to the index: the entries of an earlier setMany have stalled " +
      `for ${this.#timeout} ms; end them, or write through another connection`;
    for (const { reject } of this.#waiting.splice(0)) reject(new RemoteIndexError(message));
  }
}
