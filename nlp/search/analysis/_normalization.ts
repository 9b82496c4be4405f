// Word normalization and folding. Saved indexes depend on every detail of these functions.
import {
  createLazyPattern,
  getCodeUnit,
  INVISIBLE,
  normalizeApostrophes,
} from "../../text/_characters.ts";

/** Letters whose stroke or ligature Unicode does not decompose. */
const PLAIN_LETTERS = new Map(
  "ł:l ø:o đ:d ð:d ħ:h ŧ:t þ:th æ:ae œ:oe ς:σ".split(" ")
    .map((pair) => pair.split(":") as [string, string]),
);
const SPECIAL_LETTER = createLazyPattern(`[${[...PLAIN_LETTERS.keys()].join("")}]`, "g");

// Accents, Hebrew and Arabic vowel points, and the tatweel. Marks that tell letters apart stay:
// Indic vowel signs, kana voicing, and those of Cyrillic й, ў and ї.
const OPTIONAL_MARK = createLazyPattern(
  String.raw`(?<![иу])\u0306|(?<!і)\u0308|[[\u0300-\u036f]--[\u0306\u0308]]|` +
    String.raw`[[\u0591-\u05c7]&&\p{M}]|[\u064b-\u065f\u0670\u0640\p{VS}${INVISIBLE}]`,
  "gv",
);

const HYPHEN = 0x2d;
const NOT_ASCII = /[^\0-\x7f]/;

/** The simple letters end here. */
export const SIMPLE_END = 0x530;

/**
 * Returns true for a non-ASCII Latin, Greek or Cyrillic letter whose normalization is context-free.
 * Capital sigma is excluded: its lower case depends on what follows.
 */
export function isSimpleLetter(unit: number): boolean {
  if (unit < 0x250) return unit >= 0xc0 && unit !== 0xd7 && unit !== 0xf7;
  if (unit < 0x400) return unit >= 0x3a4 ? unit <= 0x3ce : unit >= 0x391 && unit <= 0x3a1;
  return unit < 0x482 || (unit >= 0x48a && unit < SIMPLE_END);
}

const isAsciiWordUnit = (unit: number): boolean =>
  (unit >= 0x61 && unit <= 0x7a) || (unit >= 0x30 && unit <= 0x39);

/** Kana, common Han characters and Hangul syllables also normalize without context. */
const isSimpleCharacter = (unit: number): boolean =>
  unit >= 0x4e00
    ? unit <= 0x9fff || (unit >= 0xac00 && unit <= 0xd7a3)
    : (unit >= 0x3041 && unit <= 0x3096) || (unit >= 0x30a1 && unit <= 0x30fa);

const isSimpleUnit = (unit: number): boolean =>
  isAsciiWordUnit(unit) || isSimpleLetter(unit) || isSimpleCharacter(unit);

/** Whether a word in lower case has only digits, and simple letters and characters. */
export function isSimple(word: string): boolean {
  for (let i = 0, end = word.length; i < end; i++) {
    if (!isSimpleUnit(getCodeUnit(word, i))) return false;
  }
  return true;
}

/** Returns true for lower case ASCII letters and digits, which need no normalization. */
export function isAsciiWord(word: string): boolean {
  for (let i = 0, end = word.length; i < end; i++) {
    if (!isAsciiWordUnit(getCodeUnit(word, i))) return false;
  }
  return true;
}

/** Wraps a normalizer with a per-letter lookup table, which serves words of simple letters. */
function withLookupTable(normalizeCase: (word: string) => string): (word: string) => string {
  const SAME = 1;
  const OTHER = 2;
  const NOT_SIMPLE = 3;
  const replacements = new Map<number, string>();
  let table: Uint8Array | undefined;
  function classifyUnit(unit: number): number {
    if (!isSimpleUnit(unit) && unit !== HYPHEN) return NOT_SIMPLE;
    const letter = String.fromCharCode(unit);
    const normalized = normalizeCase(letter);
    if (normalized !== letter) replacements.set(unit, normalized);
    return normalized === letter ? SAME : OTHER;
  }
  return (word) => {
    table ??= new Uint8Array(0x10000);
    const kinds = table;
    let result = "";
    let from = 0;
    for (let i = 0, end = word.length; i < end; i++) {
      const unit = getCodeUnit(word, i);
      const kind = kinds[unit] ||= classifyUnit(unit);
      if (kind === SAME) continue;
      if (kind === NOT_SIMPLE) return normalizeCase(word);
      result += word.slice(from, i) + replacements.get(unit)!;
      from = i + 1;
    }
    return from === 0 ? word : result + word.slice(from);
  };
}

/** A word without its case, accents and width. */
export const foldCharacters: (word: string) => string = withLookupTable((word) => {
  if (!NOT_ASCII.test(word)) return word.toLowerCase();
  // The round trip through upper case maps ß to ss, and ı to i.
  return normalizeApostrophes(word.normalize("NFKD").toLowerCase().toUpperCase().toLowerCase())
    .replace(OPTIONAL_MARK(), "")
    .replace(SPECIAL_LETTER(), (letter) => PLAIN_LETTERS.get(letter)!)
    .normalize();
});

