// Light stemming, after Larkey, Ballesteros and Connell. Snowball's Arabic keeps the article behind
// "and" (والكتاب), and cuts the first letter from plain nouns (فريق, برنامج) but not from their
// definite forms, so that a word does not find itself.

const ARTICLE = /^[وف]?(?:[بك]?ال|لل)(?=..)/;
/** "Its" and "their", with the ت that a feminine ending turns into before them. */
const POSSESSIVE = /(?<=...)(?:ا?ت)?(?:هما|هم|ها|ه)$/;
const SUFFIXES = ["ا", "تان", "تين", "ان", "ات", "ون", "ين", "و", "ه", "ي"];
const MIN_STEM_LENGTH = 3;

/** The stem of an Arabic word that has no vowel marks. */
export function stemArabic(word: string): string {
  let stem = word.replace(/[أإآ]/g, "ا").replaceAll("ى", "ي").replace(ARTICLE, "")
    .replace(POSSESSIVE, "").replaceAll("ة", "ه");
  for (const suffix of SUFFIXES) {
    if (stem.endsWith(suffix) && stem.length - suffix.length >= MIN_STEM_LENGTH) {
      stem = stem.slice(0, -suffix.length);
    }
  }
  // "And", "with" and "for" cannot be told from a first letter, so they go from every form alike.
  while (stem.length > MIN_STEM_LENGTH && "وبل".includes(stem[0]!)) stem = stem.slice(1);
  return stem;
}
