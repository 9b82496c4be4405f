// The analysis of format version 1. Such an index has no text to reanalyze, so this cannot change.
import { ENGLISH, getOrthography } from "../../text/_language.ts";
import { stemEnglish } from "../../text/stem_english.ts";
import { type AnalysisSettings, type Analyzer, STOPWORD_MARKER } from "./_analyzer.ts";
import { foldCharacters } from "./_normalization.ts";
import { Tokenizer } from "./_tokenizer.ts";

const identity = (text: string): string => text;

/** Folds each word before stemming, and neither splits nor joins compounds. */
export function createVersion1Analyzer({ language, stopwords }: AnalysisSettings): Analyzer {
  const tokenizer = new Tokenizer({
    normalize: foldCharacters,
    clitic: getOrthography(language)?.clitic,
  });
  const stopwordSet = new Set(
    stopwords.map((word) => /^[a-z']*$/.test(word) ? word : foldCharacters(word)),
  );
  const stem = language === ENGLISH ? stemEnglish : identity;
  return {
    formatVersion: 1,
    hasFoldedForms: false,
    scoresStopwords: false,
    expandsUnknownWords: false,
    tokenize: (text) => tokenizer.reset(text),
    isStopword: (word) => stopwordSet.has(word),
    getTerm: (word) => stopwordSet.has(word) ? STOPWORD_MARKER + word : stem(word),
    foldWord: identity,
    foldTerm: identity,
    normalizeWord: identity,
    canBePrefix: (_word, kind) => kind === "word",
    unwrapLines: identity,
  };
}
