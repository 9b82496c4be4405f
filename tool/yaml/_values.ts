// What a VALUE on the command line means. Where it has two interpretations, the value that it replaces decides.
import { UsageError } from "@plinth/std/cli";
import { parse, parseDocument, type Path, Tagged, type YamlDocument } from "@plinth/std/yaml";
import type { Options } from "./_files.ts";

/** Text of which YAML would keep only syntax: `>1` is an empty block scalar, and `!a` a tag. */
const ONLY_SYNTAX = /^(?:[|>][^\n]*$|[-?:]$|!\S*\s*$|!\s|&|---|\.\.\.|\{[{%])/;
const ONE_WORD = /^[-+]?\w[\w:.+-]*(?<!:)$/;
const TAG = /(?:^|[\s[,])!\w/;

/** The value that a VALUE replaces, or the item that it follows. */
export interface Reference {
  doc: YamlDocument;
  path: Path;
}

/** A string, or a document that keeps its raw text; and the syntax error, if it is not YAML. */
interface ParsedValue {
  value: string | YamlDocument;
  error?: string;
}

function parseValue(word: string, options: Options): ParsedValue {
  const isAnchoredBlock = /^(?:&|---)[^]*\n/.test(word);
  if (options.string || (ONLY_SYNTAX.test(word) && !isAnchoredBlock)) return { value: word };
  let doc: YamlDocument;
  try {
    doc = parseDocument(word, { version: options.yamlVersion, fileName: "VALUE" });
  } catch (error) {
    return { value: word, error: (error as Error).message.split("\n")[0] };
  }
  if (doc.count > 1) return { value: word, error: `VALUE has ${doc.count} documents` };
  const value = doc.get();
  // Otherwise YAML would drop a comment or white space.
  const isComplete = word !== "" && (doc.text() === word || word.includes("\n"));
  if (typeof value === "string") {
    return { value: isComplete && /^["'!|>]/.test(word) ? value : word };
  }
  return { value: isComplete && doc.text() !== "" ? doc : word };
}

function throwSyntaxError(error: string): never {
  throw new UsageError(`${error}; use --string for text`);
}

/** Parses a value that replaces none. */
export function parseStandaloneValue(word: string, options: Options): string | YamlDocument {
  const { value, error } = parseValue(word, options);
  return error === undefined ? value : throwSyntaxError(error);
}

function throwAmbiguous(word: string, parsing: string): never {
  throw new UsageError(
    `${JSON.stringify(word)} is ambiguous: add --string for text, or --verbatim for ${parsing}`,
  );
}

function isCollection(value: unknown): value is object {
  return typeof value === "object" && value !== null && !(value instanceof Date) &&
    !(value instanceof Uint8Array) && !(value instanceof Tagged);
}

/**
 * Whether `word` is to YAML 1.1 what the value in its place is: `no` for `yes`, or a date for a
 * date. In quotes it would be a string to the program that reads the file.
 */
export function continuesOldType({ doc, path }: Reference, word: string): boolean {
  const old = doc.text(path);
  if (old === undefined || ![old, word].every((text) => ONE_WORD.test(text))) return false;
  const [before, after] = [old, word].map((text) => parse(text, { version: "1.1" }));
  return typeof after !== "string" && typeof before === typeof after && doc.get(path) === old;
}

/** Whether the number or boolean `word` stays a string in place of the quoted string `old`. */
function staysQuoted(old: string, word: string, value: unknown): boolean {
  const getType = (scalar: unknown): string =>
    typeof scalar === "bigint" ? "number" : typeof scalar;
  // The quotes of `"8080"` and `"true"` are there to make them strings.
  if (ONE_WORD.test(old) && getType(parse(old)) === getType(value) && value !== null) return true;
  if (getType(value) !== "number") return false;
  // A placeholder, a version, a hash such as `123e456`, or digits with a leading zero.
  return old === "" || /^v?\d[\d.]*(?:\.x)?$/.test(old) || /^0\d/.test(word) ||
    (value === Infinity && /^\d/.test(word));
}

/** Returns `word` if it is text in place of `old`, and else `parsed`. */
function chooseInterpretation(
  word: string,
  parsed: YamlDocument,
  old: unknown,
  { doc, path }: Reference,
): string | YamlDocument {
  const value = parsed.get();
  const isString = typeof old === "string";
  const isAbsent = old === undefined || old === null;
  const isQuoted = isString && /^(?:!\S* )?["'|>]/.test(doc.text(path) ?? "");
  if (value instanceof Tagged) {
    if (!(isString || isAbsent) || word.startsWith("!!") || TAG.test(doc.toString())) return parsed;
    return isQuoted ? word : throwAmbiguous(word, `a value with the tag ${value.tag}`);
  }
  if (!isCollection(value)) {
    return (isString && word === "~") || (isQuoted && staysQuoted(old, word, value))
      ? word
      : parsed;
  }
  const isFlow = /^[[{]/.test(word);
  if (isQuoted || (isString && !isFlow && !word.includes("\n"))) return word;
  // `fix: typo`, `[skip ci]` and `{name}`.
  const resemblesText = isFlow
    ? /^\[[^,:"'[{]*\w \w[^,:"'[{]*\]$|^\{[^:]*\w[^:]*\}$/.test(word)
    : !word.includes("\n");
  if (!resemblesText || !(isString || isAbsent)) return parsed;
  return throwAmbiguous(word, Array.isArray(value) ? "a sequence" : "a mapping");
}

/** Returns a function that gives the value of `word` for a reference. It keeps the tag if `keepsTag`. */
export function createValueResolver(
  word: string,
  options: Options,
  keepsTag: boolean,
): (reference: Reference) => unknown {
  const { value: parsed, error } = parseValue(word, options);
  return (reference) => {
    const { doc, path } = reference;
    const current = doc.get(path);
    const old = current instanceof Tagged ? current.value : current;
    if (error !== undefined) {
      const isAlias = /^\*[\w-]+$/.test(word) && doc.toString().includes(`&${word.slice(1)}`);
      if (isAlias) throwAmbiguous(word, "an alias");
      if (typeof old !== "string") throwSyntaxError(error);
    }
    const value = typeof parsed === "string"
      ? parsed
      : chooseInterpretation(word, parsed, old, reference);
    if (!keepsTag || !(current instanceof Tagged)) return value;
    const content = typeof value === "string" ? value : value.get();
    if (content instanceof Tagged || (word.startsWith("!!") && value !== word)) return value;
    if (isCollection(content) !== isCollection(old)) {
      throw new UsageError(
        `${JSON.stringify(word)} is ambiguous in place of a value with the tag ${current.tag}: ` +
          "start it with the tag to keep that, or add --verbatim to drop it",
      );
    }
    return new Tagged(
      current.tag,
      isCollection(content) || typeof value === "string" ? value : word,
    );
  };
}
