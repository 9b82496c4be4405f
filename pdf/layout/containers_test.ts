import assert from "node:assert/strict";
import { fc } from "../../_testing/property.ts";
import { testWith } from "../../_testing/requirements.ts";
import {
  createLabels,
  createLines,
  paragraph,
  renderSmallPages,
  SMALL,
} from "../_testing/layout.ts";
import {
  assertNear,
  extractPageTexts,
  extractWords,
  fonts,
  loadTestFont,
  rasterize,
  readers,
} from "../_testing/readers.ts";
import { assertConform, veraPdf } from "../_testing/validators.ts";
import { openPdf, renderPdf, streamPdf } from "../mod.ts";

const group = (blocks, options = {}) => ({ type: "group", blocks, ...options });
const row = (...columns) => ({ type: "row", columns: columns.map((blocks) => ({ blocks })) });
const createRows = (count) => createLabels("r", count).map((label, i) => [label, i]);

async function renderPageWords(blocks, options?) {
  const pages = await extractPageTexts(await renderSmallPages(blocks, options));
  return pages.map((text) => text.split(/\s+/).filter(Boolean));
}

/** Returns the dark fraction of a box. */
function measureDarkness(image, x, y, width, height) {
  return image.getCoverage(x, y, x + width, y + height) / (width * height);
}

/** Maps each word to its box and page number. */
async function locateWords(blocks, options?) {
  const { pages } = await openPdf(await renderSmallPages(blocks, options));
  const words = {};
  for (const page of pages) {
    for (const word of await page.words()) words[word.text] = { ...word, page: page.number };
  }
  return words;
}

testWith(
  readers,
  "a row places its columns side by side, and mirrors them right to left",
  async () => {
    const columns = [{ width: 50, blocks: [paragraph("a")] }, { blocks: [paragraph("b")] }];
    const blocks = [{ type: "row", columns, gap: 10 }];
    const { a, b } = await locateWords(blocks);
    assertNear([a.x, b.x, a.y], [45, 105, b.y]);
    const mirrored = await locateWords(blocks, { direction: "rtl", align: "left" });
    assertNear([mirrored.a.x, mirrored.b.x], [205, 45]);
  },
);

testWith(readers, "a row breaks only if it is taller than a page", async () => {
  const short = await renderPageWords([
    createLines("p", 7),
    row([createLines("a", 4)], [paragraph("b")]),
  ]);
  assert.deepEqual(short[1], [...createLabels("a", 4), "b"]);
  const tall = await renderPageWords([row([createLines("a", 14)], [createLines("b", 12)])]);
  assert.deepEqual(tall[1], ["a11", "a12", "a13", "a14", "b11", "b12"]);
});

testWith(readers, "`keepTogether` moves a group or table that fits in one page", async () => {
  for (const createBlock of [
    (count, keepTogether) => group([createLines("r", count)], { keepTogether }),
    (count, keepTogether) => ({ type: "table", rows: createRows(count), keepTogether }),
  ]) {
    const findFirstPage = async (count, keepTogether) =>
      (await locateWords([createLines("p", 5), createBlock(count, keepTogether)])).r1.page;
    assert.deepEqual(
      [await findFirstPage(7, false), await findFirstPage(7, true), await findFirstPage(30, true)],
      [1, 2, 1],
    );
  }
});

testWith(readers, "a group pads its content, and a spacer sets an exact distance", async () => {
  const { a, b, c } = await locateWords([
    paragraph("a"),
    { type: "spacer", height: 20 },
    group([paragraph("b")], { padding: 8 }),
    { type: "spacer", height: 0 },
    paragraph("c"),
  ]);
  assertNear([b.x - a.x, b.y - a.y, c.y - b.y], [8, 15 + 20 + 8, 15 + 8]);
  assert.equal(
    (await renderPageWords([createLines("p", 9), { type: "spacer", height: 99 }])).length,
    1,
  );
});

testWith(readers, "a background covers the group, and a stripe every second row", async () => {
  const background = await rasterize(
    await renderSmallPages([group([paragraph(" ")], { background: "#000", padding: 10 })]),
  );
  assertNear(measureDarkness(background, 45, 45, 210, 35), 1, 0.02);
  assertNear(measureDarkness(background, 45, 82, 210, 35), 0, 0.02);
  const table = {
    type: "table",
    rows: [[""], [""], [""]],
    stripe: "#000",
    borders: "none",
    padding: 10,
  };
  const stripes = await rasterize(await renderSmallPages([table]));
  assertNear([45, 79, 112].map((y) => measureDarkness(stripes, 45, y, 210, 30)), [0, 1, 0], 0.001);
});

