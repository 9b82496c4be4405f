// Footnotes, the table of contents, and balanced columns.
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
import { extractPageTexts, extractWords, readers, readStructure } from "../_testing/readers.ts";
import { renderPdf } from "../mod.ts";

const noted = (text, note) => paragraph([{ text, note }]);
const heading = (text, level = 1) => ({ type: "heading", text, level });
const pageBreak = { type: "pageBreak" };

testWith(readers, "a footnote is placed on the page of its reference", async () => {
  const shared = { text: "shared" };
  const pdf = await renderSmallPages([
    noted("a", "first"),
    noted("b", shared),
    noted("c", shared),
    pageBreak,
    noted("d", "last"),
  ]);
  assert.deepEqual((await extractPageTexts(pdf)).map((page) => page.replace(/\s/g, "")), [
    "a1b2c21first2shared",
    "d33last",
  ]);
  const last = (await extractWords(pdf)).at(-1);
  assert.ok(last.bottom > 188 && last.bottom <= 195);
});

testWith(
  readers,
  "a line moves to the next page with its footnote, and a long footnote overflows",
  async () => {
    const moved = await extractPageTexts(
      await renderSmallPages([createLines("a", 8), noted("b", "note")]),
    );
    assert.match(moved[1], /^b\s*1\s*1\s*note$/);
    const pages = await extractPageTexts(
      await renderSmallPages([noted("a", createLabels("n", 30).join("\n")), createLines("b", 4)]),
    );
    assert.match(pages[0], /^a\s*1\s*1\s*n1\n/);
    assert.match(pages[1], /^b1\n.*\nn\d+$/s);
    assert.deepEqual(pages.join("\n").match(/n\d+/g), createLabels("n", 30));
  },
);

testWith(
  readers,
  "footnotes in cells and headings are laid out once, and rejected in a footer",
  async () => {
    const table = {
      type: "table",
      header: [{ text: "H", note: "above" }],
      rows: [...createLabels("r", 12).map((text) => [text]), [{ text: "end", note: "below" }]],
    };
    const pages = await extractPageTexts(
      await renderSmallPages([heading([{ text: "T", note: "title" }], 3), table]),
    );
    assert.deepEqual(pages.join().match(/title|above|below/g), ["title", "above", "below"]);
    assert.match(pages.at(-1), /end.*3\s*below$/s);
    await assert.rejects(
      renderSmallPages([], { footer: { text: "a", note: "b" } }),
      /must not contain a footnote/,
    );
  },
);

testWith(
  readers,
  "notes, merged cells and columns never lose, double or overprint a word",
  async () => {
    const size = fc.integer({ min: 1, max: 14 });
    const cell = fc.record({
      count: size,
      colSpan: fc.integer({ min: 1, max: 2 }),
      rowSpan: fc.integer({ min: 1, max: 4 }),
      note: fc.boolean(),
    });
    const block = fc.oneof(
      fc.record({ count: size, note: fc.integer({ min: 0, max: 25 }) }),
      fc.record({ rows: fc.array(fc.array(cell, { maxLength: 2 }), { maxLength: 4 }) }),
    );
    const options = fc.record({
      columns: fc.integer({ min: 1, max: 2 }),
      balanceColumns: fc.boolean(),
      theme: fc.constantFrom("plain", "github"),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(block, { minLength: 1, maxLength: 6 }),
        options,
        async (specs, options) => {
          let made = 0;
          const words = (count) => Array.from({ length: count }, () => `w${made++}x`).join("\n");
          const blocks = specs.map(({ count, note, rows }) =>
            rows
              ? {
                type: "table",
                rows: rows.map((row) =>
                  row.map(({ count, note, ...spans }) => (
                    { text: words(count), ...spans, note: note ? words(3) : undefined }
                  ))
                ),
              }
              : noted(words(count), note ? words(note) : undefined)
          );
          const pdf = await renderPdf(blocks, { ...SMALL, size: [1400, 240], ...options });
          const found = (await extractWords(pdf)).filter(({ text }) => /w/.test(text));
          assert.deepEqual(
            found.map(({ text }) => +/w(\d+)/.exec(text)[1]).sort((a, b) => a - b),
            Array.from({ length: made }, (_, i) => i),
          );
          for (const a of found) {
            assert.ok(a.top >= 44 && a.bottom <= 196, a.text);
            const covers = (b) =>
              b !== a && b.page === a.page && Math.abs(b.top - a.top) < 6 && b.left < a.right &&
              a.left < b.right;
            assert.ok(!found.some(covers), a.text);
          }
        },
      ),
      { numRuns: 40 },
    );
  },
);

const CHAPTERS = [
  heading("A", 3),
  pageBreak,
  heading("B", 4),
  heading("C", 5),
  createLines("c", 12),
  heading("D", 3),
];

/** The page that each link leads to. */
async function listLinkTargets(pdf) {
  const { objects, pages } = await readStructure(pdf);
  return objects.filter((one) => one["/Subtype"] === "/Link")
    .map((link) => pages.findIndex(({ object }) => object === link["/Dest"][0]) + 1);
}

testWith(readers, "contents can be anywhere in an array, with page numbers and links", async () => {
  const contents = { type: "contents", depth: 4 };
  const front = await renderSmallPages([contents, ...CHAPTERS]);
  assert.match((await extractPageTexts(front, ["-layout"]))[0], /^A +1\n+ *B +2\n+D +3\n+A$/);
  assert.deepEqual(await listLinkTargets(front), [1, 2, 3]);
  assert.match((await extractPageTexts(front))[2], /\bD$/);
  assert.match(
    (await extractPageTexts(await renderSmallPages([...CHAPTERS, contents]), ["-layout"])).join(
      "\n",
    ),
    /A +1\n+ *B +2\n+D +3$/,
  );
  await assert.rejects(
    renderSmallPages([{ type: "quote", blocks: [contents] }]),
    /top-level block/,
  );
});

testWith(readers, "streamed contents get their own pages, outside the numbering", async () => {
  const blocks = [paragraph("cover"), { type: "contents", depth: 4 }, ...CHAPTERS].values();
  const pdf = await renderSmallPages(blocks, { footer: "{page}/{pages}" });
  const pages = await extractPageTexts(pdf, ["-layout"]);
  assert.match(pages[0], /^cover\s+1\/4$/);
  assert.match(pages[1], /^A +2\n+ *B +3\n+D +4$/);
  assert.match(pages[2], /^A\s+2\/4$/);
  assert.deepEqual(await listLinkTargets(pdf), [3, 4, 5]);
});

testWith(readers, "balanceColumns equalizes the last columns", async () => {
  const counts = async (blocks, balanceColumns) => {
    const words = await extractWords(
      await renderSmallPages(blocks, { columns: 2, balanceColumns }),
    );
    return [...Map.groupBy(words, ({ page, left }) => `${page} ${left > 150}`).values()].map((
      { length },
    ) => length);
  };
  assert.deepEqual(await counts([createLines("a", 28)], false), [10, 10, 8]);
  assert.deepEqual(await counts([createLines("a", 28)], true), [10, 10, 4, 4]);
  assert.deepEqual(await counts([createLines("a", 14), pageBreak, createLines("b", 1)], true), [
    7,
    7,
    1,
  ]);
});
