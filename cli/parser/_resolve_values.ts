import type { SchemaResult } from "../../_internal/schema.ts";
import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { findSuggestion } from "../../_internal/suggest.ts";
import type { Parameter, Scalar } from "../definition/_parameter.ts";
import { redactReason } from "./_redact.ts";
import { type ArgvParser, NUMBER } from "./_argv_parser.ts";
import type { ValueSource } from "../definition.ts";
import { UsageError, type UsageErrorOptions } from "../usage_error.ts";

/**
 * Work that yields what a validator answered and gets it back settled, so that one body of code
 * serves both {@linkcode runSync} and {@linkcode runAsync}.
 */
export type Steps<T> = Generator<unknown, T, unknown>;

export type ReadVariable = (name: string) => string | undefined;

export interface Resolved {
  options: Record<string, unknown>;
  args: Record<string, unknown>;
  rest: string[];
  /** Where each value came from that is not a default. */
  sources: Map<Parameter, ValueSource>;
  /** The parameters that have no value yet, and are to be asked for. */
  missing: Parameter[];
}

export function runSync<T>(steps: Steps<T>): T {
  let step = steps.next();
  for (; !step.done; step = steps.next(step.value)) {
    if (!(step.value instanceof Promise)) continue;
    step.value.catch(() => {});
    throw new TypeError(
      "Cannot parse the arguments: a schema or validator answered with a promise; use a command",
    );
  }
  return step.value;
}

export async function runAsync<T>(steps: Steps<T>): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then((v) => steps.next(v), (e) => steps.throw(e));
  }
  return step.value;
}

/** Reads variables from a plain object, which inherits names that are none. */
export function createVariableReader(
  env: Readonly<Record<string, string | undefined>>,
): ReadVariable {
  return (name) => Object.hasOwn(env, name) ? env[name] : undefined;
}

/** The reason for each rejected value, without its name, which a prompt shows under the answer. */
export const reasons: WeakMap<object, string> = new WeakMap();

type Reject = (word: Scalar, reason: string, more?: UsageErrorOptions) => UsageError;

function createRejecter({ secret }: Parameter, subject: string): Reject {
  return (word, reason, more) => {
    const text = String(word);
    const message = secret
      ? `Invalid value for ${subject}: ${redactReason(reason, text)}`
      : `Invalid value ${formatValue(text)} for ${subject}: ${reason}`;
    const error = new UsageError(message, { kind: "invalid-value", subject, ...!secret && more });
    reasons.set(error, reason);
    return error;
  };
}

const isFalse = (word: string): boolean => /^(false|no|off|0)$/i.test(word);

function convert({ type }: Parameter, word: string, invalid: Reject): Scalar {
  if (type === "string") return word;
  if (type === "boolean") {
    if (isFalse(word)) return false;
    if (/^(true|yes|on|1)$/i.test(word)) return true;
    throw invalid(word, "expected true or false");
  }
  const value = NUMBER.test(word) ? Number(word) : NaN;
  if (type === "number") {
    if (Number.isFinite(value)) return value;
    throw invalid(word, "expected a number");
  }
  if (!/^[-+]?\d+$/.test(word)) throw invalid(word, "expected an integer");
  if (Number.isSafeInteger(value)) return value;
  throw invalid(word, `expected an integer within ±${Number.MAX_SAFE_INTEGER}`);
}

function* refine(parameter: Parameter, value: Scalar, invalid: Reject): Steps<unknown> {
  const { choices, validate, schema } = parameter;
  if (choices && !choices.includes(value)) {
    const suggestion = typeof value === "string"
      ? findSuggestion(value, choices.map(String))
      : undefined;
    throw invalid(value, `choose from ${choices.join(", ")}`, { suggestion });
  }
  let verdict: unknown;
  try {
    if (validate) verdict = yield validate(value);
  } catch (cause) {
    throw invalid(value, getErrorMessage(cause), { cause });
  }
  if (verdict === false) throw invalid(value, "it is not allowed");
  if (typeof verdict === "string") throw invalid(value, verdict);
  if (!schema) return value;
  let result: SchemaResult<unknown>;
  try {
    result = (yield schema["~standard"].validate(value)) as SchemaResult<unknown>;
  } catch (error) {
    throw parameter.secret ? invalid(value, getErrorMessage(error)) : error;
  }
  if (!result.issues) return result.value;
  throw invalid(value, result.issues.map(({ message }) => message).join("; "));
}

