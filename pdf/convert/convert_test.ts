import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { getDenoArguments, runCommand } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { createPng } from "../_testing/images.ts";
import { extractText, extractWords, fonts, readers, runReader } from "../_testing/readers.ts";
import {
  convertMarkdown,
  convertToPdf,
  fromMarkdown,
  loadImage,
  openPdf,
  renderPdf,
} from "../mod.ts";

const encode = (text) => new TextEncoder().encode(text);
const readText = async (pdf) => await (await openPdf(pdf)).text();
const createSvg = (body) =>
  encode(`<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10">${body}</svg>`);
const date = new Date(0);

testWith(fonts, "the system's fonts fill in for arrays, iterators and running text", async () => {
  assert.match(await readText(await renderPdf(await fromMarkdown("# Жук `код`"))), /Жук код/);
  assert.match(await readText(await convertMarkdown("# Жук 東京")), /Жук 東京/);
  function* generateBlocks() {
    for (const text of ["Tea", "Чай", "お茶"]) yield { type: "paragraph", text };
  }
  assert.match(
    await readText(await renderPdf(generateBlocks(), { footer: "τσάι" })),
    /Tea\s+Чай\s+お茶\s+τσάι/,
  );
  await assert.rejects(renderPdf(generateBlocks(), { font: "Helvetica" }), /Cannot draw "Ч"/);
});

testWith(fonts, 'font: "system" covers streamed rows, and is the default of archive', async () => {
  for (const options of [{ font: "system" }, { archive: true }]) {
    const pdf = await renderPdf([{ type: "table", rows: [["a"], ["Жук"]].values() }], options);
    assert.match(await readText(pdf), /a\s+Жук/);
    assert.doesNotMatch((await runReader(pdf, "pdffonts", "@")).stdout, /Helvetica/);
  }
});

Deno.test("without the permission to read, a missing glyph is an error and no prompt", async () => {
  using dir = createTempDirectory({
    "main.ts": `import { renderPdf } from "${new URL("../mod.ts", import.meta.url)}";
      await renderPdf([{ type: "paragraph", text: "Жук" }]).catch((error) => console.log(error.name));`,
  });
  const { stdout } = await runCommand(Deno.execPath(), getDenoArguments(dir.join("main.ts"), []));
  assert.equal(stdout, "MissingGlyphError\n");
});

Deno.test("front matter becomes a title block, without repeating the document's title", async () => {
  const convert = async (body) =>
    (await readText(
      await convertMarkdown(
        `---\ntitle: On Tea\nauthor: [Ann, Bo]\ndate: 2027-01-02\nabstract: It is *hot*.\n---\n${body}`,
      ),
    )).replace(/\s+/g, " ");
  const titleBlock = "On Tea Ann, Bo 2027-01-02 It is hot.";
  assert.equal(await convert("Text"), `${titleBlock} Text 1 / 1 `);
  assert.equal(await convert("# On Tea\n\nText"), `${titleBlock} Text 1 / 1 `);
  assert.equal(await convert("# One\n\n# Two"), `${titleBlock} One Two 1 / 1 `);
});

Deno.test("a display formula is one block, whatever its lines resemble", async () => {
  for (const tex of ["L = a\n- b\n+ c", "a\n=\nb", "a\n\n> b\n1. c", "|a|\n|-|", "x_1 *y* z_1"]) {
    const formula = { type: "code", text: tex, language: "math" };
    const paragraph = (text) => ({ type: "paragraph", text });
    assert.deepEqual(await fromMarkdown(`$$\n${tex}\n$$`), [formula]);
    for (const separator of ["\n", "\n\n", " "]) {
      assert.deepEqual(
        await fromMarkdown(`Let${separator}$$\n${tex}\n$$${separator}hold`),
        [paragraph("Let"), formula, paragraph("hold")],
      );
    }
    const [list] = await fromMarkdown(`- Let\n$$\n${tex}\n$$`.replaceAll("\n", "\n  "));
    assert.deepEqual(list.items.map(({ blocks }) => blocks.at(-1)), [formula]);
  }
  const types = async (text) => (await fromMarkdown(text)).map(({ type }) => type);
  assert.deepEqual(await types("Price: $$\n\n- a\n\nPrice: $$"), [
    "paragraph",
    "list",
    "paragraph",
  ]);
  assert.deepEqual(await types("Use `$$`\n- a `$$`\n"), ["paragraph", "list"]);
});

Deno.test("a link that leads nowhere is plain text", async () => {
  const options = { date, title: "T" };
  const blocks = await fromMarkdown("# A\n\n[x](#b) [y](#a)");
  assert.deepEqual(blocks[1].text, [{ text: "x" }, " ", { text: "y", link: "#a" }]);
  assert.deepEqual(await convertMarkdown("[x](#b)", options), await convertMarkdown("x", options));
});

