import { formatValue } from "../../_internal/format_value.ts";
import { findSuggestion } from "../../_internal/suggest.ts";
import type { CommandNode } from "../definition/_command_node.ts";
import type { Parameter } from "../definition/_parameter.ts";
import { UsageError } from "../usage_error.ts";

/** A decimal number. A negative one is a value, although it starts like an option. */
export const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

export function createUnknownCommandError(node: CommandNode, word: string): UsageError {
  const known = [
    ...node.visibleChildren.flatMap(({ names }) => names),
    ...node.builtInCommands.keys(),
  ];
  return new UsageError(`Unknown command ${formatValue(word)}`, {
    kind: "unknown-command",
    subject: word,
    suggestion: findSuggestion(word, known),
  });
}

/** A word that a default command could not take is more likely a misspelt command. */
function takesWords(node: CommandNode | undefined): boolean {
  if (!node) return false;
  return node.arguments.length + node.children.length > 0 || Boolean(node.definition.passThrough);
}

/**
 * Sorts words into commands, options and arguments, without converting them. It goes on past a
 * mistake, so that a later `--help` still counts and a half-typed line can be completed.
 */
export class ArgvParser {
  /** The deepest command named. */
  node: CommandNode;
  /** The words passed to each option. A flag gets `"true"` or `"false"`. */
  readonly provided = new Map<Parameter, string[]>();
  readonly positionals: string[] = [];
  /** The words after `--`, or those that are passed through. */
  literals: string[] | undefined;
  /** The first mistake. */
  error: UsageError | undefined;
  /** Whether a word that may be a value was read as options, so that no action may run. */
  isAmbiguous = false;
  /** The option whose value the last word left open. */
  pending: Parameter | undefined;
  /** A built-in or external command, which reads the remaining words itself. */
  handoff: { kind: "built-in" | "external"; name: string; words: string[] } | undefined;
  readonly #words: readonly string[];
  readonly #commandPositions: number[] = [];
  #next = 0;

  constructor(root: CommandNode, words: readonly string[]) {
    this.node = root;
    this.#words = words;
    while (this.#next < words.length && !this.literals && !this.handoff) {
      const word = words[this.#next++]!;
      if (word === "--") this.literals = words.slice(this.#next);
      else if (!this.#isOption(word)) this.#takeWord(word);
      else if (word.startsWith("--")) this.#takeLong(word);
      else this.#takeShorts(word);
    }
  }

  /** Goes down to the default command, where the words have named none. */
  takeDefault(): boolean {
    const child = this.positionals.length === 0 && !this.handoff && this.node.defaultChild;
    if (child) this.#descend(child);
    return Boolean(child);
  }

  /** An option that the command does not know may be one of its default command. */
  #find(matches: (option: Parameter, isBuiltIn: boolean) => boolean): Parameter | undefined {
    return this.node.options.find((option) => matches(option, false)) ??
      this.node.builtInOptions.find((option) => matches(option, true)) ??
      (this.takeDefault() ? this.#find(matches) : undefined);
  }

  #isOption(word: string): boolean {
    if (word.length < 2 || word[0] !== "-") return false;
    return !NUMBER.test(word) || this.node.options.some(({ short }) => short === word[1]);
  }

  #takeWord(word: string): void {
    const { node } = this;
    if (this.positionals.length > 0) return void this.positionals.push(word);
    const child = node.child(word);
    if (child) {
      this.#commandPositions.push(this.#next - 1);
      return this.#descend(child);
    }
    if (node.builtInCommands.has(word)) {
      this.handoff = { kind: "built-in", name: word, words: this.#words.slice(this.#next) };
    } else if (node.arguments.length === 0 && node.definition.external) {
      // Options typed ahead of the name go along, so that none is dropped in silence.
      const skipped = [...this.#commandPositions, this.#next - 1];
      const words = this.#words.filter((_, position) => !skipped.includes(position));
      this.handoff = { kind: "external", name: word, words };
    } else if (takesWords(node.defaultChild) && this.takeDefault()) this.#takeWord(word);
    else if (node.definition.passThrough && (node.definition.run || node.children.length === 0)) {
      this.literals = this.#words.slice(this.#next - 1);
    } else {
      if (node.arguments.length === 0 && node.children.length > 0) {
        this.error ??= createUnknownCommandError(node, word);
      }
      this.positionals.push(word);
    }
  }

  #descend(child: CommandNode): void {
    const local = [...this.provided.keys()].find((option) => !option.global && !option.action);
    if (local) {
      this.error ??= new UsageError(
        `Option ${local.label} belongs to "${this.node.path.join(" ")}", not to its subcommands`,
        { kind: "unknown-option", subject: local.label },
      );
    }
    this.node = child;
  }

  #takeLong(word: string): void {
    const equals = word.indexOf("=");
    const form = equals < 0 ? word : word.slice(0, equals);
    const attached = equals < 0 ? undefined : word.slice(equals + 1);
    const option = this.#find(({ label, name, type }, isBuiltIn) =>
      label === form || (type === "boolean" && !isBuiltIn && form === `--no-${name}`)
    );
    if (!option) return this.#rejectOption(form, form.slice(2));
    if (option.label === form) return this.#takeValue(option, attached);
    if (attached === undefined) return this.#takeValue(option, "false");
    this.error ??= new UsageError(`Option ${form} takes no value`, {
      kind: "invalid-value",
      subject: form,
    });
  }

