import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { createTempDirectory } from "../../_testing/files.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { createPagePdf, readSample } from "../../pdf/_testing/fixtures.ts";
import { createPng } from "../../pdf/_testing/images.ts";
import {
  checkWithQpdf,
  extractPageTexts,
  extractText,
  extractWords,
  fonts,
  rasterize,
  readers,
} from "../../pdf/_testing/readers.ts";
import { loadImage, openPdf, renderPdf } from "../../pdf/mod.ts";
import { getDenoArguments, runCommand } from "../../_testing/process.ts";
import { plinth } from "../mod.ts";

const book = (letters, options?) =>
  renderPdf(
    [...letters].flatMap((text) => [{ type: "pageBreak" }, { type: "paragraph", text }]).slice(1),
    options,
  );

/** A directory in which `@name` is a file's path. */
function directory(files, env = {}) {
  const dir = createTempDirectory(files);
  return Object.assign(dir, {
    pdf: (...words) =>
      plinth.run(["pdf", ...words.map((w) => w.replace(/^@(.*)/, (_, name) => dir.join(name)))], {
        env,
      }),
    bytes: (name) => checkWithQpdf(Deno.readFileSync(dir.join(name))),
  });
}

testWith(readers, "a path converts a file that has the name of a subcommand", async () => {
  using dir = createTempDirectory({ text: "Tea", merge: "Milk" });
  const main = new URL("../mod.ts", import.meta.url).href;
  for (const words of [["./text"], ["--size", "A5", "./merge", "--out", "m.pdf"]]) {
    const { stderr } = await runCommand(Deno.execPath(), [
      ...getDenoArguments(main, ["-A"]),
      "pdf",
      ...words,
    ], {
      cwd: dir.join("."),
    });
    assert.equal(stderr, "");
  }
  assert.match(await extractText(Deno.readFileSync(dir.join("text.pdf"))), /^Tea/);
  assert.match(await extractText(Deno.readFileSync(dir.join("m.pdf"))), /^Milk/);
  assert.match((await plinth.run(["pdf", "text", "--help"])).stdout, /form feed/);
});

