import { createSnapshot } from "../../../_internal/snapshot.ts";
import type { FontFamily } from "../font.ts";
import type { SystemFontsOptions } from "./options.ts";

/**
 * Chooses and loads the installed fonts that cover `text` and ASCII, with their bold and italic
 * faces. A character that no font has is left to `onMissingGlyph`. It needs `--allow-read`, and
 * without `--allow-env` it skips the user's own directories.
 *
 * ```ts
 * import { renderPdf, systemFonts } from "@plinth/std/pdf";
 *
 * const text = "Hello, 世界 🚀";
 * const font = await systemFonts(text);
 * await renderPdf([{ type: "paragraph", text }], { font, onMissingGlyph: () => "?" });
 * ```
 *
 * @param text All the text that the fonts must cover.
 * @returns A family of fallback lists, for the `font` option.
 */
export async function systemFonts(
  text: string,
  options: SystemFontsOptions = {},
): Promise<FontFamily> {
  options = createSnapshot(options);
  return await (await import("./_font_matching.ts")).matchFonts(text, options);
}
