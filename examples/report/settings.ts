import { dirname, join, resolve } from "node:path";
import { decodeText } from "@plinth/std/nlp";
import { parseDocument, parseFile, type YamlDocument, YamlError } from "@plinth/std/yaml";

export interface Settings {
  title: string;
  docs: string;
  query: string;
  /** A BCP 47 tag. */
  language: string;
  hits: number;
  pageSize: "A4" | "Letter";
  fallbackEncoding: string;
  keystore: string | undefined;
  /** Which key of the keystore. */
  alias: string | undefined;
}

/**
 * Reads `file`, or else the settings.yaml beside the program, which a bundle may lack. Every error
 * is one line that names the file, and the position in it.
 */
export async function readSettings(file: string | undefined): Promise<Settings> {
  const path = file ?? join(import.meta.dirname!, "settings.yaml");
  try {
    return validateSettings(await parseFile(path), path);
  } catch (error) {
    if (file === undefined && error instanceof Deno.errors.NotFound) {
      return validateSettings(parseDocument("{}"), "settings.yaml");
    }
    if (!(error instanceof Error) || error instanceof SettingError) throw error;
    const reason = error instanceof Deno.errors.NotFound ? "no such file" : error.message;
    const line = error instanceof YamlError ? reason.split("\n")[0] : `${path}: ${reason}`;
    throw new SettingError(line, { cause: error });
  }
}

class SettingError extends Error {}

/** Returns the BCP 47 tag for `language`, which is a tag or an English name. */
function parseLanguageTag(language: string): string | undefined {
  const names = new Intl.DisplayNames("en", { type: "language", fallback: "none" });
  const tag = language.replaceAll("_", "-");
  if (/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(tag)) return names.of(tag.split("-")[0]!) && tag;
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  return letters.flatMap((first) => letters.map((second) => first + second))
    .find((code) => names.of(code)?.toLowerCase() === language.toLowerCase());
}

function validateSettings(doc: YamlDocument, path: string): Settings {
  function throwInvalidSetting(key: string, reason: string): never {
    const position = doc.locate([key]);
    throw new SettingError(`${path}:${position?.line}:${position?.column}: ${key} ${reason}`);
  }

  const keys = Object.keys(doc.map([], {}));
  const hits = doc.number("hits", 8);
  if (!Number.isInteger(hits) || hits < 1) {
    throwInvalidSetting("hits", `must be 1, 2 or more, but is ${hits}`);
  }
  const pageSize = doc.string("pageSize", "A4");
  if (pageSize !== "A4" && pageSize !== "Letter") {
    throwInvalidSetting("pageSize", `must be A4 or Letter, but is ${JSON.stringify(pageSize)}`);
  }
  const fallbackEncoding = doc.string("fallbackEncoding", "windows-1252");
  try {
    decodeText(new Uint8Array(), { encoding: fallbackEncoding });
  } catch {
    throwInvalidSetting(
      "fallbackEncoding",
      `is ${JSON.stringify(fallbackEncoding)}, which is no encoding`,
    );
  }
  const name = doc.string("language", "en");
  const language = parseLanguageTag(name) ??
    throwInvalidSetting("language", `is ${JSON.stringify(name)}; write a tag, such as de or pt-BR`);
  const keystore = doc.string("keystore", "");
  const settings: Settings = {
    title: doc.string("title", "").trim() || "Search report",
    docs: resolve(dirname(path), doc.string("docs", ".")),
    query: doc.string("query", ""),
    language,
    hits,
    pageSize,
    fallbackEncoding,
    keystore: keystore ? resolve(dirname(path), keystore) : undefined,
    alias: doc.string("alias", "") || undefined,
  };
  const unknown = keys.find((key) => !Object.hasOwn(settings, key));
  if (unknown) {
    throwInvalidSetting(unknown, `is no setting; there are ${Object.keys(settings).join(", ")}`);
  }
  return settings;
}
