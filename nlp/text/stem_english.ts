// Martin Porter's second English stemmer, as Snowball 2 defines it. A saved index holds its stems,
// so they must never change. The packages that give the same ones are CommonJS, which adds 30 ms to
// every start. R1 and R2 are the algorithm's regions, and `Y` is a "y" that counts as a consonant.
import { validateType } from "../../_internal/validation.ts";
import { getCodeUnit, normalizeApostrophes } from "./_characters.ts";

const IRREGULAR = new Map(Object.entries({
  ...{ skis: "ski", skies: "sky", dying: "die", lying: "lie", tying: "tie", idly: "idl" },
  ...{ gently: "gentl", ugly: "ugli", early: "earli", only: "onli", singly: "singl" },
}));
for (const word of "sky news howe atlas cosmos bias andes".split(" ")) IRREGULAR.set(word, word);

const UNINFLECTED = /^(?:(?:inn|out|cann|herr|earr)ing|(?:pro|ex|suc)ceed)$/;
const PREFIX_OF_R1 = /^(?:gener|commun|arsen)/;
// Searching a word costs many times as much as reading a letter, so the steps look at one first.
const QUOTE = 39, D = 100, E = 101, G = 103, L = 108, M = 109, N = 110, S = 115, Y = 121;
const getLastUnit = (word: string): number => getCodeUnit(word, word.length - 1);

/** `word.endsWith(suffix)`, which V8 does not inline for strings of mixed representations. */
function hasSuffix(word: string, suffix: string): boolean {
  let index = word.length;
  let suffixIndex = suffix.length;
  if (index < suffixIndex) return false;
  while (suffixIndex > 0) {
    if (getCodeUnit(word, --index) !== getCodeUnit(suffix, --suffixIndex)) return false;
  }
  return true;
}

interface Rule {
  suffix: string;
  replacement: string;
  /** The letters of which one must come before the suffix. Empty: any. */
  after: string;
}

/** Rules by their last letter's code, the longest first. They are written `after:suffix>new`. */
function parseRules(text: string): Rule[][] {
  const byLetter = new Array<Rule[]>(128).fill([]);
  const parsed = [...text.matchAll(/(?:(\w+):)?(\w+)(?:>(\w+))?/g)]
    .map(([, after = "", suffix = "", replacement = ""]) => ({ suffix, replacement, after }))
    .sort((a, b) => b.suffix.length - a.suffix.length);
  for (const rule of parsed) {
    byLetter[getLastUnit(rule.suffix)] = [...byLetter[getLastUnit(rule.suffix)]!, rule];
  }
  return byLetter;
}

const parseSteps = (): Rule[][][] => [
  parseRules(`tional>tion enci>ence anci>ance abli>able entli>ent izer>ize ization>ize
  ational>ate ation>ate ator>ate alism>al aliti>al alli>al fulness>ful ousli>ous ousness>ous
  iveness>ive iviti>ive biliti>ble bli>ble l:ogi>og fulli>ful lessli>less cdeghkmnrt:li`),
  parseRules("tional>tion ational>ate alize>al icate>ic iciti>ic ical>ic ful ness ative"),
  parseRules(
    "al ance ence er ic able ible ant ement ment ent ism ate iti ous ive ize st:ion",
  ),
];
/** Steps 2 to 4, read at first use. */
let steps: Rule[][][] | undefined;

/** Applies the rule with the longest suffix, if that lies within the region. */
function applyRule(word: string, step: Rule[][], region: number): string {
  const last = getLastUnit(word);
  if (word.length - region < 2 || last >= step.length) return word;
  const beforeLast = getCodeUnit(word, word.length - 2);
  for (const { suffix, replacement, after } of step[last]!) {
    if (getCodeUnit(suffix, suffix.length - 2) !== beforeLast || !hasSuffix(word, suffix)) continue;
    const index = word.length - suffix.length;
    const applies = index >= region && (after === "" || after.includes(word[index - 1]!));
    return applies ? word.slice(0, index) + replacement : word;
  }
  return word;
}

/** A bit for each of a, e, i, o, u and y, by its index in the alphabet. */
const VOWEL_BITS = 0x1104111;

function isVowel(word: string, index: number): boolean {
  const letter = getCodeUnit(word, index) - 97;
  return letter >>> 0 < 26 && (VOWEL_BITS >> letter & 1) === 1;
}

function findFirstVowel(word: string, from = 0): number {
  for (const end = word.length; from < end && !isVowel(word, from);) from++;
  return from;
}

/** Returns the index after the first consonant that follows a vowel. */
function findNextRegion(word: string, from: number): number {
  let index = findFirstVowel(word, from);
  const end = word.length;
  while (index < end && isVowel(word, index)) index++;
  return Math.min(index + 1, end);
}