testWith(readers, "a canvas has its own origin and size, in the document's unit", async () => {
  let size;
  const draw = (page) => {
    size = [page.width, page.height];
    page.rect({ x: 0, y: 0, width: page.width, height: page.height, fill: "#000" });
  };
  const blocks = [{ type: "spacer", height: 0.5 }, { type: "canvas", width: 1, height: 0.5, draw }];
  const image = await rasterize(
    await renderSmallPages(blocks, { unit: "in", size: [4, 4], margin: 1 }),
  );
  assert.deepEqual(size, [1, 0.5]);
  assertNear(
    [measureDarkness(image, 72, 108, 72, 36), measureDarkness(image, 146, 108, 72, 36)],
    [1, 0],
    0.02,
  );
});

testWith(readers, "a table repeats its formatted footer on every page", async () => {
  const createTable = (rows) => ({
    type: "table",
    header: ["Item", 2026],
    rows,
    footer: ["Total", 5],
    columns: ["auto", { format: (value) => value.toFixed(2) }],
  });
  for (const rows of [createRows(20), createRows(250).values()]) {
    const pages = await renderPageWords([group([createTable(rows)], { border: "#000" })]);
    assert.ok(pages.length > 3);
    assert.deepEqual(pages[0].slice(2, 4), ["r1", "0.00"]);
    for (const words of pages) {
      assert.deepEqual(
        [...words.slice(0, 2), ...words.slice(-2)],
        ["Item", "2026", "Total", "5.00"],
      );
      assert.match(words[2], /^r/);
    }
  }
});

testWith(
  readers,
  "a header function gets the page number and heading, and sizes each page",
  async () => {
    const header = ({ pageNumber, heading }) =>
      pageNumber === 1 ? "1\n2\n3\n4\n5\nletterhead" : `in-${heading}`;
    const blocks = [
      { type: "heading", text: "A" },
      createLines("a", 12),
      { type: "pageBreak" },
      { type: "heading", text: "B" },
    ];
    const words = await locateWords(blocks, {
      header,
      footer: ({ pageNumber }) => pageNumber > 2 ? "{page}/{pages}" : undefined,
    });
    assert.deepEqual(
      ["letterhead", "in-A", "in-B", "3/3", "2/3"].map((text) => words[text]?.page),
      [1, 2, 3, 3, undefined],
    );
    assert.ok(words.A.y > words.letterhead.y + 10);
    assert.ok(words.B.y < words.A.y - 30);
  },
);

testWith(readers, "a section changes the page settings from there on", async () => {
  const blocks = [
    paragraph("a"),
    { type: "section", size: [400, 500], margin: 60, footer: "" },
    paragraph("b", { align: "right" }),
    { type: "section", landscape: true, footer: "{page}/{pages}" },
    paragraph("c"),
  ];
  const { pages } = await openPdf(await renderSmallPages(blocks));
  assert.deepEqual(pages.map(({ width, height }) => [width, height]), [
    [300, 240],
    [400, 500],
    [500, 400],
  ]);
  const words = await locateWords(blocks, { footer: "first{pages}" });
  assertNear(
    [words.b.x + words.b.width, words.c.x, words.first3.page, words["3/3"].page],
    [340, 60, 1, 3],
  );
  const streamed = await openPdf(
    await renderSmallPages(
      [{ type: "contents" }, { type: "heading", text: "H" }, ...blocks].values(),
    ),
  );
  assert.deepEqual(streamed.pages.map(({ width }) => width), [300, 300, 400, 500]);
});

testWith(readers, "a line grows to fit a span's `size` and uses its `font`", async () => {
  const text = ["a\n", { text: "big", size: 30, font: "Courier" }, "\nc"];
  const [a, big, c] = await extractWords(await renderSmallPages([paragraph(text)]));
  assertNear(big.right - big.left, 3 * 18);
  assert.ok(big.top >= a.bottom && c.top >= big.bottom);
});

