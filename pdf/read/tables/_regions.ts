// Finds the areas of a page that may hold a table without vertical rules.
import { LOOK_BACK } from "../text/_lines.ts";
import type { Box } from "../text/_text_runs.ts";
import { findColumnRange, findColumns } from "./_columns.ts";
import { countMatches, getBounds, getOverlapX } from "./_geometry.ts";
import type { TextLine } from "./_words.ts";

/** In ems: the white space between two lines of one table. */
const MAX_LINE_GAP = 2.5;
/** The number of consecutive lines with one phrase each that a table may have. */
const MAX_LONE_LINES = 4;
/** In points: the difference between the ends of the rules of one table. */
const MAX_RULE_OFFSET = 6;
const CAPTION =
  /^(?:(?:tab|fig|exhibit|chart|graph)\p{L}*\.? \p{Lu}{0,3}[-.]?\d|(?:source|note)s? ?:)/iu;

/** Returns each group of two or more horizontal rules that have the same ends, from the top. */
export function groupRuleStacks(horizontal: readonly Box[]): Box[][] {
  const stacks: Box[][] = [];
  const wideRules = horizontal.filter(({ left, right }) => right - left > 72);
  for (const rule of wideRules.sort((a, b) => a.top - b.top)) {
    const stack = stacks.slice(-LOOK_BACK).find(([first]) =>
      Math.abs(first!.left - rule.left) < MAX_RULE_OFFSET &&
      Math.abs(first!.right - rule.right) < MAX_RULE_OFFSET
    );
    if (stack) stack.push(rule);
    else stacks.push([rule]);
  }
  return stacks.filter((stack) => stack.length > 1)
    .sort(([a], [b]) => (b!.right - b!.left) - (a!.right - a!.left));
}

export function isCaption({ phrases }: TextLine): boolean {
  return CAPTION.test(phrases[0]!.text);
}

/** Returns whether `line` is running text across a table with `bounds`. */
export function isAcross(line: TextLine, bounds: Box): boolean {
  return line.phrases.some((phrase) =>
    phrase.left < bounds.left + 4 * line.size &&
    phrase.right - phrase.left > 0.8 * (bounds.right - bounds.left)
  );
}

/** Returns whether `lines`, which are all the text between two rules, may be part of a table. */
export function isTabularBand(lines: readonly TextLine[], band: Box): boolean {
  const maxGap = 4 * (lines[0]?.size ?? 4);
  const hasWideGap = [...lines, { top: band.bottom }]
    .some(({ top }, index) => top - (lines[index - 1]?.bottom ?? band.top) > maxGap);
  const splitCount = countMatches(lines, ({ phrases }) => phrases.length > 1);
  return !hasWideGap && !lines.some(isCaption) &&
    countMatches(lines, (line) => isAcross(line, band)) <= 0.1 * lines.length &&
    (splitCount > 0.25 * lines.length || lines.length <= 2);
}

/** Removes the first and last lines while their phrases contradict the columns of the others. */
function trimRun(run: TextLine[]): TextLine[] {
  const columns = findColumns(run, []);
  const crossesFirstGutter = ({ phrases }: TextLine): boolean => {
    const { first, last } = findColumnRange(columns, phrases[0]!);
    return first === 0 && last > 0;
  };
  const isInside = (line: TextLine): boolean =>
    line.phrases.length > 1 && !crossesFirstGutter(line);
  let start = run.findIndex(isInside);
  let end = run.findLastIndex(isInside) + 1;
  if (start < 0) return [];
  const isClose = (above: TextLine, below: TextLine): boolean =>
    below.top - above.bottom < below.size;
  while (
    start > 0 && isClose(run[start - 1]!, run[start]!) && run[start - 1]!.left > columns[0]!.right
  ) {
    start--;
  }
  while (
    end < run.length && run[end]!.top - run[end - 1]!.bottom < 0.5 * run[end]!.size &&
    !crossesFirstGutter(run[end]!) && /^[\p{Ll}(]/u.test(run[end]!.phrases[0]!.text)
  ) end++;
  return run.slice(start, end);
}

/** Returns each sequence of close `lines` that mostly have several phrases. */
export function findAlignedRuns(
  lines: readonly TextLine[],
  isInterrupted: (gap: Box) => boolean,
): TextLine[][] {
  const runs: TextLine[][] = [[]];
  let bounds = getBounds([]);
  let loneCount = 0;
  for (const line of lines) {
    const run = runs.at(-1)!;
    const previous = run.at(-1);
    const isLone = line.phrases.length === 1;
    const hasColumns = bounds.left < bounds.right;
    const isBreak = isCaption(line) || (hasColumns && isLone && isAcross(line, bounds));
    loneCount = isLone ? loneCount + 1 : 0;
    if (
      previous && (isBreak || loneCount > MAX_LONE_LINES ||
        line.top - previous.bottom > MAX_LINE_GAP * line.size ||
        (hasColumns && (getOverlapX(line, bounds) < 0 ||
          isInterrupted({ ...bounds, top: previous.bottom, bottom: line.top }))))
    ) {
      runs.push([]);
      bounds = getBounds([]);
      loneCount = Number(isLone);
    }
    if (isBreak) continue;
    runs.at(-1)!.push(line);
    if (!isLone) bounds = getBounds([bounds, line]);
  }
  return runs.filter((run) => countMatches(run, ({ phrases }) => phrases.length > 1) >= 3).map(
    trimRun,
  );
}
