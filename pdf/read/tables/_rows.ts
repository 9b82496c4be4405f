// Groups the lines of a table's body into rows, since a cell may have several lines.
import type { Column, PlacedLine, PlacedPhrase } from "./_columns.ts";
import { countMatches, getMedian } from "./_geometry.ts";
import { isNumeric } from "./_words.ts";

/** The number of a row's last lines that the next is compared with. */
const MAX_COMPARED_LINES = 12;
const CONTINUATION_START = /^[\p{Ll}(]/u;
const CONTINUATION_END = /[-,/&]$/;

function countValues({ phrases }: PlacedLine): number {
  return countMatches(phrases, ({ first, text }) => first > 0 && isNumeric(text));
}

/** Returns whether `line` belongs to the same row as the lines of `row`. */
function continuesRow(
  row: readonly PlacedLine[],
  line: PlacedLine,
  nextLabeledLine: PlacedLine | undefined,
  columns: readonly Column[],
  rowGap: number,
): boolean {
  const previous = row.at(-1)!;
  const gap = line.top - previous.bottom;
  if (line.isRuledOff || gap > line.size) return false;
  const earlier = row.slice(-MAX_COMPARED_LINES).flatMap(({ phrases }) => phrases);
  const findAbove = ({ first, last }: PlacedPhrase): PlacedPhrase | undefined =>
    earlier.findLast((other) => other.first <= last && other.last >= first);
  const isStacked = (phrase: PlacedPhrase): boolean =>
    phrase.first > 0 && isNumeric(phrase.text) && isNumeric(findAbove(phrase)?.text ?? "");
  if (line.phrases.some(isStacked)) return false;
  // The cells of a row are centered vertically.
  if (gap < -0.2 * line.size) return true;
  const label = line.phrases[0]!.first === 0 ? line.phrases[0]! : undefined;
  const labelAbove = earlier.findLast(({ first }) => first === 0);
  const hasValuesAbove = earlier.some(({ first }) => first > 0);
  const isTight = gap < rowGap - 0.15 * line.size;
  if (!label) {
    if (!hasValuesAbove) return true;
    // Text below a value is the centered title of a section.
    const isBelowValue = line.phrases.some((phrase) => isNumeric(findAbove(phrase)?.text ?? ""));
    if (countValues(line) > 0 || (isBelowValue && line.phrases.length === 1)) return false;
    return isTight || line.phrases.length < columns.length - 1 ||
      line.phrases.some(({ text }) => CONTINUATION_START.test(text));
  }
  if (!labelAbove) return false;
  const nextWord = label.words[0]!;
  const isWrapped =
    labelAbove.right + nextWord.right - nextWord.left + label.size > columns[0]!.right;
  // The next label returns from a hanging indent, but not from that of a section's first item.
  const isHanging =
    label.left - Math.max(labelAbove.left, nextLabeledLine?.left ?? Infinity) > 0.3 * line.size;
  const isContinued = (isWrapped && isHanging) || CONTINUATION_END.test(labelAbove.text) ||
    (CONTINUATION_START.test(label.text) && !CONTINUATION_START.test(earlier[0]!.text));
  if (line.phrases.length === 1 && hasValuesAbove) return isContinued || (isWrapped && isTight);
  if (!hasValuesAbove) {
    return !labelAbove.text.endsWith(":") && (isContinued || (isWrapped && isTight));
  }
  return countValues(line) === 0 && (isContinued || isTight);
}

export function groupRows(
  lines: readonly PlacedLine[],
  columns: readonly Column[],
): PlacedLine[][] {
  const isFull = (line: PlacedLine): boolean =>
    line.phrases[0]!.first === 0 && line.phrases.length > 1;
  const rowGap = getMedian(
    lines.flatMap((line, index) =>
      index > 0 && isFull(line) && !CONTINUATION_START.test(line.phrases[0]!.text)
        ? line.top - lines[index - 1]!.bottom
        : []
    ),
  );
  const ruleCount = countMatches(lines, ({ isRuledOff }) => isRuledOff);
  const valueLineCount = countMatches(lines, countValues);
  const hasRuledRows = ruleCount >= 3 &&
    ruleCount >= 0.7 * (valueLineCount || countMatches(lines, isFull) / 2);
  const rows: PlacedLine[][] = [];
  for (const [index, line] of lines.entries()) {
    const row = rows.at(-1);
    const joins = row &&
      (hasRuledRows && !(countValues(line) && row.some(countValues))
        ? !line.isRuledOff
        : continuesRow(
          row,
          line,
          lines.slice(index + 1, index + 4).find(({ phrases }) => phrases[0]!.first === 0),
          columns,
          rowGap,
        ));
    if (joins) row.push(line);
    else rows.push([line]);
  }
  return rows;
}
