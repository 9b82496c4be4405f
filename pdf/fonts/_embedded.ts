import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import {
  BLANK,
  type Face,
  type FontResource,
  type FontUse,
  type Glyph,
  type Mark,
  type Run,
  type Shaping,
} from "./_face.ts";
import { FontInstance } from "./_instance.ts";
import type { ColorGlyphs } from "./color/_color_font.ts";
import { type EmbeddedRun, Subset } from "./embedding/_subset.ts";
import type { FontMetrics } from "./file/_fontkit.ts";
import { applyStyleAxes } from "./file/_variations.ts";
import { assignText, MAX_GAP, type PositionedGlyph } from "./shaping/_glyph_text.ts";
import { getLetterIndex, KerningFastPath, LETTER_COUNT } from "./shaping/_kerning_fast_path.ts";

/** What readers that ignore ActualText extract from a mark. It is invisible. */
const WORD_JOINER = "\u2060";
const LATIN = /\p{sc=Latin}/u;
/** A font with a larger line height, in font sizes, may need more than the default leading. */
const TALL = 1.5;
/** Building the kerning fast path takes about as long as shaping this many words. */
export const FAST_PATH_MIN_WORDS = 1500;

export function isTall({ ascent, descent, unitsPerEm }: FontMetrics): boolean {
  return ascent - descent > TALL * unitsPerEm;
}

function isForEmoji({ name, file: { metrics, color } }: FontInstance): boolean {
  if (/moji/i.test(name)) return true;
  const characters = color ? [...metrics.characterSet].filter((point) => point > 0x7f) : [];
  const images = characters.filter((point) => /\p{Emoji}/u.test(String.fromCodePoint(point)));
  return images.length > characters.length / 2;
}

/** A font from a file. */
export class EmbeddedFace implements Face, FontResource {
  readonly name: string;
  readonly bold: boolean;
  readonly italic: boolean;
  readonly color: boolean;
  readonly hasImageGlyphs: boolean;
  readonly emoji: boolean;
  readonly wide = true;
  readonly #font: FontInstance;
  readonly #metrics: FontMetrics;
  readonly #scale: number;
  readonly #space: number;
  readonly #tall: boolean;
  readonly #colors: ColorGlyphs | undefined;
  readonly #colorClass: typeof ColorGlyphs | undefined;
  readonly #known = new Map<number, boolean>();
  readonly #glyphs = new Map<number, Map<string, Glyph>>();
  readonly #verticalExtents = new Map<number, [number, number]>();
  readonly #styles: Face[] = [];
  /** By language: for words without letters, and for those with, which may get other features. */
  readonly #fastPaths = new Map<string | undefined, KerningFastPath[]>();
  readonly #letters = new Array<{ glyph: Glyph; width: number }>(LETTER_COUNT);
  #latinWords = 0;

