// The built-in languages, and the repairs that their packages need. Each import is a literal, so
// that a bundler finds it. Saved indexes depend on these stems, so the packages' version is pinned.
//
// At start, Deno resolves the package of each `import()` on its own, and those of all static
// imports in one go. So each is also named in an unused static import, which transpiling removes.
// That spares a quarter of the start-up, if this file is itself imported statically.
// deno-lint-ignore-file verbatim-module-syntax
import { validateType } from "../../_internal/validation.ts";
import * as _armenianStemmer from "@orama/stemmers/armenian";
import * as _danishStemmer from "@orama/stemmers/danish";
import * as _dutchStemmer from "@orama/stemmers/dutch";
import * as _finnishStemmer from "@orama/stemmers/finnish";
import * as _frenchStemmer from "@orama/stemmers/french";
import * as _germanStemmer from "@orama/stemmers/german";
import * as _greekStemmer from "@orama/stemmers/greek";
import * as _hungarianStemmer from "@orama/stemmers/hungarian";
import * as _indianStemmer from "@orama/stemmers/indian";
import * as _indonesianStemmer from "@orama/stemmers/indonesian";
import * as _irishStemmer from "@orama/stemmers/irish";
import * as _italianStemmer from "@orama/stemmers/italian";
import * as _lithuanianStemmer from "@orama/stemmers/lithuanian";
import * as _nepaliStemmer from "@orama/stemmers/nepali";
import * as _norwegianStemmer from "@orama/stemmers/norwegian";
import * as _portugueseStemmer from "@orama/stemmers/portuguese";
import * as _romanianStemmer from "@orama/stemmers/romanian";
import * as _russianStemmer from "@orama/stemmers/russian";
import * as _serbianStemmer from "@orama/stemmers/serbian";
import * as _spanishStemmer from "@orama/stemmers/spanish";
import * as _swedishStemmer from "@orama/stemmers/swedish";
import * as _tamilStemmer from "@orama/stemmers/tamil";
import * as _turkishStemmer from "@orama/stemmers/turkish";
import * as _arabicStopwords from "@orama/stopwords/arabic";
import * as _armenianStopwords from "@orama/stopwords/armenian";
import * as _bulgarianStopwords from "@orama/stopwords/bulgarian";
import * as _danishStopwords from "@orama/stopwords/danish";
import * as _dutchStopwords from "@orama/stopwords/dutch";
import * as _finnishStopwords from "@orama/stopwords/finnish";
import * as _frenchStopwords from "@orama/stopwords/french";
import * as _germanStopwords from "@orama/stopwords/german";
import * as _greekStopwords from "@orama/stopwords/greek";
import * as _hungarianStopwords from "@orama/stopwords/hungarian";
import * as _indianStopwords from "@orama/stopwords/indian";
import * as _indonesianStopwords from "@orama/stopwords/indonesian";
import * as _irishStopwords from "@orama/stopwords/irish";
import * as _italianStopwords from "@orama/stopwords/italian";
import * as _lithuanianStopwords from "@orama/stopwords/lithuanian";
import * as _nepaliStopwords from "@orama/stopwords/nepali";
import * as _norwegianStopwords from "@orama/stopwords/norwegian";
import * as _portugueseStopwords from "@orama/stopwords/portuguese";
import * as _romanianStopwords from "@orama/stopwords/romanian";
import * as _russianStopwords from "@orama/stopwords/russian";
import * as _sanskritStopwords from "@orama/stopwords/sanskrit";
import * as _serbianStopwords from "@orama/stopwords/serbian";
import * as _spanishStopwords from "@orama/stopwords/spanish";
import * as _swedishStopwords from "@orama/stopwords/swedish";
import * as _tamilStopwords from "@orama/stopwords/tamil";
import * as _turkishStopwords from "@orama/stopwords/turkish";
import * as _ukrainianStopwords from "@orama/stopwords/ukrainian";
import { formatValue } from "../../_internal/format_value.ts";
import { createLazyPattern } from "./_characters.ts";
import {
  defineBuiltInLanguage,
  ENGLISH,
  type Language,
  NO_LANGUAGE,
  type Orthography,
} from "./_language.ts";

type Stem = (word: string) => string;

interface LanguageSource {
  /** Its other names. */
  tags: string;
  load(): [Promise<{ stemmer: Stem }>, Promise<{ stopwords: string[] }>];
  stem?: (stem: Stem) => Stem;
  stopwords?: (words: string[]) => string[];
  orthography?: Orthography;
}

/** Replaces each letter of `from`. Several lists were once read in the wrong code page. */
function createLetterReplacer(from: string, to: string): Stem {
  const pattern = new RegExp(`[${from}]`, "g");
  return (word) => word.replace(pattern, (letter) => to[from.indexOf(letter)]!);
}

