import { findHyphenationPoints } from "./_hyphenation.ts";
import { MAY_BREAK, MUST_BREAK, NO_BREAK, shapeWord, TextSegment } from "./_segmentation.ts";
import { splitGraphemes } from "../fonts/_unicode.ts";

export interface Line {
  /** In reading order. */
  readonly segments: readonly TextSegment[];
  readonly width: number;
  /** Whether its paragraph ends with it. */
  readonly last: boolean;
  /** What separates it from the next line: a dropped space or newline, or an added hyphen. */
  readonly ending: "space" | "hyphen" | undefined;
  /** The extent of tall fonts above the baseline, in points. */
  readonly above: number;
  readonly below: number;
}

/** The tolerance for rounding errors in summed widths. */
export const EPSILON = 1e-6;

function createHyphen(
  { word, style, start, level, rtl, spaces }: TextSegment,
): TextSegment | undefined {
  if (spaces > 0 || !word.text.endsWith("\u00ad")) return undefined;
  return new TextSegment(shapeWord("-", style, level), style, start, level, rtl, NO_BREAK);
}

/** Returns the rest of a segment from `offset` on, which starts the next line. */
function createTail(segment: TextSegment, offset: number): TextSegment {
  const { word, style, start, level, rtl } = segment;
  const rest = shapeWord(word.text.slice(offset), style, level);
  const tail = new TextSegment(rest, style, start + offset, level, rtl, MAY_BREAK);
  tail.spaces = segment.spaces;
  tail.gap = segment.gap;
  return tail;
}

function isSameWord(left: TextSegment | undefined, right: TextSegment | undefined): boolean {
  return left?.spaces === 0 && right?.breakBefore === NO_BREAK &&
    /\p{L}\p{M}*$/u.test(left.word.text) && /^\p{L}/u.test(right.word.text);
}

/** Splits the segment at `index` where `hyphenate` allows. The head fits, with its hyphen. */
function splitAtHyphen(
  segments: TextSegment[],
  index: number,
  availableWidth: number,
): [TextSegment, TextSegment] | undefined {
  const segment = segments[index]!;
  const { word: { text, joined }, style, start, level, rtl, breakBefore } = segment;
  // `hyphenate` is called only for whole words, not for a styled part of one.
  if (
    joined || isSameWord(segments[index - 1], segment) || isSameWord(segment, segments[index + 1])
  ) return;
  const points = segment.hyphens ?? findHyphenationPoints(text, style.hyphenate!);
  for (const offset of points) {
    const word = shapeWord(`${text.slice(0, offset)}-`, style, level);
    const head = new TextSegment(word, style, start, level, rtl, breakBefore);
    if (head.width > availableWidth + EPSILON) continue;
    const tail = createTail(segment, offset);
    tail.hyphens = points.map((point) => point - offset).filter((point) => point > 0);
    return [head, tail];
  }
  return undefined;
}

/** Splits between graphemes. The head fits in `availableWidth`, or has `min` graphemes. */
function splitAtGrapheme(
  segment: TextSegment,
  availableWidth: number,
  min: number,
): [TextSegment, TextSegment] | undefined {
  const { word: { text }, style, start, level, rtl } = segment;
  const part = (text: string, breakBefore: number): TextSegment =>
    new TextSegment(shapeWord(text, style, level), style, start, level, rtl, breakBefore);
  const graphemes = splitGraphemes(text);
  let count = 0;
  for (let sum = 0; count < graphemes.length - 1; count++) {
    sum += part(graphemes[count]!, NO_BREAK).width;
    if (sum > availableWidth + EPSILON) {
      break;
    }
  }
  // Letters can be wider together than apart.
  for (
    count = Math.max(count, min);
    count > 0 && count < graphemes.length;
    count--
  ) {
    const head = part(graphemes.slice(0, count).join(""), segment.breakBefore);
    if (head.width > availableWidth + EPSILON && count > min) continue;
    return [head, createTail(segment, head.word.text.length)];
  }
  return undefined;
}

