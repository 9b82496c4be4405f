import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { createTempDirectory } from "../../_testing/files.ts";
import { getDenoArguments, runCommand } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { emoji, RARE_FILES } from "../../pdf/_testing/fonts.ts";
import { createPng } from "../../pdf/_testing/images.ts";
import {
  checkWithQpdf,
  extractCharacters,
  extractPageTexts,
  extractText,
  FONT_FILES,
  fonts,
  readers,
  runReader,
} from "../../pdf/_testing/readers.ts";
import { plinth } from "../mod.ts";

/** Converts the first of `files`, and returns the run with the PDF, if there is one. */
async function convert(files, ...args) {
  using dir = createTempDirectory(files);
  const out = dir.join("out.pdf");
  const result = await plinth.run(["pdf", dir.join(Object.keys(files)[0]), "--out", out, ...args]);
  return {
    ...result,
    pdf: existsSync(out) ? await checkWithQpdf(Deno.readFileSync(out)) : undefined,
  };
}
const listFonts = async (pdf) =>
  Object.fromEntries(
    (await extractCharacters(pdf)).map((c) => [c.text, c.font.replace(/.*\+/, "")]),
  );

testWith(
  readers,
  "Markdown gets its title, paper, page numbers and the images beside it",
  async () => {
    const markdown = `# Café\n\n![](img/a%20b.png?raw=1)\n\n![](data:image/png;base64,${
      createPng(3, 3).toBase64()
    })\n\n![gone](x.png) ![far](http://127.0.0.1:1/y.png) ![dir](img)`;
    const { pdf, stdout, stderr } = await convert(
      { "d/a.md": markdown, "d/img/a b.png": createPng(5, 5) },
      "--size",
      "letter",
      "--landscape",
    );
    assert.match(stdout, /out.pdf \(1 page\)/);
    assert.match(
      stderr,
      /"x.png".*it does not exist\n.*y.png.*not fetched.*\n.*"img".*not a file\n$/,
    );
    assert.equal(await extractText(pdf), "Café\n[gone] [far] [dir]\n1 / 1");
    assert.match((await runReader(pdf, "pdfinfo", "@")).stdout, /Title: +Café.*792 x 612/s);
    assert.match(
      (await runReader(pdf, "pdfimages", "-list", "@")).stdout,
      /image +5 +5.*image +3 +3/s,
    );
  },
);

testWith(readers, "plain text keeps its lines, columns and pages", async () => {
  const { pdf } = await convert({ "a.txt": "# *a*\tb\n  \x1b[31mc\x1b[0m\x07\0\n\fd\n\x1a" });
  assert.deepEqual(await extractPageTexts(pdf), ["# *a* b\nc^G^@\n1 / 2", "d\n2 / 2"]);
  const x = Object.fromEntries(
    (await extractCharacters(pdf)).map((c) => [c.text, Math.round((c.x - 64) / 5.7)]),
  );
  assert.deepEqual([x.b, x.c], [8, 2]);
  assert.equal(
    await extractText((await convert({ "a.txt": "# *a*" }, "--format", "markdown")).pdf),
    "a\n1 / 1",
  );
});

testWith(readers, "a file as people save it gives the same text", async () => {
  const text = "# Café\r\n\r\n- a\r\n";
  const cases = [
    [`\ufeff${text}`],
    [Buffer.from(`\ufeff${text}`, "utf16le")],
    [Buffer.from(text, "latin1"), "--encoding", "windows-1252"],
  ];
  for (const [content, ...args] of cases) {
    assert.equal(
      await extractText((await convert({ "A.MD": content }, ...args)).pdf),
      "Café\n• a\n1 / 1",
    );
  }
});

testWith(fonts, "other scripts get a font of the system, and --font comes first", async () => {
  const { pdf, stderr } = await convert({ "a.md": "a Ж **Я** 箱 น้ำ" });
  assert.equal(stderr, "");
  assert.equal(await extractText(pdf), "a Ж Я 箱 น้ำ\n1 / 1");
  const found = await listFonts(pdf);
  assert.equal(found.a, found.Ж);
  assert.match(found.Я, /Bold/);
  const input = await convert(
    { "a.md": "a **b** `c`" },
    "--font",
    FONT_FILES.dejavuBold,
    "--font",
    FONT_FILES.dejavu,
  );
  const { a, b, c } = await listFonts(input.pdf);
  assert.deepEqual([a, b, c], ["DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"]);
});