/** For a list that has nouns and verbs too, such as "estados" and "trabajo". */
const keepShortWords = (words: string[]): string[] => words.filter((word) => word.length <= 4);
/** A stop word has no stem and is never required, so a word that people look for must not be one. */
const createWordExcluder = (nouns: string) => (words: string[]): string[] =>
  words.filter((word) => !nouns.split(" ").includes(word));
const toCedillaForms = createLetterReplacer("șț", "şţ");

/** Vietnamese writes the tone of a final oa, oe or uy on either vowel: hòa, hoà. */
function moveToneMarkLast(word: string): string {
  return word.normalize("NFD").replace(/([ou])([\u0300\u0301\u0303\u0309\u0323])([aey])$/, "$1$3$2")
    .normalize();
}

/** The Greek list has no accents, and a word has one on any of its vowels. */
function generateStressedForms(word: string): string[] {
  const addStress = (index: number): string =>
    `${word.slice(0, index + 1)}\u0301${word.slice(index + 1)}`;
  const vowels = [...word.matchAll(/[αεηιουω]/g)];
  return [word, ...vowels.map(({ index }) => addStress(index).normalize())];
}

const SOURCES: Record<string, LanguageSource> = {
  arabic: {
    tags: "ar",
    load: () => [
      import("./_arabic.ts").then(({ stemArabic }) => ({ stemmer: stemArabic })),
      import("@orama/stopwords/arabic"),
    ],
    stopwords: (words) =>
      createWordExcluder("أب أخ اثر الف بيد حار سنة شرع صفر طاق عام عدد عشر عين قوة نفس يوم")(words)
        .filter((
          word,
        ) => word.length <= 3 || /^ال[ذت]ي/.test(word)),
  },
  armenian: {
    tags: "hy",
    load: () => [import("@orama/stemmers/armenian"), import("@orama/stopwords/armenian")],
  },
  bulgarian: {
    tags: "bg",
    load: () => [
      import("./_cyrillic.ts").then(({ stemBulgarian }) => ({ stemmer: stemBulgarian })),
      import("@orama/stopwords/bulgarian"),
    ],
    stopwords: keepShortWords,
  },
  danish: {
    tags: "da",
    load: () => [import("@orama/stemmers/danish"), import("@orama/stopwords/danish")],
  },
  dutch: {
    tags: "nl",
    load: () => [import("@orama/stemmers/dutch"), import("@orama/stopwords/dutch")],
  },
  finnish: {
    tags: "fi",
    load: () => [import("@orama/stemmers/finnish"), import("@orama/stopwords/finnish")],
  },
  french: {
    tags: "fr",
    load: () => [import("@orama/stemmers/french"), import("@orama/stopwords/french")],
    stopwords: createWordExcluder("avions aura sommes"),
  },
  german: {
    tags: "de",
    load: () => [import("@orama/stemmers/german"), import("@orama/stopwords/german")],
    // Without the keys, Müller is typed as Mueller. The stemmer drops the dots anyway.
    stem: (stem) => (word) => stem(word.replace(/(?<=[ao]|(?<![aeiouyäöüq])u)e/g, "")),
  },
  greek: {
    tags: "el",
    load: () => [import("@orama/stemmers/greek"), import("@orama/stopwords/greek")],
    stopwords: (words) => words.flatMap(generateStressedForms),
  },
  hindi: {
    tags: "hi indian",
    load: () => [import("@orama/stemmers/indian"), import("@orama/stopwords/indian")],
    stopwords: createWordExcluder("घर वर्ग बाला"),
  },
  hungarian: {
    tags: "hu",
    load: () => [import("@orama/stemmers/hungarian"), import("@orama/stopwords/hungarian")],
    stopwords: keepShortWords,
  },
  indonesian: {
    tags: "id",
    load: () => [import("@orama/stemmers/indonesian"), import("@orama/stopwords/indonesian")],
  },
  irish: {
    tags: "ga",
    load: () => [import("@orama/stemmers/irish"), import("@orama/stopwords/irish")],
  },
  italian: {
    tags: "it",
    load: () => [import("@orama/stemmers/italian"), import("@orama/stopwords/italian")],
  },
  lithuanian: {
    tags: "lt",
    load: () => [import("@orama/stemmers/lithuanian"), import("@orama/stopwords/lithuanian")],
    stopwords: (words) => words.map(createLetterReplacer("àèæëáðøûþ", "ąčęėįšųūž")),
  },
  nepali: {
    tags: "ne",
    load: () => [import("@orama/stemmers/nepali"), import("@orama/stopwords/nepali")],
  },
  norwegian: {
    tags: "no nb nn",
    load: () => [import("@orama/stemmers/norwegian"), import("@orama/stopwords/norwegian")],
  },
  portuguese: {
    tags: "pt",
    load: () => [import("@orama/stemmers/portuguese"), import("@orama/stopwords/portuguese")],
  },
  romanian: {
    tags: "ro",
    load: () => [import("@orama/stemmers/romanian"), import("@orama/stopwords/romanian")],
    stopwords: createWordExcluder("acord drept frumos graţie halbă mie noroc rog spate timp zi"),
    // It knows ș and ț only with the cedilla of old code pages.
    stem: (stem) => (word) => stem(toCedillaForms(word)),
    orthography: { normalize: toCedillaForms },
  },
  russian: {
    tags: "ru",
    load: () => [import("@orama/stemmers/russian"), import("@orama/stopwords/russian")],
  },
  sanskrit: {
    tags: "sa",
    load: () => [
      import("./_sanskrit.ts").then(({ stemSanskrit }) => ({ stemmer: stemSanskrit })),
      import("@orama/stopwords/sanskrit"),
    ],
  },
  serbian: {
    tags: "sr",
    load: () => [import("@orama/stemmers/serbian"), import("@orama/stopwords/serbian")],
    stopwords: (words) => keepShortWords(words.map(createLetterReplacer("æèð", "ćčđ"))),
  },
  spanish: {
    tags: "es",
    load: () => [import("@orama/stemmers/spanish"), import("@orama/stopwords/spanish")],
    stopwords: (words) =>
      createWordExcluder("dia dias día días fin lado modo pais paìs uso")(keepShortWords(words))
        .filter((word) => word.length > 1 || "aeouy".includes(word)),
  },
  swedish: {
    tags: "sv",
    load: () => [import("@orama/stemmers/swedish"), import("@orama/stopwords/swedish")],
  },
  tamil: {
    tags: "ta",
    load: () => [import("@orama/stemmers/tamil"), import("@orama/stopwords/tamil")],
    // It takes the plural of a noun in -am to the singular, which is not yet the stem.
    stem: (stem) => (word) => word.includes("ங்கள") ? stem(stem(word)) : stem(word),
  },
  turkish: {
    tags: "tr",
    load: () => [import("@orama/stemmers/turkish"), import("@orama/stopwords/turkish")],
    stopwords: (words) => words.map(createLetterReplacer("ýþţðđ", "ışşğğ")),
    // An apostrophe parts a name from its endings.
    stem: (stem) => (word) => stem(word.split("'")[0]!),
    orthography: {
      dotlessI: true,
      clitic: createLazyPattern(String.raw`['’]\p{L}[\p{L}\p{M}]{0,15}(?![\p{L}\p{M}])`, "uy"),
    },
  },
  ukrainian: {
    tags: "uk",
    load: () => [
      import("./_cyrillic.ts").then(({ stemUkrainian }) => ({ stemmer: stemUkrainian })),
      import("@orama/stopwords/ukrainian"),
    ],
    stopwords: (words) => words.map(createLetterReplacer("╡╞╙", "іїє")),
  },
  vietnamese: {
    tags: "vi",
    // Its words do not inflect, and each common syllable is also half of a longer word.
    load: () => [Promise.resolve({ stemmer: (word) => word }), Promise.resolve({ stopwords: [] })],
    orthography: { normalize: moveToneMarkLast },
  },
};

