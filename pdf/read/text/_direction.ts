// Converts right-to-left text from visual to logical order.
import { getBidi } from "../../fonts/_unicode.ts";
import { RIGHT_TO_LEFT } from "../fonts/_font.ts";
import type { Word } from "./_lines.ts";

const isRtlText = (char: string): boolean => RIGHT_TO_LEFT.test(char) && !/\p{Nd}/u.test(char);
/** Within right-to-left text, these run from the left: words of other scripts, and numbers. */
const FORWARD = /L(?:[^R]*[LD])?|D(?:S?D)*/g;

/** Positive if most letters are right-to-left. */
export function getDirectionBalance(text: string): number {
  if (!RIGHT_TO_LEFT.test(text)) return -(text.match(/\p{L}/gu)?.length ?? 0);
  return text.match(/\p{L}/gu)?.reduce((sum, char) => sum + (isRtlText(char) ? 1 : -1), 0) ?? 0;
}

function getBidiClass(char: string): string {
  return /\p{Nd}/u.test(char)
    ? "D"
    : isRtlText(char)
    ? "R"
    : /\p{L}/u.test(char)
    ? "L"
    : /[.,:/\u066b\u066c-]/.test(char)
    ? "S"
    : " ";
}

/** Some writers store the bracket that was typed, and others the one that is shown. */
function hasMirroredBrackets(text: string): boolean {
  return /^[^([{]*[)\]}][^)\]}]*[([{]/.test(text) ||
    (text.match(/(?:^| )[)\]}]\S|\S[([{](?:[ .,،]|$)/g)?.length ?? 0) >
      (text.match(/(?:^| )[([{]\S|\S[)\]}](?:[ .,،]|$)/g)?.length ?? 0);
}

/** `words` are in visual order. `isRtl` is the paragraph direction. */
export function toLogicalOrder(words: Word[], isRtl: boolean): Word[] {
  const cells = words.flatMap((word, i) => [
    ...i > 0 ? [{ char: " ", word: undefined, isTurned: false }] : [],
    ...[...word.text].map((char) => ({ char, word, isTurned: false })),
  ]);
  const turn = (from: number, to: number): void => {
    const part = cells.slice(from, to).reverse();
    for (const [i, cell] of part.entries()) cells[from + i] = { ...cell, isTurned: !cell.isTurned };
  };
  const kinds = cells.map(({ char }) => getBidiClass(char)).join("");
  for (
    const { index, 0: run } of kinds.matchAll(isRtl ? /.+/g : /(?:D(?:S?D)* )?R(?:[^L]*R)?/g)
  ) {
    for (const inner of run.matchAll(FORWARD)) {
      turn(
        index + inner.index,
        index + inner.index + inner[0].length,
      );
    }
    turn(index, index + run.length);
  }
  const mirrors = hasMirroredBrackets(cells.map(({ char }) => char).join(""));
  const ordered: Word[] = [];
  let previous: Word | undefined;
  for (const { char, word, isTurned: isReversed } of cells) {
    const text = mirrors && isReversed ? getBidi().getMirroredCharacter(char) ?? char : char;
    if (word && previous) ordered.at(-1)!.text += text;
    else if (word) ordered.push({ ...word, text });
    previous = word;
  }
  return ordered;
}