testWith(
  fonts,
  "a character that no font has asks for --font, or is replaced on request",
  async () => {
    const files = { "a.md": "a\n\nb \u{10fffc}" };
    const { code, stderr, pdf } = await convert(files);
    assert.deepEqual([code, pdf], [1, undefined]);
    assert.match(stderr, /a.md:3: Cannot draw .*U\+10FFFC.*pass --font/);
    assert.equal(
      await extractText((await convert(files, "--substitute", "?")).pdf),
      "a\nb ?\n1 / 1",
    );
  },
);

testWith([...fonts, emoji], "emoji, the language and the direction are heeded", async () => {
  const text = "Ship it 🚀 12";
  for (const args of [[], ["--font", RARE_FILES.cbdt], ["--font", RARE_FILES.colrV0]]) {
    const { pdf } = await convert({ "a.md": text }, ...args);
    assert.equal(await extractText(pdf), `${text}\n1 / 1`);
    const found = await listFonts(pdf);
    assert.deepEqual([found[1], found[" "]], ["Helvetica", "Helvetica"]);
  }
  const chinese = { "a.md": "这是一个简单的说明，请直接关门。" };
  assert.match((await listFonts((await convert(chinese)).pdf)).直, /CJKsc/);
  assert.match((await listFonts((await convert(chinese, "--language", "ja")).pdf)).直, /CJKjp/);
  assert.match((await listFonts((await convert({ "a.md": "هل هذا صحيح؟" })).pdf))["؟"], /Arabic/);
  const [first] = await extractCharacters(
    (await convert({ "a.md": "a" }, "--direction", "rtl")).pdf,
  );
  assert.ok(first.x > 500);
});

testWith(fonts, "code and plain text keep their columns in any script", async () => {
  const text = "├──── A\nabcde B\n箱箱 \u00a0C";
  for (const files of [{ "a.md": "```\n" + text + "\n```" }, { "a.txt": text }]) {
    const characters = await extractCharacters((await convert(files)).pdf);
    const xs = characters.filter(({ text }) => /[ABC]/.test(text)).map(({ x }) => x.toFixed(1));
    assert.deepEqual(xs, [xs[0], xs[0], xs[0]]);
  }
});

testWith(readers, "it reads and writes pipes, and names the PDF after the file", async () => {
  const args = [
    ...getDenoArguments(`${import.meta.dirname}/../mod.ts`, ["-A"]),
    "pdf",
    "-",
    "--out",
    "-",
  ];
  assert.equal(
    await extractText((await runCommand(Deno.execPath(), args, { stdin: "**a**" })).bytes),
    "a\n1 / 1",
  );
  using dir = createTempDirectory({ "v1.2/notes.md": "" });
  await plinth.run(["pdf", dir.join("v1.2/notes.md")]);
  assert.equal(await extractText(Deno.readFileSync(dir.join("v1.2/notes.pdf"))), "1 / 1");
});

Deno.test("mistakes are one line, and nothing is overwritten", async () => {
  using dir = createTempDirectory({
    "a.md": "a",
    "old.md": Buffer.from("café", "latin1"),
    "b.md": "\x01\0\0a\0",
    "big.md": "",
  });
  Deno.truncateSync(dir.join("big.md"), 33 << 20);
  const a = dir.join("a.md");
  const cases = [
    [[dir.join("none.md")], 1, /none.md: it does not exist/],
    [[dir.path], 1, /it is a directory/],
    [[dir.join("old.md")], 1, /not valid UTF-8.*--encoding/],
    [[dir.join("b.md")], 1, /it is not text/],
    [[dir.join("big.md")], 1, /larger than 32 MiB/],
    [[a, "--font", a], 1, /font .*a.md: it is not a TrueType/],
    [[a, "--size", "A44"], 2, /--size must be/],
    [[a, "--language", "in English"], 2, /no language tag/],
    [[a, "--out", a], 2, /would replace/],
    [["-"], 2, /needs --out/],
  ];
  for (const [args, expected, message] of cases) {
    const { code, stderr } = await plinth.run(["pdf", ...args]);
    assert.equal(code, expected, stderr);
    assert.match(stderr, message);
  }
  assert.deepEqual([Deno.readTextFileSync(a), existsSync(dir.join("a.pdf"))], ["a", false]);
});
