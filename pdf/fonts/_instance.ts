import type { Shaping } from "./_face.ts";
import type { Outline } from "./_outline.ts";
import type { FontFile } from "./file/_font_file.ts";
import { type FontkitFont, getOutline } from "./file/_fontkit.ts";
import { readPostTable } from "./file/_sfnt.ts";
import { type Coordinates, getInstanceName, isDefault } from "./file/_variations.ts";
import { type HarfBuzzFile, HarfBuzzFont } from "./harfbuzz/_font.ts";
import { applyKernTable, shapeWithFontkit } from "./shaping/_fontkit_shaper.ts";
import type { PositionedGlyph } from "./shaping/_glyph_text.ts";

/**
 * A font at fixed variation coordinates. It dispatches shaping and outlines to HarfBuzz or fontkit.
 */
export class FontInstance {
  readonly name: string;
  readonly bold: boolean;
  readonly italic: boolean;
  readonly harfBuzz: HarfBuzzFont;
  /** Whether the file's outlines and lookups are valid unchanged. */
  readonly copiable: boolean;
  /** False for a font with AAT tables or no layout tables, which fontkit shapes. */
  readonly #shapesWithHarfBuzz: boolean;

  constructor(
    readonly file: FontFile,
    readonly harfBuzzFile: HarfBuzzFile,
    readonly coordinates: Coordinates,
  ) {
    const { metrics, tables } = file;
    const { wght, ital = 0, slnt = 0 } = coordinates;
    const varied = !isDefault(metrics, coordinates);
    this.name = getInstanceName(metrics, coordinates);
    this.bold = wght === undefined
      ? metrics.head.macStyle.bold || (metrics["OS/2"]?.usWeightClass ?? 0) >= 600
      : wght >= 600;
    this.italic = metrics.head.macStyle.italic || readPostTable(tables).italicAngle !== 0 ||
      ital >= 0.5 ||
      slnt !== 0;
    this.harfBuzz = new HarfBuzzFont(harfBuzzFile, coordinates);
    this.copiable = !varied && !tables.has("CFF2");

    // This build of HarfBuzz has neither AAT nor fallback mark positioning.
    this.#shapesWithHarfBuzz = tables.has("GSUB") ||
      !tables.has("morx") && (tables.has("GPOS") || file.color || !this.copiable);
  }

  /** The fontkit font, unless only HarfBuzz can read the outlines. */
  get #outlineSource(): FontkitFont | undefined {
    return this.copiable && !this.file.color ? this.file.fontkitFont : undefined;
  }

  outline(id: number): Outline {
    const fontkitFont = this.#outlineSource;
    return fontkitFont ? getOutline(fontkitFont, id) : this.harfBuzz.outline(id);
  }

  /** The lowest and the highest point of a glyph, in the font's units. */
  getVerticalExtent(id: number): [number, number] {
    const fontkitFont = this.#outlineSource;
    if (!fontkitFont) {
      const [, bottom, , top] = this.harfBuzz.bounds(id);
      return [bottom, top];
    }
    // fontkit would read the next glyph's box for an empty one.
    if (this.outline(id).length === 0) return [0, 0];
    const { minY, maxY } = fontkitFont.getGlyph(id).cbox;
    return [minY, maxY];
  }

  /** The tag under which the font has rules for a language, if it has any. */
  languageTag(language: string): string | undefined {
    if (!this.#shapesWithHarfBuzz) return undefined;
    const { GSUB, GPOS } = this.file.fontkitFont!;
    const local = [...GSUB?.scriptList ?? [], ...GPOS?.scriptList ?? []]
      .flatMap(({ script }) => script.langSysRecords.map(({ tag }) => tag));
    return this.harfBuzz.languageTags(language).find((tag) => local.includes(tag));
  }

  /** The glyphs of text in one script, from left to right, in the font's units. */
  positionGlyphs(text: string, shaping: Shaping): PositionedGlyph[] {
    const { tables, fontkitFont } = this.file;
    // A font with AAT or `kern` tables is always opened with fontkit.
    if (!this.#shapesWithHarfBuzz) return shapeWithFontkit(fontkitFont!, text, shaping);
    const positioned = this.harfBuzz.positionGlyphs(text, shaping);
    if (tables.has("kern") && !this.file.color) applyKernTable(fontkitFont!, positioned);
    return positioned;
  }
}
