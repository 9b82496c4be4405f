/** Something to choose: a value that is its own label, or one with a label and a description. */
export type Choice =
  | string
  | number
  | boolean
  | { readonly value: unknown; readonly label?: string; readonly description?: string };

/** The answer type of the choice `C`. */
export type ChoiceValue<C> = C extends { readonly value: infer Value } ? Value : C;

/** Options of {@linkcode Ask.confirm}. */
export interface ConfirmOptions {
  /** What Enter alone answers, and the answer where nobody can be asked. */
  default?: boolean;
}

/** Options of {@linkcode Ask.password}. */
export interface PasswordOptions {
  /** Rejects an answer by returning a reason or `false`, or by throwing. The question stays open. */
  validate?: (answer: string) => string | boolean | void | Promise<string | boolean | void>;
}

/** Options of {@linkcode Ask.text}. */
export interface TextOptions extends PasswordOptions {
  /** The value of an empty answer, and the answer where nobody can be asked. */
  default?: string;
  /** An example, shown until something is typed. It is never the answer. */
  placeholder?: string;
}

/** Options of {@linkcode Ask.select}. */
export interface SelectOptions<T> {
  /** The value that the list starts at, and the answer where nobody can be asked. */
  default?: T;
}

/** Options of {@linkcode Ask.multiselect}. */
export interface MultiselectOptions<T> {
  /** The values that start as chosen, and the answer where nobody can be asked. */
  default?: readonly T[];
  /** At least one must be chosen. Default: `false`. */
  required?: boolean;
}

/**
 * Questions, drawn on standard error. Without a terminal each takes its default, or throws a
 * `UsageError`. Ctrl-C throws the reason of the run's `signal`.
 */
export interface Ask {
  /** Whether somebody would answer: standard input and error are a terminal, or `answers` remain. */
  readonly available: boolean;
  /** Yes or no. */
  confirm(message: string, options?: ConfirmOptions): Promise<boolean>;
  /** A line of text. */
  text(message: string, options?: TextOptions): Promise<string>;
  /** A line of text that is never shown. */
  password(message: string, options?: PasswordOptions): Promise<string>;
  /** One of a list, which typing filters. */
  select<const C extends Choice>(
    message: string,
    choices: Iterable<C>,
    options?: SelectOptions<ChoiceValue<NoInfer<C>>>,
  ): Promise<ChoiceValue<C>>;
  /** Any number of a list, in the list's order. */
  multiselect<const C extends Choice>(
    message: string,
    choices: Iterable<C>,
    options?: MultiselectOptions<ChoiceValue<NoInfer<C>>>,
  ): Promise<ChoiceValue<C>[]>;
}
