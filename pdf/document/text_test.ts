import assert from "node:assert/strict";
import { fc } from "../../_testing/property.ts";
import { testWith } from "../../_testing/requirements.ts";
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
  RENDERERS,
  runReader,
} from "../_testing/readers.ts";
import { MissingGlyphError, PdfDocument } from "../mod.ts";

const AT = { x: 10, y: 50 };
const PROSE = "The quick brown fox jumps over the lazy dog and then runs far away from here";
const scratch = () => new PdfDocument().addPage();
const lineEdges = async (pdf) =>
  [...Map.groupBy(await extractWords(pdf), ({ top }) => top).values()].map((
    line,
  ) => [line[0].left, line.at(-1).right]);

testWith(
  readers,
  "Helvetica draws and extracts Latin text exactly",
  async () => {
    for (
      const text of ["Café 5 € “ok” (a\\b)", "Łódź", "Ÿ İşçi țară Ģ ≤ −1 ) ("]
    ) {
      const pdf = await drawPdf((page) => page.text(text, AT));
      assert.equal(await extractText(pdf), text);
      assert.equal((await extractCharacters(pdf)).map((c) => c.text).join(""), text);
    }
    const [plain, barred] = await Promise.all(
      ["L", "Ł"].map((t) => drawPdf((p) => p.text(t, { ...AT, size: 50 }))),
    );
    for (const renderer of RENDERERS) {
      assert.ok(
        (await rasterize(barred, renderer)).getCoverage() >
          (await rasterize(plain, renderer)).getCoverage() + 10,
      );
    }
  },
);

testWith(
  readers,
  "all 14 base fonts are as wide in a reader as measured",
  async () => {
    const samples = [
      ...["Helvetica", "Courier"].flatMap((f) =>
        ["", "-Bold", "-Oblique", "-BoldOblique"].map((s) => f + s)
      ),
      ...["Roman", "Bold", "Italic", "BoldItalic"].map((style) => `Times-${style}`),
    ].map((font) => [font, "AVŁóTo€y"]).concat([["Symbol", "αβΩ∑"], ["ZapfDingbats", "✓✈❤"]]);
    const pdf = await drawPdf((page) => {
      samples.forEach(([font, text], i) => page.text(text, { x: 10, y: 20 + i * 30, font }));
    }, { size: "A4" });
    const words = await extractWords(pdf);
    assert.deepEqual(words.map(({ text }) => text), samples.map(([, text]) => text));
    assertNear(
      words.map(({ right }) => right - 10),
      samples.map(([font, text]) => scratch().measureText(text, { font })),
    );
    // Adobe's metrics: A and V are 667 wide, and kerned by -70.
    assertNear(scratch().measureText("AV", { size: 1000 }), 1264, 1e-9);
  },
);

Deno.test("MissingGlyphError names the character, the font and a hint", () => {
  assert.throws(() => scratch().text("Жук", AT), (error) => {
    assert.ok(error instanceof MissingGlyphError);
    assert.deepEqual([error.character, error.fonts], ["Ж", ["Helvetica"]]);
    return /^Cannot draw "Ж" \(U\+0416\): Helvetica has no such glyph; load a font/
      .test(error.message);
  });
  assert.throws(() => scratch().text("a\ud800", AT), /U\+D800/);
  assert.throws(() => scratch().text("Ж", { ...AT, onMissingGlyph: () => "Я" }), /U\+042F/);
  assert.throws(() => scratch().text("a", { ...AT, font: "helvetica-bold" }), /"Helvetica-Bold"/);
  assert.throws(() => scratch().text("a", { ...AT, font: [] }), /empty list/);
  assert.throws(() => scratch().text(5, AT), /`text` must be a string/);
});

testWith(
  readers,
  "substitution is per call, and invisible characters need no glyph",
  async () => {
    const seen = [];
    const pdf = await drawPdf((page) => {
      page.text("aЖ 👨‍👩‍👧", {
        ...AT,
        onMissingGlyph: (character) => (seen.push(character), "?"),
      });
      assert.throws(() => page.text("aЖ", AT), MissingGlyphError);
      page.text("\ufeffe\u0301 1\u202f000 a\u200bb\u00adc\u200dd x\u2011y", { x: 10, y: 80 });
    });
    assert.equal(await extractText(pdf), "a? ?\né 1 000 abcd x-y");
    assert.deepEqual(seen, ["Ж", "👨‍👩‍👧"]);
  },
);

testWith(
  fonts,
  "spacing, anchors and line ends agree with measureText",
  async () => {
    for (const face of ["Times-Roman", await loadTestFont("dejavu")]) {
      const style = { font: face, wordSpacing: 7, letterSpacing: 0.5, lineHeight: 2 };
      const width = scratch().measureText("to office\tgo", style);
      const pdf = await drawPdf((page) => {
        page.text("to office\tgo\r\n\nto office\tgo", { ...style, x: 190, y: 20, align: "right" });
        page.text("to office\tgo", { ...style, x: 100, y: 90, align: "center" });
      });
      const right = [190 - width, 189.5];
      assertNear((await lineEdges(pdf)).flat(), [
        ...right,
        ...right,
        100 - width / 2,
        99.5 + width / 2,
      ], 0.1);
      assertNear([...new Set((await extractCharacters(pdf)).map(({ y }) => y))], [20, 68, 90]);
    }
  },
);

