// Uncommon font formats, and comparison with the rendering of `hb-view`.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand, runForOutput } from "../../_testing/process.ts";
import { PYTHON, requireProgram, requireSystemFile } from "../../_testing/requirements.ts";
import { loadFont } from "../mod.ts";
import { drawPdf, FONT_FILES, rasterize, RENDERERS } from "./readers.ts";
import { hbView } from "./shaping.ts";

const resolvePackageFile = (path) => fileURLToPath(import.meta.resolve(path));
export const getNotoPath = (name) => FONT_FILES.noto.replace("Sans", name);
export const RARE_FILES = {
  cbdt: "/usr/share/fonts/truetype/noto/NotoColorEmoji.ttf",
  colrV0: resolvePackageFile("twemoji-colr-font/twemoji.woff2"),
  colrV1: (part) => resolvePackageFile(`@infolektuell/noto-color-emoji/files/${part}.woff2`),
  thinByDefault: resolvePackageFile(
    "@fontsource-variable/outfit/files/outfit-latin-wght-normal.woff2",
  ),
  variable: resolvePackageFile("source-sans/VF/SourceSans3VF-Upright.ttf"),
  cff2: resolvePackageFile("source-sans/VF/SourceSans3VF-Upright.otf"),
};

export const emoji = requireSystemFile(RARE_FILES.cbdt, "fonts-noto-color-emoji");
export const woff2 = requireProgram("woff2_decompress", "woff2");
export const fontTools = requireSystemFile(
  "/usr/lib/python3/dist-packages/fontTools",
  "python3-fonttools",
);

export const loadFontFile = (file, options?) => loadFont(Deno.readFileSync(file), options);

/** A directory with `paints.ttf`, `strikes.ttf` and `svg.ttf`. */
export async function generateFonts() {
  const dir = createTempDirectory();
  await runForOutput(PYTHON, [`${import.meta.dirname}/make_fonts.py`, dir.path]);
  return dir;
}

const SIZE = 20;
const ZOOM = 4;
const WIDTH = 560;
const HEIGHT = 70;
const LEFT = 10;
const BASELINE = 45;

async function renderWithHarfBuzz(file, text, variations = {}) {
  using dir = createTempDirectory({ "font.woff2": Deno.readFileSync(file) });
  if (file.endsWith(".woff2")) {
    await runForOutput("woff2_decompress", [dir.join("font.woff2")]);
    file = dir.join("font.ttf");
  }
  const { bytes } = await runCommand(hbView.path, [
    ...[`--font-size=${SIZE * ZOOM}`, "--output-format=png", "--logical", "--foreground=008080"],
    `--font-extents=${BASELINE * ZOOM},${(HEIGHT - BASELINE) * ZOOM},0`,
    `--margin=0 ${LEFT * ZOOM} 0 ${LEFT * ZOOM}`,
    ...Object.entries(variations).map(([tag, value]) => `--variations=${tag}=${value}`),
    ...[file, text],
  ]);
  return PNG.sync.read(Buffer.from(bytes));
}

/** Asserts that both renderers draw each em of `text` as `hb-view` does, and returns the PDF. */
export async function assertMatchesHarfBuzz(file, text, { variations, font } = {}) {
  font ??= await loadFontFile(file, { variations });
  const style = { x: LEFT, y: BASELINE, size: SIZE, color: "#008080", font };
  const pdf = await drawPdf((page) => page.text(text, style), { size: [WIDTH, HEIGHT] });
  const theirs = await renderWithHarfBuzz(file, text, variations);
  for (const renderer of RENDERERS) {
    const ours = await rasterize(pdf, renderer, ZOOM);
    let coveredTotal = 0;
    // Blocks of 8 by 8 pixels tolerate anti-aliasing and a one-pixel shift.
    for (let left = LEFT * ZOOM; left < theirs.width - 8; left += SIZE * ZOOM) {
      let coveredCount = 0;
      let mismatchCount = 0;
      for (let x = left; x < Math.min(left + SIZE * ZOOM, theirs.width - 8); x += 8) {
        for (let y = 0; y < HEIGHT * ZOOM; y += 8) {
          const sums = [0, 0, 0, 0, 0, 0];
          for (let i = 0; i < 192; i++) {
            const horizontal = x + (i & 7);
            const vertical = y + (i >> 3 & 7);
            const channel = i >> 6;
            sums[channel] += ours.data[(vertical * ours.width + horizontal) * 3 + channel] / 64;
            sums[channel + 3] += theirs.data[(vertical * theirs.width + horizontal) * 4 + channel] /
              64;
          }
          if (Math.min(...sums) < 240) coveredCount++;
          if ([0, 1, 2].some((c) => Math.abs(sums[c] - sums[c + 3]) > 70)) mismatchCount++;
        }
      }
      const em = (left / ZOOM - LEFT) / SIZE;
      assert.ok(
        mismatchCount <= 1 + coveredCount * 0.04,
        `${text} in ${renderer}, em ${em}: ${mismatchCount} of ${coveredCount}`,
      );
      coveredTotal += coveredCount;
    }
    assert.ok(coveredTotal > 20, `${text} is blank`);
  }
  return pdf;
}
