import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import type { Face } from "./_face.ts";
import { getFace } from "./_registry.ts";
import type { FontChoice, FontFamily } from "./font.ts";

const FAMILY_OPTIONS: OptionNames<FontFamily> = {
  regular: true,
  bold: true,
  italic: true,
  boldItalic: true,
};

const BOLD = 1;
const ITALIC = 2;

/** The faces of a family for one style, the nearest first. */
export function resolveFaces(
  font: FontChoice | FontFamily,
  bold: boolean,
  italic: boolean,
): Face[] {
  const family: FontFamily = typeof font === "object" && font !== null && "regular" in font
    ? font
    : { regular: font };
  validateOptions("use font family", family, FAMILY_OPTIONS);
  const variant = (bold ? BOLD : 0) | (italic ? ITALIC : 0);
  const slots = [family.regular, family.bold, family.italic, family.boldItalic];
  return [BOLD | ITALIC, BOLD, ITALIC, 0].filter((slot) => (slot & variant) === slot)
    .flatMap((slot) =>
      [slot === 0 ? family.regular : slots[slot] || []].flat().map(getFace).map((face) =>
        face.withStyle(bold && !(slot & BOLD && face.bold), italic)
      )
    );
}

export function getRegularFont(font: FontChoice | FontFamily): FontChoice {
  if (typeof font !== "object" || !("regular" in font)) return font;
  validateOptions("use font family", font, FAMILY_OPTIONS);
  return font.regular;
}
