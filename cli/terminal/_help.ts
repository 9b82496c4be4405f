import type { CommandNode } from "../definition/_command_node.ts";
import type { Parameter } from "../definition/_parameter.ts";
import { measureWidth, wrap } from "./_width.ts";
import type { HelpEntry, HelpInfo } from "../definition.ts";

/** What help is written for. */
export interface Screen {
  width: number;
  color: boolean;
}

const INDENT = "  ";
const GAP = 2;
const MIN_DESCRIPTION_WIDTH = 16;

function describeParameter(parameter: Parameter): string {
  const { description, required, choices, env, multiple, label } = parameter;
  const isOption = label.startsWith("-");
  const defaults = [parameter.secret ? [] : parameter.default ?? []].flat().filter((value) =>
    value !== false
  );
  const notes = [
    isOption && required && "required",
    isOption && multiple && "repeatable",
    choices && `choices: ${choices.join(", ")}`,
    defaults.length > 0 &&
    `default: ${defaults.map((value) => value === "" ? '""' : value).join(", ")}`,
    env && `env: ${env}`,
  ].filter(Boolean);
  return [description, notes.length > 0 && `(${notes.join("; ")})`].filter(Boolean).join(" ");
}

function listOptionEntries(options: readonly Parameter[]): HelpEntry[] {
  return options.filter(({ hidden }) => !hidden).map((option) => {
    const { short, name, type, valueName = type === "string" ? "value" : type } = option;
    const long = option.default === true ? `--[no-]${name}` : `--${name}`;
    return {
      term: `${short ? `-${short}, ` : "    "}${long}${
        type === "boolean" ? "" : ` <${valueName}>`
      }`,
      description: describeParameter(option),
    };
  });
}

function formatArgumentTerm({ name, valueName = name, multiple, required }: Parameter): string {
  const word = multiple ? `${valueName}...` : valueName;
  return required ? `<${word}>` : `[${word}]`;
}

function collectHelpInfo(node: CommandNode, width: number): Omit<HelpInfo, "text"> {
  const { description = "", details = "", run, external, passThrough } = node.definition;
  const start = `${node.path.join(" ")} [options]`;
  const terms = node.arguments.map(formatArgumentTerm);
  if (passThrough && !node.arguments.at(-1)?.multiple) terms.push("[words...]");
  const { defaultChild } = node;
  const isGroup = node.children.length > 0 || external;
  return {
    command: node.path,
    description,
    details,
    usage: [
      ...run || !isGroup ? [[start, ...terms].join(" ")] : [],
      ...isGroup ? [`${start} ${defaultChild ? "[command]" : "<command>"}`] : [],
    ],
    commands: [
      ...node.visibleChildren.map((child) => ({
        term: child.names.join(", "),
        description: [child.definition.description, child === defaultChild && "(default)"].filter(
          Boolean,
        ).join(" "),
      })),
      ...Array.from(node.builtInCommands, ([term, description]) => ({ term, description })),
    ],
    arguments: node.arguments.map((argument) => ({
      term: formatArgumentTerm(argument),
      description: describeParameter(argument),
    })),
    options: listOptionEntries([
      ...node.options.slice(node.inherited.length),
      ...node.builtInOptions,
    ]),
    globalOptions: listOptionEntries(node.inherited),
    width,
  };
}

function layOut(help: Omit<HelpInfo, "text">, { width, color }: Screen): string {
  const paint = (code: number, text: string): string =>
    color ? `\x1b[${code}m${text}\x1b[0m` : text;
  const sections = Object.entries({
    "Commands:": help.commands,
    "Arguments:": help.arguments,
    "Options:": help.options,
    "Global options:": help.globalOptions,
  }).filter(([, entries]) => entries.length > 0);

  // A term too long for the shared column has its description on the next line.
  const widest = Math.min(width / 2, width - MIN_DESCRIPTION_WIDTH);
  const column = Math.max(
    INDENT.length * 3,
    ...sections.flatMap(([, entries]) => entries)
      .map(({ term }) => INDENT.length + measureWidth(term) + GAP)
      .filter((end) => end <= widest),
  );
  function row({ term, description }: HelpEntry): string {
    const gap = column - INDENT.length - measureWidth(term);
    const lines = description === "" ? [] : wrap(description, width - column);
    const beside = gap >= GAP && lines.length > 0 ? " ".repeat(gap) + lines.shift() : "";
    const below = lines.map((line) => line && " ".repeat(column) + line);
    return [INDENT + paint(36, term) + beside, ...below].join("\n");
  }

  const margin = " ".repeat("Usage: ".length);
  const usage = help.usage.flatMap((line) => wrap(line, width - margin.length));
  return [
    wrap(help.description, width).join("\n"),
    `${paint(1, "Usage:")} ${usage.join(`\n${margin}`)}`,
    wrap(help.details, width).join("\n"),
    ...sections.map(([title, entries]) => [paint(1, title), ...entries.map(row)].join("\n")),
  ].filter(Boolean).join("\n\n");
}

export function formatHelp(node: CommandNode, screen: Screen): string {
  const help = collectHelpInfo(node, screen.width);
  const text = layOut(help, screen);
  return node.formatter("formatHelp")?.({ ...help, text }) ?? text;
}
