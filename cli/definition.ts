import type { ArgumentSpecs, GlobalOptions, NoSpecs, OptionSpecs, Values } from "./spec.ts";
import type { BaseContext, Outcome } from "./base_context.ts";

/** Where a value came from. `"flag"` is the command line, for an argument too. */
export type ValueSource = "flag" | "env" | "prompt" | "default";

/** What a handler gets. */
export interface CommandContext<Options, Args> extends BaseContext {
  /** The command's options, and the global ones from above. */
  readonly options: Options;
  /** The declared arguments. */
  readonly args: Args;
  /** The words after `--`, or those passed through, that no argument took. */
  readonly rest: string[];
  // With `keyof Options`, a context would no longer fit a helper that declares other options.
  /** Where the value of an option or argument came from. It distinguishes `--no-color` from no flag. */
  source(key: string): ValueSource;
}

/** What a `before` hook gets. */
export interface HookContext<Options> extends BaseContext {
  /** The global options down to the hook's command, and its local ones when it is the one run. */
  readonly options: Options;
  /** Where the value of an option came from. */
  source(key: string): ValueSource;
}

/** What an `after` hook gets. */
export interface AfterContext<Options> extends HookContext<Options> {
  /** The exit code so far. */
  readonly code: number;
  /** What was thrown, if anything was. */
  readonly error: unknown;
}

/** A row of help. */
export interface HelpEntry {
  /** What is typed, such as `-r, --region <eu|us>`. */
  term: string;
  /** Its description, with its default and its variable. */
  description: string;
}

/** What `formatHelp` gets. */
export interface HelpInfo {
  /** The names from the root to the command. */
  command: readonly string[];
  /** Its short description. */
  description: string;
  /** Its long description. */
  details: string;
  /** The ways to call it, one a line. */
  usage: string[];
  /** Its subcommands. */
  commands: HelpEntry[];
  /** Its arguments. */
  arguments: HelpEntry[];
  /** Its own options. */
  options: HelpEntry[];
  /** The options that it inherits. */
  globalOptions: HelpEntry[];
  /** The columns to fit. */
  width: number;
  /** The built-in help, to add to. */
  text: string;
}

/** What `formatError` gets. */
export interface ErrorInfo {
  /** The names from the root to the command. */
  command: readonly string[];
  /** What was thrown: a `UsageError` for a mistake in the words typed. */
  error: unknown;
  /** The built-in message. */
  text: string;
}

/** A command with options `O` and arguments `A`, which inherits the options `G`. */
export interface CommandDefinition<O = NoSpecs, A = NoSpecs, G = NoSpecs> {
  /** The word that runs it. */
  name: string;
  /** Other words that run it. */
  aliases?: readonly string[];
  /** One line for help. */
  description?: string;
  /** The long description, shown in its own help. */
  details?: string;
  /** Help and completions leave it out. */
  hidden?: boolean;
  /** Its options. */
  options?: O & OptionSpecs;
  /** Its arguments. */
  arguments?: A & ArgumentSpecs;
  /** An unknown subcommand `foo` of `ship` runs the program `ship-foo` from PATH. */
  external?: boolean;
  /** After the first argument no word is an option, not even `--help`. Surplus words are `rest`. */
  passThrough?: boolean;
  /** The subcommand that runs, with all the words, when none is named. In place of `run`. */
  defaultCommand?: string;
  /** Does the work. A command without it only groups subcommands. */
  run?: (context: CommandContext<Values<G & O>, Values<A>>) => Outcome;
  /** Runs ahead of this command or any below it. The outermost hook runs first. */
  before?: (context: HookContext<Values<G & GlobalOptions<O>> & Partial<Values<O>>>) => unknown;
  /** Runs however the run ended, unless `before` failed. The outermost hook runs last. */
  after?: (context: AfterContext<Values<G & GlobalOptions<O>> & Partial<Values<O>>>) => unknown;
  /** Replaces the help text, here and below. */
  formatHelp?: (help: HelpInfo) => string;
  /** Replaces the text of errors, here and below. */
  formatError?: (failure: ErrorInfo) => string;
}

/** The top command of a program. */
export interface RootDefinition<O = NoSpecs, A = NoSpecs> extends CommandDefinition<O, A> {
  /** What `--version` prints. */
  version?: string;
  /** Whether it answers `completions bash|zsh|fish`. Default: if it has subcommands. */
  completions?: boolean;
  /**
   * Whether an error's `cause` chain is printed below its message. It always is with stack traces.
   *
   * @default {true}
   */
  showCauses?: boolean;
}
