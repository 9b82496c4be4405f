import { computeBidiLevels, type Levels } from "./_bidi.ts";
import {
  AROUND_ONLY,
  type Breaks,
  findBreakOpportunities,
  findChunkEnd,
  MAX_WORD,
} from "./_break_points.ts";
import type { ResolvedStyle, StyledText } from "./_text_style.ts";
import type { Context, ShapingMode, Word } from "../fonts/_face.ts";
import { JOINED } from "../fonts/_unicode.ts";
import { updateHash } from "../fonts/_word_index.ts";
import type { TextDirection } from "../text.ts";

export const NO_BREAK = 0;
export const MAY_BREAK = 1;
export const MUST_BREAK = 2;

/** A word or a part of one, in one style and one direction, with the spaces that follow it. */
export class TextSegment {
  /** Without the spaces. */
  readonly width: number;
  spaces = 0;
  /** The width of the spaces. */
  gap = 0;
  /** For the rest of a hyphenated word: where it may break again. */
  declare hyphens?: readonly number[];

  constructor(
    readonly word: Word,
    readonly style: ResolvedStyle,
    /** Its offset in the text. */
    readonly start: number,
    /** Its bidi level: odd for right to left. */
    readonly level: number,
    /** Whether its paragraph reads from right to left. */
    readonly rtl: boolean,
    readonly breakBefore: number,
  ) {
    this.width = word.width * style.size / 1000 +
      word.count * style.letterSpacing;
  }
}

const EMPTY_WORD: Word = {
  text: "",
  runs: [],
  width: 0,
  count: 0,
  joined: false,
  unspaced: false,
  above: 0,
  below: 0,
  isSubstituted: false,
};
/** The number of context characters that HarfBuzz reads. */
const CONTEXT = 5;
const SPACE = 0x20;
const TAB = 0x09;
const SPACES_PER_TAB = 4;

function endsLine(code: number): boolean {
  return (code >= 0x0a && code <= 0x0d) || code === 0x85 || code === 0x2028 ||
    code === 0x2029;
}

function getShapingMode(style: ResolvedStyle, level: number): ShapingMode {
  return level & 1 ? "rtl" : style.letterSpacing === 0 ? "ltr" : "spaced";
}

export function shapeWord(
  text: string,
  style: ResolvedStyle,
  level: number,
  context?: Context,
): Word {
  if (style.inlineBox) {
    return { ...EMPTY_WORD, text, width: style.inlineBox.width * 1000 / style.size };
  }
  return style.stack.shapeWord(text, getShapingMode(style, level), style.substitute, context);
}

/**
 * Splits text at break opportunities and at changes of style or direction, and shapes the segments.
 */
export function segmentText(spans: readonly StyledText[], direction: TextDirection): TextSegment[] {
  return spans.length === 0 ? [] : new Segmenter(spans, direction).segment();
}

class Segmenter {
  readonly #spans: readonly StyledText[];
  readonly #text: string;
  readonly #bidi: Levels | undefined;
  readonly #segments: TextSegment[] = [];
  #span = 0;
  #spanEnd: number;
  #style: ResolvedStyle;
  #paragraph = 0;
  /** The break opportunity between the last segment and the next word. */
  #pending = MUST_BREAK;

  constructor(spans: readonly StyledText[], direction: TextDirection) {
    this.#spans = spans;
    this.#text = spans.length === 1 ? spans[0]!.text : spans.map((span) => span.text).join("");
    this.#spanEnd = spans[0]!.text.length;
    this.#style = spans[0]!.style;
    this.#bidi = computeBidiLevels(this.#text, direction);
  }

  segment(): TextSegment[] {
    const text = this.#text;
    for (let offset = 0; offset < text.length;) {
      let code = text.charCodeAt(offset);
      if (code === SPACE || code === TAB) {
        this.#addSpaces(offset++, code === TAB ? SPACES_PER_TAB : 1);
      } else if (endsLine(code)) {
        if (this.#pending === MUST_BREAK) {
          this.#push(EMPTY_WORD, offset, 0, MUST_BREAK);
        }
        this.#pending = MUST_BREAK;
        offset += code === 0x0d && text.charCodeAt(offset + 1) === 0x0a ? 2 : 1;
      } else {
        const start = offset;
        let hash = updateHash(0, code);
        while (++offset < text.length) {
          code = text.charCodeAt(offset);
          const isOrdinary = code > SPACE && code < 0x85;
          if (!isOrdinary && (code === SPACE || code === TAB || endsLine(code))) break;
          hash = updateHash(hash, code);
        }
        this.#addChunk(start, offset, hash);
      }
    }
    return this.#segments;
  }

