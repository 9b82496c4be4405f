import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand } from "../../_testing/process.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { createIdentity } from "../../crypto/mod.ts";
import {
  createPagePdf,
  formatStream,
  readSample,
  readSamples,
  rewriteWithQpdf,
} from "../_testing/fixtures.ts";
import { assertConform, veraPdf } from "../_testing/validators.ts";
import { decodeLatin1, fonts, loadTestFont, readers } from "../_testing/readers.ts";
import { appendUpdate, parseValue } from "../_testing/signing.ts";
import { fromMarkdown, loadImage, mergePdfs, openPdf, renderPdf, signPdf } from "../mod.ts";

const rows = Array.from(
  { length: 60 },
  (_, index) => `| Row ${index} | ${index % 3 ? index : ""} |`,
);
const MARKDOWN =
  `# Tea\n\nSee [the end](#end) and a note[^1].\n\n## Prices\n\n| Item | Sum |\n|-|-|\n${
    rows.join("\n")
  }\n\n### Detail\n\n- One\n- Two\n\n## End\n\nA [site](https://example.com/)[^2].\n\n[^1]: First\n[^2]: Second`;
const SPANNING_TABLE = {
  type: "table",
  header: ["Kind", "Sum"],
  rows: Array.from(
    { length: 80 },
    (_, index) => index % 4 ? [index] : [{ text: "Kind", rowSpan: 4 }, index],
  ),
};

async function renderTagged(options = {}) {
  const blocks = [...await fromMarkdown(MARKDOWN, { dialect: "github" }), SPANNING_TABLE];
  const standards = { archive: true, accessible: true, title: "Tea", language: "en" };
  return await renderPdf(blocks, { font: await loadTestFont("dejavu"), ...standards, ...options });
}

const merge = async (...sources) => await (await mergePdfs(sources)).save();
const getConformance = async (pdf, options) => (await openPdf(pdf, options)).conformance;
/** Poppler warns about some valid attributes, so its diagnostics are ignored. */
async function readTags(pdf) {
  using directory = createTempDirectory({ "file.pdf": pdf });
  return (await runCommand("pdfinfo", ["-struct-text", directory.join("file.pdf")])).stdout;
}

const listTaggedText = async (pdf) =>
  (await readTags(pdf)).match(/^ *".*"$/gm)?.map((line) => line.trim()) ?? [];

testWith(
  [...fonts, veraPdf.missing],
  "merged, split, stamped and flattened files stay PDF/A and PDF/UA",
  async () => {
    const bytes = await renderTagged();
    const file = await openPdf(bytes);
    using identity = await createIdentity({ name: "Tea Ltd" });
    const box = { page: 1, x: 20, y: 20, width: 160, height: 40 };
    const signed = await openPdf(await signPdf(await signPdf(bytes, identity, { box }), identity));
    const results = {
      merged: await merge(file, await openPdf(await renderTagged({ language: "de" })), file),
      interleaved: await merge({ file, pages: [3, 1] }, signed, { file, pages: [2, 2] }),
    };
    for (const { number } of file.pages) {
      results[`page ${number}`] = await merge({ file, pages: [number] });
    }
    const dejavu = await loadTestFont("dejavu");
    file.pages[0].draw((page) => {
      page.opacity(
        0.3,
        () => page.text("PAID", { x: 99, y: 99, font: dejavu, color: { cmyk: [0, 1, 1, 0] } }),
      );
      page.link({ x: 99, y: 80, width: 50, height: 20, url: "https://example.com/" });
    });
    results.stamped = await file.save();
    results.stampedAndSplit = await merge({ file, pages: [1] });

    const form = await openPdf(
      await appendUpdate(bytes, ({ store, page, addAnnotation }) => {
        const widget = addAnnotation("/Subtype/Widget/FT/Tx/T(name)/TU(Name)/Rect[20 20 200 40]");
        store.catalog.set("AcroForm", new Map([["Fields", [widget]]]));
        const root = store.dict(store.catalog.get("StructTreeRoot"));
        const element = parseValue(`<</S/Form/K<</Type/OBJR/Obj ${widget.id} 0 R>>>>`).set(
          "P",
          root.get("K"),
        );
        const ref = store.add(
          element.set("Pg", store.array(store.getPath(page, "Parent", "Kids"))[0]),
        );
        store.array(store.getPath(root, "K", "K")).push(ref);
        store.array(store.getPath(root, "ParentTree", "Nums")).push(900, ref);
        store.dict(widget).set("StructParent", 900);
      }),
    );
    form.fill({ name: "Discarded" });
    form.fill({ name: "Ada" }, { font: dejavu });
    results.filled = await form.save();
    results.filledAndMerged = await merge(form, form);
    form.flatten();
    results.flattened = await form.save();
    assert.match(await readTags(results.flattened), /Form.*\n(.*\n)? *"Ada"/);

    for (const pdf of Object.values(results)) {
      assert.deepEqual(await getConformance(pdf), ["PDF/A-3u", "PDF/UA-1"]);
    }
    await assertConform(results, "3u", "ua1");
    const text = await listTaggedText(bytes);
    assert.deepEqual(await listTaggedText(results.merged), [...text, ...text, ...text]);
    assert.doesNotMatch(await readTags(results["page 2"]), /Prices|"Row 1"/);
  },
);