Deno.test("a block that cannot fit is an error", async () => {
  const canvas = { type: "canvas", height: 10, draw() {} };
  for (const [block, expected] of [
    [{ ...canvas, height: 151 }, /canvas: `height` is 151, but the available height is 150/],
    [
      row([{ ...canvas, width: 100 }], []),
      /canvas: `width` is 100, but the available width is 97.5/,
    ],
    [{ ...canvas, draw: async () => {} }, /`draw` must be synchronous/],
    [{ type: "spacer", height: 200 }, /spacer: `height` is 200/],
    [group([], { padding: 110 }), /reduce `padding`/],
    [{ ...row([], []), gap: 300 }, /a smaller `gap`/],
    [{ type: "row", columns: [{ block: [] }] }, /did you mean "blocks"/],
    [group([{ type: "section" }]), /section: it must be a top-level block/],
    [
      { type: "table", rows: [[1]], columns: [{ format: () => {} }] },
      /`format\(value\)` must be a string/,
    ],
    [{ type: "table", rows: [[1]], borders: "all" }, /`borders` must be one of/],
  ]) await assert.rejects(renderPdf([block], SMALL), expected);
  await assert.rejects(
    renderPdf([{ type: "heading", text: "A" }], { margin: 5, header: ({ heading }) => heading }),
    /header of page 1 in its margin; set `margin.top` to at least 40/,
  );
});

Deno.test("a group emits pages before its source ends", async () => {
  let blockCount = 0;
  function* generateBlocks() {
    while (blockCount++ < 1e4) yield paragraph("a");
  }
  const reader = streamPdf([group(generateBlocks(), { keepTogether: true, border: "#000" })], SMALL)
    .getReader();
  for (let i = 0; i < 3; i++) await reader.read();
  await reader.cancel();
  assert.ok(blockCount < 50, `${blockCount} blocks were pulled`);
});

Deno.test("nested containers keep every word once, within the margins", async () => {
  const { blocks } = fc.letrec((tie) => ({
    blocks: fc.array(tie("block"), { minLength: 1, maxLength: 3 }),
    block: fc.oneof(
      { maxDepth: 2 },
      fc.integer({ min: 1, max: 14 }).map((count) => ({ type: "paragraph", count })),
      fc.record({
        type: fc.constant("group"),
        blocks: tie("blocks"),
        keepTogether: fc.boolean(),
        padding: fc.nat(6),
      }),
      fc.tuple(tie("blocks"), tie("blocks")).map((columns) => row(...columns)),
      tie("blocks").map((blocks) => ({
        type: "table",
        header: ["h"],
        footer: ["f"],
        rows: [[{ blocks }], ["x"]],
      })),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(blocks, fc.boolean(), async (template, balanceColumns) => {
      const expected = [];
      const input = JSON.parse(JSON.stringify(template), (_, value) => {
        if (!value?.count) return value;
        const block = createLines(`w${expected.length}x`, value.count);
        expected.push(...block.text.split("\n"));
        return block;
      });
      const file = await openPdf(
        await renderPdf(input, { ...SMALL, size: [900, 300], columns: 2, balanceColumns }),
      );
      const words = (await Promise.all(file.pages.map((page) => page.words()))).flat();
      assert.deepEqual(
        words.map(({ text }) => text).filter((text) => text[0] === "w").sort(),
        expected.sort(),
      );
      assert.deepEqual(words.filter(({ y, height }) => y < 44 || y + height > 256), []);
    }),
    { numRuns: 60 },
  );
});

testWith(
  [...fonts, veraPdf.missing],
  "the container blocks conform to PDF/A-3u and PDF/UA-1",
  async () => {
    const draw = (page) => page.rect({ x: 0, y: 0, width: 9, height: 9 });
    const table = {
      type: "table",
      header: ["Item", "Sum"],
      rows: createRows(20),
      footer: ["Total", 5],
      stripe: "#eee",
    };
    const blocks = [
      { type: "heading", text: "Statement" },
      row(
        [group([paragraph({ text: "שלום", note: "Peace" })], { border: "#000" })],
        [{ type: "canvas", height: 20, alt: "A square", draw }],
      ),
      { type: "spacer", height: 5 },
      group([table], { background: "#fafafa" }),
      { type: "section", landscape: true, size: "A5" },
      {
        type: "table",
        rows: [[{ blocks: [row([table], [{ type: "canvas", height: 9, alt: "", draw }])] }]],
      },
    ];
    const options = {
      font: await loadTestFont("dejavu"),
      title: "Tea",
      language: "en",
      accessible: true,
      archive: true,
      header: ({ heading }) => heading,
    };
    await assertConform({ "containers.pdf": await renderSmallPages(blocks, options) }, "3u", "ua1");
  },
);
