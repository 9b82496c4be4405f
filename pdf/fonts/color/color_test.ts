import assert from "node:assert/strict";
import { testWith } from "../../../_testing/requirements.ts";
import {
  assertMatchesHarfBuzz,
  emoji,
  fontTools,
  generateFonts,
  loadFontFile,
  RARE_FILES,
  woff2,
} from "../../_testing/fonts.ts";
import {
  drawPdf,
  extractCharacters,
  extractText,
  fonts,
  loadTestFont,
  rasterize,
  RENDERERS,
} from "../../_testing/readers.ts";
import { harfbuzz } from "../../_testing/shaping.ts";
import { MissingGlyphError, PdfDocument, renderPdf } from "../../mod.ts";

const needs = [...fonts, emoji, harfbuzz, woff2];
const SCOTLAND = "🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}";
const SEQUENCES = `🚀🇩🇪1️⃣👩🏽‍💻👨‍👩‍👧‍👦${SCOTLAND}❤️🌈`;
const line = (text, font, style = {}) =>
  drawPdf((page) => page.text(text, { x: 10, y: 60, size: 14, font, ...style }));

testWith(
  needs,
  "emoji, flags, keycaps and joined sequences are in colour, and extract",
  async () => {
    for (
      const [file, text] of [
        [RARE_FILES.colrV0, SEQUENCES],
        [RARE_FILES.colrV1(0), "🇩🇪🇧🇷"],
        [RARE_FILES.colrV1(9), "😀🎉🔥🥰"],
        [RARE_FILES.colrV1(7), "🌈🦊🌍"],
      ]
    ) {
      const pdf = await assertMatchesHarfBuzz(file, text);
      assert.equal(await extractText(pdf), text);
      assert.equal((await extractCharacters(pdf)).map(({ text }) => text).join(""), text);
    }
  },
);

// hb-view draws these bitmaps 6% too low, so it is not used as the reference.
testWith(needs, "CBDT bitmaps are positioned correctly, and extract as text", async () => {
  const images = await loadFontFile(RARE_FILES.cbdt);
  assert.equal(await extractText(await line(SEQUENCES, images)), SEQUENCES);
  for (const renderer of RENDERERS) {
    const flag = await rasterize(await line("🇩🇪", images, { size: 50 }), renderer);
    const colours = [10, 28, 42, 57, 75].map((y) => flag.at(41, y).map((n) => Math.round(n / 255)));
    assert.deepEqual(colours.map(String), ["1,1,1", "0,0,0", "1,0,0", "1,1,0", "1,1,1"]);
  }
});

testWith(
  [...needs, fontTools],
  "every COLRv1 gradient and composite mode is drawn",
  async () => {
    using dir = await generateFonts();
    await assertMatchesHarfBuzz(dir.join("paints.ttf"), "abcdefghijklmnopqrstuvwxyz");
  },
);

testWith(
  [...needs, fontTools],
  "sbix bitmaps are drawn, and no glyph is blank",
  async () => {
    using dir = await generateFonts();
    await assertMatchesHarfBuzz(dir.join("strikes.ttf"), "ab");
    const strikes = await loadFontFile(dir.join("strikes.ttf"));
    // One is a TIFF, and the other has no image.
    for (const text of ["c", "ad"]) await assert.rejects(line(text, strikes), MissingGlyphError);
    const characters = await extractCharacters(await line("c", [strikes, "Helvetica"]));
    assert.equal(characters[0].font, "Helvetica");
    await assert.rejects(loadFontFile(dir.join("svg.ttf")), /OnlySvg has only glyph images .* SVG/);
  },
);

testWith(needs, "an emoji font is used only for emoji, at any position in the list", async () => {
  const text = "Ship 12 # © 🚀 😀";
  const dejavu = await loadTestFont("dejavu");
  for (const file of [RARE_FILES.cbdt, RARE_FILES.colrV0]) {
    const images = await loadFontFile(file);
    for (const list of [[images, dejavu], [dejavu, images]]) {
      const pdf = await line(text, list);
      assert.equal(await extractText(pdf, []), text);
      const others = (await extractCharacters(pdf)).filter(({ font }) => !font.includes("DejaVu"));
      assert.deepEqual(others.map(({ text }) => text), ["🚀", "😀"]);
    }
    const [asText] = await extractCharacters(await line("😀\ufe0e", [images, dejavu]));
    assert.match(asText.font, /DejaVu/);
  }
});

testWith(needs, "more emoji than one font object holds, the same bytes each time", async () => {
  const images = await loadFontFile(RARE_FILES.colrV0);
  const all = Array.from({ length: 700 }, (_, i) => String.fromCodePoint(0x1f300 + i))
    .filter((char) => /\p{Emoji_Presentation}/u.test(char));
  const options = { font: ["Helvetica", images], date: new Date(0), align: "justify" };
  const make = (chars) => renderPdf([{ type: "paragraph", text: chars.join(" ") }], options);
  const few = await make(all.slice(-5));
  assert.ok(all.length > 450);
  assert.deepEqual((await extractText(await make(all))).split(/\s+/), all);
  assert.deepEqual(await make(all.slice(-5)), few);
});

testWith(needs, "invisible emoji leave no mark, and a document can be saved twice", async () => {
  const images = await loadFontFile(RARE_FILES.cbdt);
  const pdf = await line("🚀", images, { renderMode: "invisible" });
  assert.equal(await extractText(pdf), "🚀");
  for (const renderer of RENDERERS) assert.equal((await rasterize(pdf, renderer)).getCoverage(), 0);
  const doc = new PdfDocument({ date: new Date(0) });
  doc.addPage().text("🚀", { x: 10, y: 60, font: images });
  assert.deepEqual(await doc.save(), await doc.save());
});