  #getStyleAt(offset: number): ResolvedStyle {
    while (offset >= this.#spanEnd) {
      const span = this.#spans[++this.#span]!;
      this.#spanEnd += span.text.length;
      this.#style = span.style;
    }
    return this.#style;
  }

  #push(word: Word, start: number, level: number, breakBefore: number): TextSegment {
    let rtl = false;
    if (this.#bidi !== undefined) {
      const { paragraphs } = this.#bidi;
      while (start > paragraphs[this.#paragraph]!.end) this.#paragraph++;
      rtl = paragraphs[this.#paragraph]!.level === 1;
    }
    const segment = new TextSegment(word, this.#getStyleAt(start), start, level, rtl, breakBefore);
    this.#segments.push(segment);
    return segment;
  }

  #addSpaces(offset: number, count: number): void {
    const style = this.#getStyleAt(offset);
    const level = this.#bidi === undefined ? 0 : this.#bidi.levels?.[offset] ?? 1;
    let segment: TextSegment;
    if (this.#pending === MUST_BREAK) {
      // An indent stays with its word.
      segment = this.#push(EMPTY_WORD, offset, level, MUST_BREAK);
      this.#pending = NO_BREAK;
    } else {
      segment = this.#segments[this.#segments.length - 1]!;
      if (segment.style !== style || segment.level !== level) {
        segment = this.#push(EMPTY_WORD, offset, level, NO_BREAK);
      }
    }
    segment.spaces += count;
    segment.gap += count *
      (style.stack.space.width * style.size / 1000 + style.letterSpacing +
        style.wordSpacing);
  }

  /** Adds the text between two spaces. */
  #addChunk(start: number, end: number, hash: number): void {
    const style = this.#getStyleAt(start);
    const level = this.#bidi === undefined ? 0 : this.#getLevel(start, end);
    const index =
      end <= this.#spanEnd && level >= 0 && style.letterSpacing === 0 && !style.inlineBox
        ? style.stack.getWordIndex(level & 1)
        : undefined;
    let word = index?.find(this.#text, start, end, hash);
    if (word === undefined) {
      const chunk = this.#text.slice(start, end);
      const breaks = findBreakOpportunities(chunk);
      if (index === undefined || breaks !== AROUND_ONLY) return this.#addParts(start, end, breaks);
      word = shapeWord(chunk, style, level);
      if (!word.isSubstituted) index.add(word, hash);
    }
    this.#push(word, start, level, this.#pending);
    this.#pending = MAY_BREAK;
  }

  /** Returns the bidi level of a range, or -1 if it has several. */
  #getLevel(start: number, end: number): number {
    const { levels } = this.#bidi!;
    if (levels === undefined) return 1;
    for (let i = start + 1; i < end; i++) if (levels[i] !== levels[start]) return -1;
    return levels[start]!;
  }

  #addParts(start: number, end: number, { before, within, after }: Breaks): void {
    if (!before && this.#pending === MAY_BREAK) this.#pending = NO_BREAK;
    let from = start;
    for (const cut of [...within, end - start]) {
      const first = from;
      while (from < start + cut) from = this.#addPart(first, from, start + cut);
      this.#pending = MAY_BREAK;
    }
    if (!after) this.#pending = NO_BREAK;
  }

  /**
   * Adds as much from `start` on as has one style and one level, and returns its end. No line
   * breaks between `first` and `limit`.
   */
  #addPart(first: number, start: number, limit: number): number {
    const style = this.#getStyleAt(start);
    let end = Math.min(limit, this.#spanEnd);
    if (end - start > MAX_WORD) end = findChunkEnd(this.#text, start);
    const levels = this.#bidi?.levels;
    const level = levels?.[start] ?? (this.#bidi === undefined ? 0 : 1);
    if (levels) {
      for (let i = start; i < end; i++) if (levels[i] !== level) end = i;
    }
    const text = this.#text.slice(start, end);
    const context = (start > first || end < limit) && JOINED.test(text)
      ? {
        before: this.#text.slice(Math.max(first, start - CONTEXT), start),
        after: this.#text.slice(end, Math.min(limit, end + CONTEXT)),
      }
      : undefined;
    this.#push(shapeWord(text, style, level, context), start, level, this.#pending);
    this.#pending = NO_BREAK;
    return end;
  }
}
