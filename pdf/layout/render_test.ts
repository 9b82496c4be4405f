import assert from "node:assert/strict";
import { testWith } from "../../_testing/requirements.ts";
import { createLabels, createLines, paragraph, renderSmallPages } from "../_testing/layout.ts";
import { loadRedImage } from "../_testing/images.ts";
import {
  assertNear,
  checkWithQpdf,
  extractCharacters,
  extractPageTexts,
  extractText,
  extractWords,
  fonts,
  loadTestFont,
  rasterize,
  readers,
  readStructure,
  RENDERERS,
} from "../_testing/readers.ts";
import { MissingGlyphError, renderPdf } from "../mod.ts";

const heading = (text, more = {}) => ({ type: "heading", text, ...more });
const lineCounts = async (blocks, options) =>
  (await extractPageTexts(await renderSmallPages(blocks, options))).map((page) =>
    page.split("\n").length
  );
const getPositions = async (pdf) =>
  Object.fromEntries((await extractWords(pdf)).map((word) => [word.text, word]));
const listFonts = async (pdf) =>
  Object.fromEntries(
    (await extractCharacters(pdf)).map((c) => [c.text, c.font.replace(/.*\+/, "")]),
  );

testWith(readers, "a body that exactly fills three pages makes three", async () => {
  const pages = await extractPageTexts(
    await renderSmallPages([createLines("a", 30), { type: "pageBreak" }], {
      footer: "{page} / {pages}",
    }),
  );
  assert.deepEqual(pages.map((page) => page.split("\n").slice(-2)), [
    ["a10", "1 / 3"],
    ["a20", "2 / 3"],
    ["a30", "3 / 3"],
  ]);
});

testWith(readers, "page breaks add no empty page, and no blocks give one page", async () => {
  const cut = { type: "pageBreak" };
  assert.deepEqual(
    await extractPageTexts(
      await renderSmallPages([cut, paragraph("a"), cut, cut, paragraph("b")], { columns: 2 }),
    ),
    ["a", "b"],
  );
  assert.deepEqual(await extractPageTexts(await renderSmallPages([], { footer: "{pages}" })), [
    "1",
  ]);
});

testWith(readers, "there are no widows or orphans", async () => {
  assert.deepEqual(await lineCounts([createLines("a", 11)]), [9, 2]);
  assert.deepEqual(await lineCounts([createLines("a", 8), createLines("b", 5)]), [8, 5]);
  assert.deepEqual(await lineCounts([createLines("a", 7), createLines("b", 3)]), [7, 3]);
  assert.deepEqual(await lineCounts([createLines("a", 7), createLines("b", 4)]), [9, 2]);
});

testWith(
  readers,
  "headings are kept with the next block, and become bookmarks and link targets",
  async () => {
    const pdf = await renderSmallPages([
      paragraph({ text: "go", link: "#two" }),
      createLines("a", 5),
      heading(["One ", { text: "é", italic: true }], { level: 2 }),
      heading("Two", { level: 3, id: "two" }),
      paragraph("b"),
      paragraph({ text: "nowhere", link: "#none" }),
      heading("Last"),
    ]);
    assert.match((await extractPageTexts(pdf))[1], /^One é\nTwo\nb\nnowhere\nLast$/);
    const { outlines, objects, pages } = await readStructure(pdf);
    assert.deepEqual(
      outlines.map((o) => [o.title, o.destpageposfrom1, o.kids.map((k) => k.title)]),
      [
        ["One é", 2, ["Two"]],
        ["Last", 2, []],
      ],
    );
    const [link] = objects.filter((o) => o["/Subtype"] === "/Link");
    assert.deepEqual(
      [link["/Dest"][0], link["/Dest"][3]],
      [pages[1].object, outlines[0].kids[0].dest[3]],
    );
    const many = createLabels("h", 40);
    assert.equal(
      await extractText(await renderSmallPages(many.map((text) => heading(text)))),
      many.join("\n"),
    );
  },
);

testWith(readers, "spans have their own font, colour and link", async () => {
  const pdf = await renderSmallPages([paragraph([
    "p",
    { text: "b", bold: true },
    { text: "i", italic: true, color: "#f00" },
    { text: "x", bold: true, italic: true },
    { text: " c", code: true },
    { text: ` ${"link ".repeat(14)}`, link: "https://example.com" },
  ])], { font: "Times-Roman" });
  const { p, b, i, x, c } = await listFonts(pdf);
  assert.deepEqual(
    [p, b, i, x, c],
    ["Times-Roman", "Times-Bold", "Times-Roman", "Times-BoldItalic", "Courier"],
  );
  const [, , red] = await extractCharacters(pdf);
  assert.deepEqual([red.font, red.color], ["Times-Italic", "#ff0000"]);
  assert.match(await extractText(pdf), /^pbix c link/);
  assert.equal((await readStructure(pdf)).objects.filter((o) => o["/A"]).length, 2);
});

