import { formatValue } from "../../_internal/format_value.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import {
  compileArguments,
  compileOptions,
  createDefinitionError,
  type Parameter,
} from "./_parameter.ts";
import type { CommandDefinition, RootDefinition } from "../definition.ts";
import type { ArgumentSpecs, OptionSpecs } from "../spec.ts";

/** A definition with its inferred types forgotten. */
export type AnyDefinition = RootDefinition<OptionSpecs, ArgumentSpecs>;

// Names are written into completion scripts and the names of programs, so they stay plain.
const COMMAND_NAME = /^[\w\u00a1-\uffff][\w\u00a1-\uffff.:+@-]*$/;

const COMMAND_FIELDS: OptionNames<CommandDefinition> = {
  name: true,
  aliases: true,
  description: true,
  details: true,
  hidden: true,
  options: true,
  arguments: true,
  external: true,
  passThrough: true,
  defaultCommand: true,
  run: true,
  before: true,
  after: true,
  formatHelp: true,
  formatError: true,
};
const ROOT_FIELDS: OptionNames<RootDefinition> = {
  ...COMMAND_FIELDS,
  version: true,
  completions: true,
  showCauses: true,
};

/** A command in the tree. */
export class CommandNode {
  readonly definition: AnyDefinition;
  /** The commands from the root to this one. */
  readonly lineage: readonly CommandNode[];
  readonly children: CommandNode[] = [];
  readonly inherited: readonly Parameter[];
  /** The inherited options, then its own. */
  readonly options: readonly Parameter[];
  readonly arguments: readonly Parameter[];
  #builtIns: Parameter[] | undefined;

  constructor(definition: AnyDefinition, parent?: CommandNode) {
    const action = `define the command ${formatValue(definition?.name)}`;
    validateOptions(action, definition, parent ? COMMAND_FIELDS : ROOT_FIELDS);
    this.definition = definition;
    this.lineage = [...parent?.lineage ?? [], this];
    this.inherited = parent?.options.filter((option) => option.global) ?? [];
    this.options = [...this.inherited, ...compileOptions(definition.options ?? {}, this.inherited)];
    this.arguments = compileArguments(definition.arguments ?? {});
    for (const name of this.names) {
      const subject = `the command ${formatValue(name)}`;
      if (typeof name !== "string" || !COMMAND_NAME.test(name)) {
        throw createDefinitionError(
          subject,
          "use letters, digits and _ . : + @ -, and start with a letter or digit",
        );
      }
      if (parent?.child(name)) {
        throw createDefinitionError(
          subject,
          `${parent.path.join(" ")} already has one of that name`,
        );
      }
    }
    if (definition.defaultCommand !== undefined && (definition.run || this.arguments.length > 0)) {
      throw createDefinitionError(
        `the command ${formatValue(definition.name)}`,
        "with a defaultCommand it can have no `run` or arguments of its own",
      );
    }
    parent?.children.push(this);
  }

  get names(): string[] {
    return [this.definition.name, ...this.definition.aliases ?? []];
  }

  get path(): string[] {
    return this.lineage.map(({ definition }) => definition.name);
  }

  get visibleChildren(): CommandNode[] {
    return this.children.filter(({ definition }) => !definition.hidden);
  }

  child(word: string): CommandNode | undefined {
    return this.children.find(({ definition: { name, aliases } }) =>
      name === word || aliases?.includes(word)
    );
  }

  /** Subcommands are added later, so only a run can find that the name is wrong. */
  get defaultChild(): CommandNode | undefined {
    const { name, defaultCommand } = this.definition;
    if (defaultCommand === undefined) return undefined;
    const child = this.child(defaultCommand);
    if (child) return child;
    throw createDefinitionError(
      `the command ${formatValue(name)}`,
      `its defaultCommand ${formatValue(defaultCommand)} is none of its subcommands`,
    );
  }

  /** `--help` and `--version`, which are overridden by the author's own options. */
  get builtInOptions(): Parameter[] {
    const { version } = this.lineage[0]!.definition;
    return this.#builtIns ??= compileOptions({
      help: {
        type: "boolean",
        short: "h",
        description: "Show this help",
        action: ({ print, help }) => print(help()),
      },
      ...version !== undefined && {
        version: {
          type: "boolean",
          short: "V",
          description: "Show the version",
          action: ({ print }) => print(version),
        },
      },
    }, [])
      .filter(({ name }) => !this.options.some((option) => option.name === name))
      .map((builtIn) =>
        this.options.some(({ short }) => short === builtIn.short)
          ? { ...builtIn, short: undefined }
          : builtIn
      );
  }

  /** The words that the root answers by itself, with their descriptions. */
  get builtInCommands(): Map<string, string> {
    const commands = new Map<string, string>();
    if (this.lineage.length > 1) return commands;
    const isGroup = this.children.length > 0;
    if (this.definition.completions ?? isGroup) {
      commands.set("completions", "Print the completion script for bash, zsh or fish");
    }
    if (isGroup) commands.set("help", "Show the help of a command");
    for (const name of commands.keys()) if (this.child(name)) commands.delete(name);
    return commands;
  }

  /** A formatter from this command, or from the nearest above it that has one. */
  formatter<Key extends "formatHelp" | "formatError">(key: Key): AnyDefinition[Key] | undefined {
    return this.lineage.findLast(({ definition }) => definition[key])?.definition[key];
  }
}