const loaded = new Map<string, Language>([["english", ENGLISH], ["none", NO_LANGUAGE]]);

/**
 * Loads the stemmer and the stop words of one built-in language.
 *
 * @param name The English name or a BCP 47 tag: `"german"`, `"de"` or `"de-CH"`.
 * @throws {RangeError} If the language is unknown. The message lists all.
 */
export async function loadLanguage(name: string): Promise<Language> {
  validateType("load the language", "name", name, "string");
  const tag = name.toLowerCase().split(/[-_]/)[0]!;
  const known = tag === "en"
    ? "english"
    : Object.keys(SOURCES).find((key) => SOURCES[key]!.tags.split(" ").includes(tag)) ?? tag;
  if (loaded.has(known)) return loaded.get(known)!;
  if (!Object.hasOwn(SOURCES, known)) {
    const names = ["english", ...Object.keys(SOURCES)].sort().join(", ");
    throw new RangeError(
      `Cannot load the language ${formatValue(name)}: there are only ${names}; ` +
        `use "none" to match words without stems`,
    );
  }
  const source = SOURCES[known]!;
  const [{ stemmer }, { stopwords }] = await Promise.all(source.load());
  const words = (source.stopwords?.(stopwords) ?? stopwords)
    .map((word) => word.replace(/[\ufeff-]/g, "").toLowerCase());
  const language = loaded.get(known) ?? defineBuiltInLanguage({
    name: known,
    stem: source.stem?.(stemmer) ?? stemmer,
    stopwords: Object.freeze([...new Set(words)]),
  }, source.orthography);
  loaded.set(known, language);
  return language;
}
