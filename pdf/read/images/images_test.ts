import assert from "node:assert/strict";
import { decode } from "fast-png";
import { getCorpusPath } from "../../../_testing/files.ts";
import { corpus, testWith } from "../../../_testing/requirements.ts";
import { createPagePdf } from "../../_testing/fixtures.ts";
import { createPng } from "../../_testing/images.ts";
import { loadImage, openPdf, PdfDocument } from "../../mod.ts";

async function placeAndExtract(bytes) {
  const document = new PdfDocument();
  document.addPage().image(await loadImage(bytes), { x: 10, y: 20, width: 60, height: 40 });
  return await (await openPdf(await document.save())).pages[0].images();
}

async function extractInline(entries, hex) {
  const pdf = createPagePdf(`9 0 0 9 0 0 cm BI ${entries} /F/AHx ID ${hex}> EI`);
  return (await (await openPdf(pdf)).pages[0].images())[0];
}

Deno.test("a PNG keeps its pixels and alpha", async () => {
  const png = createPng(3, 2, (x, y) => [80 * x, 200 * y, 7, 100 + x]);
  const [{ bytes, ...image }] = await placeAndExtract(png);
  assert.deepEqual(image, { x: 10, y: 20, width: 60, height: 40, type: "image/png" });
  assert.deepEqual(decode(bytes()).data, decode(png).data);
});

testWith([corpus], "a JPEG keeps its bytes", async () => {
  const jpeg = Deno.readFileSync(getCorpusPath("jpeg", "Landscape_1.jpg"));
  const [image] = await placeAndExtract(jpeg);
  assert.equal(image.type, "image/jpeg");
  assert.deepEqual(image.bytes().subarray(-10_000), jpeg.subarray(-10_000));
});

Deno.test("inline images of each depth and color space are decoded", async () => {
  for (
    const [entries, hex, expected] of [
      ["/W 2/H 1/IM true", "80", [255, 0]],
      ["/W 2/H 1/BPC 4/CS/G/D[1 0]", "f5", [0, 170]],
      ["/W 1/H 1/BPC 16/CS/RGB", "ffff00008080", [255, 0, 128]],
      ["/W 1/H 1/BPC 8/CS/CMYK", "ff000000", [0, 255, 255]],
      ["/W 2/H 1/BPC 2/CS[/I/RGB 1<010203040506>]", "40", [4, 5, 6, 1, 2, 3]],
    ]
  ) assert.deepEqual([...decode((await extractInline(entries, hex)).bytes()).data], expected);
});

Deno.test("a truncated or oversized image is an error", async () => {
  assert.throws((await extractInline("/W 9/H 9/BPC 8/CS/G", "00")).bytes, /truncated/);
  assert.throws(
    (await extractInline("/W 99999/H 99999/BPC 8/CS/G", "00")).bytes,
    /maxInflatedBytes/,
  );
});
