import type { CommandNode } from "../definition/_command_node.ts";
import type { Parameter } from "../definition/_parameter.ts";
import { ArgvParser } from "../parser/_argv_parser.ts";
import type { Completion } from "../spec.ts";

export const SHELLS = ["bash", "zsh", "fish"] as const;

export interface Candidates {
  words: { value: string; description: string }[];
  /** Whether the shell should offer file names. */
  files: boolean;
}

function createCandidate(completions: Iterable<Completion>, prefix: string, lead = ""): Candidates {
  const words = Array.from(completions, (item) => typeof item === "string" ? { value: item } : item)
    // Lines and tabs divide the answer to the shell.
    .filter(({ value }) => value.startsWith(prefix) && value !== "" && !/\p{Cc}/u.test(value))
    .map(({ value, description = "" }: Exclude<Completion, string>) => ({
      value: lead + value,
      description: description.replace(/\p{Cc}+/gu, " "),
    }));
  return { words, files: false };
}

async function listValues(
  parameter: Parameter | undefined,
  prefix: string,
  lead = "",
): Promise<Candidates> {
  if (parameter?.complete) return createCandidate(await parameter.complete(prefix), prefix, lead);
  if (parameter?.choices) return createCandidate(parameter.choices.map(String), prefix, lead);
  return { words: [], files: parameter?.type === "string" };
}

function listCommands(node: CommandNode): Completion[] {
  return [
    ...node.visibleChildren.map(({ definition: { name, description } }) => ({
      value: name,
      description,
    })),
    ...Array.from(node.builtInCommands, ([value, description]) => ({ value, description })),
  ];
}

/** What may complete `prefix`, the word being typed after the whole words `before`. */
export async function findCandidates(
  root: CommandNode,
  before: readonly string[],
  prefix: string,
): Promise<Candidates> {
  const { node, pending, handoff, positionals, literals } = new ArgvParser(root, before);
  if (handoff?.kind === "external") return { words: [], files: true };
  if (handoff?.name === "completions") {
    return createCandidate(handoff.words.length === 0 ? SHELLS : [], prefix);
  }
  if (handoff) {
    return createCandidate(listCommands(new ArgvParser(root, handoff.words).node), prefix);
  }
  const fallback = positionals.length === 0 ? node.defaultChild : undefined;
  if (pending) return await listValues(pending, prefix);
  if (!literals && prefix.startsWith("-")) {
    const options = [...(fallback ?? node).options, ...node.builtInOptions];
    const named = options.find(({ label }) => prefix.startsWith(`${label}=`));
    if (named) {
      return await listValues(named, prefix.slice(named.label.length + 1), `${named.label}=`);
    }
    const flags = options.filter(({ hidden }) => !hidden).map((option) => ({
      value: option.default === true ? `--no-${option.name}` : option.label,
      description: option.description,
    }));
    return createCandidate(flags, prefix);
  }
  const position = positionals.length + (literals?.length ?? 0);
  const { arguments: parameters, definition: { passThrough } } = fallback ?? node;
  const argument = parameters[position] ?? parameters.find(({ multiple }) => multiple);
  const values = await listValues(argument, prefix);
  values.files ||= Boolean(passThrough) && !argument;
  if (position === 0 && !literals) {
    values.words.unshift(...createCandidate(listCommands(node), prefix).words);
  }
  return values;
}
