// The same flowing documents by each library, on A4 with margins of 64 points.
import { loadFont, renderPdf } from "@plinth/std/pdf";
import { autoTable } from "jspdf-autotable";
import PDFKit from "pdfkit";
import pdfmake from "pdfmake";
import { collectPdfKitBytes, newJsPdf } from "./drawing.ts";
import { FONT_PATH, HEADER } from "./input.ts";

export const SIZE = 10;
const MARGIN = 64;
const LEADING = 14;
const GAP = 7;
const WIDTH = 595.28 - 2 * MARGIN;
const BOTTOM = 841.89 - MARGIN;
export const COLUMNS = [65, 75, 207, 60, 60];

pdfmake.setUrlAccessPolicy(() => false);
pdfmake.setLocalAccessPolicy(() => true);
pdfmake.setFonts({
  Helvetica: { normal: "Helvetica", bold: "Helvetica-Bold" },
  Embedded: { normal: FONT_PATH },
});

function renderWithPdfmake(content, font = "Helvetica", lineHeight = 1): Promise<Uint8Array> {
  const defaultStyle = { font, fontSize: SIZE, lineHeight };
  return pdfmake.createPdf({ content, defaultStyle, pageMargins: MARGIN })
    .getBuffer();
}

type ParagraphRenderer = (texts: string[], font?: Uint8Array, face?: string) => Promise<Uint8Array>;

export const PARAGRAPH_RENDERERS: Record<string, ParagraphRenderer> = {
  async plinth(texts, bytes, face) {
    const font = bytes ? await loadFont(bytes, { face }) : "Helvetica";
    const blocks = texts.map((text) => ({ type: "paragraph", text, align: "justify" } as const));
    return await renderPdf(blocks, { font, fontSize: SIZE });
  },
  pdfkit(texts, bytes, face) {
    const doc = new PDFKit({ size: "A4", margin: MARGIN });
    if (bytes) doc.registerFont("Embedded", bytes, face).font("Embedded");
    const lineGap = LEADING - doc.fontSize(SIZE).currentLineHeight(true);
    for (const text of texts) {
      doc.text(text, { align: "justify", lineGap, paragraphGap: GAP });
    }
    return collectPdfKitBytes(doc);
  },
  pdfmake(texts, bytes) {
    const content = texts.map((text) => ({ text, alignment: "justify", marginBottom: GAP }));
    return bytes
      ? renderWithPdfmake(content, "Embedded", 1.2)
      : renderWithPdfmake(content, "Helvetica", 1.5);
  },
  // It has no flow, so a paragraph that does not fit moves whole to the next page.
  jsPDF(texts, bytes) {
    const doc = newJsPdf(bytes).setFontSize(SIZE).setLineHeightFactor(LEADING / SIZE);
    let y = MARGIN;
    for (const text of texts) {
      const lines = doc.splitTextToSize(text, WIDTH);
      if (y + lines.length * LEADING > BOTTOM) {
        doc.addPage();
        y = MARGIN;
      }
      doc.text(lines, MARGIN, y + SIZE, { align: "justify", maxWidth: WIDTH });
      y += lines.length * LEADING + GAP;
    }
    return Promise.resolve(new Uint8Array(doc.output("arraybuffer")));
  },
};

/** Fixed widths, wrapped cells and a rule under each row. pdfkit cannot repeat the header. */
export const TABLE_RENDERERS: Record<
  string,
  (rows: string[][], font?: Uint8Array) => Promise<Uint8Array>
> = {
  plinth: (rows) =>
    renderPdf([{ type: "table", header: HEADER, rows, columns: COLUMNS, size: SIZE }]),
  pdfkit(rows, bytes) {
    const doc = new PDFKit({ size: "A4", margin: MARGIN }).fontSize(SIZE);
    if (bytes) doc.registerFont("Embedded", bytes).font("Embedded");
    doc.table({
      columnStyles: COLUMNS,
      defaultStyle: { border: [0, 0, 0.5, 0], padding: 5 },
      data: [HEADER, ...rows],
    });
    return collectPdfKitBytes(doc);
  },
  pdfmake(rows) {
    const body = [HEADER, ...rows].map((row) => [...row]);
    const table = {
      headerRows: 1,
      widths: COLUMNS.map((width) => width - 13),
      body,
    };
    return renderWithPdfmake([{ table, layout: "lightHorizontalLines" }]);
  },
  jsPDF(rows) {
    const doc = newJsPdf();
    const columnStyles = Object.fromEntries(COLUMNS.map((cellWidth, i) => [i, { cellWidth }]));
    const styles = { fontSize: SIZE, lineWidth: { bottom: 0.5 } };
    autoTable(doc, {
      head: [HEADER],
      body: rows,
      margin: MARGIN,
      theme: "plain",
      tableWidth: "wrap",
      styles,
      columnStyles,
    });
    return Promise.resolve(new Uint8Array(doc.output("arraybuffer")));
  },
};
