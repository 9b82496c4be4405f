// Extracts the value of a field that has no usable appearance.
import { type Matrix, transformPoint } from "../../_matrix.ts";
import type { Dict } from "../../syntax/objects/_objects.ts";
import { getDisplayText, getInherited } from "../_fields.ts";
import { readRectangle } from "../_page_tree.ts";
import { Glyph } from "../fonts/_font.ts";
import type { TextContext } from "./_interpreter.ts";
import { GlyphStyle, type TextRunBuilder } from "./_text_runs.ts";

const MAX_FONT_SIZE = 12;

/** Returns whether the value replaces the annotation's appearance. */
export function addFieldValue(
  context: TextContext,
  textRuns: TextRunBuilder,
  widget: Dict,
  matrix: Matrix,
  hasAppearance: boolean,
): boolean {
  const { store } = context;
  const isStale =
    store.resolve(store.getPath(store.catalog, "AcroForm", "NeedAppearances")) === true;
  if (store.name(widget.get("Subtype")) !== "Widget" || (hasAppearance && !isStale)) return false;
  const box = readRectangle(store, widget.get("Rect"));
  const text = getInherited(store, widget, "V") && getDisplayText(store, widget);
  if (!box || !text) return false;
  const lines = text.split("\n");
  const size = Math.min(MAX_FONT_SIZE, 0.8 * (box[3] - box[1]) / lines.length);
  if (!(size > 0)) return false;
  const glyphStyle = new GlyphStyle(matrix[0], matrix[1], size, context.font(undefined));
  for (const [row, line] of lines.entries()) {
    const step = Math.min(size / 2, (box[2] - box[0]) / line.length);
    for (const { index, 0: word } of line.matchAll(/\S+|\s/g)) {
      const [x, y] = transformPoint(
        matrix,
        box[0] + index * step,
        box[3] - (row + 0.8) * 1.2 * size,
      );
      textRuns.add(new Glyph(word, 1, false), glyphStyle, x, y, word.length * step);
    }
  }
  return true;
}
