import assert from "node:assert/strict";
import { fc } from "../../_testing/property.ts";
import { testWith } from "../../_testing/requirements.ts";
import {
  assertMatchesHarfBuzz,
  emoji,
  getNotoPath,
  loadFontFile,
  RARE_FILES,
} from "../_testing/fonts.ts";
import {
  assertNear,
  drawPdf,
  extractCharacters,
  extractText,
  extractWords,
  fonts,
  loadTestFont,
  rasterize,
  readers,
} from "../_testing/readers.ts";
import { harfbuzz } from "../_testing/shaping.ts";
import { PdfDocument, renderPdf } from "../mod.ts";

const PAGE = { size: [300, 400], margin: 20 };
const set = (blocks, options = {}) => renderPdf([blocks].flat(), { ...PAGE, ...options });
const getX = async (pdf) =>
  Object.fromEntries((await extractCharacters(pdf)).map((c) => [c.text, c.x]));

testWith([...fonts, emoji], "fallback glyphs align to the monospace cells of code", async () => {
  const faces = [
    await loadTestFont("dejavu"),
    await loadTestFont("cjk"),
    await loadFontFile(RARE_FILES.cbdt),
  ];
  const text = "├──── A\nabcde B\n箱箱Ж C\n🚀→⌘x D\n箱\tx E\nسلام\u200e1 F";
  const pdf = await set({ type: "code", text }, { font: ["Helvetica", ...faces] });
  const x = await getX(pdf);
  assertNear([x.A, x.C, x.D, x.E, x.F], new Array(5).fill(x.B));
  assert.match(await extractText(pdf), /^├──── A\nabcde B\n箱箱Ж C\n🚀→⌘x D/);
});

testWith(fonts, "tables and lists take the direction of their text", async () => {
  const options = { font: await loadTestFont("dejavu") };
  const table = (header, row) => set({ type: "table", header, rows: [row] }, options);
  let x = await getX(await table(["ب", "ج"], [1, 2]));
  assert.ok(x["ب"] > x["ج"] && x[1] > x[2] && x[1] > 260);
  assertNear(x[1], x["ب"], 6);
  x = await getX(await table(undefined, [1, "ب"]));
  assert.ok(x[1] > x["ب"]);
  x = await getX(await table(["a", "b"], ["ب", "ج"]));
  assert.ok(x.a < x.b && x["ب"] < x["ج"]);
  for (const items of [["2024", "ب"], ["Q", "ب", "ج"]]) {
    const characters = await extractCharacters(await set({ type: "list", items }, options));
    assert.ok(characters.every(({ x }) => x > 200), items.join());
  }
  assert.ok((await getX(await set({ type: "list", items: ["ب", "Q", "R"] }, options)))["•"] < 40);
});

testWith(
  [...fonts, harfbuzz],
  "Arabic letters join across styles, and letterSpacing does not separate them",
  async () => {
    const face = await loadTestFont("arabic");
    const renderImage = async (text) =>
      await rasterize(await set({ type: "paragraph", text }, { font: face }), "mupdf", 4);
    const full = await renderImage("بالقلم");
    const parts = await renderImage(["ب", { text: "القلم", color: "#000001" }]);
    const differing = full.data.filter((value, i) => Math.abs(value - parts.data[i]) > 100).length;
    assert.ok(full.getCoverage() > 20 && differing < 20, `${differing} samples differ`);
    const page = new PdfDocument().addPage();
    const width = (letterSpacing) => page.measureText("بالقلم", { font: face, letterSpacing });
    assert.equal(width(3), width(0));
    const spaced = (letterSpacing) =>
      drawPdf((page) => page.text("بالقلم", { x: 10, y: 50, font: face, letterSpacing }), {
        date: new Date(0),
      });
    assert.deepEqual(await spaced(3), await spaced(0));
    await assertMatchesHarfBuzz(getNotoPath("SansAdlam"), "𞤀𞤣𞤤𞤢𞤥 𞤆𞤵𞤤𞤢𞤪");
  },
);

testWith(fonts, "justified Chinese and Thai are flush, and extract without spaces", async () => {
  for (
    const [name, sentence] of [
      ["cjk", "这是一个简单的说明请直接关门"],
      ["thai", "ภาษาไทยไม่มีช่องว่างระหว่างคำ"],
    ]
  ) {
    const text = sentence.repeat(8);
    const pdf = await set(
      { type: "paragraph", text, align: "justify" },
      { font: await loadTestFont(name) },
    );
    const lines = (await extractWords(pdf)).slice(0, -1);
    assert.ok(lines.length >= 3);
    for (const { left, right } of lines) assertNear([left, right], [20, 280], 0.1);
    assert.equal((await extractText(pdf)).replaceAll("\n", ""), text);
  }
});

