import type { Context, Face, Run, Shaping, ShapingMode, Word } from "./_face.ts";
import { Fallback, removeInvisible } from "./_fallback.ts";
import { getCellWidth, isAlignedSeparately, shapeToCells } from "./_monospace_alignment.ts";
import { getFace } from "./_registry.ts";
import { BEYOND_LATIN, JOINED, splitGraphemes, UNSPACED } from "./_unicode.ts";
import { isNumber, WordIndex } from "./_word_index.ts";
import { type FontChoice, MissingGlyphError } from "./font.ts";

export type Substitute = (character: string) => string;

/** Bounds the memory of a document in which every word differs. */
const MAX_CACHED_WORDS = 20_000;
/** Tags come from users, who might send a new one each time. */
const MAX_LANGUAGES = 64;

/** A fallback list of fonts, with the words that it has shaped. */
export class FontStack {
  readonly #faces: readonly Face[];
  readonly #language: string | undefined;
  /** The monospace cell width, if text is aligned to cells. */
  readonly #cell: number | undefined;
  readonly #fallback: Fallback;
  readonly #shapings: Readonly<Record<ShapingMode, Shaping>>;
  readonly #words = { ltr: new Map<string, Word>(), rtl: new Map(), spaced: new Map() };
  readonly #longer = new WeakMap<Face, FontStack>();
  readonly #languages = new Map<string, FontStack>();
  readonly #plainWords: WordIndex[] = [];
  #monospaceAligned: FontStack | undefined;
  #space: Run | undefined;

  constructor(faces: readonly Face[], language?: string, cell?: number) {
    this.#faces = faces;
    this.#language = language;
    this.#cell = cell;
    this.#fallback = new Fallback(faces);
    this.#shapings = {
      ltr: { mode: "ltr", language },
      rtl: { mode: "rtl", language },
      spaced: { mode: "spaced", language },
    };
  }

  /** Returns the stack with `face` appended. It is cached while all of its fonts are alive. */
  withFace(face: Face): FontStack {
    if (this.#faces.includes(face)) return this;
    let stack = this.#longer.get(face);
    if (!stack) {
      stack = new FontStack([...this.#faces, face], this.#language, this.#cell);
      this.#longer.set(face, stack);
    }
    return stack;
  }

  /** Returns the stack for `language`, for which fonts may have localized glyphs. */
  withLanguage(language: string | undefined): FontStack {
    if (!language || language === this.#language) return this;
    let stack = this.#languages.get(language);
    if (!stack) {
      if (this.#languages.size >= MAX_LANGUAGES) this.#languages.clear();
      stack = new FontStack(this.#faces, language, this.#cell);
      this.#languages.set(language, stack);
    }
    return stack;
  }

  /** If the first font is monospaced, the stack that aligns fallback glyphs to its cells. */
  get monospaceAligned(): FontStack {
    if (this.#monospaceAligned) return this.#monospaceAligned;
    const cell = getCellWidth(this.#fallback.forText[0]!);
    this.#monospaceAligned = cell ? new FontStack(this.#faces, this.#language, cell) : this;
    return this.#monospaceAligned;
  }

  get space(): Run {
    return this.#space ??= (this.#fallback.choose(" ")?.face ?? getFace("Helvetica"))
      .shape(" ", " ", this.#shapings.ltr)[0]!;
  }

  /**
   * Returns the cache of words with break opportunities only at their ends. `direction` is 0 for
   * left to right, and 1 for right to left.
   */
  getWordIndex(direction: number): WordIndex {
    return this.#plainWords[direction] ??= new WordIndex();
  }

  shapeWord(text: string, mode: ShapingMode, substitute?: Substitute, context?: Context): Word {
    const words: Map<string, Word> = this.#words[mode];
    const kept = context === undefined && (text.length < 4 || !isNumber(text));
    let word = kept ? words.get(text) : undefined;
    if (word !== undefined) return word;
    const latin = mode !== "rtl" && isSimpleLatin(this.#fallback.forText[0]!, text);
    const runs = latin && text !== ""
      ? this.#fallback.forText[0]!.shape(text, text, this.#shapings[mode])
      : this.#shapeParts(text, mode, context);
    if (runs === undefined) {
      const repaired = this.shapeWord(
        this.#substituteMissing(text, substitute),
        mode,
        undefined,
        context,
      );
      return { ...repaired, text, isSubstituted: true };
    }
    let width = 0;
    let count = 0;
    let above = 0;
    let below = 0;
    for (const run of runs) {
      width += run.width;
      count += run.count;
      if (latin) continue;
      above = Math.max(above, run.above ?? 0);
      below = Math.max(below, run.below ?? 0);
    }
    const joined = !latin && JOINED.test(text);
    const unspaced = !latin && !joined && UNSPACED.test(text);
    if (joined) count = 0;
    if (words.size >= MAX_CACHED_WORDS) words.clear();
    word = { text, runs, width, count, joined, unspaced, above, below, isSubstituted: false };
    if (kept) words.set(text, word);
    return word;
  }

  #substituteMissing(text: string, substitute: Substitute | undefined): string {
    return splitGraphemes(removeInvisible(text)).map((grapheme) => {
      if (this.#fallback.splitByFont(grapheme)) return grapheme;
      if (substitute) return this.#substituteMissing(String(substitute(grapheme)), undefined);
      throw new MissingGlyphError(grapheme, this.#faces.map((face) => face.name));
    }).join("");
  }

  /** Shapes each run of one font and one script, unless a glyph is missing. */
  #shapeParts(text: string, mode: ShapingMode, context: Context | undefined): Run[] | undefined {
    const cell = this.#cell;
    const parts = this.#fallback.splitByFont(
      text,
      cell === undefined ? undefined : isAlignedSeparately,
    );
    const shaped = parts?.map((part, i) => {
      const shaping = parts.length === 1 && context === undefined ? this.#shapings[mode] : {
        ...this.#shapings[mode],
        before: parts[i - 1]?.source ?? context?.before,
        after: parts[i + 1]?.source ?? context?.after,
      };
      return cell === undefined
        ? part.face.shape(part.drawn, part.source, shaping)
        : shapeToCells(part, shaping, cell);
    });
    if (shaped?.length === 1) return shaped[0];
    return (mode === "rtl" ? shaped?.reverse() : shaped)?.flat();
  }
}

function isSimpleLatin(face: Face, text: string): boolean {
  let isAscii = true;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === 0xad || !face.has(code)) return false;
    if (code > 0x7e) isAscii = false;
  }
  return !face.hasImageGlyphs && (isAscii || !BEYOND_LATIN.test(text));
}

const EMPTY = new FontStack([]);
const named = new Map<string, FontStack>();

export function createFontStack(faces: readonly Face[]): FontStack {
  if (faces.length === 0) {
    throw new TypeError("Cannot use font: expected at least one font, received an empty list");
  }
  return faces.reduce((stack, face) => stack.withFace(face), EMPTY);
}

export function getFontStack(choice: FontChoice): FontStack {
  if (typeof choice !== "string") return createFontStack([choice].flat().map(getFace));
  let stack = named.get(choice);
  if (!stack) {
    stack = EMPTY.withFace(getFace(choice));
    named.set(choice, stack);
  }
  return stack;
}
