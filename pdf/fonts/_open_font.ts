import { EmbeddedFace, isTall } from "./_embedded.ts";
import { FontInstance } from "./_instance.ts";
import { registerFont } from "./_registry.ts";
import {
  InvalidFontError,
  openFontFile,
  openForHarfBuzz,
  throwDamagedFont,
} from "./file/_font_file.ts";
import { type Coordinates, getAxes, resolveCoordinates } from "./file/_variations.ts";
import type { PdfFont } from "./font.ts";
import { HarfBuzzFile } from "./harfbuzz/_font.ts";
import { getHarfBuzz } from "./harfbuzz/use_harfbuzz.ts";

/**
 * `loadFont` for bytes that it may retain. `forShortText` avoids loading fontkit where possible,
 * and so disables the kerning fast path, which pays off only after thousands of words.
 */
export async function openFont(
  bytes: Uint8Array,
  which: string | number,
  { variations, forShortText }: { variations?: Coordinates; forShortText?: boolean } = {},
): Promise<PdfFont> {
  const lean = forShortText && typeof which === "number" &&
    openForHarfBuzz(bytes, which);
  const [file, harfBuzz] = await Promise.all([lean || openFontFile(bytes, which), getHarfBuzz()]);
  const { metrics, tables } = file;
  const coordinates = resolveCoordinates(metrics, variations);

  const colorClass = file.color ? (await import("./color/_color_font.ts")).ColorGlyphs : undefined;
  const draws = file.color || tables.has("CFF2") || getAxes(metrics).length > 0 ||
    (!file.fontkitFont && isTall(metrics));
  let face: EmbeddedFace;
  let blank: boolean;
  try {
    const harfBuzzFile = new HarfBuzzFile(harfBuzz, tables, draws);
    face = new EmbeddedFace(new FontInstance(file, harfBuzzFile, coordinates), colorClass);
    blank = file.hasImageGlyphs && isBlank(face, metrics.characterSet);
  } catch (cause) {
    return throwDamagedFont(cause);
  }
  if (blank) {
    throw new InvalidFontError(
      `${face.name} has only glyph images in an unsupported format, such as SVG; use its ` +
        "COLR, CBDT or sbix edition",
    );
  }
  const has = (text: string): boolean => [...text].every((c) => face.has(c.codePointAt(0)!));
  return registerFont({ name: face.name, bold: face.bold, italic: face.italic, has }, face);
}

/** Whether no character shows, alone or, as in a flag, twice. */
function isBlank(face: EmbeddedFace, points: Iterable<number>): boolean {
  return Iterator.from(points).map((point) => String.fromCodePoint(point))
    .filter((char) => /[\p{L}\p{N}\p{P}\p{S}\p{Co}]/u.test(char) && face.has(char.codePointAt(0)!))
    .every((char) => !face.isVisible(char + char));
}
