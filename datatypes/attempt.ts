import { err, ok, type Result } from "./option_result.ts";

/**
 * What {@linkcode attempt} gives for a function that returns `T`: a result, or a promise of one.
 * An untyped value, such as that of `JSON.parse`, counts as no promise.
 */
export type Attempted<T> = 0 extends 1 & T ? Result<T>
  : [Extract<T, PromiseLike<unknown>>] extends [never] ? Result<T>
  : [T] extends [PromiseLike<unknown>] ? Promise<Result<Awaited<T>>>
  : Result<Awaited<T>> | Promise<Result<Awaited<T>>>;

/**
 * Calls `work`, and gives what it returns as a success or what it throws as a failure. If it
 * returns a promise, this gives a promise of the result, which never rejects.
 *
 * @param work A function that may throw or reject.
 */
export function attempt<T>(work: () => T): Attempted<T> {
  try {
    const value = work();
    const isPromise = typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
    return (isPromise ? Promise.resolve(value).then(ok, err) : ok(value)) as Attempted<T>;
  } catch (error) {
    return err(error) as Result<T> as Attempted<T>;
  }
}
