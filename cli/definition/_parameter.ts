import type { Schema } from "../../_internal/schema.ts";
import { formatValue } from "../../_internal/format_value.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import type {
  ArgumentSpec,
  ArgumentSpecs,
  CommonSpec,
  OptionSettings,
  OptionSpec,
  OptionSpecs,
} from "../spec.ts";

export type Scalar = string | number | boolean;

/** An option or argument whose spec has been checked. */
export interface Parameter extends CommonSpec, Omit<OptionSettings, "conflicts"> {
  key: string;
  /** The key as it is typed: `dry-run`. */
  name: string;
  /** How messages refer to it: `--dry-run` or `<target>`. */
  label: string;
  type: "string" | "integer" | "number" | "boolean";
  choices?: readonly Scalar[];
  default?: Scalar | readonly Scalar[];
  validate?(value: Scalar): unknown;
  schema?: Schema;
  conflicts: readonly string[];
}

const ARGUMENT_FIELDS: OptionNames<ArgumentSpec> = {
  description: true,
  required: true,
  multiple: true,
  prompt: true,
  secret: true,
  valueName: true,
  complete: true,
  type: true,
  choices: true,
  default: true,
  validate: true,
  schema: true,
};
const OPTION_FIELDS: OptionNames<OptionSpec> = {
  ...ARGUMENT_FIELDS,
  short: true,
  env: true,
  global: true,
  conflicts: true,
  hidden: true,
  action: true,
};

const FITS: Record<Parameter["type"], (value: unknown) => boolean> = {
  string: (value) => typeof value === "string",
  integer: Number.isSafeInteger,
  number: Number.isFinite,
  boolean: (value) => typeof value === "boolean",
};

/** An author's mistake, as opposed to a user's. */
export function createDefinitionError(subject: string, reason: string): TypeError {
  return new TypeError(`Cannot define ${subject}: ${reason}`);
}

function findSpecError(parameter: Parameter): string | undefined {
  const { key, type, choices, multiple, default: fallback, short } = parameter;
  if (key === "" || /^-|^\d+$|[\s=]/.test(key)) return "its key must be a word, such as dryRun";
  if (!Object.hasOwn(FITS, type)) {
    return "pass it a schema, or the type string, integer, number or boolean";
  }
  if (short !== undefined && !/^[a-zA-Z\d?]$/.test(short)) {
    return `the short name ${formatValue(short)} is not one letter or digit`;
  }
  if (choices?.length === 0) return "its choices are empty";
  if (choices && !choices.every(FITS[type])) return `not all of its choices have the type ${type}`;
  if (fallback === undefined) return undefined;
  if (parameter.required) return "it is required and has a default; drop one of the two";
  if (Array.isArray(fallback) !== Boolean(multiple)) {
    return "its default must be an array if it is multiple, and only then";
  }
  for (const value of [fallback].flat()) {
    if (!FITS[type](value)) {
      return `its default ${formatValue(value)} does not have the type ${type}`;
    }
    if (choices && !choices.includes(value)) {
      return `its default ${formatValue(value)} is no choice`;
    }
  }
}

function compile(
  specs: OptionSpecs,
  fields: OptionNames<ArgumentSpec>,
  labelOf: (name: string) => string,
): Parameter[] {
  return Object.entries(specs).map(([key, spec]) => {
    const name = key.length === 1 || key === key.toLowerCase()
      ? key
      : key.replace(/([a-z\d])([A-Z])|([A-Z])(?=[A-Z][a-z])/g, "$1$3-$2").toLowerCase();
    validateOptions(`define ${labelOf(name)}`, spec, fields);
    const type = spec.type ?? (spec.schema && "string");
    const conflicts = [spec.conflicts ?? []].flat();
    const parameter = { ...spec, key, name, label: labelOf(name), type, conflicts } as Parameter;
    const problem = findSpecError(parameter);
    if (problem) throw createDefinitionError(parameter.label, problem);
    return parameter;
  });
}

/** Checks a command's own options, alone and beside those that it inherits. */
export function compileOptions(specs: OptionSpecs, inherited: readonly Parameter[]): Parameter[] {
  const own = compile(specs, OPTION_FIELDS, (name) => `--${name}`);
  const all = [...inherited, ...own];
  const owners = new Map<string, Parameter>();
  for (const option of all) {
    const { label, short, type, name } = option;
    for (const form of [label, short && `-${short}`, type === "boolean" && `--no-${name}`]) {
      if (!form) continue;
      const owner = owners.get(form);
      if (owner) {
        const where = inherited.includes(owner) ? "the global option" : "the option";
        throw createDefinitionError(label, `${where} ${owner.label} already answers to ${form}`);
      }
      owners.set(form, option);
    }
  }
  for (const option of own) {
    const unexpected = option.conflicts.find((key) =>
      !all.some((o) => o.key === key && o !== option)
    );
    if (unexpected !== undefined) {
      throw createDefinitionError(
        option.label,
        `it conflicts with ${formatValue(unexpected)}, the key of no other option`,
      );
    }
  }
  return own;
}

/** Checks a command's arguments, which must be able to take their words from left to right. */
export function compileArguments(specs: ArgumentSpecs): Parameter[] {
  const parameters = compile(specs, ARGUMENT_FIELDS, (name) => `<${name}>`);
  for (const [position, { label, required }] of parameters.entries()) {
    const previous = parameters[position - 1];
    if (previous?.multiple) {
      throw createDefinitionError(
        label,
        `${previous.label} before it takes all words; put that one last`,
      );
    }
    if (required && previous && !previous.required) {
      throw createDefinitionError(label, `it is required, but ${previous.label} before it is not`);
    }
  }
  return parameters;
}
