import type { OutputOf, Schema } from "../_internal/schema.ts";
import type { BaseContext, Outcome } from "./base_context.ts";

/** A word that the shell may offer, with or without a description. */
export type Completion = string | { value: string; description?: string };

/** The fields of every option and argument. */
export interface CommonSpec {
  /** Its description in the help. */
  description?: string;
  /** Its absence is a usage error. */
  required?: boolean;
  /** An option may repeat, and an argument takes all remaining words. The value is an array. */
  multiple?: boolean;
  /** The question that asks for it at a terminal, if it is absent. */
  prompt?: string;
  /** Its prompt hides what is typed, and no message or help shows its value. */
  secret?: boolean;
  /** The placeholder for its value in help. */
  valueName?: string;
  /** The words to offer when the user presses Tab. Default: its choices, or else file names. */
  complete?: (prefix: string) => Iterable<Completion> | Promise<Iterable<Completion>>;
}

/** A value of a built-in type. */
export interface TypedSpec<Name, T> extends CommonSpec {
  /** What the word is converted to. */
  type: Name;
  /** The only values allowed. */
  choices?: readonly T[];
  /** The value when it is absent: an array for `multiple`. */
  default?: T | readonly T[];
  /** Rejects a value by returning a reason or `false`, or by throwing. */
  validate?: (value: T) => string | boolean | void | Promise<string | boolean | void>;
  /** Checks the converted value, and gives the final one. */
  schema?: Schema;
}

/** A value that a Standard Schema makes from the word. */
export interface SchemaSpec extends CommonSpec {
  /** Left out: the schema gets the word as a string. */
  type?: undefined;
  /** Checks the word, and gives the value. */
  schema: Schema;
  /** The word that the schema gets when it is absent: an array for `multiple`. */
  default?: string | readonly string[];
}

/** A positional argument. */
export type ArgumentSpec =
  | TypedSpec<"string", string>
  | TypedSpec<"integer", number>
  | TypedSpec<"number", number>
  | TypedSpec<"boolean", boolean>
  | SchemaSpec;

/** The fields that only an option has. */
export interface OptionSettings {
  /** One letter or digit, as in `-r`. */
  short?: string;
  /** The environment variable that supplies its value. Commas divide it for `multiple`. */
  env?: string;
  /** Commands below inherit it. */
  global?: boolean;
  /** The keys of options that cannot be combined with it. */
  conflicts?: string | readonly string[];
  /** Help and completions leave it out. */
  hidden?: boolean;
  /** Runs in place of the command, as `--version` does: nothing is required, and no hook runs. */
  action?: (context: BaseContext, value: unknown) => Outcome;
}

/** An option. The key `dryRun` is typed as `--dry-run`. */
export type OptionSpec = ArgumentSpec & OptionSettings;

/** Options by key. */
export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/** Arguments by key, in the order that they are typed. */
export type ArgumentSpecs = Readonly<Record<string, ArgumentSpec>>;

/** No options, or no arguments. */
export type NoSpecs = Record<never, never>;

/** What one word becomes under the spec `S`. */
export type ItemOf<S> = S extends { schema: infer Given extends Schema } ? OutputOf<Given>
  : S extends { choices: readonly (infer Choice)[] } ? Choice
  : S extends { type: "string" } ? string
  : S extends { type: "boolean" } ? boolean
  : number;

/** What a handler gets for the spec `S`. */
export type ValueOf<S> = S extends { multiple: true } ? ItemOf<S>[]
  :
    | ItemOf<S>
    | (true extends S["multiple" & keyof S] ? ItemOf<S>[] : never)
    | (S extends { required: true } | { default: NonNullable<unknown> } | { type: "boolean" }
      ? never
      : undefined);

/** What a handler gets for a set of specs. */
export type Values<Specs> = { -readonly [Key in keyof Specs]: ValueOf<Specs[Key]> };

/** The options among `Specs` that commands below inherit. */
export type GlobalOptions<Specs> = {
  [Key in keyof Specs as Specs[Key] extends { global: true } ? Key : never]: Specs[Key];
};