testWith(readers, "render modes, underline and strike", async () => {
  const show = async (style) => {
    const pdf = await drawPdf((page) => page.text("I I", { x: 10, y: 80, size: 100, ...style }));
    assert.equal(await extractText(pdf), "I I");
    return await rasterize(pdf);
  };
  const both = await show({ color: "red", stroke: "blue", lineWidth: 4 });
  assert.deepEqual([both.at(24, 40), both.at(19, 40)], [[255, 0, 0], [0, 0, 255]]);
  assert.deepEqual((await show({ renderMode: "stroke" })).at(24, 40), [255, 255, 255]);
  assert.equal((await show({ renderMode: "invisible" })).getCoverage(), 0);
  const lined = await show({ underline: true, strike: true });
  assert.deepEqual(
    [lined.at(50, 93), lined.at(50, 52), lined.at(50, 70)].map(([r]) => r),
    [0, 0, 255],
  );
});

testWith(fonts, "a text box aligns its lines", async () => {
  const edges = async (align, font) =>
    await lineEdges(
      await drawPdf((page) => page.textBox(PROSE, { x: 20, y: 5, width: 160, align, font })),
    );
  for (const [left] of await edges("left")) assertNear(left, 20);
  for (const [, right] of await edges("right")) assertNear(right, 180);
  for (const [left, right] of await edges("center")) {
    assertNear(left + right, 200);
  }
  for (const face of ["Helvetica", await loadTestFont("dejavu"), await loadTestFont("cff")]) {
    const lines = await edges("justify", face);
    assert.ok(lines.pop()[1] < 178 && lines.length >= 2);
    for (const line of lines) assertNear(line, [20, 180]);
  }
});

testWith(readers, "textBox() returns overflowing text as rest", async () => {
  const text = `First one.\n\n${PROSE}`;
  let result;
  const pdf = await drawPdf((page) =>
    result = page.textBox(text, { x: 0, y: 10, width: 150, height: 50 })
  );
  assert.equal(result.fits, false);
  assertNear(result.bottom, 10 + 3 * 14.4);
  assert.equal(`${(await extractText(pdf)).replace("\n", "\n\n")} ${result.rest}`, text);
  const box = { x: 0, y: 0, width: 99 };
  assert.deepEqual(scratch().textBox("", box), { fits: true, rest: "", bottom: 0 });
  assert.deepEqual(scratch().textBox("a", { ...box, height: 5 }), {
    fits: false,
    rest: "a",
    bottom: 0,
  });
  assert.equal(scratch().textBox("a\nb\n", { ...box, height: 28.8 }).fits, true);
});

testWith(
  fonts,
  "a word wider than the box breaks between graphemes",
  async () => {
    const word = "e\u0301q\u0323\u0307W".repeat(90);
    const style = { x: 10, y: 0, font: await loadTestFont("noto") };
    const pdf = await drawPdf((page) => page.textBox(word, { ...style, width: 70 }), {
      size: "A4",
    });
    const lines = (await extractText(pdf)).split("\n");
    assert.equal(lines.join(""), word);
    for (const line of lines) assert.doesNotMatch(line, /^\p{M}/u);
    for (const [, right] of await lineEdges(pdf)) assert.ok(right <= 80.01);
    const narrow = await drawPdf((page) =>
      page.textBox("WM a\nb", { ...style, width: 1, align: "justify" })
    );
    assert.equal(await extractText(narrow), "W\nM\na\nb");
  },
);

testWith(fonts, "lines break where Unicode allows", async () => {
  const faces = [await loadTestFont("noto"), await loadTestFont("thai"), await loadTestFont("cjk")];
  const cases = [
    ["a well-known", "a well-kno", "a well-\nknown"],
    ["go on 10\u00a0km", "go on 10 k", "go on\n10 km"],
    ["et alors !", "et alors ", "et\nalors !"],
    ["a hy\u00adphen", "a hyphe", "a hy-\nphen"],
    ["領収書。合計", "領収書", "領収\n書。合\n計"],
    ["ภาษาไทยง่าย", "ภาษาไทยง่า", "ภาษาไทย\nง่าย"],
  ];
  for (const [text, available, expected] of cases) {
    const width = scratch().measureText(available, { font: faces });
    const pdf = await drawPdf((page) => page.textBox(text, { x: 5, y: 5, width, font: faces }));
    assert.equal((await extractText(pdf)).replace("\u00a0", " "), expected);
  }
});

Deno.test("any text flows through boxes line by line", async () => {
  const unit = fc.constantFrom(..."aW-( )\n\t.!\u00ad\u200b", "\r\n", "word", "x".repeat(230));
  await fc.assert(fc.property(
    fc.string({ unit, maxLength: 40 }),
    fc.integer({ min: 1, max: 300 }),
    (text, width) => {
      const page = scratch();
      for (let left = text; left !== "";) {
        const { rest } = page.textBox(left, { x: 0, y: 0, width, height: 30 });
        assert.ok(left.endsWith(rest) && rest.length < left.length);
        left = rest;
      }
    },
  ));
});

testWith(
  readers,
  "a long text flows through pages without loss",
  async () => {
    const text = Array.from({ length: 6000 }, (_, i) => `w${i}`).join(" ");
    const doc = new PdfDocument({ size: "A3" });
    for (
      let rest = text;
      rest;
    ) ({ rest } = doc.addPage().textBox(rest, { x: 9, y: 9, width: 800 }));
    const { stdout } = await runReader(await doc.save(), "mutool", "draw", "-q", "-F", "txt", "@");
    assert.equal(stdout.trim().split(/\s+/).join(" "), text);
  },
);
