import assert from "node:assert/strict";
import { testWith } from "../../_testing/requirements.ts";
import { createPagePdf, formatShowText } from "../_testing/fixtures.ts";
import { createPng } from "../_testing/images.ts";
import {
  assertNear,
  checkWithQpdf,
  extractPageTexts,
  fonts,
  loadTestFont,
  rasterize,
  readers,
  readStructure,
  RENDERERS,
  runReader,
} from "../_testing/readers.ts";
import { loadImage, mergePdfs, openPdf } from "../mod.ts";

const RED = [255, 0, 0];
const BLUE = [0, 0, 255];
const WHITE = [255, 255, 255];

/** The page as it is shown. Poppler draws the whole medium unless it is told to crop. */
async function shown(file) {
  return await rasterize(await checkWithQpdf(await file.save()), "mupdf");
}

testWith(
  readers,
  "a drawing is upright and positioned for any rotation, crop box and graphics state",
  async () => {
    const states = ["", "q 2 0 0 2 9 9 cm 0 0 1 1 re W n", "Q Q 0 1 -1 0 0 0 cm", "BT 3 Tr 9 Tc"];
    for (const [i, content] of states.entries()) {
      const file = await openPdf(
        createPagePdf(content, { page: `/Rotate ${90 * (i + 1)}/CropBox[30 20 230 170]` }),
      );
      const [page] = file.pages;
      assert.deepEqual([page.width, page.height], i % 2 === 0 ? [150, 200] : [200, 150]);
      page.draw((p) => {
        p.rect({ x: 10, y: 20, width: 40, height: 10, fill: "red" });
        p.text("PAID", { x: 20, y: 60 });
      });
      const { at: getPixel, getCoverage } = await shown(file);
      assert.deepEqual(
        [getPixel(11, 21), getPixel(48, 28), getPixel(20, 32), getPixel(8, 25)],
        [RED, RED, WHITE, WHITE],
      );
      assert.ok(getCoverage(20, 50, 50, 61) > 20);
      const { stdout } = await runReader(
        await file.save(),
        "pdftotext",
        "-cropbox",
        "-bbox",
        "@",
        "-",
      );
      assertNear(
        /xMin="(.*?)".* yMax="(.*?)">PAID/.exec(stdout).slice(1).map(Number),
        [20, 62.5],
        0.5,
      );
    }
  },
);

testWith(
  readers,
  "rotate() rotates a page, and draw() draws under and over its content",
  async () => {
    const file = await openPdf(createPagePdf("0 0 1 rg 0 150 50 50 re f"));
    const [page] = file.pages;
    page.draw((p) => p.rect({ x: 0, y: 0, width: 99, height: 99, fill: "red" }), { under: true });
    page.rotate(-270);
    assert.deepEqual([page.rotation, page.width], [90, 200]);
    const image = await loadImage(createPng(4, 4));
    page.draw((p) => {
      p.image(image, { x: 0, y: 0, width: 20 });
      p.link({ x: 0, y: 0, width: 20, height: 10, url: "https://example.com/é" });
    });
    for (const renderer of RENDERERS) {
      const { at: getPixel, getCoverage } = await rasterize(
        await checkWithQpdf(await file.save()),
        renderer,
      );
      assert.deepEqual(
        [getPixel(190, 10), getPixel(120, 70), getPixel(50, 150)],
        [BLUE, RED, WHITE],
      );
      assert.ok(getCoverage(0, 0, 20, 20) > 40);
    }
    const link = (await readStructure(await file.save())).objects.find((o) =>
      o["/Subtype"] === "/Link"
    );
    assert.deepEqual(
      [link["/Rect"], link["/A"]["/URI"]],
      [[0, 0, 10, 20], "u:https://example.com/%C3%A9"],
    );
    assert.throws(() => page.rotate(45), /multiple of 90/);
  },
);

testWith(
  fonts,
  "drawings on all pages share one font, and appear only on their own page",
  async () => {
    const one = await openPdf(createPagePdf(formatShowText("Tea")));
    const file = await mergePdfs([one, one, one]);
    const style = { x: 20, y: 100, font: await loadTestFont("cjk") };
    for (const page of file.pages.slice(1)) page.draw((p) => p.text(`東京${p.number}`, style));
    const pdf = await checkWithQpdf(await file.save());
    assert.deepEqual(await extractPageTexts(pdf), ["Tea", "Tea\n東京2", "Tea\n東京3"]);
    assert.equal((await runReader(pdf, "pdffonts", "@")).stdout.match(/NotoSansCJK/g).length, 1);
  },
);

Deno.test("a drawing that fails changes nothing", async () => {
  const file = await openPdf(createPagePdf(formatShowText("Tea")));
  const before = await file.save();
  const draw = (p) => ["fine", "東京"].forEach((text) => p.text(text, { x: 9, y: 9 }));
  assert.throws(() => file.pages[0].draw(draw), { name: "MissingGlyphError" });
  assert.throws(() => file.pages[0].draw(async () => {}), /async/);
  assert.deepEqual(await file.save(), before);
});