testWith(fonts, "font is a font, a fallback list or a family", async () => {
  const [regular, bold, cjk] = await Promise.all(["dejavu", "dejavuBold", "cjk"].map(loadTestFont));
  const text = ["a箱", { text: "b領", bold: true }, { text: "Ж", code: true }];
  assert.deepEqual(
    await listFonts(
      await renderSmallPages([paragraph(text)], { font: { regular: [regular, cjk], bold } }),
    ).then((
      f,
    ) => Object.values(f).map((n) => n.slice(0, 15))),
    ["DejaVuSans", "NotoSansCJKjp-R", "DejaVuSans-Bold", "NotoSansCJKjp-R", "DejaVuSans"],
  );
  assert.equal(
    (await listFonts(await renderSmallPages([heading("a箱")], { font: ["Helvetica", cjk] }))).a,
    "Helvetica-Bold",
  );
  await assert.rejects(
    renderSmallPages([paragraph("Ж")], { font: "Helvetica" }),
    MissingGlyphError,
  );

  const show = async (style) => {
    const pdf = await renderSmallPages(
      [paragraph([{ text: "l", ...style }, " x"]), paragraph("y")],
      {
        font: regular,
        fontSize: 40,
      },
    );
    assert.equal(await extractText(pdf), "l x\ny");
    return await rasterize(pdf);
  };
  const [plain, thick, slanted] = await Promise.all(
    [{}, { bold: true }, { italic: true }].map(show),
  );
  assert.ok(thick.getCoverage(0, 0, 66, 100) > plain.getCoverage(0, 0, 66, 100) * 1.2);
  assert.ok(slanted.getCoverage(53, 55, 62, 65) > 15 && plain.getCoverage(53, 55, 62, 65) < 3);
  for (const page of [thick, slanted]) {
    assertNear(
      [page.getCoverage(66), page.getCoverage(0, 110)],
      [plain.getCoverage(66), plain.getCoverage(0, 110)],
      3,
    );
  }
});

testWith(readers, "lists nest, are numbered and have hanging indents", async () => {
  const nested = {
    type: "list",
    ordered: true,
    start: 9,
    items: ["nine", { text: "ten", bold: true }],
  };
  const items = [
    "one\nmore",
    { text: "two", blocks: [nested, { type: "list", items: new Set(["dash"]) }] },
    "",
    { text: "done", checked: true },
    { text: "open", checked: false },
  ];
  const pdf = await renderSmallPages([{ type: "list", items }], { size: "A5" });
  assert.equal(
    await extractText(pdf),
    "• one\nmore\n• two\n9. nine\n10. ten\n– dash\n•\ndone\nopen",
  );
  const offset = await getPositions(pdf);
  assertNear(
    [offset.more.left, offset.ten.left, offset["9."].right],
    [offset.one.left, offset.nine.left, offset["10."].right],
  );
  assert.ok(offset["10."].left >= offset.two.left - 0.05);
  const page = await rasterize(pdf, "mupdf", 4);
  const box = ({ top, left }) =>
    page.getCoverage(45, Math.floor(top) - 1, Math.floor(left), Math.floor(top) + 10);
  assert.ok(box(offset.open) > 10 && box(offset.done) > box(offset.open) + 3);
});

testWith(fonts, "right-to-left text mirrors its list, and direction mirrors the page", async () => {
  const options = { font: await loadTestFont("dejavu") };
  const [marker, word] = await extractWords(
    await renderSmallPages([{ type: "list", items: ["שלום"] }], options),
  );
  assert.ok(marker.left > word.right && word.left > 200);
  const offset = await getPositions(
    await renderSmallPages([{ type: "table", rows: [["a", "b"]] }, createLines("c", 12)], {
      ...options,
      direction: "rtl",
      columns: 2,
    }),
  );
  assert.ok(offset.a.left > offset.b.left && offset.b.left > 150 && offset.c12.right < 150);
});

testWith(readers, "quotes, code and rules are drawn, across pages too", async () => {
  const code = `if (a) {\n\tb\tc\n\n${createLabels("d", 12).join("\n")}`;
  const pdf = await renderSmallPages([
    { type: "quote", text: "q1", blocks: [paragraph("q2")] },
    { type: "rule" },
    { type: "code", text: code },
  ]);
  const offset = await getPositions(pdf);
  const cell = (offset.if.right - offset.if.left) / 2;
  assertNear(
    [offset.b.left, offset.c.left, offset.d12.page],
    [offset.if.left + 4 * cell, offset.if.left + 8 * cell, 2],
  );
  for (const renderer of RENDERERS) {
    const page = await rasterize(pdf, renderer);
    assertNear(
      [page.at(46, 63)[0], page.at(240, offset.b.top)[0], page.at(240, 63)[0]],
      [204, 242, 255],
      2,
    );
    assert.ok(page.getCoverage(100, 84, 200, 100) > 10);
  }
  const measureSize = async (text) =>
    (await extractCharacters(await renderSmallPages([{ type: "code", text }])))[0].size;
  assertNear(await Promise.all([10, 45, 400].map((n) => measureSize("x".repeat(n)))), [
    8.5,
    7.3,
    8.5,
  ]);
});

