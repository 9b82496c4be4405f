// Option and Result share a file, since each turns into the other.
import { formatValue } from "../_internal/format_value.ts";
import { sameValueZero } from "./_equality.ts";
import { formatOneLine } from "../_internal/runtime/format_one_line.ts";
import { defineInspect, rename } from "./_inspect.ts";

/** A value that may be absent. `isSome()` and `isNone()` narrow it. */
export type Option<T> = Some<T> | None<T>;

/** An {@linkcode Option} that holds a value. */
export interface Some<T> extends OptionMethods<T> {
  /** The discriminant, for a `switch`. */
  readonly kind: "some";
  /** The value. */
  readonly value: T;
}

/** An {@linkcode Option} that holds nothing. */
export interface None<T = never> extends OptionMethods<T> {
  /** The discriminant, for a `switch`. */
  readonly kind: "none";
}

/** The methods of every {@linkcode Option}. */
export interface OptionMethods<T> {
  /** Whether there is a value. */
  isSome(): this is Some<T>;
  /** Whether there is no value. */
  isNone(): this is None<T>;
  /** The value. Throws a `TypeError` if there is none. */
  unwrap(): T;
  /** The value, or else `fallback`. */
  unwrapOr<U>(fallback: U): T | U;
  /** The value, or else what `fallback` returns. */
  unwrapOrElse<U>(fallback: () => U): T | U;
  /** An option of what `transform` makes of the value. */
  map<U>(transform: (value: T) => U): Option<U>;
  /** This option if its value passes `test`, and `none` otherwise. */
  filter<U extends T>(test: (value: T) => value is U): Option<U>;
  /** This option if its value passes `test`, and `none` otherwise. */
  filter(test: (value: T) => unknown): Option<T>;
  /** The option that `next` makes of the value. */
  andThen<U>(next: (value: T) => Option<U>): Option<U>;
  /** This option if it has a value, or else the one that `fallback` returns. */
  orElse<U>(fallback: () => Option<U>): Option<T | U>;
  /** The value as a success, or else `error` as a failure. */
  okOr<E>(error: E): Result<T, E>;
  /** What the handler of this case returns. */
  match<A, B>(handlers: { some: (value: T) => A; none: () => B }): A | B;
  /** Whether both are `none`, or their values are `same`. Default: equality as in `Set`. */
  equals<U>(other: Option<U>, same?: (a: T, b: U) => boolean): boolean;
  /** `some(value)` or `none`, for people to read. */
  toString(): string;
}

/** The functions that make an {@linkcode Option} from other things. */
export interface OptionFunctions {
  /** `none` for `null` and `undefined`, and `some` for all else, `0` and `""` included. */
  from<T>(value: T): Option<NonNullable<T>>;
  /** All the values, or `none` if one is absent. A tuple keeps the type of each element. */
  all<const O extends readonly Option<unknown>[]>(options: O): Option<
    {
      -readonly [I in keyof O]: O[I] extends OptionMethods<infer T> ? T : never;
    }
  >;
  /** All the values, or `none` if one is absent. It reads no further than that one. */
  all<T>(options: Iterable<Option<T>>): Option<T[]>;
}

class OptionCase<T> implements OptionMethods<T> {
  static {
    defineInspect(
      this.prototype,
      ({ kind, value }) => kind === "some" ? rename({ value }, "Some") : rename({}, "None"),
    );
  }

  // Plain fields, so that deep equality and JSON see them.
  readonly kind: "some" | "none";
  declare readonly value: T;

  constructor(kind: "some" | "none", value?: T) {
    this.kind = kind;
    if (kind === "some") this.value = value as T;
  }

  isSome(): this is Some<T> {
    return this.kind === "some";
  }

  isNone(): this is None<T> {
    return this.kind === "none";
  }

  unwrap(): T {
    if (this.kind === "some") return this.value;
    throw new TypeError("Cannot unwrap none: there is no value; check isSome(), or use unwrapOr()");
  }

