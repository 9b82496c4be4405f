import assert from "node:assert/strict";
import { createPng } from "./_testing/images.ts";
import {
  fromMarkdown,
  loadFont,
  loadImage,
  mergePdfs,
  openPdf,
  PdfDocument,
  PdfWriter,
  renderPdf,
  systemFonts,
} from "./mod.ts";

const typo = { typo: 1 };
const UNKNOWN_OPTION = { name: "TypeError", code: "ERR_UNKNOWN_OPTION", option: "typo" };
const box = { x: 1, y: 1, width: 9, height: 9 };

async function assertEachRejects(calls) {
  for (const call of calls) {
    await assert.rejects(async () => await call(), UNKNOWN_OPTION, `${call}`);
  }
}

Deno.test("every function rejects an unknown option", async () => {
  const file = await openPdf(await renderPdf([]));
  await assertEachRejects([
    () => new PdfDocument(typo),
    () => new PdfDocument().addPage(typo),
    () => new PdfDocument().bookmark("a", typo),
    () => new PdfDocument({ attachments: [{ name: "a", bytes: "", type: "text/plain", ...typo }] }),
    () => new PdfDocument({ invoice: { xml: "<a/>", level: "BASIC", ...typo } }),
    () => new PdfWriter(typo),
    () => new PdfWriter().finish(typo),
    () => fromMarkdown("", typo),
    () => loadFont(new Uint8Array(), typo),
    () => loadImage(createPng(1, 1), typo),
    () => systemFonts("a", typo),
    () => mergePdfs([{ file, ...typo }]),
    () => renderPdf([], typo),
    () => renderPdf([], { margin: typo }),
    () => renderPdf([], { header: { left: "a", ...typo } }),
    () => renderPdf([], { font: { regular: "Courier", ...typo } }),
  ]);
});

Deno.test("every drawing method rejects an unknown option", async () => {
  const page = new PdfDocument().addPage();
  const image = await loadImage(createPng(1, 1));
  // A valid call first, so that the cached keys are a prefix of the invalid ones.
  page.text("a", { x: 1, y: 1 });
  page.rect(box);
  const gradient = { type: "linear", from: [0, 0], to: [1, 1], stops: [[0, "red"], [1, "blue"]] };
  await assertEachRejects([
    () => page.text("a", { x: 1, y: 1, ...typo }),
    () => page.textBox("a", { ...box, ...typo }),
    () => page.measureText("a", typo),
    () => page.image(image, { ...box, ...typo }),
    () => page.line({ from: [0, 0], to: [1, 1], ...typo }),
    () => page.rect({ ...box, ...typo }),
    () => page.rect({ ...box, fill: { gray: 0, ...typo } }),
    () => page.rect({ ...box, fill: { ...gradient, ...typo } }),
    () => page.circle({ x: 1, y: 1, radius: 1, ...typo }),
    () => page.path("M0 0h1", typo),
    () => page.clip({ ...box, ...typo }, () => {}),
    () => page.transform(typo, () => {}),
    () => page.link({ ...box, page: 1, ...typo }),
  ]);
});

Deno.test("every block, span, list item, column and cell rejects an unknown option", async () => {
  const image = await loadImage(createPng(1, 1));
  const types = "heading paragraph list quote code image table contents rule pageBreak".split(" ");
  const blocks = [
    ...types.map((type) => ({ type, ...typo })),
    { type: "paragraph", text: ["a", { text: "b", ...typo }] },
    { type: "paragraph", text: { text: "a", inline: { image, ...typo } } },
    { type: "paragraph", text: { text: "a", note: { blocks: [], ...typo } } },
    { type: "list", items: [{ text: "a", checked: true, ...typo }] },
    { type: "table", rows: [[{ text: "a", colSpan: 1, ...typo }]] },
    { type: "table", rows: [["a"]], columns: [typo] },
  ];
  for (const block of blocks) {
    await assert.rejects(renderPdf([block]), UNKNOWN_OPTION, JSON.stringify(block));
  }
  await assert.rejects(renderPdf([], { footer: { image, height: 9, ...typo } }), UNKNOWN_OPTION);
});

Deno.test("errors have fields, so that no caller parses a message", async () => {
  const bytes = new TextEncoder().encode("hello");
  await assert.rejects(loadImage(bytes), { code: "ERR_INVALID_IMAGE", detail: /^it is neither/ });
  await assert.rejects(loadFont(bytes), { code: "ERR_INVALID_FONT", detail: /^it is not/ });
  await assert.rejects(openPdf(bytes, { maxBytes: 1 }), {
    reason: "limit",
    option: "maxBytes",
    detail: /^it has 5 bytes/,
  });
  await assert.rejects(renderPdf([], { fontSize: 0 }), {
    code: "ERR_INVALID_ARGUMENT",
    option: "fontSize",
  });
});
