/** A promise that records whether `then` has been called. */
class TrackedPromise<T> extends Promise<T> {
  isHandled = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isHandled = true;
    return super.then(onValue, onError);
  }

  /** Like `then`, but does not set `isHandled`. */
  observe(onValue: () => void, onError: (error: unknown) => void): Promise<void> {
    return super.then(onValue, onError);
  }
}

/**
 * Serializes one request's writes. A write that is not awaited still completes, or fails the
 * request.
 */
export class WriteQueue {
  #last: Promise<void> | undefined;
  #pending = 0;
  #failures: [TrackedPromise<unknown>, unknown][] = [];

  add<T>(callback: () => Promise<T>): Promise<T> {
    const previous = this.#pending++ > 0 ? this.#last : undefined;
    const write = new TrackedPromise<T>((resolve, reject) =>
      (previous?.then(callback) ?? callback()).then(resolve, reject)
    );
    this.#last = write.observe(() => this.#pending--, (error) => {
      this.#pending--;
      this.#failures.push([write, error]);
    });
    return write;
  }

  /** Waits for all writes, and throws the first unhandled failure. */
  async finish(): Promise<void> {
    while (this.#pending > 0) await this.#last;
    for (const [write, error] of this.#failures) if (!write.isHandled) throw error;
  }
}