testWith(
  fonts,
  "the default leading grows for a tall font, and an explicit lineHeight does not",
  async () => {
    const nastaliq = await loadFontFile(getNotoPath("NastaliqUrdu"));
    const text = "گلگت بلتستان میں ہیں\nگلگت بلتستان میں ہیں";
    /** The distance between the two baselines, and the covered area. */
    const bands = async (pdf) => {
      const image = await rasterize(pdf, "mupdf", 4);
      const ys = [
        ...new Set((await extractCharacters(pdf)).filter((c) => c.text === "ں").map(({ y }) => y)),
      ];
      return { step: ys[1] - ys[0], coverage: image.getCoverage() };
    };
    const one = (await rasterize(
      await set({ type: "paragraph", text: text.split("\n")[0] }, { font: nastaliq }),
      "mupdf",
      4,
    )).getCoverage();
    const grown = await bands(await set({ type: "paragraph", text }, { font: nastaliq }));
    assert.ok(grown.step > 11 * 1.7);
    assertNear(grown.coverage, one * 2, one * 0.01);
    const inTable = await bands(
      await set({ type: "table", rows: [[text]], size: 11 }, { font: nastaliq }),
    );
    const onPage = await bands(
      await drawPdf((page) => page.text(text, { x: 9, y: 40, size: 11, font: nastaliq })),
    );
    assertNear([inTable.step, onPage.step], [grown.step, grown.step]);
    assertNear(
      (await bands(await set({ type: "paragraph", text }, { font: nastaliq, lineHeight: 1.4 })))
        .step,
      15.4,
    );
  },
);

const splitIntoPairs = (word) => word.match(/..?/g);

testWith(readers, "the hook hyphenates the body, and neither headings nor code", async () => {
  const word = "Donaudampfschifffahrtsgesellschaft";
  const options = { size: [200, 400], hyphenate: splitIntoPairs };
  const body = await extractText(await set({ type: "paragraph", text: `Die (${word}).` }, options));
  assert.match(body, /^Die \(Donau(..)*.-\n\w+\)\.$/);
  for (
    const block of [
      { type: "heading", level: 4, text: `Die ${word}` },
      { type: "code", text: `Die ${word}` },
    ]
  ) {
    assert.doesNotMatch(await extractText(await set(block, options)), /-/);
  }
  const paragraph = { type: "paragraph", text: `Die ${word}` };
  await assert.rejects(
    set(paragraph, { ...options, hyphenate: () => ["x"] }),
    /must return the parts/,
  );
  await assert.rejects(set(paragraph, { hyphenate: true }), /`hyphenate` must be a function/);
});

Deno.test("hyphenated text keeps every letter, and breaks only where the hook allows", async () => {
  const words = fc.array(fc.stringMatching(/^[a-z]{1,30}$/), { minLength: 1, maxLength: 20 });
  await fc.assert(fc.property(words, fc.integer({ min: 45, max: 200 }), (list, width) => {
    const page = new PdfDocument().addPage();
    const text = list.join(" ");
    for (let rest = text; rest !== "";) {
      const box = { x: 0, y: 0, width, height: 15, hyphenate: (word) => [...word] };
      const next = page.textBox(rest, box).rest;
      assert.ok(next.length < rest.length && text.endsWith(next));
      const line = rest.slice(0, rest.length - next.length);
      const drawn = next === "" || line.endsWith(" ") ? line.trimEnd() : `${line}-`;
      assert.ok(page.measureText(drawn) <= width + 0.01, drawn);
      rest = next;
    }
  }));
});

testWith(fonts, "the language selects a font's own shapes", async () => {
  const options = { font: await loadTestFont("cjk"), fontSize: 40 };
  const renderImage = async (text, language?) =>
    (await rasterize(await set({ type: "paragraph", text }, { ...options, language }), "mupdf"))
      .data;
  assert.notDeepEqual(await renderImage("直", "zh-Hans"), await renderImage("直", "ja"));
  assert.deepEqual(
    await renderImage({ text: "直", language: "zh-Hans" }, "ja"),
    await renderImage("直", "zh-Hans"),
  );
});
