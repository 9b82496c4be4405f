import { encodeText } from "../_internal/text.ts";
import { YamlDocument } from "./document.ts";
import type { ParseOptions } from "./options.ts";
import { createErrorAt } from "./read/_error_locations.ts";
import { resolveSettings } from "./read/_settings.ts";
import { readText } from "./read/_source.ts";

/** A Markdown file, split into its YAML front matter and its body. */
export interface FrontMatter {
  /** The front matter, with the line numbers of the file. It is empty if the file has none. */
  readonly document: YamlDocument;
  /** The text after the closing delimiter's line, or all text if there is no front matter. */
  body: string;
  /** Returns the complete file with the edits. An edit adds front matter if there was none. */
  toString(): string;
  /** Returns the complete file in its original encoding, or in UTF-8 if it was a string. */
  toBytes(): Uint8Array<ArrayBuffer>;
}

const OPENING_DELIMITER = /^\s*---[ \t]*(?:\r\n?|\n)/;
const CLOSING_DELIMITER = /(?<=^|[\r\n])(?:---|\.\.\.)[ \t]*(?:\r\n?|\n|$)/;
/** TOML's `+++`, or a language name as in `---json`. */
const NON_YAML_DELIMITER = /^\s*(?:\+\+\+|---\w)/;

/** Returns the YAML with its opening delimiter, and the closing delimiter's line. */
function findFrontMatter(
  text: string,
  fileName: string | undefined,
): { yaml: string; closingLine: string } | undefined {
  function throwInvalidFrontMatter(message: string): never {
    const offset = text.search(/\S/);
    throw createErrorAt(text, { code: "ERR_FRONT_MATTER", message, offset }, fileName);
  }
  const openingLine = OPENING_DELIMITER.exec(text)?.[0];
  if (openingLine === undefined) {
    if (!NON_YAML_DELIMITER.test(text)) return undefined;
    throwInvalidFrontMatter("the front matter is not YAML between two lines of ---");
  }
  const closing = CLOSING_DELIMITER.exec(text.slice(openingLine.length)) ??
    throwInvalidFrontMatter("the front matter has no end; close it with a line of ---");
  return { yaml: text.slice(0, openingLine.length + closing.index), closingLine: closing[0] };
}

/**
 * Splits a Markdown file into its YAML front matter, which can be read and edited, and its body.
 *
 * ```ts
 * import { parseFrontMatter } from "@plinth/std/yaml";
 * import assert from "node:assert/strict";
 *
 * const page = parseFrontMatter("---\ndraft: true # for now\n---\n# Tea\n");
 * page.document.set("draft", false);
 * assert.equal(page.body, "# Tea\n");
 * assert.equal(page.toString(), "---\ndraft: false # for now\n---\n# Tea\n");
 * ```
 *
 * @param markdown The text or the bytes of the complete file.
 * @throws {YamlError} With the code `ERR_FRONT_MATTER` if the front matter is not closed or is in
 * another language, and with the codes of {@linkcode parseDocument} if its YAML is invalid.
 */
export function parseFrontMatter(
  markdown: string | Uint8Array,
  options?: ParseOptions,
): FrontMatter {
  const settings = resolveSettings(options);
  const { text, encoding, bom } = readText(markdown, settings);
  const lineBreak = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const match = findFrontMatter(text, settings.fileName);
  const { yaml, closingLine } = match ??
    { yaml: `---${lineBreak}`, closingLine: `---${lineBreak}` };
  const document = new YamlDocument(yaml, options);

  function serializeFile(): string {
    const { body } = frontMatter;
    // YAML allows a value on the line of the `---`, and site generators do not.
    const editedYaml = document.toString().replace(/^(\s*---)[ \t]+(?=\S)/, `$1${lineBreak}`);
    if (!match && editedYaml === yaml) return body;
    const separator = body === "" || /[\r\n]$/.test(closingLine) ? "" : lineBreak;
    return editedYaml + closingLine + separator + body;
  }
  const frontMatter: FrontMatter = {
    document,
    body: match ? text.slice(yaml.length + closingLine.length) : text,
    toString: () => (bom ? "\uFEFF" : "") + serializeFile(),
    toBytes: () => encodeText({ text: serializeFile(), encoding, bom }),
  };
  return frontMatter;
}
