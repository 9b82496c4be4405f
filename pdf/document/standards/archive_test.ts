import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { createTempDirectory, getCorpusPath } from "../../../_testing/files.ts";
import { runCommand, runForOutput } from "../../../_testing/process.ts";
import { corpus, PYTHON, requirePythonModule, testWith } from "../../../_testing/requirements.ts";
import { readSample } from "../../_testing/fixtures.ts";
import { findViolations, veraPdf } from "../../_testing/validators.ts";
import { loadRedImage } from "../../_testing/images.ts";
import {
  assertNear,
  checkWithQpdf,
  decodeLatin1,
  drawPdf,
  fonts,
  loadTestFont,
  rasterize,
  readers,
  runReader,
} from "../../_testing/readers.ts";
import { loadImage, openPdf, PdfDocument, renderPdf, streamPdf } from "../../mod.ts";
import { createSrgbProfile } from "./_srgb.ts";

const text = [{ type: "paragraph", text: "Tea" }];
const XML = '<?xml version="1.0" encoding="UTF-8"?>\n<Invoice>Łódź</Invoice>';
const encode = (text) => new TextEncoder().encode(text);

testWith([...fonts, corpus, veraPdf.missing], "drawn and flowing files are PDF/A-3u", async () => {
  const [dejavu, cjk] = await Promise.all([loadTestFont("dejavu"), loadTestFont("cjk")]);
  const images = [];
  for (const kind of ["jpeg", "png"]) {
    // PngSuite's names with an x are of broken files.
    for (const name of readdirSync(getCorpusPath(kind)).filter((name) => /^[^xL].*g$/.test(name))) {
      images.push({
        type: "image",
        image: await loadImage(Deno.readFileSync(getCorpusPath(kind, name))),
      });
    }
  }
  const red = await loadRedImage(4, 4);
  const odd = 'a <b> & "c" \0\x1b\ud800 ]]> 茶';
  const options = { archive: true, font: [dejavu, cjk] };
  const [invoice] = (await openPdf(readSample("zugferd-EN16931_Einfach"))).attachments;
  const files = {
    empty: await renderPdf([], options),
    images: await renderPdf(images, { ...options, compress: false }),
    metadata: await renderPdf(text, {
      ...options,
      ...{ title: odd, author: odd, subject: " ", keywords: odd, creator: odd, language: "pt-BR" },
    }),
    invoice: await renderPdf([...text, { type: "code", text: "茶 = 1" }], {
      font: options.font,
      invoice: { xml: invoice.bytes(), level: "EN 16931" },
      attachments: [{ name: "表.csv", bytes: "", type: "text/csv; charset=utf-8" }],
    }),
    drawn: await drawPdf((page, doc) => {
      const fill = { type: "radial", center: [9, 9], radius: 9, stops: [[0, "red"], [1, "blue"]] };
      page.opacity(0.5, () => page.rect({ x: 0, y: 0, width: 50, height: 50, fill }));
      page.image(red, { x: 60, y: 0 });
      page.text("Tea 茶", { x: 9, y: 70, font: options.font, link: "https://example.com/ü" });
      page.link({ x: 0, y: 0, width: 9, height: 9, page: 1 });
      doc.bookmark("Tea");
    }, { archive: true }),
    plain: await renderPdf(text, { font: dejavu }),
  };
  assert.deepEqual(Object.keys(await findViolations(files, "3u")), ["plain"]);
  assert.equal((await openPdf(files.metadata)).info.title, 'a <b> & "c"  \ufffd ]]> 茶');
});

testWith([...readers, requirePythonModule("PIL")], "a CMYK photograph becomes sRGB", async () => {
  const script = `import sys, PIL.Image
PIL.Image.new("CMYK", (8, 8), (0, 102, 204, 51)).save(sys.stdout.buffer, "JPEG")`;
  const image = await loadImage((await runCommand(PYTHON, ["-c", script])).bytes);
  const pdf = await drawPdf((page) => page.image(image, { x: 0, y: 0 }), { archive: true });
  assert.doesNotMatch(decodeLatin1(pdf), /DeviceCMYK/);
  assertNear((await rasterize(pdf)).at(3, 3), [204, 122, 41], 3);
});

testWith([requirePythonModule("PIL")], "the profile is sRGB to Little CMS", async () => {
  using dir = createTempDirectory({ "ours.icc": createSrgbProfile() });
  const script = `
from PIL import Image, ImageChops, ImageCms
steps = range(0, 256, 15)
image = Image.frombytes("RGB", (18 ** 3, 1), bytes(v for r in steps for g in steps for b in steps for v in (r, g, b)))
same = ImageCms.profileToProfile(image, "ours.icc", ImageCms.createProfile("sRGB"))
print(max(high for low, high in ImageChops.difference(image, same).getextrema()))`;
  assert.ok(Number(await runForOutput(PYTHON, ["-c", script], { cwd: dir.path })) <= 1);
});

testWith(fonts, "an invoice carries its XML unchanged, and names it in its metadata", async () => {
  for (
    const [level, name, relationship] of [
      ["EN 16931", "factur-x.xml", "Alternative"],
      ["MINIMUM", "factur-x.xml", "Data"],
      ["XRECHNUNG", "xrechnung.xml", "Alternative"],
    ]
  ) {
    const pdf = await drawPdf(() => {}, { invoice: { xml: XML, level } });
    assert.deepEqual(
      (await runReader(pdf, "qpdf", `--show-attachment=${name}`, "@")).bytes,
      encode(XML),
    );
    const { stdout: xmp } = await runReader(pdf, "pdfinfo", "-meta", "@");
    for (
      const part of [`Level>${level}<`, `FileName>${name}<`, "Type>INVOICE<", "pdfaid:part>3<"]
    ) {
      assert.ok(xmp.includes(part), part);
    }
    assert.match(decodeLatin1(pdf), new RegExp(`/AFRelationship /${relationship}`));
  }
});

