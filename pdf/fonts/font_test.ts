import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { create } from "fontkit";
import { requireSystemFile, testWith } from "../../_testing/requirements.ts";
import {
  assertNear,
  drawPdf,
  extractCharacters,
  extractText,
  extractWords,
  FONT_FILES,
  fonts,
  loadTestFont,
  rasterize,
  RENDERERS,
  runReader,
} from "../_testing/readers.ts";
import { loadFont, PdfDocument } from "../mod.ts";

const line = (text, font, style = {}) =>
  drawPdf((page) => page.text(text, { x: 10, y: 60, size: 20, font, ...style }));
const visually = (characters) =>
  characters.filter(({ text }) => text !== "\u2060").sort((a, b) => a.x - b.x)
    .map(({ text }) => text).join("");
const reversed = (text) => [...text].reverse().join("");

/** The first font of a collection, as a file of its own. */
function extractFirstFont(collection) {
  const bytes = Buffer.from(collection);
  const start = bytes.readUInt32BE(12);
  const directory = Buffer.from(
    bytes.subarray(start, start + 12 + bytes.readUInt16BE(start + 4) * 16),
  );
  directory.copy(bytes);
  return bytes;
}

/** Asserts that both renderers draw `text` like the outlines that fontkit gives for `shaped`. */
async function assertOutlines(pdf, file, shaped, size = 20) {
  const parsed = create(Deno.readFileSync(file));
  const fontkitFont = parsed.fonts?.[0] ?? parsed;
  const { glyphs, positions } = fontkitFont.layout(shaped);
  const scale = size / fontkitFont.unitsPerEm;
  const reference = await drawPdf((page) => {
    let pen = 0;
    for (const [i, { xAdvance, xOffset, yOffset }] of positions.entries()) {
      const translate = [10 + (pen + xOffset) * scale, 60 - yOffset * scale];
      page.transform(
        { translate, scale: [scale, -scale] },
        () => page.path(glyphs[i].path.toSVG(), { fill: "black" }),
      );
      pen += xAdvance;
    }
  });
  for (const renderer of RENDERERS) {
    const [ours, theirs] = await Promise.all(
      [pdf, reference].map((file) => rasterize(file, renderer, 6)),
    );
    const wrong = ours.data.filter((value, i) => Math.abs(value - theirs.data[i]) > 240).length /
      3 / 36;
    assert.ok(
      theirs.getCoverage() > 30 && wrong < theirs.getCoverage() * 0.06,
      `${shaped} in ${renderer}: ${wrong} of ${theirs.getCoverage()}`,
    );
  }
}

testWith(fonts, "ligatures leave no gap, and extract exactly", async () => {
  for (const name of ["dejavu", "noto", "cff"]) {
    const pdf = await line("waffle office cœur", await loadTestFont(name));
    assert.equal(await extractText(pdf), "waffle office cœur");
    assert.equal(visually(await extractCharacters(pdf)), "waffle office cœur");
    await assertOutlines(pdf, FONT_FILES[name], "waffle office cœur");
  }
});

testWith(
  fonts,
  "characters that share a glyph each extract as themselves",
  async () => {
    const text = "ﬁn fin é e\u0301 Ω Ω";
    assert.equal(await extractText(await line(text, await loadTestFont("noto"))), text);
  },
);

testWith(
  [...fonts, requireSystemFile(FONT_FILES.cjkTrueType, "fonts-droid-fallback")],
  "CJK shows from TrueType, CID-keyed OpenType and a collection, in a small file",
  async () => {
    const cases = [
      [await loadTestFont("cjkTrueType"), FONT_FILES.cjkTrueType],
      [await loadFont(extractFirstFont(Deno.readFileSync(FONT_FILES.cjk))), FONT_FILES.cjk],
      [await loadTestFont("cjk"), FONT_FILES.cjk],
    ];
    for (const [face, file] of cases) {
      const pdf = await line("領収書 合計", face);
      assert.equal(await extractText(pdf), "領収書 合計");
      assert.ok(pdf.length < 8000, `${pdf.length} bytes`);
      assert.match((await runReader(pdf, "pdffonts", "@")).stdout, /^[A-Z]{6}\+.* yes yes yes/m);
      await assertOutlines(pdf, file, "領収書 合計");
    }
  },
);