  unwrapOr<U>(fallback: U): T | U {
    return this.kind === "some" ? this.value : fallback;
  }

  unwrapOrElse<U>(fallback: () => U): T | U {
    return this.kind === "some" ? this.value : fallback();
  }

  map<U>(transform: (value: T) => U): Option<U> {
    return this.kind === "some" ? some(transform(this.value)) : none;
  }

  filter(test: (value: T) => unknown): Option<T> {
    return this.kind === "some" && test(this.value) ? this as Some<T> : none;
  }

  andThen<U>(next: (value: T) => Option<U>): Option<U> {
    return this.kind === "some" ? next(this.value) : none;
  }

  orElse<U>(fallback: () => Option<U>): Option<T | U> {
    return this.kind === "some" ? this as Some<T> : fallback();
  }

  okOr<E>(error: E): Result<T, E> {
    return this.kind === "some" ? ok(this.value) : err(error);
  }

  match<A, B>(handlers: { some: (value: T) => A; none: () => B }): A | B {
    return this.kind === "some" ? handlers.some(this.value) : handlers.none();
  }

  equals<U>(other: Option<U>, same: (a: T, b: U) => boolean = sameValueZero): boolean {
    if (other.kind === "none") return this.kind === "none";
    return this.kind === "some" && same(this.value, other.value);
  }

  toString(): string {
    return this.kind === "some" ? `some(${formatOneLine(this.value)})` : "none";
  }
}

/** An option that holds `value`, even if that is `undefined`. */
export function some<T>(value: T): Option<T> {
  return new OptionCase("some", value) as Some<T>;
}

/** The option that holds nothing. */
export const none: Option<never> = Object.freeze(new OptionCase<never>("none")) as None;

/** Makes options from other things. */
export const Option: OptionFunctions = Object.freeze({
  from<T>(value: T): Option<NonNullable<T>> {
    return value === null || value === undefined ? none : some(value);
  },
  all<T>(options: Iterable<Option<T>>): Option<T[]> {
    const values: T[] = [];
    for (const option of options) {
      if (option.isNone()) return none;
      values.push(option.value);
    }
    return some(values);
  },
}) as OptionFunctions;

/** A success with a value, or a failure with an error. `isOk()` and `isErr()` narrow it. */
export type Result<T, E = unknown> = Ok<T, E> | Err<T, E>;

/** A {@linkcode Result} that succeeded. */
export interface Ok<T, E = never> extends ResultMethods<T, E> {
  /** The discriminant, for a `switch`. */
  readonly kind: "ok";
  /** The value. */
  readonly value: T;
}

/** A {@linkcode Result} that failed. */
export interface Err<T, E> extends ResultMethods<T, E> {
  /** The discriminant, for a `switch`. */
  readonly kind: "err";
  /** The error. */
  readonly error: E;
}

/** The methods of every {@linkcode Result}. None of them catches what a callback throws. */
export interface ResultMethods<T, E> {
  /** Whether it succeeded. */
  isOk(): this is Ok<T, E>;
  /** Whether it failed. */
  isErr(): this is Err<T, E>;
  /** The value. A failure throws a `TypeError` whose `cause` is the error. */
  unwrap(): T;
  /** The value, or else `fallback`. */
  unwrapOr<U>(fallback: U): T | U;
  /** The value, or else what `fallback` makes of the error. */
  unwrapOrElse<U>(fallback: (error: E) => U): T | U;
  /** A success with what `transform` makes of the value, or the same failure. */
  map<U>(transform: (value: T) => U): Result<U, E>;
  /** A failure with what `transform` makes of the error, or the same success. */
  mapErr<F>(transform: (error: E) => F): Result<T, F>;
  /** The result that `next` makes of the value, or the same failure. */
  andThen<U, F>(next: (value: T) => Result<U, F>): Result<U, E | F>;
  /** The result that `recover` makes of the error, or the same success. */
  orElse<U, F>(recover: (error: E) => Result<U, F>): Result<T | U, F>;
  /** What the handler of this case returns. */
  match<A, B>(handlers: { ok: (value: T) => A; err: (error: E) => B }): A | B;
  /** The value as `some`, or `none` for a failure. */
  toOption(): Option<T>;
  /** `ok(value)` or `err(error)`, for people to read. */
  toString(): string;
}