testWith(fonts, "each bullet is beside its text, in the list's direction", async () => {
  for (const [markdown, isRight] of [
    ["- Docker הוא כלי טוב\n- שלום עולם", true],
    ["- Docker הוא כלי טוב", true],
    ["- Docker\n- שלום עולם\n- תה ירוק", true],
    ["- one\n- two\n- שלום עולם", false],
  ]) {
    const words = await (await openPdf(await renderPdf(await fromMarkdown(markdown)))).pages[0]
      .words();
    assert.ok(words.every(({ x }) => x > 300 === isRight), markdown);
    const docker = words.find(({ text }) => text.includes("Docker"));
    const line = words.filter(({ y, text }) => Math.abs(y - docker?.y) < 6 && /[א-ת]/.test(text));
    assert.ok(line.every(({ x }) => x < docker.x), markdown);
  }
});

Deno.test("SVG colors of CSS Color 4 and 5 equal their sRGB values", async () => {
  async function readFill(fill, skipped = []) {
    const svg = createSvg(`<rect color="red" width="9" height="9" style="fill:${fill}"/>`);
    const image = await loadImage(svg, { onSkipped: ({ source }) => skipped.push(source) });
    const pdf = await renderPdf([{ type: "image", image }], { compress: false });
    const fills = new TextDecoder().decode(pdf).matchAll(/([\d.]+) ([\d.]+) ([\d.]+) rg/g);
    return [...fills].at(-1).slice(1).map((value) => Math.round(value * 255));
  }
  for (const [fill, expected] of Object.entries({
    "color-mix(in srgb, currentColor 20%, white)": [255, 204, 204],
    "oklch(62.796% 0.25768 29.234)": [255, 0, 0],
    "lab(46.278 -47.552 48.586)": [0, 128, 0],
    "hwb(240 20% 20%)": [51, 51, 204],
    "light-dark(hwb(0 0% 0%), blue)": [255, 0, 0],
    "rgb(from red g r b)": [0, 255, 0],
    "color(srgb 0 0 1)": [0, 0, 255],
  })) assert.deepEqual(await readFill(fill), expected, fill);
  const skipped = [];
  for (const fill of ["oklch(x)", "rde", "none", "rgb(1 2 3)"]) {
    await readFill(fill, skipped).catch(() => {});
  }
  assert.deepEqual(skipped, ['the color "oklch(x)"', 'the color "rde"']);
});

testWith(readers, "an image becomes a page, and another format is named", async () => {
  const pdf = await convertToPdf(createSvg('<text y="9" font-size="8">Tea</text>'), {
    name: "a.svg",
  });
  assert.deepEqual((await extractWords(pdf)).map(({ text }) => text), ["Tea"]);
  const photo = await convertToPdf(createPng(3, 2), { name: "photo.txt" });
  assert.match((await runReader(photo, "pdfimages", "-list", "@")).stdout, /image +3 +2/);
  await assert.rejects(convertToPdf(encode("PK\x03\x04..word/document.xml")), /a Word document/);
  await assert.rejects(convertToPdf(pdf), { code: "ERR_UNSUPPORTED_FORMAT" });
});

Deno.test("convertMarkdown() reads no file without baseDirectory, and rejects unknown options", async () => {
  using dir = createTempDirectory({ "a.svg": createSvg("") });
  for (const [baseDirectory, expected] of [[dir.path, []], [undefined, ["image"]]]) {
    const kinds = [];
    await convertMarkdown("![](a.svg)", {
      baseDirectory,
      onSkipped: ({ kind }) => kinds.push(kind),
    });
    assert.deepEqual(kinds, expected);
  }
  await assert.rejects(convertMarkdown("", { tocs: true }), { code: "ERR_UNKNOWN_OPTION" });
});

testWith(fonts, "stamp() numbers the selected pages, in any script", async () => {
  const file = await openPdf(await convertToPdf(encode("a\fb"), { format: "text", footer: "" }));
  await assert.rejects(file.stamp({ text: "x", pages: [1, 3] }), { option: "pages" });
  await assert.rejects(file.stamp({ text: "x", positon: "top" }), { code: "ERR_UNKNOWN_OPTION" });
  await file.stamp({ text: "Стр. {page} / {pages}", position: "bottom", pages: [2] });
  assert.match(await extractText(await file.save()), /^a\s+b\s+Стр. 2 \/ 2\s*$/);
});

Deno.test("a merged cell leaves the rules of a table unchanged", async () => {
  async function listRectangles(row) {
    const pdf = await renderPdf([{ type: "table", rows: [["a", "b"], row] }], { compress: false });
    return new TextDecoder().decode(pdf).match(/(?:[-\d.]+ ){4}re\s+\w/g);
  }
  const expected = await listRectangles(["a", ""]);
  assert.equal(expected.length, 2);
  assert.deepEqual(await listRectangles([{ text: "a", colSpan: 2 }]), expected);
});
