// Infers the columns of a table from the alignment of its phrases.
import type { Box } from "../text/_text_runs.ts";
import { countBelow, getCenterX, getOverlapX, type TableWord } from "./_geometry.ts";
import { createPhrase, isNumeric, type Phrase, type TextLine } from "./_words.ts";

export type Column = Pick<Box, "left" | "right">;

/** A phrase, and the indexes of the first and last column that it covers. */
export interface PlacedPhrase extends Phrase {
  first: number;
  last: number;
}

export interface PlacedLine extends Box {
  readonly phrases: PlacedPhrase[];
  readonly size: number;
  /** The rules between it and the line before. */
  readonly rulesAbove: Box[];
  /** Whether one of those crosses most of the table. */
  readonly isRuledOff: boolean;
}

/** Returns the range of `columns` that `box` overlaps. If there is none, `last` is `first - 1`. */
export function findColumnRange(
  columns: readonly Column[],
  box: Column,
): { first: number; last: number } {
  const first = countBelow(columns, box.left, ({ right }) => right);
  return { first, last: countBelow(columns, box.right, ({ left }) => left) - 1 };
}

/** Returns the columns from the left. The fullest lines define them, since headings may span. */
export function findColumns(lines: readonly TextLine[], vertical: readonly Box[]): Column[] {
  const columns: (Column & { lines: Set<TextLine> })[] = [];
  for (const line of lines.toReversed().sort((a, b) => b.phrases.length - a.phrases.length)) {
    for (const phrase of line.phrases) {
      const { first, last } = findColumnRange(columns, phrase);
      const { left, right } = phrase;
      if (last < first) {
        if (line.phrases.length > 1) {
          columns.splice(first, 0, { left, right, lines: new Set([line]) });
        }
      } else if (first === last) {
        const column = columns[first]!;
        column.lines.add(line);
        if (line.phrases.length === 1 && first > 0) continue;
        column.left = Math.min(column.left, left);
        column.right = Math.max(column.right, right);
      }
    }
  }
  // A heading that is aligned differently from its values shares no line with them.
  for (let index = columns.length - 1; index > 0; index--) {
    const before = columns[index - 1]!;
    const after = columns[index]!;
    if (!before.lines.isDisjointFrom(after.lines)) continue;
    if (vertical.some(({ left }) => left >= before.right && left <= after.left)) continue;
    const gap = after.left - before.right;
    const sparseIndex = before.lines.size < after.lines.size ? index - 1 : index;
    const sparse = columns[sparseIndex]!;
    const otherGap = sparse === before
      ? before.left - (columns[index - 2]?.right ?? -Infinity)
      : (columns[index + 1]?.left ?? Infinity) - after.right;
    const neighbor = columns[sparse === before ? index - 2 : index + 1];
    if (otherGap < gap && neighbor!.lines.isDisjointFrom(sparse.lines)) continue;
    columns.splice(index - 1, 2, {
      left: before.left,
      right: after.right,
      lines: before.lines.union(after.lines),
    });
  }
  return columns;
}

/** Splits a phrase at each gutter, if it is the values of columns that nearly touch. */
function splitAtGutters(phrase: Phrase, columns: readonly Column[]): Phrase[] {
  const parts: TableWord[][] = [];
  for (const [index, word] of phrase.words.entries()) {
    const previous = phrase.words[index - 1];
    const { first, last } = findColumnRange(columns, word);
    const startsPart = !previous ||
      (first === last && findColumnRange(columns, previous).last === first - 1 &&
        (word.left - previous.right > 0.4 * word.size ||
          (isNumeric(word.text) && isNumeric(previous.text))));
    if (startsPart) parts.push([word]);
    else parts.at(-1)!.push(word);
  }
  const phrases = parts.map(createPhrase);
  const fitsColumn = (part: Phrase): boolean => {
    const { first, last } = findColumnRange(columns, part);
    return first === last;
  };
  return phrases.every(fitsColumn) ? phrases : [phrase];
}

/** Assigns each phrase of `line` to its columns. */
export function placePhrases(line: TextLine, columns: readonly Column[]): PlacedPhrase[] {
  const placed: PlacedPhrase[] = [];
  for (const phrase of line.phrases.flatMap((phrase) => splitAtGutters(phrase, columns))) {
    let { first, last } = findColumnRange(columns, phrase);
    if (last < first) {
      const getDistance = (index: number): number =>
        columns[index] ? Math.abs(getCenterX(columns[index]) - getCenterX(phrase)) : Infinity;
      first = getDistance(last) < getDistance(first) ? last : first;
      last = first;
    }
    const previous = placed.at(-1);
    if (previous && previous.last >= first) {
      const keepsColumn =
        getOverlapX(previous, columns[first]!) > getOverlapX(phrase, columns[first]!);
      if (previous.first < first && (first === last || !keepsColumn)) previous.last = first - 1;
      else if (previous.last < last) first = previous.last + 1;
      else {
        placed.pop();
        const words = [...previous.words, ...phrase.words];
        placed.push({ ...createPhrase(words), first: previous.first, last: previous.last });
        continue;
      }
    }
    placed.push({ ...phrase, first, last });
  }
  return placed;
}
