import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import { toStringArray } from "../_validation.ts";
import { normalizeApostrophes } from "./_characters.ts";

/** English function words, in lower case. */
export const ENGLISH_STOPWORDS: readonly string[] = Object.freeze(
  [
    // Determiners
    "a an the this that these those each every either neither some any no all both few many much",
    "more most other another such same own",
    // Pronouns
    "i me my myself we us our ours ourselves you your yours yourself yourselves he him his himself",
    "she her hers herself it its itself they them their theirs themselves anybody anyone anything",
    "somebody someone something everybody everyone everything",
    // Question words
    "what which who whom whose when where why how whether",
    // Auxiliary verbs
    "am is are was were be been being have has had having do does did doing can cannot could may",
    "might must shall should will would ought",
    // Prepositions
    "about above after against among at before below between by down during for from in into of",
    "off on onto out over through to toward towards under until up upon with within without",
    // Conjunctions and adverbs
    "and or but nor so yet if then than because as while although though unless since also again",
    "further here there however thus therefore not only just once now too very",
    // Contractions
    "i'm i've i'd i'll we're we've we'd we'll you're you've you'd you'll he's he'd he'll she's",
    "she'd she'll it's it'll they're they've they'd they'll that's there's here's what's who's",
    "when's where's why's how's let's isn't aren't wasn't weren't hasn't haven't hadn't don't",
    "doesn't didn't can't couldn't mustn't shan't shouldn't won't wouldn't",
  ].flatMap((line) => line.split(" ")),
);

/** Which tokens {@linkcode removeStopwords} drops. */
export interface RemoveStopwordsOptions {
  /** The words to drop. Default: {@linkcode ENGLISH_STOPWORDS}. */
  stopwords?: Iterable<string>;
  /**
   * Whether `The` counts as `the`.
   * @default {true}
   */
  ignoreCase?: boolean;
}

const STOPWORD_OPTIONS: OptionNames<RemoveStopwordsOptions> = { stopwords: true, ignoreCase: true };
const ENGLISH = new Set(ENGLISH_STOPWORDS);

/** The tokens that are no stop words. Apostrophe style and Unicode normal form do not matter. */
export function removeStopwords(
  tokens: Iterable<string>,
  options: RemoveStopwordsOptions = {},
): string[] {
  const action = "remove stop words";
  validateOptions(action, options, STOPWORD_OPTIONS);
  const { stopwords, ignoreCase = true } = options;
  // Going through upper case makes ß equal ss, and ς equal σ.
  const normalizeWord = (word: string): string =>
    normalizeApostrophes(ignoreCase ? word.toUpperCase().toLowerCase() : word).normalize();
  const stopwordSet = stopwords === undefined
    ? ENGLISH
    : new Set(toStringArray(stopwords, action, "stopwords").map(normalizeWord));
  return toStringArray(tokens, action, "tokens").filter((token) =>
    !stopwordSet.has(normalizeWord(token))
  );
}
