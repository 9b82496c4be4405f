interface Waiter {
  resume(): void;
  next?: Waiter;
}

/** An asynchronous lock, granted in the order of the requests. */
export class Mutex {
  #isLocked = false;
  #head: Waiter | undefined;
  #tail: Waiter | undefined;

  get isLocked(): boolean {
    return this.#isLocked;
  }

  /** Returns `undefined` if the lock was free and is now held, and otherwise a promise for it. */
  acquire(): Promise<void> | undefined {
    if (!this.#isLocked) {
      this.#isLocked = true;
      return undefined;
    }
    return new Promise((resume) => {
      const waiter = { resume };
      if (this.#head) this.#tail!.next = waiter;
      else this.#head = waiter;
      this.#tail = waiter;
    });
  }

  release(): void {
    const waiter = this.#head;
    this.#head = waiter?.next;
    if (waiter) waiter.resume();
    else this.#isLocked = false;
  }

  /** Calls `callback` with the lock held, synchronously if it is free. */
  async runExclusive<T>(callback: () => T | Promise<T>): Promise<T> {
    const pending = this.acquire();
    if (pending) await pending;
    try {
      return await callback();
    } finally {
      this.release();
    }
  }
}