/** The functions that make a {@linkcode Result} from others. */
export interface ResultFunctions {
  /** All the values, or the first failure. A tuple keeps the type of each element. */
  all<const R extends readonly Result<unknown>[]>(results: R): Result<
    {
      -readonly [I in keyof R]: Extract<
        R[I],
        { kind: "ok"; value: unknown }
      >["value"];
    },
    Extract<R[number], { kind: "err"; error: unknown }>["error"]
  >;
  /** All the values, or the first failure. It reads no further than that one. */
  all<T, E>(results: Iterable<Result<T, E>>): Result<T[], E>;
}

class ResultCase<T, E> implements ResultMethods<T, E> {
  static {
    defineInspect(
      this.prototype,
      ({ kind, value, error }) =>
        kind === "ok" ? rename({ value }, "Ok") : rename({ error }, "Err"),
    );
  }

  // Plain fields, so that deep equality and JSON see them.
  readonly kind: "ok" | "err";
  declare readonly value: T;
  declare readonly error: E;

  constructor(kind: "ok" | "err", content: T | E) {
    this.kind = kind;
    if (kind === "ok") this.value = content as T;
    else this.error = content as E;
  }

  isOk(): this is Ok<T, E> {
    return this.kind === "ok";
  }

  isErr(): this is Err<T, E> {
    return this.kind === "err";
  }

  unwrap(): T {
    if (this.kind === "ok") return this.value;
    const reason = this.error instanceof Error ? this.error.message : formatValue(this.error);
    throw new TypeError(`Cannot unwrap a failure: ${reason}`, { cause: this.error });
  }

  unwrapOr<U>(fallback: U): T | U {
    return this.kind === "ok" ? this.value : fallback;
  }

  unwrapOrElse<U>(fallback: (error: E) => U): T | U {
    return this.kind === "ok" ? this.value : fallback(this.error);
  }

  map<U>(transform: (value: T) => U): Result<U, E> {
    return this.kind === "ok" ? ok(transform(this.value)) : err(this.error);
  }

  mapErr<F>(transform: (error: E) => F): Result<T, F> {
    return this.kind === "ok" ? ok(this.value) : err(transform(this.error));
  }

  andThen<U, F>(next: (value: T) => Result<U, F>): Result<U, E | F> {
    return this.kind === "ok" ? next(this.value) : err(this.error);
  }

  orElse<U, F>(recover: (error: E) => Result<U, F>): Result<T | U, F> {
    return this.kind === "ok" ? ok(this.value) : recover(this.error);
  }

  match<A, B>(handlers: { ok: (value: T) => A; err: (error: E) => B }): A | B {
    return this.kind === "ok" ? handlers.ok(this.value) : handlers.err(this.error);
  }

  toOption(): Option<T> {
    return this.kind === "ok" ? some(this.value) : none;
  }

  toString(): string {
    return `${this.kind}(${formatOneLine(this.kind === "ok" ? this.value : this.error)})`;
  }
}

/** A success without a value. */
export function ok(): Result<void, never>;
/** A success with `value`. */
export function ok<T>(value: T): Result<T, never>;
export function ok<T>(value?: T): Result<T, never> {
  return new ResultCase<T, never>("ok", value as T) as Ok<T>;
}

/** A failure with `error`. */
export function err<E>(error: E): Result<never, E> {
  return new ResultCase<never, E>("err", error) as Err<never, E>;
}

/** Makes results from others. */
export const Result: ResultFunctions = Object.freeze({
  all<T, E>(results: Iterable<Result<T, E>>): Result<T[], E> {
    const values: T[] = [];
    for (const result of results) {
      if (result.isErr()) return err(result.error);
      values.push(result.value);
    }
    return ok(values);
  },
}) as ResultFunctions;
