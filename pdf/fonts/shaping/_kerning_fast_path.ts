import type { FontkitFont } from "../file/_fontkit.ts";
import {
  createContextMatcher,
  getPairKerning,
  type Processor,
  type Subtable,
} from "../file/_lookups.ts";

/** Latin letters, digits and the usual signs. */
const ALPHABET = String.fromCharCode(...Array.from({ length: 0x180 }, (_, code) => code))
  .replace(/[^!-~¡-¬®-ſ]/g, "") + "–—‘’‚“”„…€";
export const LETTER_COUNT: number = ALPHABET.length;
const INDEXES = new Int16Array(0x20ad).fill(-1);
for (let i = 0; i < LETTER_COUNT; i++) INDEXES[ALPHABET.charCodeAt(i)] = i;

/** What HarfBuzz applies to left-to-right Latin. */
const FEATURES =
  ("rvrn ltra ltrm rand ccmp locl rlig mark mkmk abvm blwm calt clig liga rclt curs " +
    "dist kern").split(" ");
// OpenType's numbers for the kinds of lookup in each table.
const SUBSTITUTION = { ligature: 4, contexts: [5, 6], extension: 7 };
const POSITIONING = { pair: 2, contexts: [7, 8], extension: 9 };
const BASE_GLYPH = 1;
const UNKNOWN = Infinity;

/** Returns a character's index in `ALPHABET`, or -1. */
export function getLetterIndex(code: number): number {
  return code < INDEXES.length ? INDEXES[code]! : -1;
}

/**
 * Bypasses the shaper, which is many times slower, for words that need only pair kerning. It
 * analyzes the font's lookups to find the letters and pairs that may need more.
 */
export class KerningFastPath {
  /** The glyph of each letter, or 0 if it needs the shaper. */
  readonly glyphs: number[];
  readonly #kerning = new Float32Array(LETTER_COUNT ** 2).fill(UNKNOWN);
  readonly #ligatures = new Set<number>();
  readonly #kerners: ((left: number, right: number) => number)[] = [];

  /** `sample` is a character of the script. With OpenType's `language`, it selects the features. */
  constructor(fontkitFont: FontkitFont, sample: string, language?: string) {
    this.glyphs = Array.from(
      ALPHABET,
      (char) => fontkitFont.glyphForCodePoint(char.charCodeAt(0)).id,
    );
    try {
      fontkitFont.layout(sample, {}, undefined, language, "ltr");
      this.#analyzeLookups(fontkitFont);
    } catch {
      // The shaper reports the error if a word needs that lookup.
      this.glyphs.fill(0);
    }
  }

  /** In the font's units, or NaN if the pair needs the shaper. */
  kerning(leftIndex: number, rightIndex: number): number {
    const offset = leftIndex * LETTER_COUNT + rightIndex;
    if (this.#kerning[offset] === UNKNOWN) {
      const left = this.glyphs[leftIndex]!;
      const right = this.glyphs[rightIndex]!;
      this.#kerning[offset] = this.#ligatures.has(left * 0x10000 + right)
        ? NaN
        : this.#kerners.reduce((sum, kern) => sum + kern(left, right), 0);
    }
    return this.#kerning[offset]!;
  }

  #exclude(test: (glyph: number) => boolean): void {
    for (const [i, glyph] of this.glyphs.entries()) if (glyph && test(glyph)) this.glyphs[i] = 0;
  }

  #analyzeLookups(fontkitFont: FontkitFont): void {
    const { engine, kernProcessor } = fontkitFont._layoutEngine;
    const { GSUBProcessor: substituter, GPOSProcessor: positioner } = engine ?? {};
    const processor = substituter ?? positioner;
    const classes = fontkitFont.GDEF?.glyphClassDef;
    // AAT fonts always need the shaper.
    if (engine && !processor) this.glyphs.fill(0);
    // So does kerning that skips base glyphs.
    const all = positioner?.lookupsForFeatures(FEATURES) ?? [];
    if (
      all.some(({ lookup }) =>
        lookup.flags.flags.ignoreBaseGlyphs && lookup.lookupType === POSITIONING.pair
      )
    ) this.glyphs.fill(0);
    if (processor && classes) this.#exclude((id) => processor.getClassID(id, classes) > BASE_GLYPH);
    if (substituter) {
      for (const { type, tables } of listLookups(substituter, SUBSTITUTION.extension)) {
        for (const table of tables) {
          if (type === SUBSTITUTION.ligature) this.#recordLigatures(substituter, table);
          else this.#excludeCovered(substituter, table, SUBSTITUTION.contexts.includes(type));
        }
      }
    }
    for (
      const { type, tables } of positioner ? listLookups(positioner, POSITIONING.extension) : []
    ) {
      if (type === POSITIONING.pair) {
        this.#kerners.push((left, right) => getPairKerning(positioner!, tables, left, right));
        continue;
      }
      for (const table of tables) {
        this.#excludeCovered(positioner!, table, POSITIONING.contexts.includes(type));
      }
    }
    if (kernProcessor && !positioner?.features.kern) {
      this.#kerners.push((left, right) => kernProcessor.getKerning(left, right));
    }
  }

  #excludeCovered(processor: Processor, table: Subtable, contextual: boolean): void {
    const coverage = table.coverage ?? table.markCoverage ?? table.mark1Coverage;
    this.#exclude(
      contextual
        ? createContextMatcher(processor, table, this.glyphs.filter(Boolean))
        : (glyph) => processor.coverageIndex(coverage!, glyph) >= 0,
    );
  }

  #recordLigatures(processor: Processor, table: Subtable): void {
    this.#exclude((glyph) => {
      const index = processor.coverageIndex(table.coverage!, glyph);
      const ligatures = index < 0 ? [] : table.ligatureSets.get(index);
      for (const { components } of ligatures) this.#ligatures.add(glyph * 0x10000 + components[0]!);
      return ligatures.some(({ components }) => components.length === 0);
    });
  }
}

function listLookups(
  processor: Processor,
  extension: number,
): { type: number; tables: Subtable[] }[] {
  return processor.lookupsForFeatures(FEATURES).map(({ lookup: { lookupType, subTables } }) =>
    lookupType === extension
      ? { type: subTables[0]!.lookupType, tables: subTables.map((table) => table.extension) }
      : { type: lookupType, tables: subTables }
  );
}
