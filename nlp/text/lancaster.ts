import { formatValue } from "../../_internal/format_value.ts";
import { type OptionNames, validateOptions, validateType } from "../../_internal/validation.ts";
import { toStringArray } from "../_validation.ts";
import { normalizeApostrophes } from "./_characters.ts";

/** How a {@linkcode LancasterStemmer} stems. */
export interface LancasterStemmerOptions {
  /**
   * Whether to drop a leading `kilo`, `micro`, `pseudo` and the like first.
   * @default {false}
   */
  stripPrefix?: boolean;
  /**
   * Rules such as `"sei3y>"`: the reversed suffix, `*` if the word must be intact, the number of
   * letters to remove, letters to append, and `>` to continue or `.` to stop. Default: the standard
   * table.
   */
  rules?: Iterable<string>;
}

const STEMMER_OPTIONS: OptionNames<LancasterStemmerOptions> = { rules: true, stripPrefix: true };

interface Rule {
  source: string;
  reversedSuffix: string[];
  intactOnly: boolean;
  remove: number;
  append: string;
  stop: boolean;
}

/** The rule table of Paice and Husk. Among rules for one last letter, the first that fits wins. */
const STANDARD_RULES = `
  ai*2. a*1. bb1. city3s. ci2> cn1t> dd1. dei3y> deec2ss. dee1. de2> dooh4> e1> feil1v. fi2>
  gni3> gai3y. ga2> gg1. ht*2. hsiug5ct. hsi3> i*1. i1y> ji1d. juf1s. ju1d. jo1d. jeh1r. jrev1t.
  jsim2t. jn1d. j1s. lbaifi6. lbai4y. lba3> lbi3. lib2l> lc1. lufi4y. luf3> lu2. lai3> lau3>
  la2> ll1. mui3. mu*2. msi3> mm1. nois4j> noix4ct. noi3> nai3> na2> nee0. ne2> nn1. pihs4> pp1.
  re2> rae0. ra2. ro2> ru2> rr1. rt1> rei3y> sei3y> sis2. si2> ssen4> ss0. suo3> su*2. s*1> s0.
  tacilp4y. ta2> tnem4> tne3> tna3> tpir2b. tpro2b. tcud1. tpmus2. tpec2iv. tulo2v. tsis0. tsi3>
  tt1. uqi3. ugo1. vis3j> vie0. vi2> ylb1> yli3y> ylp0. yl2> ygo1. yhp1. ymo1. ypo1. yti3> yte3>
  ytl2. yrtsi5. yra3> yro3> yfi3. ycn2t> yca3> zi2> zy1s.
`;
const PREFIX = /^(?:intra|kilo|mega|micro|milli|nano|pico|pseudo|ultra)/;
const VOWELS = new Set<string | undefined>("aeiouy");

function parseRule(source: string): Rule {
  const parts = /^([a-z]+)(\*?)(\d)([a-z]*)([>.]?)$/.exec(source);
  if (!parts) {
    throw new SyntaxError(
      `Cannot read the stemming rule ${formatValue(source)}: write the suffix reversed, an ` +
        `optional *, one digit, any letters to add, and > or . (as in "sei3y>")`,
    );
  }
  return {
    source,
    reversedSuffix: [...parts[1]!],
    intactOnly: parts[2] === "*",
    remove: Number(parts[3]),
    append: parts[4]!,
    stop: parts[5] === ".",
  };
}

/** A stem keeps two letters if it starts with a vowel, and otherwise three, with a vowel. */
function matchesRule(rule: Rule, letters: string[]): boolean {
  if (!rule.reversedSuffix.every((letter, i) => letters.at(-1 - i) === letter)) return false;
  const left = letters.length - rule.remove;
  if (VOWELS.has(letters[0])) return left >= 2;
  return left >= 3 && (VOWELS.has(letters[1]) || VOWELS.has(letters[2]));
}

/** The Lancaster (Paice/Husk) stemmer for English, which cuts harder than Snowball's. */
export class LancasterStemmer {
  readonly #stripPrefix: boolean;
  readonly #rulesByLetter: Map<string | undefined, Rule[]>;

  /**
   * Creates a stemmer.
   *
   * @throws {SyntaxError} If a rule is malformed.
   */
  constructor(options: LancasterStemmerOptions = {}) {
    validateOptions("create the stemmer", options, STEMMER_OPTIONS);
    const input = options.rules ?? STANDARD_RULES.trim().split(/\s+/);
    const rules = toStringArray(input, "create the stemmer", "rules");
    this.#stripPrefix = options.stripPrefix ?? false;
    this.#rulesByLetter = Map.groupBy(rules.map(parseRule), (rule) => rule.reversedSuffix[0]);
  }

  /** The stem of `word`, in lower case. */
  stem(word: string): string {
    validateType("stem", "word", word, "string");
    const lower = normalizeApostrophes(word.toLowerCase()).normalize();
    const letters = [...this.#stripPrefix ? lower.replace(PREFIX, "") : lower];
    // As in NLTK, the letter before the first non-letter selects the rules.
    let nonLetter = letters.findIndex((letter) => !/\p{L}/u.test(letter));
    const maxSteps = 100 + 10 * letters.length;
    for (let step = 0;; step++) {
      const rule = this.#rulesByLetter
        .get(letters[(nonLetter < 0 ? letters.length : nonLetter) - 1])
        ?.find((rule) => (step === 0 || !rule.intactOnly) && matchesRule(rule, letters));
      if (!rule) break;
      if (step === maxSteps) {
        throw new RangeError(
          `Cannot stem ${formatValue(word)}: the rule ${
            formatValue(rule.source)
          } never terminates; end it with "." instead of ">"`,
        );
      }
      letters.length -= rule.remove;
      if (nonLetter >= letters.length) nonLetter = -1;
      letters.push(...rule.append);
      if (rule.stop) break;
    }
    return letters.join("");
  }
}
