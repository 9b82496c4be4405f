// The same pages by each library. All compress, and all load the font within the timed run.
import { Buffer } from "node:buffer";
import pdfLibFontkit from "@pdf-lib/fontkit";
import { loadFont, PdfDocument } from "@plinth/std/pdf";
import { jsPDF } from "jspdf";
import * as pdfLib from "pdf-lib";
import PDFKit from "pdfkit";

export interface PageSpec {
  texts: { text: string; x: number; y: number; size: number; bold?: boolean }[];
  /** Rules and shaded bands. */
  boxes: { x: number; y: number; width: number; height: number }[];
}

export function collectPdfKitBytes(doc): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  return new Promise((resolve) => {
    doc.on("data", (chunk) => chunks.push(chunk)).on("end", () => resolve(Buffer.concat(chunks)));
    doc.end();
  });
}

export function newJsPdf(font?: Uint8Array) {
  const doc = new jsPDF({ unit: "pt", format: "a4", compress: true, putOnlyUsedFonts: true });
  if (font) {
    doc.addFileToVFS("font.ttf", Buffer.from(font).toString("latin1"));
    doc.addFont("font.ttf", "Embedded", "normal");
    doc.setFont("Embedded");
  }
  return doc;
}

export const PAGE_RENDERERS: Record<
  string,
  (pageSpecs: PageSpec[], font?: Uint8Array) => Promise<Uint8Array>
> = {
  async plinth(pageSpecs, bytes) {
    const regular = bytes ? await loadFont(bytes) : "Helvetica";
    const doc = new PdfDocument();
    for (const { texts, boxes } of pageSpecs) {
      const page = doc.addPage();
      for (const { x, y, width, height } of boxes) {
        page.rect({ x, y, width, height, fill: "#ccc" });
      }
      for (const { text, x, y, size, bold } of texts) {
        page.text(text, { x, y, size, font: bold ? "Helvetica-Bold" : regular });
      }
    }
    return await doc.save();
  },
  pdfkit(pageSpecs, bytes) {
    const doc = new PDFKit({ size: "A4", autoFirstPage: false });
    if (bytes) doc.registerFont("Embedded", bytes).font("Embedded");
    let wasBold = false;
    for (const { texts, boxes } of pageSpecs) {
      doc.addPage();
      for (const { x, y, width, height } of boxes) {
        doc.rect(x, y, width, height).fill("#ccc");
      }
      doc.fillColor("black");
      for (const { text, x, y, size, bold = false } of texts) {
        if (bold !== wasBold) {
          doc.font(bold ? "Helvetica-Bold" : "Helvetica");
          wasBold = bold;
        }
        doc.fontSize(size).text(text, x, y, { lineBreak: false, baseline: "alphabetic" });
      }
    }
    return collectPdfKitBytes(doc);
  },
  async "pdf-lib"(pageSpecs, bytes) {
    const doc = await pdfLib.PDFDocument.create();
    doc.registerFontkit(pdfLibFontkit);
    const regular = await doc.embedFont(bytes ?? "Helvetica", { subset: true });
    const color = pdfLib.rgb(0.8, 0.8, 0.8);
    let heavy;
    for (const { texts, boxes } of pageSpecs) {
      const page = doc.addPage();
      const top = page.getHeight();
      let current;
      for (const box of boxes) {
        page.drawRectangle({ ...box, y: top - box.y - box.height, color });
      }
      for (const { text, x, y, size, bold } of texts) {
        const font = bold ? heavy ??= await doc.embedFont("Helvetica-Bold") : regular;
        if (font !== current) page.setFont(current = font);
        page.drawText(text, { x, y: top - y, size });
      }
    }
    return await doc.save({ objectsPerTick: Infinity });
  },
  jsPDF(pageSpecs, bytes) {
    const doc = newJsPdf(bytes);
    let wasBold = false;
    for (const [i, { texts, boxes }] of pageSpecs.entries()) {
      if (i > 0) doc.addPage();
      doc.setFillColor("#cccccc");
      for (const { x, y, width, height } of boxes) {
        doc.rect(x, y, width, height, "F");
      }
      for (const { text, x, y, size, bold = false } of texts) {
        if (bold !== wasBold) {
          doc.setFont("helvetica", bold ? "bold" : "normal");
          wasBold = bold;
        }
        doc.setFontSize(size).text(text, x, y);
      }
    }
    return Promise.resolve(new Uint8Array(doc.output("arraybuffer")));
  },
};
