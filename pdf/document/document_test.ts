import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { CONFIG_FLAG, runCommand, runForOutput } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { createPng, loadRedImage } from "../_testing/images.ts";
import {
  assertNear,
  checkWithQpdf,
  decodeLatin1,
  drawPdf,
  extractPageTexts,
  extractText,
  FONT_FILES,
  fonts,
  loadTestFont,
  readers,
  readStructure,
  runReader,
} from "../_testing/readers.ts";
import { loadFont, PdfDocument } from "../mod.ts";

testWith(readers, "named and custom sizes, in every unit", async () => {
  const doc = new PdfDocument({ unit: "cm", size: "Letter" });
  doc.addPage();
  assertNear([doc.addPage({ size: "A4" }).width, doc.addPage({ size: "B5" }).height], [21, 25], 0);
  doc.addPage({ size: "A3", landscape: true });
  doc.addPage({ size: [2.54, 5.08] });
  const boxes = (await readStructure(await doc.save())).objects.flatMap((o) =>
    o["/MediaBox"]?.slice(2) ?? []
  );
  assertNear(boxes, [612, 792, 595.28, 841.89, 498.9, 708.66, 1190.55, 841.89, 72, 144]);
  const widths = ["pt", "mm", "in"].map((unit) =>
    new PdfDocument({ size: "Legal", unit }).addPage().width
  );
  assert.deepEqual(widths, [612, 215.9, 8.5]);
});

Deno.test("PdfDocument names an invalid option", async () => {
  assert.throws(() => new PdfDocument({ size: "letter" }), /did you mean "Letter"/);
  assert.throws(() => new PdfDocument({ size: [0, 10] }), /from 3 to 14400/);
  assert.throws(() => new PdfDocument({ unit: "px" }), /`unit` must be one of/);
  assert.throws(() => new PdfDocument({ date: new Date("x") }), /valid Date/);
  assert.throws(() => new PdfDocument({ title: 5 }), /`title` must be a string/);
  const doc = new PdfDocument();
  await assert.rejects(doc.save(), /no page/);
  doc.addPage();
  doc.bookmark("Far", { page: 2 });
  await assert.rejects(doc.save(), /page 2: the last page is 1/);
});

testWith(readers, "metadata is Unicode", async () => {
  const options = {
    title: "領収書 (a\\b) 😀",
    author: "Łucja",
    subject: "S",
    keywords: "k",
    creator: "C",
  };
  const pdf = await drawPdf(() => {}, {
    ...options,
    language: "ja",
    date: new Date("2024-02-03T04:05:06Z"),
  });
  const { stdout } = await runReader(pdf, "pdfinfo", "-isodates", "@");
  for (const [key, value] of Object.entries(options)) {
    assert.equal(new RegExp(`^${key}: +(.*)`, "im").exec(stdout)[1], value);
  }
  assert.match(stdout, /2024-02-03T04:05:06Z/);
  assert.ok((await readStructure(pdf)).objects.some((o) => o["/Lang"] === "u:ja"));
});

testWith(
  readers,
  "bookmarks nest, and links lead to URLs and pages",
  async () => {
    const pdf = await drawPdf((page, doc) => {
      doc.bookmark("Один");
      page.link({
        x: 10,
        y: 20,
        width: 30,
        height: 40,
        url: "https://example.com/ü (x)?a=%20",
      });
      page.transform(
        { translate: [100, 0] },
        () => page.link({ x: 0, y: 0, width: 5, height: 5, page: 2, top: 30 }),
      );
      doc.addPage().text("here", { x: 0, y: 50, link: "mailto:a@example.com" });
      doc.bookmark("Deep", { level: 3 });
      doc.bookmark("Child", { level: 2 });
      doc.bookmark("Two", { page: 1 });
    });
    const { outlines, objects, pages } = await readStructure(pdf);
    const tree = (list) =>
      list.map((item) => [item.title, item.destpageposfrom1, ...tree(item.kids)]);
    assert.deepEqual(tree(outlines), [["Один", 1, ["Deep", 2], ["Child", 2]], ["Two", 1]]);
    const [web, inner, mail] = objects.filter((o) => o["/Subtype"] === "/Link");
    assert.deepEqual(
      [web["/Rect"], web["/A"]["/URI"]],
      [[10, 40, 40, 80], "u:https://example.com/%C3%BC%20(x)?a=%20"],
    );
    assert.deepEqual(inner["/Rect"], [100, 95, 105, 100]);
    assert.deepEqual(inner["/Dest"], [pages[1].object, "/XYZ", null, 70, null]);
    assert.equal(mail["/A"]["/URI"], "u:mailto:a@example.com");
  },
);

