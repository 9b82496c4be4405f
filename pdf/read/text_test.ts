import assert from "node:assert/strict";
import { fc } from "../../_testing/property.ts";
import { corpus, requireSystemFile, testWith } from "../../_testing/requirements.ts";
import {
  createPagePdf,
  formatShowText,
  formatStream,
  readPdfText,
  readSample,
  readSamples,
} from "../_testing/fixtures.ts";
import { measureAgreement } from "../_testing/agreement.ts";
import {
  assertNear,
  drawPdf,
  extractText,
  extractWords,
  fonts,
  loadTestFont,
  readers,
  runReader,
} from "../_testing/readers.ts";
import { openPdf, PdfDocument, renderPdf } from "../mod.ts";

const cmaps = requireSystemFile("/usr/share/poppler/cMap", "poppler-data");
const flat = async (pdf) => (await readPdfText(pdf)).trim().replace(/\s+/g, " ");
const showHex = (hex) => `BT /F 10 Tf 20 150 Td <${hex}> Tj ET`;
const composite = (
  ordering,
  encoding,
) => `<</Type/Font/Subtype/Type0/BaseFont/Any/Encoding/${encoding}/DescendantFonts[<</Type/Font
  /Subtype/CIDFontType0/BaseFont/Any/FontDescriptor<</Type/FontDescriptor/FontName/Any/Flags 4>>
  /CIDSystemInfo<</Registry(Adobe)/Ordering(${ordering})/Supplement 2>>>>]>>`;

testWith([...readers, cmaps], "CJK text needs no ToUnicode", async () => {
  const cases = [
    ["Japan1", "90ms-RKSJ-H", "938c8b9e41b1", "東京Aｱ"],
    ["Japan1", "EUC-H", "c5ecb5fe", "東京"],
    ["Japan1", "H", "456c357e", "東京"],
    ["Japan1", "UniJIS-UTF16-V", "67714eacd842df9f", "東京𠮟"],
    ["GB1", "GBK-EUC-H", "b1b1bea9", "北京"],
    ["CNS1", "ETen-B5-H", "a578a55f", "台北"],
    ["Korea1", "KSCms-UHC-H", "bcadbfef", "서울"],
  ];
  for (const [ordering, encoding, hex, text] of cases) {
    assert.equal(
      await flat(createPagePdf(showHex(hex), { font: composite(ordering, encoding) })),
      text,
    );
  }
  for (const ordering of ["Japan1", "GB1", "CNS1", "Korea1"]) {
    const cids = Array.from(
      { length: 25 },
      (_, i) => (1300 + 271 * i).toString(16).padStart(4, "0"),
    );
    const pdf = createPagePdf(showHex(cids.join("")), { font: composite(ordering, "Identity-H") });
    assert.equal(await flat(pdf), (await extractText(pdf)).normalize(), ordering);
  }
});

Deno.test("encodings, glyph names and ToUnicode give the letters that people type", async () => {
  const simple = (more) => `<</Type/Font/Subtype/Type1/BaseFont/Times-Roman${more}>>`;
  const names = "/Encoding<</Differences[1/f_f_i/uni0141/Euro/a.sc/fl/afii10017]>>";
  assert.equal(
    await flat(createPagePdf(showHex("010203040506"), { font: simple(names) })),
    "ffiŁ€aflА",
  );
  assert.equal(
    await flat(createPagePdf(showHex("8edb"), { font: simple("/Encoding/MacRomanEncoding") })),
    "é¤",
  );
  assert.equal(await flat(createPagePdf(showHex("ae6e27"), { font: simple("") })), "fin’");
  const map = formatStream(`1 begincodespacerange <00> <ff> endcodespacerange
    1 beginbfchar <41> <d83cdf75> endbfchar 2 beginbfrange <42> <43> <0430> <44> <45> [<00740068> <fb01>] endbfrange`);
  assert.equal(
    await flat(createPagePdf(formatShowText("ABCDE"), { font: simple("/ToUnicode @map"), map })),
    "🍵абthfi",
  );
});

