import assert from "node:assert/strict";
import { fc } from "../../../_testing/property.ts";
import { testWith } from "../../../_testing/requirements.ts";
import { getNotoPath } from "../../_testing/fonts.ts";
import { drawPdf, extractText, FONT_FILES, fonts } from "../../_testing/readers.ts";
import { findShapingMismatches, harfbuzz } from "../../_testing/shaping.ts";
import { listWords, messageCatalogs } from "../../_testing/words.ts";
import { loadFont, renderPdf } from "../../mod.ts";

const needs = [...fonts, harfbuzz, messageCatalogs];

/** A font, the script, its locales, and whether it reads from the right. */
const SCRIPTS = [
  [getNotoPath("Sans"), "Latin", "de fr pl vi tr"],
  [getNotoPath("Serif"), "Cyrillic", "ru uk sr"],
  [getNotoPath("Sans"), "Greek", "el"],
  [getNotoPath("SansArmenian"), "Armenian", "hy"],
  [getNotoPath("SansGeorgian"), "Georgian", "ka"],
  [getNotoPath("SansHebrew"), "Hebrew", "he", true],
  [getNotoPath("NaskhArabic"), "Arabic", "ar fa ug", true],
  [getNotoPath("NastaliqUrdu"), "Arabic", "ur fa", true],
  [getNotoPath("SansDevanagari"), "Devanagari", "hi mr ne"],
  [getNotoPath("SansBengali"), "Bengali", "bn bn_IN as"],
  [getNotoPath("SansGurmukhi"), "Gurmukhi", "pa"],
  [getNotoPath("SansGujarati"), "Gujarati", "gu"],
  [getNotoPath("SansOriya"), "Oriya", "or"],
  [getNotoPath("SansTamil"), "Tamil", "ta"],
  [getNotoPath("SansTelugu"), "Telugu", "te"],
  [getNotoPath("SansKannada"), "Kannada", "kn"],
  [getNotoPath("SansMalayalam"), "Malayalam", "ml"],
  [getNotoPath("SansSinhala"), "Sinhala", "si"],
  [getNotoPath("SansThai"), "Thai", "th"],
  [getNotoPath("SansLao"), "Lao", "lo"],
  [getNotoPath("SerifTibetan"), "Tibetan", "dz"],
  [getNotoPath("SansMyanmar"), "Myanmar", "my"],
  [getNotoPath("SansKhmer"), "Khmer", "km"],
  [getNotoPath("SansEthiopic"), "Ethiopic", "am ti"],
  [FONT_FILES.cjk, "Hangul", "ko"],
];

async function loadWords([file, script, locales], count?: number) {
  const font = await loadFont(Deno.readFileSync(file));
  const words = listWords(script, locales.split(" "), count);
  return { font, words: words.filter((word) => font.has(word.replace(/\u200c|\u200d/g, ""))) };
}

testWith(needs, "words of 24 scripts have the glyphs and positions of hb-shape", async () => {
  let total = 0;
  let failed = 0;
  for (const entry of SCRIPTS) {
    const [file, script, , rtl] = entry;
    const { words } = await loadWords(entry);
    const wrong = await findShapingMismatches(file, words, { rtl });
    // The program puts a dotted circle into a misspelt vowel, which the wasm build does not.
    assert.ok(words.length > 50 && wrong.length <= words.length / 300, `${script}: ${wrong}`);
    total += words.length;
    failed += wrong.length;
  }
  assert.ok(total > 20_000 && failed <= total / 1000, `${failed} of ${total}`);
});

testWith(needs, "words of 24 scripts extract unchanged", async () => {
  for (const entry of SCRIPTS) {
    const { font, words } = await loadWords(entry, 60);
    const pdf = await renderPdf([{ type: "paragraph", text: words.join("\n") }], { font });
    assert.deepEqual((await extractText(pdf, [])).split(/\n+/), words);
  }
});

testWith(
  needs,
  "complex Burmese, Bengali, Khmer and Nastaliq clusters match hb-shape",
  async () => {
    for (
      const [name, words, rtl] of [
        ["SansMyanmar", ["ပေး"]],
        ["SansBengali", ["ছেলে"]],
        ["SansKhmer", ["ក្រុម", "ម៉ូហ្សាំប៊ិក"]],
        ["NastaliqUrdu", ["لینڈ"], true],
      ]
    ) {
      assert.deepEqual(await findShapingMismatches(getNotoPath(name), words, { rtl }), []);
      const font = await loadFont(Deno.readFileSync(getNotoPath(name)));
      const pdf = await drawPdf((page) => page.text(words[0], { x: 10, y: 60, font }));
      assert.equal(await extractText(pdf, []), words[0]);
    }
  },
);

testWith(needs, "the kerning fast path matches HarfBuzz in each language", async () => {
  const letters = fc.constantFrom(..."AVTWYPLfffiiljtorvyéşŅ.,-’“(10117/:%—…");
  const words = await fc.sample(fc.string({ unit: letters, minLength: 1, maxLength: 6 }), 600);
  const others = [
    FONT_FILES.dejavu.replace("Sans", "Serif"),
    getNotoPath("Serif").replace("Regular", "Italic"),
  ];
  for (
    const file of [FONT_FILES.dejavu, FONT_FILES.noto, FONT_FILES.cff, FONT_FILES.cjk, ...others]
  ) {
    const font = await loadFont(Deno.readFileSync(file));
    const known = words.filter((word) => font.has(word));
    for (const language of [undefined, "ro", "tr"]) {
      assert.deepEqual(
        await findShapingMismatches(file, known, { language, warm: true }),
        [],
        `${file} in ${language}`,
      );
    }
  }
});
