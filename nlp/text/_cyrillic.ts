// Light stemmers for Bulgarian and Ukrainian. Those of @orama/stemmers give different stems to the
// commonest forms of a noun: обект and обекта, тип and типът, програма and програми.

/** Returns a function that removes the longest suffix that leaves `minLength` letters. */
function createSuffixRemover(suffixes: string, minLength: number): (word: string) => string {
  const pattern = new RegExp(`(?<=.{${minLength}})(?:${suffixes.replaceAll(" ", "|")})$`);
  return (word) => word.replace(pattern, "");
}

const removeBulgarianVowels = createSuffixRemover("[аеиоуъюя]+ й", 3);
/** What is left of an article, or of the plural of one syllable, without its last vowel. */
const removeBulgarianArticle = createSuffixRemover("[аеиоъя]+т (?<=т)т", 3);
const removeBulgarianPlural = createSuffixRemover("[ое]в", 3);

/** The stem of a Bulgarian word in lower case. */
export function stemBulgarian(word: string): string {
  // The end of заплата looks like an article, so it goes from заплатата too.
  const bare = removeBulgarianArticle(removeBulgarianArticle(removeBulgarianVowels(word)));
  // The last syllable changes: голям, големи; театър, театри; верен, верни; знак, знаци.
  return removeBulgarianPlural(bare).replace(/(?<=...)(?:ъ(?=[клмрц]$)|е(?=[нц]$))/, "")
    .replace(/(?<=...)ц$/, "к").replace(/я(?=[^аеиоуъюя]+$)/, "е");
}

const removeReflexive = createSuffixRemover("с[яь]", 4);
const removeUkrainianSuffix = createSuffixRemover(
  [
    "[аеиіоуюяєїьй] [ії]?[аяоеє]ми? [ії]?[ая]х [ії]в [оеє]ві [ії]?[оеє]ю [иі]?[яюїєй] ей",
    "ь?ого ь?ому ь?ої ь?ою [иії]ми? [иії]х",
    "[аяиі]ти [аяиі]л[аои] [аяи]в [ая]?[ую]ть [аяи]ть [ая]?є(?:ш|мо|те)? [еи](?:ш|мо|те) аю",
    "[ую]ва(?:ти|в|л[аои]) у(?:ю|ють|є|єш|ємо|єте)",
  ].join(" "),
  3,
);
/** Ends of stems that look like endings where the real one is empty, as in програм. */
const removePseudoSuffix = createSuffixRemover("[аяоеєиі]м [аяиі]х [аяиіїоеє]в [аяиі]л [аяиі]т", 3);

/** The stem of a Ukrainian word in lower case. */
export function stemUkrainian(word: string): string {
  const stem = removeUkrainianSuffix(removeReflexive(word)).replace(/(?<=..)іст$/, "ост");
  // The last syllable changes: стрілка, стрілок, стрілці; значення, значень.
  return removePseudoSuffix(stem).replace(/(?<=...)[оеь](?=[кц]$)/, "").replace(/(?<=...)ц$/, "к")
    .replace(/(?<=..)([а-я])\1$/, "$1");
}
