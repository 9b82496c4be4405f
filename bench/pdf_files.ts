// Reading and merging existing files: the public samples, and large files of our own.
import assert from "node:assert/strict";
import { mergePdfs, openPdf, PdfDocument, PdfName, PdfWriter } from "@plinth/std/pdf";
import { extractText, getDocumentProxy } from "unpdf";
import { measureAgreement } from "../pdf/_testing/agreement.ts";
import { compare, formatMs, isSelected, median } from "./_harness.ts";
import { generateSentences } from "./pdf/input.ts";

const directory = `${Deno.env.get("PLINTH_CORPUS")}/pdf`;
const samples = JSON.parse(Deno.readTextFileSync(`${directory}/index.json`))
  .map((entry) => ({ ...entry, bytes: Deno.readFileSync(`${directory}/${entry.file}`) }));

async function runSequentially(items, work) {
  const results = [];
  for (const item of items) results.push(await work(item));
  return results;
}

// pdf.js takes over the bytes that it is given, so both get a copy.
const ours = ({ bytes, password }) => openPdf(bytes, { password });
const theirs = ({ bytes, password }) => getDocumentProxy(bytes.slice(), { password, verbosity: 0 });

await compare({
  name: `text of ${samples.length} files`,
  contenders: {
    plinth: () => runSequentially(samples, async (sample) => (await ours(sample)).text()),
    unpdf: () =>
      runSequentially(samples, async (sample) => {
        const file = await theirs(sample);
        const { text } = await extractText(file);
        await file.loadingTask.destroy();
        return text.join("\f");
      }),
  },
  agree(other, own) {
    const references = samples.map(({ file, password }) => {
      const args = ["-upw", password, `${directory}/${file}`, "-"];
      return new TextDecoder().decode(new Deno.Command("pdftotext", { args }).outputSync().stdout);
    });
    for (const [name, texts] of Object.entries({ plinth: own, unpdf: other })) {
      const scores = references.flatMap((text, i) =>
        /[\p{L}\p{N}]/u.test(text) ? [measureAgreement(text, texts[i])] : []
      );
      const [words, pairs] = ["words", "pairs"]
        .map((key) => scores.reduce((sum, score) => sum + score[key], 0) / scores.length);
      console.log(`${name}: F1 of words ${words.toFixed(3)}, and of pairs ${pairs.toFixed(3)}`);
      assert.ok(words > 0.85);
    }
  },
  runs: 5,
});

await compare({
  name: `merge of ${samples.length} files`,
  contenders: {
    plinth: async () =>
      (await mergePdfs(await runSequentially(samples, ours))).save({ password: null }),
    async unpdf() {
      const file = await theirs(samples[0]);
      const others = samples.slice(1).map(({ bytes, password }) => ({
        document: bytes.slice(),
        password,
      }));
      const merged = await file.extractPages([{ document: null }, ...others]);
      await file.loadingTask.destroy();
      return merged;
    },
  },
  async agree(other, own) {
    assert.equal((await openPdf(other)).pages.length, (await openPdf(own)).pages.length);
    console.log(`\nplinth writes ${own.length} bytes, and unpdf ${other.length}`);
  },
  runs: 5,
});

async function measureTime(work) {
  return median(
    await runSequentially([1, 2, 3], async () => {
      const start = performance.now();
      await work();
      return performance.now() - start;
    }),
  );
}

/** Pages with a line of text and 20 kB of image each, as in a scanned book. */
function createScannedBook(count) {
  const name = (text) => new PdfName(text);
  const writer = new PdfWriter({ compress: false });
  const Parent = writer.reserve();
  const F = writer.object({
    Type: name("Font"),
    Subtype: name("Type1"),
    BaseFont: name("Helvetica"),
  });
  const image = {
    Subtype: name("Image"),
    Width: 100,
    Height: 200,
    BitsPerComponent: 8,
    ColorSpace: name("DeviceGray"),
  };
  const Kids = Array.from({ length: count }, (_, i) =>
    writer.object({
      Type: name("Page"),
      Parent,
      Resources: {
        Font: { F },
        XObject: { I: writer.stream(image, crypto.getRandomValues(new Uint8Array(20_000))) },
      },
      Contents: writer.stream({}, `/I Do BT /F 9 Tf 50 500 Td (Page ${i + 1}) Tj ET`),
    }));
  writer.object({ Type: name("Pages"), Kids, Count: count, MediaBox: [0, 0, 595, 842] }, Parent);
  return writer.finish({ root: writer.object({ Type: name("Catalog"), Pages: Parent }) });
}

if (isSelected("first page")) {
  const bytes = createScannedBook(10_000);
  const ms = await measureTime(async () =>
    assert.equal(await (await openPdf(bytes, { copy: false })).pages[0].text(), "Page 1\n")
  );
  console.log(
    `\nfirst page of ${(bytes.length / 1e6).toFixed(0)} MB and 10,000 pages: ${formatMs(ms)}`,
  );
}

if (isSelected("time for a page")) {
  console.log("\ntime for a page, of files with");
  for (const count of [1000, 10_000]) {
    const doc = new PdfDocument();
    const lines = generateSentences(1, count * 10, 12);
    for (let n = 0; n < count; n++) {
      const page = doc.addPage();
      for (let i = 0; i < 10; i++) page.text(lines[n * 10 + i], { x: 40, y: 60 + i * 14, size: 9 });
      page.link({ x: 0, y: 0, width: 9, height: 9, page: count - n });
    }
    const bytes = await doc.save();
    const jobs = {
      text: (file) => file.text(),
      merge: async (file) => (await mergePdfs([file])).save(),
      split: (file) =>
        runSequentially(
          file.pages,
          async ({ number }) => (await mergePdfs([{ file, pages: [number] }])).save(),
        ),
      stamp(file) {
        for (const page of file.pages) page.draw((p) => p.text(`${p.number}`, { x: 9, y: 20 }));
        return file.save();
      },
    };
    const times = await runSequentially(
      Object.entries(jobs),
      async ([name, job]) =>
        `${name} ${formatMs(await measureTime(async () => job(await openPdf(bytes))) / count)}`,
    );
    console.log(`  ${count} pages: ${times.join(", ")}`);
  }
}
