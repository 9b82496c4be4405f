import assert from "node:assert/strict";
import { fc } from "../../_testing/property.ts";
import { testWith } from "../../_testing/requirements.ts";
import { createIdentity } from "../../crypto/mod.ts";
import { emoji } from "../_testing/fonts.ts";
import { signers } from "../_testing/fixtures.ts";
import {
  assertConform,
  findViolations,
  pyHanko,
  validateWithPoppler,
  validateWithPyHanko,
  veraPdf,
} from "../_testing/validators.ts";
import { loadRedImage } from "../_testing/images.ts";
import {
  checkWithQpdf,
  fonts,
  loadTestFont as fontNamed,
  rasterize,
  readStructure,
  runReader,
} from "../_testing/readers.ts";
import { loadImage, openPdf, renderPdf, signPdf, streamPdf, systemFonts } from "../mod.ts";

const image = await loadRedImage(20, 10);
const paragraph = (text) => ({ type: "paragraph", text });
const heading = (level, text = `Level ${level}`) => ({ type: "heading", level, text });
const words = (count, from = 0) =>
  Array.from({ length: count }, (_, i) => `w${from + i}`).join(" ");

async function createOptions(more = {}) {
  return {
    font: await fontNamed("dejavu"),
    title: "Tea",
    language: "en",
    accessible: true,
    ...more,
  };
}

/** The tags as poppler reads them, such as `P("a" Link("b" Object))`, without the `Document`. */
async function readTags(pdf, ...args) {
  const { stdout } = await runReader(pdf, "pdfinfo", ...args, "-struct-text", "@");
  let text = "";
  let depth = 0;
  for (const [, indent, item] of stdout.matchAll(/^( +)(".*"|\w+(?= |:|$))/gm)) {
    const level = indent.length / 2;
    text += (level > depth ? "(" : `${")".repeat(depth - level)} `) + item;
    depth = level;
  }
  return (text + ")".repeat(depth)).slice(1, -1);
}

const tagged = async (blocks, more?) =>
  await readTags(await checkWithQpdf(await renderPdf(blocks, await createOptions(more))));

/** All the text of the tags, in their order. */
const readTaggedText = (tags) => [...tags.matchAll(/"(.*?)"/g)].map(([, text]) => text).join("");

const table = {
  type: "table",
  header: ["Kind", { text: [{ text: "Sum", link: "https://example.com" }], colSpan: 2 }],
  rows: [
    [{ text: "Green", rowSpan: 2, header: true }, 1, { text: "a", blocks: [paragraph("b")] }],
    [2],
    [],
  ],
};
const EVERY_BLOCK = [
  heading(1),
  { type: "contents", title: "Contents" },
  paragraph(["Tea", { text: "", note: words(900) }, { text: " Tee", language: "de" }]),
  paragraph([{ text: "A dot", inline: { image }, link: "#end" }, { text: "x", keyboard: true }]),
  heading(2),
  { type: "list", ordered: true, items: ["a", { checked: true, blocks: [table] }, ""] },
  { type: "list", unmarked: true, items: ["a"] },
  { type: "quote", kind: "tip", text: words(80) },
  { type: "code", language: "js", text: "let a;\n\n  a = 1;" },
  { type: "image", image, alt: "Red", caption: words(30), link: "https://example.com" },
  { type: "image", image, alt: "", link: "https://example.com" },
  { type: "rule" },
  { ...table, rows: Array.from({ length: 90 }, (_, i) => [i, words(i === 9 ? 700 : 2)]) },
  { type: "table", rows: [] },
  heading(2, ""),
  { ...heading(2), id: "end" },
];
const RUNNING = {
  header: { left: { image, height: 9 }, right: { text: "Home", link: "https://example.com" } },
  footer: [{ text: "{page} / {pages}", link: "#end" }],
  onPage: (page) =>
    page.opacity(0.5, () => page.rect({ x: 0, y: 0, width: 9, height: 9, fill: "red" })),
};

testWith(fonts, "each block and span has its tag", async () => {
  for (
    const [block, expected] of [
      [heading(1, "T"), 'H1("T")'],
      [
        paragraph(["a ", { text: "b", link: "x:y" }, { text: "c", link: "x:y", code: true }]),
        'P("a " Link("b" Code("c") Object Object))',
      ],
      [
        paragraph([{ text: "a", note: "n" }, "b"]),
        'P("a" Reference("1") "b") Note(Lbl("1") P("n"))',
      ],
      [paragraph(["a", { text: "Dot", inline: { image } }, " b"]), 'P("a" Figure("") " b")'],
      [{ type: "list", items: ["a"] }, 'L(LI(Lbl("•") LBody(P("a"))))'],
      [{ type: "quote", text: "a\nb" }, 'BlockQuote(P("a " "b"))'],
      [{ type: "code", text: "a" }, 'P(Code("a"))'],
      [{ type: "image", image, alt: "Red", caption: "c" }, 'Div(Figure("") Caption("c"))'],
      [{ type: "image", image, alt: "" }, ""],
      [
        table,
        'Table(TR(TH("Kind") TH(Link("Sum" Object))) TR(TH("Green") TD("1") TD(P("a") P("b"))) ' +
        'TR(TD("2") TD) TR(TD TD TD))',
      ],
    ]
  ) assert.equal(await tagged([block]), expected);
});