testWith(
  fonts,
  "the same input and date give the same bytes, whatever came before",
  async () => {
    const image = await loadRedImage(2, 2);
    const make = (font, text) =>
      drawPdf((page) => {
        page.text(text, { x: 5, y: 50, font });
        page.image(image, { x: 0, y: 0 });
      }, { date: new Date(0) });
    const used = await loadTestFont("dejavu");
    await make(used, "ﬁne zebra office");
    const fresh = await loadFont(Deno.readFileSync(FONT_FILES.dejavu));
    assert.deepEqual(await make(used, "office fine"), await make(fresh, "office fine"));
  },
);

testWith(
  fonts,
  "documents share a font at once, and can be saved again",
  async () => {
    const style = { x: 10, y: 20, font: await loadTestFont("dejavu") };
    const a = new PdfDocument();
    const b = new PdfDocument({ compress: false });
    a.addPage().text("one two", style);
    b.addPage().text("two three", style);
    assert.equal(await extractText(await a.save()), "one two");
    a.addPage().text("three two", style);
    a.pages[0].text("more", { ...style, y: 60 });
    assert.deepEqual(await extractPageTexts(await checkWithQpdf(await a.save())), [
      "one two\nmore",
      "three two",
    ]);
    assert.equal(await extractText(await b.save()), "two three");
    assert.doesNotMatch(decodeLatin1(await b.save()), /FlateDecode/);
  },
);

Deno.test("heavy dependencies are imported only on first use", async () => {
  const graph = JSON.parse(
    await runForOutput(Deno.execPath(), [
      "info",
      "--json",
      CONFIG_FLAG,
      `${import.meta.dirname}/../mod.ts`,
    ]),
  );
  const reached = new Set(graph.roots);
  for (const specifier of reached) {
    for (
      const dependency of graph.modules.find((m) => m.specifier === specifier)?.dependencies ?? []
    ) {
      if (dependency.code && !dependency.isDynamic) reached.add(dependency.code.specifier);
    }
  }
  assert.deepEqual(
    [
      ...new Set(
        [...reached].filter((name) => !name.startsWith("file:")).map((name) =>
          decodeURIComponent(name).replace(/@[\^\d].*/, "").replace(":/", ":")
        ),
      ),
    ].sort(),
    [
      "npm:@pdf-lib/standard-fonts",
      "npm:bidi-js",
      "npm:color-name",
      "npm:fflate",
      "npm:linebreak",
    ],
  );
});

testWith(
  fonts,
  "a bundle of the source needs useHarfBuzz() and no permission",
  async () => {
    const wasm = Deno.readFileSync(new URL(import.meta.resolve("harfbuzzjs/dist/harfbuzz.wasm")));
    using source = createTempDirectory({
      "main.ts": `import { loadFont, loadImage, PdfDocument, useHarfBuzz } from "@plinth/std/pdf";
      const bytes = await new Response(Deno.stdin.readable).bytes();
      await loadFont(bytes).catch((error) => console.error(error.code));
      await useHarfBuzz(Uint8Array.fromBase64("${wasm.toBase64()}"));
      const font = await loadFont(bytes);
      const doc = new PdfDocument();
      const page = doc.addPage();
      page.textBox("Łódź well-known שלום", { x: 50, y: 50, width: 300, font: ["Helvetica", font] });
      page.image(await loadImage(Uint8Array.fromBase64("${
        createPng(2, 2).toBase64()
      }")), { x: 9, y: 9 });
      await new Blob([await doc.save()]).stream().pipeTo(Deno.stdout.writable);`,
    });
    using empty = createTempDirectory();
    await runForOutput(Deno.execPath(), [
      "bundle",
      "--quiet",
      CONFIG_FLAG,
      "-o",
      source.join("app.js"),
      source.join("main.ts"),
    ]);
    const { bytes, stderr } = await runCommand(Deno.execPath(), [
      "run",
      "--no-prompt",
      "--no-npm",
      source.join("app.js"),
    ], { cwd: empty.path, stdin: Deno.readFileSync(FONT_FILES.hebrew) });
    assert.equal(stderr, "ERR_MISSING_HARFBUZZ\n");
    assert.equal(await extractText(await checkWithQpdf(bytes), []), "Łódź well-known שלום");
  },
);