testWith(readers, "images shrink to fit, and keep their heading and caption", async () => {
  const area = async (image, more) =>
    (await rasterize(await renderSmallPages([{ type: "image", image, ...more }]), "mupdf"))
      .getCoverage();
  const [small, wide, tall] = await Promise.all(
    [[40, 20], [840, 80], [100, 1000]].map((size) => loadRedImage(...size)),
  );
  assertNear(
    [await area(small), await area(wide), await area(tall)],
    [30 * 15, 210 * 20, 15 * 150],
    160,
  );
  assertNear(
    [await area(small, { width: 100 }), await area(small, { width: 100, height: 10 })],
    [5000, 200],
    60,
  );
  const pdf = await renderSmallPages([createLines("a", 6), heading("Title"), {
    type: "image",
    image: tall,
    caption: "Below",
    align: "right",
    link: "https://example.com",
  }]);
  assert.equal((await extractPageTexts(pdf))[1], "Title\nBelow");
  const [, bottom, right] = (await readStructure(pdf)).objects.find((o) => o["/A"])["/Rect"];
  assert.ok(right === 255 && bottom > 55);
});

testWith(readers, "columns fill from the left, justified within their edges", async () => {
  const text = createLabels("w", 120).join(" ");
  const words = await extractWords(
    await renderSmallPages([paragraph(text)], { columns: 2, columnGap: 10, align: "justify" }),
  );
  assert.equal(words.map((word) => word.text).join(" "), text);
  const firstLine = words.filter(({ page, top }) => page === 1 && top === words[0].top);
  const gap = firstLine.findIndex(({ left }) => left > 150);
  assertNear(
    [firstLine[0].left, firstLine[gap - 1].right, firstLine[gap].left, firstLine.at(-1).right],
    [45, 145, 155, 255],
  );
});

testWith(
  readers,
  "headers and footers have three parts, and the margin grows for them",
  async () => {
    const progress = [];
    const pdf = await renderSmallPages([createLines("a", 14)], {
      margin: { top: 0, left: 20, right: 20 },
      header: {
        left: "L\nL2",
        center: { image: await loadRedImage(2, 1), height: 40 },
        right: "p{page}",
      },
      footer: { right: [{ text: "of{pages}", link: "https://example.com" }] },
      onPage: (page) =>
        page.text(`mark${page.number}`, { x: 100, y: 150, color: "red", renderMode: "stroke" }),
      onProgress: (pages) => progress.push(pages),
    });
    const offset = await getPositions(pdf);
    assertNear(
      [offset.L.left, offset.p2.right, offset.of2.right, offset.mark2.page],
      [20, 280, 280, 2],
    );
    assert.ok(offset.a1.top > 54 && offset.L2.bottom < 54 && offset.of2.top > 200);
    assert.deepEqual((await rasterize(pdf)).at(150, 30), [255, 0, 0]);
    assert.equal((await readStructure(pdf)).objects.filter((o) => o["/A"]).length, 2);
    assert.deepEqual(progress, [1, 2]);
  },
);

testWith(readers, "the defaults, the unit, and the same bytes for the same date", async () => {
  const make = (options) =>
    renderPdf([paragraph("a")], { date: new Date(0), ...options }).then(checkWithQpdf);
  assertNear(
    [
      (await extractWords(await make()))[0].left,
      (await extractWords(await make({ unit: "in", margin: 2 })))[0].left,
    ],
    [64, 144],
  );
  assert.deepEqual(await make(), await make());
});

Deno.test("renderPdf() names an invalid block or option", async () => {
  const loop = { type: "quote", blocks: [] };
  loop.blocks.push(loop);
  const cases = [
    [[{ type: "paragrph" }], {}, /did you mean "paragraph"/],
    [[null], {}, /`type` .*received undefined/],
    ["text", {}, /`blocks` .*received "text"/],
    [[paragraph(5)], {}, /`text` .*received 5/],
    [[heading("a", { level: 7 })], {}, /level.*1 to 6/],
    [[paragraph("a", { size: NaN })], {}, /`size` .*received NaN/],
    [[paragraph("a", { size: 900 })], {}, /Cannot fit a line/],
    [[{ type: "list" }], {}, /`items` .*received undefined/],
    [[{ type: "list", items: [{ type: "list", items: [] }] }], {}, /`text` must be/],
    [[loop], {}, /nested over 64/],
    [[], { margin: 400 }, /points wide/],
    [[], { columns: 0 }, /`columns` .*received 0/],
    [[], { footer: { middle: "a" } }, /"middle"/],
    [[], { footer: "Ж", font: "Helvetica" }, /U\+0416/],
  ];
  for (const [blocks, options, message] of cases) {
    await assert.rejects(renderPdf(blocks, options), message);
  }
});
