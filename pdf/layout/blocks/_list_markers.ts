// The bullets, numbers and check boxes of lists.
import { validateChoice, validateInteger } from "../../../_internal/validation.ts";
import type { Tag } from "../../graphics/_tags.ts";
import type { ResolvedPaint } from "../../graphics/_paint.ts";
import { breakLines, type Line } from "../../text/_line_breaking.ts";
import type { ResolvedStyle } from "../../text/_text_style.ts";
import { segmentText } from "../../text/_segmentation.ts";
import type { Canvas } from "../../graphics/_canvas.ts";
import { getFace } from "../../fonts/_registry.ts";
import type { TextDirection } from "../../text.ts";
import { INDENT } from "../theme/_metrics.ts";
import { drawFittedLine, type Fragment, type Frame, type Painter } from "../_fragment.ts";
import type { Theme } from "../theme/_theme.ts";
import type { ListBlock } from "../blocks.ts";

const ACTION = "lay out list";

const BULLETS = ["•", "–"];
// In font sizes.
const BOX_SIDE = 0.76;
const DOT_SIDE = 0.24;
/** Between a marker and its text. */
export const MARKER_GAP = 0.5;

export const NUMBERINGS = ["1", "a", "A", "i", "I"] as const;
/** The values of the `ListNumbering` structure attribute. */
const NUMBERING_NAMES = {
  1: "Decimal",
  a: "LowerAlpha",
  A: "UpperAlpha",
  i: "LowerRoman",
  I: "UpperRoman",
} as const;
const ROMAN_DIGITS = ["", "a", "aa", "aaa", "ab", "b", "ba", "baa", "baaa", "ac"];

/** A number that `numbering` cannot represent is formatted as decimal. */
export function formatNumeral(number: number, numbering: typeof NUMBERINGS[number]): string {
  const isRoman = numbering === "i" || numbering === "I";
  if (numbering === "1" || number < 1 || (isRoman && number > 3999)) return String(number);
  let text = "";
  for (let position = 0; number > 0; position += 2) {
    const digit = isRoman
      ? ROMAN_DIGITS[number % 10]!.replace(
        /./g,
        (sign) => "ivxlcdm"[position + "abc".indexOf(sign)]!,
      )
      : String.fromCharCode(0x61 + --number % 26);
    text = digit + text;
    number = Math.floor(number / (isRoman ? 10 : 26));
  }
  return numbering < "a" ? text.toUpperCase() : text;
}

/** Lays out a bullet or number, with Helvetica as the last fallback font. */
export function createMarkerLine(
  text: string,
  style: ResolvedStyle,
  direction: TextDirection,
): Line {
  const stack = style.stack.withFace(getFace("Helvetica"));
  return breakLines(segmentText([{ text, style: { ...style, stack } }], direction), Infinity)[0]!;
}

/** Draws a path, since few fonts have check box glyphs. */
function drawCheckBox(
  canvas: Canvas,
  { x, baseline, side }: { x: number; baseline: number; side: number },
  checked: boolean,
  paint: ResolvedPaint,
): void {
  canvas.withSavedState(() => {
    canvas.transform([side, 0, 0, side, x, canvas.height - baseline]);
    canvas.setStroke(paint, 0.08, "[]0 d 1 J 1 j\n");
    canvas.graphics.text(".04 0 .92 .92 re S\n");
    if (checked) canvas.graphics.text(".13 w .25 .46 m .43 .25 l .76 .69 l S\n");
  });
}

export class ListMarkers {
  /** The preferred width of the markers, including the gap. */
  readonly gutter: number;
  /** The structure attributes of the list. */
  readonly attributes: string;
  readonly #block: ListBlock;
  readonly #frame: Frame;
  readonly #style: ResolvedStyle;
  readonly #size: number;
  readonly #numbering: typeof NUMBERINGS[number];
  readonly #bullet: string;
  /** Whether bullets are drawn as paths, since the fonts have none and base fonts are forbidden. */
  readonly #drawsDots: boolean;
  #number: number;

  constructor(block: ListBlock, frame: Frame, theme: Theme) {
    this.#block = block;
    const { items, ordered, unmarked } = this.#block;
    this.#frame = frame;
    this.#size = theme.size;
    const size = this.#size;
    this.#style = theme.createStyle(size, frame.paint);
    const style = this.#style;
    this.#number = validateInteger(ACTION, "start", block.start ?? 1, 0, 1e9);
    const first = this.#number;
    this.#numbering = validateChoice(
      ACTION,
      "numbering",
      block.numbering ?? "1",
      NUMBERINGS,
    );
    const numbering = this.#numbering;
    this.#bullet = BULLETS[frame.lists % BULLETS.length]!;
    this.#drawsDots = !ordered && theme.embedsFonts &&
      style.stack.shapeWord(this.#bullet, "ltr", () => "").isSubstituted;
    const last = first + (Array.isArray(items) ? items.length - 1 : 99);
    // Of Roman numerals, the last need not be the longest.
    const widest = !ordered ? "•" : Array.from(
      { length: Math.min(10, last - first + 1) },
      (_, i) => `${formatNumeral(last - i, numbering)}.`,
    ).reduce((a, b) => b.length > a.length ? b : a, "0.");
    this.gutter = Math.max(
      size * INDENT,
      createMarkerLine(widest, style, "ltr").width + size * MARKER_GAP,
    );
    const kind = unmarked ? "None" : ordered ? NUMBERING_NAMES[numbering] : "Disc";
    this.attributes = `/O/List/ListNumbering/${kind}`;
  }

  /** Returns the decoration that draws the next item's marker within `gutter`. */
  next(
    checked: boolean | undefined,
    gutter: number,
    rtl: boolean,
    item: Tag | undefined,
  ): (fragment: Fragment) => Painter {
    const { ordered, unmarked } = this.#block;
    const frame = this.#frame;
    const size = this.#size;
    const label = ordered ? `${formatNumeral(this.#number++, this.#numbering)}.` : this.#bullet;
    if (unmarked && checked === undefined) return () => () => {};
    const availableWidth = gutter * (1 - size * MARKER_GAP / this.gutter);
    const left = rtl ? frame.x + frame.width - availableWidth : frame.x;
    if (checked === undefined && !this.#drawsDots) {
      const marker = createMarkerLine(label, this.#style, rtl ? "rtl" : "ltr");
      const tag = item?.child("Lbl");
      return ({ baseline = size }) => (canvas, x, y) =>
        drawFittedLine(
          canvas,
          marker,
          x + left,
          y + baseline,
          availableWidth,
          rtl ? "left" : "right",
          tag,
        );
    }
    const tag = item?.child("Lbl", {
      actualText: checked === undefined ? label : checked ? "☑" : "☐",
    });
    const side = Math.min(availableWidth, size * (checked === undefined ? DOT_SIDE : BOX_SIDE));
    return ({ baseline = size }) => (canvas, edge, y) =>
      canvas.drawTagged(tag, () => {
        const x = edge + left + (rtl ? 0 : availableWidth - side);
        if (checked !== undefined) {
          return drawCheckBox(canvas, { x, baseline: y + baseline, side }, checked, frame.paint);
        }
        canvas.fillRoundedRect(
          { x, y: y + baseline - 2 * side, width: side, height: side },
          side / 2,
          frame.paint,
        );
      });
  }
}
