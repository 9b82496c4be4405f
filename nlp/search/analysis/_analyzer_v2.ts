// The analysis of format version 2, which every new index has.
import { validateType } from "../../../_internal/validation.ts";
import { StringTable } from "../../_string_table.ts";
import { createLazyPattern } from "../../text/_characters.ts";
import { ENGLISH, getOrthography } from "../../text/_language.ts";
import { stemPorter2 } from "../../text/stem_english.ts";
import {
  type AnalysisSettings,
  type Analyzer,
  getMarker,
  STOPWORD_MARKER,
  stripMarker,
} from "./_analyzer.ts";
import { CompoundTokenizer, HYPHENATION, JOINED } from "./_compound_tokenizer.ts";
import { CustomTokenizer } from "./_custom_tokenizer.ts";
import {
  foldCharacters,
  isAsciiWord,
  isSimple,
  normalizeLetterForms,
  normalizeWordCase,
  removeJoiners,
  toFoldedForm,
} from "./_normalization.ts";
import { LINE_WRAP } from "./_tokenizer.ts";

/** In a term, ends a folded form that cannot be derived from the stem after it. */
const FOLDED_TERM_END = "\x03";
/** No language has a longer word, and some stemmers take quadratic time. */
const MAX_STEMMED_LENGTH = 100;
// The lookahead rejects most offsets before the slower lookbehinds run.
const LINE_BREAK_IN_WORD = createLazyPattern(
  String.raw`(?=[ \t]{0,4}[\r\n])(?:${LINE_WRAP}|${HYPHENATION})`,
  "gv",
);

function unwrapLines(text: string): string {
  const mayHaveWrappedWord = /[^\0-,.-\u0dff]\s*[\r\n]/.test(text);
  return mayHaveWrappedWord ? text.replace(LINE_BREAK_IN_WORD(), "") : text;
}

function getFoldedPrefix(term: string): string {
  const end = term.indexOf(FOLDED_TERM_END);
  return end < 0 ? term : term.slice(0, end);
}

/** The English rules see no accented letter as a vowel, so "résumés" keeps more than "resumes". */
function getEnglishTerm(word: string): string {
  const folded = foldCharacters(word);
  // Such a word has no apostrophe and no capital either.
  const stem = isSimple(word) && isSimple(folded) ? stemPorter2 : ENGLISH.stem;
  const result = stem(word);
  if (folded === word) return result;
  const foldedTerm = toFoldedForm(stem(folded));
  return foldedTerm === toFoldedForm(result) ? result : foldedTerm + FOLDED_TERM_END + result;
}

export function createVersion2Analyzer(
  { language, stopwords, tokenize }: AnalysisSettings,
): Analyzer {
  const { clitic, dotlessI = false, normalize: normalizeVariant } = getOrthography(language) ?? {};
  const normalizeCase = (word: string): string => normalizeWordCase(word, dotlessI);
  const tokenizer = tokenize
    ? new CustomTokenizer(tokenize, normalizeCase)
    : new CompoundTokenizer({
      normalize: normalizeCase,
      clitic,
      dotlessI,
      pairsAcrossLines: true,
      allDecimals: true,
    });
  function normalizeWord(word: string): string {
    const standard = normalizeLetterForms(word);
    return (normalizeVariant && !isAsciiWord(word) ? normalizeVariant(standard) : standard) || word;
  }
  // A `Set` would leave JavaScript to hash each new string.
  const stopwordSet = StringTable.from(
    stopwords.map((w) => /^[a-z']*$/.test(w) ? w : normalizeWord(normalizeCase(w))),
  );
  const isListedStopword = (normalized: string): boolean => stopwordSet.findString(normalized) >= 0;
  const isEnglish = language.stem === ENGLISH.stem;
  function stem(word: string, isKnownAscii = false): string {
    if (word.length > MAX_STEMMED_LENGTH) return word;
    if (isEnglish && (isKnownAscii || isAsciiWord(word))) return stemPorter2(word);
    if (isEnglish) return getEnglishTerm(word);
    const result = language.stem(word);
    validateType("read the text", "language.stem()", result, "string");
    return result || word;
  }
  return {
    formatVersion: 2,
    hasFoldedForms: true,
    scoresStopwords: true,
    expandsUnknownWords: true,
    preservesInitial: isEnglish,
    tokenize: (text) => tokenizer.reset(text),
    isStopword: (word) => isListedStopword(normalizeWord(word)),
    getTerm(word): string {
      if (isAsciiWord(word)) {
        return isListedStopword(word) ? STOPWORD_MARKER + word : stem(word, true);
      }
      const marker = getMarker(word);
      const normalized = normalizeWord(stripMarker(word));
      if (marker === JOINED) return word[0] + stem(removeJoiners(normalized));
      const term = isListedStopword(normalized) ? STOPWORD_MARKER + normalized : stem(normalized);
      return marker ? word[0] + term : term;
    },
    foldWord: (word) => isAsciiWord(word) ? word : toFoldedForm(normalizeWord(stripMarker(word))),
    foldTerm: (term) => isAsciiWord(term) ? term : toFoldedForm(getFoldedPrefix(stripMarker(term))),
    normalizeWord,
    // The last Hangul syllable may be incomplete while it is typed.
    canBePrefix: (word, kind, isLast) =>
      kind === "word" || (isLast && /\p{sc=Hangul}$/u.test(word)),
    unwrapLines,
  };
}
