// Joins text runs into words, and words into lines. A line ends at a gap as wide as a gutter.
import { UNSPACED } from "../../fonts/_unicode.ts";
import type { Box, TextRun } from "./_text_runs.ts";

/** All in ems. Runs that were drawn consecutively may be further apart. */
const GAP_IN_ORDER = 1.5;
const GAP_OUT_OF_ORDER = 0.7;
const SPACE = 0.12;
const MAX_LETTER_SPACING = 0.4;
const MAX_BASELINE_OFFSET = 0.5;
/** The number of earlier lines or runs that each is compared with, which keeps the time linear. */
export const LOOK_BACK = 64;

export interface Word extends Box {
  text: string;
}

export interface Line extends Box {
  /** From the left. */
  textRuns: TextRun[];
  /** The baseline and size of its longest run. */
  baseline: number;
  size: number;
  longest: number;
  /** Its position in the drawing order. */
  readonly order: number;
}

export function expandBox(box: Box, other: Box): void {
  if (other.left < box.left) box.left = other.left;
  if (other.right > box.right) box.right = other.right;
  if (other.top < box.top) box.top = other.top;
  if (other.bottom > box.bottom) box.bottom = other.bottom;
}

function measureGap(a: Box, b: Box): number {
  return Math.max(a.left - b.right, b.left - a.right);
}

function add(line: Line, textRun: TextRun): void {
  line.textRuns.push(textRun);
  expandBox(line, textRun);
  const length = textRun.right - textRun.left;
  if (length > line.longest) {
    line.longest = length;
    line.baseline = textRun.baseline;
    line.size = textRun.size;
  }
}

/** Removes text that is drawn over itself, for a shadow or synthetic bold. */
function removeOverprints(textRuns: TextRun[]): TextRun[] {
  const earlier = new Map<string, TextRun[]>();
  return textRuns.filter((textRun) => {
    const same = earlier.get(textRun.text);
    if (same === undefined) return earlier.set(textRun.text, [textRun]);
    const near = Math.min(0.15 * textRun.size, 0.3 * (textRun.right - textRun.left));
    for (let i = same.length - 1; i >= 0 && i >= same.length - LOOK_BACK; i--) {
      const { left, baseline } = same[i]!;
      if (
        Math.abs(left - textRun.left) < near &&
        Math.abs(baseline - textRun.baseline) < 0.2 * textRun.size
      ) return false;
    }
    return same.push(textRun);
  });
}

function continuesLine(line: Line, textRun: TextRun): boolean {
  const last = line.textRuns.at(-1)!;
  const size = Math.max(line.size, textRun.size);
  const off = Math.min(
    Math.abs(textRun.baseline - line.baseline),
    Math.abs(textRun.baseline - last.baseline),
  );
  if (off > MAX_BASELINE_OFFSET * size || size > 2.2 * Math.min(line.size, textRun.size)) {
    return false;
  }
  const gap = measureGap(line, textRun);
  return gap < GAP_IN_ORDER * Math.min(size, 1.2 * line.size) &&
    (gap > -size || measureGap(last, textRun) < size && measureGap(last, textRun) > -size);
}

/** `textRuns` have one angle, and are in drawing order. */
export function groupLines(textRuns: TextRun[]): Line[] {
  const runs: Line[] = [];
  for (const textRun of removeOverprints(textRuns)) {
    const line = runs.at(-1);
    if (line && continuesLine(line, textRun)) add(line, textRun);
    else {
      const { left, right, top, bottom, baseline, size } = textRun;
      runs.push({
        left,
        right,
        top,
        bottom,
        textRuns: [textRun],
        baseline,
        size,
        longest: right - left,
        order: runs.length,
      });
    }
  }
  const lines: Line[] = [];
  const levels: Line[] = [];
  const close = (): void => {
    const from = lines.length;
    for (const run of levels.splice(0).sort((a, b) => a.left - b.left)) {
      let line: Line | undefined;
      for (let i = lines.length - 1; !line && i >= Math.max(from, lines.length - 4); i--) {
        if (adjoins(lines[i]!, run)) line = lines[i];
      }
      if (!line) lines.push(run);
      else for (const textRun of run.textRuns) add(line, textRun);
    }
  };
  for (const run of runs.sort((a, b) => a.baseline - b.baseline)) {
    const first = levels[0];
    if (
      first &&
      run.baseline - first.baseline > MAX_BASELINE_OFFSET * Math.min(run.size, 1.5 * first.size)
    ) close();
    levels.push(run);
  }
  close();
  for (const line of lines) line.textRuns.sort((a, b) => a.left - b.left);
  return lines.sort((a, b) => a.baseline - b.baseline);
}

/** Whether a run that was drawn out of order continues the line, or fills a gap in it. */
function adjoins(line: Line, run: Line): boolean {
  const size = Math.min(line.size, run.size);
  const gap = run.left - line.right;
  if (gap > GAP_OUT_OF_ORDER * size || Math.max(line.size, run.size) > 2.2 * size) return false;
  if (gap > -0.5 * size) return true;
  return line.textRuns.length * run.textRuns.length < LOOK_BACK ** 2 &&
    run.textRuns.every((a) => line.textRuns.every((b) => measureGap(a, b) > -0.3 * size));
}

/** Returns the gap between letters, if the line has letter spacing. */
function detectLetterSpacing({ textRuns, size }: Line): number {
  let min = Infinity;
  let singles = 0;
  for (let i = 0; i < textRuns.length; i++) {
    const textRun = textRuns[i]!;
    if (textRun.glyphs === 1) singles++;
    if (i > 0 && !textRun.spaced) min = Math.min(min, textRun.left - textRuns[i - 1]!.right);
  }
  if (singles < 3 || singles < 0.75 * textRuns.length || min > MAX_LETTER_SPACING * size) {
    return 0;
  }
  const gaps = textRuns.slice(1).flatMap((textRun, i) =>
    textRun.spaced ? [] : [textRun.left - textRuns[i]!.right]
  );
  const letters = textRuns.filter(({ text }) => /\p{L}/u.test(text)).length;
  const defaultValue = gaps.sort((a, b) => a - b)[gaps.length >> 1]!;
  // Kerning can close a small gap, but letters that touch show a wide one to be a space.
  const widest = singles < textRuns.length ? 2 * SPACE : MAX_LETTER_SPACING;
  return letters < 0.6 * textRuns.length || defaultValue > widest * size
    ? 0
    : Math.max(0, defaultValue);
}

/** From the left, with their text as it is shown. */
export function groupWords(line: Line): Word[] {
  const words: Word[] = [];
  const spacing = detectLetterSpacing(line);
  let previous: TextRun | undefined;
  for (const textRun of line.textRuns) {
    const word = words.at(-1);
    const gap = word
      ? (textRun.left - word.right - spacing) / Math.max(textRun.size, previous!.size)
      : Infinity;
    const isSpaced = textRun.spaced && gap > -0.5 && (gap > 0.02 || previous!.left < textRun.left);
    // Chinese and Japanese are spread out to fill a line, and have no spaces.
    const joins = gap < SPACE
      ? !isSpaced
      : gap < 0.5 && !textRun.spaced && UNSPACED.test(textRun.text[0]!) &&
        UNSPACED.test(word!.text.at(-1)!);
    if (joins) {
      word!.text += textRun.text;
      expandBox(word!, textRun);
    } else {
      const { text, left, right, top, bottom } = textRun;
      words.push({ text, left, right, top, bottom });
    }
    previous = textRun;
  }
  return words;
}
