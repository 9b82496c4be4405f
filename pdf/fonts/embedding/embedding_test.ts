import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { create } from "fontkit";
import { createTempDirectory } from "../../../_testing/files.ts";
import { runForOutput } from "../../../_testing/process.ts";
import { fc } from "../../../_testing/property.ts";
import { PYTHON, requireSystemFile, testWith } from "../../../_testing/requirements.ts";
import {
  assertMatchesHarfBuzz,
  emoji,
  fontTools,
  getNotoPath,
  loadFontFile,
  RARE_FILES,
  woff2,
} from "../../_testing/fonts.ts";
import {
  drawPdf,
  extractCharacters,
  extractText,
  FONT_FILES,
  fonts,
  loadTestFont,
  rasterize,
  readStructure,
  runReader,
} from "../../_testing/readers.ts";
import { findShapingMismatches, harfbuzz } from "../../_testing/shaping.ts";
import { loadFont, PdfDocument, renderPdf } from "../../mod.ts";

const needs = [...fonts, harfbuzz, woff2];
const line = (text, font) => drawPdf((page) => page.text(text, { x: 10, y: 60, size: 20, font }));

testWith(needs, "complex scripts look as hb-view draws them", async () => {
  await assertMatchesHarfBuzz(getNotoPath("SansMyanmar"), "ပေး ကြည့်ရှုပါ");
  await assertMatchesHarfBuzz(getNotoPath("SansBengali"), "ছেলে");
  await assertMatchesHarfBuzz(getNotoPath("SansKhmer"), "ក្រុម ម៉ូហ្សាំប៊ិក");
  await assertMatchesHarfBuzz(getNotoPath("NastaliqUrdu"), "لینڈ");
  await assertMatchesHarfBuzz(FONT_FILES.cjk, "e\u0323\u0301領\u302a収");
});

