import { fileURLToPath } from "node:url";
import { emoji, getNotoPath, loadFontFile, RARE_FILES } from "../../../pdf/_testing/fonts.ts";
import { fonts } from "../../../pdf/_testing/readers.ts";
import { renderPdf } from "../../../pdf/mod.ts";

export const needs = [...fonts, emoji];

/** Every runtime must produce the same bytes as Deno, whose output the shaping tests validate. */
export async function setUp() {
  const font = [
    await loadFontFile(getNotoPath("SansMyanmar")),
    await loadFontFile(RARE_FILES.colrV0),
  ];
  const options = { font, compress: false, date: new Date(0) };
  const bytes = await renderPdf([{ type: "paragraph", text: "ပေး 🚀" }], options);
  return {
    emoji: RARE_FILES.colrV0,
    variable: RARE_FILES.thinByDefault,
    wasm: fileURLToPath(import.meta.resolve("harfbuzzjs/dist/harfbuzz.wasm")),
    digest: new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).join(),
  };
}