function createLine(
  segments: TextSegment[],
  last: boolean,
  ending: Line["ending"],
  trim: boolean,
): Line {
  for (let i = segments.length - 1; trim && i >= 0; i--) {
    segments[i]!.spaces = segments[i]!.gap = 0;
    if (segments[i]!.word.text !== "") break;
  }
  let width = 0;
  let above = 0;
  let below = 0;
  for (const segment of segments) {
    width += segment.width + segment.gap;
    const { word } = segment;
    if (word.above === 0) continue;
    above = Math.max(above, word.above * segment.style.size / 1000);
    below = Math.max(below, word.below * segment.style.size / 1000);
  }
  return { segments, width, last, ending, above, below };
}

/**
 * Breaks lines greedily, and trims trailing spaces unless `maxWidth` is infinite. A line has at
 * least one grapheme. It mutates `segments`.
 */
export function breakLines(segments: TextSegment[], maxWidth: number): Line[] {
  const lines: Line[] = [];
  const limit = maxWidth + EPSILON;
  for (let start = 0; start < segments.length;) {
    let end = start;
    let pen = 0;
    let lastBreak = start;
    let last = true;
    for (; end < segments.length; end++) {
      const segment = segments[end]!;
      if (end > start && segment.breakBefore === MUST_BREAK) break;
      if (segment.breakBefore === MAY_BREAK && end > start) {
        const hyphen = segments[end - 1]!.spaces > 0 ? undefined : createHyphen(segments[end - 1]!);
        if (hyphen === undefined || pen + hyphen.width <= limit) {
          lastBreak = end;
        }
      }
      if (pen + segment.width > limit && segment.width > 0) {
        last = false;
        break;
      }
      pen += segment.width + segment.gap;
    }
    let extra: TextSegment | undefined;
    let isHyphenated = false;
    const halves = !last && segments[end]!.style.hyphenate &&
      splitAtHyphen(segments, end, maxWidth - pen);
    if (halves) {
      [extra, segments[end]] = halves;
      isHyphenated = true;
    } else if (!last && lastBreak > start) {
      end = lastBreak;
      extra = createHyphen(segments[end - 1]!);
      isHyphenated = extra !== undefined;
    } else if (!last) {
      const parts = splitAtGrapheme(segments[end]!, maxWidth - pen, pen === 0 ? 1 : 0);
      if (parts) [extra, segments[end]] = parts;
      else if (pen === 0) {
        // One grapheme is wider than the line. It keeps the spaces after it.
        do end++; while (
          segments[end]?.width === 0 && segments[end]!.breakBefore !== MUST_BREAK
        );
        last = (segments[end]?.breakBefore ?? MUST_BREAK) === MUST_BREAK;
      }
    }
    const local = segments.slice(start, end);
    if (extra) local.push(extra);
    const isSpaced = end < segments.length && (last || local.at(-1)!.spaces > 0);
    const ending = isHyphenated ? "hyphen" : isSpaced ? "space" : undefined;
    lines.push(createLine(local, last, ending, maxWidth !== Infinity));
    start = end;
  }
  return lines;
}

/** Returns the min-content and max-content widths. */
export function measureExtent(segments: readonly TextSegment[]): { min: number; max: number } {
  let min = 0;
  let max = 0;
  let word = 0;
  let line = 0;
  for (const { breakBefore, width, gap } of segments) {
    if (breakBefore !== NO_BREAK) word = 0;
    if (breakBefore === MUST_BREAK) line = 0;
    min = Math.max(min, word + width);
    max = Math.max(max, line + width);
    word += width + gap;
    line += width + gap;
  }
  return { min, max };
}

/** Returns a line's segments in visual order, by rule L2 of the bidi algorithm. */
export function reorderVisually(segments: readonly TextSegment[]): readonly TextSegment[] {
  let highest = 0;
  for (const segment of segments) highest = Math.max(highest, segment.level);
  if (highest === 0) return segments;
  const order = [...segments];
  for (let level = highest; level > 0; level--) {
    for (let from = 0; from < order.length; from++) {
      let to = from;
      while (to < order.length && order[to]!.level >= level) to++;
      for (let a = from, b = to - 1; a < b; a++, b--) {
        [order[a], order[b]] = [order[b]!, order[a]!];
      }
      from = to;
    }
  }
  return order;
}