testWith(needs, "a variable font uses weight 400, or the requested variations", async () => {
  const text = "WavyofficeÅgé";
  for (const file of [RARE_FILES.thinByDefault, RARE_FILES.variable, RARE_FILES.cff2]) {
    const regular = await loadFontFile(file);
    assert.deepEqual([regular.name.split("-")[1], regular.bold], ["Regular", false]);
    const pdf = await assertMatchesHarfBuzz(file, text, {
      variations: { wght: 400 },
      font: regular,
    });
    assert.equal(await extractText(pdf), text);
    await assertMatchesHarfBuzz(file, text, { variations: { wght: 650 } });
  }
  const words = ["AVATAR", "office", "To", "x\u0323\u0301"];
  assert.deepEqual(
    await findShapingMismatches(RARE_FILES.cff2, words, { variations: { wght: 650 } }),
    [],
  );
  await assert.rejects(
    loadFontFile(RARE_FILES.cff2, { variations: { wdth: 75 } }),
    /axes are wght \(200/,
  );
  await assert.rejects(
    loadFontFile(RARE_FILES.cff2, { variations: { wght: 1000 } }),
    /from 200 to 900/,
  );
  await assert.rejects(
    loadFontFile(FONT_FILES.noto, { variations: { wght: 700 } }),
    /no variable font/,
  );
});

testWith(fonts, "a variable font's bold comes from its axis, and is not synthesized", async () => {
  const text = ["a", { text: "b", bold: true }];
  const outfit = await loadFontFile(RARE_FILES.thinByDefault);
  const pdf = await renderPdf([{ type: "paragraph", text }], { font: outfit, compress: false });
  const names = (await extractCharacters(pdf)).map(({ font }) => font.replace(/.*\+/, ""));
  assert.deepEqual(names, ["Outfit-Regular", "Outfit-Bold"]);
  assert.doesNotMatch(Buffer.from(pdf).toString("latin1"), /2 Tr /);
});

testWith([...fonts, woff2], "WOFF2 gives the bytes that its original gives", async () => {
  using dir = createTempDirectory({ "font.otf": Deno.readFileSync(FONT_FILES.cff) });
  await runForOutput("woff2_compress", [dir.join("font.otf")]);
  const [plain, packed] = await Promise.all(
    [FONT_FILES.cff, dir.join("font.woff2")].map(async (file) =>
      await renderPdf([{ type: "paragraph", text: "office" }], {
        font: await loadFontFile(file),
        date: new Date(0),
      })
    ),
  );
  assert.deepEqual(packed, plain);
  const bytes = Buffer.from(Deno.readFileSync(dir.join("font.woff2")));
  await assert.rejects(loadFont(bytes.subarray(0, 5000)), /truncated/);
  bytes.writeUInt32BE(2 ** 31, 16);
  await assert.rejects(loadFont(bytes), /decompresses to 2147483648 bytes, and the limit/);
});

testWith(fonts, "each face has its own subset tag, and widths come with a descriptor", async () => {
  const faces = [
    await loadTestFont("noto"),
    await loadFontFile(FONT_FILES.noto.replace("Regular", "Bold")),
  ];
  const pdf = await drawPdf((page) => {
    faces.forEach((font, i) => page.text("Total", { x: 10, y: 20 + i * 20, font }));
    page.text("Łódź", { x: 10, y: 80 });
  });
  const tags = (await runReader(pdf, "pdffonts", "@")).stdout.match(/^[A-Z]{6}(?=\+)/gm);
  assert.equal(new Set(tags).size, 2);
  const simple = (await readStructure(pdf)).objects.filter((one) => one["/Subtype"] === "/Type1");
  const entries = ["/FirstChar", "/LastChar", "/Widths", "/FontDescriptor"];
  assert.deepEqual(simple.map((one) => entries.filter((key) => key in one).length).sort(), [0, 4]);
});

const WIDTHS = `
import io, json, sys
from fontTools.cffLib import CFFFontSet
from fontTools.pens.basePen import NullPen
from fontTools.ttLib import TTFont
data = open(sys.argv[1], "rb")
if sys.argv[2] == "/FontFile2":
    font = TTFont(data, checkChecksums=2)
    print([font["hmtx"][n][0] * 1000 / font["head"].unitsPerEm for n in font.getGlyphOrder()])
else:
    fonts = CFFFontSet()
    fonts.decompile(data, None)
    glyphs = [fonts[0].CharStrings[n] for n in fonts[0].charset]
    for glyph in glyphs: glyph.draw(NullPen())
    print([glyph.width for glyph in glyphs])`;

testWith([...fonts, fontTools], "the widths of a PDF are those of its font programs", async () => {
  for (
    const [file, text] of [
      [FONT_FILES.arabic, "السَّلَامُ لا الله"],
      [FONT_FILES.dejavu, "سَلام q\u0323 é"],
      [getNotoPath("NastaliqUrdu"), "لینڈ"],
      [FONT_FILES.cjk, "領\u302a office x\u0301"],
      [RARE_FILES.cff2, "x\u0323 office"],
    ]
  ) {
    const pdf = await line(text, await loadFontFile(file));
    const { objects } = await readStructure(pdf);
    const [, declared] = objects.find((one) => one["/W"])["/W"];
    const descriptor = objects.find((one) => one["/Type"] === "/FontDescriptor");
    const key = "/FontFile2" in descriptor ? "/FontFile2" : "/FontFile3";
    const id = descriptor[key].split(" ")[0];
    const program = await runReader(
      pdf,
      "qpdf",
      `--show-object=${id}`,
      "--filtered-stream-data",
      "@",
    );
    using dir = createTempDirectory({ font: program.bytes });
    const local = JSON.parse(await runForOutput(PYTHON, ["-c", WIDTHS, dir.join("font"), key]));
    declared.forEach((width, i) => assert.ok(Math.abs(width - local[i + 1]) < 1, `${file}: ${i}`));
  }
});

const NOTO_DIRECTORIES = ["truetype", "opentype"].map((kind) => `/usr/share/fonts/${kind}/noto`);
const allOfNoto = [
  requireSystemFile(getNotoPath("Sans").replace("Regular", "Thin"), "fonts-noto-extra"),
  requireSystemFile(FONT_FILES.cjk.replace("Regular", "Thin"), "fonts-noto-cjk-extra"),
  requireSystemFile(getNotoPath("Mono"), "fonts-noto-mono"),
  requireSystemFile(getNotoPath("SansTamilUI"), "fonts-noto-ui-core"),
  emoji,
];

testWith(
  [...fonts, ...allOfNoto],
  "every font of Debian's Noto packages draws visible glyphs",
  async () => {
    const files = NOTO_DIRECTORIES.flatMap((directory) =>
      [...Deno.readDirSync(directory)].map(({ name }) => `${directory}/${name}`)
    );
    const cell = 40;
    const horizontal = 16;
    const perPage = 256;
    for (let first = 0; first < files.length; first += perPage) {
      const batch = files.slice(first, first + perPage);
      const doc = new PdfDocument({ size: [cell * horizontal, cell * horizontal] });
      const page = doc.addPage();
      const corner = (i) => [i % horizontal * cell, Math.floor(i / horizontal) * cell];
      for (const [i, file] of batch.entries()) {
        const bytes = Deno.readFileSync(file);
        const face = await loadFont(bytes);
        const parsed = create(bytes);
        const signs = (parsed.fonts?.[0] ?? parsed).characterSet.filter((_, n, all) =>
          n % Math.ceil(all.length / 60) === 0
        ).map((point) => String.fromCodePoint(point))
          .filter((char) => /[\p{L}\p{N}\p{S}]/u.test(char) && char > "~" && face.has(char));
        const text = [0.3, 0.6].map((ratio) => signs[Math.floor(signs.length * ratio)]).join("");
        const [x, y] = corner(i);
        page.clip({ x, y, width: cell, height: cell }, () => {
          page.text(text, { x: x + 4, y: y + 25, size: 14, font: face });
        });
      }
      const image = await rasterize(await doc.save(), "mupdf");
      for (const [i, file] of batch.entries()) {
        const [x, y] = corner(i);
        assert.ok(image.getCoverage(x, y, x + cell, y + cell) > 0.3, `${file} is blank`);
      }
    }
    assert.ok(files.length > 1000);
  },
);

testWith([...fonts, emoji], "a damaged font draws, or is rejected with a clear error", async () => {
  const changes = fc.array(fc.tuple(fc.double({ min: 0, max: 0.999, noNaN: true }), fc.nat(255)), {
    minLength: 1,
    maxLength: 40,
  });
  for (
    const [file, text] of [
      [FONT_FILES.hebrew, "שָׁלוֹם"],
      [FONT_FILES.cff, "office"],
      [RARE_FILES.thinByDefault, "office"],
      [RARE_FILES.variable, "office"],
    ]
  ) {
    for (const [n, sample] of (await fc.sample(changes, 25)).entries()) {
      const bytes = Deno.readFileSync(file);
      // Half of the trials hit the directory and the small tables behind it.
      const reach = n % 2 ? bytes.length : 1200;
      sample.forEach(([ratio, value], i) =>
        bytes[Math.floor((ratio * 7919 + i * 0.37) % 1 * reach)] = value
      );
      await loadFont(bytes).then((font) => renderPdf([{ type: "paragraph", text }], { font }))
        .catch((error) =>
          assert.match(error.message, /^Cannot (load|shape|embed|draw) /, error.stack)
        );
    }
  }
});
