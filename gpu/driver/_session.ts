import type { Driver, ImageShape, Memory, Operations } from "./_interface.ts";
import { Pool } from "./_pool.ts";
import type { DeviceInfo } from "../device_info.ts";

const MAX_OPERATIONS = 256;

interface Compilation {
  /** Until it has compiled. */
  pending?: Promise<void>;
  operation?: { release?(): void };
}

/** The state of an open device: the order of its work, its memory and its compiled operations. */
export class Session {
  readonly info: DeviceInfo;
  readonly driver: Driver;
  readonly #pool: Pool;
  readonly #operations: Operations;
  /** From the least recently used. */
  readonly #compiled = new Map<string, Compilation>();
  readonly #waits = new Set<Promise<unknown>>();
  /** The last step that is held up behind a compilation. */
  #tail: Promise<unknown> | undefined;
  #failure: unknown;
  #closing: Promise<void> | undefined;

  constructor(driver: Driver) {
    this.info = driver.info;
    this.driver = driver;
    this.#pool = new Pool(driver);
    this.#operations = driver.createOperations(this.#pool);
  }

  get closed(): boolean {
    return this.#closing !== undefined;
  }

  /** Whether a step that is enqueued now would run later. */
  get isBlocked(): boolean {
    return this.#tail !== undefined || this.driver.blocked !== undefined;
  }

  expectOpen(action: string): void {
    if (this.#closing) throw new TypeError(`Cannot ${action}: the device is closed`);
    if (this.driver.lost) throw this.driver.lost;
  }

  allocate(action: string, bytes: number, shape?: ImageShape): Memory {
    this.expectOpen(action);
    const { maxBytes } = this.info.limits;
    if (bytes > maxBytes) {
      throw new RangeError(
        `Cannot ${action}: it needs ${bytes} bytes, and the device's limit is ${maxBytes}; ` +
          `split the data`,
      );
    }
    return this.#pool.allocate(bytes, shape);
  }

  release(memory: Memory): void {
    this.post(() => this.#pool.release(memory));
  }

  /** Runs a step now, or in order if it or an earlier one has to wait. */
  enqueue<T>(step: () => T, ready?: Promise<void>): T | Promise<Awaited<T>> {
    if (!this.isBlocked && !ready) return step();
    // In a box, so that later steps do not wait for what this one returns.
    const done = Promise.allSettled([this.#tail, ready]).then(() => ready)
      .then(() => this.driver.blocked).then(() => [step()]);
    const advance = (): void => {
      if (this.#tail === tail) this.#tail = undefined;
    };
    const tail = done.then(advance, advance);
    this.#tail = tail;
    return done.then(([result]) => result as Awaited<T>);
  }

  /** Enqueues a step that nobody awaits. If it fails later, so does the next wait. */
  post(step: () => void): void {
    if (!this.#closing) this.#watch(this.enqueue(step));
  }

  /** Enqueues the zeroing of a buffer or an image. */
  clear(memory: Memory): void {
    const compile = this.driver.prepareClear?.(memory);
    if (!compile) return this.post(() => this.driver.clear(memory));
    this.#watch(this.run("clear", compile, (clear) => clear(memory)));
  }

  /** Keeps the device open until a result has arrived. */
  async wait<T>(result: T | Promise<T>): Promise<T> {
    const promise = Promise.resolve(result);
    this.#waits.add(promise);
    try {
      const value = await promise;
      const failure = this.#failure;
      this.#failure = undefined;
      if (failure) throw failure;
      return value;
    } finally {
      this.#waits.delete(promise);
    }
  }

  /** Enqueues a use of the built-in operation that `key` names, compiling it the first time. */
  run<Operation extends { release?(): void }, T>(
    key: string,
    compile: (operations: Operations) => Promise<Operation>,
    use: (operation: Operation) => T,
  ): T | Promise<Awaited<T>> {
    const entry = this.#compiled.get(key) ?? this.#compile(key, compile);
    this.#compiled.delete(key);
    this.#compiled.set(key, entry);
    return this.enqueue(() => use(entry.operation as Operation), entry.pending);
  }

  close(): Promise<void> {
    return this.#closing ??= Promise.allSettled([this.#tail, ...this.#waits]).then(() => {
      this.#pool.forget();
      this.#compiled.clear();
      return this.driver.close();
    });
  }

  #watch(result: unknown): void {
    if (result instanceof Promise) result.catch((error) => this.#failure ??= error);
  }

  #compile(key: string, compile: (operations: Operations) => Promise<object>): Compilation {
    if (this.#compiled.size >= MAX_OPERATIONS) {
      const [oldKey, old] = this.#compiled.entries().next().value!;
      this.#compiled.delete(oldKey);
      this.post(() => old.operation?.release?.());
    }
    const entry: Compilation = {};
    entry.pending = compile(this.#operations).then((operation) => {
      entry.operation = operation;
      entry.pending = undefined;
    }, (error) => {
      this.#compiled.delete(key);
      throw error;
    });
    return entry;
  }
}