testWith(
  [corpus, ...readers],
  "merging keeps the tagged text of other programs' files",
  async () => {
    let taggedCount = 0;
    for (
      const { file: name, bytes } of readSamples().filter(({ file }) =>
        /structure|excel|with_annots|fancy/.test(file)
      )
    ) {
      const expected = await listTaggedText(bytes);
      if (expected.length === 0) continue;
      taggedCount++;
      const file = await openPdf(bytes);
      assert.deepEqual(
        await listTaggedText(await merge(file, file)),
        [...expected, ...expected],
        name,
      );
    }
    assert.ok(taggedCount >= 4);
  },
);

testWith(
  [...fonts, corpus, veraPdf.missing],
  "other programs' PDF/A files stay valid",
  async () => {
    const dejavu = await loadTestFont("dejavu");
    const gradient = {
      type: "linear",
      from: [0, 0],
      to: [50, 0],
      stops: [[0, "red"], [1, "blue"]],
    };
    const svg = await loadImage(new TextEncoder().encode(
      '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9" fill="green"/></svg>',
    ));
    const stamp = async (name, opacity) => {
      const file = await openPdf(readSample(name));
      file.pages[0].draw((page) =>
        page.opacity(opacity, () => {
          page.text("PAID", { x: 99, y: 99, font: dejavu, color: "red" });
          page.rect({
            x: 0,
            y: 0,
            width: 50,
            height: 9,
            fill: gradient,
            stroke: { cmyk: [1, 0, 0, 0] },
          });
          page.image(svg, { x: 9, y: 9 });
        })
      );
      return await file.save();
    };
    const invoices = ["zugferd-EN16931_Einfach", "zugferd-Facture_FR_MINIMUM"];
    const [first, second] = await Promise.all(invoices.map((name) => openPdf(readSample(name))));
    const legacy = await openPdf(readSample("pypdf-crazyones-pdfa"));
    const local = await openPdf(await renderTagged());
    const results = {
      withoutIntent: await stamp(invoices[0], 0.3),
      withIntent: await stamp(invoices[1], 0.3),
      split: await merge({ file: first, pages: [1] }),
      merged: await merge(first, second, local),
      reversed: await merge(local, second, first),
    };
    const legacyResults = {
      stamped: await stamp("pypdf-crazyones-pdfa", 1),
      merged: await merge(legacy, legacy),
    };
    await Promise.all([assertConform(results, "3b"), assertConform(legacyResults, "1b")]);
    await assert.rejects(
      stamp("pypdf-crazyones-pdfa", 0.5),
      /PDF\/A-1b file must not have transparency/,
    );
    assert.deepEqual(await getConformance(results.reversed), ["PDF/A-3b"]);
    assert.match(decodeLatin1(results.split), /DocumentFileName(>|=")factur-x/);
    assert.doesNotMatch(decodeLatin1(results.merged), /DocumentFileName(>|=")factur-x/);
  },
);

testWith(
  fonts,
  "save() rejects a violation of a claim, or removes the claim with dropConformance",
  async () => {
    const file = await openPdf(await renderTagged({ invoice: { xml: "<a/>", level: "BASIC" } }));
    const expectedError = { code: "ERR_VIOLATES_CONFORMANCE", option: "dropConformance" };
    await assert.rejects(file.save({ password: "tea" }), {
      ...expectedError,
      message: /must not be encrypted/,
    });
    const encrypted = await file.save({ password: "tea", dropConformance: true });
    assert.deepEqual(await getConformance(encrypted, { password: "tea" }), ["PDF/UA-1"]);
    assert.deepEqual(await getConformance(await file.save()), ["PDF/A-3u", "PDF/UA-1"]);
    file.pages[0].draw((page) => page.text("PAID", { x: 99, y: 99 }));
    await assert.rejects(file.save(), {
      ...expectedError,
      message: /Helvetica cannot be embedded/,
    });
    await assert.rejects(merge(file), expectedError);
    const plain = await file.save({ dropConformance: true });
    assert.deepEqual(await getConformance(plain), []);
    assert.doesNotMatch(decodeLatin1(plain), /<fx:/);
  },
);

testWith(
  fonts,
  "a merge claims only what every source has, and keeps a title that is only in XMP",
  async () => {
    const xmp =
      '<x:xmpmeta xmlns:x="adobe:ns:meta/"><dc:title><rdf:Alt><rdf:li>Th\xc3\xa9</rdf:li></rdf:Alt></dc:title></x:xmpmeta>';
    const plain = await openPdf(
      createPagePdf("", { catalog: "/Metadata @xmp", xmp: formatStream(xmp, "/Type/Metadata") }),
    );
    assert.equal((await openPdf(await merge(plain))).info.title, "Thé");
    const mixed = await merge(await openPdf(await renderTagged()), plain);
    assert.deepEqual(await getConformance(mixed), []);
    assert.doesNotMatch(decodeLatin1(await rewriteWithQpdf(mixed, "--qdf")), /StructTreeRoot/);
  },
);
