// Shaping reorders, merges, splits and offsets glyphs, while readers extract text from glyphs in
// their order on the baseline. So the characters are assigned, in logical order, to the glyphs that
// advance: the text glyphs. Every other glyph is drawn afterwards, as a mark without text.
import { BLANK } from "../_face.ts";

/** Readers may take wider kerning for a space, so it becomes part of the glyph's width. */
export const MAX_GAP = 30;

/** MuPDF drops the text of a glyph that has over eight UTF-16 units, or a pair among others. */
const SHORT_TEXT = /[\u{10000}-\u{10ffff}]|[^\u{10000}-\u{10ffff}]{1,4}/gu;

/** A glyph as the shaper positioned it. */
export interface PositionedGlyph {
  id: number;
  /** How many characters the shaper made it from. */
  characters: number;
  /** The font's own width for it. */
  width: number;
  advance: number;
  dx: number;
  dy: number;
}

export interface TextGlyph {
  id: number;
  text: string;
  /** The width that the file declares. */
  width: number;
  advance: number;
}

export interface MarkGlyph {
  id: number;
  x: number;
  y: number;
  index: number;
}

/** Takes and returns glyphs from left to right. `space` is the font's glyph for a space. */
export function assignText(
  positioned: readonly PositionedGlyph[],
  source: string,
  rtl: boolean,
  space: number,
): { carriers: TextGlyph[]; loose: MarkGlyph[] } {
  foldOffsets(positioned);
  const glyphTexts = distributeCharacters(positioned, source, rtl);
  const textGlyphs: TextGlyph[] = [];
  const markGlyphs: MarkGlyph[] = [];
  let pen = 0;
  let unclaimed = 0;
  for (let i = 0; i < positioned.length; i++) {
    const glyph = positioned[i]!;
    const glyphText = glyphTexts[i];
    const inPlace = glyphText !== undefined && unclaimed === 0 && glyph.dx === 0 &&
      glyph.dy === 0;
    if (!inPlace && glyph.id !== space) {
      const index = Math.max(0, textGlyphs.length - Number(!rtl && !glyphText));
      markGlyphs.push({ id: glyph.id, x: pen + glyph.dx, y: glyph.dy, index });
    }
    pen += glyph.advance;
    if (glyphText === undefined) {
      // A gap would be read as a space, so a neighbor grows to cover it.
      const last = textGlyphs.at(-1);
      if (last === undefined) unclaimed += glyph.advance;
      else if (glyph.advance !== 0) {
        last.advance += glyph.advance;
        last.width = last.advance;
      }
      continue;
    }
    const id = inPlace ? glyph.id : BLANK;
    const advance = glyph.advance + unclaimed;
    unclaimed = 0;
    // Readers disagree on the order within one right-to-left glyph, so each gets one character.
    const texts = glyphText.length === 1
      ? []
      : rtl
      ? [...glyphText].reverse()
      : glyphText.match(SHORT_TEXT) ?? [];
    if (texts.length > 1) {
      const width = advance / texts.length;
      texts.forEach((text, i) =>
        textGlyphs.push({ id: i === 0 ? id : BLANK, text, width, advance: width })
      );
    } else {
      const width = inPlace && advance - glyph.width < MAX_GAP ? glyph.width : advance;
      textGlyphs.push({ id, text: glyphText, width, advance });
    }
  }
  return { carriers: textGlyphs, loose: markGlyphs };
}

/** Right-to-left fonts kern by moving a glyph along the baseline. Its neighbors can take that. */
function foldOffsets(positioned: readonly PositionedGlyph[]): void {
  for (let i = 0, last = -1; i < positioned.length; i++) {
    const glyph = positioned[i]!;
    if (glyph.advance <= 0) continue;
    const { dx } = glyph;
    if (
      dx !== 0 && glyph.dy === 0 && last >= 0 && positioned[last]!.advance > -dx &&
      glyph.advance > dx
    ) {
      positioned[last]!.advance += dx;
      for (let mark = last + 1; mark <= i; mark++) positioned[mark]!.dx -= dx;
      glyph.advance -= dx;
    }
    last = i;
  }
}

/** Returns the characters of each text glyph, in the order of `positioned`. */
function distributeCharacters(
  positioned: readonly PositionedGlyph[],
  source: string,
  rtl: boolean,
): (string | undefined)[] {
  const glyphTexts = new Array<string | undefined>(positioned.length).fill(undefined);
  let carrier = -1;
  let start = 0;
  let next = 0;
  for (let n = 0; n < positioned.length; n++) {
    const i = rtl ? positioned.length - 1 - n : n;
    const { advance, characters } = positioned[i]!;
    if (advance > 0 && characters > 0 && next < source.length) {
      if (carrier >= 0) glyphTexts[carrier] = source.slice(start, start = next);
      carrier = i;
    }
    for (let left = characters; left > 0 && next < source.length; left--) {
      next += source.codePointAt(next)! > 0xffff ? 2 : 1;
    }
  }
  if (carrier < 0 && positioned.length > 0) carrier = rtl ? positioned.length - 1 : 0;
  if (carrier >= 0) glyphTexts[carrier] = source.slice(start);
  return glyphTexts;
}
