// Takes the case ending from a noun in a, ā, i, ī or u. The package's stemmer knows only the
// nominative and accusative, and no Devanagari.

function createTransliterationMap(letters: string, latin: string): Map<string, string> {
  return new Map(latin.split(" ").map((normalized, i) => [letters[i]!, normalized]));
}

const VOWELS = "ā i ī u ū ṛ ṝ e ai o au";
const CONSONANTS = createTransliterationMap(
  "कखगघङचछजझञटठडढणतथदधनपफबभमयरलवशषसह",
  "k kh g gh ṅ c ch j jh ñ ṭ ṭh ḍ ḍh ṇ t th d dh n p ph b bh m y r l v ś ṣ s h",
);
/** What takes the place of a consonant's own a. The last, the virama, leaves no vowel. */
const SIGNS = createTransliterationMap("ािीुूृॄेैोौ्", `${VOWELS} `);
const OTHERS = createTransliterationMap("अआइईउऊऋॠएऐओऔंः", `a ${VOWELS} ṃ ḥ`);

const SUFFIX = new RegExp(
  "(?<=..)(?:[aāiīuū]bhyām|[āeiīuū]bh(?:ya|i)ḥ|[āīū][nṇ]ām|[eiīuū]ṣu|āsu|asya|e[nṇ]a|[iu][nṇ]ā|" +
    "āy(?:āḥ|ām|ai|a)|a[yv](?:oḥ|aḥ|ā|e)|y(?:āḥ|ām|ai)|ā[nṇ]i|āt|aiḥ|au|[āīū]n|[aāiīuū][ḥms]?|[eo]ḥ?)$",
);

/** Devanagari in the Latin letters of IAST, so that either script finds the other. */
function romanize(word: string): string {
  return Array.from(word, (letter, index) => {
    const consonant = CONSONANTS.get(letter);
    if (consonant === undefined) return SIGNS.get(letter) ?? OTHERS.get(letter) ?? letter;
    return SIGNS.has(word[index + 1]!) ? consonant : `${consonant}a`;
  }).join("");
}

/** The stem of a Sanskrit word in Devanagari or IAST. Words that sandhi has joined stay one. */
export function stemSanskrit(word: string): string {
  return romanize(word).replace(/[ṃṁ]$/, "m").replace(SUFFIX, "");
}
