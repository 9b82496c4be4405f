import type { Bidi } from "bidi-js";
// The package's root is CommonJS, which adds 30 ms to every start.
// @ts-types="bidi-js"
import bidiFactory from "bidi-js/dist/bidi.mjs";

let bidiTables: Bidi | undefined;
let segmenter: Intl.Segmenter | undefined;

export function getBidi(): Bidi {
  return bidiTables ??= (bidiFactory as unknown as () => Bidi)();
}

/** Below the combining marks, each character is a grapheme and all letters are Latin. */
export const BEYOND_LATIN = /[^ -\u02ff\u2010-\u2027\u20ac]/;

export function splitGraphemes(text: string): string[] {
  if (!BEYOND_LATIN.test(text)) return text.split("");
  // The segmenter takes 10 ms to start.
  if (/^\P{C}\p{Grapheme_Extend}*$/u.test(text)) return [text];
  segmenter ??= new Intl.Segmenter("und");
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** What needs all of Unicode's rules for graphemes: joiners, jamo, keycaps, flags and skin tones. */
const SEQUENCES = /[\u200c\u200d\u1100-\u11ff\ua960-\ua97f\ud7b0-\udfff]/;

/** Splits `text` into the units of font fallback. It is far faster than `splitGraphemes`. */
export function splitClusters(text: string): string[] {
  return SEQUENCES.test(text) ? splitGraphemes(text) : text.match(/.\p{M}*/gsu) ?? [];
}

/** Letters of cursive scripts. */
export const JOINED =
  /[\u0620-\u064a\u066e-\u06d5\u06fa-\u077f\u07ca-\u07ea\u0840-\u08c9\u1820-\u18aa\ua840-\ua873\ufb50-\ufdfb\ufe70-\ufefc\u{10d00}-\u{10d23}\u{1e900}-\u{1e943}]/u;

/** Thai, Lao, Tibetan, Burmese, Khmer, Chinese and Japanese, which put no space between words. */
export const UNSPACED =
  /[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u2e80-\u312f\u31f0-\u9fff\uf900-\ufaff\uff00-\uff9f\u{20000}-\u{3ffff}]/u;

/** Whether a grapheme has emoji presentation. */
export function isEmoji(grapheme: string): boolean {
  return /^(?:\p{Emoji_Presentation}(?!\ufe0e)|\p{Emoji}[\ufe0f\u20e3\p{Emoji_Modifier}])/u
    .test(grapheme);
}

/** Replaces each bracket with its mirror image, if `font` has that. */
export function mirrorBrackets(text: string, font: { has(codePoint: number): boolean }): string {
  return text.replace(/\p{Bidi_Mirrored}/gu, (char) => {
    const other = getBidi().getMirroredCharacter(char);
    return other && font.has(other.codePointAt(0)!) ? other : char;
  });
}

const SCRIPTS = ("Common Inherited Latin Greek Cyrillic Armenian Georgian Hebrew Arabic Syriac " +
  "Thaana Nko Devanagari Bengali Gurmukhi Gujarati Oriya Tamil Telugu Kannada Malayalam Sinhala " +
  "Thai Lao Tibetan Myanmar Khmer Mongolian Ethiopic Hangul Balinese Javanese Adlam").split(" ");
let scriptPattern: RegExp | undefined;

const scripts = new Map<number, string>();

/**
 * The name of a grapheme's script, if it is one that needs shaping or a choice of font, or else
 * `"Other"`. It is empty for digits and signs, which go with their neighbors.
 */
export function getScript(grapheme: string): string {
  const point = grapheme.codePointAt(0)!;
  let script = scripts.get(point);
  if (script !== undefined) return script;
  scriptPattern ??= new RegExp(`^(?:${SCRIPTS.map((name) => `(\\p{sc=${name}})`).join("|")})`, "u");
  const group = scriptPattern.exec(grapheme)?.findLastIndex((text) => text !== undefined);
  script = group === undefined ? "Other" : group > 2 ? SCRIPTS[group - 1]! : "";
  scripts.set(point, script);
  return script;
}