testWith(
  fonts,
  "tags have alternative texts, languages, scopes and ActualText for hyphens",
  async () => {
    const blocks = [
      paragraph([{ text: "Tee", language: "de" }, { text: "茶 (dot)", inline: { image } }]),
      paragraph("Steepingsteeping"),
      { type: "list", items: [{ text: "a", checked: false }] },
      { type: "table", header: ["A", "B"], rows: [[{ text: "a", header: true }, "b"]] },
      paragraph({ text: "Home", link: "https://example.com" }),
    ];
    const hyphenate = (word) => word.split(/(?<=g)(?=s)/);
    const pdf = await renderPdf(
      blocks,
      await createOptions({ size: [80, 400], margin: 4, hyphenate }),
    );
    const { objects } = await readStructure(pdf);
    const all = (key) => objects.flatMap((object) => object[key] ?? []);
    assert.deepEqual(all("/Lang").sort(), ["u:de", "u:en"]);
    assert.deepEqual(all("/Alt"), ["u:茶 (dot)"]);
    assert.deepEqual(all("/ActualText").sort(), ["u:Steeping\u00ad", "u:☐"]);
    assert.deepEqual(all("/A").flatMap((one) => one["/Scope"] ?? []), [
      "/Column",
      "/Column",
      "/Row",
    ]);
    assert.ok(all("/Contents").includes("u:Home"));
  },
);

testWith(fonts, "bidirectional runs are tagged in logical order", async () => {
  const text = ["אחד ", { text: "one", code: true }, " שתיים ", { text: "two", code: true }];
  assert.match(
    await tagged([paragraph(text)]),
    /^P\(" דחא" Code\("one"\) " םייתש " Code\("two"\)\)$/,
  );
});

testWith(fonts, "the tags hold each word once and in order, wherever pages break", async () => {
  const kinds = {
    paragraph,
    quote: (text) => ({ type: "quote", blocks: [paragraph(text)] }),
    list: (text) => ({ type: "list", unmarked: true, items: [{ blocks: [paragraph(text)] }] }),
    table: (text) => ({ type: "table", rows: [[{ text, rowSpan: 2 }, ""], [""]] }),
    headed: (text) => ({ type: "table", header: ["H"], rows: [[text]] }),
    note: (text) => paragraph({ text: "N", note: text }),
    caption: (caption) => ({ type: "image", image, alt: "Red", caption }),
    link: (text) => paragraph({ text, link: "x:y" }),
  };
  const parts = fc.array(
    fc.tuple(fc.constantFrom(...Object.keys(kinds)), fc.integer({ min: 1, max: 150 })),
  );
  await fc.assert(
    fc.asyncProperty(parts, fc.integer({ min: 1, max: 2 }), async (parts, columns) => {
      let count = 0;
      let notes = 0;
      let expected = "";
      const blocks = parts.map(([kind, length]) => {
        const text = words(length, (count += length) - length);
        expected += (kind === "headed" ? "H" : kind === "note" ? `N${++notes}${notes}` : "") + text;
        return kinds[kind](text);
      });
      const page = { size: [260, 200], margin: 20, columns, balanceColumns: true };
      const footer = "{page} of {pages}";
      assert.equal(
        readTaggedText(await tagged(blocks, { ...page, footer, header: "Head" })),
        expected,
      );
    }),
    { numRuns: 25 },
  );
});

testWith(fonts, "tagging does not change the rendered pixels", async () => {
  const options = await createOptions({ ...RUNNING, align: "justify", size: [420, 3000] });
  const [plain, accessible] = await Promise.all(
    [false, true].map(async (accessible) =>
      await rasterize(
        await renderPdf(EVERY_BLOCK, { ...options, codeFont: options.font, accessible }),
      )
    ),
  );
  assert.ok(
    plain.getCoverage() > 1000 && plain.data.every((value, i) => value === accessible.data[i]),
  );
});

