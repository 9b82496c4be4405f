import { createSnapshot } from "../../_internal/snapshot.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import { toBytes } from "../_arguments.ts";
import type { PdfFont } from "./font.ts";

const ACTION = "load font";
const LOAD_FONT_OPTIONS: OptionNames<LoadFontOptions> = { face: true, variations: true };

/** Options of {@linkcode loadFont}. */
export interface LoadFontOptions {
  /**
   * Which font of a collection: its PostScript name, or its position.
   *
   * @default {0}
   */
  face?: string | number;
  /** Values for a variable font's axes. Default: `{ wght: 400 }`, and the font's own for others. */
  variations?: Readonly<Record<string, number>>;
}

/**
 * Loads a TrueType, OpenType, WOFF or WOFF2 font, or one font of a collection. It may be variable
 * or have color glyphs.
 *
 * @param bytes The contents of the file, which are copied.
 * @throws {TypeError} If it is no usable font (`code` is `ERR_INVALID_FONT`), or in a bundle
 * without HarfBuzz (`ERR_MISSING_HARFBUZZ`).
 * @throws {RangeError} If the file has no such `face` or variation axis.
 */
export async function loadFont(
  bytes: Uint8Array | ArrayBuffer,
  options: LoadFontOptions = {},
): Promise<PdfFont> {
  validateOptions(ACTION, options, LOAD_FONT_OPTIONS);
  const copy = new Uint8Array(toBytes(ACTION, bytes));
  const { face = 0, variations } = createSnapshot(options);
  const { openFont } = await import("./_open_font.ts");
  return await openFont(copy, face, { variations });
}
