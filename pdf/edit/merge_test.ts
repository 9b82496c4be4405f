import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand } from "../../_testing/process.ts";
import { fc } from "../../_testing/property.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import {
  createPagePdf,
  createPdf,
  formatShowText,
  formatStream,
  HELVETICA,
  readSample,
  readSamples,
  rewriteWithQpdf,
} from "../_testing/fixtures.ts";
import {
  checkWithQpdf,
  decodeLatin1,
  extractPageTexts,
  fonts,
  loadTestFont,
  rasterize,
  readers,
  readStructure,
  runReader,
} from "../_testing/readers.ts";
import { mergePdfs, openPdf, renderPdf } from "../mod.ts";

const FORM = "/Subtype/Form/BBox[0 0 300 200]";
const link = (target) => `<</Type/Annot/Subtype/Link/Rect[0 0 50 50]/Border[0 0 0]${target}>>`;
const field = (name, page) =>
  `<</Type/Annot/Subtype/Widget/FT/Tx/Parent @group/T(${name})/V(${name} value)/Rect[20 20 150 40]/P @${page}>>`;

/** All of its second page, and nothing of its first, has the word SECRET. */
const BOOK = createPdf({
  root: `<</Type/Catalog/Pages @tree/Outlines @outline/StructTreeRoot @tags
    /AcroForm<</Fields[@group]/DA(/Helv 0 Tf 0 g)/DR<</Font<</Helv @font>>>>>>
    /Names<</Dests<</Names[(SECRET)[@two/Fit](start)<</D[@one/Fit]>>]>>/EmbeddedFiles<</Names[(a.txt)@file]>>>>
    /PageLabels<</Nums[0<</S/r>>1<</S/D/P(SECRET-)/St 7>>]>>/OpenAction[@two/Fit]
    /OCProperties<</OCGs[@layer @other]/D<</OFF[@layer]/Order[@layer @other]>>>>>>`,
  tree: `<</Type/Pages/Kids[@one @two]/Count 2/MediaBox[0 0 300 200]
    /Resources<</Font<</F @font>>/XObject<</X @picture>>/Properties<</L @layer/M @other>>>>>>`,
  one: `<</Type/Page/Parent @tree/Contents @first/StructParents 0/Annots[@name ${
    link("/Dest(SECRET)")
  }
    ${link("/A<</S/GoTo/D[@two/XYZ 1 2 null]>>")}${
      link("/A<</S/URI/URI(https://example.com/)>>")
    }]>>`,
  two: `<</Type/Page/Parent @tree/Contents @second/Annots[@secret ${link("/Dest(start)")}]>>`,
  first: formatStream(`${formatShowText("One")}/OC/L BDC ${formatShowText("hidden", 20, 99)}EMC`),
  second: formatStream(`${formatShowText("SECRET")}/OC/M BDC /X Do EMC`),
  picture: formatStream(formatShowText("SECRET picture", 20, 99), FORM),
  font: HELVETICA,
  layer: "<</Type/OCG/Name(Draft)>>",
  other: "<</Type/OCG/Name(SECRET layer)>>",
  group: "<</T(form)/Kids[@name @secret]>>",
  name: field("name", "one"),
  secret: field("SECRET", "two"),
  outline: "<</First @a/Last @b/Count 2>>",
  a: "<</Title(One)/Parent @outline/Next @b/Dest(start)>>",
  b: "<</Title(SECRET)/Parent @outline/Prev @a/A<</S/GoTo/D(SECRET)>>>>",
  tags: "<</Type/StructTreeRoot/K<</Type/StructElem/S/P/Pg @two/Alt(SECRET)>>>>",
  file: "<</Type/Filespec/F(a.txt)/UF(a.txt)/EF<</F @data>>>>",
  data: formatStream("attached", "/Type/EmbeddedFile"),
});

const merged = async (...sources) => await checkWithQpdf(await (await mergePdfs(sources)).save());

/** For each page, the pages that its links lead to, as qpdf reads them. */
async function readLinks(pdf) {
  const { pages, qpdf: [, objects] } = await readStructure(pdf);
  const value = (item) => objects[`obj:${item}`]?.value ?? item;
  return pages.map(({ object }) =>
    (value(object)["/Annots"] ?? []).map(value).filter((note) => note["/Subtype"] === "/Link").map(
      (note) => {
        const [target] = note["/Dest"] ?? value(note["/A"])["/D"] ?? [];
        return target ? pages.findIndex(({ object }) => object === target) + 1 : "url";
      },
    )
  );
}

testWith(readers, "two copies keep their own links, bookmarks, fields and labels", async () => {
  const a = await openPdf(BOOK);
  const b = await openPdf(BOOK);
  b.fill({ "form.name": "Bea" });
  const pdf = await merged(a, { file: b, pages: [2, 1] });
  assert.deepEqual(await readLinks(pdf), [[2, 2, "url"], [1], [4], [3, 3, "url"]]);
  const { outlines, acroform, attachments, pages } = await readStructure(pdf);
  assert.deepEqual(outlines.map((item) => item.destpageposfrom1), [1, 2, 4, 3]);
  assert.deepEqual(acroform.fields.map(({ fullname, value }) => `${fullname} ${value}`), [
    "form.name u:name value",
    "form.SECRET u:SECRET value",
    "form_2.SECRET u:SECRET value",
    "form_2.name u:Bea",
  ]);
  assert.deepEqual(pages.map(({ label }) => label["/S"] + label["/St"]), [
    "/r1",
    "/D7",
    "/D7",
    "/r1",
  ]);
  assert.deepEqual(Object.keys(attachments), ["a.txt"]);
  assert.equal((await runReader(pdf, "qpdf", "--show-attachment=a.txt", "@")).stdout, "attached");
  assert.match(
    (await runReader(pdf, "pdfinfo", "-dests", "@")).stdout,
    /2 .*"SECRET"\n +1 .*"start"|1 .*"start"\n +2 .*"SECRET"/,
  );
  assert.doesNotMatch((await extractPageTexts(pdf)).join(), /hidden/);
  const again = await openPdf(pdf);
  again.fill({ "form.name": "Al" });
  assert.deepEqual(again.fields.map(({ value }) => value), [
    "Al",
    "SECRET value",
    "Bea",
    "SECRET value",
  ]);
});

