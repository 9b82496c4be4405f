import { formatValue } from "../_internal/format_value.ts";
import { validateNumber } from "../_internal/validation.ts";
import { OwnedContext, ReadonlyContext, type Values } from "./_contexts.ts";
import { Cause, NEVER_ENDING, Scope } from "./_scope.ts";
import { startTimer } from "./_timer.ts";
import { type CancelableContext, type Context, ContextKey, type Parent } from "./context.ts";
import { DeadlineExceededError } from "./errors.ts";

const { getScope, getValues } = ReadonlyContext;

const BACKGROUND = new ReadonlyContext(NEVER_ENDING, undefined);

/** The context that never ends, and has no values. */
export function background(): Context {
  return BACKGROUND;
}

/**
 * A context that ends when it is canceled, or with its parent.
 *
 * @param parent A context or an `AbortSignal`.
 */
export function withCancel(parent: Parent): CancelableContext {
  return OwnedContext.createChild(parent);
}

function createExpiringContext(parent: Parent, deadline: number, ms: number): CancelableContext {
  const context = OwnedContext.createChild(parent);
  const scope = getScope(context);
  // An earlier deadline above has a timer of its own.
  if (deadline >= scope.deadline && ms > 0) return context;
  scope.deadline = Math.min(deadline, scope.deadline);
  const expire = (): void => scope.end(new Cause(new DeadlineExceededError()));
  if (ms <= 0) expire();
  else if (!scope.cause) scope.stopTimer = startTimer(ms, expire);
  return context;
}

/**
 * A context that also ends after `ms` milliseconds: at once for 0 or less, never for `Infinity`.
 *
 * @param parent A context or an `AbortSignal`.
 * @param ms The timeout in milliseconds.
 */
export function withTimeout(parent: Parent, ms: number): CancelableContext {
  validateNumber("set timeout", "ms", ms);
  return createExpiringContext(parent, Date.now() + ms, ms);
}

/**
 * A context that also ends at `deadline`: at once if that has passed.
 *
 * @param parent A context or an `AbortSignal`.
 * @param deadline The time at which the context ends.
 */
export function withDeadline(parent: Parent, deadline: Date): CancelableContext {
  if (!(deadline instanceof Date)) {
    throw new TypeError(`Cannot set the deadline ${formatValue(deadline)}: expected a Date`);
  }
  const time = deadline.getTime();
  if (Number.isNaN(time)) throw new RangeError("Cannot set the deadline: the Date is invalid");
  return createExpiringContext(parent, time, time - Date.now());
}

/**
 * A context with the lifetime of its parent, and one more value.
 *
 * @param parent A context or an `AbortSignal`.
 * @param key The key by which descendants get `value`.
 * @param value It shadows a parent's value for `key`.
 */
export function withValue<T>(parent: Parent, key: ContextKey<T>, value: NoInfer<T>): Context {
  if (!(key instanceof ContextKey)) {
    throw new TypeError(`Cannot set a value under ${formatValue(key)}: expected a ContextKey`);
  }
  return new ReadonlyContext(getScope(parent), new Map(getValues(parent)).set(key, value));
}

/**
 * A context that ends when any of its parents does, for the same cause. It has the earliest of
 * their deadlines, and each value from the first parent that has one.
 *
 * @param parents Contexts or `AbortSignal`s.
 */
export function merge(...parents: Parent[]): CancelableContext {
  // All are checked before any is linked, so that a bad one leaves nothing behind.
  const above = parents.map(getScope);
  const scope = new Scope();
  for (const parent of above) scope.follow(parent);
  let values: Values | undefined;
  for (const otherValues of parents.map(getValues)) {
    values = values && otherValues ? new Map([...otherValues, ...values]) : values ?? otherValues;
  }
  return new OwnedContext(scope, values);
}