/** The value of a parameter, from the words that it received or else from its default. */
export function* resolveValue(
  parameter: Parameter,
  words: readonly string[],
  subject: string = parameter.label,
): Steps<unknown> {
  const { label, env, required, multiple, type } = parameter;
  const invalid = createRejecter(parameter, subject);
  let values = (multiple ? words : words.slice(-1)).map((word) =>
    convert(parameter, word, invalid)
  );
  if (values.length === 0) {
    if (required) {
      const kind = label.startsWith("-") ? "option" : "argument";
      const message = `Missing ${kind} ${label}${env ? ` (or the variable ${env})` : ""}`;
      throw new UsageError(message, { kind: "required", subject: label });
    }
    values = [parameter.default ?? (type === "boolean" && !multiple ? false : [])].flat();
  }
  const results: unknown[] = [];
  for (const value of values) results.push(yield* refine(parameter, value, invalid));
  return multiple ? results : results[0];
}

export const findConflict = (a: Parameter, b: Parameter): boolean =>
  a.conflicts.includes(b.key) || b.conflicts.includes(a.key);

/** The words of each option: its flags, or else its variable. */
function collectOptions(
  { node, provided }: ArgvParser,
  readVariable: ReadVariable,
): { words: Map<Parameter, string[]>; active: Parameter[] } {
  const words = new Map(provided);
  const isOn = (option: Parameter): boolean =>
    words.has(option) && !(option.type === "boolean" && isFalse(words.get(option)!.at(-1)!));
  const typed = node.options.filter(isOn);
  for (const option of node.options) {
    // A flag outranks a variable, also that of an option which it conflicts with.
    if (!option.env || provided.has(option) || typed.some((other) => findConflict(option, other))) {
      continue;
    }
    const text = readVariable(option.env);
    if (text) words.set(option, option.multiple ? text.split(",") : [text]);
  }
  const active = node.options.filter(isOn);
  for (const option of active) {
    const other = active.find((candidate) => findConflict(option, candidate));
    if (!other) continue;
    const [a, b] = [option, other].map((each) => provided.has(each) ? each.label : each.env);
    throw new UsageError(`${a} cannot be used with ${b}`, { kind: "conflict", subject: a });
  }
  return { words, active };
}

/** Converts parsed arguments to the values that a handler receives, or throws the first error. */
export function* resolve(
  parser: ArgvParser,
  readVariable: ReadVariable,
  canAsk?: () => boolean,
): Steps<Resolved> {
  if (parser.error) throw parser.error;
  const { node, positionals, literals = [] } = parser;
  const surplus = node.arguments.at(-1)?.multiple ? undefined : positionals[node.arguments.length];
  if (surplus !== undefined) {
    // It may be the rest of a secret that has a space.
    if ([...parser.provided.keys(), ...node.arguments].some(({ secret }) => secret)) {
      throw new UsageError("Unexpected argument; put quotes around a value that has spaces", {
        kind: "surplus-argument",
      });
    }
    throw new UsageError(`Unexpected argument ${formatValue(surplus)}`, {
      kind: "surplus-argument",
      subject: surplus,
    });
  }
  const { words, active } = collectOptions(parser, readVariable);
  const sources = new Map<Parameter, ValueSource>();
  const missing: Parameter[] = [];
  // Questions come last, so that no answer is wasted on a line with a mistake in it.
  function* finalizeValues(
    parameter: Parameter,
    provided: string[],
    source: ValueSource,
  ): Steps<[string, unknown]> {
    const { key, label, env, prompt } = parameter;
    if (provided.length > 0) sources.set(parameter, source);
    else if (prompt && !active.some((other) => findConflict(parameter, other)) && canAsk?.()) {
      missing.push(parameter);
      return [key, undefined];
    }
    return [
      key,
      yield* resolveValue(parameter, provided, source === "env" ? `${env} (${label})` : label),
    ];
  }
  const options: [string, unknown][] = [];
  for (const option of node.options) {
    const source = words.has(option) && !parser.provided.has(option) ? "env" : "flag";
    options.push(yield* finalizeValues(option, words.get(option) ?? [], source));
  }
  const rest = [...positionals, ...literals];
  const args: [string, unknown][] = [];
  for (const argument of node.arguments) {
    args.push(
      yield* finalizeValues(argument, rest.splice(0, argument.multiple ? Infinity : 1), "flag"),
    );
  }
  return {
    options: Object.fromEntries(options),
    args: Object.fromEntries(args),
    rest,
    sources,
    missing,
  };
}
