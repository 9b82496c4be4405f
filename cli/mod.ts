/**
 * Commands whose options and arguments are typed from their definition, with help, shell
 * completions, prompts, tables and progress bars.
 *
 * ```ts
 * import { command } from "@plinth/std/cli";
 * import assert from "node:assert/strict";
 *
 * const app = command({
 *   name: "greet",
 *   options: { times: { type: "integer", short: "n", default: 1 } },
 *   arguments: { name: { type: "string", required: true } },
 *   run: ({ options, args, print }) => print(`Hello, ${args.name}${"!".repeat(options.times)}`),
 * });
 * assert.equal((await app.run(["Ada", "-n2"])).stdout, "Hello, Ada!!\n");
 * ```
 *
 * @module
 */
export type { OutputOf, Schema, SchemaResult } from "../_internal/schema.ts";
export { type Command, command } from "./command.ts";
export type { RunOptions, RunResult } from "./run_options.ts";
export type {
  AfterContext,
  CommandContext,
  CommandDefinition,
  ErrorInfo,
  HelpEntry,
  HelpInfo,
  HookContext,
  RootDefinition,
  ValueSource,
} from "./definition.ts";
export type {
  Ask,
  Choice,
  ChoiceValue,
  ConfirmOptions,
  MultiselectOptions,
  PasswordOptions,
  SelectOptions,
  TextOptions,
} from "./ask.ts";
export { findSuggestion } from "../_internal/suggest.ts";
export { toPrintable } from "./terminal/_style.ts";
export type { StyleName, TableCell, TableOptions } from "./output.ts";
export type { BaseContext, Outcome } from "./base_context.ts";
export { parseArguments, type ParsedArguments, type ParserDefinition } from "./parse_arguments.ts";
export { progress } from "./progress.ts";
export type { Progress, ProgressOptions } from "./progress_options.ts";
export type {
  ArgumentSpec,
  ArgumentSpecs,
  CommonSpec,
  Completion,
  GlobalOptions,
  ItemOf,
  NoSpecs,
  OptionSettings,
  OptionSpec,
  OptionSpecs,
  SchemaSpec,
  TypedSpec,
  ValueOf,
  Values,
} from "./spec.ts";
export { UsageError, type UsageErrorKind, type UsageErrorOptions } from "./usage_error.ts";
