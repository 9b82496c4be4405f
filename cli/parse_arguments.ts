import { getVariable } from "../_internal/runtime/host.ts";
import { type OptionNames, validateOptions } from "../_internal/validation.ts";
import { CommandNode } from "./definition/_command_node.ts";
import { createDefinitionError } from "./definition/_parameter.ts";
import { ArgvParser } from "./parser/_argv_parser.ts";
import { createVariableReader, resolve, runSync } from "./parser/_resolve_values.ts";
import type { ArgumentSpecs, NoSpecs, OptionSpecs, Values } from "./spec.ts";

/** What {@linkcode parseArguments} looks for. */
export interface ParserDefinition<O, A> {
  /** The options. */
  options?: O & OptionSpecs;
  /** The arguments. */
  arguments?: A & ArgumentSpecs;
  /** The variables that options with `env` read. Default: the process's. */
  env?: Readonly<Record<string, string | undefined>>;
}

const PARSER_FIELDS: OptionNames<ParserDefinition<NoSpecs, NoSpecs>> = {
  options: true,
  arguments: true,
  env: true,
};

/** What {@linkcode parseArguments} found. */
export interface ParsedArguments<Options, Args> {
  /** The options' values. */
  options: Options;
  /** The arguments' values. */
  args: Args;
  /** The words after `--` that no argument took. */
  rest: string[];
}

/**
 * The parser alone, without commands or help. A mistake in `argv` is a `UsageError`.
 *
 * ```ts
 * import { parseArguments } from "@plinth/std/cli";
 * import assert from "node:assert/strict";
 *
 * const { options } = parseArguments(["-s3"], { options: { skip: { type: "integer", short: "s" } } });
 * assert.equal(options.skip, 3);
 * ```
 *
 * @param argv The arguments, without the program's name.
 * @param definition The options and positional arguments to accept.
 */
export function parseArguments<
  const O extends OptionSpecs = NoSpecs,
  const A extends ArgumentSpecs = NoSpecs,
>(
  argv: readonly string[],
  definition: ParserDefinition<O, A>,
): ParsedArguments<Values<O>, Values<A>> {
  validateOptions("parse arguments", definition, PARSER_FIELDS);
  const { options, arguments: args, env } = definition;
  const node = new CommandNode({ name: "program", options, arguments: args });
  const acting = node.options.find(({ action }) => action);
  if (acting) throw createDefinitionError(acting.label, "only a command can run an action");
  node.builtInOptions.length = 0;
  const readVariable = env ? createVariableReader(env) : getVariable;
  const found = runSync(resolve(new ArgvParser(node, argv), readVariable));
  return { options: found.options as Values<O>, args: found.args as Values<A>, rest: found.rest };
}
