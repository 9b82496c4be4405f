// Measures text in a terminal's cells, and fits it to a width. `string-width` and `wrap-ansi` do
// this job, but importing them triples the start-up time of a small program.
import { getTextWidth } from "../../_internal/cell_width.ts";

// deno-lint-ignore no-control-regex
const COLOR_CODE = /(\x1b\[[\d;:]*m)/g;

let segmenter: Intl.Segmenter | undefined;

/** What a reader sees as single characters. */
export function splitGraphemes(text: string): string[] {
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** Text at the even indexes, and colour codes at the odd ones. */
export function splitAtCodes(text: string): string[] {
  return text.split(COLOR_CODE);
}

export function stripColor(text: string): string {
  return text.includes("\x1b") ? text.replace(COLOR_CODE, "") : text;
}

/** The terminal cells that text takes. Colour codes take none. */
export function measureWidth(text: string): number {
  return getTextWidth(stripColor(text));
}

/** A line within `width` cells, with an ellipsis where it was cut. Its colour codes all stay. */
export function truncate(line: string, width: number): string {
  if (measureWidth(line) <= width) return line;
  let availableWidth = width - 1;
  return splitAtCodes(line).map((part, position) => {
    if (position % 2 === 1) return part;
    let kept = "";
    for (const grapheme of availableWidth < 0 ? [] : splitGraphemes(part)) {
      availableWidth -= getTextWidth(grapheme);
      if (availableWidth < 0) return `${kept}…`;
      kept += grapheme;
    }
    return kept;
  }).join("");
}

/** The pieces of a word between which a line may end. */
function splitForWrapping(word: string, width: number): string[] {
  if (/^[!-~]*$/.test(word) && word.length <= width) return [word];
  const graphemes = splitGraphemes(word);
  if (!/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u.test(word)) {
    if (measureWidth(word) <= width) return [word];
    // A path or an address that is too long for any line breaks after its marks, if it can.
    return word.split(/(?<=[-/\\_,])(?=[\p{L}\p{N}])/u)
      .flatMap((part) => measureWidth(part) <= width ? [part] : splitGraphemes(part));
  }
  // Chinese and Japanese break anywhere, except inside Latin words and before a closing mark.
  const pieces: string[] = [];
  for (const grapheme of graphemes) {
    const last = pieces.at(-1) ?? "";
    const clings = /^[、。，．！？）」』ー]/.test(grapheme) || /[（「『]$/.test(last) ||
      (/[!-~]$/.test(last) && /^[!-~]/.test(grapheme));
    if (last !== "" && clings && measureWidth(last + grapheme) <= width) {
      pieces[pieces.length - 1] += grapheme;
    } else pieces.push(grapheme);
  }
  return pieces;
}

function wrapPlain(text: string, width: number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    if (measureWidth(paragraph) <= width) return [paragraph.trimEnd()];
    const indent = /^ */.exec(paragraph)![0].slice(0, width >> 1);
    const availableWidth = width - indent.length;
    const lines: string[] = [];
    let line = "";
    for (const word of paragraph.trim().split(/[ \t]+/)) {
      for (const [position, piece] of splitForWrapping(word, availableWidth).entries()) {
        const longer = line + (position === 0 && line !== "" ? " " : "") + piece;
        const fits = line === "" || measureWidth(longer) <= availableWidth;
        if (!fits) lines.push(indent + line);
        line = fits ? longer : piece;
      }
    }
    return [...lines, indent + line];
  });
}

/** Puts the codes of `text` back into its lines, so that each line opens and ends its own. */
function recolor(lines: string[], text: string): string[] {
  // Wrapping changes only white space, so a code's position is the count of other characters ahead.
  const codes = new Map<number, string>();
  let count = 0;
  for (const [position, part] of splitAtCodes(text).entries()) {
    if (position % 2 === 0) count += part.replace(/\s/g, "").length;
    else codes.set(count, (codes.get(count) ?? "") + part);
  }
  let open = "";
  count = 0;
  return lines.map((line) =>
    open + line.replace(/\S/g, (unit) => {
      const code = codes.get(count++) ?? "";
      open += code;
      return code + unit;
    }) + (open && "\x1b[0m")
  );
}

/** Breaks text into lines of at most `width` cells. Its own line ends, indents and colours stay. */
export function wrap(text: string, width: number): string[] {
  if (!text.includes("\n") && measureWidth(text) <= width) return [text.trimEnd()];
  const plain = stripColor(text);
  return plain === text ? wrapPlain(text, width) : recolor(wrapPlain(plain, width), text);
}
