// A page's words and text, in reading order.
import type { PdfWord } from "../../opened.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import type { PageNode } from "../_page_tree.ts";
import { RIGHT_TO_LEFT } from "../fonts/_font.ts";
import { getDirectionBalance, toLogicalOrder } from "./_direction.ts";
import { interpretPage } from "./_interpret_page.ts";
import { groupLines, groupWords, type Word } from "./_lines.ts";
import { toReadingOrder } from "./_reading_order.ts";
import { joinTableRows } from "./_table_rows.ts";
import { type TextRun, toPageBounds } from "./_text_runs.ts";

/** The words of each line. */
interface Paragraph {
  readonly angle: number;
  readonly lines: Word[][];
}

function groupParagraphs(all: TextRun[]): Paragraph[] {
  // The direction with the most text comes first.
  const directions = [...Map.groupBy(all, ({ angle }) => angle)]
    .map(([angle, textRuns]) => ({
      angle,
      textRuns,
      text: textRuns.map(({ text }) => text).join(""),
    }))
    .sort((a, b) => b.text.length - a.text.length);
  return directions.flatMap(({ angle, textRuns, text }) => {
    const isMixed = RIGHT_TO_LEFT.test(text);
    const isRtl = isMixed && getDirectionBalance(text) > 0;
    return toReadingOrder(joinTableRows(groupLines(textRuns)), isRtl).map((block) => {
      const lines = block.lines.map(groupWords);
      const local = isMixed ? lines.flat().map(({ text }) => text).join("") : "";
      if (!RIGHT_TO_LEFT.test(local)) return { angle, lines };
      return {
        angle,
        lines: lines.map((words) => toLogicalOrder(words, isRtl || getDirectionBalance(local) > 0)),
      };
    });
  });
}

async function readParagraphs(store: Store, pageNode: PageNode): Promise<Paragraph[]> {
  return groupParagraphs((await interpretPage(store, pageNode, false)).textRuns);
}

export async function extractPageWords(store: Store, pageNode: PageNode): Promise<PdfWord[]> {
  return (await readParagraphs(store, pageNode)).flatMap(({ angle, lines }) =>
    lines.flat().map((word) => ({ text: word.text, ...toPageBounds(word, angle) }))
  );
}

export async function extractPageText(store: Store, pageNode: PageNode): Promise<string> {
  const paragraphs = (await readParagraphs(store, pageNode))
    .map(({ lines }) => lines.map((words) => words.map(({ text }) => text).join(" ")).join("\n"));
  return paragraphs.map((text) => `${text}\n`).join("\n")
    .replace(/(?<=\p{L}\p{Ll})[-\xad\u2010]\n(\p{Ll}\S*)[ \n]/gu, "$1\n")
    .replace(/\xad(?!\n)/g, "-");
}