Deno.test("text() infers spaces from gaps, and handles overprints, hidden layers and ActualText", async () => {
  const cases = {
    "Water is hot": "BT /F 10 Tf 20 150 Td [(W)80(ater)-280(is)-280(h)-20(ot)] TJ ET",
    "TEA TIME": "BT /F 10 Tf 2 Tc 20 150 Td (TEA TIME) Tj ET",
    "Bold": formatShowText("Bold") + formatShowText("Bold", 20.3),
    "café": formatShowText("cafe") + formatShowText("\xb4", 34.5),
    "Zucker": `${formatShowText("Zu")}/Span<</ActualText(c)>>BDC ${formatShowText("k-", 31.6)}EMC ${
      formatShowText("ker", 40)
    }`,
    "seen": `/OC/Off BDC ${formatShowText("unseen", 20, 99)}EMC ${formatShowText("seen")}`,
    "after an image": `BI /W 4/H 2/BPC 8/CS/G ID ( EI (ab\nEI ${formatShowText("after an image")}`,
    "in a form": "/Form Do",
    "an understatement here": formatShowText("an under-") +
      formatShowText("statement here", 20, 138),
  };
  const more = {
    resources: "/Properties<</Off @layer>>/XObject<</Form @form>>",
    catalog: "/OCProperties<</OCGs[@layer]/D<</OFF[@layer]>>>>",
    layer: "<</Type/OCG/Name(Off)>>",
    form: formatStream(`${formatShowText("in a form")}/Form Do`, "/Subtype/Form/BBox[0 0 300 200]"),
  };
  for (const [text, content] of Object.entries(cases)) {
    assert.equal(await flat(createPagePdf(content, more)), text);
  }
});

Deno.test("columns are read one after the other, whatever the order of drawing", async () => {
  const lines = (side) => [1, 2, 3, 4].map((n) => `line ${n} of the column at the ${side}`);
  const rows = [3, 2, 1, 0].map((i) =>
    formatShowText(lines("right")[i], 155, 150 - 12 * i) +
    formatShowText(lines("left")[i], 5, 150 - 12 * i)
  );
  const title = "A heading that runs across both of the columns";
  assert.equal(
    await readPdfText(createPagePdf(rows.join("") + formatShowText(title, 40, 180))),
    `${title}\n\n${lines("left").join("\n")}\n\n${lines("right").join("\n")}\n\f`,
  );
  const words = Array.from({ length: 1500 }, (_, i) => `w${i}`).join(" ");
  assert.equal(
    await flat(await renderPdf([{ type: "paragraph", text: words }], { columns: 3 })),
    words,
  );
});

testWith(readers, "word boxes match poppler's, on rotated and cropped pages", async () => {
  const turned = "BT /F 10 Tf 0 1 -1 0 200 60 Tm (goes up) Tj -1 0 0 -1 150 60 Tm (over) Tj ET";
  for (const rotation of [0, 90, 180, 270]) {
    const pdf = createPagePdf(formatShowText("Two level teas") + turned, {
      page: `/Rotate ${rotation}`,
    });
    const words = await (await openPdf(pdf)).pages[0].words();
    assert.equal(words.map(({ text }) => text).join(" "), "Two level teas goes up over");
    for (const { text, left, top, right, bottom } of await extractWords(pdf)) {
      const { x, y, width, height } = words.find((word) => word.text === text);
      assertNear([x, y, x + width, y + height], [left, top, right, bottom], 1, text);
    }
  }
  const [page] = (await openPdf(
    createPagePdf(formatShowText("in") + formatShowText("out", 250), {
      page: "/CropBox[10 100 200 170]",
    }),
  ))
    .pages;
  assert.deepEqual([page.width, page.height, await page.text()], [190, 70, "in\n"]);
  assert.equal((await page.words())[0].x, 10);
});

