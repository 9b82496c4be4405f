// Finds the tables of an untagged page: ruled ones first, then those between horizontal rules, and
// last those that only alignment shows. Each step takes its words away from the next.
import type { Box } from "../text/_text_runs.ts";
import { buildAlignedGrid } from "./_aligned_grid.ts";
import {
  BoxIndex,
  countMatches,
  getBounds,
  type Grid,
  type GridCell,
  type TableWord,
} from "./_geometry.ts";
import {
  findAlignedRuns,
  groupRuleStacks,
  isAcross,
  isCaption,
  isTabularBand,
} from "./_regions.ts";
import { buildRuledGrid, isPartlyRuled } from "./_ruled_grid.ts";
import { findRules, groupConnectedRules, RULE_TOLERANCE, type Rules } from "./_rules.ts";
import { isTextLayout } from "./_text_layouts.ts";
import { groupTextLines, isNumeric, type TextLine } from "./_words.ts";

/** In ems: how far above its first rule a table may start. It may end further below its last. */
const MAX_EXTENSION = 6;
/** In points: how far below a ruled header its first rows are looked for. */
const BODY_SEARCH_HEIGHT = 60;

export interface PageLayout {
  readonly words: TableWord[];
  readonly strokes: Box[];
  readonly fills: Box[];
  readonly curves: Box[];
}

class TableDetector {
  readonly grids: Grid[] = [];
  readonly #rules: Rules;
  readonly #words: BoxIndex<TableWord>;
  readonly #curves: BoxIndex<Box>;
  readonly #fills: BoxIndex<Box>;
  readonly #horizontal: BoxIndex<Box>;
  readonly #usedWords = new Set<TableWord>();

