import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { fc } from "../../../_testing/property.ts";
import { testWith } from "../../../_testing/requirements.ts";
import {
  checkWithQpdf,
  decodeLatin1,
  readers,
  readStructure,
  runReader,
} from "../../_testing/readers.ts";
import { PdfName, PdfRef, PdfWriter } from "../../mod.ts";
import { ByteBuffer } from "../objects/_byte_buffer.ts";

function finish(writer, extra = {}) {
  const pages = writer.reserve();
  const page = { Type: new PdfName("Page"), Parent: pages, MediaBox: [0, 0, 9, 9], Resources: {} };
  writer.object({ Type: new PdfName("Pages"), Kids: [writer.object(page)], Count: 1 }, pages);
  return writer.finish({
    root: writer.object({ Type: new PdfName("Catalog"), Pages: pages, ...extra }),
  });
}

testWith(readers, "every kind of value reads back", async () => {
  const texts = [
    "a (b\\ ) c)",
    "Жук 😀\r\n",
    ...await fc.sample(fc.string({ unit: "grapheme" }), { numRuns: 50 }),
  ];
  const Values = [null, true, -1.5, 1e-9, 2 ** 40, new PdfName("a b/#é"), Uint8Array.of(0, 255, 1)];
  const pdf = finish(new PdfWriter(), {
    Values,
    Texts: texts,
    When: new Date(0),
    Absent: undefined,
  });
  const catalog = (await readStructure(await checkWithQpdf(pdf))).objects.find((o) => o["/Values"]);
  assert.deepEqual(catalog["/Values"], [null, true, -1.5, 0, 2 ** 40, "/a b/#é", "b:00ff01"]);
  assert.deepEqual(catalog["/Texts"], texts.map((text) => `u:${text}`));
  assert.equal(catalog["/When"], "u:D:19700101000000Z");
  assert.ok(!("/Absent" in catalog));
});

testWith(
  readers,
  "take() returns objects as they are written, and streams get Flate",
  async () => {
    const data = "endstream é ".repeat(500);
    for (const compress of [true, false]) {
      const writer = new PdfWriter({ compress });
      const ref = writer.stream({}, data);
      const first = writer.take();
      assert.match(decodeLatin1(first), /endobj\n$/);
      assert.equal(first.length < 500, compress);
      assert.equal(writer.take().length, 0);
      const pdf = await checkWithQpdf(Buffer.concat([first, finish(writer, { Data: ref })]));
      const shown = await runReader(
        pdf,
        "qpdf",
        `--show-object=${ref.id}`,
        "--filtered-stream-data",
        "@",
      );
      assert.equal(shown.stdout, data);
    }
  },
);

testWith(readers, "misuse is rejected, and the file stays valid", async () => {
  const writer = new PdfWriter();
  const loop = [];
  loop.push(loop);
  assert.throws(() => writer.object([NaN]), /finite.*NaN/);
  assert.throws(() => writer.object(new Map()), /expected a PdfValue, received a Map/);
  assert.throws(() => writer.object(loop), /nested/);
  assert.throws(() => writer.object(new PdfName("\0")), /NUL/);
  assert.throws(() => writer.object(new Date(NaN)), /Invalid Date/);
  assert.throws(() => writer.object(1, new PdfRef(7)), /not reserved/);
  assert.throws(() => writer.finish({ root: new PdfRef(7) }), /root/);
  const ref = writer.reserve();
  assert.throws(() => writer.finish({ root: ref }), /object 1 is reserved/);
  writer.object(1, ref);
  assert.throws(() => writer.object(2, ref), /already written/);
  await checkWithQpdf(finish(writer));
  assert.throws(() => writer.reserve(), /finished/);
});

Deno.test("coordinates are written to two decimals, without an exponent", async () => {
  await fc.assert(fc.property(fc.double({ min: -1e9, max: 1e9, noNaN: true }), (value) => {
    const text = decodeLatin1(new ByteBuffer(1).number(value).view());
    assert.match(text, /^-?\d+(\.\d?[1-9])? $/);
    assert.ok(Math.abs(text - value) <= (Math.abs(value) < 2e7 ? 0.00501 : 0.5));
  }));
});
