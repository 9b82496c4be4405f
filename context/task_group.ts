import { type OptionNames, validateInteger, validateOptions } from "../_internal/validation.ts";
import { OwnedContext, ReadonlyContext } from "./_contexts.ts";
import type { Context, Parent } from "./context.ts";

const TASK_GROUP_OPTIONS: OptionNames<TaskGroupOptions> = { limit: true };

/** The tasks of one call of {@linkcode taskGroup}. */
export interface TaskGroup {
  /** What each task gets. It ends at the first failure, with the parent, and with the group. */
  readonly context: Context;
  /**
   * Runs a task as soon as `limit` allows, and gives its result, which nobody need await. Once the
   * context has ended, no task starts: it fails with the context's error.
   */
  spawn<T>(task: (context: Context) => T | PromiseLike<T>): Promise<T>;
}

/** Options of {@linkcode taskGroup}. */
export interface TaskGroupOptions {
  /** How many tasks may run at once. The others start in order. Default: `Infinity`. */
  limit?: number;
}

interface QueuedTask {
  admit(): void;
  next?: QueuedTask;
}

class Tasks {
  readonly context: Context;
  failure: { error: unknown } | undefined;
  readonly #owned: OwnedContext;
  readonly #limit: number;
  #running = 0;
  /** Tasks that have a slot, and start in a later microtask. */
  #admitted = 0;
  #first: QueuedTask | undefined;
  #last: QueuedTask | undefined;
  #onIdle: (() => void) | undefined;
  #closed = false;

  constructor(parent: Parent, limit: number) {
    const owned = OwnedContext.createChild(parent);
    this.#owned = owned;
    this.context = new ReadonlyContext(OwnedContext.getScope(owned), OwnedContext.getValues(owned));
    this.#limit = limit;
  }

  spawn<T>(task: (context: Context) => T | PromiseLike<T>): Promise<T> {
    if (this.#closed) {
      throw new TypeError("Cannot spawn a task: its group has ended; spawn before it returns");
    }
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    const start = (): void => {
      this.#call(task).then(resolve, reject).then(() => this.#finishOne());
    };
    if (this.#running < this.#limit && this.#admitted === 0) {
      this.#running++;
      start();
    } else this.#enqueue(start);
    // The group throws the failure, so the caller is free to ignore this promise.
    promise.catch(() => {});
    return promise;
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    this.#owned.cancel(error);
  }

  async close(): Promise<void> {
    while (this.#running > 0) await new Promise<void>((resolve) => this.#onIdle = resolve);
    this.#closed = true;
    this.#owned.cancel();
  }

  async #call<T>(task: (context: Context) => T | PromiseLike<T>): Promise<T> {
    try {
      if (this.context.error) throw this.context.error;
      return await task(this.context);
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  /**
   * A promise's callback runs in the async context of whoever attached it. Called directly, `start`
   * would inherit the `AsyncLocalStorage` stores of the task that freed its slot.
   */
  #enqueue(start: () => void): void {
    new Promise<void>((admit) => {
      if (this.#first) this.#last = this.#last!.next = { admit };
      else this.#last = this.#first = { admit };
    }).then(() => {
      this.#admitted--;
      start();
    });
    this.#admitNext();
  }

  #admitNext(): void {
    const waiting = this.#first;
    if (!waiting || this.#running >= this.#limit) return;
    this.#first = waiting.next;
    this.#running++;
    this.#admitted++;
    waiting.admit();
  }

  #finishOne(): void {
    this.#running--;
    this.#admitNext();
    if (this.#running === 0) this.#onIdle?.();
  }
}

/**
 * Runs `body`, and returns its result once every task that it spawned has ended. The first failure,
 * of a task or of `body`, cancels the rest, and is thrown when they have ended.
 *
 * @param parent A context or an `AbortSignal`, whose end cancels the tasks.
 * @param body Spawns the tasks on `group`.
 * @returns The result of `body`.
 */
export async function taskGroup<T>(
  parent: Parent,
  body: (group: TaskGroup) => T | PromiseLike<T>,
  options: TaskGroupOptions = {},
): Promise<T> {
  validateOptions("run task group", options, TASK_GROUP_OPTIONS);
  const { limit = Infinity } = options;
  if (limit !== Infinity) validateInteger("run task group", "limit", limit, 1);
  const tasks = new Tasks(parent, limit);
  let result: T | undefined;
  try {
    result = await body({ context: tasks.context, spawn: (task) => tasks.spawn(task) });
  } catch (error) {
    tasks.fail(error);
  }
  await tasks.close();
  if (tasks.failure) throw tasks.failure.error;
  return result as T;
}