Deno.test("text and info read each file, and name those that they cannot", async () => {
  const locked = await book("L", { password: "tea" });
  const files = {
    "a.pdf": await book("ABC", { title: "Tea\x1b[2J" }),
    "scan.pdf": createPagePdf(""),
    "l.pdf": locked,
  };
  using dir = directory(files);
  assert.equal((await dir.pdf("text", "@a.pdf", "--pages", "last, 1-2")).stdout, "C\n\fA\n\fB\n\f");
  const { code, stdout, stderr } = await dir.pdf(
    "text",
    "@l.pdf",
    "@scan.pdf",
    "@none.pdf",
    "@a.pdf",
  );
  assert.deepEqual([code, stdout], [1, "\fA\n\fB\n\fC\n\f"]);
  assert.match(
    stderr,
    /l.pdf: .*PLINTH_PASSPHRASE\n.*scan.pdf: no text on 1 of 1 page.*\n.*does not exist/,
  );
  const page = JSON.parse((await dir.pdf("text", "@a.pdf", "--json", "--pages", "2")).stdout);
  assert.deepEqual([page.page, page.words[0].text], [2, "B"]);
  assert.match(
    (await dir.pdf("info", "@a.pdf")).stdout,
    /Pages: +3\nSize: +595 x 842 pt\n.*\nTitle: +Tea \[2J\n/,
  );
  assert.equal(JSON.parse((await dir.pdf("info", "@a.pdf", "--json")).stdout).pages, 3);
  assert.match(
    (await dir.pdf("text", "@a.pdf", "--pages", "4")).stderr,
    /no page 4: it has 3 pages/,
  );
  assert.equal((await dir.pdf("text", "@a.pdf", "--pages", "1;2")).code, 2);
  assert.match(
    (await dir.pdf("info", "@a.pdf", "--max-objects", "2")).stderr,
    /raise --max-objects/,
  );
  const piped = await plinth.run(["pdf", "text", "-"], {
    stdin: locked,
    env: { PLINTH_PASSPHRASE: "tea" },
  });
  assert.equal(piped.stdout, "L\n\f");
});

testWith(readers, "merge and split take ranges, and may write over an input", async () => {
  using dir = directory({ "a.pdf": await book("ABCDEFGHIJ"), "b:1": await book("XY") });
  assert.match(
    (await dir.pdf("merge", "@b:1", "@a.pdf:3-1,9-", "@b:1:2", "-o", "@b:1")).stdout,
    /8 pages/,
  );
  assert.equal((await extractPageTexts(await dir.bytes("b:1"))).join(""), "XYCBAIJY");
  await dir.pdf("split", "@a.pdf", "--every", "4", "--out", "@new/parts");
  assert.deepEqual(readdirSync(dir.join("new/parts")).sort(), [
    "a-01-04.pdf",
    "a-05-08.pdf",
    "a-09-10.pdf",
  ]);
  await dir.pdf("split", "@a.pdf", "--pages", "2,4");
  assert.deepEqual(await extractPageTexts(await dir.bytes("a-04.pdf")), ["D"]);
  await dir.pdf("split", "@a.pdf", "--pages", "-2", "--out", "@c.pdf");
  assert.deepEqual(await extractPageTexts(await dir.bytes("c.pdf")), ["A", "B"]);
  assert.equal((await dir.pdf("merge", "@a.pdf:11", "--out", "@c.pdf")).code, 1);
  assert.deepEqual(await extractPageTexts(await dir.bytes("c.pdf")), ["A", "B"]);
});

testWith(readers, "--encrypt locks a file, and only --decrypt unlocks it", async () => {
  using dir = directory({ "a.pdf": await book("A") }, { PLINTH_PASSPHRASE: "tea" });
  await dir.pdf("merge", "@a.pdf", "--encrypt", "--out", "@locked.pdf");
  assert.match((await dir.pdf("info", "@locked.pdf")).stdout, /Encrypted: yes/);
  await dir.pdf("merge", "@locked.pdf", "-o", "@locked.pdf");
  await dir.pdf("split", "@locked.pdf");
  assert.match((await dir.pdf("info", "@locked-1.pdf")).stdout, /Encrypted: yes/);
  await dir.pdf("merge", "@locked.pdf", "--decrypt", "-o", "@b.pdf");
  assert.equal(await extractText(await dir.bytes("b.pdf")), "A");
  assert.equal((await plinth.run(["pdf", "merge", "a.pdf", "--encrypt", "-o", "-"])).code, 2);
});

testWith(fonts, "stamp writes in any script, places images, and turns pages", async () => {
  using dir = directory({ "a.pdf": await book("AB"), "logo.png": createPng(8, 4) });
  assert.match(
    (await dir.pdf("stamp", "@a.pdf", "--text", "x")).stderr,
    /--out, or pass --in-place/,
  );
  await dir.pdf("stamp", "@a.pdf", "-i", "--rotate", "90", "--pages", "2");
  await dir.pdf(
    "stamp",
    "@a.pdf",
    "-i",
    "--text",
    "東京{page}/{pages}",
    "--position",
    "bottom-right",
  );
  const words = (await extractWords(await dir.bytes("a.pdf"))).filter(({ text }) =>
    text.includes("/2")
  );
  assert.deepEqual(words.map(({ text, right }) => [text, Math.round(right)]), [
    ["東京1/2", 571],
    ["東京2/2", 818],
  ]);
  await dir.pdf(
    "stamp",
    "@a.pdf",
    "-o",
    "@b.pdf",
    "--image",
    "@logo.png",
    "--position",
    "top-right",
  );
  const { getCoverage } = await rasterize(await dir.bytes("b.pdf"));
  assert.deepEqual([getCoverage(476, 25, 570, 71) > 500, getCoverage(400, 0, 474, 99)], [true, 0]);
});

testWith([corpus, ...fonts], "fill takes words and JSON, finds fonts, and flattens", async () => {
  const data = '\ufeff{"Birthday": 12345678901234567890.10, "other": true}';
  using dir = directory({ "a.pdf": readSample("pypdf-libreoffice-form"), "data.json": data });
  await dir.pdf(
    "fill",
    "@a.pdf",
    "First Name=Łukasz 東京",
    "gdpr=yes",
    "female=2",
    "--data",
    "@data.json",
    "-i",
  );
  const { fields } = JSON.parse((await dir.pdf("info", "@a.pdf", "--json")).stdout);
  assert.deepEqual(fields.slice(0, 6).map(({ value }) => value), [
    "Łukasz 東京",
    "",
    "2",
    "12345678901234567890.10",
    true,
    true,
  ]);
  assert.match(
    (await dir.pdf("fill", "@a.pdf", "gpdr=1", "-i")).stderr,
    /no such field; it has "gdpr"/,
  );
  await dir.pdf("fill", "@a.pdf", "--flatten", "-i");
  assert.match(await extractText(await dir.bytes("a.pdf")), /Łukasz 東京/);
  assert.doesNotMatch((await dir.pdf("info", "@a.pdf")).stdout, /Fields/);
});

testWith(readers, "eight concurrent in-place stamps all survive", async () => {
  using dir = directory({ "a.pdf": await book("A") });
  const main = new URL("../mod.ts", import.meta.url).href;
  const texts = Array.from({ length: 8 }, (_, index) => `stamp${index}`);
  const results = await Promise.all(
    texts.map((text) =>
      runCommand(Deno.execPath(), [
        ...getDenoArguments(main, ["-A"]),
        "pdf",
        "stamp",
        dir.join("a.pdf"),
        "--text",
        text,
        "-i",
      ])
    ),
  );
  assert.deepEqual(results.map(({ code, stderr }) => [code, stderr]), texts.map(() => [0, ""]));
  assert.deepEqual((await extractText(await dir.bytes("a.pdf"))).match(/stamp\d/g).sort(), texts);
});

Deno.test("tables prints CSV or JSON, and images writes files", async () => {
  const rows = [["Name", "Sum"], ["=1+1", "-5"], ["Tea", "7"]];
  const image = await loadImage(createPng(2, 2));
  using dir = directory({
    "a.pdf": await renderPdf([{ type: "table", rows }, { type: "image", image }]),
  });
  assert.equal((await dir.pdf("tables", "@a.pdf")).stdout, "Name,Sum\n'=1+1,-5\nTea,7\n");
  assert.deepEqual(JSON.parse((await dir.pdf("tables", "@a.pdf", "--json")).stdout).rows, rows);
  assert.match((await dir.pdf("text", "@a.pdf", "--layout")).stdout, /^Tea {2,}7$/m);
  assert.equal((await dir.pdf("tables", "@a.pdf", "--out", "@a.pdf")).code, 2);
  await dir.pdf("images", "@a.pdf");
  assert.deepEqual(readdirSync(dir.join("a-images")), ["page-1-1.png"]);
});

testWith(readers, "several files, or a SUMMARY.md, make a book", async () => {
  using dir = directory({
    "SUMMARY.md": "# Summary\n\n- [B](./b%20b.md)\n  - [A](a.md#x)\n- [Draft]()\n- [Up](../up.md)",
    "a.md": "# Alpha",
    "b b.md": "# Beta",
  });
  const getTitles = async (name) =>
    (await openPdf(await dir.bytes(name))).outline.map(({ title }) => title);
  assert.equal((await dir.pdf("@SUMMARY.md")).code, 0);
  assert.deepEqual((await getTitles("SUMMARY.pdf")).slice(-2), ["Beta", "Alpha"]);
  const flags = [
    "--margin",
    "90",
    "--font-size",
    "20",
    "--header",
    "Top {page}",
    "--footer",
    "End",
  ];
  assert.equal((await dir.pdf("@a.md", "@b b.md", "--out", "@out.pdf", ...flags)).code, 0);
  assert.deepEqual((await getTitles("out.pdf")).slice(-2), ["Alpha", "Beta"]);
  const words = await (await openPdf(await dir.bytes("out.pdf"))).pages[1].words();
  assert.deepEqual(words.map(({ text }) => text), ["Top", "2", "Alpha", "End"]);
  assert.equal(words[2].x, 90);
  assert.equal((await dir.pdf("@a.md", "@b b.md")).code, 2);
  assert.equal((await dir.pdf("@SUMMARY.md", "--out", "@a.md")).code, 2);
});