function endsInShortSyllable(word: string): boolean {
  const last = word.length - 1;
  if (last < 1 || isVowel(word, last) || !isVowel(word, last - 1)) return false;
  return last === 1 || (!isVowel(word, last - 2) && !"wxY".includes(word[last]!));
}

/** Step 1a. */
function removePlural(word: string): string {
  if (hasSuffix(word, "sses")) return word.slice(0, -2);
  if (hasSuffix(word, "ies") || hasSuffix(word, "ied")) {
    return word.slice(0, word.length > 4 ? -2 : -1);
  }
  const plural = hasSuffix(word, "s") && !hasSuffix(word, "us") && !hasSuffix(word, "ss");
  return plural && findFirstVowel(word) < word.length - 2 ? word.slice(0, -1) : word;
}

/** Step 1b. */
function removeParticiple(word: string, r1: number): string {
  const base = hasSuffix(word, "ly") ? word.slice(0, -2) : word;
  if (hasSuffix(base, "eed")) return base.length - 3 >= r1 ? base.slice(0, -1) : word;
  const end = base.length - (hasSuffix(base, "ed") ? 2 : hasSuffix(base, "ing") ? 3 : 0);
  if (end === base.length || findFirstVowel(base) >= end) return word;
  const stem = base.slice(0, end);
  const last = stem[end - 1]!;
  if (hasSuffix(stem, "at") || hasSuffix(stem, "bl") || hasSuffix(stem, "iz")) return `${stem}e`;
  if (last === stem[end - 2] && "bdfgmnprt".includes(last)) return stem.slice(0, -1);
  return r1 >= end && endsInShortSyllable(stem) ? `${stem}e` : stem;
}

/** The stem of a word in lower case, with plain apostrophes. */
export function stemPorter2(input: string): string {
  if (input.length < 3) return input;
  const irregular = input.length <= 6 ? IRREGULAR.get(input) : undefined;
  if (irregular) return irregular;
  let word = input;
  let hasQuote = false;
  let hasConsonantY = false;
  for (let i = 0, end = word.length; i < end; i++) {
    const code = getCodeUnit(word, i);
    if (code === QUOTE) hasQuote = true;
    else if (code === Y && (i === 0 || hasQuote || isVowel(word, i - 1))) hasConsonantY = true;
  }
  if (hasQuote) word = word.replace(/^'/, "").replace(/'s'$|'s$|'$/, "");
  if (word === "") return word;
  if (hasConsonantY) word = word.replace(/^y/, "Y").replace(/([aeiouy])y/g, "$1Y");
  const third = word.length > 4 ? getCodeUnit(word, 2) : 0;
  const prefix = third === N || third === M || third === S ? PREFIX_OF_R1.exec(word) : null;
  const r1 = prefix?.[0].length ?? findNextRegion(word, 0);
  const r2 = findNextRegion(word, r1);

  if (getLastUnit(word) === S || getLastUnit(word) === D) word = removePlural(word);
  const lastUnit = getLastUnit(word);
  if (lastUnit === D || lastUnit === G || lastUnit === Y) {
    if (lastUnit !== Y && word.length <= 7 && UNINFLECTED.test(word)) return word;
    word = removeParticiple(word, r1);
  }
  const endsInY = getLastUnit(word) === Y ||
    hasConsonantY && hasSuffix(word, "Y");
  if (endsInY && word.length > 2 && !isVowel(word, word.length - 2)) word = `${word.slice(0, -1)}i`;
  steps ??= parseSteps();
  word = applyRule(word, steps[0]!, r1);
  word = applyRule(word, steps[1]!, getLastUnit(word) === E && hasSuffix(word, "ative") ? r2 : r1);
  word = applyRule(word, steps[2]!, r2);

  const last = word.length - 1;
  const dropsLast = getLastUnit(word) === E
    ? last >= r2 || (last >= r1 && !endsInShortSyllable(word.slice(0, -1)))
    : last >= r2 && getLastUnit(word) === L && hasSuffix(word, "ll");
  if (dropsLast) word = word.slice(0, -1);
  return hasConsonantY ? word.replaceAll("Y", "y") : word;
}

/** The stem of an English word by Snowball's algorithm (Porter2), in lower case. */
export function stemEnglish(word: string): string {
  validateType("stem", "word", word, "string");
  for (let i = 0, end = word.length; i < end; i++) {
    const isLowercaseAscii = (getCodeUnit(word, i) - 97) >>> 0 < 26;
    if (!isLowercaseAscii) return stemPorter2(normalizeApostrophes(word.toLowerCase()));
  }
  return stemPorter2(word);
}
