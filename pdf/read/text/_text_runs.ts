// Groups glyphs into text runs without gaps, each measured along its own direction.
import type { PdfBox } from "../../opened.ts";
import { toPdfBox, transformRectangle } from "../_page_tree.ts";
import { type Font, type Glyph, RIGHT_TO_LEFT } from "../fonts/_font.ts";
import { createLimitError } from "../../syntax/objects/_objects.ts";

/** In ems. A wider gap ends a run. */
const GAP = 0.1;

/** Rotated so that its text runs to the right, with `y` increasing downward. */
export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** Returns the bounds of `box` after a clockwise rotation by `angle` degrees. */
export function rotateBox({ left, top, right, bottom }: Box, angle: number): Box {
  if (angle === 0) return { left, right, top, bottom };
  const cos = Math.cos(angle * Math.PI / 180);
  const sin = Math.sin(angle * Math.PI / 180);
  const sides = transformRectangle([left, top, right, bottom], [cos, sin, -sin, cos, 0, 0]);
  return { left: sides[0], right: sides[2], top: sides[1], bottom: sides[3] };
}

/** Returns the bounds on the page of `box`, whose text runs at `angle`. */
export function toPageBounds(box: Box, angle: number): PdfBox {
  const { left, top, right, bottom } = rotateBox(box, angle);
  return toPdfBox([left, top, right, bottom]);
}

export interface TextRun extends Box {
  text: string;
  glyphs: number;
  readonly baseline: number;
  readonly size: number;
  /** Clockwise, in whole degrees. */
  readonly angle: number;
  /** Whether a space was drawn before it. */
  readonly spaced: boolean;
}

/** The direction and size of the glyphs of one string. */
export class GlyphStyle {
  readonly angle: number;
  readonly cos: number;
  readonly sin: number;

  /** Takes the direction in which text advances. */
  constructor(dx: number, dy: number, readonly size: number, readonly font: Font) {
    const exact = dy === 0 && dx > 0 ? 0 : (Math.atan2(dy, dx) * 180 / Math.PI + 360) % 360;
    const square = Math.round(exact / 90) * 90;
    // The text of a scan is slightly skewed, each line by its own angle.
    this.angle = (Math.abs(exact - square) < 6 ? square : Math.round(exact)) % 360 || 0;
    this.cos = this.angle === 0 ? 1 : Math.cos(this.angle * Math.PI / 180);
    this.sin = this.angle === 0 ? 0 : Math.sin(this.angle * Math.PI / 180);
  }
}

function composeAccent(letter: string, accent: string): string {
  return (letter.replace("ı", "i") + accent).normalize();
}

export class TextRunBuilder {
  readonly list: TextRun[] = [];
  #open: TextRun | undefined;
  #spaced = false;
  #last: Glyph | undefined;
  #lastLeft = 0;
  #lastRight = 0;
  #count = 0;

  constructor(readonly width: number, readonly height: number, readonly maxGlyphs: number) {}

  /** `x` and `y` are the glyph's origin on the page as it is shown. */
  add(glyph: Glyph, glyphStyle: GlyphStyle, x: number, y: number, advance: number): void {
    if (++this.#count > this.maxGlyphs) {
      throw createLimitError(`a page has over ${this.maxGlyphs} characters`, "maxObjects");
    }
    const { size, cos, sin } = glyphStyle;
    const reach = size + advance;
    if (!(x > -reach && y > -reach && x < this.width + reach && y < this.height + reach)) return;
    const left = x * cos + y * sin;
    const baseline = y * cos - x * sin;
    const right = left + advance;
    const open = this.#open;
    const isNear = open !== undefined && open.angle === glyphStyle.angle &&
      Math.abs(baseline - open.baseline) <
        (glyph.isMark || glyph.accent || this.#last!.accent ? 1 : 0.2) * size;
    if (glyph.isBlank) {
      // Some writers draw a space and then cancel its advance.
      this.#spaced = true;
      return;
    }
    const spaced = this.#spaced &&
      !(isNear && Math.abs(left - open.right) < 0.02 * size && advance > 0);
    this.#spaced = false;
    if (!spaced && isNear && this.#joins(open, glyph, left, right, size)) {
      if (right > open.right && !glyph.isMark) open.right = right;
    } else if (glyph.text !== "") {
      const top = baseline - glyphStyle.font.ascent * size;
      const bottom = baseline + glyphStyle.font.descent * size;
      const { text } = glyph;
      this.#open = {
        left,
        right,
        top,
        bottom,
        text,
        glyphs: 1,
        baseline,
        size,
        angle: glyphStyle.angle,
        spaced,
      };
      this.list.push(
        this.#open,
      );
    } else return;
    if (glyph.isMark && this.#last) return;
    this.#last = glyph;
    this.#lastLeft = left;
    this.#lastRight = right;
  }

  /** Appends the glyph's text to the run, if it belongs there. */
  #joins(open: TextRun, glyph: Glyph, left: number, right: number, size: number): boolean {
    const last = this.#last!;
    if (glyph.isMark) {
      // In right-to-left text a mark comes before its letter, and so may start a word.
      const reach = glyph.text === "" || RIGHT_TO_LEFT.test(glyph.text) ? GAP : 1;
      if (left < open.left - size || left > open.right + reach * size) {
        return false;
      }
      if (glyph.advance > 0 && left < open.right + GAP * size) {
        open.right = Math.max(open.right, right);
      }
      open.text += glyph.text;
      return true;
    }
    if (left - open.right > GAP * size) return false;
    const overlap = Math.min(right, this.#lastRight) - Math.max(left, this.#lastLeft);
    if (overlap > 0.6 * Math.min(right - left, this.#lastRight - this.#lastLeft) && overlap > 0) {
      const before = open.text.slice(0, open.text.length - last.text.length);
      if (last.accent && /^\p{L}$/u.test(glyph.text)) {
        open.text = before + composeAccent(glyph.text, last.accent);
        open.left = Math.min(open.left, left);
        return true;
      }
      if (glyph.accent && /^\p{L}$/u.test(last.text)) {
        open.text = before + composeAccent(last.text, glyph.accent);
        return true;
      }
      // Bold is imitated by drawing a glyph twice.
      if (glyph === last && Math.abs(left - this.#lastLeft) < 0.3 * (right - left)) return true;
    }
    if (left < this.#lastLeft - GAP * size) return false;
    open.text += glyph.text;
    open.glyphs++;
    return true;
  }
}
