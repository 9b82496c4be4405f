// Colours, and the line between our own escape codes and those in users' text.
import { validateChoice, validateType } from "../../_internal/validation.ts";
import { splitAtCodes } from "./_width.ts";
import type { StyleName } from "../output.ts";

type Styles = StyleName | readonly StyleName[];

/** The codes that turn each style on and off. */
const CODES: Record<StyleName, readonly [number, number]> = {
  bold: [1, 22],
  dim: [2, 22],
  italic: [3, 23],
  underline: [4, 24],
  inverse: [7, 27],
  strikethrough: [9, 29],
  black: [30, 39],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  blue: [34, 39],
  magenta: [35, 39],
  cyan: [36, 39],
  white: [37, 39],
  gray: [90, 39],
};
const MAX_REMEMBERED = 50_000;
const MAX_CODES_IN_SPAN = 64;

/** The inputs of each `style` result, which distinguish its codes from those in a file name. */
const made = new Map<string, [Styles, string]>();

export function paint(styles: Styles, text: string, color: boolean): string {
  return [styles].flat().reduceRight((inner, name) => {
    if (!Object.hasOwn(CODES, name)) {
      validateChoice("style text", "style", name, Object.keys(CODES));
    }
    if (!color || inner === "") return inner;
    const [on, off] = CODES[name].map((code) => `\x1b[${code}m`) as [string, string];
    // A style inside may end with the same code.
    return on + inner.replaceAll(off, off + on) + off;
  }, String(text));
}

/** Paints for the program, so that {@linkcode printable} will let the result keep its colours. */
export function style(styles: Styles, text: string, color: boolean): string {
  const painted = paint(styles, text, color);
  if (!color) return painted;
  if (made.size === MAX_REMEMBERED) made.clear();
  made.set(painted, [styles, String(text)]);
  return painted;
}

function escapeControlCharacter(text: string, lineEnd: string): string {
  return text.replace(
    // The last two ranges would reverse the rest of the line.
    /\r\n|[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu,
    (char) => /[\n\r\u2028\u2029]/.test(char) ? lineEnd : char === "\t" ? " " : "\uFFFD",
  );
}

/**
 * Text that cannot command a terminal. Colours from `style` stay, and others go. A tab becomes a
 * space, a line's end becomes `lineEnd`, and any other control character U+FFFD.
 */
export function printable(text: string, lineEnd = " "): string {
  if (/^[ -~\u00A0-\u2027\u206A-\uFFFF]*$/.test(text)) return text;
  const parts = splitAtCodes(text);
  let result = escapeControlCharacter(parts[0]!, lineEnd);
  for (let start = 1; start < parts.length; start += 2) {
    let span = parts[start]!;
    const last = Math.min(parts.length, start + MAX_CODES_IN_SPAN * 2);
    for (let end = start + 2; end < last && made.size > 0; end += 2) {
      const origin = made.get(span += parts[end - 1]! + parts[end]!);
      if (!origin) continue;
      result += paint(origin[0], printable(origin[1], lineEnd), true);
      start = end;
      break;
    }
    result += escapeControlCharacter(parts[start + 1]!, lineEnd);
  }
  return result;
}

/**
 * Returns `text` on one line, with each control character replaced, so that a terminal only
 * displays it. Use it for file names and other untrusted text. Colors from `style` are kept.
 *
 * @param text Text that may hold control characters.
 */
export function toPrintable(text: string): string {
  return printable(validateType("make text printable", "text", text, "string"));
}