testWith(fonts, "generated text in any script extracts in logical order", async () => {
  const texts = {
    noto: "The office’s fjord: Łukasz, Ελλάδα",
    dejavu: "שלום (עולם) 123 או abc סוף",
    arabic: "مرحبا بالعالم",
    devanagari: "हिन्दी किताब",
    cjk: "東京の茶",
  };
  for (const [name, text] of Object.entries(texts)) {
    const style = { x: 5, y: 50, size: 9, font: await loadTestFont(name) };
    assert.equal(await flat(await drawPdf((page) => page.text(text, style))), text);
  }
});

Deno.test("any words at any size round-trip", async () => {
  const words = fc.array(fc.stringMatching(/^[!-_a-~éßñ€]{2,9}$/), { minLength: 1, maxLength: 6 });
  const style = fc.record({
    size: fc.integer({ min: 2, max: 30 }),
    font: fc.constantFrom("Helvetica", "Times-Italic", "Courier"),
  });
  await fc.assert(fc.asyncProperty(words, style, async (words, style) => {
    const doc = new PdfDocument({ size: [2000, 100] });
    doc.addPage().text(words.join(" "), { x: 5, y: 50, ...style });
    assert.equal(await flat(await doc.save()), words.join(" "));
  }));
});

testWith(
  [corpus, ...readers, cmaps],
  "the samples agree with pdftotext more than pdf.js does",
  async () => {
    const scores = [];
    for (const { bytes, password } of readSamples()) {
      const theirs = await runReader(bytes, "pdftotext", "-q", "-upw", password, "@", "-");
      if (/[\p{L}\p{N}]/u.test(theirs.stdout)) {
        scores.push(
          measureAgreement(theirs.stdout, await readPdfText(bytes, { password })),
        );
      }
    }
    const mean = (key) => scores.reduce((sum, score) => sum + score[key], 0) / scores.length;
    // Pairs differ within tables, which pdftotext reads column by column.
    assert.ok(mean("words") > 0.95 && mean("pairs") > 0.835, `${mean("words")} ${mean("pairs")}`);
  },
);

testWith([corpus], "a dense table is read row by row", async () => {
  const file = await openPdf(readSample("plumber-WARN-Report-for-7-1-2015-to-03-25-2016"));
  const text = await file.pages[0].text();
  const rows = (await file.pages[0].tables())[0].rows.filter((row) => row.every(Boolean));
  assert.equal(rows.length, 37);
  assert.deepEqual(rows.filter((row) => !text.includes(row.join(" "))), []);
});

testWith([corpus], "vertical Japanese is read down its columns", async () => {
  assert.match(
    await flat(readSample("miner-jo")),
    /その電燈は失はれ） これらは二十二箇月の 過去と/,
  );
  assert.match(await flat(readSample("miner-kampo")), /道路交通法施行令の一部を改正する政令/);
});

Deno.test("text() reads a table whose cells have two lines row by row", async () => {
  const rows = [1, 2, 3].map((
    n,
  ) => [`Item ${n} of the order for green tea\nin a tin of size ${n}`, `${n}0.00`]);
  const wideRows = rows.map((
    [item],
    n,
  ) => [item, `Remark ${n} on the state of the tin\nand its lid`]);
  const tight = new PdfDocument();
  const page = tight.addPage();
  for (const [index, [item, amount]] of rows.entries()) {
    const y = 100 + index * 28;
    item.split("\n").forEach((line, offset) => page.text(line, { x: 50, y: y + offset * 14 }));
    page.text(amount, { x: 400, y });
  }
  const render = (rows, theme) => renderPdf([{ type: "table", rows }], { theme });
  for (const [pdf, expected] of [
    [await render(rows, "plain"), rows],
    [await render(rows, "github"), rows],
    [await render(wideRows, "plain"), wideRows],
    [await tight.save(), rows],
  ]) {
    const text = await (await openPdf(pdf)).text();
    assert.deepEqual(text.match(/\S+/g), expected.flat().join(" ").match(/\S+/g));
  }
});
