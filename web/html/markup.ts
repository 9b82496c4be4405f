import { validateType } from "../../_internal/validation.ts";

/** Markup that is safe to send. `html`, `tag` and `raw` make it, and `String` gives its text. */
export abstract class Html {
  // Keeps a string, which also has `toString`, from passing for markup in the type checker.
  readonly #text: string;

  /** Not for users: call `html`, `tag` or `raw`. */
  protected constructor(text: string) {
    this.#text = text;
  }

  /** The markup as text. */
  toString(): string {
    return this.#text;
  }

  /** The markup as text, so that it can be a field of a JSON response. */
  toJSON(): string {
    return this.#text;
  }
}

/** Markup whose values were escaped for HTML, which does not make them safe as script. */
export class Escaped extends Html {
  constructor(text: string) {
    super(text);
  }
}

/** Trusted text, which is never escaped. */
export class Raw extends Html {
  constructor(text: string) {
    super(text);
  }
}

/** Marks text as trusted, so that it is not escaped in any context. Never pass user input. */
export function raw(markup: string): Html {
  return new Raw(validateType("mark text as raw", "markup", markup, "string"));
}
