/**
 * Cancellation, deadlines and values on top of `AbortSignal`, and groups of tasks that end together.
 *
 * ```ts
 * import { background, DeadlineExceededError, sleep, withTimeout } from "@plinth/std/context";
 * import assert from "node:assert/strict";
 *
 * using context = withTimeout(background(), 5);
 * await assert.rejects(sleep(60_000, { signal: context.signal }), DeadlineExceededError);
 * ```
 *
 * @module
 */
export { type CancelableContext, type Context, ContextKey, type Parent } from "./context.ts";
export { background, merge, withCancel, withDeadline, withTimeout, withValue } from "./derive.ts";
export { CanceledError, DeadlineExceededError } from "./errors.ts";
export { sleep, type SleepOptions } from "./sleep.ts";
export { type TaskGroup, taskGroup, type TaskGroupOptions } from "./task_group.ts";