/** Whether a word in lower case has accents that folding takes off. */
export function hasAccents(word: string): boolean {
  for (let i = 0, end = word.length; i < end; i++) {
    const unit = getCodeUnit(word, i);
    if (unit >= 0xe0 && (unit <= 0x4ff || (unit >= 0x1e00 && unit <= 0x1fff))) {
      return foldCharacters(word) !== word;
    }
  }
  return false;
}

const IGNORABLE = createLazyPattern(String.raw`[\0-\x03\u0640\p{VS}${INVISIBLE}]`, "gv");

/** The characters that are used as apostrophes. Unicode classifies the last five as letters. */
export const APOSTROPHES = "'’‘`´′ʼʻʹʾʿ";
const APOSTROPHE = createLazyPattern(`[${APOSTROPHES}]`, "g");

const createLowerCaser = (dotlessI: boolean) =>
  withLookupTable((word) => {
    const composed = word.replace(IGNORABLE(), "").replace(APOSTROPHE(), "'").normalize("NFKC")
      .replaceAll("İ", "i").replaceAll("♯", "#");
    return (dotlessI ? composed.replaceAll("I", "ı") : composed).toLowerCase().normalize();
  });
const toLowerCaseDefault = createLowerCaser(false);
const toLowerCaseTurkic = createLowerCaser(true);

/** A word as it was written, but for case, width and normal form. It keeps its accents. */
export function normalizeWordCase(word: string, dotlessI: boolean): string {
  return dotlessI ? toLowerCaseTurkic(word) : toLowerCaseDefault(word);
}

const VOWEL_POINTS = createLazyPattern(
  String.raw`[[[\u0591-\u05c7]&&\p{M}]\u064b-\u0652\u0670]|(?<=\p{sc=Cyrl})\u0301`,
  "gv",
);
/** Persian and Urdu keyboards have their own code points for some of Arabic's. Then its separators. */
const EQUIVALENT_LETTERS = new Map(
  Object.entries({ "ی": "ي", "ک": "ك", "ہ": "ه", "ۀ": "ه", "ە": "ه", "٫": ".", "٬": "," }),
);
const EQUIVALENT_LETTER = createLazyPattern(`[${[...EQUIVALENT_LETTERS.keys()].join("")}]`, "g");

/** Unicode gives each script's digits in a row, from zero. */
function toAsciiDigit(digit: string): string {
  const point = digit.codePointAt(0)!;
  let before = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(point - before - 1))) before++;
  return String(before % 10);
}

/** Normalizes digits, equivalent letter forms and optional vowel points. */
export const normalizeLetterForms: (word: string) => string = withLookupTable((word) => {
  if (!NOT_ASCII.test(word)) return word;
  return word.replace(VOWEL_POINTS(), "").replaceAll("ς", "σ").replace(
    /[^\P{Nd}\d]/gu,
    toAsciiDigit,
  )
    .replace(EQUIVALENT_LETTER(), (letter) => EQUIVALENT_LETTERS.get(letter)!);
});

/** A word without what joins its pieces. The dot of a number stays. */
export function removeJoiners(word: string): string {
  // Fast path for hyphens: the regular expression takes several times as long.
  let result = "";
  let from = 0;
  for (let i = 0, end = word.length; i < end; i++) {
    const unit = getCodeUnit(word, i);
    if (isSimpleUnit(unit)) continue;
    if (unit !== HYPHEN) return word.replace(/[-\u2010-\u2013_'`&,\s]|(?<!\d)\.|\.(?!\d)/g, "");
    result += word.slice(from, i);
    from = i + 1;
  }
  return from === 0 ? word : result + word.slice(from);
}

/** The keys that are pressed for the final consonants of Hangul, and for its vowels from ㅘ on. */
const FINALS =
  "ㄱ ㄲ ㄱㅅ ㄴ ㄴㅈ ㄴㅎ ㄷ ㄹ ㄹㄱ ㄹㅁ ㄹㅂ ㄹㅅ ㄹㅌ ㄹㅍ ㄹㅎ ㅁ ㅂ ㅂㅅ ㅅ ㅆ ㅇ ㅈ ㅊ ㅋ ㅌ ㅍ ㅎ";
const VOWELS = "ㅗㅏ ㅗㅐ ㅗㅣ ㅛ ㅜ ㅜㅓ ㅜㅔ ㅜㅣ ㅠ ㅡ ㅡㅣ";
const FIRST_FINAL = 0x11a8;
const FIRST_VOWEL = 0x116a;
let keystrokeTables: string[][] | undefined;

/** While 가나 is typed the screen shows 간, and 구 comes before 국. As keys, each begins its word. */
function toKeystrokes(syllables: string): string {
  keystrokeTables ??= [FINALS, VOWELS].map((item) => item.normalize("NFKD").split(" "));
  const [finals, vowels] = keystrokeTables;
  return syllables.normalize("NFD").replace(/[\u116a-\u1174\u11a8-\u11c2]/g, (jamo) => {
    const unit = getCodeUnit(jamo, 0);
    return unit < FIRST_FINAL ? vowels![unit - FIRST_VOWEL]! : finals![unit - FIRST_FINAL]!;
  });
}

const foldLetters = withLookupTable((word) =>
  foldCharacters(word).replaceAll("ى", "ي").replaceAll("ة", "ه").replace(/[가-힣]+/g, toKeystrokes)
);

/** Returns a word without case, accents and joiners, and with Hangul as keystrokes. */
export function toFoldedForm(word: string): string {
  return removeJoiners(foldLetters(word)) || word;
}