testWith(readers, "attachments need no standard, and are encrypted with the file", async () => {
  const attachments = [
    { name: "zebra.bin", bytes: Uint8Array.of(0, 255).buffer, type: "application/octet-stream" },
    { name: "表 (1).csv", bytes: "secret,茶", type: "text/csv", description: "Sums" },
    { name: "apple.txt", bytes: encode("a"), type: "text/plain", relationship: "Source" },
  ];
  assert.doesNotMatch(
    decodeLatin1(await checkWithQpdf(await renderPdf(text, { attachments }))),
    /pdfaid/,
  );
  const pdf = await renderPdf(text, { attachments, password: "tea" });
  assert.doesNotMatch(decodeLatin1(pdf), /secret|apple/);
  const found = (await openPdf(pdf, { password: "tea" })).attachments;
  assert.deepEqual(found.map(({ name }) => name), ["apple.txt", "zebra.bin", "表 (1).csv"]);
  assert.deepEqual([found[2].type, found[2].description], ["text/csv", "Sums"]);
  const shown = await runReader(pdf, "qpdf", "--password=tea", "--show-attachment=表 (1).csv", "@");
  assert.equal(shown.stdout, "secret,茶");
});

testWith(fonts, "the id follows the content, and a date makes the bytes the same", async () => {
  const options = { archive: true, font: await loadTestFont("dejavu"), date: new Date(0) };
  const [a, again, b] = await Promise.all(
    ["12", "12", "121"].map((text) => renderPdf([{ type: "paragraph", text }], options)),
  );
  assert.deepEqual(a, again);
  assert.notEqual(...[a, b].map((pdf) => /\/ID \[<(\w{32})>/.exec(decodeLatin1(pdf))[1]));
});

testWith(fonts, "archive rejects each violation of PDF/A with a hint", async () => {
  const dejavu = await loadTestFont("dejavu");
  const file = { name: "a.txt", bytes: "", type: "text/plain" };
  const cmyk = { cmyk: [0, 1, 0, 0] };
  const latin = XML.replace("UTF-8", "ISO-8859-2");
  for (
    const [options, message] of [
      [{ font: "Helvetica" }, /Helvetica with `archive`: .* pass a font from loadFont/],
      [{ color: cmyk }, /CMYK .* use an RGB color/],
      [{ password: "tea" }, /PDF\/A forbids encryption/],
      [{ size: [20_000, 300] }, /from 3 to 14400/],
      [{ language: "en_GB" }, /`language` .*"en_GB"/],
      [{ title: "é".repeat(20_000) }, /at most 32767 bytes/],
      [{ archive: "yes" }, /`archive` must be a boolean/],
      [{ archive: false, invoice: { xml: XML, level: "BASIC" } }, /Factur-X is PDF\/A-3/],
      [{ invoice: { xml: XML, level: "EN16931" } }, /did you mean "EN 16931"/],
      [{ invoice: { xml: "invoice.xml", level: "BASIC" } }, /must be an XML document/],
      [{ invoice: { xml: latin, level: "BASIC" } }, /declares ISO-8859-2; pass the file's bytes/],
      [{ attachments: [file, file] }, /two files named "a.txt"/],
      [{ attachments: [{ ...file, name: "../a" }] }, /without directories/],
      [{ attachments: [{ ...file, type: "csv" }] }, /must be a media type/],
      [{ attachments: [{ ...file, bytes: [1] }] }, /`bytes` must be a string/],
    ]
  ) {
    await assert.rejects(renderPdf(text, { archive: true, font: dejavu, ...options }), message);
  }
  const fill = { type: "linear", from: [0, 0], to: [9, 0], stops: [[0, cmyk], [1, cmyk]] };
  const shade = (page) => page.rect({ x: 0, y: 0, width: 9, height: 9, fill });
  await assert.rejects(drawPdf(shade, { archive: true }), /CMYK/);
  assert.throws(
    () => new PdfDocument({ accessible: true, title: "T", language: "en" }),
    /renderPdf/,
  );
  // A stream fails at its first page, not after its last.
  const endless = (function* () {
    while (true) yield text[0];
  })();
  await assert.rejects(
    Array.fromAsync(streamPdf(endless, { archive: true, font: "Helvetica" })),
    /Helvetica/,
  );
});

Deno.test("fx:Version of an XRechnung is the version in its guideline ID", async () => {
  for (
    const [id, version] of [
      ["urn:xeinkauf.de:kosit:xrechnung_3.0", "3.0"],
      ["urn:xoev-de:kosit:standard:xrechnung_2.3", "2.3"],
    ]
  ) {
    const xml = `<!-- urn:xrechnung_1.2 --><ID>urn:cen.eu:en16931:2017#compliant#${id}</ID>`;
    const pdf = await renderPdf([], { invoice: { xml, level: "XRECHNUNG" } });
    assert.equal(/<fx:Version>(.*?)</.exec(new TextDecoder().decode(pdf))[1], version);
  }
});