testWith(readers, "a split contains no byte of an omitted page", async () => {
  const pdf = await merged({ file: await openPdf(BOOK), pages: [1] });
  const expanded = await rewriteWithQpdf(
    pdf,
    "--qdf",
    "--object-streams=disable",
    "--preserve-unreferenced",
  );
  assert.match(decodeLatin1(expanded), /name value/);
  assert.doesNotMatch(decodeLatin1(expanded), /SECRET/);
  assert.deepEqual(await readLinks(pdf), [["url"]]);
  assert.deepEqual((await openPdf(pdf)).outline, [{ title: "One", page: 1, children: [] }]);
});

testWith(fonts, "fifty copies store a font once", async () => {
  const pdf = await renderPdf([{ type: "paragraph", text: "Tea for 東京" }], {
    font: [await loadTestFont("dejavu"), await loadTestFont("cjk")],
  });
  const copies = await merged(...await Promise.all(Array.from({ length: 50 }, () => openPdf(pdf))));
  assert.equal(
    (await extractPageTexts(copies)).filter((text) => text === "Tea for 東京").length,
    50,
  );
  assert.ok(copies.length < 2 * pdf.length, `${copies.length} of ${pdf.length}`);
});

Deno.test("any choice of pages gives their text, and leaves the sources as they were", async () => {
  const files = [await openPdf(BOOK), await openPdf(createPagePdf(formatShowText("Other")))];
  const before = await files[0].save();
  const source = fc.constantFrom(...files).chain((file) =>
    fc.record({
      file: fc.constant(file),
      pages: fc.array(fc.integer({ min: 1, max: file.pages.length }), {
        minLength: 1,
        maxLength: 4,
      }),
    })
  );
  await fc.assert(
    fc.asyncProperty(fc.array(source, { minLength: 1, maxLength: 4 }), async (sources) => {
      const texts = sources.flatMap(({ file, pages }) =>
        pages.map((n) => file.pages[n - 1].text())
      );
      const joined = await openPdf(await (await mergePdfs(sources)).save());
      assert.equal(await joined.text(), `${(await Promise.all(texts)).join("\f")}\f`);
      assert.equal(new Set(joined.fields.map(({ name }) => name)).size, joined.fields.length);
      joined.pages[0].rotate(90);
    }),
  );
  assert.deepEqual(await files[0].save(), before);
});

Deno.test("mergePdfs() names an invalid source or page", async () => {
  const file = await openPdf(BOOK);
  await assert.rejects(mergePdfs([BOOK]), /result of openPdf/);
  await assert.rejects(mergePdfs([{ file, pages: [0] }]), /page 0: the file has pages 1 to 2/);
  await assert.rejects(mergePdfs([]), /at least one/);
});

Deno.test("a long chain of objects is copied without recursion", async () => {
  const chain = Array.from({ length: 4000 }, (_, i) => [`n${i}`, `<</A[[[${i + 7} 0 R]]]>>`]);
  const pdf = createPagePdf(formatShowText("Tea"), {
    page: "/Chain @n0",
    ...Object.fromEntries(chain),
  });
  assert.equal(
    await (await openPdf(await (await mergePdfs([await openPdf(pdf)])).save())).text(),
    "Tea\n\f",
  );
});

testWith(
  [corpus, ...readers],
  "the samples' pages have the same pixels in one merged file",
  async () => {
    // One has an image that does not inflate, and one has values that MuPDF shows only once drawn.
    const all = readSamples().filter(({ file }) => !/utf8-test|libreoffice-form/.test(file));
    const files = await Promise.all(all.map(({ bytes, password }) => openPdf(bytes, { password })));
    const pdf = await (await mergePdfs(files.map((file) => ({ file, pages: [1] })))).save({
      password: null,
    });
    const draw = async (pdf, ...args) => {
      using dir = createTempDirectory({ "@": pdf });
      const words = ["draw", "-q", "-r", "36", "-F", "pgm", "-o", "-", ...args];
      return (await runCommand("mutool", words, { cwd: dir.join(".") })).bytes;
    };
    const pixels = await draw(await checkWithQpdf(pdf), "@");
    let offset = 0;
    for (const { file, bytes, password } of all) {
      const local = await draw(bytes, "-p", password, "@", "1");
      assert.ok(local.length > 0 && local.every((byte, i) => byte === pixels[offset + i]), file);
      offset += local.length;
    }
    assert.equal(offset, pixels.length);
    const form = readSample("miner-f1040nr");
    assert.deepEqual(
      (await rasterize(await merged(await openPdf(form)))).data,
      (await rasterize(form)).data,
    );
  },
);