  constructor({ words, strokes, fills, curves }: PageLayout) {
    this.#rules = findRules([...strokes, ...fills]);
    this.#words = new BoxIndex(words);
    this.#curves = new BoxIndex(curves);
    this.#fills = new BoxIndex(
      fills.filter(({ left, right, top, bottom }) =>
        Math.min(right - left, bottom - top) > RULE_TOLERANCE
      ),
    );
    this.#horizontal = new BoxIndex(this.#rules.horizontal);
  }

  findRuledTables(): void {
    const components = groupConnectedRules(this.#rules)
      .filter(({ horizontal, vertical }) => horizontal.length + vertical.length > 2)
      .map((rules) => ({ rules, bounds: getBounds([...rules.horizontal, ...rules.vertical]) }));
    const getArea = ({ left, right, top, bottom }: Box): number => (right - left) * (bottom - top);
    for (
      const { rules, bounds } of components.sort((a, b) => getArea(a.bounds) - getArea(b.bounds))
    ) {
      const words = this.#findWords(bounds);
      if (words.length < 4 || this.#isHeaderOnly(bounds)) continue;
      const grid = buildRuledGrid(rules, bounds, words);
      if (!grid || grid.cells.length < 3) continue;
      if (!isPartlyRuled(grid)) this.#accept(removeCaptionRows(grid), "ruled");
      else {
        const lines = groupTextLines(words, rules.vertical);
        const start = lines.findIndex((line) => !isCaption(line) && !isAcross(line, bounds));
        const end = lines.findLastIndex(({ phrases }) => phrases.length > 1) + 1;
        this.#acceptLines(lines.slice(start, end), "framed");
      }
    }
  }

  findFramedTables(): void {
    const stacks = groupRuleStacks(this.#rules.horizontal);
    const frames = stacks.map(getBounds);
    for (const [stackIndex, stack] of stacks.entries()) {
      const left = frames[stackIndex]!.left - RULE_TOLERANCE;
      const right = frames[stackIndex]!.right + RULE_TOLERANCE;
      const groups: TextLine[][] = [[]];
      for (const [index, { top: bottom }] of stack.slice(1).entries()) {
        const band = { left, right, top: stack[index]!.top, bottom };
        const lines = this.#findLines(band);
        if (isTabularBand(lines, band)) { for (const line of lines) groups.at(-1)!.push(line); }
        else groups.push([]);
      }
      for (const lines of groups) {
        if (lines.every(({ phrases }) => phrases.length === 1)) continue;
        if (this.#hasLabelsOutside(lines, left, frames)) continue;
        this.#acceptLines(this.#extendLines(lines, left, right), "framed");
      }
    }
  }

  /** Returns whether rows of values without vertical rules directly follow the ruled `area`. */
  #isHeaderOnly(area: Box): boolean {
    const lines = this.#findLines({
      ...area,
      top: area.bottom,
      bottom: area.bottom + BODY_SEARCH_HEIGHT,
    });
    const [first] = lines;
    if (!first || first.top - area.bottom > 1.5 * first.size || lines.some(isCaption)) return false;
    const hasValues = ({ phrases }: TextLine): boolean =>
      countMatches(phrases, ({ text }) => isNumeric(text)) >= 2;
    return countMatches(lines, hasValues) >= 2 &&
      !this.#rules.vertical.some(({ left, top, bottom }) =>
        left >= area.left && left <= area.right && top < lines.at(-1)!.top && bottom > first.bottom
      );
  }

  /** Returns whether the rules cover only the values of a table whose labels are left of them. */
  #hasLabelsOutside(lines: readonly TextLine[], left: number, frames: readonly Box[]): boolean {
    const { top, bottom } = getBounds(lines);
    if (frames.some((other) => other.right < left && other.top < bottom && other.bottom > top)) {
      return false;
    }
    const hasLabel = (line: TextLine): boolean =>
      this.#findWords({ ...line, left: -Infinity, right: left })
        .some((word) => !word.isProse && Math.abs(word.bottom - line.bottom) < 0.1 * word.size);
    return countMatches(lines, hasLabel) > 0.6 * lines.length;
  }

  /** Adds the headings above the first rule, and the totals below the last. */
  #extendLines(lines: readonly TextLine[], left: number, right: number): TextLine[] {
    const first = lines[0]!;
    const last = lines.at(-1)!;
    const reach = MAX_EXTENSION * first.size;
    const takeAdjoining = (
      candidates: TextLine[],
      start: TextLine,
      belongs: (line: TextLine) => boolean,
    ): TextLine[] => {
      const end = candidates.findIndex((line, index) => {
        const previous = candidates[index - 1] ?? start;
        const gap = Math.max(line.top - previous.bottom, previous.top - line.bottom);
        return gap > 1.5 * line.size || line.left < left || line.right > right || isCaption(line) ||
          line.phrases.some(({ words }) => words[0]!.isProse) || !belongs(line);
      });
      return end < 0 ? candidates : candidates.slice(0, end);
    };
    const hasValues = ({ phrases }: TextLine): boolean =>
      phrases.slice(1).some(({ text }) => isNumeric(text));
    const above = this.#findLines({ left, right, top: first.top - reach, bottom: first.top })
      .reverse();
    const below = this.#findLines({
      left,
      right,
      top: last.bottom,
      bottom: last.bottom + 16 * reach,
    });
    const adjoining = takeAdjoining(
      below,
      last,
      (line) =>
        hasValues(line) || (line.phrases.length === 1 && !isAcross(line, { ...line, left, right })),
    );
    return [
      ...takeAdjoining(
        above,
        first,
        ({ phrases }) => phrases.length > 1 && !phrases[0]!.text.endsWith(":"),
      ).reverse(),
      ...lines,
      ...adjoining.slice(0, adjoining.findLastIndex(hasValues) + 1),
    ];
  }

  findUnruledTables(): void {
    const words = this.#findWords({
      left: -Infinity,
      right: Infinity,
      top: -Infinity,
      bottom: Infinity,
    });
    const lines = groupTextLines(
      words.filter((word) => !word.isProse && !word.isRotated),
      this.#rules.vertical,
    );
    const isInterrupted = (gap: Box): boolean => this.#words.findInside(gap).length > 0;
    for (const run of findAlignedRuns(lines, isInterrupted)) this.#acceptLines(run, "unruled");
  }

  #findWords(area: Box): TableWord[] {
    return this.#words.findInside(area).filter((word) => !this.#usedWords.has(word));
  }

  #findLines(area: Box): TextLine[] {
    return groupTextLines(this.#findWords(area), this.#rules.vertical);
  }

  #acceptLines(lines: readonly TextLine[], evidence: "framed" | "unruled"): void {
    if (lines.length < 2) return;
    const { top, bottom } = getBounds(lines);
    const horizontal = this.#horizontal.findBetween(top, bottom);
    const vertical = this.#rules.vertical.filter((rule) => rule.top < bottom && rule.bottom > top);
    const grid = buildAlignedGrid(lines, { horizontal, vertical });
    if (grid) this.#accept(grid, evidence);
  }

  /** Returns whether the area has curves, or bars of many lengths. */
  #isChart(grid: Grid, cellCount: number, columnCount: number, density: number): boolean {
    const curves = this.#curves.findInside(grid);
    const curveWidth = curves.reduce((sum, { left, right }) => sum + right - left, 0);
    if (
      curves.length > Math.max(8, 0.5 * cellCount) && curveWidth > 0.5 * (grid.right - grid.left)
    ) return true;
    const fills = this.#fills.findInside(grid);
    const countEnds = (boxes: Box[]): number =>
      new Set(boxes.map(({ right }) => Math.round(right))).size;
    if (density < 0.6 && countEnds(fills) > columnCount) return true;
    const bars = fills.filter((fill) => this.#words.findInside(fill).length === 0);
    const heightCount = new Set(bars.map(({ top, bottom }) => Math.round(bottom - top))).size;
    return density < 0.9 && Math.max(countEnds(bars), heightCount) > Math.max(3, 0.25 * cellCount);
  }

  #accept(grid: Grid, evidence: "ruled" | "framed" | "unruled"): void {
    const cells = grid.cells.filter(({ words }) => words.length > 0);
    const rows = Map.groupBy(cells, ({ row }) => row);
    const columnCount = new Set(cells.map(({ column }) => column)).size;
    const fullRowCount = countMatches([...rows.values()], (row) => row.length > 1);
    const density = cells.length / (rows.size * columnCount);
    const isTable = evidence === "ruled"
      ? rows.size >= 2 && fullRowCount >= 1 && cells.length >= 3 && density > 0.25 &&
        (rows.size > 2 || density >= 0.75) && cells.length >= 0.2 * grid.cells.length
      : fullRowCount >= (evidence === "framed" ? 2 : 3) && fullRowCount >= 0.5 * rows.size &&
        density >= (evidence === "framed" ? 0.4 : 0.55) && !isTextLayout(cells);
    if (!isTable || this.#isChart(grid, cells.length, columnCount, density)) return;
    this.grids.push(grid);
    for (const { words } of cells) for (const word of words) this.#usedWords.add(word);
  }
}

/** Removes a title or a note that stands inside the table's frame. */
function removeCaptionRows(grid: Grid): Grid {
  const rows = [...Map.groupBy(grid.cells, ({ row }) => row).values()];
  const isCaptionRow = (row: GridCell[] | undefined): boolean =>
    row?.length === 1 && groupTextLines(row[0]!.words, []).slice(0, 1).some(isCaption);
  if (isCaptionRow(rows[0])) rows.shift();
  while (isCaptionRow(rows.at(-1))) rows.pop();
  return { ...grid, cells: rows.flat() };
}

export function detectTables(layout: PageLayout): Grid[] {
  const detector = new TableDetector(layout);
  detector.findRuledTables();
  detector.findFramedTables();
  detector.findUnruledTables();
  return detector.grids;
}