testWith(
  fonts,
  "each grapheme takes the first font that has it, on one baseline",
  async () => {
    const faces = [await loadTestFont("dejavu"), await loadTestFont("cjk")];
    const pdf = await drawPdf((page) =>
      page.textBox("Box 箱 e\u0301 Box箱", { x: 5, y: 5, width: 60, font: faces })
    );
    assert.equal(await extractText(pdf), "Box 箱 e\u0301\nBox箱");
    const characters = await extractCharacters(pdf);
    for (const { text, font } of characters) {
      assert.match(font, text === "箱" ? /CJK/ : /DejaVu/);
    }
    assert.equal(new Set(characters.map(({ y }) => y)).size, 2);
  },
);

testWith(
  fonts,
  "bidi order is per line, with mirrored brackets and digits left to right",
  async () => {
    const face = await loadTestFont("dejavu");
    const pdf = await drawPdf((page) =>
      page.textBox("מחיר 250 (USD) ליחידה", { x: 10, y: 5, width: 110, font: face })
    );
    const lines = [...Map.groupBy(await extractCharacters(pdf), ({ y }) => y).values()];
    // A bracket keeps its character, and takes its mirror image's glyph.
    assert.deepEqual(lines.map(visually), [`)USD( 250 ${reversed("מחיר")}`, reversed("ליחידה")]);
    assertNear(Math.max(...(await extractWords(pdf)).map(({ right }) => right)), 120);
    await assertOutlines(
      await line("(USD)", face, { direction: "rtl" }),
      FONT_FILES.dejavu,
      "(USD)",
    );
    assert.equal(
      visually(await extractCharacters(await line("ab!", "Helvetica", { direction: "rtl" }))),
      "!ab",
    );
  },
);

testWith(
  fonts,
  "Arabic is joined, and its digits read left to right",
  async () => {
    const face = await loadTestFont("arabic");
    assert.equal(
      visually(await extractCharacters(await line("صفحة ٤٥", face))),
      `٤٥ ${reversed("صفحة")}`,
    );
    await assertOutlines(await line("صفحة", face), FONT_FILES.arabic, "صفحة");
    const page = new PdfDocument().addPage();
    const apart = [..."صفحة"].reduce(
      (sum, letter) => sum + page.measureText(letter, { font: face }),
      0,
    );
    assert.ok(page.measureText("صفحة", { font: face }) < apart * 0.8);
  },
);

testWith(
  fonts,
  "marks and reordered letters are in place, and extract exactly",
  async () => {
    const cases = [
      ["arabic", "السَّلَامُ لا الله"],
      ["dejavu", "سلام لا"],
      ["hebrew", "שָׁלוֹם עוֹלָם"],
      ["devanagari", "विद्यार्थियों क्षत्रिय"],
      ["thai", "ผู้ที่ป่า"],
      ["noto", `xx${"\u0323".repeat(5) + "\u0301".repeat(5)}xx`],
      ["noto", "q\u0323\u0307x\u0301"],
    ];
    for (const [name, text] of cases) {
      const pdf = await line(text, await loadTestFont(name));
      assert.equal(await extractText(pdf, []), text);
      await assertOutlines(pdf, FONT_FILES[name], text);
    }
  },
);

