// Font fallback: selects the font for each part of a word.
import type { Face } from "./_face.ts";
import { getScript, isEmoji, splitClusters } from "./_unicode.ts";

/** Invisible characters that change the shapes around them. A font need not have them. */
const SHAPING_CONTROLS = /[\u200c\u200d\u180e\u{e0020}-\u{e007f}]|\u034f|\p{Variation_Selector}/u;
const INVISIBLE = new RegExp(
  `(?!${SHAPING_CONTROLS.source})\\p{Default_Ignorable_Code_Point}`,
  "gu",
);
/** Punctuation, except ASCII brackets and quotes, whose pairs may adjoin different fonts. */
const INHERITS_FONT = /^(?!["'()[\]{}])\p{P}$/u;
const MAX_CACHED = 20_000;

export function removeInvisible(text: string): string {
  return text.replace(INVISIBLE, "");
}

/** Returns the canonically equivalent forms of `grapheme`, precomposed ones first. */
function listNormalizedForms(grapheme: string): string[] {
  const composed = grapheme.normalize("NFC");
  const decomposed = grapheme.normalize("NFD");
  return [...grapheme].length === 1
    ? [grapheme, composed, decomposed]
    : [composed, grapheme, decomposed];
}

/** `Intl` puts narrow spaces in numbers and times, and many fonts lack those. */
function getSimilarCharacter(grapheme: string): string {
  return grapheme.replace(/\p{Zs}/u, " ").replace(/[\u2010\u2011]/, "-").replace("μ", "µ");
}

function covers(face: Face, text: string): boolean {
  for (const char of text) {
    if (!face.has(char.codePointAt(0)!) && !SHAPING_CONTROLS.test(char)) return false;
  }
  return face.isVisible(text);
}

interface Choice {
  readonly face: Face;
  readonly drawn: string;
  readonly script: string;
  readonly follows: boolean;
}

/** A run of one font and one script. */
export interface Part {
  readonly face: Face;
  script: string;
  drawn: string;
  source: string;
}

export class Fallback {
  /** Emoji fonts come last for text, and first for emoji. */
  readonly forText: readonly Face[];
  readonly #forEmoji: readonly Face[];
  readonly #choices = new Map<string, Choice | undefined>();

  constructor(faces: readonly Face[]) {
    const rank = ({ emoji, color }: Face): number => emoji ? Number(color) + 1 : 0;
    this.forText = faces.toSorted((a, b) => Number(a.emoji) - Number(b.emoji));
    this.#forEmoji = faces.toSorted((a, b) => rank(b) - rank(a));
  }

  choose(grapheme: string): Choice | undefined {
    let choice = this.#choices.get(grapheme);
    if (choice !== undefined || this.#choices.has(grapheme)) return choice;
    if (this.#choices.size >= MAX_CACHED) this.#choices.clear();
    choice = this.#search(grapheme);
    this.#choices.set(grapheme, choice);
    return choice;
  }

  #search(grapheme: string): Choice | undefined {
    const faces = isEmoji(grapheme) ? this.#forEmoji : this.forText;
    for (const forms of [listNormalizedForms(grapheme), [getSimilarCharacter(grapheme)]]) {
      for (const face of faces) {
        const drawn = forms.find((form) => covers(face, form));
        if (drawn === undefined) continue;
        return {
          face,
          drawn,
          script: getScript(grapheme),
          follows: INHERITS_FONT.test(grapheme),
        };
      }
    }
    return undefined;
  }

  /**
   * Returns the parts in logical order, or `undefined` for a missing glyph. A grapheme that matches
   * `apart` starts a new part.
   */
  splitByFont(text: string, apart?: (grapheme: string) => boolean): Part[] | undefined {
    const sources = splitClusters(removeInvisible(text));
    const choices = sources.map((source) => this.choose(source));
    if (choices.includes(undefined)) return undefined;
    const parts: Part[] = [];
    let neighbor = choices.find((choice) => choice!.script !== "")?.face;
    for (const [i, source] of sources.entries()) {
      let { face, drawn, script, follows } = choices[i]!;
      if (follows && !apart && neighbor && neighbor !== face && covers(neighbor, source)) {
        face = neighbor;
        drawn = source;
      } else if (script !== "") neighbor = face;
      const last = parts.at(-1);
      const sameScript = !script || !last?.script || script === last.script;
      if (last?.face === face && sameScript && !apart?.(source)) {
        last.script ||= script;
        last.drawn += drawn;
        last.source += source;
      } else parts.push({ face, script, drawn, source });
    }
    return parts;
  }
}
