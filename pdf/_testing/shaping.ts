// Compares glyph positions with those of `hb-shape`.
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand } from "../../_testing/process.ts";
import { findInstalledProgram } from "../../_testing/requirements.ts";
import { FAST_PATH_MIN_WORDS } from "../fonts/_embedded.ts";
import { BLANK } from "../fonts/_face.ts";
import { getFontStack } from "../fonts/_font_stack.ts";
import { loadFont } from "../mod.ts";

// Debian's HarfBuzz is nine versions behind ours, and places some Burmese marks otherwise.
export const hbShape = findInstalledProgram("hb-shape", "harfbuzz");
export const hbView = findInstalledProgram("hb-view", "harfbuzz");
export const harfbuzz = hbShape.missing;

/** Each glyph that a word draws, as `[id, x, y]`, and the word's width, in thousandths. */
function shapeWithPlinth(stack, text, mode) {
  const word = stack.shapeWord(text, mode);
  const glyphs = [];
  let pen = 0;
  const getGlyphs = (run) => run.glyphs ?? [run.resource.glyph];
  for (const run of word.runs) {
    for (const { run: mark, x, y } of run.marks ?? []) {
      glyphs.push([getGlyphs(mark)[0].id, pen + x, y]);
    }
    for (const [i, { id, width }] of getGlyphs(run).entries()) {
      if (id !== BLANK) glyphs.push([id, pen, 0]);
      pen += width + (run.kerns?.[i] ?? run.kern);
    }
  }
  return { glyphs, width: word.width };
}

function parseHbShape(line, space) {
  const glyphs = [];
  let pen = 0;
  for (const { g, dx, dy, ax } of JSON.parse(line || "[]")) {
    if (g !== space) glyphs.push([g, (pen + dx) / 64, dy / 64]);
    pen += ax;
  }
  return { glyphs, width: pen / 64 };
}

function isSameShaping(a, b) {
  // A PDF has whole thousandths, so each advance may be off by a half, and a variable font's more.
  const near = (x, y) => Math.abs(x - y) <= 1.5 + a.glyphs.length * 0.6;
  const left = [...b.glyphs];
  return near(a.width, b.width) && a.glyphs.length === left.length &&
    a.glyphs.every(([id, x, y]) => {
      const offset = left.findIndex((other) =>
        other[0] === id && near(other[1], x) && near(other[2], y)
      );
      return offset >= 0 && left.splice(offset, 1);
    });
}

/** Returns the words whose shaping differs from `hb-shape`. The font must cover them all. */
export async function findShapingMismatches(file, words, options = {}) {
  const { rtl = false, language, variations, face = 0 } = options;
  const font = await loadFont(Deno.readFileSync(file), { variations, face });
  const stack = getFontStack(font).withLanguage(language);
  // The kerning fast path starts only after many words.
  for (let i = 0; options.warm && i < FAST_PATH_MIN_WORDS; i++) stack.shapeWord(`a${i}`, "ltr");
  using dir = createTempDirectory({ words: [" ", ...words].join("\n") + "\n" });
  const { stdout } = await runCommand(hbShape.path, [
    ...["--output-format=json", "--no-glyph-names", "--font-size=64000", `--face-index=${face}`],
    ...[`--direction=${rtl ? "rtl" : "ltr"}`, `--language=${language ?? "und"}`],
    ...Object.entries(variations ?? {}).map(([tag, value]) => `--variations=${tag}=${value}`),
    ...[`--text-file=${dir.join("words")}`, file],
  ]);
  const [first, ...lines] = stdout.split("\n");
  const space = JSON.parse(first)[0].g;
  return words.filter((word, i) =>
    !isSameShaping(shapeWithPlinth(stack, word, rtl ? "rtl" : "ltr"), parseHbShape(lines[i], space))
  );
}
