import { findSuggestion } from "../../_internal/suggest.ts";
import { throwInvalidArgument } from "../../_internal/validation.ts";
import type { Face } from "./_face.ts";
import { getStandardFace, STANDARD_NAMES } from "./_standard.ts";
import type { PdfFont, StandardFontName } from "./font.ts";

const loaded = new WeakMap<PdfFont, Face>();

/** Associates a public font with its internal face. */
export function registerFont(font: PdfFont, face: Face): PdfFont {
  loaded.set(font, face);
  return Object.freeze(font);
}

export function getFace(font: StandardFontName | PdfFont): Face {
  if (typeof font === "string" && STANDARD_NAMES.includes(font)) {
    return getStandardFace(font);
  }
  const face = loaded.get(font as PdfFont);
  if (face) return face;
  const near = typeof font === "string" && findSuggestion(font, STANDARD_NAMES) ||
    "Helvetica";
  const expected = `a base font, such as "${near}", or the awaited result of loadFont`;
  throwInvalidArgument("use font", "font", expected, font, TypeError);
}
