// A page's text with its columns kept by spaces, for a monospaced font.
import { getTextWidth } from "../../../_internal/cell_width.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import type { PageNode } from "../_page_tree.ts";
import { RIGHT_TO_LEFT } from "../fonts/_font.ts";
import { getDirectionBalance, toLogicalOrder } from "./_direction.ts";
import { interpretPage } from "./_interpret_page.ts";
import { groupLines, groupWords, type Word } from "./_lines.ts";
import type { TextRun } from "./_text_runs.ts";

/** In ems: a wider gap between words is kept as a gap between columns. */
const MAX_WORD_GAP = 0.75;
const MAX_BLANK_LINES = 4;
/** It bounds the padding on a page with tiny text. */
const MAX_COLUMNS = 500;

interface Row {
  readonly baseline: number;
  readonly size: number;
  readonly words: Word[];
  text: string;
  cellCount: number;
}

interface Phrase {
  readonly row: Row;
  readonly left: number;
  readonly right: number;
  readonly text: string;
}

function groupRows(textRuns: TextRun[]): Row[] {
  const rows: Row[] = [];
  for (const line of groupLines(textRuns)) {
    const { baseline, size } = line;
    const last = rows.at(-1);
    if (!last || baseline - last.baseline > 0.5 * Math.min(size, last.size)) {
      rows.push({ baseline, size, words: [], text: "", cellCount: 0 });
    }
    for (const word of groupWords(line)) rows.at(-1)!.words.push(word);
  }
  return rows;
}

function listPhrases(row: Row): Phrase[] {
  const groups: Word[][] = [];
  for (const word of row.words.sort((a, b) => a.left - b.left)) {
    const previous = groups.at(-1)?.at(-1);
    if (previous && word.left - previous.right < MAX_WORD_GAP * row.size) groups.at(-1)!.push(word);
    else groups.push([word]);
  }
  return groups.map((words) => {
    const shown = words.map(({ text }) => text).join(" ");
    const text = RIGHT_TO_LEFT.test(shown)
      ? toLogicalOrder(words, getDirectionBalance(shown) > 0).map(({ text }) => text).join(" ")
      : shown;
    return { row, left: words[0]!.left, right: words.at(-1)!.right, text };
  });
}

function formatRows(rows: Row[]): string {
  const phrases = rows.flatMap(listPhrases).sort((a, b) => a.left - b.left);
  const totalWidth = phrases.reduce((sum, { left, right }) => sum + right - left, 0);
  const totalCells = phrases.reduce((sum, { text }) => sum + getTextWidth(text), 0);
  const origin = phrases[0]!.left;
  const unit = Math.max(
    totalWidth / totalCells || 1,
    (phrases.at(-1)!.left - origin) / MAX_COLUMNS,
  );
  // Where narrow letters overflow their share of cells, all that is right of them moves too.
  let shift = 0;
  for (
    const [column, group] of Map.groupBy(phrases, ({ left }) => Math.round((left - origin) / unit))
  ) {
    for (const { row } of group) {
      if (row.cellCount > 0) {
        shift = Math.min(MAX_COLUMNS, Math.max(shift, row.cellCount + 2 - column));
      }
    }
    for (const { row, text } of group) {
      const padding = Math.max(column + shift - row.cellCount, Math.sign(row.cellCount));
      row.text += " ".repeat(padding) + text;
      row.cellCount += padding + getTextWidth(text);
    }
  }
  return rows.map(({ baseline, size, text }, index) => {
    const drop = baseline - (rows[index - 1]?.baseline ?? baseline);
    const blankCount = Math.max(0, Math.min(MAX_BLANK_LINES, Math.floor(drop / size - 1)));
    return `${"\n".repeat(blankCount)}${text}\n`;
  }).join("");
}

/** Text in other directions follows that of the main one. */
export async function extractLayoutText(store: Store, pageNode: PageNode): Promise<string> {
  const { textRuns } = await interpretPage(store, pageNode, false);
  return [...Map.groupBy(textRuns, ({ angle }) => angle).values()]
    .sort((a, b) => b.length - a.length)
    .map((runs) => formatRows(groupRows(runs))).join("\n").replaceAll("\xad", "-");
}