testWith(fonts, "Thai looks the same after Latin", async () => {
  const faces = [await loadTestFont("noto"), await loadTestFont("thai")];
  const right = { x: 190, align: "right" };
  const [alone, after] = await Promise.all(
    ["น้ำดื่ม", "No.7 น้ำดื่ม"].map((text) => line(text, faces, right)),
  );
  assert.equal(await extractText(after), "No.7 น้ำดื่ม");
  const [a, b] = await Promise.all([alone, after].map((pdf) => rasterize(pdf, "mupdf", 4)));
  for (let y = 30; y < 62; y += 2) {
    assertNear(b.getCoverage(144, y, 200, y + 2), a.getCoverage(144, y, 200, y + 2), 0.3);
  }
  // The ring of AM goes under the tone mark.
  await assertOutlines(await line("น้ำดื่ม", faces), FONT_FILES.thai, "น\u0e4d\u0e49\u0e32ดื่ม");
  // One font with both scripts, and no space between them.
  const mixed = await line("aسلام", await loadTestFont("dejavu"));
  assert.equal(visually(await extractCharacters(mixed)), `a${reversed("سلام")}`);
});

testWith(
  fonts,
  "a font tells its name and coverage, and a collection's face can be chosen",
  async () => {
    const bold = await loadTestFont("dejavuBold");
    assert.deepEqual([bold.name, bold.bold, bold.italic], ["DejaVuSans-Bold", true, false]);
    assert.deepEqual([bold.has("Жук"), bold.has("a箱")], [true, false]);
    const bytes = Deno.readFileSync(FONT_FILES.cjk);
    assert.equal((await loadFont(bytes, { face: 1 })).name, "NotoSansCJKkr-Regular");
    assert.equal(
      (await loadFont(bytes.buffer, { face: "NotoSansCJKsc-Regular" })).name,
      "NotoSansCJKsc-Regular",
    );
    await assert.rejects(
      loadFont(bytes, { face: "Arial" }),
      /"Arial": the file has only NotoSansCJKjp/,
    );
  },
);

testWith(
  fonts,
  "loadFont() rejects an unusable font with the cause",
  async () => {
    const bytes = Deno.readFileSync(FONT_FILES.dejavu);
    await assert.rejects(loadFont(bytes.subarray(0, 50_000)), /truncated/);
    await assert.rejects(loadFont(bytes.subarray(0, 30)), /truncated/);
    await assert.rejects(loadFont(Buffer.from("<html>")), /not a TrueType/);
    await assert.rejects(loadFont(Buffer.from("wOF2....")), /WOFF2/);
    await assert.rejects(loadFont("font.ttf"), /`bytes` must be the file's contents/);
    const bare = Buffer.from(bytes);
    bare.write("zzzz", bare.indexOf("glyf"));
    await assert.rejects(loadFont(bare), /no TrueType or CFF outlines/);
    const padded = Buffer.concat([Buffer.alloc(3), bytes]);
    const face = await loadFont(padded.subarray(3));
    padded.fill(0);
    assert.equal(await extractText(await line("view", face)), "view");
  },
);

/** A TrueType font in WOFF's wrapping. */
function createWoff(font) {
  const count = font.readUInt16BE(4);
  const head = Buffer.alloc(44 + count * 20);
  head.write("wOFF\0\x01");
  head.writeUInt16BE(count, 12);
  let end = head.length;
  const tables = Array.from({ length: count }, (_, i) => {
    const [tag, sum, offset, length] = [0, 4, 8, 12].map((offset) =>
      font.readUInt32BE(12 + i * 16 + offset)
    );
    const plain = font.subarray(offset, offset + length);
    const packed = deflateSync(plain);
    const data = packed.length < length ? packed : plain;
    [tag, end, data.length, length, sum].forEach((value, n) =>
      head.writeUInt32BE(value, 44 + i * 20 + n * 4)
    );
    end += data.length;
    return data;
  });
  return Buffer.concat([head, ...tables]);
}

testWith(fonts, "a WOFF font draws like its TrueType original", async () => {
  const face = await loadFont(createWoff(Buffer.from(Deno.readFileSync(FONT_FILES.hebrew))));
  await assertOutlines(await line("שלום", face), FONT_FILES.hebrew, "שלום");
});