  #takeShorts(word: string): void {
    const letters = [...word.slice(1)];
    const name = word.slice(1).split("=", 1)[0]!;
    // `-out` would be `-o` with the value `ut`.
    if (name.length > 1 && this.node.options.some((option) => option.name === name)) {
      return this.#rejectOption(`-${name}`, name);
    }
    for (const [position, letter] of letters.entries()) {
      const option = this.#find(({ short }) => short === letter);
      if (!option) {
        this.isAmbiguous ||= position > 0;
        return this.#rejectOption(`-${letter}`, word.slice(1));
      }
      if (option.type === "boolean" && letters[position + 1] !== "=") {
        this.#takeValue(option, undefined);
        continue;
      }
      const tail = letters.slice(position + 1).join("");
      return this.#takeValue(option, tail === "" ? undefined : tail.replace(/^=/, ""));
    }
  }

  #takeValue(option: Parameter, attached: string | undefined): void {
    let value = attached ?? (option.type === "boolean" ? "true" : undefined);
    const next = this.#words[this.#next];
    if (value === undefined && next !== undefined && (!this.#isOption(next) || NUMBER.test(next))) {
      value = this.#words[this.#next++];
    }
    if (value !== undefined) {
      const values = this.provided.get(option) ?? [];
      values.push(value);
      this.provided.set(option, values);
      return;
    }
    if (next === undefined) this.pending = option;
    else this.isAmbiguous = true;
    const hint = next === undefined
      ? ""
      : ` (write ${option.label}=VALUE for one that starts with a dash)`;
    this.error ??= new UsageError(`Option ${option.label} needs a value${hint}`, {
      kind: "missing-value",
      subject: option.label,
    });
  }

  #rejectOption(form: string, typed: string): void {
    const names = [...this.node.options, ...this.node.builtInOptions]
      .filter(({ hidden }) => !hidden)
      .flatMap(({ name, type }) => type === "boolean" ? [name, `no-${name}`] : [name]);
    const nearest = findSuggestion(typed, names);
    this.error ??= new UsageError(`Unknown option ${formatValue(form)}`, {
      kind: "unknown-option",
      subject: form,
      suggestion: nearest && `--${nearest}`,
    });
  }
}

/** The reading of a whole line of words, which heeds `defaultCommand`. */
export function parseArgv(root: CommandNode, words: readonly string[]): ArgvParser {
  const parser = new ArgvParser(root, words);
  // `--help` alone is about the whole program.
  const acts = parser.provided.keys().some(({ action }) => action);
  while (!acts && parser.takeDefault());
  return parser;
}