testWith(
  [...fonts, emoji, veraPdf.missing],
  "veraPDF accepts every block type, script and streamed file",
  async () => {
    const text =
      "Łódź 世界 🚀👩‍👩‍👧 مَرْحَبًا हिन्दी की ภาษาไทย שָׁלוֹם ক্রম ပေး 한글 a\u200bb\u00adc\ufeffd e\u0301\u{e0100}";
    const font = await systemFonts(text);
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 30">
    <radialGradient id="g"><stop stop-color="red"/><stop offset="1" stop-opacity="0"/></radialGradient>
    <mask id="m"><circle r="25" fill="white"/></mask>
    <g opacity=".5" mask="url(#m)"><rect width="90" height="30" fill="url(#g)"/></g>
    <text y="20">世界 e\u0301</text></svg>`;
    const drawing = await loadImage(new TextEncoder().encode(svg), { font });
    const options = await createOptions({ ...RUNNING, archive: true, theme: "github" });
    const streamed = (async function* () {
      yield* EVERY_BLOCK;
    })();
    const files = {
      blocks: await renderPdf(EVERY_BLOCK, { ...options, columns: 2, compress: false }),
      streamed: await new Response(streamPdf(streamed, options)).bytes(),
      empty: await renderPdf([], options),
      // This font has a glyph for NUL, and none for a bullet.
      bare: await renderPdf(
        [{ type: "list", items: ["א\0ב"] }],
        await createOptions({ archive: true, font: await fontNamed("hebrew") }),
      ),
      scripts: await renderPdf([
        paragraph([`${text} `.repeat(9), { text, bold: true, italic: true, code: true }]),
        { type: "image", image: drawing, alt: text },
      ], { ...options, font, align: "justify", invoice: { xml: "<a/>", level: "BASIC" } }),
    };
    const untagged = await renderPdf(EVERY_BLOCK, { ...options, accessible: false });
    const [breaches] = await Promise.all([
      findViolations({ ...files, untagged }, "ua1"),
      assertConform(files, "3u"),
    ]);
    assert.deepEqual(Object.keys(breaches), ["untagged"], JSON.stringify(breaches));
    // The contents of a stream are written last, and read where they stand.
    assert.match(
      await readTags(await checkWithQpdf(files.streamed)),
      /^H1\("Level 1"\) TOC\(Caption/,
    );
  },
);

testWith(
  [...fonts, ...signers, veraPdf.missing, pyHanko.missing],
  "a signed file stays PDF/UA and PDF/A",
  async () => {
    using identity = await createIdentity({ name: "Tea Ltd" });
    const box = { page: 2, x: 20, y: 20, width: 160, height: 40 };
    const pdf = await renderPdf(EVERY_BLOCK, await createOptions({ archive: true }));
    const shown = await signPdf(pdf, identity, { box });
    const twice = await signPdf(shown, identity);
    await assert.rejects(signPdf(twice, identity, { box }), /forbids a change to the tags/);
    const thrice = await signPdf(twice, identity, {
      box: { ...box, page: 1 },
      invalidateSignatures: true,
    });
    await assertConform({ shown, twice, thrice }, "ua1", "3u");
    assert.match(await readTags(thrice), / Form\(Object\) Form\(Object\)$/);
    assert.deepEqual((await validateWithPoppler(thrice)).map(({ intact }) => intact), [
      true,
      true,
      true,
    ]);
    const [first] = await validateWithPyHanko(twice, identity.certificate.toPem());
    assert.match(first, /^INTACT:.*ACCEPTABLE_MODIFICATIONS/);
  },
);

testWith(fonts, "an accessible file can have a password", async () => {
  const pdf = await renderPdf([paragraph("Tea")], await createOptions({ password: "key" }));
  await runReader(pdf, "qpdf", "--password=key", "--check", "@");
  assert.equal(await readTags(pdf, "-upw", "key"), 'P("Tea")');
  assert.equal(await (await openPdf(pdf, { password: "key" })).text(), "Tea\n\f");
});

testWith(fonts, "streamPdf() emits tags with their pages", async () => {
  const rows = Array.from({ length: 6000 }, (_, i) => [i, "Tea"]).values();
  const stream = streamPdf([{ type: "table", rows }], await createOptions({ compress: false }));
  const chunks = await Array.fromAsync(stream, (chunk) => new TextDecoder().decode(chunk));
  const listCells = (text) => text.split("/S/TD").length - 1;
  assert.equal(listCells(chunks.join()), 12_000);
  assert.ok(Math.max(...chunks.map(listCells)) < 1500);
});

testWith(
  fonts,
  "accessible requires a title, a language, descriptions and sequential headings",
  async () => {
    for (
      const [blocks, more, message] of [
        [[], { title: " " }, /requires a `title`/],
        [[], { language: undefined }, /requires a `language`/],
        [[paragraph("a")], { font: "Times-Roman" }, /Times-Roman with `accessible`: .* loadFont/],
        [[{ type: "image", image, caption: "c" }], {}, /pass alt/],
        [[paragraph({ text: "", inline: { image } })], {}, /the span's text/],
        [[paragraph({ text: "a", language: "de_DE" })], {}, /`language` .*"de_DE"/],
        [[heading(2)], {}, /"Level 2": level 2 skips .* use level 1/],
        [[heading(1), heading(3)], {}, /use level 2, or pass `onSkippedLevel`/],
      ]
    ) await assert.rejects(renderPdf(blocks, await createOptions(more)), message);
    const heard = [];
    const onSkippedLevel = (...args) => heard.push(args);
    const tags = await tagged([2, 4, 5, 3, 1].map((level) => heading(level, `${level}`)), {
      onSkippedLevel,
    });
    assert.equal(tags, 'H1("2") H2("4") H3("5") H2("3") H1("1")');
    assert.deepEqual(heard, [["2", 1], ["4", 2]]);
  },
);
