// Prepares a page's words for table detection, and groups them into phrases and lines.
import { groupLines, groupWords, type Line, LOOK_BACK, type Word } from "../text/_lines.ts";
import { type Box, rotateBox, type TextRun } from "../text/_text_runs.ts";
import { countMatches, getBounds, getCenterY, type TableWord, type TextBox } from "./_geometry.ts";
import { hasRuleBetween } from "./_rules.ts";

/** All in ems. A monospaced space is 0.6 wide. */
const MAX_WORD_GAP = 0.75;
const MIN_PROSE_WIDTH = 12;
const MAX_PROSE_LEADING = 2.1;
const DOT_WIDTH = 0.27;

const LEADER = /[.·]{4,}|…{2,}/;
const TYPED_RULE = /^[-_=─—–]{6,}$/;
const NUMBER = /^[^\p{L}\p{N}]*\p{N}[^\p{L}]*(?:\p{L}{1,3}\P{L}*)?$|^[-–—−.…†‡#*]+$/u;

export interface Phrase extends TextBox {
  readonly words: TableWord[];
}

export interface TextLine extends Box {
  /** From the left. */
  readonly phrases: Phrase[];
  readonly size: number;
}

/** Returns whether `text` is a number, with any sign or unit, or a placeholder for one. */
export function isNumeric(text: string): boolean {
  return text.length < 40 && NUMBER.test(text);
}

/** Returns the lines of paragraphs: wide, of similar widths, and not each a new sentence. */
function findProseLines(lines: readonly Line[]): Set<Line> {
  const paragraphs: Line[][] = [];
  for (const line of lines) {
    const isWide = line.right - line.left >= MIN_PROSE_WIDTH * line.size;
    const paragraph = paragraphs.slice(-LOOK_BACK).findLast((paragraph) => {
      const last = paragraph.at(-1)!;
      const width = last.right - last.left;
      const leading = (line.baseline - last.baseline) / line.size;
      return leading > 0.5 && leading < MAX_PROSE_LEADING &&
        Math.abs(line.left - last.left) < 3 * line.size && width >= MIN_PROSE_WIDTH * last.size &&
        line.right - last.right < 0.25 * width && paragraph[0]!.right - last.right < 0.25 * width;
    });
    if (paragraph) paragraph.push(line);
    else if (isWide) paragraphs.push([line]);
  }
  const isProse = (paragraph: Line[]): boolean => {
    const texts = paragraph.map(({ textRuns }) => textRuns.map(({ text }) => text).join(""));
    const wordyCount = countMatches(
      texts,
      (text) => text.replace(/\P{L}/gu, "").length > 0.6 * text.length,
    );
    const continuedCount = countMatches(texts.slice(1), (text) => /^[\p{Ll}\p{Lo}]/u.test(text));
    return texts.length >= 3 && wordyCount > 0.7 * texts.length &&
      continuedCount >= 0.5 * (texts.length - 1);
  };
  return new Set(paragraphs.filter(isProse).flat());
}

/** Removes dot leaders, which would join a label to its value. */
function removeLeaders(words: Word[], size: number): Word[] {
  const isDot = (index: number): boolean => /^[.·…]$/.test(words[index]?.text ?? "");
  const isSpacedLeader = (index: number): boolean =>
    [-2, -1, 0].some((offset) =>
      isDot(index + offset) && isDot(index + offset + 1) && isDot(index + offset + 2) &&
      words[index + offset + 2]!.left - words[index + offset]!.right < 2 * size
    );
  return words.flatMap((word, index) => {
    if (isDot(index) && isSpacedLeader(index)) return [];
    const leader = LEADER.exec(word.text);
    if (!leader) return word;
    const before = word.text.slice(0, leader.index);
    const after = word.text.slice(leader.index + leader[0].length);
    // The glyphs' own positions are gone, so their widths are estimated.
    const unit = (word.right - word.left) /
      (before.length + after.length + leader[0].length * 2 * DOT_WIDTH);
    return [
      { ...word, text: before, right: word.left + before.length * unit },
      { ...word, text: after, left: word.right - after.length * unit },
    ].filter(({ text }) => text !== "");
  });
}

/** Returns the words as they stand when text at `angle` is upright, and rules typed as dashes. */
export function collectWords(
  textRuns: readonly TextRun[],
  angle: number,
): { words: TableWord[]; typedRules: Box[] } {
  const words: TableWord[] = [];
  const typedRules: Box[] = [];
  for (const [runAngle, runs] of Map.groupBy(textRuns, (run) => run.angle)) {
    const lines = groupLines(runs);
    const proseLines = findProseLines(lines);
    for (const line of lines) {
      const { size, baseline } = line;
      for (const { text, left, right } of removeLeaders(groupWords(line), size)) {
        const top = baseline - 0.75 * size;
        const box = rotateBox({ left, right, top, bottom: top + 0.9 * size }, runAngle - angle);
        if (TYPED_RULE.test(text)) {
          typedRules.push({ ...box, top: getCenterY(box), bottom: getCenterY(box) });
          continue;
        }
        const isRotated = runAngle !== angle;
        words.push({
          ...box,
          text,
          size,
          isProse: proseLines.has(line),
          isRotated,
          order: words.length,
        });
      }
    }
  }
  return { words, typedRules };
}

export function createPhrase(words: TableWord[]): Phrase {
  const text = words.map(({ text }) => text).join(" ");
  return { ...getBounds(words), text, size: words[0]!.size, words };
}

function continuesPhrase(phrase: TableWord[], word: TableWord): boolean {
  const last = phrase.at(-1)!;
  const gap = (word.left - last.right) / Math.min(word.size, last.size);
  // Accountants align a currency sign with the left of its column.
  if (/^\p{Sc}$/u.test(last.text) && isNumeric(word.text)) return true;
  if (/^\p{Sc}$/u.test(word.text) && isNumeric(last.text)) return gap < 0.35;
  return gap < MAX_WORD_GAP || (last.isProse && word.isProse && gap < 1.5);
}

/** Returns the lines from the top. No phrase crosses one of the `vertical` rules. */
export function groupTextLines(words: readonly TableWord[], vertical: readonly Box[]): TextLine[] {
  const groups: TableWord[][] = [];
  for (const word of words.toSorted((a, b) => getCenterY(a) - getCenterY(b))) {
    const first = groups.at(-1)?.[0];
    if (first && getCenterY(word) - getCenterY(first) < 0.4 * Math.max(first.size, word.size)) {
      groups.at(-1)!.push(word);
    } else groups.push([word]);
  }
  return groups.map((group) => {
    const bounds = getBounds(group);
    const rules = vertical.filter(({ top, bottom }) => top < bounds.bottom && bottom > bounds.top);
    const phrases: TableWord[][] = [];
    for (const word of group.sort((a, b) => a.left - b.left)) {
      const phrase = phrases.at(-1);
      if (phrase && continuesPhrase(phrase, word) && !hasRuleBetween(rules, phrase.at(-1)!, word)) {
        phrase.push(word);
      } else phrases.push([word]);
    }
    return { ...bounds, phrases: phrases.map(createPhrase), size: group.at(-1)!.size };
  });
}
