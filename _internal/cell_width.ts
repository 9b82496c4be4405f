// `get-east-asian-width` has these ranges, and a test holds them to it. Importing any npm package
// would add a tenth to the start-up time of a small program.

/** Unicode's wide and full-width characters, apart from emoji. Unassigned gaps are bridged. */
const WIDE =
  "\\u1100-\\u115F\\u2329\\u232A\\u2630-\\u2637\\u268A-\\u268F\\u2E80-\\u303E\\u3041-\\u3247" +
  "\\u3250-\\uA4C6\\uA960-\\uA97C\\uAC00-\\uD7A3\\uF900-\\uFAFF\\uFE10-\\uFE19\\uFE30-\\uFE6B" +
  "\\uFF01-\\uFF60\\uFFE0-\\uFFE6\\u{16FE0}-\\u{1B2FB}\\u{1D300}-\\u{1D376}\\u{1F1AE}" +
  "\\u{1F200}-\\u{1F265}\\u{1F6D8}\\u{1F6D9}\\u{1F7DA}\\u{1FA70}-\\u{1FAFA}\\u{20000}-\\u{3FFFD}";

let wide: RegExp | undefined;

/** The cells that a grapheme takes in a terminal or a code editor. */
function getGraphemeWidth(grapheme: string): number {
  if (/^\p{Emoji_Presentation}|^\p{Emoji}\uFE0F/u.test(grapheme)) return 2;
  const visible = grapheme.replace(/[\p{Mn}\p{Me}\p{Cc}\p{Cf}\u1160-\u11FF]/gu, "");
  wide ??= new RegExp(`[${WIDE}\\p{Emoji_Presentation}]`, "u");
  let cells = 0;
  for (const char of visible) cells += wide.test(char) ? 2 : 1;
  return cells;
}

/** Latin, Greek and Cyrillic letters, dashes, boxes and Braille: one cell each. */
const NARROW = " -~\\u00AE-\\u024F\\u0384-\\u0482\\u2010-\\u2027\\u2500-\\u259F\\u2800-\\u28FF";
const NARROW_TEXT = new RegExp(`^[${NARROW}]*$`);

let singleCharacters: RegExp | undefined;
let segmenter: Intl.Segmenter | undefined;

/** The cells that a line of text takes. */
export function getTextWidth(text: string): number {
  if (NARROW_TEXT.test(text)) return text.length;
  // Each of these is a grapheme by itself, so they need no segmenter.
  singleCharacters ??= new RegExp(
    `^[${NARROW}\\u3041-\\u3096\\u30A1-\\u30FC\\u4E00-\\u9FFF\\uAC00-\\uD7A3]*$`,
  );
  if (singleCharacters.test(text)) {
    let width = text.length;
    for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) >= 0x3041) width++;
    return width;
  }
  if (text.length === 1) return getGraphemeWidth(text);
  let sum = 0;
  for (const { segment } of (segmenter ??= new Intl.Segmenter()).segment(text)) {
    sum += segment.length === 1 && segment >= " " && segment <= "~" ? 1 : getGraphemeWidth(segment);
  }
  return sum;
}

/** A line with spaces for its tabs, up to every multiple of `stop` columns. */
export function expandTabs(line: string, stop: number): string {
  // What follows a tab starts at a stop, so each run is measured separately.
  return line.split("\t").map((text, i, all) =>
    i === all.length - 1 ? text : text + " ".repeat(stop - getTextWidth(text) % stop)
  ).join("");
}
