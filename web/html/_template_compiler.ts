// Parses a template's static text once, to find the HTML context of each value.
import { compileAttribute, renderInTag } from "./_attributes.ts";
import { escapeComment, escapeText, getContentEscaper } from "./_escape.ts";

export type TemplatePart = string | ((values: unknown[]) => string);

/** Marks the position of a value. NUL cannot occur in HTML. */
const PLACEHOLDER = "\0";
const MARKUP = /<!--|<[!?]|<\/?[a-z\0]/gi;
const TAG_NAME = /<\/?[^\s/>\0]*/y;
const IN_TAG = /\s*(?:(>)|(\0)|\/|([^\s/>\0][^\s/>=\0]*)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s>]*))?)/y;

export function compileTemplate(strings: readonly string[]): TemplatePart[] {
  return new TemplateParser(strings).pieces;
}

class TemplateParser {
  readonly pieces: TemplatePart[] = [];
  readonly #source: string;
  #offset = 0;
  #placeholderCount = 0;

  constructor(strings: readonly string[]) {
    const source = strings.map((text) => text.replaceAll(PLACEHOLDER, "\uFFFD")).join(PLACEHOLDER);
    this.#source = source;
    while (this.#offset < source.length) {
      const markup = this.#match(MARKUP);
      this.#emitUntil(markup?.index ?? source.length, escapeText);
      if (markup === null) break;
      if (markup[0] === "<!--") this.#emitUntil(this.#findEnd(/--!?>/g, "comment"), escapeComment);
      else if (/[!?]/.test(markup[0])) this.#emitUntil(this.#findEnd(/>/g, "tag"), escapeComment);
      else this.#parseTag();
    }
  }

  #parseTag(): void {
    const opening = this.#match(TAG_NAME)![0];
    if (/^<\/?$/.test(opening)) throw this.#createError("a value cannot name a tag; use tag()");
    this.#emitUntil(this.#offset + opening.length, renderInTag);
    for (let closed = false; !closed;) {
      const token = this.#match(IN_TAG);
      if (token === null) {
        throw this.#createError("a tag is not closed; end it in the same template");
      }
      const [matchedText, end, placeholder, name, value = ""] = token;
      const after = this.#offset + matchedText.length;
      if (/^["']/.test(value) && (value.length === 1 || value.at(-1) !== value[0])) {
        throw this.#createError("a quote is not closed; end it in the same template");
      }
      if (placeholder) {
        if (/^(?:\s*=|[\w-])/.test(this.#source.slice(after))) {
          throw this.#createError("a value cannot name an attribute; pass an object of attributes");
        }
        this.#offset = after - 1;
        this.#emitUntil(after, renderInTag);
      } else if (value.includes(PLACEHOLDER)) {
        this.#parseAttribute(name!, /^["']/.test(value) ? value.slice(1, -1) : value);
        this.#offset = after;
        // The attribute may be left out, and what follows must not join what came before.
        if (!/^[\s/>\0]/.test(this.#source.slice(after))) this.pieces.push(" ");
      } else this.#emitUntil(after, renderInTag);
      closed = end !== undefined;
    }
    const element = opening.slice(1).toLowerCase();
    if (element === "script" || element === "style") {
      const closing = new RegExp(`(?=</${element}[\\s/>])`, "gi");
      const end = this.#findEnd(closing, `<${element}>`);
      if (element === "script") this.#assertUnquotedValues(this.#source.slice(this.#offset, end));
      this.#emitUntil(end, getContentEscaper(element));
    }
  }

  #parseAttribute(name: string, value: string): void {
    if (/^on/i.test(name)) this.#assertUnquotedValues(value);
    const texts = value.replaceAll('"', "&quot;").split(PLACEHOLDER);
    this.pieces.push(compileAttribute(name, texts, this.#placeholderCount));
    this.#placeholderCount += texts.length - 1;
  }

  #assertUnquotedValues(script: string): void {
    if (/["'`]\0|\0["'`]/.test(script)) {
      throw this.#createError(
        "a value in a script is written as JSON; leave out the quotes around it",
      );
    }
  }

  /** Takes the source up to `end`, and writes the values in it with `write`. */
  #emitUntil(end: number, write: (value: unknown) => string): void {
    this.#source.slice(this.#offset, end).split(PLACEHOLDER).forEach((text, i) => {
      if (i > 0) {
        const index = this.#placeholderCount++;
        this.pieces.push((values) => write(values[index]));
      }
      const last = this.pieces.at(-1);
      if (typeof last === "string") this.pieces[this.pieces.length - 1] = last + text;
      else this.pieces.push(text);
    });
    this.#offset = end;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#offset;
    return pattern.exec(this.#source);
  }

  #findEnd(pattern: RegExp, construct: string): number {
    const found = this.#match(pattern);
    if (found === null) {
      throw this.#createError(`a ${construct} is not closed; end it in the same template`);
    }
    return found.index + found[0].length;
  }

  #createError(reason: string): SyntaxError {
    const excerpt = this.#source.slice(Math.max(0, this.#offset - 20), this.#offset + 30);
    return new SyntaxError(
      `Cannot read the template near ${
        JSON.stringify(excerpt.replaceAll(PLACEHOLDER, "${…}"))
      }: ${reason}`,
    );
  }
}
