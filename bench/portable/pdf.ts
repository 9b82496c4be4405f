import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { buffer } from "node:stream/consumers";
import { crc32, deflateSync } from "node:zlib";
import * as mupdf from "mupdf";
import PdfKitDocument from "pdfkit";
import { loadImage, openPdf, renderPdf } from "@plinth/std/pdf";
import { compare, createSeededRandom, OURS } from "../_harness.ts";

const random = createSeededRandom();

function createPngChunk(type: string, body: Uint8Array): Uint8Array {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), body, Buffer.alloc(4)]);
  chunk.writeUInt32BE(body.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** Returns a square RGB image of noise, whose samples are below `levelCount`. */
function createPng(size: number, levelCount: number): Buffer {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0]);
  header.writeUInt32BE(size, 0);
  header.writeUInt32BE(size, 4);
  const stride = size * 3 + 1;
  const rows = new Uint8Array(stride * size).map((_, i) => i % stride && random() * levelCount);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    createPngChunk("IHDR", header),
    createPngChunk("IDAT", deflateSync(rows)),
    createPngChunk("IEND", new Uint8Array()),
  ]);
}

async function renderImage(bytes: Uint8Array): Promise<Uint8Array> {
  return await renderPdf([{ type: "image", image: await loadImage(bytes) }]);
}

async function assertOnePage(
  theirs: Uint8Array,
  ours: Uint8Array,
  password?: string,
): Promise<void> {
  for (const bytes of [theirs, ours]) {
    assert.equal((await openPdf(bytes, { password })).pages.length, 1);
  }
}
const agree = (theirs: Uint8Array, ours: Uint8Array) => assertOnePage(theirs, ours);

const png = createPng(1000, 16);
await compare<Uint8Array>({
  name: "pdf opaque PNG, 1,000 by 1,000",
  contenders: {
    [OURS]: () => renderImage(png),
    pdfkit(): Promise<Uint8Array> {
      const document = new PdfKitDocument();
      document.image(png, { width: 400 }).end();
      return buffer(document);
    },
  },
  agree,
});

const createOffset = () => `${(random() * 2 - 1).toFixed(2)},${(random() * 2 - 1).toFixed(2)}`;
const segments = Array.from(
  { length: 100_000 },
  (_, i) =>
    i % 4 === 0 ? `c${createOffset()} ${createOffset()} ${createOffset()}` : `l${createOffset()}`,
);
const svg = Buffer.from(
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 500 500">` +
    `<path d="M250 250${segments.join("")}"/></svg>`,
);
await compare<Uint8Array>({
  name: "pdf SVG of 100,000 segments",
  runs: 3,
  contenders: {
    [OURS]: () => renderImage(svg),
    "rsvg-convert": () =>
      execFileSync("rsvg-convert", ["-f", "pdf"], { input: svg, maxBuffer: 1e8 }),
  },
  agree,
});

const largePdf = await renderImage(createPng(1826, 256));
await compare<Uint8Array>({
  name: "pdf encryption of 10 MB",
  runs: 3,
  contenders: {
    [OURS]: async () => (await openPdf(largePdf)).save({ password: "tea" }),
    mupdf(): Uint8Array {
      const document = new mupdf.PDFDocument(largePdf);
      const output = document.saveToBuffer("encrypt=aes-256,user-password=tea,owner-password=tea");
      const bytes = output.asUint8Array().slice();
      output.destroy();
      document.destroy();
      return bytes;
    },
  },
  agree: (theirs, ours) => assertOnePage(theirs, ours, "tea"),
});
