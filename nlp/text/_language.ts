// What a language is, and what the built-in ones know beyond their stems.
import { createLazyPattern } from "./_characters.ts";
import { stemEnglish } from "./stem_english.ts";
import { ENGLISH_STOPWORDS } from "./stopwords.ts";

/** How the words of a language are searched. {@linkcode loadLanguage} has the built-in ones. */
export interface Language {
  /** A saved index holds the name, and opens only with a language of that name. */
  readonly name: string;
  /** The stem of a word, which is in lower case and has its accents. */
  stem(word: string): string;
  /** Words too common to select documents. Default: none. */
  readonly stopwords?: Iterable<string>;
}

/** How a language is written. */
export interface Orthography {
  /** Sticky. What follows an apostrophe and belongs to the word before it. */
  clitic?: () => RegExp;
  /** Whether the lower case of I has no dot. */
  dotlessI?: boolean;
  /** Maps orthographic variants of a word to one form. */
  normalize?: (word: string) => string;
}

// By the stemmer, so that a copy of a language with other stop words is still built in.
const orthographies = new WeakMap<object, Orthography>();

export function defineBuiltInLanguage(language: Language, orthography: Orthography = {}): Language {
  orthographies.set(language.stem, orthography);
  return Object.freeze(language);
}

/** `undefined` for a user's own language. */
export function getOrthography(language: Language): Orthography | undefined {
  return orthographies.get(language.stem);
}

const CONTRACTION = /'(?:d|m|ll|re|ve)$/;

export const ENGLISH: Language = defineBuiltInLanguage(
  {
    name: "english",
    stem: (word) => stemEnglish(word.includes("'") ? word.replace(CONTRACTION, "") : word),
    stopwords: ENGLISH_STOPWORDS,
  },
  { clitic: createLazyPattern(String.raw`['’](?:[dmst]|ll|re|ve)(?![\p{L}\p{N}\p{M}])`, "iuy") },
);

export const NO_LANGUAGE: Language = defineBuiltInLanguage({ name: "none", stem: (word) => word });