  /** `colorClass` is given for a font with color, whose code is loaded only then. */
  constructor(font: FontInstance, colorClass: typeof ColorGlyphs | undefined) {
    const { metrics } = font.file;
    this.#font = font;
    this.#metrics = metrics;
    this.#colorClass = colorClass;
    this.name = font.name;
    this.bold = font.bold;
    this.italic = font.italic;
    this.#scale = 1000 / metrics.unitsPerEm;
    this.#colors = colorClass &&
      new colorClass(font.harfBuzz, font.file.tables, font.name, this.#scale);
    this.color = this.#colors !== undefined;
    this.hasImageGlyphs = font.file.hasImageGlyphs;
    this.emoji = isForEmoji(font);
    this.#tall = isTall(metrics);
    this.#space = this.has(0x20)
      ? this.#positionGlyphs(" ", { mode: "ltr" })[0]?.id ?? BLANK
      : BLANK;
  }

  has(codePoint: number): boolean {
    let known = this.#known.get(codePoint);
    if (known === undefined) {
      known = this.#metrics.hasGlyphForCodePoint(codePoint);
      this.#known.set(codePoint, known);
    }
    return known;
  }

  isVisible(grapheme: string): boolean {
    const font = this.#font;
    if (!this.hasImageGlyphs || !/[^\s\p{Default_Ignorable_Code_Point}]/u.test(grapheme)) {
      return true;
    }
    return this.#positionGlyphs(grapheme, { mode: "ltr" })
      .some(({ id }) => this.#colors?.hasVisibleLayers(id) ?? font.outline(id).length > 0);
  }

  withStyle(bold: boolean, italic: boolean): Face {
    return this.#styles[Number(bold) + Number(italic) * 2] ??= this.#createVariation(bold, italic);
  }

  #createVariation(bold: boolean, italic: boolean): Face {
    const { file, harfBuzzFile, coordinates } = this.#font;
    const requested = applyStyleAxes(this.#metrics, coordinates, bold, italic);
    if (Object.keys(requested).every((tag) => requested[tag] === coordinates[tag])) return this;
    return new EmbeddedFace(new FontInstance(file, harfBuzzFile, requested), this.#colorClass);
  }

  open(): FontUse {
    return new Subset(this.#font);
  }

  shape(drawn: string, source: string, shaping: Shaping): Run[] {
    try {
      return this.#shape(drawn, source, shaping);
    } catch (cause) {
      throw new TypeError(
        `Cannot shape ${formatValue(drawn)} in ${this.name}: ${
          getErrorMessage(cause)
        }; try another font`,
        { cause },
      );
    }
  }

  #shape(drawn: string, source: string, shaping: Shaping): Run[] {
    const { mode, padding = 0 } = shaping;
    const plain = mode !== "rtl" && drawn === source && padding === 0;
    const simple = plain ? this.#shapeWithFastPath(drawn, shaping.language) : undefined;
    if (simple !== undefined) return [simple];
    const positioned = this.#positionGlyphs(drawn, shaping);
    const { carriers: textGlyphs, loose: markGlyphs } = assignText(
      positioned,
      source,
      mode === "rtl",
      this.#space,
    );
    const last = textGlyphs.at(-1);
    if (last === undefined) return [];
    if (padding !== 0) {
      last.advance += padding;
      last.width = last.advance;
    }
    const marks = markGlyphs.length === 0
      ? undefined
      : markGlyphs.map(({ id, x, y, index }): Mark => {
        const [run] = this.#createRuns([this.#internGlyph(id, WORD_JOINER, 0)], [0], undefined);
        return { run: run!, x, y, index };
      });
    const glyphs = textGlyphs.map(({ id, text, width }) => this.#internGlyph(id, text, width));
    const kerns = textGlyphs.map(({ advance }, i) => Math.round(advance - glyphs[i]!.width) | 0);
    const runs = this.#createRuns(glyphs, kerns, marks);
    if (this.#tall) Object.assign(runs[0]!, this.#measureVerticalExtent(positioned));
    return runs;
  }

  /** Returns the shaper's result for a word that needs only kerning, or else `undefined`. */
  #shapeWithFastPath(text: string, language: string | undefined): Run | undefined {
    if (getLetterIndex(text.charCodeAt(0)) < 0 || this.color) return undefined;
    if (this.#font.file.fontkitFont === undefined || this.#metrics.fvar) return undefined;
    if (this.#latinWords++ < FAST_PATH_MIN_WORDS) return undefined;
    const fastPath = this.#getFastPath(LATIN.test(text), language);
    const glyphs = new Array<Glyph>(text.length);
    const kerns = new Array<number>(text.length);
    for (let i = text.length - 1, next = -1; i >= 0; i--) {
      const index = getLetterIndex(text.charCodeAt(i));
      if (index < 0 || fastPath.glyphs[index] === 0) return undefined;
      const { glyph, width } = this.#letters[index] ??= this.#createLetter(
        fastPath.glyphs[index]!,
        text[i]!,
      );
      const kern = next < 0 ? 0 : fastPath.kerning(index, next) * this.#scale;
      if (!(kern < MAX_GAP && width + kern > 0)) return undefined;
      glyphs[i] = glyph;
      kerns[i] = Math.round(width + kern - glyph.width) | 0;
      next = index;
    }
    return this.#createRun(glyphs, kerns, undefined);
  }

  #getFastPath(letters: boolean, language: string | undefined): KerningFastPath {
    let known = this.#fastPaths.get(language);
    if (known === undefined) {
      known = [];
      this.#fastPaths.set(language, known);
    }
    return known[Number(letters)] ??= new KerningFastPath(
      this.#font.file.fontkitFont!,
      letters ? "a" : "1",
      language && this.#font.languageTag(language),
    );
  }

  #createLetter(id: number, text: string): { glyph: Glyph; width: number } {
    const width = this.#font.file.fontkitFont!.getGlyph(id).advanceWidth * this.#scale;
    return { glyph: this.#internGlyph(id, text, width), width };
  }

  #positionGlyphs(drawn: string, shaping: Shaping): PositionedGlyph[] {
    const positioned = this.#font.positionGlyphs(drawn, shaping);
    for (const glyph of positioned) {
      glyph.width *= this.#scale;
      glyph.advance *= this.#scale;
      glyph.dx = Math.round(glyph.dx * this.#scale);
      glyph.dy = Math.round(glyph.dy * this.#scale);
    }
    return positioned;
  }

  #measureVerticalExtent(positioned: readonly PositionedGlyph[]): { above: number; below: number } {
    let above = 0;
    let below = 0;
    for (const { id, dy } of positioned) {
      let reach = this.#verticalExtents.get(id);
      if (reach === undefined) {
        reach = this.#font.getVerticalExtent(id);
        this.#verticalExtents.set(id, reach);
      }
      below = Math.max(below, -reach[0] * this.#scale - dy);
      above = Math.max(above, reach[1] * this.#scale + dy);
    }
    return { above, below };
  }

  #internGlyph(id: number, text: string, exactWidth: number): Glyph {
    // Some readers truncate widths to integers.
    const width = Math.max(0, Math.round(exactWidth));
    const key = width * 0x10001 + id;
    let texts = this.#glyphs.get(key);
    if (texts === undefined) {
      texts = new Map();
      this.#glyphs.set(key, texts);
    }
    let glyph = texts.get(text);
    if (glyph === undefined) {
      glyph = { id, text, width };
      texts.set(text, glyph);
    }
    return glyph;
  }

  #createRuns(glyphs: Glyph[], kerns: number[], marks: Run["marks"]): Run[] {
    const colors = this.#colors;
    if (colors === undefined) return [this.#createRun(glyphs, kerns, marks)];
    return glyphs.map((glyph, i) => colors.run(glyph, kerns[i]!, i === 0 ? marks : undefined));
  }

  #createRun(glyphs: Glyph[], kerns: number[], marks: Run["marks"]): EmbeddedRun {
    let width = 0;
    for (let i = 0; i < glyphs.length; i++) {
      width += glyphs[i]!.width + kerns[i]!;
    }
    const count = glyphs.length;
    return {
      resource: this,
      width,
      count,
      marks,
      above: 0,
      below: 0,
      glyphs,
      kerns,
      encoded: "",
      encodedFor: 0,
    };
  }
}
