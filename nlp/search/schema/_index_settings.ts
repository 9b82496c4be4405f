// Validates and serializes an index's options, and restores them with the caller's functions.
import { formatValue } from "../../../_internal/format_value.ts";
import { isPlainObject } from "../../../_internal/objects.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateOptions,
  validateType,
} from "../../../_internal/validation.ts";
import { toStringArray } from "../../_validation.ts";
import { ENGLISH, getOrthography, type Language, NO_LANGUAGE } from "../../text/_language.ts";
import type { AnalysisSettings } from "../analysis/_analyzer.ts";
import { createCorruptionError } from "../storage/_index_format.ts";
import type { LoadIndexOptions, SearchIndexOptions, Synonyms } from "../options.ts";

/** Each entry: words of a query, then what else they find. */
export type SynonymRules = [source: string, targets: string[]][];

/** The options, checked and with their defaults. */
export interface IndexSettings extends AnalysisSettings {
  fields: string[];
  boosts: number[];
  store: string[];
  synonyms: SynonymRules;
}

/** The options as JSON. Format version 1 has none of the last three. */
export interface SavedSettings {
  fields: string[];
  boost: Record<string, number>;
  store: string[];
  language: string;
  stopwords: string[];
  ownLanguage?: true;
  ownTokenize?: true;
  synonyms?: SynonymRules;
}

const MAX_FIELDS = 32;
const ACTION = "create the index";
const LOAD = "load the index";
export const INDEX_OPTIONS: OptionNames<SearchIndexOptions> = {
  fields: true,
  store: true,
  boost: true,
  language: true,
  stopwords: true,
  tokenize: true,
  synonyms: true,
};
const LOAD_OPTIONS: OptionNames<LoadIndexOptions> = {
  language: true,
  tokenize: true,
  synonyms: true,
};

export function resolveBoosts(
  boost: Readonly<Record<string, number>>,
  fields: string[],
  defaults: readonly number[],
  action: string,
): number[] {
  const boosts = new Map(Object.entries(boost));
  for (const [field, boost] of boosts) {
    validateChoice(action, "boost", field, fields, RangeError);
    if (typeof boost === "number" && boost >= 1e-6 && boost <= 1e6) continue;
    throwInvalidArgument(action, `boost.${field}`, "from 0.000001 to 1000000", boost, RangeError);
  }
  return fields.map((field, i) => boosts.get(field) ?? defaults[i] ?? 1);
}

function resolveLanguage(
  language: SearchIndexOptions["language"] = ENGLISH,
  action: string,
): Language {
  if (language === "english" || language === "none") {
    return language === "none" ? NO_LANGUAGE : ENGLISH;
  }
  if (typeof language === "string") {
    throw new RangeError(
      `Cannot ${action}: language is ${formatValue(language)}; use "english", "none", or ` +
        `await loadLanguage(${formatValue(language)})`,
    );
  }
  if (typeof language?.name === "string" && typeof language.stem === "function") return language;
  const hint = language instanceof Promise ? "await it" : "it needs a name and a stem function";
  throw new TypeError(`Cannot ${action}: language is ${formatValue(language)}; ${hint}`);
}

function parseSynonyms(synonyms: Synonyms, action: string): SynonymRules {
  if (isPlainObject(synonyms)) {
    return Object.entries(synonyms).map((
      [source, targets],
    ) => [source, toStringArray(targets, action, `synonyms.${source}`)]);
  }
  if (!Array.isArray(synonyms)) {
    throwInvalidArgument(action, "synonyms", "a list of groups or an object", synonyms, TypeError);
  }
  return synonyms.flatMap((words, i): SynonymRules => {
    const group = toStringArray(words, action, `synonyms[${i}]`);
    return group.map((source) => [source, group.filter((word) => word !== source)]);
  });
}

export function resolveIndexSettings(options: SearchIndexOptions, action = ACTION): IndexSettings {
  const fields = [...new Set(toStringArray(options?.fields, action, "fields"))];
  if (fields.length === 0 || fields.length > MAX_FIELDS) {
    throw new RangeError(
      `Cannot ${action}: \`fields\` must have 1 to ${MAX_FIELDS} properties, received ${fields.length}`,
    );
  }
  const language = resolveLanguage(options.language, action);
  const { tokenize } = options;
  if (tokenize !== undefined) validateType(action, "tokenize", tokenize, "function");
  return {
    fields,
    boosts: resolveBoosts(options.boost ?? {}, fields, [], action),
    store: toStringArray(options.store ?? [], action, "store"),
    language,
    stopwords: toStringArray(options.stopwords ?? language.stopwords ?? [], action, "stopwords"),
    tokenize,
    synonyms: parseSynonyms(options.synonyms ?? [], action),
  };
}

export function serializeSettings(settings: IndexSettings): SavedSettings {
  const { fields, boosts, store, language, stopwords, tokenize, synonyms } = settings;
  return {
    fields,
    boost: Object.fromEntries(fields.map((field, i) => [field, boosts[i]!])),
    store,
    language: language.name,
    stopwords,
    ...!getOrthography(language) && { ownLanguage: true },
    ...tokenize && { ownTokenize: true },
    ...synonyms.length > 0 && { synonyms },
  };
}

/** Restores the settings of a saved index. A different language or tokenizer is a `TypeError`. */
export function restoreSettings(saved: SavedSettings, options: LoadIndexOptions): IndexSettings {
  validateOptions(LOAD, options, LOAD_OPTIONS);
  let settings: IndexSettings;
  try {
    settings = resolveIndexSettings({
      ...saved,
      language: "none",
      tokenize: undefined,
      synonyms: [],
    });
    settings.synonyms = (saved.synonyms ?? [])
      .map(([source, targets]) => [String(source), toStringArray(targets, LOAD, "synonyms")]);
    if (typeof saved.language !== "string") throw new TypeError("It names no language");
  } catch (cause) {
    throw createCorruptionError("its options are invalid", cause);
  }
  const createError = (reason: string): TypeError =>
    new TypeError(`Cannot ${LOAD}: it was created ${reason}`);
  const { language: name, ownLanguage = false, ownTokenize = false } = saved;
  const createdWith = `with ${ownLanguage ? "the custom language" : "the language"} ${
    formatValue(name)
  }`;
  const isAlwaysLoaded = !ownLanguage && (name === "english" || name === "none");
  if (options.language === undefined && !isAlwaysLoaded) {
    throw createError(
      `${createdWith}; ${ownLanguage ? "" : "use SearchIndex.load, or "}pass it as language`,
    );
  }
  const language = resolveLanguage(options.language ?? name as "english" | "none", LOAD);
  if (language.name !== name || !getOrthography(language) !== ownLanguage) {
    const kind = getOrthography(language) ? "the built-in" : "the custom";
    throw createError(`${createdWith}, but language is ${kind} ${formatValue(language.name)}`);
  }
  if (ownTokenize && typeof options.tokenize !== "function") {
    throw createError("with a tokenize function; pass the same one as tokenize");
  }
  if (!ownTokenize && options.tokenize !== undefined) {
    throw createError("without tokenize; omit that option");
  }
  const synonyms = options.synonyms === undefined
    ? settings.synonyms
    : parseSynonyms(options.synonyms, LOAD);
  return { ...settings, language, tokenize: options.tokenize, synonyms };
}
