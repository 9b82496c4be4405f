// Opens a font in any container format, and rejects one that cannot be drawn.
import { formatValue, getErrorMessage } from "../../../_internal/format_value.ts";
import { createDataView, readAscii } from "../../images/_image_xobject.ts";
import { readFontMetrics } from "./_font_metrics.ts";
import { type FontkitFont, type FontMetrics, parseFont, patchFontkit } from "./_fontkit.ts";
import { type Read, readTableDirectory, type Tables } from "./_sfnt.ts";
import { decompressFont, FontTooLargeError } from "./_woff.ts";

const OUTLINE_TABLES = ["glyf", "CFF ", "CFF2"];
const COLOR_TABLES = ["COLR", "CBDT", "sbix"];
/** Unsupported image glyph tables. A font with them may have empty outlines. */
const UNSUPPORTED_IMAGE_TABLES = ["SVG ", "EBDT", "bdat"];
const REQUIRED_TABLES = ["cmap", "head", "hhea", "hmtx", "maxp"];

/** One font of a file. */
export interface FontFile {
  readonly metrics: FontMetrics;
  /** Absent where HarfBuzz does all the work. */
  readonly fontkitFont?: FontkitFont;
  readonly tables: Tables;
  /** Whether it has color glyphs of a kind that we draw. */
  readonly color: boolean;
  /** Whether it has images of any kind. */
  readonly hasImageGlyphs: boolean;
}

export class InvalidFontError extends TypeError {
  readonly code = "ERR_INVALID_FONT";

  /** `detail` is the cause, as a clause. */
  constructor(readonly detail: string, options?: ErrorOptions) {
    super(`Cannot load the font: ${detail}`, options);
  }
}

export function throwDamagedFont(cause: unknown): never {
  if (cause instanceof FontTooLargeError) throw cause;
  throw new InvalidFontError(`the file is damaged or truncated (${getErrorMessage(cause)})`, {
    cause,
  });
}

/** It keeps `packed`, which must not change afterwards. */
export async function openFontFile(packed: Uint8Array, face: string | number): Promise<FontFile> {
  const signature = readAscii(packed, 0, 4);
  if (!["\0\x01\0\0", "true", "OTTO", "ttcf", "wOFF", "wOF2"].includes(signature)) {
    throw new InvalidFontError("it is not a TrueType, OpenType, WOFF or WOFF2 font");
  }
  const bytes = await decompressFont(packed).catch(throwDamagedFont);
  const fontkitFont = choose(
    await parseFont(bytes).then((file) => file.fonts ?? [file]).catch(throwDamagedFont),
    face,
  );
  const locations = Object.entries(fontkitFont.directory.tables).filter(([, { length }]) =>
    length > 0
  );
  const end = Math.max(...locations.map(([, { offset, length }]) => offset + length));
  if (end > bytes.length) {
    throw new InvalidFontError(`the file is truncated at ${bytes.length} of ${end} bytes`);
  }
  const tables = new Map(
    locations.map(([tag, { offset, length }]) => [tag, bytes.subarray(offset, offset + length)]),
  );
  const has = (tags: string[]): boolean => tags.some((tag) => tables.has(tag));
  const name = fontkitFont.postscriptName ?? "it";
  const color = has(COLOR_TABLES);
  if (!color && !has(OUTLINE_TABLES)) {
    throw new InvalidFontError(`${name} has no TrueType or CFF outlines, and no color glyphs`);
  }
  const missing = [...REQUIRED_TABLES, ...tables.has("glyf") ? ["loca"] : []]
    .find((tag) => !tables.has(tag));
  if (missing) throw new InvalidFontError(`${name} is damaged: it has no ${missing} table`);
  try {
    if (has(OUTLINE_TABLES)) patchFontkit(fontkitFont);
  } catch (cause) {
    throwDamagedFont(cause);
  }
  return {
    metrics: fontkitFont,
    fontkitFont,
    tables,
    color,
    hasImageGlyphs: color || has(UNSUPPORTED_IMAGE_TABLES),
  };
}

/** Opens a valid, static OpenType font without fontkit. Returns `undefined` for any other. */
export function openForHarfBuzz(bytes: Uint8Array, index: number): FontFile | undefined {
  const read: Read = (offset, length) => {
    if (offset + length > bytes.length) throw new RangeError("the file is truncated");
    return bytes.subarray(offset, offset + length);
  };
  try {
    const start = readAscii(bytes, 0, 4) === "ttcf"
      ? createDataView(bytes).getUint32(12 + index * 4)
      : 0;
    if (!["\0\x01\0\0", "OTTO"].includes(readAscii(bytes, start, 4))) return undefined;
    const locations = [...readTableDirectory(read, start)].filter(([, [, length]]) => length > 0);
    const tables = new Map(locations.map(([tag, location]) => [tag, read(...location)]));
    const has = (tag: string): boolean => tables.has(tag);
    const color = COLOR_TABLES.some(has);
    const isSupported = [...REQUIRED_TABLES, "GSUB"].every(has) &&
      (has("glyf") ? has("loca") : color || has("CFF ")) &&
      !["kern", "fvar", ...UNSUPPORTED_IMAGE_TABLES].some(has);
    const metrics = isSupported ? readFontMetrics(tables) : undefined;
    return metrics && { metrics, tables, color, hasImageGlyphs: color };
  } catch {
    // fontkit reports the error.
    return undefined;
  }
}

function choose(fontkitFonts: readonly FontkitFont[], face: string | number): FontkitFont {
  const fontkitFont = typeof face === "number"
    ? fontkitFonts[face]
    : fontkitFonts.find((k) => k.postscriptName === face);
  if (fontkitFont) return fontkitFont;
  const names = fontkitFonts.map((k) => k.postscriptName).join(", ");
  throw new RangeError(`Cannot load the face ${formatValue(face)}: the file has only ${names}`);
}
