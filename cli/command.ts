import { getProgramArguments } from "../_internal/runtime/process.ts";
import { type OptionNames, validateOptions } from "../_internal/validation.ts";
import { Execution } from "./execution/_execute.ts";
import { type Host, IsolatedHost, ProcessHost, type RunOutcome } from "./terminal/_host.ts";
import { type AnyDefinition, CommandNode } from "./definition/_command_node.ts";
import type { CommandDefinition, RootDefinition } from "./definition.ts";
import type { ArgumentSpecs, GlobalOptions, NoSpecs, OptionSpecs } from "./spec.ts";
import type { RunOptions, RunResult } from "./run_options.ts";

/** A command whose subcommands inherit the options `G`. */
export interface Command<G = NoSpecs> {
  /** Adds a subcommand and returns it. A mistake in the definition is a `TypeError`. */
  command<const O extends OptionSpecs = NoSpecs, const A extends ArgumentSpecs = NoSpecs>(
    definition: CommandDefinition<O, A, G>,
  ): Command<G & GlobalOptions<O>>;
  /** Runs with the words that follow its name, and gathers the output. Touches no process state. */
  run(argv: readonly string[], options?: RunOptions): Promise<RunResult>;
  /** Runs with the process's arguments, streams and variables, and sets its exit code. */
  main(): Promise<void>;
}

const RUN_OPTIONS: OptionNames<RunOptions> = {
  env: true,
  stdin: true,
  signal: true,
  columns: true,
  answers: true,
};

function createHandle<G>(node: CommandNode): Command<G> {
  const execute = (argv: readonly string[], host: Host): Promise<RunOutcome> =>
    new Execution(node.lineage[0]!, [...node.path.slice(1), ...argv], host).finish();
  return {
    command: (definition) => createHandle(new CommandNode(definition as AnyDefinition, node)),
    async run(argv, options = {}): Promise<RunResult> {
      validateOptions("run command", options, RUN_OPTIONS);
      const host = new IsolatedHost(options);
      const { code } = await execute(argv, host);
      return { code, stdout: host.written("stdout"), stderr: host.written("stderr") };
    },
    async main(): Promise<void> {
      const host = new ProcessHost();
      host.end(await execute(getProgramArguments(), host).finally(() => host.releaseInterrupts()));
    },
  };
}

/**
 * Defines the top command of a program. A mistake in the definition is a `TypeError`.
 *
 * @param definition The name, options, arguments and handler.
 * @returns The command, to which subcommands can be added.
 */
export function command<
  const O extends OptionSpecs = NoSpecs,
  const A extends ArgumentSpecs = NoSpecs,
>(definition: RootDefinition<O, A>): Command<GlobalOptions<O>> {
  return createHandle(new CommandNode(definition as AnyDefinition));
}
